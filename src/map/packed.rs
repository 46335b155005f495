//! What a stored map lends to the kernels.

use super::bit_plane::{BitPlane, LazyPlane};

/// The packed bits of a stored map, which views read directly. [`TileMap::packed`](super::TileMap::packed)
/// returns it.
///
/// The default lends nothing, so that the map is asked about each tile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Packed<'a> {
    // Each is `None` if the map must be asked.
    pub(crate) opaque: Option<&'a BitPlane>,
    /// The tiles whose haze is not zero.
    pub(crate) hazy: Option<&'a LazyPlane>,
    /// Row by row, and empty if all are zero. It counts only if `hazy` does.
    pub(crate) haze: &'a [u8],
    /// After each tile along x, after it along y, and on the diagonal edges of hexagons.
    pub(crate) thin_walls: Option<&'a [LazyPlane; 3]>,
    /// Whether the map is known to have neither elevations nor low walls.
    pub(crate) is_level: bool,
}

static BLANK: [LazyPlane; 3] = [LazyPlane::BLANK; 3];

impl<'a> Packed<'a> {
    /// Of a map that has only opaque tiles.
    #[inline]
    pub(crate) fn only_opaque(opaque: Option<&'a BitPlane>) -> Self {
        Self { opaque, hazy: Some(&BLANK[0]), haze: &[], thin_walls: Some(&BLANK), is_level: true }
    }

    /// The opaque tiles, if the map is known to have nothing else.
    #[inline]
    pub(crate) fn plain(&self) -> Option<&'a BitPlane> {
        let has_no_haze = self.hazy.is_some_and(LazyPlane::is_blank);
        self.opaque.filter(|_| self.is_level && has_no_haze && self.has_no_thin_walls())
    }

    /// Whether the map is known to have no thin wall anywhere.
    #[inline]
    pub(crate) fn has_no_thin_walls(&self) -> bool {
        self.thin_walls.is_some_and(|walls| walls.iter().all(LazyPlane::is_blank))
    }
}
