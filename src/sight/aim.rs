//! Single rays, and the search for one that reaches a target.

use glam::IVec2;

use super::{Obstacle, Quadrant, Rule, Slope, slope::Side, wall};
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
        let (mut here, mut haze, mut depth) = (self.origin, 0, 0);
        while depth < last_depth {
            let next = self.tile(depth + 1);
            rule.step(map, here, next).map_err(|obstacle| Stop { depth, obstacle })?;
            (here, depth) = (next, depth + 1);
            if depth < last_depth {
                haze = rule.pass(map, here, haze).map_err(|obstacle| Stop { depth, obstacle })?;
            }
        }
        Ok(haze)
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

    /// A ray by which the target is seen: the lower lane, else the upper, else any ray if the
    /// target is opaque.
    #[inline(always)]
    pub fn find_ray(&self, map: &(impl TileMap + ?Sized), rule: Rule) -> Option<Ray> {
        let lane = self.ray(self.centre(), Side::Below);
        match lane.trace(map, rule, self.depth) {
            Ok(_) => Some(lane),
            Err(Stop { depth, obstacle: Obstacle::Tile(_) }) if self.is_eclipsed(depth) => None,
            Err(_) => self.find_other_ray(map, rule),
        }
    }

    #[inline(never)]
    fn find_other_ray(&self, map: &(impl TileMap + ?Sized), rule: Rule) -> Option<Ray> {
        let lane = self.ray(self.centre(), Side::Above);
        if self.has_ties() && lane.trace(map, rule, self.depth).is_ok() {
            return Some(lane);
        }
        map.is_opaque(self.tile(self.depth, self.column))
            .then(|| wall::find_ray(map, rule, self))?
    }

    /// The lanes differ only if the slope, in lowest terms, has an even denominator.
    #[inline]
    fn has_ties(&self) -> bool {
        self.depth.trailing_zeros() > self.column.trailing_zeros()
    }

    /// Whether every ray to the target runs through the lanes' tile at `depth`.
    #[inline]
    fn is_eclipsed(&self, depth: i32) -> bool {
        let off_centre = self.column * depth - self.centre().column_below(depth) * self.depth;
        2 * off_centre.abs() + depth <= self.depth
    }
}
