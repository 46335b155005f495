//! Who sees whom, and what a team believes of those that it has lost.

use gridsight::Whereabouts::{Gone, Remembered, SlippedAway};
use gridsight::{Actor, Blocks, Bounds, IVec2, OpacityMap, Perception, Sight, TerrainMap};
use proptest::prelude::*;

use super::{BLUE, RED, scout, world_with};
use crate::support::oracle::Rules;
use crate::support::seeded;
use crate::support::world::scenes;

fn row() -> OpacityMap {
    OpacityMap::new(Bounds::from_size(12, 1))
}

#[test]
fn a_team_believes_what_it_saw_until_it_finds_the_place_empty() {
    let (mut world, hero) = world_with(3, 1);
    let [walker, victim, tower] = [2, 3, 4].map(|x| world.add(Actor::new((x, 0))));
    world.update(&row());
    world.move_to(walker, (0, 0));
    world.remove(victim);
    world.move_to(hero, (2, 0));
    world.update(&row());
    let lost = Vec::from_iter(world.team(RED).lost().map(|seen| (seen.actor, seen.whereabouts)));
    assert_eq!(lost, [(walker, SlippedAway), (victim, Gone), (tower, Remembered)]);

    world.remove(tower);
    let last_seen = [9, 3].map(|x| {
        world.move_to(hero, (x, 0));
        world.update(&row());
        [walker, victim, tower].map(|actor| world.team(RED).last_seen(actor).map(|tile| tile.x))
    });
    assert_eq!(last_seen, [[Some(2), None, Some(4)], [None; 3]]);
}

#[test]
fn a_stale_id_never_names_another_actor() {
    let (mut world, _) = world_with(0, 3);
    let before = world.clone();
    let removed = world.add(Actor::new((1, 0)));
    let mut rolled_back = before;
    world.remove(removed);
    world.update(&row());
    for world in [&mut world, &mut rolled_back] {
        let other = world.add(Actor::new((2, 0)));
        world.update(&row());
        assert!(
            !world.move_to(removed, (5, 0))
                && !world.edit(removed, |_| {})
                && !world.remove(removed)
        );
        assert!(world.actor(removed).is_none() && !world.team(RED).sees(removed));
        assert_eq!(world.place_of(other), Some(IVec2::new(2, 0)));
    }
}

#[test]
fn a_cloak_hides_from_all_but_detectors_and_friends() {
    let (mut world, hero) = world_with(0, 8);
    let spy = world.add(Actor::new((3, 0)).with_team(BLUE).cloaked());
    let is_seen = |world: &mut Perception| {
        world.update(&row());
        [
            world.team(RED).sees(spy),
            world.sees(&row(), hero, spy),
            world.line_of_fire(&row(), hero, spy).is_some(),
        ]
    };
    assert!(is_seen(&mut world) == [false; 3] && world.team(BLUE).sees(spy));
    let hound = world.add(scout((4, 0), 1).detecting());
    assert_eq!(is_seen(&mut world), [true; 3]);
    world.move_to(hound, (5, 0));
    assert_eq!(is_seen(&mut world), [false; 3]);
    world.edit(spy, |spy| spy.revealed_to.push(RED));
    assert_eq!(is_seen(&mut world), [true; 3]);
}

#[test]
fn a_building_is_seen_by_its_faces_and_explored_whole() {
    let (map, (mut world, hero)) = (OpacityMap::new(Bounds::from_size(9, 3)), world_with(0, 8));
    let house = world.add(Actor::new((3, 0)).with_body(3, 3).blocking_sight());
    let behind = world.add(Actor::new((7, 1)));
    assert!(world.sees(&map, hero, house) && !world.sees(&map, hero, behind));
    world.update(&map);
    assert_eq!((world.team(RED).visible().count(), world.team(RED).discovered().count()), (12, 18));
}

#[test]
fn thousands_of_arrows_push_no_sighting_out() {
    let (mut world, _) = world_with(0, 3);
    let orc = world.add(Actor::new((3, 0)));
    world.update(&row());
    world.move_to(orc, (9, 0));
    for _ in 0..3 {
        let arrows = Vec::from_iter((0..3000).map(|_| world.add(Actor::new((1, 0)))));
        world.update(&row());
        arrows.into_iter().for_each(|arrow| _ = world.remove(arrow));
    }
    world.update(&row());
    assert_eq!(
        (world.team(RED).last_seen(orc), world.team(RED).sightings().count()),
        (Some(IVec2::new(3, 0)), 2)
    );
}

#[test]
fn only_the_oldest_of_very_many_who_slipped_away_are_forgotten() {
    let (mut world, _) = world_with(0, 3);
    let mut slip_away = |count: usize| {
        let arrows = Vec::from_iter((0..count).map(|_| world.add(Actor::new((3, 0)))));
        world.update(&row());
        arrows.iter().for_each(|&arrow| _ = world.move_to(arrow, (9, 0)));
        world.update(&row());
        arrows[0]
    };
    let arrows = [1, 1, 65_535].map(&mut slip_away);
    assert_eq!(arrows.map(|arrow| world.team(RED).last_seen(arrow).is_some()), [false, true, true]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn sight_stays_mutual_in_reeds((world, rules, tile) in scenes(14)) {
        let mut map = TerrainMap::from_map(&world).unwrap();
        let [sight, way_back]: [Sight; 2] = rules.mutual().map(|rules| Rules { body: (1, 1), ..rules }.sight());
        map.set_blocks(tile, Blocks::CURTAIN);
        let mut actors = Perception::<()>::new();
        let hider = actors.add(Actor::new(tile).with_sight(sight));
        for other in map.bounds() {
            let seeker = actors.add(Actor::new(other).with_sight(way_back));
            prop_assert_eq!(actors.sees(&map, seeker, hider), actors.sees(&map, hider, seeker), "from {}", other);
        }
    }
}
