//! Bresenham's line, and the form of it that is the same from both ends.

use glam::IVec2;

use super::stepper::{Stepper, iterate_by_stepper};
use crate::map::{Bounds, delta};

/// What a [`Bresenham`] line does where the true line passes exactly between two tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// Stay in the row (or column), as in Bresenham's paper of 1965.
    #[default]
    Stay,
    /// Step to the next one, as the common listing with a single loop for all octants does.
    Step,
}

impl Ties {
    /// Whether ties round up on an axis along which the line covers this signed distance.
    #[inline]
    pub(crate) fn round_up(self, distance: i64) -> bool {
        // To stay is to round back towards the start, which is up on an axis that runs downwards.
        match self {
            Self::Stay => distance < 0,
            Self::Step => distance >= 0,
        }
    }
}

/// The tiles nearest to the line between two tile centres, one for each step along the longer
/// axis, both ends included.
///
/// From the other end a line may break its ties differently. Prefer [`Symmetric`](super::Symmetric)
/// where that matters. `rev` gives the same tiles backwards, and `len` and `nth` take constant
/// time.
///
/// It works only on squares that do not wrap. On other maps, use
/// [`Tiling::line`](crate::Tiling::line).
///
/// ```
/// use gridsight::{Bresenham, IVec2};
///
/// let tiles = [(0, 0), (1, 0), (2, 0), (3, 1), (4, 1)].map(IVec2::from);
/// assert!(Bresenham::new((0, 0), (4, 1)).eq(tiles));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Bresenham {
    stepper: Stepper<2>,
    from: IVec2,
    to: IVec2,
}

impl Bresenham {
    /// The line from `from` to `to`, whose ties stay in their row.
    #[inline]
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>) -> Self {
        Self::with_ties(from, to, Ties::Stay)
    }

    /// The line from `from` to `to` with a choice of tie rule.
    #[inline]
    pub fn with_ties(from: impl Into<IVec2>, to: impl Into<IVec2>, ties: Ties) -> Self {
        let from = from.into();
        let to = to.into();
        let stepper = Stepper::new(from.into(), to.into(), |distance| ties.round_up(distance));
        Self { stepper, from, to }
    }

    /// Keeps exactly the remaining tiles that are in `bounds`, in constant time.
    pub fn clip(mut self, bounds: Bounds) -> Self {
        self.stepper.clip(bounds.min().into(), bounds.max().into());
        self
    }

    /// Pairs each tile with its error term: how far the true line is from the tile's centre along
    /// the shorter axis, in units of one tile over [`error_scale`](Self::error_scale). It is
    /// positive where the line has the greater coordinate.
    ///
    /// ```
    /// use gridsight::Bresenham;
    ///
    /// let line = Bresenham::new((0, 0), (4, 1));
    /// assert_eq!(line.error_scale(), 4);
    /// assert!(line.with_errors().map(|(_, error)| error).eq([0, 1, 2, -1, 0]));
    /// ```
    pub fn with_errors(
        self,
    ) -> impl DoubleEndedIterator<Item = (IVec2, i64)> + ExactSizeIterator + Clone {
        let line = self.clone();
        self.map(move |tile| (tile, line.error_at(tile)))
    }

    /// Where x is the longer axis, the true line lies `x * dy / dx - y` tiles from the centre of
    /// the tile at (x, y). Times `|dx|`, that is `(x * dy - y * dx) * sign(dx)`. Where y is the
    /// longer axis, the two swap roles, which negates the cross product.
    pub(super) fn error_at(&self, tile: IVec2) -> i64 {
        let [dx, dy] = delta(self.from, self.to).map(i128::from);
        let [x, y] = delta(self.from, tile).map(i128::from);
        let sign = if dx.abs() >= dy.abs() { dx.signum() } else { -dy.signum() };
        ((x * dy - y * dx) * sign) as i64
    }

    /// The error term that stands for one whole tile: the length of the longer axis, at least 1.
    #[must_use]
    pub fn error_scale(&self) -> u32 {
        self.from.chebyshev_distance(self.to).max(1)
    }
}

iterate_by_stepper!(Bresenham, IVec2);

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
