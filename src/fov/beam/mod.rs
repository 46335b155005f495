//! The kernel for any radius and any rule: beams go out through a quadrant, and meet rows as words.
//!
//! A *beam* is the rays between two slopes that have all paid the same toll.
//!
//! ```text
//!   depth 4     . . . . # . . . .      One beam comes to depth 4 and touches five tiles. The wall
//!                   \__/ \__/          leaves two gaps, and a narrower beam goes on through each.
//!                   \_______/
//! ```
//!
//! 1. `sweep` takes the beams outward in *bands* of a few depths, and merges them between bands.
//! 2. `band` cuts a band along rays into *patches* whose rows fit in a word, and reads those.
//! 3. `crossing` follows one beam at a time. It sees the walls that it touches and the tiles whose
//!    centre it holds, and goes on through each gap. A row without walls takes a few operations on
//!    registers.
//! 4. Only where a row has a *mark* is the rule asked about a single tile.

mod band;
mod crossing;
mod sweep;

use alloc::vec::Vec;

pub(super) use sweep::{Beams, Sweep};

use crate::sight::{Slope, Toll};

#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub toll: Toll,
    /// The last depth that it has come to.
    pub depth: i32,
}

impl Beam {
    pub const WHOLE_QUADRANT: Self = Self {
        low: Slope::PAST_DIAGONAL.mirrored(),
        high: Slope::PAST_DIAGONAL,
        toll: Toll::FREE,
        depth: 0,
    };

    /// The rays that are also between `low` and `high`.
    #[inline(always)]
    pub fn within(self, low: Slope, high: Slope) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    #[inline]
    pub fn mirrored(self) -> Self {
        Self { low: self.high.mirrored(), high: self.low.mirrored(), ..self }
    }

    #[inline(always)]
    pub fn has_rays(&self) -> bool {
        self.low.is_below(self.high)
    }

    /// Adds this beam to a rising list, as part of the last if it continues that one.
    #[inline(always)]
    pub fn append_to(self, beams: &mut Vec<Self>) {
        debug_assert!(
            self.has_rays() && beams.last().is_none_or(|last| !self.low.is_below(last.high))
        );
        match beams.last_mut() {
            Some(last)
                if !last.high.is_below(self.low)
                    && (last.depth, last.toll) == (self.depth, self.toll) =>
            {
                last.high = self.high
            }
            _ => beams.push(self),
        }
    }
}
