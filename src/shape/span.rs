//! One row of a filled shape.

use core::{iter::FusedIterator, ops::RangeInclusive};

use glam::IVec2;

/// Tiles side by side in one row, and an iterator of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use = "iterators are lazy"]
pub struct Span {
    /// The row.
    pub y: i32,
    /// The columns.
    pub x: RangeInclusive<i32>,
}

impl Span {
    pub(super) const EMPTY: Self = Self { y: 0, x: RangeInclusive::new(1, 0) };

    /// The part of `first..=last` that `i32` can hold.
    pub(super) fn new(y: i32, first: i64, last: i64) -> Self {
        let first = i32::try_from(first.max(i32::MIN.into()));
        match (first, i32::try_from(last.min(i32::MAX.into()))) {
            (Ok(first), Ok(last)) => Self { y, x: first..=last },
            _ => Self::EMPTY,
        }
    }
}

impl Iterator for Span {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.x.next().map(|x| IVec2::new(x, self.y))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.x.size_hint()
    }
}

impl FusedIterator for Span {}
