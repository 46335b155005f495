use alloc::{vec, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::layer::{BitLayer, Layer};
use super::{Bounds, Edge, OpacityMap, TileMap, Tiling, TilingError, forward};
use crate::bits::pack_slice;
use crate::limit::{LimitError, or_panic};

/// The side of a block is 2 to this power.
const BLOCK_SHIFT: i32 = 4;

/// The kinds of edge. Each is stored with the least corner of the tiles around it, counted across
/// a seam. Hexagons have one of the two diagonals of any four tiles.
const AFTER_X: usize = 0;
const AFTER_Y: usize = 1;
const DIAGONAL: usize = 2;

/// An editable map that stores all that sight knows: opacity, haze, thin and low walls, elevation
/// and a tiling. Beyond two bits a tile, it takes memory only for the kinds that it has.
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
    haze: Layer<u8>,
    /// Where `haze` is not zero.
    hazy: BitLayer,
    elevation: Layer<i16>,
    thin_walls: [BitLayer; 3],
    low_walls: [Layer<u16>; 3],
    /// How many values of the layers are set in each block of tiles, to pass over plain ground.
    block_counts: Vec<u16>,
    total_count: u64,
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
            copy.set_elevation(tile, map.elevation(tile));
        }
        for edge in edges(copy.bounds(), copy.tiling) {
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
        !are_blank(&self.thin_walls, BitLayer::is_blank)
            && self.place_of(edge).is_some_and(|(kind, tile)| self.thin_walls[kind].get(tile))
    }

    /// The height of the low wall on `edge`; zero unless it is an edge of the map.
    #[inline]
    #[must_use]
    pub fn low_wall(&self, edge: Edge) -> u16 {
        if are_blank(&self.low_walls, Layer::is_blank) {
            return 0;
        }
        self.place_of(edge).map_or(0, |(kind, tile)| self.low_walls[kind].get(self.bounds(), tile))
    }

    /// Puts the map on another tiling. Do this before setting walls on the edges that it adds.
    ///
    /// # Errors
    /// If the tiling wraps around other bounds, or lacks an edge on which a wall stands.
    pub fn set_tiling(&mut self, tiling: Tiling) -> Result<(), TilingError> {
        tiling.check_fits(self.bounds())?;
        let is_lost = |edge: &Edge| tiling.edge(edge.tiles()[0], edge.tiles()[1]).is_none();
        let lost = self.thin_walls().chain(self.low_walls().map(|(edge, _)| edge)).find(is_lost);
        if let Some(edge) = lost {
            return Err(TilingError::WallWithoutEdge(edge));
        }
        self.tiling = tiling;
        Ok(())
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
        let (tile, bounds) = (tile.into(), self.bounds());
        bounds.assert_contains(tile);
        self.hazy.set(bounds, tile, haze != 0);
        let growth = self.haze.set(bounds, tile, haze);
        self.recount(tile, growth);
    }

    /// Sets the elevation of `tile`.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_elevation(&mut self, tile: impl Into<IVec2>, elevation: i16) {
        let (tile, bounds) = (tile.into(), self.bounds());
        bounds.assert_contains(tile);
        let growth = self.elevation.set(bounds, tile, elevation);
        self.recount(tile, growth);
    }

    /// Closes or opens `edge`.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_thin_wall(&mut self, edge: Edge, closed: bool) {
        let ((kind, tile), bounds) = (self.expect_place_of(edge), self.bounds());
        let growth = self.thin_walls[kind].set(bounds, tile, closed);
        self.recount(tile, growth);
    }

    /// Sets the height of the low wall on `edge`; 0 removes it.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_low_wall(&mut self, edge: Edge, height: u16) {
        let ((kind, tile), bounds) = (self.expect_place_of(edge), self.bounds());
        let growth = self.low_walls[kind].set(bounds, tile, height);
        self.recount(tile, growth);
    }

    /// Every closed edge, row by row.
    pub fn thin_walls(&self) -> impl Iterator<Item = Edge> {
        let is_blank = are_blank(&self.thin_walls, BitLayer::is_blank);
        self.edges_unless(is_blank).filter(|&edge| self.has_thin_wall(edge))
    }

    /// Every low wall and its height, row by row.
    pub fn low_walls(&self) -> impl Iterator<Item = (Edge, u16)> {
        let edges = self.edges_unless(are_blank(&self.low_walls, Layer::is_blank));
        edges.map(|edge| (edge, self.low_wall(edge))).filter(|&(_, height)| height != 0)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn opacity(&self) -> &OpacityMap {
        &self.opacity
    }

    fn edges_unless(&self, is_blank: bool) -> impl Iterator<Item = Edge> + use<> {
        edges(if is_blank { Bounds::EMPTY } else { self.bounds() }, self.tiling)
    }

    /// The kind of an edge, and the tile that it is stored with.
    #[inline]
    fn place_of(&self, edge: Edge) -> Option<(usize, IVec2)> {
        let ([low, high], bounds) = (edge.tiles(), self.bounds());
        if !(bounds.contains(low) && bounds.contains(high)) {
            return None;
        }
        match (high - low).to_array() {
            [1, 0] => Some((AFTER_X, low)),
            [0, 1] => Some((AFTER_Y, low)),
            _ => self.place_of_added(low, high),
        }
    }

    /// The same for an edge that only hexagons or a seam have.
    #[inline]
    fn place_of_added(&self, low: IVec2, high: IVec2) -> Option<(usize, IVec2)> {
        self.tiling.edge(low, high)?;
        let apart = (high - low).abs();
        let kind =
            [DIAGONAL, AFTER_Y, AFTER_X][usize::from(apart.x == 0) + 2 * usize::from(apart.y == 0)];
        Some((kind, IVec2::select(apart.cmpgt(IVec2::ONE), low.max(high), low.min(high))))
    }

    #[track_caller]
    fn expect_place_of(&self, edge: Edge) -> (usize, IVec2) {
        let [low, high] = edge.tiles();
        self.bounds().assert_contains(low);
        self.bounds().assert_contains(high);
        let Some(place) = self.place_of(edge) else {
            panic!("tiles {low} and {high} share no side in the map's tiling")
        };
        place
    }

    fn recount(&mut self, tile: IVec2, growth: i16) {
        let index = blocks(self.bounds()).index_of(self.block_of(tile));
        self.block_counts[index] = self.block_counts[index].wrapping_add_signed(growth);
        self.total_count = self.total_count.wrapping_add_signed(growth.into());
    }

    #[inline]
    fn block_of(&self, tile: IVec2) -> IVec2 {
        (tile - self.bounds().min()) >> BLOCK_SHIFT
    }

    #[inline(never)]
    fn is_area_plain(&self, area: Bounds) -> bool {
        let (min, max) = (area.min(), area.max());
        let (first, last) = (self.block_of(min), self.block_of(max - 1));
        let are_blocks_plain = (first.y..last.y + 1).all(|y| {
            let start = blocks(self.bounds()).index_of(first.with_y(y));
            self.block_counts[start..=start + (last.x - first.x) as usize].iter().all(|&n| n == 0)
        });
        let mut thin_walls = self.thin_walls.iter().zip(self.edges_of(area));
        are_blocks_plain
            || !self.hazy.any(area)
                && !thin_walls.any(|(walls, area)| walls.any(area))
                && !self.elevation.any(self.bounds(), area)
                && !self.has_low_walls(area)
    }

    /// For each kind, the tiles that the edges within `area` are stored with. On other tilings, those
    /// of its last row and column count too, since they may lie on a seam.
    #[inline]
    fn edges_of(&self, area: Bounds) -> [Bounds; 3] {
        let (outer, mut areas) = (i32::from(self.tiling.is_square_plane()), [area; 3]);
        areas[AFTER_X] = Bounds::new(area.min(), area.max() - outer * IVec2::X);
        areas[AFTER_Y] = Bounds::new(area.min(), area.max() - outer * IVec2::Y);
        areas
    }
}

#[inline]
fn are_blank<T>([a, b, c]: &[T; 3], is_blank: impl Fn(&T) -> bool) -> bool {
    is_blank(a) & is_blank(b) & is_blank(c)
}

#[inline]
fn blocks(bounds: Bounds) -> Bounds {
    let count = |side: u32| side.div_ceil(1 << BLOCK_SHIFT);
    Bounds::from_size(count(bounds.width()), count(bounds.height()))
}

/// Every edge of a map, once. Half of a tile's sides lead forward.
fn edges(bounds: Bounds, tiling: Tiling) -> impl Iterator<Item = Edge> {
    let sides = tiling.lattice().sides();
    bounds.tiles().flat_map(move |tile| {
        let others = sides[..sides.len() / 2]
            .iter()
            .filter_map(move |side| tiling.moved(tile, side.to_array().map(i64::from)));
        others
            .filter(move |&other| bounds.contains(other))
            .map(move |other| Edge::crossed(tile, other))
    })
}

impl From<OpacityMap> for TerrainMap {
    fn from(opacity: OpacityMap) -> Self {
        Self {
            block_counts: vec![0; blocks(opacity.bounds()).area() as usize],
            opacity,
            tiling: Tiling::SQUARE,
            haze: Layer::default(),
            hazy: BitLayer::default(),
            elevation: Layer::default(),
            thin_walls: Default::default(),
            low_walls: Default::default(),
            total_count: 0,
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
    forward!(|this| this.opacity; bounds opacity);

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        Self::haze(self, tile)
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
        self.hazy.row(start, len)
    }

    #[inline]
    fn hazy_column(&self, start: IVec2, len: u32) -> u64 {
        self.hazy.column(start, len)
    }

    #[inline]
    fn thin_wall_row(&self, first: Edge, len: u32) -> u64 {
        self.thin_walls[usize::from(!first.is_vertical())].row(first.tiles()[0], len)
    }

    #[inline]
    fn thin_wall_column(&self, first: Edge, len: u32) -> u64 {
        self.thin_walls[usize::from(!first.is_vertical())].column(first.tiles()[0], len)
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
        let walls = &self.low_walls[usize::from(!first.is_vertical())];
        pack_slice(walls.row(self.bounds(), first.tiles()[0], len as usize), |&height| height != 0)
    }

    #[inline]
    fn has_low_walls(&self, area: Bounds) -> bool {
        let mut kinds = self.low_walls.iter().zip(self.edges_of(area));
        !are_blank(&self.low_walls, Layer::is_blank)
            && kinds.any(|(walls, area)| walls.any(self.bounds(), area))
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.total_count == 0 || area.is_empty() || self.is_area_plain(area)
    }
}

impl fmt::Debug for TerrainMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let haze = self.bounds().tiles().zip(self.haze.values()).filter(|(_, haze)| **haze != 0);
        f.debug_struct("TerrainMap")
            .field("opacity", &self.opacity)
            .field("tiling", &self.tiling)
            .field("haze", &haze.collect::<Vec<_>>())
            .field("thin_walls", &self.thin_walls().map(Edge::tiles).collect::<Vec<_>>())
            .field("low_walls", &self.low_walls().collect::<Vec<_>>())
            .field("elevation", &self.elevation.values())
            .finish()
    }
}
