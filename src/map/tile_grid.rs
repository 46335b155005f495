//! The stored map of a game's own tiles.

use alloc::vec::Vec;
use core::ops::Index;

use glam::IVec2;

use super::{Blocks, Bounds, Edge, Link, TerrainMap, TileMap, Tiling, TilingError, forward};

/// What a game's own type of tile means for sight, shots and steps. A [`TileGrid`] is made of such tiles.
///
/// Only [`is_opaque`](Self::is_opaque) is required. The methods mean what those of [`TileMap`] do. Each must depend on
/// nothing but the tile itself, since a grid asks only when the tile is set.
pub trait Terrain {
    /// Whether it blocks sight and light.
    fn is_opaque(&self) -> bool;

    /// Whether it stops arrows, grenades and blasts. By default, if it is opaque.
    fn blocks_shots(&self) -> bool {
        self.is_opaque()
    }

    /// Whether creatures cannot enter it. By default, if it blocks shots.
    fn blocks_steps(&self) -> bool {
        self.blocks_shots()
    }

    /// How much it thins the view. Sight ends where the haze on its way adds up to 255.
    fn haze(&self) -> u8 {
        0
    }

    /// How far its haze reaches above its ground. The default stands for any height.
    fn haze_height(&self) -> u16 {
        u16::MAX
    }

    /// The height of its ground.
    fn elevation(&self) -> i16 {
        0
    }
}

/// A map of a game's own tiles, on which every query is as fast as on a [`TerrainMap`].
///
/// It keeps what the tiles mean beside them, in packed form. So [`set`](Self::set) is the only way to change one. Read a
/// tile by indexing, or with [`get`](Self::get).
///
/// ```
/// use gridsight::{Bounds, Sight, Terrain, TileGrid};
///
/// #[derive(Clone, Copy, Debug, PartialEq)]
/// enum Cell { Floor, Wall, Window }
///
/// impl Terrain for Cell {
///     fn is_opaque(&self) -> bool { *self == Cell::Wall }
///     fn blocks_shots(&self) -> bool { *self != Cell::Floor }
/// }
///
/// let mut grid = TileGrid::new(Bounds::from_size(3, 1), Cell::Floor);
/// grid.set((1, 0), Cell::Window);
/// assert_eq!(grid[(1, 0)], Cell::Window);
/// assert!(Sight::new(8).can_see(&grid, (0, 0), (2, 0)));
/// assert!(!Sight::new(8).line_of_fire(&grid, (0, 0), (2, 0)).is_clear());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TileGrid<T> {
    /// Row by row.
    tiles: Vec<T>,
    terrain: TerrainMap,
}

impl<T: Terrain> TileGrid<T> {
    /// A grid of squares that are all alike.
    ///
    /// # Panics
    /// If `bounds` holds more than [`Bounds::MAX_STORED_TILES`].
    #[must_use]
    #[track_caller]
    pub fn new(bounds: Bounds, value: T) -> Self
    where
        T: Clone,
    {
        Self::from_fn(bounds, |_| value.clone())
    }

    /// A grid of the squares that `value_of` gives, asked row by row.
    ///
    /// # Panics
    /// If `bounds` holds more than [`Bounds::MAX_STORED_TILES`].
    #[must_use]
    #[track_caller]
    pub fn from_fn(bounds: Bounds, value_of: impl FnMut(IVec2) -> T) -> Self {
        Self::from_parts(TerrainMap::new(bounds), bounds.tiles().map(value_of).collect())
    }

    /// `terrain` gives the bounds, the tiling, the standing height and the edges. `tiles` fill it row by row.
    pub(crate) fn from_parts(mut terrain: TerrainMap, tiles: Vec<T>) -> Self {
        terrain
            .bounds()
            .tiles()
            .zip(&tiles)
            .for_each(|(tile, value)| write_terrain(&mut terrain, tile, value));
        Self { tiles, terrain }
    }

    /// Replaces a tile, and returns the old one.
    ///
    /// # Panics
    /// If `tile` is outside the grid.
    #[track_caller]
    pub fn set(&mut self, tile: impl Into<IVec2>, value: T) -> T {
        let tile = tile.into();
        write_terrain(&mut self.terrain, tile, &value);
        core::mem::replace(&mut self.tiles[self.terrain.bounds().index_inside(tile)], value)
    }
}

#[track_caller]
fn write_terrain(terrain: &mut TerrainMap, tile: IVec2, value: &impl Terrain) {
    // All is asked first, so that a tile which panics changes nothing.
    let blocks = Blocks {
        sight: value.is_opaque(),
        shots: value.blocks_shots(),
        steps: value.blocks_steps(),
    };
    let (haze, haze_height, elevation) = (value.haze(), value.haze_height(), value.elevation());
    terrain.set_blocks(tile, blocks);
    terrain.set_haze(tile, haze);
    terrain.set_haze_height(tile, haze_height);
    terrain.set_elevation(tile, elevation);
}

impl<T> TileGrid<T> {
    /// The tiles that exist.
    #[inline]
    #[must_use]
    pub const fn bounds(&self) -> Bounds {
        self.terrain.bounds()
    }

    /// `None` outside the grid.
    #[inline]
    #[must_use]
    pub fn get(&self, tile: impl Into<IVec2>) -> Option<&T> {
        self.tiles.get(self.bounds().index_of(tile)?)
    }

    /// Each tile with its value, row by row.
    pub fn iter(&self) -> impl Iterator<Item = (IVec2, &T)> + Clone {
        self.bounds().tiles().zip(&self.tiles)
    }

    /// The grid as queries see it. Use it to read the walls on its edges.
    #[inline]
    #[must_use]
    pub const fn terrain(&self) -> &TerrainMap {
        &self.terrain
    }

    /// Puts the grid on another tiling. Do this before setting walls on the edges that it adds.
    ///
    /// # Errors
    /// If the tiling wraps around other bounds, or lacks an edge on which a wall stands.
    pub fn set_tiling(&mut self, tiling: Tiling) -> Result<(), TilingError> {
        self.terrain.set_tiling(tiling)
    }

    /// Says [how tall a creature is](TileMap::standing_height) on this map.
    pub const fn set_standing_height(&mut self, height: u16) {
        self.terrain.set_standing_height(height);
    }

    /// Puts a wall on `edge` that blocks everything, or leaves the edge open.
    ///
    /// # Panics
    /// If the grid has no such edge. So do the other two setters for edges.
    #[track_caller]
    pub fn set_thin_wall(&mut self, edge: Edge, closed: bool) {
        self.terrain.set_thin_wall(edge, closed);
    }

    /// Says what `edge` blocks, for a pane, a curtain or a railing.
    #[track_caller]
    pub fn set_edge_blocks(&mut self, edge: Edge, blocks: Blocks) {
        self.terrain.set_edge_blocks(edge, blocks);
    }

    /// Sets the height of the low wall on `edge`; 0 removes it.
    #[track_caller]
    pub fn set_low_wall(&mut self, edge: Edge, height: u16) {
        self.terrain.set_low_wall(edge, height);
    }

    /// Adds a portal, in place of any that leads the same way between the same tiles.
    ///
    /// # Panics
    /// If one of its ends is outside the grid.
    #[track_caller]
    pub fn add_link(&mut self, link: Link) {
        self.terrain.add_link(link);
    }

    /// Removes the link between two tiles, in both directions. Returns whether there was one.
    pub fn remove_link(&mut self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> bool {
        self.terrain.remove_link(a, b)
    }
}

/// Panics outside the grid.
impl<T, I: Into<IVec2>> Index<I> for TileGrid<T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, tile: I) -> &T {
        let tile = tile.into();
        self.bounds().assert_contains(tile);
        &self.tiles[self.bounds().index_inside(tile)]
    }
}

#[warn(clippy::missing_trait_methods)]
impl<T> TileMap for TileGrid<T> {
    forward!(|this| this.terrain; everything);
}

/// For a storey of a [`TerrainMap3d`](crate::TerrainMap3d).
impl<T> From<TileGrid<T>> for TerrainMap {
    fn from(grid: TileGrid<T>) -> Self {
        grid.terrain
    }
}
