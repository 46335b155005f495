//! Passing the methods of `TileMap` on to an inner map.

use alloc::{boxed::Box, rc::Rc, sync::Arc};

use super::TileMap;

/// Writes methods of `TileMap` that call the same method of an inner map.
///
/// `forward!(|this| this.map; bounds haze)` does so for the groups `bounds` and `haze`. A group is
/// methods that must agree, so that none of those can be left out by mistake.
macro_rules! forward {
    (|$this:ident| $map:expr; $($group:ident)*) => {
        $($crate::map::forward!(@$group $this $map);)*
    };
    (@bounds $($to:tt)*) => {
        $crate::map::forward!(@fn bounds() -> $crate::map::Bounds, $($to)*);
    };
    (@links $($to:tt)*) => {
        $crate::map::forward!(@fn links() -> Option<&$crate::map::Links>, $($to)*);
    };
    (@everything $($to:tt)*) => {
        $crate::map::forward!(@all_of [bounds links tiles edges haze haze_height low_walls elevation standing_height tiling changes plain packed] $($to)*);
    };
    (@all_of [$($group:ident)*] $this:ident $map:expr) => {
        $($crate::map::forward!(@$group $this $map);)*
    };
    (@opacity $($to:tt)*) => {
        $crate::map::forward!(@fn is_opaque(tile: glam::IVec2) -> bool, $($to)*);
        $crate::map::forward!(@fn opaque_row(start: glam::IVec2, len: u32) -> u64, $($to)*);
        $crate::map::forward!(@fn opaque_column(start: glam::IVec2, len: u32) -> u64, $($to)*);
    };
    (@tiles $($to:tt)*) => {
        $crate::map::forward!(@opacity $($to)*);
        $crate::map::forward!(@fn blocks_shots(tile: glam::IVec2) -> bool, $($to)*);
        $crate::map::forward!(@fn blocks_steps(tile: glam::IVec2) -> bool, $($to)*);
    };
    (@edges $($to:tt)*) => {
        $crate::map::forward!(@fn has_thin_wall(edge: $crate::map::Edge) -> bool, $($to)*);
        $crate::map::forward!(@fn edge_blocks_shots(edge: $crate::map::Edge) -> bool, $($to)*);
        $crate::map::forward!(@fn edge_blocks_steps(edge: $crate::map::Edge) -> bool, $($to)*);
    };
    (@haze $($to:tt)*) => {
        $crate::map::forward!(@fn haze(tile: glam::IVec2) -> u8, $($to)*);
    };
    (@haze_height $($to:tt)*) => {
        $crate::map::forward!(@fn haze_height(tile: glam::IVec2) -> u16, $($to)*);
    };
    (@low_walls $($to:tt)*) => {
        $crate::map::forward!(@fn low_wall(edge: $crate::map::Edge) -> u16, $($to)*);
    };
    (@elevation $($to:tt)*) => {
        $crate::map::forward!(@fn elevation(tile: glam::IVec2) -> i16, $($to)*);
    };
    (@standing_height $($to:tt)*) => {
        $crate::map::forward!(@fn standing_height() -> u16, $($to)*);
    };
    (@tiling $($to:tt)*) => {
        $crate::map::forward!(@fn tiling() -> $crate::map::Tiling, $($to)*);
    };
    (@changes $($to:tt)*) => {
        $crate::map::forward!(@fn changes() -> Option<&$crate::map::ChangeLog>, $($to)*);
    };
    (@packed $($to:tt)*) => {
        $crate::map::forward!(@fn packed() -> $crate::map::Packed<'_>, $($to)*);
    };
    (@plain $($to:tt)*) => {
        $crate::map::forward!(@fn is_plain(area: $crate::map::Bounds) -> bool, $($to)*);
    };
    (@fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty, $this:ident $map:expr) => {
        #[inline]
        fn $name(&self, $($argument: $type),*) -> $result {
            let $this = self;
            $crate::map::TileMap::$name(&$map, $($argument),*)
        }
    };
}
pub(crate) use forward;

/// A pointer to a map is a map.
macro_rules! forward_pointers {
    ($($pointer:ty),*) => {$(
        #[warn(clippy::missing_trait_methods)]
        impl<M: TileMap + ?Sized> TileMap for $pointer {
            forward!(|this| **this; everything);
        }
    )*};
}

forward_pointers!(&M, &mut M, Box<M>, Rc<M>, Arc<M>);
