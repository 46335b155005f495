//! Seeded random numbers (SplitMix64), so that a seed is the same dungeon everywhere.

use std::ops::Range;

use gridsight::{Bounds, IVec2};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Random(pub u64);

impl Random {
    pub fn range(&mut self, range: Range<i32>) -> i32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = [(30, 0xbf58_476d_1ce4_e5b9_u64), (27, 0x94d0_49bb_1331_11eb)]
            .into_iter()
            .fold(self.0, |bits, (shift, factor)| (bits ^ bits >> shift).wrapping_mul(factor));
        range.start + ((mixed >> 33) % range.len() as u64) as i32
    }

    pub fn percent(&mut self, chance: i32) -> bool {
        self.range(0..100) < chance
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.range(0..items.len() as i32) as usize]
    }

    pub fn tile_in(&mut self, area: Bounds) -> IVec2 {
        IVec2::new(self.range(area.min().x..area.max().x), self.range(area.min().y..area.max().y))
    }
}
