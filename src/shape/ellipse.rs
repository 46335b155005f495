//! Ellipses, as outlines and filled.

use core::{iter::FusedIterator, ops::RangeInclusive};

use glam::IVec2;

use super::Span;
use crate::limit::{LimitError, or_panic};

/// The outline of an axis-aligned ellipse by the midpoint rule, row by row, each tile once.
///
/// In every row and every column it has the tiles nearest to the true curve, so a thin ellipse
/// reaches its tips and swapping the radii transposes it. Tiles beyond `i32` are left out.
///
/// It works only on squares that do not wrap.
///
/// ```
/// use gridsight::{Ellipse, IVec2};
///
/// assert!(Ellipse::new((0, 0), 9, 1).any(|tile| tile == IVec2::new(9, 0)));
/// assert_eq!(Ellipse::new((0, 0), 2, 1).filled().flatten().count(), 11);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Ellipse {
    curve: EllipseCurve,
    rows: RangeInclusive<i32>,
    /// What is left of the current row: the outline's left part and its right part.
    arcs: [Span; 2],
}

impl Ellipse {
    /// The largest radius: 2^30.
    pub const MAX_RADIUS: u32 = 1 << 30;

    /// The ellipse around `centre`.
    ///
    /// # Panics
    /// If a radius is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    #[track_caller]
    pub fn new(centre: impl Into<IVec2>, radius_x: u32, radius_y: u32) -> Self {
        or_panic(Self::try_new(centre, radius_x, radius_y))
    }

    /// Like [`new`](Self::new), but returns an error. Prefer it for radii from a file or a player.
    ///
    /// # Errors
    /// If a radius is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    pub fn try_new(
        centre: impl Into<IVec2>,
        radius_x: u32,
        radius_y: u32,
    ) -> Result<Self, LimitError> {
        LimitError::check("the radius", radius_x.max(radius_y).into(), Self::MAX_RADIUS.into())?;
        let curve = EllipseCurve { centre: centre.into(), radius_x, radius_y };
        Ok(Self { curve, rows: curve.rows(), arcs: [Span::EMPTY; 2] })
    }

    /// The whole outline and all that it encloses, one span a row. `flatten` gives the tiles.
    pub fn filled(self) -> Spans {
        Spans { curve: self.curve, rows: self.curve.rows() }
    }
}

impl Iterator for Ellipse {
    type Item = IVec2;

    fn next(&mut self) -> Option<IVec2> {
        loop {
            if let Some(tile) = self.arcs.iter_mut().find_map(Span::next) {
                return Some(tile);
            }
            let y = self.rows.next()?;
            let OutlineRow { inner, outer } = self.curve.outline_at(y);
            let left = self.curve.span(y, -outer, -inner);
            // The centre column belongs to the left part, so that no tile comes twice.
            let right = self.curve.span(y, inner.max(1), outer);
            self.arcs = [left, right];
        }
    }
}

impl FusedIterator for Ellipse {}

/// The rows of a filled [`Ellipse`] or [`Circle`](super::Circle), from the least y on.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Spans {
    curve: EllipseCurve,
    rows: RangeInclusive<i32>,
}

impl Iterator for Spans {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        let y = self.rows.next()?;
        let outer = self.curve.outline_at(y).outer;
        Some(self.curve.span(y, -outer, outer))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl FusedIterator for Spans {}

/// The least and greatest distance from the centre column of the outline's tiles in one row.
struct OutlineRow {
    inner: i64,
    outer: i64,
}

/// The true ellipse, which the tiles approximate.
#[derive(Clone, Copy, Debug)]
struct EllipseCurve {
    centre: IVec2,
    radius_x: u32,
    radius_y: u32,
}

impl EllipseCurve {
    fn rows(&self) -> RangeInclusive<i32> {
        let y = self.centre.y;
        y.saturating_sub_unsigned(self.radius_y)..=y.saturating_add_unsigned(self.radius_y)
    }

    /// `first` and `last` are counted from the centre column.
    fn span(&self, y: i32, first: i64, last: i64) -> Span {
        Span::new(y, i64::from(self.centre.x) + first, i64::from(self.centre.x) + last)
    }

    /// The curve never passes through the midpoint between two tiles, so there are no ties.
    fn outline_at(&self, y: i32) -> OutlineRow {
        if self.radius_y == 0 {
            return OutlineRow { inner: 0, outer: self.radius_x.into() };
        }
        let row = y.abs_diff(self.centre.y);
        // Half the width at the middle of the row, rounded: the tile nearest to the curve there.
        let nearest = (self.width_at(2 * row) + 1) / 2;
        // The columns in which the curve is nearest to this row are those that it passes
        // between the row's two borders.
        let first = if row == self.radius_y { 0 } else { self.width_at(2 * row + 1) / 2 + 1 };
        let last = self.width_at((2 * row).saturating_sub(1)) / 2;
        OutlineRow { inner: first.min(nearest), outer: last.max(nearest) }
    }

    /// The curve's whole width, rounded down, this many half tiles from the centre row.
    ///
    /// Put `y = h / 2` into `x² / a² + y² / b² = 1`. Then the width `2x` is
    /// `sqrt(a² (4b² - h²)) / b`.
    fn width_at(&self, half_tiles: u32) -> i64 {
        let [a, b, h] = [self.radius_x, self.radius_y, half_tiles].map(u128::from);
        ((a * a * (4 * b * b - h * h)).isqrt() / b) as i64
    }
}
