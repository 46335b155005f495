//! The limits of a sight's settings, and the error for going beyond them.

use core::fmt;

use crate::sight::geometry::ConeError;

pub(super) const MAX_RADIUS: u32 = 16_384;
pub(super) const MAX_BODY_SIDE: u32 = 64;

/// Why a [`Sight`](crate::Sight) cannot have a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SightError {
    /// This radius is above [`MAX_RADIUS`](crate::Sight::MAX_RADIUS).
    RadiusTooLarge(u32),
    /// The facing is zero, NaN or infinite.
    BadFacing,
    /// The cone's width is negative, NaN or infinite.
    BadConeWidth,
    /// This width or height is zero or above [`MAX_BODY_SIDE`](crate::Sight::MAX_BODY_SIDE).
    BadBodySize(u32, u32),
}

impl fmt::Display for SightError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RadiusTooLarge(radius) => write!(
                f,
                "radius {radius} is above the limit of {MAX_RADIUS}; Sight::unlimited() sees that far"
            ),
            Self::BadFacing => f.write_str("the facing is zero, NaN or infinite"),
            Self::BadConeWidth => f.write_str("the cone's width is negative, NaN or infinite"),
            Self::BadBodySize(width, height) => {
                write!(f, "a body is 1 to {MAX_BODY_SIDE} tiles a side, not {width} by {height}")
            }
        }
    }
}

impl core::error::Error for SightError {}

impl SightError {
    pub(crate) fn of_cone(error: ConeError) -> Self {
        match error {
            ConeError::Facing => Self::BadFacing,
            ConeError::Width => Self::BadConeWidth,
        }
    }
}
