//! The storage that a stored map lends to the library. Reading that is much faster than asking the map about each tile.

use super::terrain::{Details, LazyGrid};
use super::{BitPlane, LazyPlane, Walls};

/// The storage of an [`OpacityMap`](super::OpacityMap), a [`TerrainMap`](super::TerrainMap) or a
/// [`TileGrid`](super::TileGrid), as [`TileMap::packed`](super::TileMap::packed) lends it.
///
/// The default lends nothing, so that the map is asked about each tile.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    pub(crate) opaque: Option<&'a BitPlane>,
    details: &'a Details,
    /// A bit for each [`Property`] that can be read from `details`. For the others, the map must be asked.
    known: u8,
}

/// What a layer can replace.
#[derive(Clone, Copy)]
pub(crate) enum Property {
    Haze,
    HazeHeights,
    Elevation,
    LowWalls,
    ThinWalls,
    /// Where shots and steps differ from sight.
    UnlikeTiles,
    UnlikeEdges,
}

/// A constant and not a static, so that the compiler sees its value in a game's crate too, and drops the code for what a map lacks.
const NO_DETAILS: &Details = &Details::BLANK;

impl Default for Packed<'_> {
    #[inline]
    fn default() -> Self {
        Self { opaque: None, details: NO_DETAILS, known: 0 }
    }
}

impl core::fmt::Debug for Packed<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Packed").finish_non_exhaustive()
    }
}

// Each reader of a property returns `None` if the map must be asked.
impl<'a> Packed<'a> {
    /// Of a map that has only walls and floor.
    #[inline]
    pub(crate) fn only_walls(opaque: Option<&'a BitPlane>) -> Self {
        Self { opaque, details: NO_DETAILS, known: u8::MAX }
    }

    #[inline]
    pub(super) fn with_details(self, details: &'a Details) -> Self {
        Self { details, ..self }
    }

    /// For a map that gives other answers about one property.
    #[inline]
    pub(crate) fn without(self, property: Property) -> Self {
        Self { known: self.known & !(1 << property as u8), ..self }
    }

    /// For a map that has more walls in its tiles, each of which blocks everything.
    #[inline]
    pub(crate) fn with_more_walls(self) -> Self {
        let is_alike = self.details.unlike_tiles.iter().all(LazyPlane::is_blank);
        Self { opaque: None, ..if is_alike { self } else { self.without(Property::UnlikeTiles) } }
    }

    /// For a map that has other thin walls, each of which blocks everything.
    #[inline]
    pub(super) fn with_other_thin_walls(self) -> Self {
        let is_alike = self.details.unlike_edges.iter().all(are_blank);
        if is_alike { self } else { self.without(Property::UnlikeEdges) }
            .without(Property::ThinWalls)
    }

    /// For a kernel that takes `walls` as the opaque tiles and the thin walls.
    #[inline]
    pub(crate) fn for_walls(self, walls: Walls) -> Self {
        let packed =
            if self.has_alike_edges(walls) { self } else { self.without(Property::ThinWalls) };
        Self {
            opaque: self
                .opaque
                .filter(|_| self.unlike_tiles(walls).is_some_and(LazyPlane::is_blank)),
            ..packed
        }
    }

    #[inline]
    fn get(&self, property: Property) -> Option<&'a Details> {
        (self.known >> property as u8 & 1 != 0).then_some(self.details)
    }

    /// The opaque tiles, if nothing else ends a ray.
    #[inline]
    pub(crate) fn plain(&self) -> Option<&'a BitPlane> {
        let all = [Property::Haze, Property::Elevation, Property::LowWalls, Property::ThinWalls];
        let all = all.into_iter().fold(0, |bits, property| bits | 1 << property as u8);
        self.opaque.filter(|_| self.known & all == all && self.details.block_counts.is_blank())
    }

    /// The tiles whose haze is not zero.
    #[inline]
    pub(crate) fn hazy(&self) -> Option<&'a LazyPlane> {
        Some(&self.get(Property::Haze)?.hazy)
    }

    #[inline]
    pub(crate) fn haze(&self) -> Option<&'a LazyGrid<u8>> {
        Some(&self.get(Property::Haze)?.haze)
    }

    /// Each value is `u16::MAX` minus the height, so zero stands for haze of any height.
    #[inline]
    pub(crate) fn haze_heights(&self) -> Option<&'a LazyGrid<u16>> {
        Some(&self.get(Property::HazeHeights)?.haze_heights)
    }

    #[inline]
    pub(crate) fn elevation(&self) -> Option<&'a LazyGrid<i16>> {
        Some(&self.get(Property::Elevation)?.elevation)
    }

    /// Three grids: for the edge after each tile along x, for that along y, and for the diagonal edges of hexagons.
    #[inline]
    pub(crate) fn low_walls(&self) -> Option<&'a [LazyGrid<u16>; 3]> {
        Some(&self.get(Property::LowWalls)?.low_walls)
    }

    /// Three planes, in the order of [`low_walls`](Self::low_walls).
    #[inline]
    pub(crate) fn thin_walls(&self) -> Option<&'a [LazyPlane; 3]> {
        Some(&self.get(Property::ThinWalls)?.thin_walls)
    }

    /// Whether the map is known to have no thin wall anywhere.
    #[inline]
    pub(crate) fn has_no_thin_walls(&self) -> bool {
        self.thin_walls().is_some_and(are_blank)
    }

    /// The tiles in which `walls` differ from opacity.
    #[inline]
    pub(crate) fn unlike_tiles(&self, walls: Walls) -> Option<&'a LazyPlane> {
        let Some(index) = walls.unlike_index() else { return Some(&NO_DETAILS.unlike_tiles[0]) };
        Some(&self.get(Property::UnlikeTiles)?.unlike_tiles[index])
    }

    /// The edges on which `walls` differ from the thin walls.
    #[inline]
    pub(crate) fn unlike_edges(&self, walls: Walls) -> Option<&'a [LazyPlane; 3]> {
        let Some(index) = walls.unlike_index() else { return Some(&NO_DETAILS.unlike_edges[0]) };
        Some(&self.get(Property::UnlikeEdges)?.unlike_edges[index])
    }

    /// Whether `walls` are known to be just the thin walls, on all edges.
    #[inline]
    pub(crate) fn has_alike_edges(&self, walls: Walls) -> bool {
        self.unlike_edges(walls).is_some_and(are_blank)
    }

    /// `false` if no edge of the map is among `walls`, or has a low wall.
    #[inline(always)]
    pub(crate) fn may_have_edge_walls(&self, walls: Walls) -> bool {
        let has_no_low_walls =
            self.low_walls().is_some_and(|grids| grids.iter().all(LazyGrid::is_blank));
        !(has_no_low_walls & self.has_no_thin_walls() & self.has_alike_edges(walls))
    }

    /// Whether `walls` are known to be just those of sight, everywhere.
    #[inline]
    pub(crate) fn is_alike(&self, walls: Walls) -> bool {
        self.unlike_tiles(walls).is_some_and(LazyPlane::is_blank) && self.has_alike_edges(walls)
    }
}

#[inline]
pub(super) fn are_blank([a, b, c]: &[LazyPlane; 3]) -> bool {
    a.is_blank() & b.is_blank() & c.is_blank()
}
