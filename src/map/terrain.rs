use alloc::{vec, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::{Bounds, Edge, OpacityMap, TileMap, bit_grid::BitGrid};
use crate::LimitError;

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
        self.thin_walls[usize::from(edge.is_vertical())].set(index, closed);
    }

    /// Every closed edge, row by row.
    pub fn thin_walls(&self) -> impl Iterator<Item = Edge> {
        inner_edges(self.bounds()).filter(|&edge| self.has_thin_wall(edge))
    }

    #[inline]
    fn index_of(&self, tile: IVec2) -> Option<usize> {
        self.bounds().contains(tile).then(|| self.bounds().index_of(tile))
    }
}

fn inner_edges(bounds: Bounds) -> impl Iterator<Item = Edge> {
    let edges = bounds.tiles().flat_map(|tile| [Edge::after_x(tile), Edge::after_y(tile)]);
    edges.filter(move |edge| bounds.contains(edge.tiles()[1]))
}

impl From<OpacityMap> for TerrainMap {
    fn from(opacity: OpacityMap) -> Self {
        let len = opacity.bounds().area() as usize;
        let none = || BitGrid::new(len, false);
        Self { opacity, haze: vec![0; len], hazy: none(), thin_walls: [none(), none()] }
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
        let (min, max, width) = (area.min(), area.max(), area.width());
        let [horizontal, vertical] = &self.thin_walls;
        !(min.y..max.y).any(|y| {
            let start = self.bounds().index_of(IVec2::new(min.x, y));
            self.hazy.any(start, width)
                || vertical.any(start, width - 1)
                || (y + 1 < max.y && horizontal.any(start, width))
        })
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
