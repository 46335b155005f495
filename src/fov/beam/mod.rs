//! The kernel for any radius and any rule: beams go out through a quadrant, a depth at a time.
//!
//! A *beam* is the rays between two slopes that have all paid the same toll.
//!
//! ```text
//!   depth 4     . . . . # . . . .      One beam comes to depth 4 and touches five tiles. The wall
//!                   \__/ \__/          leaves two gaps, and a narrower beam goes on through each.
//!                   \_______/
//! ```
//!
//! 1. `sweep` keeps the beams of one depth in rising order, and makes those of the next.
//! 2. It reads the tiles that they touch as a `window` of up to 62, one bit each.
//! 3. A beam sees the walls that it touches and the tiles whose centre it holds, and goes on through
//!    each gap. That takes a few operations on words, and for one gap or none no branch.
//! 4. Only where the window has a *mark* is the rule asked about a single tile.

mod sweep;
mod window;

use alloc::vec::Vec;

pub(super) use sweep::{Beams, Sweep};

use crate::sight::{Slope, Toll};

#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub toll: Toll,
}

impl Beam {
    pub const WHOLE_QUADRANT: Self =
        Self { low: Slope::PAST_DIAGONAL.mirrored(), high: Slope::PAST_DIAGONAL, toll: Toll::FREE };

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
            Some(last) if !last.high.is_below(self.low) && last.toll == self.toll => {
                last.high = self.high
            }
            _ => beams.push(self),
        }
    }
}
