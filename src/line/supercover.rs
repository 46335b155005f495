use core::iter::FusedIterator;

use glam::IVec2;

use super::{cursor::BothEnds, exact_hint};

/// Every tile that the segment between two tile centres touches, both ends included.
///
/// At an exact corner both side tiles count, the one along x first. From the other end the
/// line has the same tiles in reverse.
///
/// It is for squares on a plane, and knows no hexagons or seams.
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
        Self(BothEnds::new(from.into(), to.into(), 0))
    }
}

impl Iterator for Supercover {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.0.pop::<0>()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        // A corner adds a tile to two steps, and an end may be half-way round one.
        let hint = |gap: u64| (exact_hint(gap.max(1)).0, exact_hint(gap + gap / 2 + 4).1);
        self.0.gap().map_or((0, Some(0)), hint)
    }
}

impl DoubleEndedIterator for Supercover {
    #[inline]
    fn next_back(&mut self) -> Option<IVec2> {
        self.0.pop::<1>()
    }
}

impl FusedIterator for Supercover {}
