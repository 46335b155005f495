//! Applying a server's deltas to a client's fog.

use core::fmt;

use super::FogOfWar;
use super::delta::FogDelta;
use crate::bitmap::Bitmap;
use crate::bits::Run;
use crate::map::widen;

/// A [`FogDelta`] is not the one that a fog needs next. The fog is unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeltaError {
    /// The fog has had this delta, or a later one. If deltas can arrive twice, ignore this. A server that
    /// puts a new fog in the place of an old one must therefore start with a full delta.
    Repeated,
    /// This many deltas before this one are missing. Apply those first, or ask for a full one.
    Missing(u64),
    /// It comes from another fog than the deltas before it. Ask for a full one.
    OtherFog,
}

impl fmt::Display for DeltaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Repeated => f.write_str("the fog has had this delta already, or a later one"),
            Self::Missing(count) => {
                write!(f, "the fog has missed {count} of the deltas before this one")
            }
            Self::OtherFog => f.write_str("the delta comes from another fog than those before it"),
        }
    }
}

impl core::error::Error for DeltaError {}

impl FogOfWar {
    /// Makes the changes that another fog's [`delta`](Self::delta) holds, visible tiles included.
    ///
    /// This counts as an update, so [`entered`](Self::entered) and the other lists tell what it
    /// changed. The tiles stay visible through later updates, until a delta hides them or the fog is
    /// [reset](Self::reset). A client may also add viewers of its own, so that its fog does not lag
    /// behind its input.
    ///
    /// # Errors
    /// If the delta is not full, and is not the next after the last one that was applied.
    pub fn apply(&mut self, delta: &FogDelta) -> Result<(), DeltaError> {
        self.receive(delta)?;
        self.take_in(&[]);
        Ok(())
    }

    /// Like [`apply`](Self::apply), but which tiles are visible changes only with the next update.
    pub(crate) fn receive(&mut self, delta: &FogDelta) -> Result<(), DeltaError> {
        self.check_is_next(delta)?;
        let [mut forgotten, explored, visible] =
            [&delta.forgotten, &delta.explored, &delta.visible].map(|rows| bitmap_of(rows));
        let feed = self.feed.get_or_insert_default();
        feed.revision = delta.revision;

        if delta.is_full() {
            feed.hide_all();
            for (key, chunk) in self.knowledge.chunks() {
                let still_known =
                    [&explored, &visible].into_iter().filter_map(|tiles| tiles.get(key));
                *forgotten.get_or_default(key) =
                    still_known.fold(chunk.explored.clone(), |rest, known| rest.without(known));
            }
        }
        for (key, tiles) in forgotten.iter() {
            self.knowledge.forget_tiles(key, tiles);
            feed.hide(key, tiles);
        }
        for (key, tiles) in explored.iter() {
            self.knowledge.reveal(key, tiles);
            feed.hide(key, tiles);
        }
        for (key, tiles) in visible.iter() {
            self.knowledge.reveal(key, tiles);
            feed.show(key, tiles);
        }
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

    /// Whether it has applied a delta since it was last reset.
    #[cfg(feature = "bevy")]
    pub(crate) fn is_fed(&self) -> bool {
        self.feed.is_some()
    }
}

fn bitmap_of(rows: &[Run]) -> Bitmap {
    let mut tiles = Bitmap::default();
    rows.iter().for_each(|row| tiles.add_row(widen(row.start), row.bits));
    tiles
}
