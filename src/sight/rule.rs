//! What ends a ray. Every query asks here.
//!
//! A ray alternates between a [step](Rule::step) into the next tile, which it has then reached,
//! and a [pass](Rule::pass) through that tile. The word-at-a-time kernels run only where
//! [`Rule::is_decided_by_opacity`] finds that nothing but opaque tiles can end a ray.

use glam::IVec2;

use crate::{Bounds, Edge, TileMap};

/// Whether sight passes between two opaque tiles that meet at a corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Corners {
    /// It does.
    #[default]
    Open,
    /// It does not. An opaque tile right behind the gap, such as a room's corner stone, is
    /// still seen.
    Sealed,
}

/// What stopped a shot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// This opaque tile, the last of the path.
    Tile(IVec2),
    /// The thin wall on this edge, just past the end of the path.
    Edge(Edge),
    /// The haze, which rose above the limit in this tile, the last of the path.
    Haze(IVec2),
    /// The sealed corner between these two opaque tiles, just past the end of the path.
    Corner(IVec2, IVec2),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub corners: Corners,
    pub haze_limit: u32,
}

impl Rule {
    /// Moves a ray to a neighbouring tile, straight or diagonally.
    #[inline(always)]
    pub fn step(
        self,
        map: &(impl TileMap + ?Sized),
        from: IVec2,
        to: IVec2,
    ) -> Result<(), Obstacle> {
        let fence = |a, b| Some(Edge::crossed(a, b)).filter(|&edge| map.has_thin_wall(edge));
        let is_straight = from.x == to.x || from.y == to.y;
        let (a, b) = (IVec2::new(to.x, from.y), IVec2::new(from.x, to.y));

        let closed = if is_straight {
            fence(from, to)
        } else {
            let fence_via = |side| fence(from, side).or_else(|| fence(side, to));
            match (fence_via(a), fence_via(b)) {
                (Some(edge), Some(_)) => Some(edge),
                (Some(edge), None) => map.is_opaque(b).then_some(edge),
                (None, Some(edge)) => map.is_opaque(a).then_some(edge),
                (None, None) => None,
            }
        };
        if let Some(edge) = closed {
            return Err(Obstacle::Edge(edge));
        }
        let is_sealed = self.corners == Corners::Sealed
            && !is_straight
            && map.is_opaque(a)
            && map.is_opaque(b)
            && !map.is_opaque(to);
        if is_sealed { Err(Obstacle::Corner(a, b)) } else { Ok(()) }
    }

    /// Takes a ray that has gathered `haze` through `tile`, and returns its haze behind it.
    #[inline(always)]
    pub fn pass(
        self,
        map: &(impl TileMap + ?Sized),
        tile: IVec2,
        haze: u32,
    ) -> Result<u32, Obstacle> {
        if map.is_opaque(tile) {
            return Err(Obstacle::Tile(tile));
        }
        let haze = haze + u32::from(map.haze(tile));
        if haze > self.haze_limit { Err(Obstacle::Haze(tile)) } else { Ok(haze) }
    }

    /// Whether within `area` every step succeeds, and a pass fails only in an opaque tile.
    /// May say no when the answer is yes.
    ///
    /// The area is made on demand, so that a map and a sight without further rules never pay for it.
    #[inline(always)]
    pub fn is_decided_by_opacity(
        self,
        map: &(impl TileMap + ?Sized),
        area: impl Fn() -> Bounds,
    ) -> bool {
        map.is_plain(area()) && (self.corners == Corners::Open || !has_diagonal_gap(map, area()))
    }
}

/// Whether two opaque tiles in `area` meet at a corner with a clear tile beside them both.
fn has_diagonal_gap(map: &(impl TileMap + ?Sized), area: Bounds) -> bool {
    let by_rows = area.width() >= area.height();
    let (along, across) = if by_rows { (IVec2::X, IVec2::Y) } else { (IVec2::Y, IVec2::X) };
    let (length, lines) = (area.width().max(area.height()), area.width().min(area.height()));
    // Strips overlap by one tile, so that every corner lies inside one.
    (0..length - 1).step_by(63).any(|done| {
        let read = |line: u32| {
            let start = area.min() + along * done as i32 + across * line as i32;
            let len = (length - done).min(64);
            if by_rows { map.opaque_row(start, len) } else { map.opaque_column(start, len) }
        };
        let mut before = read(0);
        (1..lines).map(read).any(|line| {
            let (falling, rising) = (before & line >> 1, before >> 1 & line);
            before = line;
            falling != rising
        })
    })
}
