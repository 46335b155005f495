//! All that a terrain map stores beside its opacity. None of it takes memory until it is used.

use super::block_counts::BlockCounts;
use super::lazy_grid::LazyGrid;
use crate::map::{Bounds, LazyPlane};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::map) struct Details {
    pub haze: LazyGrid<u8>,
    /// Where `haze` is not zero.
    pub hazy: LazyPlane,
    /// How far each is below `u16::MAX`, so that the default takes no memory.
    pub haze_heights: LazyGrid<u16>,
    pub elevation: LazyGrid<i16>,
    /// All that is on edges is stored by [`EdgeSlot`](super::edge_slot::EdgeSlot).
    pub thin_walls: [LazyPlane; 3],
    pub low_walls: [LazyGrid<u16>; 3],
    /// Where shots differ from sight, and where steps do.
    pub unlike_tiles: [LazyPlane; 2],
    pub unlike_edges: [[LazyPlane; 3]; 2],
    /// Of what is not plain to sight.
    pub block_counts: BlockCounts,
}

impl Details {
    /// Nothing may be set in it.
    pub const BLANK: Self = Self {
        haze: LazyGrid::BLANK,
        hazy: LazyPlane::BLANK,
        haze_heights: LazyGrid::BLANK,
        elevation: LazyGrid::BLANK,
        thin_walls: [LazyPlane::BLANK; 3],
        low_walls: [LazyGrid::BLANK; 3],
        unlike_tiles: [LazyPlane::BLANK; 2],
        unlike_edges: [const { [LazyPlane::BLANK; 3] }; 2],
        block_counts: BlockCounts::BLANK,
    };

    pub fn new(bounds: Bounds) -> Self {
        Self { block_counts: BlockCounts::new(bounds), ..Self::BLANK }
    }
}
