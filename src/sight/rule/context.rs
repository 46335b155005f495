//! What the rays from one eye meet, and what they show.

use core::ops::BitOr;

use glam::IVec2;

use super::{
    CornerPath, Corners, HeightMode, LowHaze, ObstacleHeight, Occlusion, Passing, Pitch,
    RayTerrain, Rule, Trajectory, shut_diagonal,
};
use crate::sight::geometry::StepOrder;

/// Whether a tile that a ray reaches counts as seen: it does if it is opaque, or if the ray is one of its lanes. `T`
/// is a `bool` for one tile, or a word with a bit for each of many.
#[inline]
pub(crate) fn shows<T: BitOr<Output = T>>(is_opaque: T, is_lane: T) -> T {
    is_opaque | is_lane
}

/// The terrain around one eye, and the rule that its rays follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RayContext<T> {
    pub terrain: T,
    pub rule: Rule,
    /// The elevation under the eye plus the eye's height.
    pub eye_level: i32,
}

impl<T> RayContext<T> {
    /// For the tests that need no eye, as between storeys. Levels count from the base of the storey.
    #[inline]
    pub fn at_base(terrain: T, rule: Rule) -> Self {
        Self { terrain, rule, eye_level: 0 }
    }

    /// The same eye and rule over another form of the terrain.
    #[inline]
    pub fn over<U>(&self, terrain: U) -> RayContext<U> {
        RayContext { terrain, rule: self.rule, eye_level: self.eye_level }
    }

    /// The elevation under the eye.
    #[inline]
    pub fn eye_ground(&self) -> i16 {
        (self.eye_level - i32::from(self.rule.eye_height)) as i16
    }

    /// The level at which a ray arrives over ground of this elevation.
    #[inline]
    pub fn arrival_level(&self, ground: i16) -> i32 {
        match self.rule.mode {
            HeightMode::ByLevels => self.eye_level,
            _ => i32::from(ground) + i32::from(self.rule.target_height),
        }
    }

    /// The level that no sloped ray sinks below, if no target stands on lower ground than this.
    #[inline]
    pub fn floor_of_rays(&self, lowest_ground: i16) -> i32 {
        self.eye_level.min(self.arrival_level(lowest_ground))
    }

    /// Whether ground of this elevation is too high for any ray to show it.
    #[inline]
    pub fn is_too_high(&self, ground: i16) -> bool {
        self.rule.mode == HeightMode::ByLevels && i32::from(ground) > self.eye_level
    }

    /// The trajectory of a ray to a target on this ground, at this depth.
    #[inline]
    pub fn trajectory(&self, ground: i16, depth: i64) -> Trajectory {
        Trajectory { start: self.eye_level, end: self.arrival_level(ground), depth, apex: 0 }
    }

    /// The pitch of a ray to a target on this ground, at this depth.
    #[inline]
    pub fn pitch_to(&self, ground: i16, depth: i32) -> Pitch {
        Pitch { rise: self.arrival_level(ground) - self.eye_level, half_steps: 2 * depth }
    }

    /// What an obstacle half-way through the step to `depth` adds to a ray.
    #[inline]
    pub fn step_occlusion(&self, obstacle: ObstacleHeight, depth: i32) -> Occlusion {
        Occlusion { haze: 0, horizon: self.horizon_of(obstacle, 2 * depth - 1) }
    }

    /// What passing through a tile at `depth` adds to a ray.
    #[inline]
    pub fn tile_occlusion(&self, obstacle: ObstacleHeight, haze: u8, depth: i32) -> Occlusion {
        Occlusion { haze: haze.into(), horizon: self.horizon_of(obstacle, 2 * depth) }
    }

    /// The same, with the tile's haze set apart if it has a height.
    #[inline]
    pub fn passing_occlusion(&self, passing: Passing, depth: i32) -> (Occlusion, Option<LowHaze>) {
        if passing.haze_top == ObstacleHeight::ENDLESS {
            return (self.tile_occlusion(passing.obstacle, passing.haze, depth), None);
        }
        let top = self.horizon_of(passing.haze_top, 2 * depth);
        (self.tile_occlusion(passing.obstacle, 0, depth), Some(LowHaze { top, haze: passing.haze }))
    }

    #[inline]
    fn horizon_of(&self, obstacle: ObstacleHeight, half_steps: i32) -> Pitch {
        match obstacle {
            ObstacleHeight::NONE => Pitch::DOWN,
            ObstacleHeight::ENDLESS => Pitch::UP,
            ObstacleHeight(level) => Pitch { rise: level - self.eye_level, half_steps },
        }
    }

    /// Whether a ray that has met `occlusion` reaches a target on this ground, at this depth.
    #[inline]
    pub fn reaches(&self, occlusion: Occlusion, ground: i16, depth: i32) -> bool {
        !self.rule.is_too_hazy(occlusion.haze)
            && !self.pitch_to(ground, depth).is_below(occlusion.horizon)
            && !self.is_too_high(ground)
    }

    /// Whether a ray that has met `occlusion` can reach nothing more.
    #[inline]
    pub fn has_ended(&self, occlusion: Occlusion) -> bool {
        occlusion.horizon.rise == Pitch::UP.rise || self.rule.is_too_hazy(occlusion.haze)
    }
}

impl<T: RayTerrain> RayContext<T> {
    /// For an eye at the place (0, 0), which is on the map.
    #[inline]
    pub fn new(terrain: T, mut rule: Rule) -> Self {
        if terrain.is_hex() {
            rule.corners = Corners::Open;
        }
        let eye_level = i32::from(terrain.elevation(IVec2::ZERO)) + i32::from(rule.eye_height);
        Self { terrain, rule, eye_level }
    }

    /// Whether a step between two places crosses a single edge, as all do on hexagons.
    #[inline]
    pub fn is_straight(&self, from: IVec2, to: IVec2) -> bool {
        (from.x == to.x) | (from.y == to.y) | self.terrain.is_hex()
    }

    /// What stands in a step to a neighbouring place, half-way through it. `order` is asked only
    /// if it matters.
    #[inline(always)]
    pub fn step(
        &self,
        from: IVec2,
        to: IVec2,
        order: impl FnOnce() -> StepOrder,
    ) -> ObstacleHeight {
        let is_straight = self.is_straight(from, to);
        let edge_walls = if !self.terrain.may_have_edge_walls() {
            [ObstacleHeight::NONE; 2]
        } else if is_straight {
            [self.terrain.edge_wall(from, to); 2]
        } else {
            self.terrain.walls_round_corner(from, to)
        };
        // This comes first, so that on a map without such walls the compiler drops all the rest
        // from a ray's loop.
        let has_edge_wall = edge_walls[0].max(edge_walls[1]) != ObstacleHeight::NONE;
        let side_obstacle = |order| self.terrain.side_obstacle([from, to], order);
        // A sealed corner needs both side tiles, so mostly one look is enough. A straight step has no side tile, and
        // looks at one of its own ends instead. That is quicker than a branch that cannot be predicted.
        let are_sides_harmless = || match self.rule.corners {
            Corners::Open => true,
            Corners::Sealed => side_obstacle(StepOrder::XFirst) == ObstacleHeight::NONE,
            Corners::Solid => false,
        };
        if !has_edge_wall && are_sides_harmless() {
            return ObstacleHeight::NONE;
        }
        if is_straight {
            return edge_walls[0];
        }
        let path = |order: StepOrder| CornerPath {
            edge_wall: edge_walls[order as usize],
            side_tile: side_obstacle(order),
        };
        let own = order();
        let leads_into_clear = ObstacleHeight::endless_if(!self.terrain.is_target_opaque(to));
        shut_diagonal(self.rule.corners, path(own), path(own.other()), leads_into_clear)
    }

    /// Whether one path round the corner of the step to `depth` is shut to a ray.
    pub fn is_path_shut(
        &self,
        [from, to]: [IVec2; 2],
        order: StepOrder,
        trajectory: Trajectory,
        depth: i32,
    ) -> bool {
        let edge_wall = self.terrain.walls_round_corner(from, to)[order as usize];
        trajectory.hits_in_step(edge_wall.max(self.terrain.side_obstacle([from, to], order)), depth)
    }

    /// The path by which a ray that is not stopped gets through a diagonal step: its own if that is
    /// free, and else the other. `None` if it slips between two opaque tiles or cliffs.
    pub fn path_taken(
        &self,
        step: [IVec2; 2],
        own: StepOrder,
        trajectory: Trajectory,
        depth: i32,
    ) -> Option<StepOrder> {
        let is_free = |&order: &StepOrder| !self.is_path_shut(step, order, trajectory, depth);
        [own, own.other()].into_iter().find(is_free)
    }
}
