//! Following one ray of a shot, and naming what stopped it and the surface that it hit.

use glam::IVec2;

use super::{Obstacle, Shot, ShotOutcome};
use crate::map::widen;
use crate::sight::geometry::{LocalFrame, Ray, SightRange, StepOrder, TargetTile};
use crate::sight::read::LocalMap;
use crate::sight::rule::{
    Corners, HeightMode, ObstacleHeight, Passing, RayContext, RayEnd, RayTerrain, RayWalk, Stopped,
    Trajectory,
};

/// One eye's shot at one copy of a target, by whichever ray.
#[derive(Clone, Copy)]
pub(super) struct Flight<'a> {
    pub context: RayContext<LocalMap<'a>>,
    pub range: SightRange,
    pub trajectory: Trajectory,
    /// The target's place. `None` if the target is off the map or out of range.
    pub target: Option<IVec2>,
    pub flies_on: bool,
    /// Even with an apex of 0, an arc differs from a straight shot.
    pub is_arc: bool,
    /// Whether a creature in a place would stop the shot. `None` if there are no creatures.
    pub has_creature: Option<&'a dyn Fn(IVec2) -> bool>,
}

impl Flight<'_> {
    pub fn along(&self, ray: Ray) -> Shot {
        let terrain = &self.context.terrain;
        if self.target == Some(IVec2::ZERO) {
            return Shot::unfired(terrain.frame, ray, self.trajectory, ShotOutcome::Clear);
        }
        let mut shot = Shot::unfired(terrain.frame, ray, self.trajectory, ShotOutcome::OutOfRange);
        shot.walls = terrain.map.reader.walls;
        let mut walk = RayWalk::new(&self.context, ray, self.trajectory).flying_on();
        let is_obstructed = self.context.rule.mode != HeightMode::Unobstructed;
        if is_obstructed && let Some((depth, haze)) = self.stretch_known_to_be_free(ray) {
            walk.skip_to(depth, haze);
            (shot.len, shot.free_len, shot.haze) = (depth + 1, depth + 1, haze);
        }
        loop {
            let (place, depth) = (walk.next_place(), walk.depth + 1);
            let is_bound_for_target = self.target.is_some() && !shot.has_reached_target;
            if !self.is_in_range(place, depth, is_bound_for_target) {
                return shot;
            }
            let Some(tile) = terrain.checked_tile(place) else {
                return Shot { outcome: ShotOutcome::OffMap, ..shot };
            };
            if !is_obstructed {
                walk.step_unobstructed();
            } else if !walk.step() {
                let (obstacle, surface) = self.impact().obstacle_in_step(ray, depth);
                return self.ended(shot, ShotOutcome::Blocked(obstacle), Some(surface));
            }
            shot.len += 1;

            let passing = if is_obstructed { terrain.passing(place) } else { Passing::FREE };
            let face = || Some(self.impact().face_entered(ray, depth));
            if self.target == Some(place) && !self.context.is_too_high(terrain.elevation(place)) {
                shot.has_reached_target = true;
                if !self.flies_on {
                    shot.free_len += i32::from(!passing.is_opaque());
                    let surface = if passing.is_opaque() { face() } else { None };
                    return self.ended(shot, ShotOutcome::Clear, surface);
                }
            }
            let end =
                walk.pass(passing, |place| self.has_creature.is_some_and(|has| has(place))).err();
            shot.haze = walk.haze;
            let has_landed = end == Some(RayEnd::Ground) && self.enters_above(passing, depth);
            let is_buried = matches!(end, Some(RayEnd::Opaque | RayEnd::Ground)) && !has_landed;
            shot.free_len += i32::from(!is_buried);
            let (obstacle, surface) = match end {
                None => continue,
                Some(RayEnd::Opaque) => (Obstacle::Tile(tile), face()),
                Some(RayEnd::Ground) if has_landed => (Obstacle::Ground(tile), None),
                Some(RayEnd::Ground) => (Obstacle::Ground(tile), face()),
                Some(RayEnd::Creature) => (Obstacle::Creature(tile), face()),
                Some(RayEnd::Haze) => (Obstacle::Haze(tile), None),
            };
            return self.ended(shot, ShotOutcome::Blocked(obstacle), surface);
        }
    }

    /// Whether a ray would reach the target if there were no creatures.
    pub fn reaches_alone(&self, ray: Ray) -> bool {
        Flight { has_creature: None, flies_on: false, ..*self }.along(ray).has_reached_target
    }

    /// Whether this is an arc that enters the tile at `depth` above its ground.
    fn enters_above(&self, passing: Passing, depth: i32) -> bool {
        self.is_arc && !self.trajectory.hits_in_step(passing.obstacle, depth)
    }

    /// A depth that a ray gets through, and its haze up to there. The walk in [`along`](Self::along)
    /// makes several dynamic calls for each tile, whereas this makes one for the whole ray.
    fn stretch_known_to_be_free(&self, ray: Ray) -> Option<(i32, u32)> {
        let is_plain_shot = self.has_creature.is_none() && !self.is_arc;
        let can_trace = is_plain_shot && self.context.terrain.frame.is_direct();
        let target = self.target.filter(|_| can_trace)?;
        match self.context.trace_on_map(ray, target) {
            Ok(haze) => Some((target.abs().max_element() - 1, haze)),
            Err(Stopped { depth, has_haze }) => (depth > 0 && !has_haze).then_some((depth - 1, 0)),
        }
    }

    /// If creatures stop every ray to the target: how many steps short of it the best of them ends.
    pub fn least_shortfall(&self) -> Option<i64> {
        let (has_creature, target) = (self.has_creature?, TargetTile::new(self.target?));
        if target.depth == 0 {
            return None;
        }
        target.slopes_past(has_creature).err().map(|depth| (target.depth - depth).into())
    }

    /// Whether `shot` makes it needless to try other rays. Another one could still fly farther past
    /// the target, or get there through less haze.
    pub fn cannot_do_better_than(&self, shot: &Shot) -> bool {
        shot.has_reached_target && !self.flies_on && shot.haze == 0
    }

    fn is_in_range(&self, place: IVec2, depth: i32, is_bound_for_target: bool) -> bool {
        // On hexagons, a ray to a target half-way round the world may stray a little farther.
        depth as u32 <= self.range.radius()
            && self.range.contains(widen(place))
            && (is_bound_for_target || self.context.terrain.frame.is_nearest(place))
    }

    fn ended(&self, shot: Shot, outcome: ShotOutcome, surface: Option<Surface>) -> Shot {
        let normal = surface.and_then(|surface| surface.normal(&self.context.terrain.frame));
        Shot { outcome, normal, ..shot }
    }

    fn impact(&self) -> Impact<'_> {
        Impact { context: &self.context, trajectory: self.trajectory }
    }
}

/// What a shot hit lies between these two places.
#[derive(Clone, Copy)]
pub(crate) struct Surface {
    before: IVec2,
    behind: IVec2,
}

impl Surface {
    /// The offset on the map from the tile behind the surface to the tile before it.
    pub fn normal(self, frame: &LocalFrame) -> Option<IVec2> {
        frame.direction(self.behind, self.before)
    }
}

/// The map that a shot has run into, and how high the shot is there.
pub(crate) struct Impact<'a> {
    pub context: &'a RayContext<LocalMap<'a>>,
    pub trajectory: Trajectory,
}

impl Impact<'_> {
    /// The face by which a ray enters its tile at `depth`. At an exact corner it is that corner.
    pub fn face_entered(&self, ray: Ray, depth: i32) -> Surface {
        let step @ [from, to] = [ray.place(depth - 1), ray.place(depth)];
        let head_on = Surface { before: from, behind: to };
        if self.context.is_straight(from, to) {
            return head_on;
        }
        let path_of =
            |ray: Ray| self.context.path_taken(step, ray.step_order(depth), self.trajectory, depth);
        let (path, twin) = (path_of(ray), ray.twin());
        let is_exact_corner =
            path != path_of(twin) && step == [twin.place(depth - 1), twin.place(depth)];
        match path {
            Some(order) if !is_exact_corner => {
                Surface { before: order.side_tile(from, to), behind: to }
            }
            _ => head_on,
        }
    }

    /// Names what shuts the step to `depth`. A wall on an edge comes before an opaque tile, and a thin wall before a
    /// low one, so that the mirror image of a shot names the same kind of obstacle.
    pub fn obstacle_in_step(&self, ray: Ray, depth: i32) -> (Obstacle, Surface) {
        let (context, frame) = (self.context, &self.context.terrain.frame);
        let step @ [from, to] = [ray.place(depth - 1), ray.place(depth)];
        let head_on = Surface { before: from, behind: to };
        let own = ray.step_order(depth);
        let edges_round = |order: StepOrder| {
            let side = order.side_tile(from, to);
            [Surface { before: from, behind: side }, Surface { before: side, behind: to }]
        };
        let is_other_path_shut = || context.is_path_shut(step, own.other(), self.trajectory, depth);

        let wall = if context.is_straight(from, to) {
            self.highest_wall_hit(&[head_on], depth)
        } else if context.rule.corners == Corners::Solid && !is_other_path_shut() {
            self.highest_wall_hit(&edges_round(own), depth)
        } else {
            self.highest_wall_hit(StepOrder::BOTH.map(edges_round).as_flattened(), depth)
        };
        if let Some(wall) = wall {
            return wall;
        }
        let side_tile =
            |order: StepOrder| frame.tile(order.side_tile(from, to)).unwrap_or(frame.eye);
        if is_other_path_shut() {
            let [a, b] = StepOrder::BOTH.map(side_tile);
            return (Obstacle::Corner(a, b), head_on);
        }
        (Obstacle::Clipped(side_tile(own)), edges_round(own)[0])
    }

    /// The first of the highest walls on some edges of the step to `depth`, if the shot is below it.
    fn highest_wall_hit(&self, edges: &[Surface], depth: i32) -> Option<(Obstacle, Surface)> {
        let terrain = &self.context.terrain;
        let height = |edge: &Surface| terrain.edge_wall(edge.before, edge.behind);
        let surface = *edges.iter().rev().max_by_key(|edge| height(edge))?;
        let edge = terrain.edge(surface.before, surface.behind)?;
        match height(&surface) {
            ObstacleHeight::ENDLESS => Some((Obstacle::Edge(edge), surface)),
            low if self.trajectory.hits_in_step(low, depth) => {
                Some((Obstacle::LowWall(edge), surface))
            }
            _ => None,
        }
    }
}
