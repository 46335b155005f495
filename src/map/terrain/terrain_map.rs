//! The stored map that has every property.

use alloc::vec::Vec;
use core::fmt;

use glam::IVec2;

use super::block_counts::BlockCounts;
use super::edge_slot::EdgeSlot;
use super::lazy_grid::LazyGrid;
use crate::bits::pack_slice;
use crate::limit::{LimitError, or_panic};
use crate::map::{
    Bounds, Edge, LazyPlane, OpacityMap, Packed, TileMap, Tiling, TilingError, forward,
};

/// An editable map that stores all that sight knows: opacity, haze and its height, thin and low walls,
/// elevation and a tiling. Beyond four bits a tile, it takes memory only for the properties that it uses.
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
    tiling: Tiling,
    haze: LazyGrid<u8>,
    /// Where `haze` is not zero.
    hazy: LazyPlane,
    /// How far each is below `u16::MAX`, so that the default takes no memory.
    haze_heights: LazyGrid<u16>,
    elevation: LazyGrid<i16>,
    /// Walls of both kinds are stored by [`EdgeSlot`].
    thin_walls: [LazyPlane; 3],
    low_walls: [LazyGrid<u16>; 3],
    block_counts: BlockCounts,
}

impl TerrainMap {
    /// A flat map of clear squares.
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
    ///
    /// # Panics
    /// If the map's tiling wraps around other bounds than its own.
    pub fn from_map(map: &(impl TileMap + ?Sized)) -> Result<Self, LimitError> {
        let mut copy = Self::from(OpacityMap::from_map(map)?);
        or_panic(copy.set_tiling(map.tiling()));
        for tile in copy.bounds() {
            copy.set_haze(tile, map.haze(tile));
            copy.set_haze_height(tile, map.haze_height(tile));
            copy.set_elevation(tile, map.elevation(tile));
        }
        for edge in copy.tiling.edges(copy.bounds()) {
            copy.set_thin_wall(edge, map.has_thin_wall(edge));
            copy.set_low_wall(edge, map.low_wall(edge));
        }
        Ok(copy)
    }

    /// The tiles that exist.
    #[inline]
    #[must_use]
    pub const fn bounds(&self) -> Bounds {
        self.opacity.bounds()
    }

    /// How the tiles join.
    #[inline]
    #[must_use]
    pub const fn tiling(&self) -> Tiling {
        self.tiling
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
        self.haze.get(self.bounds(), tile.into())
    }

    /// How far the haze of `tile` [reaches above its ground](TileMap::haze_height). That is `u16::MAX`,
    /// for any height, until it is set, and outside the map.
    #[inline]
    #[must_use]
    pub fn haze_height(&self, tile: impl Into<IVec2>) -> u16 {
        u16::MAX - self.haze_heights.get(self.bounds(), tile.into())
    }

    /// The elevation of `tile`; zero outside the map.
    #[inline]
    #[must_use]
    pub fn elevation(&self, tile: impl Into<IVec2>) -> i16 {
        self.elevation.get(self.bounds(), tile.into())
    }

    /// Whether a thin wall closes `edge`; `false` unless it is an edge of the map.
    #[inline]
    #[must_use]
    pub fn has_thin_wall(&self, edge: Edge) -> bool {
        !self.has_no_thin_walls()
            && self.slot_of(edge).is_some_and(|slot| self.thin_walls[slot.grid].get(slot.tile))
    }

    /// The height of the low wall on `edge`; zero unless it is an edge of the map.
    #[inline]
    #[must_use]
    pub fn low_wall(&self, edge: Edge) -> u16 {
        if self.has_no_low_walls() {
            return 0;
        }
        self.slot_of(edge).map_or(0, |slot| self.low_walls[slot.grid].get(self.bounds(), slot.tile))
    }

    /// Puts the map on another tiling. Do this before setting walls on the edges that it adds.
    ///
    /// # Errors
    /// If the tiling wraps around other bounds, or lacks an edge on which a wall stands.
    pub fn set_tiling(&mut self, tiling: Tiling) -> Result<(), TilingError> {
        tiling.check_fits(self.bounds())?;
        let is_lost = |edge: &Edge| {
            let [a, b] = edge.tiles();
            tiling.edge(a, b).is_none()
        };
        let low_walls = self.low_walls().map(|(edge, _)| edge);
        if let Some(edge) = self.thin_walls().chain(low_walls).find(is_lost) {
            return Err(TilingError::WallWithoutEdge(edge));
        }
        self.tiling = tiling;
        Ok(())
    }

    /// Says [how tall a creature is](TileMap::standing_height) on this map.
    pub const fn set_standing_height(&mut self, height: u16) {
        self.opacity.set_standing_height(height);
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
        let bounds = self.bounds();
        bounds.assert_contains(tile);
        self.hazy.set(bounds, tile, haze != 0);
        let change = self.haze.set(bounds, tile, haze);
        self.block_counts.add(bounds, tile, change);
    }

    /// Sets how far the haze of `tile` [reaches above its ground](TileMap::haze_height). The height stays
    /// when the haze changes.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_haze_height(&mut self, tile: impl Into<IVec2>, height: u16) {
        let tile = tile.into();
        let bounds = self.bounds();
        bounds.assert_contains(tile);
        self.haze_heights.set(bounds, tile, u16::MAX - height);
    }

    /// Sets the elevation of `tile`.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_elevation(&mut self, tile: impl Into<IVec2>, elevation: i16) {
        let tile = tile.into();
        let bounds = self.bounds();
        bounds.assert_contains(tile);
        let change = self.elevation.set(bounds, tile, elevation);
        self.block_counts.add(bounds, tile, change);
    }

    /// Closes or opens `edge`.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_thin_wall(&mut self, edge: Edge, closed: bool) {
        let EdgeSlot { grid, tile } = self.expect_slot_of(edge);
        let bounds = self.bounds();
        let change = self.thin_walls[grid].set(bounds, tile, closed);
        self.block_counts.add(bounds, tile, change);
    }

    /// Sets the height of the low wall on `edge`; 0 removes it.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_low_wall(&mut self, edge: Edge, height: u16) {
        let EdgeSlot { grid, tile } = self.expect_slot_of(edge);
        let bounds = self.bounds();
        let change = self.low_walls[grid].set(bounds, tile, height);
        self.block_counts.add(bounds, tile, change);
    }

    /// Every closed edge, row by row.
    pub fn thin_walls(&self) -> impl Iterator<Item = Edge> {
        let searched = if self.has_no_thin_walls() { Bounds::EMPTY } else { self.bounds() };
        self.tiling.edges(searched).filter(|&edge| self.has_thin_wall(edge))
    }

    /// Every low wall and its height, row by row.
    pub fn low_walls(&self) -> impl Iterator<Item = (Edge, u16)> {
        let searched = if self.has_no_low_walls() { Bounds::EMPTY } else { self.bounds() };
        let edges = self.tiling.edges(searched);
        edges.map(|edge| (edge, self.low_wall(edge))).filter(|&(_, height)| height != 0)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn opacity(&self) -> &OpacityMap {
        &self.opacity
    }

    #[inline]
    fn has_no_thin_walls(&self) -> bool {
        let [a, b, c] = &self.thin_walls;
        a.is_blank() & b.is_blank() & c.is_blank()
    }

    #[inline]
    fn has_no_low_walls(&self) -> bool {
        let [a, b, c] = &self.low_walls;
        a.is_blank() & b.is_blank() & c.is_blank()
    }

    #[inline]
    fn slot_of(&self, edge: Edge) -> Option<EdgeSlot> {
        EdgeSlot::of(edge, self.bounds(), &self.tiling)
    }

    #[track_caller]
    fn expect_slot_of(&self, edge: Edge) -> EdgeSlot {
        let [low, high] = edge.tiles();
        self.bounds().assert_contains(low);
        self.bounds().assert_contains(high);
        let Some(slot) = self.slot_of(edge) else {
            panic!("tiles {low} and {high} share no side in the map's tiling")
        };
        slot
    }

    /// The slow part of `is_plain`, kept out of line so that the quick part stays small.
    #[inline(never)]
    fn is_area_plain(&self, area: Bounds) -> bool {
        if self.block_counts.is_blank_around(self.bounds(), area) {
            return true;
        }
        let mut thin_walls = self.thin_walls.iter().zip(EdgeSlot::areas(area, &self.tiling));
        !self.hazy.any(area)
            && !thin_walls.any(|(walls, area)| walls.any(area))
            && !self.elevation.any(self.bounds(), area)
            && !self.has_low_walls(area)
    }
}

impl From<OpacityMap> for TerrainMap {
    fn from(opacity: OpacityMap) -> Self {
        Self {
            block_counts: BlockCounts::new(opacity.bounds()),
            opacity,
            tiling: Tiling::SQUARE,
            haze: LazyGrid::default(),
            hazy: LazyPlane::default(),
            haze_heights: LazyGrid::default(),
            elevation: LazyGrid::default(),
            thin_walls: Default::default(),
            low_walls: Default::default(),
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
    forward!(|this| this.opacity; bounds opacity standing_height);

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        Self::haze(self, tile)
    }

    #[inline]
    fn haze_height(&self, tile: IVec2) -> u16 {
        Self::haze_height(self, tile)
    }

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        Self::has_thin_wall(self, edge)
    }

    #[inline]
    fn elevation(&self, tile: IVec2) -> i16 {
        Self::elevation(self, tile)
    }

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        Self::low_wall(self, edge)
    }

    #[inline]
    fn tiling(&self) -> Tiling {
        self.tiling
    }

    #[inline]
    fn hazy_row(&self, start: IVec2, len: u32) -> u64 {
        self.hazy.run(start, 0, len)
    }

    #[inline]
    fn hazy_column(&self, start: IVec2, len: u32) -> u64 {
        self.hazy.run(start, 1, len)
    }

    #[inline]
    fn thin_wall_row(&self, first: Edge, len: u32) -> u64 {
        let slot = EdgeSlot::of_straight(first);
        self.thin_walls[slot.grid].run(slot.tile, 0, len)
    }

    #[inline]
    fn thin_wall_column(&self, first: Edge, len: u32) -> u64 {
        let slot = EdgeSlot::of_straight(first);
        self.thin_walls[slot.grid].run(slot.tile, 1, len)
    }

    #[inline]
    fn elevation_row(&self, start: IVec2, row: &mut [i16]) {
        match self.elevation.row(self.bounds(), start, row.len()) {
            [] => row.fill(0),
            values => row.copy_from_slice(values),
        }
    }

    #[inline]
    fn low_wall_row(&self, first: Edge, len: u32) -> u64 {
        let slot = EdgeSlot::of_straight(first);
        let heights = self.low_walls[slot.grid].row(self.bounds(), slot.tile, len as usize);
        pack_slice(heights, |&height| height != 0)
    }

    #[inline]
    fn has_low_walls(&self, area: Bounds) -> bool {
        let mut grids = self.low_walls.iter().zip(EdgeSlot::areas(area, &self.tiling));
        !self.has_no_low_walls() && grids.any(|(walls, area)| walls.any(self.bounds(), area))
    }

    #[inline]
    fn has_low_haze(&self, area: Bounds) -> bool {
        self.haze_heights.any(self.bounds(), area) && self.hazy.any(area)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed {
            hazy: Some(&self.hazy),
            haze: self.haze.values(),
            thin_walls: Some(&self.thin_walls),
            is_level: self.elevation.is_blank() && self.has_no_low_walls(),
            ..self.opacity.packed()
        }
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.block_counts.is_blank() || area.is_empty() || self.is_area_plain(area)
    }
}

impl fmt::Debug for TerrainMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let haze = self.bounds().tiles().zip(self.haze.values()).filter(|(_, haze)| **haze != 0);
        let haze_heights = self.bounds().tiles().zip(self.haze_heights.values());
        let haze_heights = haze_heights
            .map(|(tile, _)| (tile, self.haze_height(tile)))
            .filter(|&(_, height)| height != u16::MAX);
        f.debug_struct("TerrainMap")
            .field("opacity", &self.opacity)
            .field("tiling", &self.tiling)
            .field("standing_height", &self.standing_height())
            .field("haze", &haze.collect::<Vec<_>>())
            .field("haze_heights", &haze_heights.collect::<Vec<_>>())
            .field("thin_walls", &self.thin_walls().map(Edge::tiles).collect::<Vec<_>>())
            .field("low_walls", &self.low_walls().collect::<Vec<_>>())
            .field("elevation", &self.elevation.values())
            .finish()
    }
}
