//! The trait through which the library reads any map.

use glam::IVec2;

use super::{Bounds, Edge, Packed, Tiling};
use crate::bits::pack;

pub(crate) const DEFAULT_STANDING_HEIGHT: u16 = 2;

/// A grid of tiles, as sight needs to know it.
///
/// Only [`bounds`](Self::bounds) and [`is_opaque`](Self::is_opaque) are required. Each of
/// [`haze`](Self::haze), [`haze_height`](Self::haze_height), [`has_thin_wall`](Self::has_thin_wall),
/// [`elevation`](Self::elevation), [`low_wall`](Self::low_wall),
/// [`standing_height`](Self::standing_height) and [`tiling`](Self::tiling) adds one property, and overriding that one method is enough. The other methods only make reading faster. The
/// library never asks about a tile outside the bounds.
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

    /// Whether rays end in this tile.
    fn is_opaque(&self, tile: IVec2) -> bool;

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

    /// Whether a thin wall closes this edge. Both of its tiles are on the map; on hexagons or a
    /// seam, they need not lie side by side in x or y.
    #[inline]
    fn has_thin_wall(&self, _edge: Edge) -> bool {
        false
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

    /// The opacity of `len` tiles from `start` towards greater x, with `start` in bit 0.
    ///
    /// Callers keep `len` in `1..=64` and every tile on the map; an implementation may panic
    /// otherwise. Bits from `len` up must be zero. The same holds for the other rows and columns.
    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.is_opaque(IVec2::new(start.x + i, start.y)))
    }

    /// Like [`opaque_row`](Self::opaque_row), towards greater y.
    #[inline]
    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.is_opaque(IVec2::new(start.x, start.y + i)))
    }

    /// Which of `len` tiles from `start` towards greater x have any haze.
    #[inline]
    fn hazy_row(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.haze(IVec2::new(start.x + i, start.y)) != 0)
    }

    /// Like [`hazy_row`](Self::hazy_row), towards greater y.
    #[inline]
    fn hazy_column(&self, start: IVec2, len: u32) -> u64 {
        pack(len, |i| self.haze(IVec2::new(start.x, start.y + i)) != 0)
    }

    /// The thin walls on `len` edges: `first`, and its copies one tile after another towards
    /// greater x. The two tiles of `first` lie side by side in a row or a column.
    #[inline]
    fn thin_wall_row(&self, first: Edge, len: u32) -> u64 {
        pack(len, |i| self.has_thin_wall(first.moved(IVec2::X * i)))
    }

    /// Like [`thin_wall_row`](Self::thin_wall_row), towards greater y.
    #[inline]
    fn thin_wall_column(&self, first: Edge, len: u32) -> u64 {
        pack(len, |i| self.has_thin_wall(first.moved(IVec2::Y * i)))
    }

    /// Like [`thin_wall_row`](Self::thin_wall_row): which of those edges have a low wall.
    #[inline]
    fn low_wall_row(&self, first: Edge, len: u32) -> u64 {
        pack(len, |i| self.low_wall(first.moved(IVec2::X * i)) != 0)
    }

    /// Fills `row` with the elevations from `start` towards greater x, of tiles on the map.
    #[inline]
    fn elevation_row(&self, start: IVec2, row: &mut [i16]) {
        for (elevation, i) in row.iter_mut().zip(0..) {
            *elevation = self.elevation(IVec2::new(start.x + i, start.y));
        }
    }

    /// Whether a low wall stands between two tiles of `area`, a part of the map, or on a seam
    /// behind its last row or column. `true` is always a correct answer, only a slower one.
    #[inline]
    fn has_low_walls(&self, area: Bounds) -> bool {
        !self.tiling().all_edges(area, |edge| self.low_wall(edge) == 0)
    }

    /// Whether any tile of `area`, a part of the map, has haze with a [height](Self::haze_height) below
    /// `u16::MAX`. `true` is always a correct answer, only a slower one.
    #[inline]
    fn has_low_haze(&self, area: Bounds) -> bool {
        !area.all_tiles(|tile| self.haze_height(tile) == u16::MAX || self.haze(tile) == 0)
    }

    /// The packed bits of a stored map, which views read much faster than they can ask about tiles.
    ///
    /// A map that holds an [`OpacityMap`](super::OpacityMap) or a [`TerrainMap`](super::TerrainMap), and
    /// passes on all its answers unchanged, can pass this one on too.
    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed::default()
    }

    /// Whether `area`, a part of the map, is *plain*: nothing but opacity ends a ray within it.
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
