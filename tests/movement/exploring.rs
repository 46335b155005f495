//! Exploring ends, takes only legal steps, and leaves out nothing.

use gridsight::{
    Actor, Diagonals, FogState, IVec3, Movement, Perception, Perception3d, RangeShape, Sight, Team,
};
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{Cell, Graph};
use super::parsed;
use super::walk::{Spot, on_either, walks};
use crate::support::{boxed, seeded};
use gridsight::{Blocks, MapLayers};

#[test]
fn exploring_round_a_pillar_ends() {
    let map = parsed("#####/#@..#/#.#.#/#...#/#####");
    for sight in [Sight::new(0), Sight::new(1), Sight::new(1).with_shape(RangeShape::Circle)] {
        let mut world = Perception::new();
        let hero = world.add(Actor::new((1, 1)).with_team(Team(0)).with_sight(sight));
        let steps = std::iter::from_fn(|| {
            world.update(&map);
            let next = world.explore(&map, hero, &Movement::new(Diagonals::Always))?.tiles()[1];
            world.move_to(hero, next).then_some(next)
        });
        let steps = Vec::from_iter(steps.take(20));
        assert!(steps.len() < 20 && steps.iter().all(|&tile| !map.is_opaque(tile)), "{steps:?}");
        assert!(
            map.bounds()
                .tiles()
                .all(|tile| map.is_opaque(tile)
                    || world.team(Team(0)).state(tile) != FogState::Unseen)
        );
    }
}

#[test]
fn an_explorer_bumps_into_a_gate_that_was_shut_unseen() {
    let (mut map, walker) = (parsed("....."), Movement::new(Diagonals::Never));
    let mut world = Perception::new();
    let hero = world.add(Actor::new((0, 0)).with_team(Team(0)));
    world.reveal_tiles(Team(0), [(0, 0), (1, 0), (2, 0), (3, 0)]);
    world.update(&map);
    map.set_opaque((2, 0), true);
    assert_eq!(world.explore(&map, hero, &walker).unwrap().cost(), 3);
    world.move_to(hero, (1, 0));
    assert_eq!(world.explore(&map, hero, &walker), None);
}

/// Explores with either kind of perception. Gives the places visited, and whether each of some cells is explored in the end.
macro_rules! explore {
    ($world:ty, $map:ident, $movement:ident, $actor:expr, $place:expr, $cell:expr, $most:expr, $asked:expr) => {{
        let mut world = <$world>::new();
        let (hero, mut visited) = (world.add($actor), Vec::<IVec3>::new());
        world.update($map);
        while let Some(path) =
            world.explore($map, hero, &$movement).filter(|_| visited.len() < $most)
        {
            visited.push($cell(path.tiles()[1]));
            world.move_to(hero, path.tiles()[1]);
            world.update($map);
        }
        (
            visited,
            Vec::from_iter(
                $asked
                    .iter()
                    .map(|&cell| world.team(Team(0)).state($place(cell)) != FogState::Unseen),
            ),
        )
    }};
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn exploring_ends_with_all_in_reach_explored(walk in walks(), from: Spot, radius in select(vec![0, 1, 4])) {
        let (oracle, from, sight) = (walk.oracle(), walk.tower.cell_at(from), Sight::new(radius));
        prop_assume!(oracle.can_stand(from));
        let (graph, cells) = (Graph::new(&oracle, false), Vec::from_iter(walk.tower.cells()));
        let most = 30 * cells.len();
        let (visited, explored) = on_either!(walk, false, |movement, map|
            explore!(Perception, map, movement, Actor::new(from.truncate()).with_team(Team(0)).with_sight(sight), IVec3::truncate, |tile: gridsight::IVec2| tile.extend(0), most, cells),
            explore!(Perception3d, map, movement, Actor::new(from).with_team(Team(0)).with_sight(sight), |cell: IVec3| cell, |cell| cell, most, cells));
        prop_assert!(visited.len() < most);
        let end = visited.into_iter().fold(from, |at, next| {
            assert!(graph.0[&Cell::from(at)].contains_key(&Cell::from(next)), "{at} to {next}");
            next
        });
        for place in graph.least_costs([(end.into(), 0)], u32::MAX).into_keys() {
            prop_assert!(explored[cells.iter().position(|&cell| cell == place.into()).unwrap()], "{:?} from {}", place, end);
        }
    }
}
