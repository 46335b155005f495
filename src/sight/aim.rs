//! Single rays, and the target that they are aimed at.

use glam::IVec2;

use super::{Obstacle, Quadrant, Rule, Slope, slope::Side};
use crate::{TileMap, line::delta};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ray {
    origin: IVec2,
    /// How far x and y move with each step in depth.
    pace: [Slope; 2],
    side: Side,
}

/// Where a ray ended, and why.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    /// The depth of the last tile reached.
    pub depth: i32,
    pub obstacle: Obstacle,
}

impl Ray {
    #[inline]
    pub fn new(origin: IVec2, quadrant: Quadrant, slope: Slope, side: Side) -> Self {
        let (forward, across) = (quadrant.forward(), quadrant.across());
        let pace = [slope.scaled(across.x, forward.x), slope.scaled(across.y, forward.y)];
        Self { origin, pace, side }
    }

    #[inline]
    pub fn with_pace(origin: IVec2, pace: [Slope; 2], side: Side) -> Self {
        Self { origin, pace, side }
    }

    /// The other tile that the rays within `spread` of this lane touch at `depth`, where it is in
    /// `tile`; or `tile` again if there is none.
    #[inline]
    pub fn tile_beside(&self, tile: IVec2, spread: Slope, depth: i32) -> IVec2 {
        let edge = |sign, side| {
            let pace = [self.pace[0].plus(spread, sign), self.pace[1].plus(spread, sign)];
            Self { pace, side, ..*self }.tile(depth)
        };
        edge(-1, Side::Above) ^ edge(1, Side::Below) ^ tile
    }

    #[inline]
    pub fn offset(&self, depth: i32) -> IVec2 {
        IVec2::new(self.pace[0].column(self.side, depth), self.pace[1].column(self.side, depth))
    }

    #[inline]
    pub fn tile(&self, depth: i32) -> IVec2 {
        self.origin + self.offset(depth)
    }

    /// Follows the ray until it reaches `last_depth`, and returns the haze gathered before that.
    #[inline(always)]
    pub fn trace(
        &self,
        map: &(impl TileMap + ?Sized),
        rule: Rule,
        last_depth: i32,
    ) -> Result<u32, Stop> {
        let (mut here, mut haze) = (self.origin, 0);
        for depth in 1..last_depth {
            here = self.step(map, rule, here, depth)?;
            haze = rule.pass(map, here, haze).map_err(|obstacle| Stop { depth, obstacle })?;
        }
        if last_depth > 0 {
            self.step(map, rule, here, last_depth)?;
        }
        Ok(haze)
    }

    /// Moves from `here` to the tile at `depth`.
    #[inline(always)]
    fn step(
        &self,
        map: &(impl TileMap + ?Sized),
        rule: Rule,
        here: IVec2,
        depth: i32,
    ) -> Result<IVec2, Stop> {
        let next = self.tile(depth);
        rule.step(map, here, next).map_err(|obstacle| Stop { depth: depth - 1, obstacle })?;
        Ok(next)
    }
}

/// A target in range and on the map, in the coordinates of its quadrant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub origin: IVec2,
    pub quadrant: Quadrant,
    pub depth: i32,
    pub column: i32,
}

impl Aim {
    #[inline]
    pub fn new(origin: IVec2, target: IVec2) -> Self {
        let (quadrant, depth, column) = Quadrant::locate(delta(origin, target));
        Self { origin, quadrant, depth: depth as i32, column: column as i32 }
    }

    #[inline]
    pub fn tile(&self, depth: i32, column: i32) -> IVec2 {
        self.origin + self.quadrant.offset(depth, column)
    }

    #[inline]
    pub fn centre(&self) -> Slope {
        Slope::new(self.column, self.depth.max(1))
    }

    #[inline]
    pub fn ray(&self, slope: Slope, side: Side) -> Ray {
        Ray::new(self.origin, self.quadrant, slope, side)
    }
}
