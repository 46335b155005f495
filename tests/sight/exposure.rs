//! How much of a target shows.

use gridsight::{Corners, Edge, Sight};
use proptest::prelude::*;

use crate::support::{picture::Picture, seeded, turning::Turn, world::scenes};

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
