//! Keeping a client's fog in step with a server's: the changes of one update as a value, and how it is made and applied.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::{fmt, mem};

use glam::IVec3;

use super::Sighting;
use super::exploration::{Exploration, FogChunk};
use crate::bitmap::{BitChunk, Bitmap, ChunkKey, Row};

/// What one update changed for a team, for a server to send to a client. With the feature `serde` it serialises, with a
/// checksum.
///
/// It holds the states of tiles. From a [`Perception`](crate::Perception), it also holds where the team sees or remembers
/// each actor.
///
/// ```
/// use gridsight::{FogOfWar, FogState, OpacityMap, Sight};
///
/// let map: OpacityMap = ".......".parse()?;
/// let (mut server, mut client) = (FogOfWar::new(), FogOfWar::new());
/// let scout = server.add_viewer((0, 0), Sight::new(1));
/// server.update(&map);
///
/// // The client joins late, so it first gets all there is.
/// client.apply(&server.full_delta())?;
///
/// server.move_viewer(scout, (3, 0));
/// server.update(&map);
/// if let Some(delta) = server.delta() {
///     client.apply(&delta)?;
/// }
/// assert_eq!([0, 3].map(|x| client.state((x, 0))), [FogState::Explored, FogState::Visible]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FogDelta {
    /// The sender's revision before this delta. `None` if the delta is full.
    pub(crate) base: Option<Revision>,
    pub(crate) revision: Revision,
    // Bit 0 of each row is set, and each list is sorted by storeys. The lists take effect in this order. Each sets a state
    // outright, so it does no harm if a full delta has already brought some of these changes.
    pub(crate) forgotten: Vec<Row>,
    /// The tiles that are explored now, but not visible.
    pub(crate) explored: Vec<Row>,
    pub(crate) visible: Vec<Row>,
    /// A sighting that is [gone](super::Whereabouts::Gone) ends what the team knew of its actor.
    pub(crate) sightings: Vec<Sighting<IVec3>>,
}

impl FogDelta {
    /// A delta may touch this many chunks of 64 by 64 tiles, as many as a map of 8,192 tiles a side has. Beyond that, it
    /// may touch one more for each 32 rows of tiles that it lists. So a small packet cannot make a client take much memory.
    pub const MAX_SPARSE_CHUNKS: usize = 1 << 14;

    /// Whether it holds the whole fog. Any fog can apply such a delta at any time.
    #[must_use]
    pub fn is_full(&self) -> bool {
        self.base.is_none()
    }

    fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.forgotten.iter().chain(&self.explored).chain(&self.visible)
    }

    fn is_too_scattered(&self) -> bool {
        let most = Self::MAX_SPARSE_CHUNKS + self.rows().count() / 32;
        let chunks = || BTreeSet::from_iter(self.rows().map(|row| ChunkKey::of(row.start)));
        self.rows().count() > most && chunks().len() > most
    }

    fn has_storeys(&self) -> bool {
        self.rows().any(|row| row.start.z != 0)
            || self.sightings.iter().any(|seen| seen.place.z != 0)
    }
}

/// Why a fog cannot apply a [`FogDelta`]. The fog is unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeltaError {
    /// The fog has had this delta, or a later one. If deltas can arrive twice, ignore this.
    Repeated,
    /// This many deltas before this one are missing. Apply those first, or ask for a full one.
    Missing(u64),
    /// It comes from another fog than the deltas before it. Ask for a full one.
    OtherFog,
    /// It comes from a map of storeys, and the fog is that of a flat map.
    HasStoreys,
    /// Its tiles are spread over [too many chunks](FogDelta::MAX_SPARSE_CHUNKS).
    TooScattered,
}

impl fmt::Display for DeltaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Repeated => f.write_str("the fog has had this delta already, or a later one"),
            Self::Missing(count) => {
                write!(f, "the fog has missed {count} of the deltas before this one")
            }
            Self::OtherFog => f.write_str("the delta comes from another fog than those before it"),
            Self::HasStoreys => {
                f.write_str("the delta comes from a map of storeys, but the fog is flat")
            }
            Self::TooScattered => write!(
                f,
                "the delta spreads few tiles over more than {} chunks of 64 by 64",
                FogDelta::MAX_SPARSE_CHUNKS
            ),
        }
    }
}

impl core::error::Error for DeltaError {}

/// Names the state of a fog after one of its updates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revision {
    /// How many updates have changed the fog.
    pub number: u64,
    /// A hash of all those changes. It tells apart two fogs that have had as many, such as those of two teams.
    pub history: u32,
}

/// Numbers a fog's updates, so that a client can tell whether a delta is the one that it needs.
#[derive(Debug, Default)]
pub(super) struct Revisions {
    current: Revision,
    /// What the delta of the last update is.
    last: LastDelta,
    is_next_full: bool,
}

#[derive(Clone, Copy, Debug, Default)]
enum LastDelta {
    #[default]
    None,
    Since(Revision),
    Full,
}

impl Revisions {
    /// For a fog that has dropped its lists of changes.
    pub fn without_delta(&self) -> Self {
        Self { last: LastDelta::None, ..*self }
    }
}

/// A copy may be put back after clients have had later deltas of the original, so it starts with a full one.
impl Clone for Revisions {
    fn clone(&self) -> Self {
        Self { is_next_full: true, ..*self }
    }
}

// The server's side.
impl Exploration {
    #[cfg(feature = "serde")]
    pub fn make_next_delta_full(&mut self) {
        self.revisions.is_next_full = true;
    }

    /// Ends an update, and counts a revision if the update has changed anything. `sightings` are those that it has changed.
    pub fn count_revision(&mut self, sightings: &[Sighting<IVec3>]) {
        let Self { changes, revisions, .. } = self;
        let lists = [&changes.entered, &changes.left, &changes.discovered, &changes.forgotten];
        let is_full = mem::take(&mut revisions.is_next_full) || changes.is_restart;
        if !is_full && sightings.is_empty() && lists.iter().all(|rows| rows.is_empty()) {
            revisions.last = LastDelta::None;
            return;
        }
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let word_of = |cell: IVec3| {
            (u64::from(cell.x as u32) << 32 | u64::from(cell.y as u32)) ^ (cell.z as u64) << 20
        };
        let mut hash = u64::from(revisions.current.history);
        for rows in lists {
            hash = mix(hash, rows.len() as u64);
            hash = rows.iter().fold(hash, |hash, row| mix(hash, mix(word_of(row.start), row.bits)));
        }
        hash = sightings.iter().fold(hash, |hash, seen| mix(hash, word_of(seen.place)));
        revisions.last =
            if is_full { LastDelta::Full } else { LastDelta::Since(revisions.current) };
        revisions.current =
            Revision { number: revisions.current.number + 1, history: (hash >> 32) as u32 };
    }

    /// `changed` are the sightings that the last update has changed, and `all` lists every sighting.
    pub fn delta(
        &self,
        changed: &[Sighting<IVec3>],
        all: &dyn Fn() -> Vec<Sighting<IVec3>>,
    ) -> Option<FogDelta> {
        let base = match self.revisions.last {
            LastDelta::None => return None,
            LastDelta::Full => return Some(self.full_delta(all())),
            LastDelta::Since(base) => base,
        };
        let changes = &self.changes;
        // Each of these rows starts at the first column of its chunk.
        let explored_only = |&row: &Row| {
            let y = ChunkKey::position_of(row.start.truncate()).1;
            let chunk = self.chunk(ChunkKey::of(row.start))?;
            Some(Row { bits: row.bits & chunk.explored.0[y] & !chunk.visible.0[y], ..row })
        };
        Some(FogDelta {
            base: Some(base),
            revision: self.revisions.current,
            forgotten: packed(changes.forgotten.iter().copied()),
            explored: packed(
                changes.discovered.iter().chain(&changes.left).filter_map(explored_only),
            ),
            visible: packed(changes.entered.iter().copied()),
            sightings: changed.to_vec(),
        })
    }

    pub fn full_delta(&self, sightings: Vec<Sighting<IVec3>>) -> FogDelta {
        let rows_of = |plane: fn(&FogChunk) -> BitChunk| {
            packed(self.chunks().flat_map(|(key, chunk)| Vec::from_iter(plane(chunk).rows(key))))
        };
        FogDelta {
            base: None,
            revision: self.revisions.current,
            forgotten: Vec::new(),
            explored: rows_of(|chunk| chunk.explored.without(&chunk.visible)),
            visible: rows_of(|chunk| chunk.visible.clone()),
            sightings,
        }
    }
}

/// The rows as a delta lists them: trimmed, and sorted by storeys.
fn packed(rows: impl Iterator<Item = Row>) -> Vec<Row> {
    let mut rows = Vec::from_iter(rows.filter_map(Row::trimmed));
    rows.sort_by_key(|row| row.start.z);
    rows
}

/// The tiles that a client's server sees. They are visible beside those of the client's own viewers.
#[derive(Clone, Debug, Default)]
pub(super) struct Feed {
    /// The revision of the last delta that was applied.
    revision: Revision,
    visible: Bitmap,
    /// The chunks that deltas have changed since the fog's last update.
    changed: BTreeSet<ChunkKey>,
}

impl Feed {
    pub fn changed(&self) -> impl Iterator<Item = ChunkKey> {
        self.changed.iter().copied()
    }

    pub fn add_seen(&self, key: ChunkKey, seen: &mut BitChunk) {
        self.visible.get(key).into_iter().for_each(|visible| seen.add(visible));
    }

    pub fn settle(&mut self) {
        self.changed.clear();
    }
}

// The client's side.
impl Exploration {
    /// Whether this is a client's fog: one that has applied a delta since it was last reset.
    pub fn is_fed(&self) -> bool {
        self.feed.is_some()
    }

    /// Takes in the tiles of a delta. Which of them are visible changes only with the next update.
    pub fn receive(&mut self, delta: &FogDelta, can_have_storeys: bool) -> Result<(), DeltaError> {
        self.check_is_next(delta)?;
        if !can_have_storeys && delta.has_storeys() {
            return Err(DeltaError::HasStoreys);
        }
        if delta.is_too_scattered() {
            return Err(DeltaError::TooScattered);
        }
        let [mut forgotten, explored, visible] =
            [&delta.forgotten, &delta.explored, &delta.visible]
                .map(|rows| Bitmap::from_iter(rows.iter().copied()));
        if delta.is_full() {
            for (key, chunk) in self.chunks() {
                let still_known =
                    [&explored, &visible].into_iter().filter_map(|tiles| tiles.get(key));
                forgotten.add_cells(
                    key,
                    &still_known.fold(chunk.explored.clone(), |rest, known| rest.without(known)),
                );
            }
        }

        let feed = self.feed.get_or_insert_default();
        feed.revision = delta.revision;
        for (key, tiles) in forgotten.iter().chain(explored.iter()) {
            feed.visible.remove_cells(key, tiles);
            feed.changed.insert(key);
        }
        for (key, tiles) in visible.iter() {
            feed.visible.add_cells(key, tiles);
            feed.changed.insert(key);
        }
        for (key, tiles) in forgotten.iter() {
            let hidden = self.chunk(key).map(|chunk| chunk.visible.intersection(tiles));
            self.pending.hidden.add_cells(key, &hidden.unwrap_or_default());
            self.forget_chunk(key, tiles);
        }
        explored
            .iter()
            .chain(visible.iter())
            .for_each(|(key, tiles)| self.reveal_chunk(key, tiles));
        Ok(())
    }

    fn check_is_next(&self, delta: &FogDelta) -> Result<(), DeltaError> {
        let Some(base) = delta.base else { return Ok(()) };
        let own = self.feed.as_ref().map(|feed| feed.revision).unwrap_or_default();
        if base == own {
            Ok(())
        } else if base.number < own.number {
            Err(DeltaError::Repeated)
        } else if base.number > own.number {
            Err(DeltaError::Missing(base.number - own.number))
        } else {
            Err(DeltaError::OtherFog)
        }
    }
}
