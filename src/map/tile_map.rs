//! The trait through which the library reads any map.

use glam::IVec2;

use super::{Bounds, ChangeLog, Edge, Links, Packed, Tiling};
use crate::bits::pack;

pub(crate) const DEFAULT_STANDING_HEIGHT: u16 = 2;

/// A grid of tiles, as queries need to know it. Implement it if your game must keep its own storage, and otherwise use a
/// [`TileGrid`](super::TileGrid), which is faster.
///
/// Only [`bounds`](Self::bounds) and [`is_opaque`](Self::is_opaque) are required. The last five methods only make things
/// faster. Each of the others adds one property, and overriding that one method is enough. The library never asks about a tile
/// outside the bounds.
///
/// ```
/// use gridsight::{Bounds, IVec2, Sight, TileMap};
///
/// struct Dungeon { walls: Vec<bool> }
///
/// impl TileMap for Dungeon {
///     fn bounds(&self) -> Bounds { Bounds::from_size(3, 1) }
///     fn is_opaque(&self, tile: IVec2) -> bool { self.walls[(tile.y * 3 + tile.x) as usize] }
/// }
///
/// let dungeon = Dungeon { walls: vec![false, true, false] };
/// assert!(!Sight::new(8).can_see(&dungeon, (0, 0), (2, 0)));
/// ```
pub trait TileMap {
    /// The tiles that exist. May start below zero, or be [`Bounds::ENDLESS`].
    fn bounds(&self) -> Bounds;

    /// Whether this tile blocks sight and light.
    fn is_opaque(&self, tile: IVec2) -> bool;

    /// Whether this tile stops arrows, grenades and blasts. By default, if it is opaque.
    #[inline]
    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.is_opaque(tile)
    }

    /// Whether creatures cannot enter this tile. By default, if it blocks shots.
    #[inline]
    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.blocks_shots(tile)
    }

    /// How much this tile adds to the haze along a ray that passes through it.
    #[inline]
    fn haze(&self, _tile: IVec2) -> u8 {
        0
    }

    /// How far this tile's haze reaches above its ground. A ray that passes at that height or higher
    /// gathers none of it. The default, `u16::MAX`, stands for any height.
    ///
    /// ```
    /// use gridsight::{Bounds, Sight, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(4, 1));
    /// for x in [1, 2] {
    ///     map.set_haze((x, 0), 200);
    ///     map.set_haze_height((x, 0), 10);
    /// }
    /// assert!(Sight::new(8).with_height(17).can_see(&map, (0, 0), (3, 0)));
    /// assert!(!Sight::new(8).with_height(4).can_see(&map, (0, 0), (3, 0)));
    /// ```
    #[inline]
    fn haze_height(&self, _tile: IVec2) -> u16 {
        u16::MAX
    }

    /// Whether a thin wall on this edge blocks sight and light. Both of its tiles are on the map; on hexagons or a
    /// seam, they need not lie side by side in x or y.
    #[inline]
    fn has_thin_wall(&self, _edge: Edge) -> bool {
        false
    }

    /// Whether this edge stops shots. By default, if it has a thin wall.
    #[inline]
    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.has_thin_wall(edge)
    }

    /// Whether creatures cannot cross this edge. By default, if it blocks shots.
    #[inline]
    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.edge_blocks_shots(edge)
    }

    /// The height of the ground in this tile, in the game's own unit.
    #[inline]
    fn elevation(&self, _tile: IVec2) -> i16 {
        0
    }

    /// How far a low wall on this edge rises above the higher of its two tiles; 0 is no wall.
    #[inline]
    fn low_wall(&self, _edge: Edge) -> u16 {
        0
    }

    /// How tall a creature is on this map, in the unit of its [elevations](Self::elevation). Eyes, targets
    /// and lamps are this high above the ground, unless their sight has
    /// [a height of its own](crate::Sight::with_height). The default suits a map in metres.
    #[inline]
    fn standing_height(&self) -> u16 {
        DEFAULT_STANDING_HEIGHT
    }

    /// How the tiles join. A tiling that wraps must have been made with this map's bounds; queries
    /// panic otherwise.
    #[inline]
    fn tiling(&self) -> Tiling {
        Tiling::SQUARE
    }

    /// The map's portals, which creatures can take as they take a step.
    #[inline]
    fn links(&self) -> Option<&Links> {
        None
    }

    /// Where the map has been edited. Without a log, fog and light take it to have changed everywhere, and recompute
    /// all their views in every update.
    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        None
    }

    /// The opacity of `len` tiles from `start` towards greater x, with `start` in bit 0.
    ///
    /// Callers keep `len` in `1..=64` and every tile on the map; an implementation may panic
    /// otherwise. Bits from `len` up must be zero.
    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.is_opaque(IVec2::new(start.x + i, start.y)))
    }

    /// Like [`opaque_row`](Self::opaque_row), towards greater y.
    #[inline]
    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.is_opaque(IVec2::new(start.x, start.y + i)))
    }

    /// The storage of a stored map, which queries read much faster than they can ask about tiles.
    ///
    /// A map that holds a stored one, and passes on all its answers unchanged,
    /// can pass this one on too.
    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed::default()
    }

    /// Whether `area`, a part of the map, is *plain*: nothing but opacity ends a ray of sight within it.
    ///
    /// A plain area has no haze, no elevation other than 0, and no thin or low wall between two of its
    /// tiles or on a seam behind its last row or column. If a later release adds a property to this
    /// trait, and your map has it in an area, that area is not plain either.
    ///
    /// In a plain area, views read only opacity. The default looks at every tile, and compiles to
    /// `true` for a map that overrides none of those methods. `false` is always a correct answer,
    /// only a slower one.
    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        area.all_tiles(|tile| self.haze(tile) == 0 && self.elevation(tile) == 0)
            && self
                .tiling()
                .all_edges(area, |edge| !self.has_thin_wall(edge) && self.low_wall(edge) == 0)
    }
}
