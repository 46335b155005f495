//! The stored map that has every property.

use glam::IVec2;

use super::details::{Details, EdgeSlot};
use crate::limit::{LimitError, or_panic};
use crate::map::packed::are_blank;
use crate::map::{
    Blocks, Bounds, ChangeLog, Edge, Link, Links, OpacityMap, TileMap, Tiling, TilingError, bulk,
};

/// An editable map that stores every property: what its tiles and edges block, haze and its height, low walls,
/// elevation, links and a tiling. Beyond four bits a tile, it takes memory only for the properties that it uses.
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
    pub(super) opacity: OpacityMap,
    pub(super) tiling: Tiling,
    pub(super) details: Details,
    pub(crate) links: Links,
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
            copy.set_blocks(tile, Blocks::of_tile(map, tile));
            copy.set_haze(tile, map.haze(tile));
            copy.set_haze_height(tile, map.haze_height(tile));
            copy.set_elevation(tile, map.elevation(tile));
        }
        for edge in copy.tiling.edges(copy.bounds()) {
            copy.set_edge_blocks(edge, Blocks::of_edge(map, edge));
            copy.set_low_wall(edge, map.low_wall(edge));
        }
        let bounds = copy.bounds();
        let links = map.links().into_iter().flat_map(Links::iter);
        links
            .filter(|link| link.ends().iter().all(|&end| bounds.contains(end)))
            .for_each(|link| copy.add_link(link));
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
        self.details.haze.get(self.bounds(), tile.into())
    }

    /// How far the haze of `tile` [reaches above its ground](TileMap::haze_height). That is `u16::MAX`,
    /// for any height, until it is set, and outside the map.
    #[inline]
    #[must_use]
    pub fn haze_height(&self, tile: impl Into<IVec2>) -> u16 {
        u16::MAX - self.details.haze_heights.get(self.bounds(), tile.into())
    }

    /// The elevation of `tile`; zero outside the map.
    #[inline]
    #[must_use]
    pub fn elevation(&self, tile: impl Into<IVec2>) -> i16 {
        self.details.elevation.get(self.bounds(), tile.into())
    }

    /// Whether a thin wall closes `edge`; `false` unless it is an edge of the map.
    #[inline]
    #[must_use]
    pub fn has_thin_wall(&self, edge: Edge) -> bool {
        !self.has_no_thin_walls()
            && self
                .slot_of(edge)
                .is_some_and(|slot| self.details.thin_walls[slot.grid].get(slot.tile))
    }

    /// The height of the low wall on `edge`; zero unless it is an edge of the map.
    #[inline]
    #[must_use]
    pub fn low_wall(&self, edge: Edge) -> u16 {
        if self.has_no_low_walls() {
            return 0;
        }
        self.slot_of(edge)
            .map_or(0, |slot| self.details.low_walls[slot.grid].get(self.bounds(), slot.tile))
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
        if let Some(edge) =
            self.thin_walls().chain(self.unlike_edges()).chain(low_walls).find(is_lost)
        {
            return Err(TilingError::WallWithoutEdge(edge));
        }
        self.tiling = tiling;
        Ok(())
    }

    /// Says [how tall a creature is](TileMap::standing_height) on this map.
    pub const fn set_standing_height(&mut self, height: u16) {
        self.opacity.set_standing_height(height);
    }

    /// Makes `tile` a wall that blocks everything, or floor that blocks nothing.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_opaque(&mut self, tile: impl Into<IVec2>, opaque: bool) {
        self.set_blocks(tile, Blocks::wall_if(opaque));
    }

    /// Says what `tile` blocks, for glass, a curtain or a chasm.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_blocks(&mut self, tile: impl Into<IVec2>, blocks: Blocks) {
        let (tile, bounds) = (tile.into(), self.bounds());
        self.opacity.set_opaque(tile, blocks.sight);
        for (plane, is_unlike) in self.details.unlike_tiles.iter_mut().zip(blocks.unlike_sight()) {
            if plane.set(bounds, tile, is_unlike) != 0 {
                self.opacity.changes.note_tile(tile);
            }
        }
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
        self.note_if(self.haze(tile) != haze, tile);
        self.details.hazy.set(bounds, tile, haze != 0);
        let change = self.details.haze.set(bounds, tile, haze);
        self.details.block_counts.add(bounds, tile, change);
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
        self.note_if(self.haze_height(tile) != height, tile);
        self.details.haze_heights.set(bounds, tile, u16::MAX - height);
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
        self.note_if(self.elevation(tile) != elevation, tile);
        let change = self.details.elevation.set(bounds, tile, elevation);
        self.details.block_counts.add(bounds, tile, change);
    }

    /// Puts a wall on `edge` that blocks everything, or leaves the edge open.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_thin_wall(&mut self, edge: Edge, closed: bool) {
        self.set_edge_blocks(edge, Blocks::wall_if(closed));
    }

    /// Says what `edge` blocks, for a pane, a curtain or a railing.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_edge_blocks(&mut self, edge: Edge, blocks: Blocks) {
        let EdgeSlot { grid, tile } = self.expect_slot_of(edge);
        let bounds = self.bounds();
        self.note_if(Blocks::of_edge(self, edge) != blocks, edge.tiles()[0]);
        let change = self.details.thin_walls[grid].set(bounds, tile, blocks.sight);
        self.details.block_counts.add(bounds, tile, change);
        for (planes, is_unlike) in self.details.unlike_edges.iter_mut().zip(blocks.unlike_sight()) {
            planes[grid].set(bounds, tile, is_unlike);
        }
    }

    /// Sets the height of the low wall on `edge`; 0 removes it.
    ///
    /// # Panics
    /// If one of the edge's tiles is outside the map, or the map's tiling has no such edge.
    #[track_caller]
    pub fn set_low_wall(&mut self, edge: Edge, height: u16) {
        let EdgeSlot { grid, tile } = self.expect_slot_of(edge);
        let bounds = self.bounds();
        self.note_if(self.low_wall(edge) != height, edge.tiles()[0]);
        let change = self.details.low_walls[grid].set(bounds, tile, height);
        self.details.block_counts.add(bounds, tile, change);
    }

    /// Adds a portal, in place of any that leads the same way between the same tiles.
    ///
    /// # Panics
    /// If one of its ends is outside the map.
    #[track_caller]
    pub fn add_link(&mut self, link: Link) {
        for end in link.ends() {
            self.bounds().assert_contains(end);
            self.opacity.changes.note_tile(end);
        }
        self.links.add(link);
    }

    /// Removes the link between two tiles, in both directions. Returns whether there was one.
    pub fn remove_link(&mut self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> bool {
        let ends = [a.into(), b.into()];
        let existed = self.links.remove(ends[0], ends[1]);
        ends.into_iter().for_each(|end| self.note_if(existed, end));
        existed
    }

    /// Logs an edit only if it has changed something. A game may set all its tiles in every turn, and each note can cost new views.
    #[inline]
    fn note_if(&mut self, has_changed: bool, tile: IVec2) {
        if has_changed {
            self.opacity.changes.note_tile(tile);
        }
    }

    /// The log of its edits.
    pub(crate) fn log(&self) -> &ChangeLog {
        &self.opacity.changes
    }

    /// Every closed edge, row by row.
    pub fn thin_walls(&self) -> impl Iterator<Item = Edge> {
        let searched = if self.has_no_thin_walls() { Bounds::EMPTY } else { self.bounds() };
        self.tiling.edges(searched).filter(|&edge| self.has_thin_wall(edge))
    }

    /// The tiles that are neither wall nor floor, row by row.
    pub(crate) fn unlike_tiles(&self) -> impl Iterator<Item = IVec2> {
        let [shots, steps] = &self.details.unlike_tiles;
        let searched =
            if shots.is_blank() && steps.is_blank() { Bounds::EMPTY } else { self.bounds() };
        searched.tiles().filter(|&tile| shots.get(tile) || steps.get(tile))
    }

    /// The edges that block something, but not everything.
    pub(crate) fn unlike_edges(&self) -> impl Iterator<Item = Edge> {
        let searched = if self.details.unlike_edges.iter().all(are_blank) {
            Bounds::EMPTY
        } else {
            self.bounds()
        };
        self.tiling
            .edges(searched)
            .filter(|&edge| self.is_edge_unlike(0, edge) || self.is_edge_unlike(1, edge))
    }

    /// Whether the edge treats shots (`index` 0) or steps (`index` 1) differently from sight.
    #[inline]
    pub(super) fn is_edge_unlike(&self, index: usize, edge: Edge) -> bool {
        let planes = &self.details.unlike_edges[index];
        !are_blank(planes)
            && self.slot_of(edge).is_some_and(|slot| planes[slot.grid].get(slot.tile))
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
        are_blank(&self.details.thin_walls)
    }

    #[inline]
    fn has_no_low_walls(&self) -> bool {
        let [a, b, c] = &self.details.low_walls;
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
    pub(super) fn is_area_plain(&self, area: Bounds) -> bool {
        if self.details.block_counts.is_blank_around(self.bounds(), area) {
            return true;
        }
        let mut thin_walls =
            self.details.thin_walls.iter().zip(EdgeSlot::areas(area, &self.tiling));
        !self.details.hazy.any(area)
            && !thin_walls.any(|(walls, area)| walls.any(area))
            && !self.details.elevation.any(self.bounds(), area)
            && !bulk::has_low_walls(self, area)
    }
}

impl From<OpacityMap> for TerrainMap {
    fn from(opacity: OpacityMap) -> Self {
        Self {
            details: Details::new(opacity.bounds()),
            opacity,
            tiling: Tiling::SQUARE,
            links: Links::new(),
        }
    }
}

impl Default for TerrainMap {
    fn default() -> Self {
        Self::new(Bounds::EMPTY)
    }
}
