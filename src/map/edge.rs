use glam::IVec2;

/// The border that two side-by-side tiles share, where a thin wall can stand.
///
/// An edge has no direction, so a thin wall is the same from both sides.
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
    low: IVec2,
    vertical: bool,
}

impl Edge {
    /// The edge between two tiles, in either order.
    ///
    /// # Panics
    /// If the tiles do not share a side.
    #[must_use]
    #[track_caller]
    pub fn between(a: impl Into<IVec2>, b: impl Into<IVec2>) -> Self {
        let (a, b) = (a.into(), b.into());
        let Some(edge) = Self::try_between(a, b) else { panic!("tiles {a} and {b} share no side") };
        edge
    }

    /// `None` if the tiles do not share a side.
    #[inline]
    pub(crate) fn try_between(a: IVec2, b: IVec2) -> Option<Self> {
        (a.checked_manhattan_distance(b) == Some(1)).then(|| Self::crossed(a, b))
    }

    /// The two tiles, the one with the lesser coordinate first.
    #[inline]
    #[must_use]
    pub fn tiles(self) -> [IVec2; 2] {
        [self.low, self.low + if self.vertical { IVec2::X } else { IVec2::Y }]
    }

    /// Whether the edge runs along y, and so parts two tiles of one row.
    #[inline]
    #[must_use]
    pub const fn is_vertical(self) -> bool {
        self.vertical
    }

    /// The edge that a straight step crosses.
    #[inline]
    pub(crate) fn crossed(from: IVec2, to: IVec2) -> Self {
        Self { low: from.min(to), vertical: from.y == to.y }
    }

    #[inline]
    pub(crate) const fn after_x(low: IVec2) -> Self {
        Self { low, vertical: true }
    }

    #[inline]
    pub(crate) const fn after_y(low: IVec2) -> Self {
        Self { low, vertical: false }
    }
}
