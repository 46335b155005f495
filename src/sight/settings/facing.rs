//! The types that can say which way a cone faces.

use glam::{IVec2, Vec2};

/// A direction for [`Sight::with_cone`](super::Sight::with_cone): an `IVec2`, a pair of `i32`, or anything
/// that converts to a `Vec2`.
///
/// `Kind` only keeps the implementations apart, and the compiler infers it.
///
/// ```
/// use gridsight::{IVec2, Sight, Vec2};
///
/// let (guard, noise) = (IVec2::new(4, 4), IVec2::new(7, 4));
/// let by_tiles = Sight::new(8).with_cone(noise - guard, 90.0)?;
/// assert_eq!(by_tiles, Sight::new(8).with_cone(Vec2::X, 90.0)?);
/// assert_eq!(by_tiles.with_facing((0, -1))?, by_tiles.with_facing((0.0, -1.0))?);
/// # Ok::<(), gridsight::SightError>(())
/// ```
pub trait IntoFacing<Kind> {
    /// The direction, of any length.
    fn into_facing(self) -> Vec2;
}

impl<T: Into<Vec2>> IntoFacing<Vec2> for T {
    #[inline]
    fn into_facing(self) -> Vec2 {
        self.into()
    }
}

impl IntoFacing<IVec2> for IVec2 {
    #[inline]
    fn into_facing(self) -> Vec2 {
        self.as_vec2()
    }
}

impl IntoFacing<IVec2> for (i32, i32) {
    #[inline]
    fn into_facing(self) -> Vec2 {
        IVec2::from(self).as_vec2()
    }
}
