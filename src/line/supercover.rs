//! The line of every tile touched.

use core::iter::FusedIterator;

use glam::IVec2;

use super::centre_walk::{BothEnds, CornerSides};
use super::size_hint::exact_hint;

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
