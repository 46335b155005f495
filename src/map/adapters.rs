//! Maps made of what a game already has: a closure, a slice of tiles, or another map with more walls.

use core::fmt;

use glam::IVec2;

use super::{Bounds, ChangeLog, Packed, TileMap, forward};
use crate::bits::{pack, pack_slice};

/// A map that asks a closure which tiles are opaque.
///
/// ```
/// use gridsight::{Bounds, FnMap, Sight};
///
/// let world = FnMap::new(Bounds::ENDLESS, |tile| tile.x % 10 == 0);
/// assert!(Sight::new(20).can_see(&world, (-9, 0), (-1, 5)));
/// assert!(!Sight::new(20).can_see(&world, (-9, 0), (1, 5)));
/// ```
#[derive(Clone, Copy)]
pub struct FnMap<F> {
    bounds: Bounds,
    is_opaque: F,
}

impl<F: Fn(IVec2) -> bool> FnMap<F> {
    /// A map over `bounds` that is opaque where `is_opaque` says so.
    pub const fn new(bounds: Bounds, is_opaque: F) -> Self {
        Self { bounds, is_opaque }
    }
}

impl<F: Fn(IVec2) -> bool> TileMap for FnMap<F> {
    #[inline]
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        (self.is_opaque)(tile)
    }

    #[inline]
    fn is_plain(&self, _area: Bounds) -> bool {
        true
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed::only_walls(None)
    }
}

impl<F> fmt::Debug for FnMap<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnMap").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

/// A row-by-row slice of a game's own tiles, seen through a predicate.
///
/// ```
/// use gridsight::{Bounds, Sight, SliceMap};
///
/// let map = SliceMap::new(Bounds::from_size(4, 1), b"..#.", |&tile| tile == b'#');
/// assert!(Sight::new(8).can_see(&map, (0, 0), (2, 0)));
/// assert!(!Sight::new(8).can_see(&map, (0, 0), (3, 0)));
/// ```
pub struct SliceMap<'a, T, F> {
    bounds: Bounds,
    tiles: &'a [T],
    is_opaque: F,
}

impl<'a, T, F: Fn(&T) -> bool> SliceMap<'a, T, F> {
    /// A map over `bounds` whose tiles are `tiles`, row by row.
    ///
    /// # Panics
    /// If the slice does not have one element for each tile of `bounds`.
    #[track_caller]
    pub fn new(bounds: Bounds, tiles: &'a [T], is_opaque: F) -> Self {
        bounds.assert_len(tiles.len());
        Self { bounds, tiles, is_opaque }
    }
}

impl<T, F: Fn(&T) -> bool> TileMap for SliceMap<'_, T, F> {
    #[inline]
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        !self.bounds.contains(tile) || (self.is_opaque)(&self.tiles[self.bounds.index_inside(tile)])
    }

    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        let row = &self.tiles[self.bounds.index_inside(start)..][..len as usize];
        pack_slice(row, &self.is_opaque)
    }

    #[inline]
    fn is_plain(&self, _area: Bounds) -> bool {
        true
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed::only_walls(None)
    }
}

impl<T, F: Clone> Clone for SliceMap<'_, T, F> {
    fn clone(&self) -> Self {
        Self { is_opaque: self.is_opaque.clone(), ..*self }
    }
}

impl<T, F: Copy> Copy for SliceMap<'_, T, F> {}

impl<T, F> fmt::Debug for SliceMap<'_, T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceMap").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

/// Another map with more walls, such as locked doors. Its other properties are kept.
///
/// These tiles are walls in every way: they block sight, shots and steps, and seal corners. For creatures,
/// use [`Aim::among`](crate::AimOf::among).
///
/// ```
/// use gridsight::{Bounds, IVec2, Obstructed, OpacityMap, Sight};
///
/// let map = OpacityMap::new(Bounds::from_size(5, 1));
/// let shut = Obstructed::new(&map, |tile| tile == IVec2::new(2, 0));
/// assert!(!Sight::new(8).can_see(&shut, (0, 0), (4, 0)));
/// ```
#[derive(Clone, Copy)]
pub struct Obstructed<M, F> {
    map: M,
    is_obstructed: F,
}

impl<M: TileMap, F: Fn(IVec2) -> bool> Obstructed<M, F> {
    /// `map`, also opaque where `is_obstructed` says so.
    pub const fn new(map: M, is_obstructed: F) -> Self {
        Self { map, is_obstructed }
    }
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap, F: Fn(IVec2) -> bool> TileMap for Obstructed<M, F> {
    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        self.map.is_opaque(tile) || (self.is_obstructed)(tile)
    }

    #[inline]
    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.map.blocks_shots(tile) || (self.is_obstructed)(tile)
    }

    #[inline]
    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.map.blocks_steps(tile) || (self.is_obstructed)(tile)
    }

    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.map.opaque_row(start, len) | pack(len, |i| (self.is_obstructed)(start + IVec2::X * i))
    }

    #[inline]
    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        self.map.opaque_column(start, len)
            | pack(len, |i| (self.is_obstructed)(start + IVec2::Y * i))
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().with_more_walls()
    }

    /// There is no log, since the closure may give other answers at any time.
    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        None
    }

    forward!(|this| this.map; bounds links edges haze haze_height low_walls elevation standing_height tiling plain);
}

impl<M: fmt::Debug, F> fmt::Debug for Obstructed<M, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Obstructed").field("map", &self.map).finish_non_exhaustive()
    }
}
