//! Haze that has a height, for rays whose target is not known yet.
//!
//! The flatter a ray runs, the more of such haze it passes through. So low haze acts as a horizon does:
//! rays are too hazy below some pitch, and fine from there up.

use core::cmp::Ordering;

use super::{Occlusion, Pitch, Rule};

/// The haze of one tile, which counts for the rays whose pitch is below `top`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LowHaze {
    pub top: Pitch,
    pub haze: u8,
}

impl LowHaze {
    /// The highest comes first.
    pub fn falling_order(&self, other: &Self) -> Ordering {
        other.top.compare(self.top)
    }
}

impl Occlusion {
    /// Raises the horizon to the least pitch at which a ray stays within the haze limit. `layers` is the
    /// low haze that the rays have met, in falling order.
    #[inline]
    pub fn below_low_haze(self, rule: &Rule, layers: impl Iterator<Item = LowHaze>) -> Self {
        let mut haze = self.haze;
        for layer in layers.take_while(|layer| self.horizon.is_below(layer.top)) {
            haze += u32::from(layer.haze);
            if rule.is_too_hazy(haze) {
                return Self { horizon: layer.top, ..self };
            }
        }
        self
    }
}
