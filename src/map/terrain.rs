use alloc::{vec, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::{Bounds, Edge, OpacityMap, TileMap, bit_grid::BitGrid};
use crate::LimitError;

/// The side of a block is 2 to this power.
const BLOCK_SHIFT: i32 = 4;

/// An editable map that stores opacity, haze and thin walls, at 13 bits a tile.
///
/// ```
/// use gridsight::{Bounds, Edge, Sight, TerrainMap};
///
/// let mut map = TerrainMap::new(Bounds::from_size(4, 1));
/// map.set_thin_wall(Edge::between((1, 0), (2, 0)), true);
/// assert_eq!(Sight::new(8).fov(&map, (0, 0)).len(), 2);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TerrainMap {
    opacity: OpacityMap,
    haze: Vec<u8>,
    /// Where `haze` is not zero, to find plain areas a word at a time.
    hazy: BitGrid,
    /// Horizontal and vertical edges, each stored with its lesser tile.
    thin_walls: [BitGrid; 2],
    /// How many of those bits are set in each block of tiles, to pass over plain ground at once.
    block_counts: Vec<u16>,
}

impl TerrainMap {
    /// A map of clear tiles without haze or thin walls.
    ///
    /// # Panics
    /// If `bounds` holds more than [`Bounds::MAX_STORED_TILES`].
    #[must_use]
    #[track_caller]
    pub fn new(bounds: Bounds) -> Self {
        OpacityMap::new(bounds).into()
    }

    /// A copy of another map.
    ///
    /// # Errors
    /// If the map holds more than [`Bounds::MAX_STORED_TILES`], as an endless one does.
    pub fn from_map(map: &(impl TileMap + ?Sized)) -> Result<Self, LimitError> {
        let mut copy = Self::from(OpacityMap::from_map(map)?);
        for tile in copy.bounds() {
            copy.set_haze(tile, map.haze(tile));
        }
        for edge in inner_edges(copy.bounds()).filter(|&edge| map.has_thin_wall(edge)) {
            copy.set_thin_wall(edge, true);
        }
        Ok(copy)
    }

    /// The tiles that exist.
    #[inline]
    #[must_use]
    pub const fn bounds(&self) -> Bounds {
        self.opacity.bounds()
    }

    /// Whether `tile` is opaque or outside the map.
    #[inline]
    #[must_use]
    pub fn is_opaque(&self, tile: impl Into<IVec2>) -> bool {
        self.opacity.is_opaque(tile)
    }

    /// The haze of `tile`; zero outside the map.
    #[inline]
    #[must_use]
    pub fn haze(&self, tile: impl Into<IVec2>) -> u8 {
        self.index_of(tile.into()).map_or(0, |index| self.haze[index])
    }

    /// Whether a thin wall closes `edge`; `false` unless both of its tiles are on the map.
    #[inline]
    #[must_use]
    pub fn has_thin_wall(&self, edge: Edge) -> bool {
        let walls = &self.thin_walls[usize::from(edge.is_vertical())];
        self.index_of(edge.tiles()[0]).is_some_and(|index| walls.get(index))
    }

    /// Makes `tile` opaque or clear.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_opaque(&mut self, tile: impl Into<IVec2>, opaque: bool) {
        self.opacity.set_opaque(tile, opaque);
    }

    /// Sets the haze of `tile`.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_haze(&mut self, tile: impl Into<IVec2>, haze: u8) {
        let tile = tile.into();
        self.bounds().assert_contains(tile);
        let index = self.bounds().index_of(tile);
        self.haze[index] = haze;
        self.recount(tile, self.hazy.get(index), haze != 0);
        self.hazy.set(index, haze != 0);
    }

    /// Closes or opens `edge`.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map.
    #[track_caller]
    pub fn set_thin_wall(&mut self, edge: Edge, closed: bool) {
        let [low, high] = edge.tiles();
        self.bounds().assert_contains(low);
        self.bounds().assert_contains(high);
        let index = self.bounds().index_of(low);
        self.recount(low, self.has_thin_wall(edge), closed);
        self.thin_walls[usize::from(edge.is_vertical())].set(index, closed);
    }

    /// Every closed edge, row by row.
    pub fn thin_walls(&self) -> impl Iterator<Item = Edge> {
        inner_edges(self.bounds()).filter(|&edge| self.has_thin_wall(edge))
    }

    fn recount(&mut self, tile: IVec2, was_set: bool, is_set: bool) {
        let block = self.block_of(tile);
        let index = blocks(self.bounds()).index_of(block);
        self.block_counts[index] =
            self.block_counts[index] + u16::from(is_set) - u16::from(was_set);
    }

    #[inline]
    fn block_of(&self, tile: IVec2) -> IVec2 {
        (tile - self.bounds().min()) >> BLOCK_SHIFT
    }

    #[inline(never)]
    fn are_tiles_plain(&self, area: Bounds) -> bool {
        let (min, max, width) = (area.min(), area.max(), area.width());
        let [horizontal, vertical] = &self.thin_walls;
        !(min.y..max.y).any(|y| {
            let start = self.bounds().index_of(IVec2::new(min.x, y));
            self.hazy.any(start, width)
                || vertical.any(start, width - 1)
                || (y + 1 < max.y && horizontal.any(start, width))
        })
    }

    #[inline]
    fn index_of(&self, tile: IVec2) -> Option<usize> {
        self.bounds().contains(tile).then(|| self.bounds().index_of(tile))
    }
}

#[inline]
fn blocks(bounds: Bounds) -> Bounds {
    let count = |side: u32| side.div_ceil(1 << BLOCK_SHIFT);
    Bounds::from_size(count(bounds.width()), count(bounds.height()))
}

fn inner_edges(bounds: Bounds) -> impl Iterator<Item = Edge> {
    let edges = bounds.tiles().flat_map(|tile| [Edge::after_x(tile), Edge::after_y(tile)]);
    edges.filter(move |edge| bounds.contains(edge.tiles()[1]))
}

impl From<OpacityMap> for TerrainMap {
    fn from(opacity: OpacityMap) -> Self {
        let len = opacity.bounds().area() as usize;
        let none = || BitGrid::new(len, false);
        let block_counts = vec![0; blocks(opacity.bounds()).area() as usize];
        Self {
            opacity,
            haze: vec![0; len],
            hazy: none(),
            thin_walls: [none(), none()],
            block_counts,
        }
    }
}

impl Default for TerrainMap {
    fn default() -> Self {
        Self::new(Bounds::EMPTY)
    }
}

#[warn(clippy::missing_trait_methods)]
impl TileMap for TerrainMap {
    #[inline]
    fn bounds(&self) -> Bounds {
        Self::bounds(self)
    }

    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        Self::is_opaque(self, tile)
    }

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        Self::haze(self, tile)
    }

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        Self::has_thin_wall(self, edge)
    }

    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.opacity.opaque_row(start, len)
    }

    #[inline]
    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        self.opacity.opaque_column(start, len)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        if area.is_empty() {
            return true;
        }
        let (first, last) = (self.block_of(area.min()), self.block_of(area.max() - 1));
        let is_row_plain = |y| {
            let start = blocks(self.bounds()).index_of(first.with_y(y));
            self.block_counts[start..=start + (last.x - first.x) as usize]
                .iter()
                .all(|&count| count == 0)
        };
        (first.y..last.y + 1).all(is_row_plain) || self.are_tiles_plain(area)
    }
}

impl fmt::Debug for TerrainMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let haze = self.bounds().tiles().zip(&self.haze).filter(|(_, haze)| **haze != 0);
        f.debug_struct("TerrainMap")
            .field("opacity", &self.opacity)
            .field("haze", &haze.collect::<Vec<_>>())
            .field("thin_walls", &self.thin_walls().map(Edge::tiles).collect::<Vec<_>>())
            .finish()
    }
}
