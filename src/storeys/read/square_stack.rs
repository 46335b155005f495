use glam::IVec2;

use crate::limit::or_panic;
use crate::map::{TileMap, Walls};
use crate::sight::geometry::StepOrder;
use crate::sight::read::{SquareMap, passing};
use crate::sight::rule::{ObstacleHeight, Passing, RayContext, Rule};
use crate::storeys::map::{FloorPlan, TileMap3d};
use crate::storeys::rule::StackTerrain;

/// A game's own type of map as rays meet it, where its storeys are planes of squares.
pub(in crate::storeys) struct SquareStack<'a, M: ?Sized> {
    pub map: &'a M,
    pub footprint: &'a FloorPlan,
    pub walls: Walls,
    pub eye: IVec2,
}

impl<M: TileMap3d + ?Sized> SquareStack<'_, M> {
    /// A storey that a query has not read before.
    #[inline(always)]
    pub fn checked_storey(&self, z: i32) -> impl TileMap {
        let storey = self.map.storey(z);
        or_panic(self.footprint.check(z, &storey));
        storey
    }
}

impl<M: TileMap3d + ?Sized> StackTerrain for SquareStack<'_, M> {
    #[inline(always)]
    fn enter(&self, z: i32) {
        self.checked_storey(z);
    }

    #[inline(always)]
    fn step(
        &self,
        rule: &Rule,
        z: i32,
        [from, to]: [IVec2; 2],
        order: impl FnOnce() -> StepOrder,
    ) -> ObstacleHeight {
        let terrain = SquareMap { map: &self.map.storey(z), walls: self.walls, eye: self.eye };
        RayContext::at_base(terrain, *rule).step(from, to, order)
    }

    #[inline(always)]
    fn passing(&self, z: i32, place: IVec2) -> Passing {
        passing(&self.map.storey(z), self.walls, self.eye + place)
    }

    #[inline(always)]
    fn has_floor(&self, z: i32, place: IVec2) -> bool {
        self.map.has_floor((self.eye + place).extend(z))
    }
}
