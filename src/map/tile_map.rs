use alloc::{boxed::Box, rc::Rc, sync::Arc};

use glam::IVec2;

use super::{Bounds, Edge};

/// A grid of tiles, as sight needs to know it.
///
/// Two methods are required. Override [`haze`](Self::haze) for smoke and
/// [`has_thin_wall`](Self::has_thin_wall) for walls between tiles; the other methods only make
/// reading faster. The library never asks about a tile outside [`bounds`](Self::bounds).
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

    /// Whether a thin wall closes this edge. Both of its tiles are on the map.
    #[inline]
    fn has_thin_wall(&self, _edge: Edge) -> bool {
        false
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

    /// Whether nothing but opacity ends a ray within `area`, a part of the map: it has no haze, no
    /// thin wall between two of its tiles, and nothing from any method that a later release adds.
    ///
    /// Plain areas are seen a word at a time. The default looks at every tile, and compiles to
    /// `true` for a map that has neither. `false` is always a correct answer, only a slower one.
    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        let (min, max) = (area.min(), area.max());
        (min.y..max.y).all(|y| {
            (min.x..max.x).all(|x| {
                let tile = IVec2::new(x, y);
                self.haze(tile) == 0
                    && !(x + 1 < max.x && self.has_thin_wall(Edge::after_x(tile)))
                    && !(y + 1 < max.y && self.has_thin_wall(Edge::after_y(tile)))
            })
        })
    }
}

#[inline]
pub(super) fn pack(len: u32, is_set: impl Fn(i32) -> bool) -> u64 {
    (0..len as i32).rev().fold(0, |bits, i| bits * 2 + u64::from(is_set(i)))
}

macro_rules! forward_tile_map {
    ($($pointer:ty),*) => {$(
        #[warn(clippy::missing_trait_methods)]
        impl<M: TileMap + ?Sized> TileMap for $pointer {
            #[inline]
            fn bounds(&self) -> Bounds {
                (**self).bounds()
            }
            #[inline]
            fn is_opaque(&self, tile: IVec2) -> bool {
                (**self).is_opaque(tile)
            }
            #[inline]
            fn haze(&self, tile: IVec2) -> u8 {
                (**self).haze(tile)
            }
            #[inline]
            fn has_thin_wall(&self, edge: Edge) -> bool {
                (**self).has_thin_wall(edge)
            }
            #[inline]
            fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
                (**self).opaque_row(start, len)
            }
            #[inline]
            fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
                (**self).opaque_column(start, len)
            }
            #[inline]
            fn is_plain(&self, area: Bounds) -> bool {
                (**self).is_plain(area)
            }
        }
    )*};
}

forward_tile_map!(&M, &mut M, Box<M>, Rc<M>, Arc<M>);
