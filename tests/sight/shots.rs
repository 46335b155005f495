//! What a shot reports beyond being clear.

use gridsight::{
    Bounds, Corners, Edge, IVec2, Obstacle, Obstructed, OpacityMap, Shot, Sight, SliceMap,
};
use gridsight::{ShotOutcome::*, Symmetric, Vec2};
use proptest::prelude::*;

use crate::support::{pairs, picture::Picture, seeded};

fn shoot(map: &str, target: (i32, i32)) -> Shot {
    let picture = Picture::new(map);
    Sight::new(6).with_corners(Corners::Sealed).line_of_fire(&picture.map, picture.viewer, target)
}

#[test]
fn a_shot_takes_the_lane_that_is_clear() {
    assert_eq!(
        pairs(shoot("@.#..\n.....", (4, 1)).path()),
        [(0, 0), (1, 0), (2, 1), (3, 1), (4, 1)]
    );
    assert_eq!(
        pairs(shoot("@....\n..#..", (4, 1)).path()),
        [(0, 0), (1, 0), (2, 0), (3, 1), (4, 1)]
    );
}

#[test]
fn a_blocked_shot_names_its_obstacle_and_ends_there() {
    let at = IVec2::new;
    for (map, target, obstacle, len) in [
        ("@.#..", (4, 0), Obstacle::Tile(at(2, 0)), 3),
        ("@~.~.", (4, 0), Obstacle::Haze(at(3, 0)), 4),
        ("@#\n#.", (1, 1), Obstacle::Corner(at(1, 0), at(0, 1)), 1),
        ("@#...\n.....\n...#.", (4, 2), Obstacle::Tile(at(3, 2)), 4),
    ] {
        let shot = shoot(map, target);
        assert_eq!((shot.outcome(), shot.path().len()), (Blocked(obstacle), len), "on {map}");
    }

    let (mut picture, edge) = (Picture::new("@..."), Edge::between((1, 0), (2, 0)));
    picture.map.set_thin_wall(edge, true);
    let shot = Sight::new(6).line_of_fire(&picture.map, (0, 0), (3, 0));
    assert_eq!(
        (shot.outcome(), pairs(shot.path())),
        (Blocked(Obstacle::Edge(edge)), vec![(0, 0), (1, 0)])
    );
}

#[test]
fn a_shot_ends_with_the_range_the_cone_or_the_map() {
    let summary = |shot: Shot| (shot.outcome(), shot.path().len());
    assert_eq!(summary(shoot("@.........", (9, 0))), (OutOfRange, 7));
    assert_eq!(summary(shoot("@.........", (i32::MAX, 0))), (OutOfRange, 7));
    assert_eq!(summary(shoot("@..", (5, 0))), (OffMap, 3));
    assert_eq!(summary(shoot("@..", (0, 0))), (Clear, 1));

    let map = OpacityMap::new(Bounds::from_size(9, 9));
    assert_eq!(summary(Sight::new(6).line_of_fire(&map, (-1, 0), (1, 0))), (OffMap, 0));
    let guard = Sight::new(6).with_cone(Vec2::X, 90.0).unwrap();
    assert_eq!(summary(guard.line_of_fire(&map, (4, 4), (2, 4))), (OutsideCone, 1));
    assert_eq!(guard.line_of_fire_any(&map, (4, 4), Bounds::EMPTY), None);
}

#[test]
fn glass_and_creatures_stop_arrows_but_not_eyes() {
    let tiles: Vec<char> = "@.o..=......".chars().collect();
    let bounds = Bounds::from_size(6, 2);
    let eyes = SliceMap::new(bounds, &tiles, |&tile| tile == '#');
    let arrows = Obstructed::new(SliceMap::new(bounds, &tiles, |&tile| tile == '='), |tile| {
        tile == IVec2::new(2, 0)
    });
    let sight = Sight::new(9);

    assert!(
        sight.can_see(&eyes, (0, 0), (4, 0))
            && !sight.line_of_fire(&arrows, (0, 0), (4, 0)).is_clear()
    );
    let shot = sight.line_of_fire(&arrows, (0, 0), (4, 1));
    assert_eq!((shot.outcome(), shot.path().nth(2)), (Clear, Some(IVec2::new(2, 1))));
}

#[test]
fn a_bolt_flies_on_along_the_same_line() {
    let map = OpacityMap::new(Bounds::from_size(40, 40));
    let bolt = Sight::new(12).line_of_fire_through(&map, (0, 0), (4, 1));
    assert_eq!(
        (bolt.outcome(), pairs(bolt.path())),
        (OutOfRange, pairs(Symmetric::new((0, 0), (12, 3))))
    );
}

#[test]
fn a_bolt_flies_on_by_the_lane_that_gets_farther() {
    let map = Picture::new("@......./...#..../........").map;
    let [near, far] = [(2, 1), (4, 2)]
        .map(|through| Sight::unlimited().line_of_fire_through(&map, (0, 0), through));
    assert_eq!(
        (near, near.outcome(), near.path().next_back()),
        (far, OffMap, Some(IVec2::new(4, 2)))
    );
}

#[test]
fn a_large_body_fires_from_its_nearest_clear_tile() {
    let (map, ogre) =
        (OpacityMap::new(Bounds::from_size(7, 5)), Sight::unlimited().with_body(2, 2));
    assert_eq!(
        pairs(ogre.line_of_fire_through(&map, (0, 0), (2, 1)).path()),
        Vec::from_iter((1..7).map(|x| (x, 1)))
    );
    let shot = Sight::unlimited().line_of_fire_any(&map, (5, 1), ogre.body_at((0, 0))).unwrap();
    assert_eq!(shot.path().next_back(), Some(IVec2::ONE));
}

#[test]
fn a_creature_is_no_wall() {
    let (map, sealed) =
        (Picture::new("@#./#o./...").map, Sight::unlimited().with_corners(Corners::Sealed));
    let shot =
        sealed.aim(&map, [(0, 0)], [(2, 2)]).among(|tile| tile == IVec2::ONE).shot().unwrap();
    assert_eq!(shot.outcome(), Blocked(Obstacle::Corner(IVec2::X, IVec2::Y)));
    let open = OpacityMap::new(map.bounds());
    assert!(
        sealed
            .aim(&open, [(0, 0)], [(2, 2)])
            .among(|tile| tile.x + tile.y == 1)
            .shot()
            .unwrap()
            .is_clear()
    );
}

#[test]
fn a_creature_that_is_not_seen_stops_a_shot() {
    let guard = Sight::new(9).with_cone(Vec2::X, 60.0).unwrap();
    for (map, sight, creature, target) in [
        (Picture::new("@..../..#o.").map, Sight::new(9), IVec2::new(3, 1), (4, 1)),
        (OpacityMap::new(Bounds::from_size(8, 5)).into(), guard, IVec2::ONE, (7, 4)),
    ] {
        assert!(sight.can_see(&map, (0, 0), target) && !sight.can_see(&map, (0, 0), creature));
        let shot = sight.aim(&map, [(0, 0)], [target]).among(|tile| tile == creature).shot();
        assert_eq!(shot.unwrap().outcome(), Blocked(Obstacle::Creature(creature)));
    }
}

#[test]
fn of_two_clear_lanes_a_shot_takes_the_less_hazy() {
    for (map, target) in [("@~./...", (2, 1)), (".../@~.", (2, 0)), (".~@/...", (0, 1))] {
        let shot = shoot(map, target);
        assert_eq!((shot.outcome(), shot.haze()), (Clear, 0), "on {map}");
    }
}

#[test]
fn another_aim_point_misses_a_friend() {
    let (map, friend) = (OpacityMap::new(Bounds::from_size(12, 4)), IVec2::new(2, 0));
    let aim = Sight::new(9).aim(&map, [(0, 0)], [(5, 1)]).among(|tile| tile == friend);
    assert_eq!(aim.shot().unwrap().outcome(), Blocked(Obstacle::Creature(friend)));
    let shot = aim.round_creatures().shot().unwrap();
    assert_eq!(
        (shot.outcome(), pairs(shot.path())),
        (Clear, vec![(0, 0), (1, 0), (2, 1), (3, 1), (4, 1), (5, 1)])
    );
}

#[test]
fn a_grenade_bursts_on_its_own_side_of_a_wall() {
    let map = Picture::new("...#.../@..#.../...#...").map;
    let burst = Sight::new(9).line_of_fire(&map, (0, 1), (6, 1)).last_free_tile().unwrap();
    assert!(
        burst == IVec2::new(2, 1) && Sight::new(3).fov(&map, burst).iter().all(|tile| tile.x <= 3)
    );
}

#[test]
fn a_shot_tells_the_normal_of_what_it_hit() {
    for (map, target, normal) in [
        ("@.#", (2, 0), Some((-1, 0))),
        ("@..../#####", (3, 1), Some((0, -1))),
        ("@../.#./...", (2, 2), Some((-1, -1))),
        ("@.#/.##", (2, 1), Some((-1, -1))),
        ("@#/#.", (1, 1), Some((-1, -1))),
        ("@~~.", (3, 0), None),
        ("@..", (2, 0), None),
    ] {
        assert_eq!(shoot(map, target).normal(), normal.map(IVec2::from), "on {map}");
    }
    let solid = Sight::new(9).with_corners(Corners::Solid).line_of_fire(
        &Picture::new("@#./...").map,
        (0, 0),
        (2, 1),
    );
    assert_eq!(
        (solid.outcome(), solid.normal()),
        (Blocked(Obstacle::Tile(IVec2::X)), Some(IVec2::NEG_X))
    );
    let solid = Sight::new(9).with_corners(Corners::Solid).line_of_fire(
        &Picture::new("@#../..../....").map,
        (0, 0),
        (3, 2),
    );
    assert_eq!(
        (solid.outcome(), solid.normal()),
        (Blocked(Obstacle::Clipped(IVec2::X)), Some(IVec2::NEG_X))
    );
}

#[test]
fn a_shot_tells_its_haze_and_the_edges_that_it_crossed() {
    assert_eq!([(2, 0), (3, 0)].map(|target| shoot("@~~.", target).haze()), [128, 256]);
    let edges = |map: &str| {
        let map = Picture::new(map).map;
        Sight::new(9).line_of_fire(&map, (0, 0), (3, 2)).edges(&map).collect::<Vec<_>>()
    };
    let along = |tiles: [(i32, i32); 6]| {
        tiles.windows(2).map(|pair| Edge::between(pair[0], pair[1])).collect::<Vec<_>>()
    };
    assert_eq!(edges("@.../..../...."), along([(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (3, 2)]));
    assert_eq!(edges("@#../..../...."), along([(0, 0), (0, 1), (1, 1), (2, 1), (2, 2), (3, 2)]));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn on_open_ground_a_shot_follows_the_symmetric_line(a in (-99..99, -99..99), b in (-99..99, -99..99)) {
        let shot = Sight::unlimited().line_of_fire(&OpacityMap::new(Bounds::around((0, 0), 99)), a, b);
        prop_assert_eq!(pairs(shot.path()), pairs(Symmetric::new(a, b)));
    }
}
