//! Why a line is refused.

use core::fmt;

/// The value of `ThickLine::MAX_WIDTH`. It is defined here because an error message states it.
pub(super) const MAX_THICK_LINE_WIDTH: f32 = 4096.0;

/// Why a [`RayCast`](super::RayCast) or a [`ThickLine`](super::ThickLine) cannot be made, or a ray
/// cannot be cast on a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineError {
    /// An end point is NaN, infinite or beyond the range of `i32`.
    BadPoint,
    /// The direction is zero, NaN or infinite, or the two ends are the same.
    BadDirection,
    /// The greatest distance is negative, NaN or infinite.
    BadDistance,
    /// The map is endless, and the ray has no greatest distance.
    Endless,
    /// The width is NaN, zero, negative or above
    /// [`ThickLine::MAX_WIDTH`](super::ThickLine::MAX_WIDTH).
    BadWidth,
    /// The map has hexagons or wraps, and ray casts know only squares on a plane.
    NotSquare,
}

impl fmt::Display for LineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadPoint => f.write_str("an end of the ray is NaN, infinite or beyond i32"),
            Self::BadDirection => f.write_str(
                "the ray's direction is zero, NaN or infinite, or its two ends are the same",
            ),
            Self::BadDistance => f.write_str("the greatest distance is negative, NaN or infinite"),
            Self::Endless => f.write_str("a ray on an endless map needs `with_max_distance`"),
            Self::NotSquare => f.write_str(
                "a ray cast needs squares that do not wrap; use `Sight::line_of_fire` on this map",
            ),
            Self::BadWidth => {
                write!(f, "the width must be above 0 and at most {MAX_THICK_LINE_WIDTH}")
            }
        }
    }
}

impl core::error::Error for LineError {}
