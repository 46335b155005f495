//! The search for a ray that shows a target when its lower lane does not.
//!
//! The rays to one tile spread less than a tile wide, so at each depth they touch at most two.

use glam::IVec2;

use crate::sight::geometry::{Farey, Ray, Side, Slope, TargetTile};
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{Corners, LaneVerdict, RayContext, Terrain, Trajectory, shows};
use crate::sight::settings::Sight;

/// Says which places hold a creature that ends a ray, if any may.
type Creatures<'a> = Option<&'a dyn Fn(IVec2) -> bool>;

impl Sight {
    /// Whether one eye on the map sees a tile.
    pub(crate) fn does_eye_see(&self, map: &DynMap<'_>, eye: IVec2, target: IVec2) -> bool {
        self.places_of(map, eye, target).any(|place| self.rays_from(map, eye).sees(place))
    }

    pub(super) fn does_other_ray_show(&self, map: &DynMap<'_>, eye: IVec2, place: IVec2) -> bool {
        self.rays_from(map, eye).does_other_ray_show(place)
    }
}

impl RayContext<LocalMap<'_>> {
    /// Whether a place in range and on the map is seen.
    pub(crate) fn sees(&self, place: IVec2) -> bool {
        self.look_at(place).is_ok()
    }

    /// The same, with the place where the lower lane ended as the error.
    pub(super) fn look_at(&self, place: IVec2) -> Result<(), IVec2> {
        match self.try_lower_lane(place, |lane| self.trace_on_map(lane, place)) {
            LaneVerdict::Seen => Ok(()),
            LaneVerdict::Undecided(_) if self.does_other_ray_show(place) => Ok(()),
            LaneVerdict::Undecided(end) | LaneVerdict::Hidden(end) => Err(end),
        }
    }

    #[inline]
    fn does_other_ray_show(&self, place: IVec2) -> bool {
        let target = TargetTile::new(place);
        if target.do_lanes_differ(self.rule.corners == Corners::Solid)
            && self.trace_on_map(Ray::lane(place, Side::Above), place).is_ok()
        {
            return true;
        }
        shows(self.terrain.is_opaque(place), false)
            && self.ray_beside_lanes(&target, None).is_some()
    }

    /// Any ray that reaches a target whose lanes do not.
    pub(crate) fn ray_beside_lanes(
        &self,
        target: &TargetTile,
        creatures: Creatures<'_>,
    ) -> Option<Ray> {
        // On an axis or a diagonal, all rays meet the same things as the lanes do.
        if target.column == 0 || target.column.abs() == target.depth {
            return None;
        }
        let (low, high) = self.slopes_past_opaque_tiles(target)?;
        let nearest = if Slope::new(target.column, target.depth).is_below(high) {
            Ray::new(target.quadrant, low, Side::Above)
        } else {
            Ray::new(target.quadrant, high, Side::Below)
        };
        let traced = match creatures {
            Some(creatures) => self.trace_among(nearest, target.place(), creatures),
            None => self.trace_on_map(nearest, target.place()),
        };
        if traced.is_ok() { Some(nearest) } else { self.turn_across(target, creatures) }
    }

    fn slopes_past_opaque_tiles(&self, target: &TargetTile) -> Option<(Slope, Slope)> {
        let LocalMap { map, frame } = &self.terrain;
        if frame.is_direct() {
            return map.reader.slopes_past_opaque_tiles(frame.eye, target);
        }
        target.slopes_past(|place| self.terrain.is_opaque(place))
    }

    /// Other obstacles can leave any set of rays, so this turns a ray across the whole target.
    ///
    /// A ray's tile at depth `d` changes only at a slope `odd / 2d`, and its path into that tile
    /// only at `odd / (2d - 1)`, each at most once. Those slopes come in order in the Farey
    /// sequence, so the ray's cost is kept up to date with constant work for each.
    fn turn_across(&self, target: &TargetTile, creatures: Creatures<'_>) -> Option<Ray> {
        let trajectory =
            self.trajectory(self.terrain.elevation(target.place()), target.depth.into());
        let cost = |ray: &Ray, depth| self.cost_at(ray, depth, trajectory, creatures);
        let (start, end) = target.borders();
        let mut slopes = Farey::starting_at(2 * target.column - 1, 2 * target.depth);
        let mut ray = Ray::new(target.quadrant, start, Side::Above);
        let mut total: u64 = (1..=target.depth).map(|depth| cost(&ray, depth)).sum();
        while total > self.rule.haze_limit.into() {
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
                    total = total + cost(&turned, depth) - cost(&ray, depth);
                }
            }
            ray = turned;
        }
        Some(ray)
    }

    /// The haze that a ray meets at one depth, or more than any limit if something stops it there.
    fn cost_at(
        &self,
        ray: &Ray,
        depth: i32,
        trajectory: Trajectory,
        creatures: Creatures<'_>,
    ) -> u64 {
        const STOPPED: u64 = 1 << 32;
        let place = ray.place(depth);
        let in_step = self.step(ray.place(depth - 1), place, || ray.step_order(depth));
        if trajectory.hits_in_step(in_step, depth) {
            return STOPPED;
        }
        if i64::from(depth) == trajectory.depth {
            return 0;
        }
        let passing = self.terrain.passing(place);
        if trajectory.hits_in_tile(passing.obstacle, depth)
            || creatures.is_some_and(|has| has(place))
        {
            return STOPPED;
        }
        passing.haze.into()
    }
}
