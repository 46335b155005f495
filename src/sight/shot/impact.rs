//! Naming what stopped a shot, and the surface that it hit.

use glam::IVec2;

use super::Obstacle;
use crate::sight::geometry::{LocalFrame, Ray, StepOrder};
use crate::sight::read::LocalMap;
use crate::sight::rule::{Corners, ObstacleHeight, RayContext, RayTerrain, Trajectory};

/// What a shot hit lies between these two places.
#[derive(Clone, Copy)]
pub(crate) struct Surface {
    before: IVec2,
    behind: IVec2,
}

impl Surface {
    /// The offset of the neighbour that it looks at.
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

    /// Names what shuts the step to `depth`. A wall on an edge comes before an opaque tile, and a
    /// thin wall before a low one, so that a mirror gives the same kind.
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
