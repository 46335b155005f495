//! The border between two tiles.

use glam::IVec2;

/// The border that two neighbouring tiles share, where a thin or a low wall can stand.
///
/// An edge has no direction, so a wall is the same from both sides. On hexagons, and across the
/// seam of a map that wraps, get it from [`Tiling::edge`](super::Tiling::edge).
///
/// ```
/// use gridsight::{Edge, IVec2};
///
/// let edge = Edge::between((2, 0), (1, 0));
/// assert_eq!(edge, Edge::between((1, 0), (2, 0)));
/// assert_eq!(edge.tiles(), [IVec2::new(1, 0), IVec2::new(2, 0)]);
/// assert!(edge.is_vertical());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    tiles: [IVec2; 2],
}

impl Edge {
    /// The edge between two tiles that lie side by side in a row or a column, in either order.
    ///
    /// On hexagons or a map that wraps, prefer [`Tiling::edge`](super::Tiling::edge).
    ///
    /// # Panics
    /// If the tiles do not share a side.
    #[must_use]
    #[track_caller]
    pub fn between(a: impl Into<IVec2>, b: impl Into<IVec2>) -> Self {
        let a = a.into();
        let b = b.into();
        let Some(edge) = Self::try_between(a, b) else {
            panic!("tiles {a} and {b} share no side; on hexagons or a seam, use Tiling::edge")
        };
        edge
    }

    /// `None` if the tiles do not lie side by side.
    #[inline]
    pub(crate) fn try_between(a: IVec2, b: IVec2) -> Option<Self> {
        (a.checked_manhattan_distance(b) == Some(1)).then(|| Self::crossed(a, b))
    }

    /// The two tiles: the one with the lesser y first, and in one row the one with the lesser x.
    #[inline]
    #[must_use]
    pub fn tiles(self) -> [IVec2; 2] {
        self.tiles
    }

    /// Whether the edge stands upright between two tiles of one row. They may lie side by side or
    /// across a seam.
    #[inline]
    #[must_use]
    pub const fn is_vertical(self) -> bool {
        self.tiles[0].y == self.tiles[1].y
    }

    /// The edge between two tiles that are known to be neighbours.
    #[inline]
    pub(crate) fn crossed(from: IVec2, to: IVec2) -> Self {
        Self { tiles: if (from.y, from.x) < (to.y, to.x) { [from, to] } else { [to, from] } }
    }

    #[inline]
    pub(crate) fn moved(self, by: IVec2) -> Self {
        Self { tiles: [self.tiles[0] + by, self.tiles[1] + by] }
    }
}
