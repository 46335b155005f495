//! Arcs, and creatures that have a height.

use std::cmp::Reverse;

use gridsight::ShotOutcome::{Blocked, Clear};
use gridsight::{Aim, Bounds, Edge, IVec2, Obstacle, Sight, TerrainMap, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::geometry::Geometry;
use crate::support::oracle::{Rules, Throw};
use crate::support::picture::Picture;
use crate::support::world::{World, scenes};
use crate::support::{noise, seeded};

const MAN: Sight = Sight::new(20).with_height(17);

#[test]
fn a_creature_stops_only_a_shot_below_its_top() {
    let outcome = |picture: &str| {
        let map = Picture::new(picture).map;
        let aim = MAN.aim(&map, [(0, 0)], [(2, 0)]);
        aim.among_with_heights(|tile| if tile.x == 1 { 18 } else { 0 }).shot().unwrap().outcome()
    };
    assert_eq!(["909", "000"].map(outcome), [Clear, Blocked(Obstacle::Creature(IVec2::X))]);
}

#[test]
fn a_throw_needs_an_apex_of_14_to_clear_a_wall_of_30() {
    let (mut map, wall) = (TerrainMap::new(Bounds::from_size(7, 1)), Edge::between((2, 0), (3, 0)));
    map.set_low_wall(wall, 30);
    let aim = || MAN.aim(&map, [(0, 0)], [(6, 0)]);
    let stopped = Blocked(Obstacle::LowWall(wall));
    assert_eq!(
        [0, 13, 14].map(|apex| aim().arcing(apex).shot().unwrap().outcome()),
        [stopped, stopped, Clear]
    );

    let lowest = [13, 14, u16::MAX].map(|most| aim().arcing_up_to(most).shot().unwrap());
    assert_eq!(
        lowest.map(|shot| (shot.apex(), shot.last_free_tile().unwrap().x)),
        [(0, 2), (14, 6), (14, 6)]
    );
    assert!(
        aim().arcing(18).shot().unwrap().heights().eq([17.0, 27.0, 33.0, 35.0, 33.0, 27.0, 17.0])
    );
}

#[test]
fn an_arc_lands_on_a_tile_that_it_comes_down_on_and_before_one_that_it_flies_into() {
    let landing = |picture: &str| {
        let map = Picture::new(picture).map;
        let shot = MAN.aim(&map, [(0, 0)], [(4, 0)]).arcing(8).flying_on().shot().unwrap();
        (shot.last_free_tile().unwrap().x, shot.normal())
    };
    // It is at 12.5 on entering x = 5, at 7 over it, at 0.5 on entering x = 6, and at -7 over that.
    assert_eq!(landing("00000000"), (6, None));
    assert_eq!(landing("00000100"), (5, None));
    assert_eq!(landing("00000200"), (4, Some(IVec2::NEG_X)));
}

#[test]
fn an_arc_flies_through_smoke_but_not_over_an_opaque_tile() {
    let is_clear = |picture: &str| {
        let map = Picture::new(picture).map;
        MAN.aim(&map, [(0, 0)], [(4, 0)]).arcing_up_to(1000).shot().unwrap().is_clear()
    };
    assert_eq!(["@~~~.", "@.#.."].map(is_clear), [true, false]);
}

fn creatures(tile: IVec2) -> u16 {
    [5, 17, 18, 30, u16::MAX].get(noise(5, tile, 0) as usize % 30).copied().unwrap_or(0)
}

fn aim<'a>(
    world: &'a World,
    rules: Rules,
    [from, to]: [IVec2; 2],
    apex: Option<u16>,
) -> Aim<'a, World> {
    let aim = rules.sight().aim(world, [from], [to]).among_with_heights(creatures);
    if let Some(apex) = apex { aim.arcing(apex) } else { aim }
}

fn apexes() -> impl Strategy<Value = Option<u16>> {
    select(vec![None, None, Some(0), Some(3), Some(12), Some(40), Some(u16::MAX)])
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn a_shot_gets_there_exactly_if_one_of_its_rays_does((world, rules, viewer) in scenes(20), apex in apexes()) {
        let (rules, geometry) = (Rules { body: (1, 1), ..rules }, Geometry::of(&world));
        // On a small world that wraps, a ray may pass its own ends, whose creatures do not count.
        prop_assume!(world.tiling.wrap().is_none() || world.bounds.width().min(world.bounds.height()) > 2);
        for target in world.bounds {
            let takes_any_ray = world.is_opaque(target) && apex.is_none() && !rules.sight().is_unobstructed();
            let courses = rules.looks(&world, viewer, target).into_iter().flat_map(|(_, offset)| geometry.courses(offset));
            let mut rays = courses.flat_map(|course| course.lanes().chain(course.fan().into_iter().filter(move |_| takes_any_ray).map(|(ray, _)| ray)));
            let expected = rays.any(|ray| rules.flies(&world, viewer, &ray, (rules.heights.1.into(), 1), &Throw { apex, creatures }) == Some(true));
            prop_assert_eq!(aim(&world, rules, [viewer, target], apex).shot().unwrap().is_clear(), expected, "at {}", target);
        }
    }

    #[test]
    fn a_throw_is_clear_both_ways_or_neither((world, rules, a) in scenes(20), apex in apexes()) {
        let [there, back] = Rules { body: (1, 1), ..rules }.mutual();
        for b in world.bounds.tiles().filter(|&b| !world.is_opaque(a) && !world.is_opaque(b)) {
            let haze_if_clear = |rules, ends| aim(&world, rules, ends, apex).shot().filter(|shot| shot.is_clear()).map(|shot| shot.haze());
            prop_assert_eq!(haze_if_clear(there, [a, b]), haze_if_clear(back, [b, a]), "at {}", b);
        }
    }

    #[test]
    fn the_lowest_arc_is_the_first_that_gets_there_or_comes_nearest((world, rules, viewer) in scenes(16), most in 0..25_u16, goes_round: bool) {
        for target in world.bounds.tiles().step_by(5) {
            let aim = || aim(&world, rules, [viewer, target], None);
            let aim = || if goes_round { aim().round_creatures() } else { aim() };
            let first_clear = (0..=most).find(|&apex| aim().arcing(apex).shot().unwrap().is_clear());
            let shot = aim().arcing_up_to(most).shot().unwrap();
            prop_assert_eq!(shot.is_clear().then_some(shot.apex()), first_clear);
            prop_assert_eq!(shot, aim().arcing(shot.apex()).shot().unwrap());

            let alone = || Rules { body: (1, 1), ..rules }.sight().aim(&world, [viewer], [target]);
            let throws = (0..=most).map(|apex| alone().arcing(apex).shot().unwrap());
            let nearest = throws.min_by_key(|shot| (!shot.is_clear(), Reverse(shot.path().len()))).unwrap();
            prop_assert_eq!(alone().arcing_up_to(most).shot().unwrap().apex(), nearest.apex());
        }
    }
}
