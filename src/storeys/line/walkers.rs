//! The lines between two cells: the thin ones, and the line of every cell touched.

use core::iter::FusedIterator;
use core::ops::Range;

use glam::IVec3;

use super::ray_cast::{AxisSet, CellCursor};
use crate::line::{Stepper, Ties, exact_hint, iterate_by_stepper};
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

/// Every cell that the segment between two cell centres touches, both ends included: a
/// [`Supercover`](crate::Supercover) in three dimensions.
///
/// Through an exact edge or corner, all cells around it count. It is exact over all of `i32`, and from the
/// other end it has the same cells in reverse.
///
/// ```
/// use gridsight::{IVec3, Supercover3d};
///
/// let cells = [(0, 0, 0), (1, 0, 0), (0, 0, 1), (1, 0, 1)].map(IVec3::from);
/// assert!(Supercover3d::new((0, 0, 0), (1, 0, 1)).eq(cells));
/// assert_eq!(Supercover3d::new((0, 0, 0), (1, 1, 1)).count(), 8);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Supercover3d {
    front: CellWalk,
    back: CellWalk,
    have_met: bool,
}

/// A cursor on a segment between two cell centres.
#[derive(Clone, Copy, Debug)]
struct CellWalk {
    cursor: CellCursor,
    lengths: [i64; 3],
    /// For each axis: negative if the segment meets its next border before that of the following axis.
    ///
    /// Let the segment take the time 1. It meets its first x border at `1 / (2 * dx)` and another every
    /// `1 / dx`. The lead of x is the time of its next border minus that of y, times `2 * dx * dy`.
    leads: [i64; 3],
}

impl CellWalk {
    #[inline]
    fn new(from: IVec3, to: IVec3) -> Self {
        let ways = [0, 1, 2].map(|axis| i64::from(to[axis]) - i64::from(from[axis]));
        let lengths @ [x, y, z] = ways.map(i64::abs);
        let cursor = CellCursor::new(from, ways.map(|way| way.signum() as i32).into());
        Self { cursor, lengths, leads: [y - x, z - y, x - z] }
    }

    #[inline]
    fn advance(&mut self) {
        if self.cursor.go_round_corner() {
            return;
        }
        let (following, preceding) = (|axis| (axis + 1) % 3, |axis| (axis + 2) % 3);
        let is_next =
            [0, 1, 2].map(|axis| (self.leads[axis] <= 0) & (self.leads[preceding(axis)] >= 0));
        for axis in 0..3 {
            self.leads[axis] += 2 * i64::from(is_next[axis]) * self.lengths[following(axis)]
                - 2 * i64::from(is_next[following(axis)]) * self.lengths[axis];
        }
        self.cursor.cross(AxisSet::new(is_next));
    }
}

impl Supercover3d {
    /// The line from `from` to `to`.
    #[inline]
    pub fn new(from: impl Into<IVec3>, to: impl Into<IVec3>) -> Self {
        let (from, to) = (from.into(), to.into());
        Self { front: CellWalk::new(from, to), back: CellWalk::new(to, from), have_met: false }
    }

    /// Takes the cell at one end. No cell comes twice, so the ends meet only in the last one.
    #[inline]
    fn pop(end: &mut CellWalk, other_end: &CellWalk, have_met: &mut bool) -> Option<IVec3> {
        if *have_met {
            return None;
        }
        let cell = end.cursor.cell();
        *have_met = cell == other_end.cursor.cell();
        end.advance();
        Some(cell)
    }
}

impl Iterator for Supercover3d {
    type Item = IVec3;

    #[inline]
    fn next(&mut self) -> Option<IVec3> {
        Self::pop(&mut self.front, &self.back, &mut self.have_met)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.have_met {
            return (0, Some(0));
        }
        let (front, back) = (self.front.cursor.cell(), self.back.cursor.cell());
        let gaps = [0, 1, 2].map(|axis| u64::from(front[axis].abs_diff(back[axis])));
        // No coordinate changes by more than 1 from one cell to the next. A corner has seven cells for
        // three borders, and either end may be on its way round one.
        let (at_least, _) = exact_hint(gaps.into_iter().fold(0, u64::max) + 1);
        let (_, at_most) = exact_hint(3 * gaps.into_iter().sum::<u64>() + 16);
        (at_least, at_most)
    }
}

impl DoubleEndedIterator for Supercover3d {
    #[inline]
    fn next_back(&mut self) -> Option<IVec3> {
        Self::pop(&mut self.back, &self.front, &mut self.have_met)
    }
}

impl FusedIterator for Supercover3d {}
