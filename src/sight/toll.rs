//! What stands in a ray's way, and what a ray has met so far.

/// How high an obstacle reaches, on the scale of elevations. It stops the rays below that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Top(pub i32);

impl Top {
    /// Far beyond any elevation plus any height.
    pub const ENDLESS: Self = Self(1 << 20);
    pub const NONE: Self = Self(-(1 << 20));

    #[inline]
    pub const fn endless_if(is_there: bool) -> Self {
        if is_there { Self::ENDLESS } else { Self::NONE }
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
    pub const DOWN: Self = Self { rise: Top::NONE.0, half_steps: 1 };
    pub const UP: Self = Self { rise: Top::ENDLESS.0, half_steps: 1 };

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        i64::from(self.rise) * i64::from(other.half_steps)
            < i64::from(other.rise) * i64::from(self.half_steps)
    }
}

impl PartialEq for Pitch {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        i64::from(self.rise) * i64::from(other.half_steps)
            == i64::from(other.rise) * i64::from(self.half_steps)
    }
}

/// The state of a ray, for a target of any height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Toll {
    pub haze: u32,
    /// The least pitch that clears all that the ray has passed.
    pub horizon: Pitch,
}

impl Toll {
    pub const FREE: Self = Self { haze: 0, horizon: Pitch::DOWN };

    /// Both tolls. The order does not matter.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        let is_higher = self.horizon.is_below(other.horizon);
        Self {
            haze: self.haze + other.haze,
            horizon: if is_higher { other.horizon } else { self.horizon },
        }
    }
}

/// The height of one ray along its way: from the eye's level to another, `depth` steps on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Climb {
    pub start: i32,
    pub end: i32,
    pub depth: i64,
}

impl Climb {
    /// Whether the ray is below `top` after so many half steps. Grazing passes.
    #[inline]
    pub fn is_below(self, top: Top, half_steps: i32) -> bool {
        let (over, rise) = (i64::from(top.0 - self.start), i64::from(self.end - self.start));
        top != Top::NONE
            && (top == Top::ENDLESS || over * 2 * self.depth > rise * i64::from(half_steps))
    }

    /// The same up to the end, where a flat map lets the compiler drop all but the walls.
    #[inline]
    pub fn is_below_on_the_way(self, top: Top, half_steps: i32) -> bool {
        top.0 > self.start.min(self.end) && self.is_below(top, half_steps)
    }
}
