//! The types that can say which way a cone faces.

use glam::{IVec2, Vec2};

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
