//! Steps, distance maps and the ways down them, against the oracle.

use std::collections::BTreeMap;

use gridsight::IVec3;
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{Cell, Costs, Graph};
use super::walk::{Distances, Spot, Walk, ask, walks};
use crate::support::seeded;

#[derive(Clone, Debug)]
struct Spread {
    walk: Walk,
    sources: Vec<(IVec3, u32)>,
    max_cost: u32,
    is_reversed: bool,
}

fn spreads() -> BoxedStrategy<Spread> {
    let start = prop_oneof![4 => Just(0), 1 => select(vec![1, 4, 63, 64, 5000])];
    let sources = prop::collection::vec((any::<Spot>(), start), 1..4);
    (walks(), sources, select(vec![0, 1, 5, 12, 1000, 1_000_000]), any::<bool>())
        .prop_map(|(walk, sources, steps, is_reversed)| Spread {
            sources: sources.into_iter().map(|(at, cost)| (walk.tower.cell_at(at), cost)).collect(),
            max_cost: steps * walk.walker.step_costs.0,
            walk,
            is_reversed,
        })
        .boxed()
}

impl Spread {
    /// The places that the search starts from.
    fn starts(&self) -> Vec<(Cell, u32)> {
        let oracle = self.walk.oracle();
        let places_for = |source: IVec3| {
            let counts = |&place: &IVec3| {
                if self.is_reversed {
                    oracle.body(place).unwrap().contains(&source)
                } else {
                    place == source
                }
            };
            let (open, barred): (Vec<_>, _) =
                oracle.places().filter(counts).partition(|&place| oracle.can_stand(place));
            if open.is_empty() { barred } else { open }
        };
        let sources = self.sources.iter().filter(|&&(_, cost)| cost <= self.max_cost);
        sources
            .flat_map(|&(cell, cost)| {
                places_for(cell).into_iter().map(move |place| (place.into(), cost))
            })
            .collect()
    }

    fn distances(&self) -> Distances {
        self.walk.distances(&self.sources, self.max_cost, self.is_reversed)
    }
}

fn costs_of(distances: &Distances) -> Costs {
    ask!(distances, |map, place, cell| {
        assert!(map.iter().all(|(at, cost)| map.get(place(cell(at))) == Some(cost)));
        assert_eq!((map.len(), map.is_empty()), (map.iter().count(), map.len().eq(&0)));
        map.iter().map(|(at, cost)| (cell(at), cost)).collect()
    })
}

/// `searched` has the moves of the search, which `downhill` takes backwards, and `walked` those that the creature can take.
fn assert_leads_down(distances: &Distances, costs: &Costs, searched: &Graph, walked: &Graph) {
    let mut ways_in = BTreeMap::<Cell, Costs>::new();
    for (lower, cost) in costs {
        for (cell, step) in
            searched.0[lower].iter().filter(|(cell, _)| costs.get(*cell) > Some(cost))
        {
            ways_in
                .entry(*cell)
                .or_default()
                .extend(walked.0[cell].contains_key(lower).then_some((*lower, cost + step)));
        }
    }
    for (&at, &cost) in costs {
        let ways = ways_in.remove(&at).unwrap_or_default();
        let (lower, downhill): (Vec<Cell>, _) = ask!(distances, |map, place, cell| (
            map.lower_neighbours(place(at)).map(cell).collect(),
            map.downhill(place(at)).map(cell)
        ));
        assert!(
            lower.len() == ways.len() && ways.keys().all(|way| lower.contains(way)),
            "at {at:?}: {lower:?} {ways:?}"
        );
        assert!(lower.is_sorted_by_key(|way| ways[way]), "at {at:?}");
        assert_eq!(downhill, lower.first().copied().filter(|way| ways[way] == cost), "at {at:?}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_moves_from_a_place_follow_the_rule(walk in walks(), is_reversed: bool) {
        for (place, expected) in Graph::new(&walk.oracle(), is_reversed).0 {
            let moves = walk.neighbours(place.into(), is_reversed);
            assert_eq!((moves.len(), Costs::from_iter(moves)), (expected.len(), expected), "at {place:?}");
        }
    }

    #[test]
    fn a_distance_map_holds_the_least_costs_and_leads_down_by_legal_steps(spread in spreads()) {
        let (oracle, distances) = (spread.walk.oracle(), spread.distances());
        let (searched, walked) = (Graph::new(&oracle, spread.is_reversed), Graph::new(&oracle, false));
        let (starts, expected) = (spread.starts(), searched.least_costs(spread.starts(), spread.max_cost));
        assert_eq!(costs_of(&distances), expected);
        assert_leads_down(&distances, &expected, &searched, &walked);
        for &from in expected.keys().step_by(7) {
            let path: Vec<Cell> = ask!(&distances, |map, place, cell| map.path(place(from)).map(cell).collect());
            assert!(path.windows(2).all(|step| walked.0[&step[0]].contains_key(&step[1])));
            let is_beside_barred_source = |end| starts.iter().any(|(start, _)| !oracle.can_stand((*start).into()) && searched.0[start].contains_key(end));
            let gets_there = path.last().map(|end| starts.contains(&(*end, expected[end])) || is_beside_barred_source(end));
            assert!(gets_there.unwrap_or(!spread.is_reversed), "from {from:?}");
        }
    }

    #[test]
    fn a_creature_flees_by_legal_steps_to_the_best_refuge_and_of_those_the_farthest(spread in spreads()) {
        let (oracle, starts) = (spread.walk.oracle(), spread.starts());
        let near = Graph::new(&oracle, spread.is_reversed).least_costs(starts.clone(), spread.max_cost);
        let lack = |cell: &Cell| near.values().max().unwrap() - near[cell];
        let mut walked = Graph::new(&oracle, false);
        walked.0.values_mut().for_each(|moves| moves.retain(|to, _| near.contains_key(to) && starts.iter().all(|(start, _)| start != to)));
        let fleeing = match spread.distances() {
            Distances::Flat(map) => Distances::Flat(map.fleeing()),
            Distances::Storeys(map) => Distances::Storeys(map.fleeing()),
        };
        assert!(costs_of(&fleeing).keys().eq(near.keys()));
        for &from in near.keys().filter(|&&cell| oracle.can_stand(cell.into())).step_by(19).take(8) {
            let rank = |(refuge, walk): (&Cell, &u32)| (5 * walk + 6 * lack(refuge), lack(refuge));
            let best = walked.least_costs([(from, 0)], u32::MAX).iter().map(rank).min().unwrap();
            let (path, cost): (Vec<Cell>, _) = ask!(&fleeing, |map, place, cell| (map.path(place(from)).map(cell).collect(), map.get(place(from))));
            let walk = path.windows(2).map(|step| walked.0[&step[0]][&step[1]]).sum();
            assert_eq!((rank((path.last().unwrap(), &walk)), cost), (best, Some(best.0 / 5)), "from {from:?}");
        }
    }
}
