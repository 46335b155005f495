//! Steps, distance maps and the ways down them, against the oracle.

use gridsight::{DistanceMap, IVec2, TerrainMap};
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{Costs, Walker, least_costs, walkers, with_movement};
use crate::support::seeded;
use crate::support::world::{World, worlds};

#[derive(Clone, Debug)]
struct Walk {
    world: World,
    walker: Walker,
    sources: Vec<(IVec2, u32)>,
    max_cost: u32,
}

fn walks() -> BoxedStrategy<Walk> {
    let start = prop_oneof![4 => Just(0), 1 => select(vec![1, 4, 63, 64, 500])];
    let sources = prop::collection::vec((any::<(u16, u16)>(), start), 1..4);
    let steps = select(vec![0, 1, 5, 12, 1000, 1_000_000]);
    (worlds(27).boxed(), walkers(), sources, steps)
        .prop_map(|(world, walker, sources, steps)| Walk {
            world,
            walker,
            sources: sources.into_iter().map(|(at, cost)| (world.tile_at(at), cost)).collect(),
            max_cost: steps * walker.step_costs.0,
        })
        .boxed()
}

impl Walk {
    fn neighbours(&self, tile: IVec2) -> Costs {
        self.walker.neighbours(&self.world, tile)
    }

    fn expected(&self) -> Costs {
        least_costs(self.sources.clone(), self.max_cost, |tile| self.neighbours(tile))
    }

    fn distances(&self) -> DistanceMap {
        with_movement!(self.walker, &self.world, |movement| {
            movement.distances(&self.world, self.sources.clone(), self.max_cost).unwrap()
        })
    }
}

#[track_caller]
fn assert_holds(distances: &DistanceMap, world: &World, expected: &Costs) {
    assert_eq!(
        &Costs::from_iter(distances.iter().map(|(tile, cost)| (tile.into(), cost))),
        expected
    );
    assert_eq!((distances.len(), distances.is_empty()), (expected.len(), expected.is_empty()));
    for tile in world.bounds {
        assert_eq!(distances.get(tile), expected.get(&tile.into()).copied(), "at {tile}");
    }
}

/// `neighbours` gives the steps of the search, which `downhill` takes backwards.
#[track_caller]
fn assert_leads_down(distances: &DistanceMap, costs: &Costs, neighbours: impl Fn(IVec2) -> Costs) {
    let mut ways_down = std::collections::BTreeMap::<_, Costs>::new();
    for (&lower, &cost) in costs {
        for (tile, step) in neighbours(lower.into()) {
            if costs.get(&tile).is_some_and(|&own| own > cost) {
                ways_down.entry(tile).or_default().insert(lower, cost + step);
            }
        }
    }
    for (&tile, &cost) in costs {
        let ways = ways_down.remove(&tile).unwrap_or_default();
        let lower: Vec<(i32, i32)> = distances.lower_neighbours(tile).map(Into::into).collect();
        assert!(
            lower.len() == ways.len() && ways.keys().all(|way| lower.contains(way)),
            "at {tile:?}"
        );
        assert!(lower.is_sorted_by_key(|way| ways[way]), "at {tile:?}");
        let best = lower.first().filter(|way| ways[*way] == cost);
        assert_eq!(distances.downhill(tile), best.map(|&way| way.into()), "at {tile:?}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_steps_from_a_tile_follow_the_rule(walk in walks()) {
        let Walk { world, walker, .. } = &walk;
        for tile in world.bounds {
            let steps: Vec<_> = with_movement!(walker, world, |movement| {
                movement.neighbours(world, tile).map(|(next, cost)| (next.into(), cost)).collect()
            });
            let expected = walk.neighbours(tile);
            assert_eq!((steps.len(), Costs::from_iter(steps)), (expected.len(), expected), "at {tile}");
        }
    }

    #[test]
    fn a_distance_map_holds_the_least_costs_on_any_storage(walk in walks(), before in walks()) {
        let expected = walk.expected();
        assert_holds(&walk.distances(), &walk.world, &expected);

        let (stored, mut reused) = (TerrainMap::from_map(&walk.world).unwrap(), before.distances());
        let sources = walk.sources.iter().rev().copied();
        with_movement!(walk.walker, &walk.world, |movement| {
            movement.distances_into(&stored, sources, walk.max_cost, &mut reused).unwrap()
        });
        assert_holds(&reused, &walk.world, &expected);
    }

    #[test]
    fn downhill_is_a_cheapest_way_to_a_source(walk in walks()) {
        let (distances, expected) = (walk.distances(), walk.expected());
        assert_leads_down(&distances, &expected, |tile| walk.neighbours(tile));
        for tile in walk.world.bounds.tiles().step_by(7) {
            let end = distances.path(tile).last().map(|end| (end, expected[&end.into()]));
            assert_eq!(end.is_some(), expected.contains_key(&tile.into()));
            assert!(end.is_none_or(|end| walk.sources.contains(&end)));
        }
    }

    #[test]
    fn fleeing_is_a_search_from_every_tile_that_passes_no_source(walk in walks()) {
        let near = walk.expected();
        let greatest = near.values().copied().max().unwrap_or(0);
        let starts = near.iter().map(|(&tile, cost)| (tile.into(), (greatest - cost) * 6 / 5));
        let is_source = |tile| walk.sources.iter().any(|&(at, cost)| at == tile && cost <= walk.max_cost);
        let neighbours = |tile| {
            let mut steps = walk.neighbours(tile);
            steps.retain(|next, _| near.contains_key(next) && !is_source(tile));
            steps
        };
        let (fleeing, expected) = (walk.distances().fleeing(), least_costs(starts, u32::MAX, neighbours));
        assert_holds(&fleeing, &walk.world, &expected);
        assert_leads_down(&fleeing, &expected, neighbours);
    }

    #[test]
    fn reversed_gives_the_cost_of_the_way_back(walk in walks(), other in any::<(u16, u16)>()) {
        let Walk { world, walker, .. } = &walk;
        let (a, b) = (walk.sources[0].0, world.tile_at(other));
        let [there, back] = with_movement!(walker, world, |movement| [
            movement.distances(world, [a], u32::MAX).unwrap().get(b),
            movement.reversed().distances(world, [b], u32::MAX).unwrap().get(a),
        ]);
        if walker.tile_cost(world, a).and(walker.tile_cost(world, b)).is_some() {
            assert_eq!(there, back);
        }
    }
}
