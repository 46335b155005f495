//! Heights: of what stands in a ray's way, of the ray itself, and of the ground and the haze that it has passed.

use core::cmp::Ordering;

use super::Rule;

/// How high an obstacle reaches, on the scale of elevations. It stops the rays below that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ObstacleHeight(pub i32);

impl ObstacleHeight {
    /// Far beyond any elevation plus any height.
    pub const ENDLESS: Self = Self(1 << 20);
    pub const NONE: Self = Self(-(1 << 20));

    #[inline]
    pub const fn endless_if(is_there: bool) -> Self {
        if is_there { Self::ENDLESS } else { Self::NONE }
    }

    /// The top of haze or of a creature on this ground. A `height` of `u16::MAX` is endless.
    #[inline]
    pub fn standing_on(ground: i16, height: u16) -> Self {
        if height == u16::MAX { Self::ENDLESS } else { Self(i32::from(ground) + i32::from(height)) }
    }
}

/// How steeply a ray climbs from the eye, as an exact fraction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pitch {
    pub rise: i32,
    /// Low walls stand half-way through a step, so the run counts half steps.
    pub half_steps: i32,
}

impl Pitch {
    pub const DOWN: Self = Self { rise: ObstacleHeight::NONE.0, half_steps: 1 };
    pub const UP: Self = Self { rise: ObstacleHeight::ENDLESS.0, half_steps: 1 };

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        self.rise_times_run_of(other) < other.rise_times_run_of(self)
    }

    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        self.rise_times_run_of(other).cmp(&other.rise_times_run_of(self))
    }

    #[inline]
    fn rise_times_run_of(self, other: Self) -> i64 {
        i64::from(self.rise) * i64::from(other.half_steps)
    }
}

impl PartialEq for Pitch {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.rise_times_run_of(*other) == other.rise_times_run_of(*self)
    }
}

/// All that a ray has met so far, in a form that serves a target of any height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Occlusion {
    pub haze: u32,
    /// The least pitch that clears all that the ray has passed.
    pub horizon: Pitch,
}

impl Occlusion {
    pub const NONE: Self = Self { haze: 0, horizon: Pitch::DOWN };

    /// What a ray has met after both. The order does not matter.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let is_higher = self.horizon.is_below(other.horizon);
        Self {
            haze: self.haze + other.haze,
            horizon: if is_higher { other.horizon } else { self.horizon },
        }
    }
}

/// The height of one ray along its way: from the eye's level to another level, `depth` steps on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trajectory {
    pub start: i32,
    pub end: i32,
    pub depth: i64,
    /// How far it arcs above the straight line at its middle.
    pub apex: u16,
}

impl Trajectory {
    /// Whether the ray is below an obstacle after so many half steps. A ray that grazes it passes.
    #[inline]
    pub fn is_below(self, obstacle: ObstacleHeight, half_steps: i32) -> bool {
        // The ray has risen by `rise * half_steps / (2 * depth)`.
        let rise = i64::from(self.end - self.start);
        let above_eye = i64::from(obstacle.0 - self.start);
        let above_line = above_eye * 2 * self.depth - rise * i64::from(half_steps);
        obstacle != ObstacleHeight::NONE
            && (obstacle == ObstacleHeight::ENDLESS || self.is_arc_below(above_line, half_steps))
    }

    /// Whether the arc rises above the straight line by less than `height / (2 * depth)`.
    #[inline]
    fn is_arc_below(self, height: i64, half_steps: i32) -> bool {
        if self.apex == 0 {
            return height > 0;
        }
        // It rises by `4 * apex * t * (1 - t)`, where `t` is `done / all`.
        let (done, all) = (i128::from(half_steps), i128::from(2 * self.depth));
        i128::from(height) * all > 4 * i128::from(self.apex) * done * (all - done)
    }

    /// Its height over the tile at `depth`, for drawing.
    pub fn height_at(self, depth: i32) -> f32 {
        let (done, all) = (f64::from(depth), self.depth.max(1) as f64);
        let line = f64::from(self.start) + f64::from(self.end - self.start) / all * done;
        (line + 4.0 * f64::from(self.apex) * done * (all - done) / (all * all)) as f32
    }

    /// Whether an obstacle half-way through the step to `depth` stops the ray.
    #[inline]
    pub fn hits_in_step(self, obstacle: ObstacleHeight, depth: i32) -> bool {
        self.is_below(obstacle, 2 * depth - 1)
    }

    /// Whether an obstacle in the tile at `depth` stops the ray.
    #[inline]
    pub fn hits_in_tile(self, obstacle: ObstacleHeight, depth: i32) -> bool {
        self.is_below(obstacle, 2 * depth)
    }
}

// *Low haze* is haze that has a height. This part handles it for rays whose target is not known yet.
//
// The flatter a ray runs, the more of such haze it passes through. So low haze acts as a horizon does:
// rays are too hazy below some pitch, and fine from there up.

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
