use core::iter::FusedIterator;

use glam::IVec2;

use super::{cursor::BothEnds, exact_hint};

/// The four-connected line between two tile centres, both ends included: the tiles that the
/// segment crosses, with the step along x first at an exact corner.
///
/// It is for squares on a plane, and knows no hexagons or seams.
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
        Self(BothEnds::new(from.into(), to.into(), -1))
    }
}

impl Iterator for Orthogonal {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.0.pop::<0>()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        exact_hint(self.0.gap().map_or(0, |gap| gap + 1))
    }
}

impl DoubleEndedIterator for Orthogonal {
    #[inline]
    fn next_back(&mut self) -> Option<IVec2> {
        self.0.pop::<1>()
    }
}

/// Where `usize` has 32 bits, `len` panics for a line of 2^32 tiles or more.
impl ExactSizeIterator for Orthogonal {}

impl FusedIterator for Orthogonal {}
