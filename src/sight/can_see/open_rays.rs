//! All the rays that reach one target, found by turning a ray across it.
//!
//! A ray's tile at depth `d` changes only at a slope `odd / 2d`, and its path into that tile only at
//! `odd / (2d - 1)`, each at most once. Those slopes come in order in the Farey sequence, so the
//! ray's cost is kept up to date with constant work for each.

use crate::sight::geometry::{Farey, Ray, Side, Slope, TargetTile};
use crate::sight::read::LocalMap;
use crate::sight::rule::{Corners, RayContext, RayTerrain, Trajectory};

/// The cost of a depth at which a ray is stopped. It is above any haze limit.
const STOPPED: u64 = 1 << 32;

impl RayContext<LocalMap<'_>> {
    /// One ray for each way to a target that the map leaves open, with the haze on that way. The
    /// target lies on neither an axis nor a diagonal.
    pub(crate) fn open_rays(&self, target: TargetTile) -> impl Iterator<Item = (Ray, u32)> {
        let ground = self.terrain.elevation(target.place());
        let trajectory = self.trajectory(ground, target.depth.into());
        let cost_at = move |ray: &Ray, depth| self.cost_at(ray, depth, trajectory);
        let (start, end) = target.borders();
        let first = Ray::new(target.quadrant, start, Side::Above);
        let first_cost: u64 = (1..=target.depth).map(|depth| cost_at(&first, depth)).sum();

        let mut slopes = Farey::starting_at(2 * target.column - 1, 2 * target.depth);
        let turn = move |&(ray, mut cost): &(Ray, u64)| loop {
            let fraction = slopes.advance();
            let slope = Slope::new(fraction.numerator, fraction.denominator);
            if !slope.is_below(end) {
                return None;
            }
            let is_border = fraction.denominator % 2 == 0;
            let is_corner = fraction.numerator % 2 != 0 && self.rule.corners == Corners::Solid;
            if !is_border && !is_corner {
                continue;
            }
            let turned = Ray::new(target.quadrant, slope, Side::Above);
            // The slope meets a border or a corner at each odd multiple of its denominator.
            let period = 2 * fraction.denominator as usize;
            for half_steps in (fraction.denominator..2 * target.depth).step_by(period) {
                // A new tile changes the steps into it and out of it, and a new path only its step.
                for depth in (half_steps + 1) / 2..=half_steps / 2 + 1 {
                    cost = cost + cost_at(&turned, depth) - cost_at(&ray, depth);
                }
            }
            return Some((turned, cost));
        };
        core::iter::successors(Some((first, first_cost)), turn)
            .filter(|&(_, cost)| cost <= self.rule.haze_limit.into())
            .map(|(ray, haze)| (ray, haze as u32))
    }

    /// The haze that a ray meets at one depth, or [`STOPPED`].
    fn cost_at(&self, ray: &Ray, depth: i32, trajectory: Trajectory) -> u64 {
        let place = ray.place(depth);
        let in_step = self.step(ray.place(depth - 1), place, || ray.step_order(depth));
        if trajectory.hits_in_step(in_step, depth) {
            return STOPPED;
        }
        if i64::from(depth) == trajectory.depth {
            return 0;
        }
        let passing = self.terrain.passing(place);
        if trajectory.hits_in_tile(passing.obstacle, depth) {
            return STOPPED;
        }
        passing.haze_on(trajectory, depth).into()
    }
}
