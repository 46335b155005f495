//! The changes of one update as a value, and how a fog makes one.

use alloc::vec::Vec;

use super::FogOfWar;
use super::knowledge::FogChunk;
use super::revision::Revision;
use crate::bitmap::BitChunk;
use crate::bits::Run;

/// What one update changed in a fog, for a server to send to a client. With the feature `serde` it
/// serialises.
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
    /// What the sender had come to before this delta. `None` if the delta is full.
    pub(crate) base: Option<Revision>,
    pub(crate) revision: Revision,
    // Each list holds rows that lie within one chunk and start with a tile. They take effect in this
    // order, and each sets a state, so it does no harm that a full delta may have had a part of them.
    pub(crate) forgotten: Vec<Run>,
    /// The tiles that are explored now, but not visible.
    pub(crate) explored: Vec<Run>,
    pub(crate) visible: Vec<Run>,
}

impl FogDelta {
    /// Whether it holds the whole fog. Any fog can [apply](FogOfWar::apply) such a delta at any time.
    #[must_use]
    pub fn is_full(&self) -> bool {
        self.base.is_none()
    }
}

impl FogOfWar {
    /// What the last update changed, or `None` if that was nothing. Call it after every update.
    ///
    /// It includes what was revealed or forgotten before that update. After a [`reset`](Self::reset), a
    /// load, or forgetting a large area, the delta of the next update is [full](FogDelta::is_full).
    #[must_use]
    #[doc(alias = "diff", alias = "replicate")]
    pub fn delta(&self) -> Option<FogDelta> {
        let changes = self.changes();
        if changes.is_restart {
            return Some(self.full_delta());
        }
        if changes.is_empty() {
            return None;
        }
        // A visible tile is explored anyway.
        let revealed = changes.discovered.iter().map(|&row| self.knowledge.without_visible(row));
        Some(FogDelta {
            base: Some(self.revisions.previous),
            revision: self.revisions.current,
            forgotten: trimmed(changes.forgotten.iter().copied()),
            explored: trimmed(revealed.chain(changes.left.iter().copied())),
            visible: trimmed(changes.entered.iter().copied()),
        })
    }

    /// Makes the delta of the next update full.
    pub(crate) fn restart_deltas(&mut self) {
        self.knowledge.has_restarted = true;
    }

    /// The state of every tile, for a client that joins late or has missed a delta. The
    /// [`delta`](Self::delta) of the next update follows on from it.
    #[must_use]
    pub fn full_delta(&self) -> FogDelta {
        let rows_of = |plane: fn(&FogChunk) -> BitChunk| {
            let mut rows = Vec::new();
            for (key, chunk) in self.knowledge.chunks() {
                rows.extend(plane(chunk).runs(key).filter_map(Run::trimmed));
            }
            rows
        };
        FogDelta {
            base: None,
            revision: self.revisions.current,
            forgotten: Vec::new(),
            explored: rows_of(|chunk| chunk.explored.without(&chunk.visible)),
            visible: rows_of(|chunk| chunk.visible.clone()),
        }
    }
}

fn trimmed(rows: impl Iterator<Item = Run>) -> Vec<Run> {
    rows.filter_map(Run::trimmed).collect()
}
