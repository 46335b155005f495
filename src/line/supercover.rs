//! The line of every tile touched, and the line without diagonal steps. Both are one walk between two tile centres.

use core::cmp::Ordering;
use core::hint::select_unpredictable;
use core::iter::FusedIterator;

use glam::IVec2;

use super::cursor::Cursor;
use super::walk::exact_hint;
use crate::map::delta;

/// Every tile that the segment between two tile centres touches, both ends included.
///
/// At an exact corner both side tiles count, the one along x first. From the other end the
/// line has the same tiles in reverse.
///
/// It works only on squares that do not wrap.
///
/// ```
/// use gridsight::{IVec2, Supercover};
///
/// let tiles = [(0, 0), (1, 0), (0, 1), (1, 1)].map(IVec2::from);
/// assert!(Supercover::new((0, 0), (1, 1)).eq(tiles));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Supercover(BothEnds);

impl Supercover {
    /// The line from `from` to `to`.
    #[inline]
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>) -> Self {
        Self(BothEnds::new(from.into(), to.into(), CornerSides::Both))
    }
}

impl Iterator for Supercover {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.0.pop_front()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let Some(gap) = self.0.gap() else { return (0, Some(0)) };
        // A corner takes two steps and adds one tile, and either end may be half-way round one.
        let (at_least, _) = exact_hint(gap.max(1));
        let (_, at_most) = exact_hint(gap + gap / 2 + 4);
        (at_least, at_most)
    }
}

impl DoubleEndedIterator for Supercover {
    #[inline]
    fn next_back(&mut self) -> Option<IVec2> {
        self.0.pop_back()
    }
}

impl FusedIterator for Supercover {}

/// The four-connected line between two tile centres, both ends included: the tiles that the
/// segment crosses, with the step along x first at an exact corner.
///
/// It works only on squares that do not wrap.
///
/// ```
/// use gridsight::{IVec2, Orthogonal};
///
/// let corridor = [(0, 0), (1, 0), (1, 1), (2, 1)].map(IVec2::from);
/// assert!(Orthogonal::new((0, 0), (2, 1)).eq(corridor));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Orthogonal(BothEnds);

impl Orthogonal {
    /// The line from `from` to `to`.
    #[inline]
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>) -> Self {
        Self(BothEnds::new(from.into(), to.into(), CornerSides::AlongX))
    }
}

impl Iterator for Orthogonal {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.0.pop_front()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        exact_hint(self.0.gap().map_or(0, |gap| gap + 1))
    }
}

impl DoubleEndedIterator for Orthogonal {
    #[inline]
    fn next_back(&mut self) -> Option<IVec2> {
        self.0.pop_back()
    }
}

/// Where `usize` has 32 bits, `len` panics for a line of 2^32 tiles or more.
impl ExactSizeIterator for Orthogonal {}

impl FusedIterator for Orthogonal {}

/// Which side tiles a walk visits where its segment passes exactly through a corner.
#[derive(Clone, Copy)]
enum CornerSides {
    /// Only the one along x, as seen from the start.
    AlongX,
    Both,
}

/// A cursor on a segment between two tile centres.
#[derive(Clone, Copy, Debug)]
struct CentreCursor {
    cursor: Cursor,
    /// Negative if the segment meets the next x border before the next y border.
    ///
    /// Let the segment take the time 1. It meets its first x border at `1 / (2 * dx)` and another
    /// every `1 / dx`, and likewise for y. This is the time of the next x border minus that of the
    /// next y border, times `4 * dx * dy`. So it starts at `2 * (dy - dx)` and is always even,
    /// which leaves room for a bias of 1 that decides ties and nothing else.
    lead: i64,
    /// What crossing an x border adds to `lead`, and what crossing a y border does.
    changes: [i64; 2],
}

impl CentreCursor {
    /// `bias` decides exact corners: -1 steps along x, 1 along y, and 0 visits both sides.
    #[inline]
    fn new(from: IVec2, to: IVec2, bias: i64) -> Self {
        let [dx, dy] = delta(from, to);
        let cursor = Cursor::new(from, IVec2::new(dx.signum() as i32, dy.signum() as i32));
        let dx = dx.abs();
        let dy = dy.abs();
        Self { cursor, lead: 2 * (dy - dx) + bias, changes: [4 * dy, -4 * dx] }
    }

    #[inline]
    fn tile(&self) -> IVec2 {
        self.cursor.tile
    }

    #[inline]
    fn advance(&mut self) {
        let [across_x, across_y] = self.changes;
        // `lead` stays zero all the way round a corner.
        if self.lead != 0 {
            let along_x = self.lead < 0;
            let sign = self.cursor.sign;
            let step = IVec2::new(sign.x * i32::from(along_x), sign.y * i32::from(!along_x));
            self.cursor.tile = self.cursor.tile.wrapping_add(step);
            self.lead += select_unpredictable(along_x, across_x, across_y);
            return;
        }
        self.cursor.advance(Ordering::Equal);
        if !self.cursor.is_rounding_corner() {
            self.lead = across_x + across_y;
        }
    }
}

/// A segment between two tile centres, walked from both ends until they meet.
#[derive(Clone, Debug)]
struct BothEnds {
    front: CentreCursor,
    back: CentreCursor,
    have_met: bool,
}

impl BothEnds {
    #[inline]
    pub fn new(from: IVec2, to: IVec2, corners: CornerSides) -> Self {
        let bias = match corners {
            CornerSides::AlongX => -1,
            CornerSides::Both => 0,
        };
        // The side tile that is along x from the front is along y from the back.
        Self {
            front: CentreCursor::new(from, to, bias),
            back: CentreCursor::new(to, from, -bias),
            have_met: false,
        }
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<IVec2> {
        if self.have_met {
            return None;
        }
        let tile = self.front.tile();
        self.have_met = self.is_last_tile();
        self.front.advance();
        Some(tile)
    }

    #[inline]
    pub fn pop_back(&mut self) -> Option<IVec2> {
        if self.have_met {
            return None;
        }
        let tile = self.back.tile();
        self.have_met = self.is_last_tile();
        self.back.advance();
        Some(tile)
    }

    /// No tile comes twice, so the ends are in the same tile only when it is the last one left.
    #[inline]
    fn is_last_tile(&self) -> bool {
        // One test for both coordinates keeps the branch predictable.
        let difference = self.front.tile() ^ self.back.tile();
        (difference.x | difference.y) == 0
    }

    /// The number of straight steps between the ends, or `None` once they have met.
    #[inline]
    pub fn gap(&self) -> Option<u64> {
        let [dx, dy] = delta(self.front.tile(), self.back.tile());
        (!self.have_met).then_some(dx.unsigned_abs() + dy.unsigned_abs())
    }
}
