//! The lines that have one cell for each step along their longest axis.

use core::ops::Range;

use glam::IVec3;

use crate::line::{Stepper, Ties, iterate_by_stepper};
use crate::map::Bounds;

/// The cells nearest to the line between two cell centres, one for each step along the longest axis,
/// both ends included: a [`Bresenham`](crate::Bresenham) line in three dimensions.
///
/// It is exact over all of `i32`. `rev` gives the same cells backwards, and `len` and `nth` take constant
/// time. From the other end a line may break its ties differently; prefer [`Symmetric3d`] where that
/// matters.
///
/// ```
/// use gridsight::{Bresenham3d, IVec3};
///
/// let cells = [(0, 0, 0), (1, 0, 1), (2, 0, 1), (3, 1, 2), (4, 1, 3)].map(IVec3::from);
/// assert!(Bresenham3d::new((0, 0, 0), (4, 1, 3)).eq(cells));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Bresenham3d {
    stepper: Stepper<3>,
}

impl Bresenham3d {
    /// The line from `from` to `to`, whose ties stay on the side of `from`.
    #[inline]
    pub fn new(from: impl Into<IVec3>, to: impl Into<IVec3>) -> Self {
        Self::with_ties(from, to, Ties::Stay)
    }

    /// The line from `from` to `to` with a choice of tie rule.
    #[inline]
    pub fn with_ties(from: impl Into<IVec3>, to: impl Into<IVec3>, ties: Ties) -> Self {
        let (from, to) = (from.into().to_array(), to.into().to_array());
        Self { stepper: Stepper::new(from, to, |distance| ties.round_up(distance)) }
    }

    /// Keeps exactly the remaining cells that are in `bounds` and on `storeys`, in constant time.
    pub fn clip(mut self, bounds: Bounds, storeys: Range<i32>) -> Self {
        clip(&mut self.stepper, bounds, storeys);
        self
    }
}

/// The [`Bresenham3d`] line that has the same cells from either end: ties go to the lesser coordinate.
///
/// ```
/// use gridsight::Symmetric3d;
///
/// let (a, b) = ((0, 0, 0), (4, 1, 3));
/// assert!(Symmetric3d::new(a, b).eq(Symmetric3d::new(b, a).rev()));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Symmetric3d {
    stepper: Stepper<3>,
}

impl Symmetric3d {
    /// The line from `from` to `to`, both included.
    #[inline]
    pub fn new(from: impl Into<IVec3>, to: impl Into<IVec3>) -> Self {
        Self { stepper: Stepper::new(from.into().to_array(), to.into().to_array(), |_| false) }
    }

    /// Keeps exactly the remaining cells that are in `bounds` and on `storeys`, in constant time.
    pub fn clip(mut self, bounds: Bounds, storeys: Range<i32>) -> Self {
        clip(&mut self.stepper, bounds, storeys);
        self
    }
}

fn clip(stepper: &mut Stepper<3>, bounds: Bounds, storeys: Range<i32>) {
    stepper
        .clip(bounds.min().extend(storeys.start).into(), bounds.max().extend(storeys.end).into());
}

iterate_by_stepper!(Bresenham3d, IVec3);
iterate_by_stepper!(Symmetric3d, IVec3);
