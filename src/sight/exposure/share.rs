//! The share of a target that shows, in fixed point.

use crate::sight::rule::{HeightMode, Occlusion, Pitch, RayContext};

/// A whole target.
pub(crate) const WHOLE: u64 = 1 << 24;

/// A target from its feet to its head, as one eye sees it.
#[derive(Clone, Copy)]
pub(crate) struct TargetSpan {
    pub feet: Pitch,
    pub head: Pitch,
    ground: i16,
}

impl TargetSpan {
    #[inline]
    pub fn new<T>(context: &RayContext<T>, ground: i16, depth: i32) -> Self {
        let is_sloped = context.rule.mode == HeightMode::Sloped;
        let height = if is_sloped { context.rule.target_height.into() } else { 0 };
        let head = context.pitch_to(ground, depth);
        Self { feet: Pitch { rise: head.rise - height, ..head }, head, ground }
    }

    /// The share of its height that rays reach which have met `occlusion`.
    #[inline]
    pub fn share_shown<T>(self, context: &RayContext<T>, occlusion: Occlusion) -> u64 {
        let Self { feet, head, ground } = self;
        if !context.reaches(occlusion, ground, head.half_steps / 2) {
            return 0;
        }
        if !feet.is_below(occlusion.horizon) {
            return WHOLE;
        }
        // At the target, the horizon has risen by `rise * head.half_steps / run`. All terms are
        // multiplied by `run`, to keep them whole.
        let rise = i64::from(occlusion.horizon.rise);
        let run = i64::from(occlusion.horizon.half_steps);
        let above_horizon = i64::from(head.rise) * run - rise * i64::from(head.half_steps);
        above_horizon as u64 * WHOLE / (run as u64 * (head.rise - feet.rise) as u64)
    }
}

/// Rounds the share of a target that is seen to the nearest 255th, and a half to the even one. It never
/// rounds to nothing.
#[inline]
pub(crate) fn exposure_of_seen(share: u64) -> u8 {
    // The last bits of a share hold only earlier rounding, so it is first rounded to 1,024ths of the
    // result. Then a true half is exactly 512, and goes up only from an odd result.
    let fine = (share * 255 + WHOLE / 2048) / (WHOLE / 1024);
    let is_odd = fine / 1024 % 2;
    (((fine + 511 + is_odd) / 1024) as u8).max(1)
}
