//! Walkers, ray casts and soft lines. All are iterators, and none allocates.

mod bresenham;
mod cursor;
mod dda;
mod orthogonal;
mod ray_cast;
mod stepper;
mod straight_walk;
mod supercover;
mod symmetric;
mod thick;
mod walk;
mod wu;

use core::fmt;

pub use bresenham::{Bresenham, Ties};
pub use dda::Dda;
pub use orthogonal::Orthogonal;
pub use ray_cast::{Crossing, Hit, RayCast};
pub use straight_walk::can_walk_straight;
pub use supercover::Supercover;
pub use symmetric::Symmetric;
pub use thick::ThickLine;
pub use walk::Walk;
pub use wu::WuLine;

/// Why a [`RayCast`] or a [`ThickLine`] cannot be made from these floats.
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
    /// The width is NaN, or not above zero and at most [`ThickLine::MAX_WIDTH`].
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
                write!(f, "the width must be above 0 and at most {}", ThickLine::MAX_WIDTH)
            }
        }
    }
}

impl core::error::Error for LineError {}

/// An exact size hint, unless `usize` is too narrow for `len`.
#[inline]
fn exact_hint(len: u64) -> (usize, Option<usize>) {
    let len = usize::try_from(len).ok();
    (len.unwrap_or(usize::MAX), len)
}
