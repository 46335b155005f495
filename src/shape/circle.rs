//! Circles, which are ellipses with equal radii.

use core::iter::FusedIterator;

use glam::IVec2;

use super::{Ellipse, Spans};
use crate::limit::LimitError;

/// The outline of a circle by the midpoint rule, row by row, each tile once.
///
/// In an octant, `x = round(sqrt(r² - y²))`. Tiles beyond `i32` are left out.
///
/// It works only on squares that do not wrap. On other maps, use
/// [`Tiling::ring`](crate::Tiling::ring).
///
/// ```
/// use gridsight::Circle;
///
/// assert_eq!(Circle::new((0, 0), 5).count(), 28);
/// assert_eq!(Circle::new((0, 0), 1).filled().flatten().count(), 5);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Circle(Ellipse);

impl Circle {
    /// The largest radius: 2^30.
    pub const MAX_RADIUS: u32 = Ellipse::MAX_RADIUS;

    /// The circle around `centre`. Radius 0 is that one tile.
    ///
    /// # Panics
    /// If `radius` is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    #[track_caller]
    pub fn new(centre: impl Into<IVec2>, radius: u32) -> Self {
        Self(Ellipse::new(centre, radius, radius))
    }

    /// Like [`new`](Self::new), but returns an error. Prefer it for a radius from a file or a
    /// player.
    ///
    /// # Errors
    /// If `radius` is above [`MAX_RADIUS`](Self::MAX_RADIUS).
    pub fn try_new(centre: impl Into<IVec2>, radius: u32) -> Result<Self, LimitError> {
        Ellipse::try_new(centre, radius, radius).map(Self)
    }

    /// The whole outline and all that it encloses, one span a row. `flatten` gives the tiles.
    pub fn filled(self) -> Spans {
        self.0.filled()
    }
}

impl Iterator for Circle {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        self.0.next()
    }
}

impl FusedIterator for Circle {}
