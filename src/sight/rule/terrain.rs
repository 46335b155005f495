//! What the rule asks of a map: what stands in a tile, on an edge, and beside a diagonal step.

use glam::IVec2;

use super::{ObstacleHeight, Trajectory, is_cliff};
use crate::sight::geometry::StepOrder;

/// What a ray meets as it passes through a tile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passing {
    /// Endless if the tile is opaque, and otherwise its ground.
    pub obstacle: ObstacleHeight,
    pub haze: u8,
    /// The haze counts only for the rays that are below this.
    pub haze_top: ObstacleHeight,
}

impl Passing {
    pub const OPAQUE: Self = Self { obstacle: ObstacleHeight::ENDLESS, ..Self::FREE };
    pub const FREE: Self =
        Self { obstacle: ObstacleHeight::NONE, haze: 0, haze_top: ObstacleHeight::ENDLESS };

    /// With haze at any height.
    #[inline]
    pub fn clear(elevation: i16, haze: u8) -> Self {
        Self { obstacle: ObstacleHeight(elevation.into()), haze, ..Self::FREE }
    }

    /// The haze that a ray gathers here, at `depth`.
    #[inline]
    pub fn haze_on(self, trajectory: Trajectory, depth: i32) -> u32 {
        let counts = self.has_endless_haze() || trajectory.hits_in_tile(self.haze_top, depth);
        if counts { self.haze.into() } else { 0 }
    }

    /// Whether its haze, if it has any, counts at any height.
    #[inline]
    pub fn has_endless_haze(self) -> bool {
        self.haze_top == ObstacleHeight::ENDLESS
    }

    #[inline]
    pub fn is_opaque(self) -> bool {
        self.obstacle == ObstacleHeight::ENDLESS
    }
}

/// What the rule needs to know of a map, by places.
pub(crate) trait RayTerrain {
    fn is_hex(&self) -> bool;

    fn is_opaque(&self, place: IVec2) -> bool;

    /// Whether a place counts as a wall where a ray ends in it. For an aimed shot, glass does not.
    #[inline]
    fn is_target_opaque(&self, place: IVec2) -> bool {
        self.is_opaque(place)
    }

    fn elevation(&self, place: IVec2) -> i16;

    fn passing(&self, place: IVec2) -> Passing;

    /// The thin or low wall between two places that share a side.
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight;

    /// For each [order](StepOrder::BOTH) of a diagonal step, the higher of the walls on its two edges.
    #[inline(always)]
    fn walls_round_corner(&self, from: IVec2, to: IVec2) -> [ObstacleHeight; 2] {
        walls_round_corner(from, to, |a, b| self.edge_wall(a, b))
    }

    /// `false` saves asking about each edge.
    #[inline(always)]
    fn may_have_edge_walls(&self) -> bool {
        true
    }

    /// How high the side tile of one path round a corner stands in the way.
    #[inline(always)]
    fn side_obstacle(&self, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight {
        side_obstacle(self, step, order)
    }
}

/// [`RayTerrain::side_obstacle`], read tile by tile: endless for an opaque tile, and the ground of a cliff.
#[inline(always)]
pub(crate) fn side_obstacle(
    terrain: &(impl RayTerrain + ?Sized),
    [from, to]: [IVec2; 2],
    order: StepOrder,
) -> ObstacleHeight {
    let side = order.side_tile(from, to);
    if terrain.is_opaque(side) {
        return ObstacleHeight::ENDLESS;
    }
    let ground = terrain.elevation(side);
    if is_cliff(ground, terrain.elevation(from), terrain.elevation(to)) {
        ObstacleHeight(ground.into())
    } else {
        ObstacleHeight::NONE
    }
}

/// [`RayTerrain::walls_round_corner`], from the wall on each edge.
#[inline(always)]
pub(crate) fn walls_round_corner(
    from: IVec2,
    to: IVec2,
    edge_wall: impl Fn(IVec2, IVec2) -> ObstacleHeight,
) -> [ObstacleHeight; 2] {
    let [x_first, y_first] = StepOrder::BOTH.map(|order| order.side_tile(from, to));
    [
        edge_wall(from, x_first).max(edge_wall(x_first, to)),
        edge_wall(from, y_first).max(edge_wall(y_first, to)),
    ]
}
