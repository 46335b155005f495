//! What a shot reports beyond being clear.

use gridsight::{
    Bounds, Corners, Edge, IVec2, Obstacle, Obstructed, OpacityMap, Shot, Sight, SliceMap,
};
use gridsight::{ShotOutcome::*, Symmetric, Vec2};
use proptest::prelude::*;

use crate::support::{pairs, picture::Picture, seeded, world::scenes};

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
    let bolt = Sight::new(13).line_of_fire_through(&map, (0, 0), (4, 1));
    assert_eq!(
        (bolt.outcome(), pairs(bolt.path())),
        (OutOfRange, pairs(Symmetric::new((0, 0), (12, 3))))
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn on_open_ground_a_shot_follows_the_symmetric_line(a in (-99..99, -99..99), b in (-99..99, -99..99)) {
        let shot = Sight::unlimited().line_of_fire(&OpacityMap::new(Bounds::around((0, 0), 99)), a, b);
        prop_assert_eq!(pairs(shot.path()), pairs(Symmetric::new(a, b)));
    }

    #[test]
    fn a_bolt_begins_as_the_shot_and_obeys_the_rule((world, rules, viewer) in scenes(20)) {
        for target in world.bounds {
            let shot = rules.sight().line_of_fire(&world, viewer, target);
            let bolt: Vec<_> = rules.sight().line_of_fire_through(&world, viewer, target).path().collect();
            prop_assert!(bolt.starts_with(&shot.path().collect::<Vec<_>>()));
            prop_assert!(rules.reaches(&world, &bolt));
        }
    }
}
