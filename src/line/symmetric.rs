//! The line that is the same from both ends.

use glam::IVec2;

use super::stepper::{Stepper, iterate_by_stepper};
use crate::map::Bounds;

/// The Bresenham line that has the same tiles from either end: ties go to the lesser coordinate.
///
/// Sight between two squares can take either of two lines of tiles, called
/// [lanes](crate::sight#rays-and-lanes). This line is the lane that a shot tries first.
///
/// It works only on squares that do not wrap. On other maps, use
/// [`Tiling::line`](crate::Tiling::line).
///
/// ```
/// use gridsight::Symmetric;
///
/// assert!(Symmetric::new((0, 0), (4, 1)).eq(Symmetric::new((4, 1), (0, 0)).rev()));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Symmetric {
    stepper: Stepper<2>,
}

impl Symmetric {
    /// The line from `from` to `to`, both included.
    #[inline]
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>) -> Self {
        Self { stepper: Stepper::new(from.into().to_array(), to.into().to_array(), |_| false) }
    }

    /// Keeps exactly the remaining tiles that are in `bounds`, in constant time.
    pub fn clip(mut self, bounds: Bounds) -> Self {
        self.stepper.clip(bounds.min().into(), bounds.max().into());
        self
    }
}

iterate_by_stepper!(Symmetric, IVec2);
