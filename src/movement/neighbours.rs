//! The steps from one tile.

use core::array;

use glam::IVec2;

use super::board::{link_step, link_towards};
use super::options::{Movement, ask_cost};
use super::rule::{STEPS, StepRule, Surroundings};
use crate::limit::or_panic;
use crate::map::{Edge, TileMap, Walls};
use crate::sight::read::edge_wall;
use crate::sight::rule::ObstacleHeight;

impl<C: Fn(IVec2) -> Option<u32>> Movement<C> {
    /// The tiles that one step from `tile` can reach, each with the cost of that step. Straight steps come
    /// first. There are none from a tile that is off the map.
    ///
    /// This is the `successors` function that the `pathfinding` crate asks for:
    /// `astar(&start, |&tile| movement.neighbours(&map, tile), ..)`.
    ///
    /// ```
    /// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "@#\n..".parse()?;
    /// let movement = Movement::new(Diagonals::IfOneSideFree).with_step_costs(2, 3);
    /// assert!(movement.neighbours(&map, (0, 0)).eq([(IVec2::new(0, 1), 2), (IVec2::new(1, 1), 3)]));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Panics
    /// If the map's tiling wraps round other bounds than the map's.
    #[doc(alias = "neighbors", alias = "successors", alias = "get_available_exits")]
    pub fn neighbours<M: TileMap + ?Sized, T: Into<IVec2>>(
        &self,
        map: &M,
        tile: T,
    ) -> impl Iterator<Item = (IVec2, u32)> + use<C, M, T> {
        self.steps_from(map, tile.into()).into_iter().flatten()
    }

    /// What the step from one tile to another costs. `None` if it is not allowed, or if the tiles are not
    /// neighbours.
    ///
    /// # Panics
    /// If the map's tiling wraps round other bounds than the map's.
    #[must_use]
    pub fn step_cost(
        &self,
        map: &(impl TileMap + ?Sized),
        from: impl Into<IVec2>,
        to: impl Into<IVec2>,
    ) -> Option<u32> {
        let to = to.into();
        self.neighbours(map, from).find(|&(tile, _)| tile == to).map(|(_, cost)| cost)
    }

    /// The end and the cost of each of [`STEPS`] that is allowed.
    fn steps_from(&self, map: &(impl TileMap + ?Sized), from: IVec2) -> [Option<(IVec2, u32)>; 8] {
        let (bounds, tiling) = (map.bounds(), map.tiling());
        or_panic(tiling.check_fits(bounds));
        if !bounds.contains(from) {
            return [None; 8];
        }
        let tiles: [_; 9] = array::from_fn(|index| {
            tiling.shifted(from, link_step(index)).filter(|&tile| bounds.contains(tile))
        });
        let costs = tiles.map(|tile| self.tile_cost(map, tile?));
        let around = AroundTile { map, rule: &self.rule, tiles, costs };

        let is_hex = tiling.hex_layout().is_some();
        let step_costs = self.rule.step_costs(is_hex);
        array::from_fn(|index| {
            let step = STEPS[index];
            let is_neighbour = !is_hex || tiling.shares_side(from, step);
            if !is_neighbour || !self.rule.allows(&around, step, is_hex) {
                return None;
            }
            let (_, entered) = self.rule.as_walked(IVec2::ZERO, step);
            let tile_cost = costs[link_towards(entered)].unwrap_or(1);
            Some((tiles[link_towards(step)]?, step_costs[index].saturating_mul(tile_cost)))
        })
    }

    #[inline]
    fn tile_cost(&self, map: &(impl TileMap + ?Sized), tile: IVec2) -> Option<u32> {
        match &self.tile_costs {
            Some(cost) => ask_cost(cost, tile),
            None => (!map.blocks_steps(tile)).then_some(1),
        }
    }
}

/// The 3 by 3 tiles around one, numbered like the links of a board.
struct AroundTile<'a, M: ?Sized> {
    map: &'a M,
    rule: &'a StepRule,
    /// `None` off the map.
    tiles: [Option<IVec2>; 9],
    /// `None` off the map, and where a tile is barred.
    costs: [Option<u32>; 9],
}

impl<M: ?Sized> AroundTile<'_, M> {
    #[inline]
    fn both_tiles(&self, from: IVec2, to: IVec2) -> Option<(IVec2, IVec2)> {
        self.tiles[link_towards(from)].zip(self.tiles[link_towards(to)])
    }
}

impl<M: TileMap + ?Sized> Surroundings for AroundTile<'_, M> {
    type Answer = bool;

    #[inline]
    fn is_open(&self, place: IVec2) -> bool {
        self.costs[link_towards(place)].is_some()
    }

    #[inline]
    fn is_wall_too_high(&self, from: IVec2, to: IVec2) -> bool {
        self.both_tiles(from, to).is_some_and(|(from, to)| {
            let wall = edge_wall(self.map, Walls::Steps, Edge::crossed(from, to));
            wall != ObstacleHeight::NONE && self.rule.is_too_high(wall, self.map.elevation(from))
        })
    }

    #[inline]
    fn is_ground_too_high(&self, from: IVec2, to: IVec2) -> bool {
        self.rule.max_climb.is_some()
            && self.both_tiles(from, to).is_some_and(|(from, to)| {
                self.map.elevation(to) > self.rule.highest_step_from(self.map.elevation(from))
            })
    }
}
