//! The rule of movement, written down as naively as docs/movement.md states it.

use std::collections::{BTreeMap, BTreeSet};

use gridsight::{Diagonals, IVec2, Movement, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::geometry::{Geometry, HEX_SIDES, wide};
use crate::support::noise;
use crate::support::oracle::OracleMap;
use crate::support::world::World;

pub type Costs = BTreeMap<(i32, i32), u32>;

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub diagonals: Diagonals,
    pub step_costs: (u32, u32),
    pub max_climb: Option<u16>,
    /// In tiles per thousand: those that are dearer, and those that are the opposite of their opacity.
    pub odd_tiles: Option<(u64, u64)>,
    pub is_reversed: bool,
}

pub fn walkers() -> impl Strategy<Value = Walker> {
    use Diagonals::*;
    let diagonals = select(vec![Never, IfBothSidesFree, IfOneSideFree, Always]);
    let step_costs =
        select(vec![(1, 1), (1, 1), (1, 1), (5, 5), (2, 3), (100, 141), (3, 1), (1, 70)]);
    let max_climb = proptest::option::of(select(vec![0, 1, 3, 10, 17, 65_534, u16::MAX]));
    let odd_tiles = proptest::option::of((select(vec![0, 2, 300]), select(vec![0, 100])));
    (diagonals, step_costs, max_climb, odd_tiles, any::<bool>()).prop_map(
        |(diagonals, step_costs, max_climb, odd_tiles, is_reversed)| Walker {
            diagonals,
            step_costs,
            max_climb,
            odd_tiles,
            is_reversed,
        },
    )
}

/// Runs `$body` with the library's `Movement` for a walker, whose type depends on its closure.
macro_rules! with_movement {
    ($walker:expr, $world:expr, |$movement:ident| $body:expr) => {
        if $walker.odd_tiles.is_some() {
            let $movement =
                $walker.movement().with_tile_costs(|tile| $walker.tile_cost($world, tile));
            $body
        } else {
            let $movement = $walker.movement();
            $body
        }
    };
}
pub(crate) use with_movement;

impl Walker {
    /// Without the closure.
    pub fn movement(&self) -> Movement {
        let movement =
            Movement::new(self.diagonals).with_step_costs(self.step_costs.0, self.step_costs.1);
        let movement = self.max_climb.map_or(movement, |height| movement.with_max_climb(height));
        if self.is_reversed { movement.reversed() } else { movement }
    }

    pub fn tile_cost(&self, world: &World, tile: IVec2) -> Option<u32> {
        let (dear, flipped) = self.odd_tiles.unwrap_or_default();
        let roll = |channel| noise(world.seed, tile, channel) % 1000;
        let cost = if roll(900) < dear { [2, 3, 9, 200][roll(901) as usize % 4] } else { 1 };
        (world.is_opaque(tile) == (roll(902) < flipped)).then_some(cost)
    }

    fn is_too_high(&self, world: &World, from: IVec2, top: i32) -> bool {
        self.max_climb.is_some_and(|most| top - i32::from(world.elevation(from)) > most.into())
    }

    fn is_walled(&self, world: &World, from: IVec2, to: IVec2) -> bool {
        let low_wall = i32::from(world.low_wall_between(from, to));
        let top = i32::from(world.elevation(from).max(world.elevation(to))) + low_wall;
        world.has_thin_wall_between(from, to)
            || (low_wall > 0 && self.is_too_high(world, from, top))
    }

    /// Whether nothing stops a walk from one tile to another, but perhaps that the second is barred.
    /// `sides` are those of a diagonal step.
    fn can_walk(&self, world: &World, from: IVec2, to: IVec2, sides: Option<[IVec2; 2]>) -> bool {
        let is_too_steep = self.is_too_high(world, from, world.elevation(to).into());
        let Some(sides) = sides else { return !is_too_steep && !self.is_walled(world, from, to) };
        let is_free = |side: &IVec2| {
            self.tile_cost(world, *side).is_some()
                && self.can_walk(world, from, *side, None)
                && self.can_walk(world, *side, to, None)
        };
        let has_wall =
            |side: &IVec2| self.is_walled(world, from, *side) || self.is_walled(world, *side, to);
        !is_too_steep
            && match self.diagonals {
                Diagonals::Never => false,
                Diagonals::IfBothSidesFree => sides.iter().all(is_free),
                Diagonals::IfOneSideFree => sides.iter().any(is_free),
                _ => sides.iter().any(is_free) || !sides.iter().any(has_wall),
            }
    }

    pub fn neighbours(&self, world: &World, tile: IVec2) -> Costs {
        let geometry = Geometry::of(world);
        let shifted = |x: i64, y: i64| geometry.tile([wide(tile)[0] + x, wide(tile)[1] + y]);
        let mut candidates = Vec::new();
        if geometry.layout.is_some() {
            candidates.extend(HEX_SIDES.map(|side| (geometry.moved(tile, side), None)));
        } else {
            candidates
                .extend([(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| (shifted(x, y), None)));
            candidates.extend([(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(x, y)| {
                (shifted(x, y), shifted(x, 0).zip(shifted(0, y)).map(<[IVec2; 2]>::from))
            }));
        }
        let step_to = |(other, sides): (Option<IVec2>, Option<[IVec2; 2]>)| {
            let other = other.filter(|&other| self.tile_cost(world, other).is_some())?;
            let (from, to) = if self.is_reversed { (other, tile) } else { (tile, other) };
            let step_cost = if sides.is_some() { self.step_costs.1 } else { self.step_costs.0 };
            let cost = step_cost * self.tile_cost(world, to).unwrap_or(1);
            self.can_walk(world, from, to, sides).then_some((other.into(), cost))
        };
        candidates.into_iter().filter_map(step_to).collect()
    }
}

/// Dijkstra's algorithm from the textbook.
pub fn least_costs(
    sources: impl IntoIterator<Item = (IVec2, u32)>,
    max_cost: u32,
    neighbours: impl Fn(IVec2) -> Costs,
) -> Costs {
    let mut queue: BTreeSet<(u32, (i32, i32))> =
        sources.into_iter().map(|(tile, cost)| (cost, tile.into())).collect();
    let mut costs = Costs::new();
    while let Some((cost, tile)) = queue.pop_first().filter(|&(cost, _)| cost <= max_cost) {
        if *costs.entry(tile).or_insert(cost) == cost {
            let new =
                neighbours(tile.into()).into_iter().filter(|(next, _)| !costs.contains_key(next));
            queue.extend(new.map(|(next, step)| (cost + step, next)));
        }
    }
    costs
}
