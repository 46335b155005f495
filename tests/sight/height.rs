//! Hills, low walls and levels.

use gridsight::ShotOutcome::Blocked;
use gridsight::{Bounds, Edge, FnMap, IVec2, MapLayers, Obstacle, Sight, TerrainMap};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::oracle::{Mode, Rules, WallsAndHills};
use crate::support::picture::Picture;
use crate::support::world::{Relief, World, scenes};
use crate::support::{boxed, seeded};

const MAN: Sight = Sight::unlimited().with_height(17);

#[test]
fn known_views() {
    let (levels, looking_at_feet) = (Sight::unlimited().by_levels(), MAN.with_target_height(0));
    for (map, sight, x, seen) in [
        ("@010000", MAN, 0, "@010000"),
        ("@020005", MAN, 0, "@02???5"),
        ("@010000", looking_at_feet, 0, "@01??00"),
        ("@003333", looking_at_feet, 0, "@003???"),
        ("3330000", MAN, 0, "333?000"),
        ("3330000", MAN, 3, "?330000"),
        ("0010002", levels, 0, "00?????"),
        ("0010002", levels, 2, "001000?"),
        ("@.#..", Sight::unlimited().unobstructed(), 0, "@.#.."),
    ] {
        let mut picture = Picture::new(map);
        picture.viewer.x = x;
        assert_eq!(picture.seen_by(sight), seen, "{sight:?}");
    }
}

#[test]
fn a_shot_says_whether_the_ground_or_a_low_wall_stopped_it() {
    let (mut picture, edge) = (Picture::new("@000"), Edge::between((1, 0), (2, 0)));
    picture.map.set_low_wall(edge, 10);
    let sight = MAN.with_target_height(5);
    assert_eq!(picture.seen_by(sight), "@0?0");
    assert_eq!(
        sight.line_of_fire(&picture.map, (0, 0), (2, 0)).outcome(),
        Blocked(Obstacle::LowWall(edge))
    );
    assert!(sight.line_of_fire(&picture.map, (0, 0), (3, 0)).heights().eq([17.0, 13.0, 9.0, 5.0]));

    let shot = MAN.line_of_fire(&Picture::new("@020005").map, (0, 0), (4, 0));
    assert_eq!(
        (shot.outcome(), shot.last_free_tile()),
        (Blocked(Obstacle::Ground(IVec2::new(2, 0))), Some(IVec2::X))
    );
    let bolt = sight.line_of_fire_through(&Picture::new("@0000000").map, (0, 0), (3, 0));
    assert_eq!(bolt.outcome(), Blocked(Obstacle::Ground(IVec2::new(5, 0))));
}

#[test]
fn the_extremes_are_exact_at_the_largest_radius() {
    // A ramp from the lowest ground to the highest, which grazes the rays or is one unit off.
    let ramp = |tile: IVec2| {
        (4 * tile.x - 32_768 + (tile.x + tile.y) % 3 - 1).clamp(-32_768, 32_767) as i16
    };
    let map = boxed(FnMap::new(Bounds::from_size(16_385, 2), |_| false).with_elevation(ramp));
    for heights in [(0, 0), (1, 1), (65_535, 0), (0, 65_535), (65_535, 65_535)] {
        let rules = Rules { heights, ..Rules::plain(16_384) };
        for viewer in [IVec2::ZERO, IVec2::new(16_384, 1)] {
            let fov = rules.sight().fov(&map, viewer);
            for tile in [0, 1, 8191, 16_382, 16_383, 16_384]
                .into_iter()
                .flat_map(|x| [IVec2::new(x, 0), IVec2::new(x, 1)])
            {
                let answers = [
                    fov.contains(tile),
                    rules.sight().can_see(&map, viewer, tile),
                    rules.sight().exposure(&map, viewer, tile) > 0,
                ];
                assert_eq!(
                    answers,
                    [rules.sees(&WallsAndHills(&map), viewer, tile); 3],
                    "{heights:?} at {tile}"
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Large views are first cast without the heights and the haze that look harmless near the eye. A
    /// lone feature farther out may show that they are not.
    #[test]
    fn what_looks_harmless_near_the_eye_is_checked_far_out(
        (world, rules, viewer) in scenes(170),
        radius in 30..140_u32,
        relief in select(vec![Relief::Flat, Relief::Plateau]),
        heights in select(vec![(17, 17), (17, 10), (9, 17), (0, 0), (60, 60)]),
        (smoke, haze_limit) in select(vec![(0, 255), (1000, 150), (1000, 300), (1000, 420)]),
    ) {
        let map = TerrainMap::from_map(&World { relief, smoke, ..world.thinned(8) }).unwrap();
        let sight = Rules { radius, heights, haze_limit, body: (1, 1), mode: Mode::Sloped, ..rules }.sight();
        let fov = sight.fov(&map, viewer);
        for tile in world.bounds {
            prop_assert_eq!(fov.contains(tile), sight.can_see(&map, viewer, tile), "at {}", tile);
        }
    }
}
