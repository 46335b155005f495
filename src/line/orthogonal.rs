//! The line without diagonal steps.

use core::iter::FusedIterator;

use glam::IVec2;

use super::centre_walk::{BothEnds, CornerSides};
use super::size_hint::exact_hint;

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
