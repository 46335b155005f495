//! How much of a target shows.

use gridsight::{Bounds, Corners, Edge, FnMap, Sight};
use proptest::prelude::*;

use crate::support::{
    picture::Picture,
    seeded,
    turning::Turn,
    world::{scenes, smoky_scenes},
};

#[test]
fn known_values() {
    let (open, man) = (Sight::unlimited(), Sight::unlimited().with_height(17));
    for (map, sight, target, exposure) in [
        ("@......", open, (6, 0), 255),
        ("@....../.....#./.......", open, (6, 2), 178),
        ("@....../.....#./.......", open.with_corners(Corners::Solid), (6, 2), 128),
        ("@.#../.....", open, (4, 1), 128),
        ("@000010", man, (6, 0), 126),
        ("@100000", man, (6, 0), 255),
    ] {
        assert_eq!(sight.exposure(&Picture::new(map).map, (0, 0), target), exposure, "on {map}");
    }
    for (x, exposure) in [(5, 115), (0, 255)] {
        let mut map = Picture::new("@000000").map;
        map.set_low_wall(Edge::between((x, 0), (x + 1, 0)), 10);
        assert_eq!(man.exposure(&map, (0, 0), (6, 0)), exposure);
    }
}

#[test]
fn a_large_target_shows_the_mean_of_its_tiles_to_the_best_eye() {
    let map = Picture::new("@.#../.....").map;
    assert_eq!(Sight::unlimited().aim(&map, [(0, 0)], [(4, 0), (4, 1)]).exposure(), 64);
    assert_eq!(Sight::unlimited().aim(&map, [(0, 0), (3, 1)], [(4, 0), (4, 1)]).exposure(), 255);
}

#[test]
fn a_small_area_reads_little_of_an_endless_map_however_far_away_it_is() {
    for (centre, most_reads) in [((3, 0), 500), ((9000, 9000), 5_000_000)] {
        let reads = std::cell::Cell::new(0);
        let map = FnMap::new(Bounds::ENDLESS, |_| reads.replace(reads.get() + 1) < 0);
        let mut exposures = [0; 9];
        Sight::unlimited().read_exposures(&map, (0, 0), Bounds::around(centre, 1), &mut exposures);
        assert!(exposures == [255; 9] && reads.get() <= most_reads, "{reads:?}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_is_within_one_of_the_exact_share((world, rules, viewer) in scenes(26), skipped in 0..7_usize) {
        for target in world.bounds.tiles().skip(skipped).step_by(7) {
            let (exposure, exact) = (rules.sight().exposure(&world, viewer, target), rules.exposure(&world, viewer, target));
            prop_assert_eq!(exposure > 0, exact.is_some(), "at {}", target);
            prop_assert!((f64::from(exposure) - 255.0 * exact.unwrap_or(0.0)).abs() <= 1.0, "{} for {:?} at {}", exposure, exact, target);
        }
    }

    #[test]
    fn in_bulk_it_is_the_same_as_for_each_tile(
        (world, rules, viewer) in prop_oneof![scenes(30).boxed(), scenes(90).boxed(), smoky_scenes(40).boxed()],
        part in proptest::option::of((any::<(u16, u16)>(), 0..20_u32)),
    ) {
        let area = part.map_or(world.bounds, |(at, radius)| Bounds::around(world.tile_at(at), radius));
        let mut exposures = vec![7; area.area() as usize];
        rules.sight().read_exposures(&world, viewer, area, &mut exposures);
        for (tile, exposure) in area.tiles().zip(exposures) {
            prop_assert_eq!(exposure, rules.sight().exposure(&world, viewer, tile), "at {}", tile);
        }
    }

    #[test]
    fn it_is_the_same_in_a_mirror((world, rules, viewer) in scenes(40), symmetry in 1..12_u8) {
        let [before, after] = [0, symmetry].map(|symmetry| {
            let turn = Turn { world, symmetry, shift: [symmetry.into(); 2].into() };
            let (map, moved) = turn.map();
            let (rules, viewer) = turn.viewer(&map, rules, moved(viewer));
            Vec::from_iter(world.bounds.tiles().map(|tile| rules.sight().exposure(&map, viewer, moved(tile))))
        });
        prop_assert_eq!(before, after);
    }
}
