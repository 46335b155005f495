//! What a sight can be made from: the limits of its settings, and the types that can say which way a cone faces.

use core::fmt;

use glam::{IVec2, Vec2};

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

/// A direction for [`Sight::with_cone`](super::Sight::with_cone): an `IVec2`, or anything that converts to
/// a `Vec2`.
///
/// The trait is sealed, so implement `Into<Vec2>` for a type of your own. `Kind` only keeps the two
/// implementations apart, and the compiler infers it.
///
/// ```
/// use gridsight::{IVec2, Sight, Vec2};
///
/// let (guard, noise) = (IVec2::new(4, 4), IVec2::new(7, 4));
/// let by_tiles = Sight::new(8).with_cone(noise - guard, 90.0)?;
/// assert_eq!(by_tiles, Sight::new(8).with_cone(Vec2::X, 90.0)?);
/// assert_eq!(by_tiles.with_facing(IVec2::NEG_Y)?, by_tiles.with_facing((0.0, -1.0))?);
/// # Ok::<(), gridsight::SightError>(())
/// ```
pub trait IntoFacing<Kind>: sealed::Direction<Kind> {}

impl<T: Into<Vec2>> IntoFacing<Vec2> for T {}

// A pair of `i32` cannot be added. The compiler could then no longer infer `(dx.into(), dy.into())`.
impl IntoFacing<IVec2> for IVec2 {}

mod sealed {
    use glam::{IVec2, Vec2};

    pub trait Direction<Kind> {
        /// The direction, of any length.
        fn into_facing(self) -> Vec2;
    }

    impl<T: Into<Vec2>> Direction<Vec2> for T {
        #[inline]
        fn into_facing(self) -> Vec2 {
            self.into()
        }
    }

    impl Direction<IVec2> for IVec2 {
        #[inline]
        fn into_facing(self) -> Vec2 {
            self.as_vec2()
        }
    }
}
