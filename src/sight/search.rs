//! The search for a ray that reaches a target.

use super::aim::{Aim, Ray, Stop};
use super::{Obstacle, Rule, slope::Side, wall};
use crate::TileMap;

impl Aim {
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
