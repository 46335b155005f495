//! Following one ray under the rule. Line of sight and shots both walk this way, and the first ray of a line of sight
//! is judged here.

use glam::IVec2;

use super::{
    Corners, HeightMode, ObstacleHeight, Passing, RayContext, RayTerrain, Trajectory, shows,
};
use crate::map::BitPlane;
use crate::sight::geometry::{Borders, Ray, Side};

/// Why a ray did not get through a tile that it had entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RayEnd {
    Opaque,
    Ground,
    Creature,
    Haze,
}

/// A ray on its way. Call [`step`](Self::step) and [`pass`](Self::pass) in turn.
pub(crate) struct RayWalk<'a, T> {
    context: &'a RayContext<T>,
    ray: Ray,
    trajectory: Trajectory,
    /// The ray never sinks below this. On a flat map that lets the compiler drop all but the walls.
    lowest: ObstacleHeight,
    /// The last place that the ray has entered, and the depth of that place.
    pub place: IVec2,
    pub depth: i32,
    /// The haze of the tiles that the ray has passed through.
    pub haze: u32,
}

impl<'a, T: RayTerrain> RayWalk<'a, T> {
    /// A walk that goes no farther than the end of its trajectory.
    #[inline]
    pub fn new(context: &'a RayContext<T>, ray: Ray, trajectory: Trajectory) -> Self {
        let lowest = ObstacleHeight(trajectory.start.min(trajectory.end));
        Self { context, ray, trajectory, lowest, place: IVec2::ZERO, depth: 0, haze: 0 }
    }

    /// The same walk, which may go on past the end of its trajectory.
    #[inline]
    pub fn flying_on(self) -> Self {
        Self { lowest: ObstacleHeight::NONE, ..self }
    }

    /// Jumps to a depth that the ray is known to pass, having gathered `haze`.
    #[inline]
    pub fn skip_to(&mut self, depth: i32, haze: u32) {
        (self.place, self.depth, self.haze) = (self.ray.place(depth), depth, haze);
    }

    #[inline]
    pub fn next_place(&self) -> IVec2 {
        self.ray.place(self.depth + 1)
    }

    /// Enters the next place, and returns `true`, unless the step there is shut.
    #[inline(always)]
    pub fn step(&mut self) -> bool {
        let (next, depth) = (self.next_place(), self.depth + 1);
        let obstacle = self.context.step(self.place, next, || self.ray.step_order(depth));
        if obstacle > self.lowest && self.trajectory.hits_in_step(obstacle, depth) {
            return false;
        }
        self.step_unobstructed();
        true
    }

    /// Enters the next place, whatever is in the way.
    #[inline]
    pub fn step_unobstructed(&mut self) {
        self.place = self.next_place();
        self.depth += 1;
    }

    /// Passes through the place that it is in, where it meets `passing` and perhaps a creature.
    #[inline]
    pub fn pass(
        &mut self,
        passing: Passing,
        has_creature: impl FnOnce(IVec2) -> bool,
    ) -> Result<(), RayEnd> {
        let obstacle = passing.obstacle;
        if obstacle > self.lowest && self.trajectory.hits_in_tile(obstacle, self.depth) {
            return Err(if passing.is_opaque() { RayEnd::Opaque } else { RayEnd::Ground });
        }
        if has_creature(self.place) {
            return Err(RayEnd::Creature);
        }
        self.haze += passing.haze_on(self.trajectory, self.depth);
        if self.context.rule.is_too_hazy(self.haze) { Err(RayEnd::Haze) } else { Ok(()) }
    }
}

/// The haze that a ray has gathered on its way to a target, or else where it ended.
pub(crate) type Traced = Result<u32, Stopped>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopped {
    /// The last depth that the ray entered.
    pub depth: i32,
    /// Whether it had met any haze.
    pub has_haze: bool,
}

impl<T: RayTerrain> RayContext<T> {
    /// Follows a ray to a target in range and on the map.
    #[inline(always)]
    pub fn trace(&self, ray: Ray, target: IVec2) -> Traced {
        let last = target.abs().max_element();
        let trajectory = self.trajectory(self.terrain.elevation(target), last.into());
        let mut walk = RayWalk::new(self, ray, trajectory);
        while walk.depth + 1 < last {
            if !walk.step() || walk.pass(self.terrain.passing(walk.place), |_| false).is_err() {
                return Err(Stopped { depth: walk.depth, has_haze: walk.haze > 0 });
            }
        }
        if last == 0 || walk.step() {
            Ok(walk.haze)
        } else {
            Err(Stopped { depth: last - 1, has_haze: walk.haze > 0 })
        }
    }
}

/// [`RayContext::trace`] on a stored map that has only opaque squares, for corners that are not solid.
pub(crate) fn trace_plain(
    opaque: &BitPlane,
    corners: Corners,
    eye: IVec2,
    ray: &Ray,
    target: IVec2,
) -> Traced {
    let (across, ahead) =
        if target.x.abs() >= target.y.abs() { (1, target.x) } else { (0, target.y) };
    let (last, forward) = (ahead.abs(), ahead.signum() as isize);
    let (eye, column_at) = (opaque.cursor(eye, across, target[across] < 0), ray.columns(across));
    for depth in 1..last + 1 {
        let line = forward * depth as isize;
        let to = eye.moved(column_at(depth), line);
        if to.get() {
            return if depth == last { Ok(0) } else { Err(Stopped { depth, has_haze: false }) };
        }
        // The side tiles of a straight step are its own ends, so it needs no case of its own.
        let is_between_walls =
            to.moved(0, -forward).get() && eye.moved(column_at(depth - 1), line).get();
        if is_between_walls && corners == Corners::Sealed {
            return Err(Stopped { depth: depth - 1, has_haze: false });
        }
    }
    Ok(0)
}

// The first ray of a line of sight, which settles nearly every question.
//
// This is compiled for each type of map, so it stays short.

/// What the lower of its two lanes tells about a target.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LaneVerdict {
    Seen,
    /// No ray that counts gets there. The lane ended in this place.
    Hidden(IVec2),
    /// The lane ended in this place, but another ray may get there.
    Undecided(IVec2),
}

impl<T: RayTerrain> RayContext<T> {
    /// For a place that is in range and on the map. `trace` follows a ray to that place.
    #[inline(always)]
    pub fn try_lower_lane(&self, target: IVec2, trace: impl FnOnce(Ray) -> Traced) -> LaneVerdict {
        match self.rule.mode {
            HeightMode::Unobstructed => return LaneVerdict::Seen,
            HeightMode::ByLevels if self.is_too_high(self.terrain.elevation(target)) => {
                return LaneVerdict::Hidden(target);
            }
            _ => {}
        }
        let lane = Ray::lane(target, Side::Below);
        let takes_any_ray = shows(self.terrain.is_target_opaque(target), false);
        let Err(Stopped { depth, .. }) = trace(lane) else { return LaneVerdict::Seen };

        // Most often a wall stopped the lane, and that wall and the tile beside it stop all rays
        // that count. Those spread over half a tile to either side, or are just the two lanes.
        let end = lane.place(depth);
        let spread =
            Borders::at(target.abs().max_element()).below(1).scaled(takes_any_ray.into(), 0);
        let is_walled_off = depth > 0
            && self.terrain.is_opaque(end)
            && self.terrain.is_opaque(lane.place_beside(end, spread, depth));
        if is_walled_off { LaneVerdict::Hidden(end) } else { LaneVerdict::Undecided(end) }
    }
}
