//! What shuts a diagonal step.

use wide::{f32x8, u16x8};

use super::{Corners, ObstacleHeight};

/// What can be in the way: a height for one step or for eight, or a bit for each of many steps. So single rays and
/// the kernels share one statement of the rule.
pub(crate) trait Barrier: Copy {
    /// What stops a ray that must pass both.
    fn or(self, other: Self) -> Self;
    /// What stops a ray that may choose between the two.
    fn and(self, other: Self) -> Self;
}

impl Barrier for u64 {
    #[inline]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self & other
    }
}

impl Barrier for u16x8 {
    #[inline]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self & other
    }
}

/// How far each of eight obstacles reaches above the eye. No lane is NaN.
impl Barrier for f32x8 {
    #[inline]
    fn or(self, other: Self) -> Self {
        self.fast_max(other)
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self.fast_min(other)
    }
}

impl Barrier for ObstacleHeight {
    #[inline]
    fn or(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self.min(other)
    }
}

/// What stands in one of the two paths round a corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CornerPath<B> {
    /// A thin or low wall on either of its two edges.
    pub edge_wall: B,
    /// The side tile, if it is opaque or a [cliff](is_cliff).
    pub side_tile: B,
}

/// Whether a side tile on this ground is a *cliff* beside a diagonal step between two others. To a ray below its top,
/// a cliff is as good as an opaque tile. A slope or the edge of a plateau is not a cliff, since one end of the step
/// is at least as high.
#[inline]
pub(crate) fn is_cliff<T: PartialOrd>(side: T, from: T, to: T) -> bool {
    (side > from) & (side > to)
}

/// What shuts a diagonal step for a ray that itself takes the path `own`.
#[inline]
pub(crate) fn shut_diagonal<B: Barrier>(
    corners: Corners,
    own: CornerPath<B>,
    other: CornerPath<B>,
    leads_into_clear: B,
) -> B {
    let both_paths_shut = own.edge_wall.or(own.side_tile).and(other.edge_wall.or(other.side_tile));
    // Sight slips between two bevelled tiles, but never past the end of a wall on an edge.
    let walled_off = both_paths_shut.and(own.edge_wall.or(other.edge_wall));
    match corners {
        Corners::Open => walled_off,
        Corners::Sealed => walled_off.or(both_paths_shut.and(leads_into_clear)),
        Corners::Solid => walled_off.or(own.edge_wall).or(own.side_tile.and(leads_into_clear)),
    }
}
