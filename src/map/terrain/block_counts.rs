//! A coarse index of where a map has more than opacity, to pass quickly over plain ground.

use alloc::{vec, vec::Vec};

use glam::IVec2;

use crate::map::Bounds;

/// The side of a block is 2 to this power.
const BLOCK_SHIFT: i32 = 4;

/// How many values of haze, elevation and walls are set in each block of 16 by 16 tiles.
///
/// The owner keeps the bounds of the map, and passes them to each method.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::map) struct BlockCounts {
    counts: Vec<u16>,
    total: u64,
}

impl BlockCounts {
    /// Of a map in which nothing will be set.
    pub const BLANK: Self = Self { counts: Vec::new(), total: 0 };

    pub fn new(bounds: Bounds) -> Self {
        Self { counts: vec![0; all_blocks(bounds).area() as usize], total: 0 }
    }

    /// Notes that the number of values set at `tile` has changed by `change`.
    pub fn add(&mut self, bounds: Bounds, tile: IVec2, change: i16) {
        let index = all_blocks(bounds).index_inside(block_of(bounds, tile));
        self.counts[index] = self.counts[index].wrapping_add_signed(change);
        self.total = self.total.wrapping_add_signed(change.into());
    }

    /// Whether nothing is set anywhere.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.total == 0
    }

    /// Whether nothing is set in any block that overlaps `area`, which must not be empty.
    #[inline]
    pub fn is_blank_around(&self, bounds: Bounds, area: Bounds) -> bool {
        let first = block_of(bounds, area.min());
        let last = block_of(bounds, area.max() - 1);
        (first.y..last.y + 1).all(|y| {
            let start = all_blocks(bounds).index_inside(first.with_y(y));
            let end = start + (last.x - first.x) as usize;
            self.counts[start..=end].iter().all(|&count| count == 0)
        })
    }
}

/// The grid of blocks that covers a map.
#[inline]
fn all_blocks(bounds: Bounds) -> Bounds {
    let count = |side: u32| side.div_ceil(1 << BLOCK_SHIFT);
    Bounds::from_size(count(bounds.width()), count(bounds.height()))
}

#[inline]
fn block_of(bounds: Bounds, tile: IVec2) -> IVec2 {
    (tile - bounds.min()) >> BLOCK_SHIFT
}
