//! Haze that has a height.

use gridsight::{Bounds, IVec2, Light, Lighting, MapLayers, Sight, TerrainMap, TileMap};
use proptest::prelude::*;

use crate::support::oracle::Rules;
use crate::support::world::smoky_scenes;
use crate::support::{distinct, seeded};

const MAN: Sight = Sight::new(20).with_height(17);

/// Two roofs, with smoke in the street between them.
fn street() -> TerrainMap {
    let mut map = TerrainMap::new(Bounds::from_size(4, 1));
    for (roof, street) in [(0, 1), (3, 2)] {
        map.set_elevation((roof, 0), 90);
        map.set_haze((street, 0), 200);
    }
    map
}

#[test]
fn smoke_in_the_street_hides_nothing_between_roofs() {
    let answers = |map: &dyn TileMap| {
        let (a, b) = ((0, 0), (3, 0));
        let shot = MAN.line_of_fire(map, a, b);
        (
            MAN.fov(map, a).contains(b),
            MAN.can_see(map, a, b),
            shot.is_clear(),
            MAN.exposure(map, a, b),
        )
    };
    assert_eq!(answers(&street().with_haze_height(|_| 30)), (true, true, true, 255));
    assert_eq!(answers(&street()), (false, false, false, 0));
}

#[test]
fn a_ray_that_grazes_haze_gathers_none() {
    let haze_at =
        |height| MAN.line_of_fire(&street().with_haze_height(|_| height), (0, 0), (3, 0)).haze();
    assert_eq!([107, 108].map(haze_at), [0, 400]);
}

#[test]
fn smoke_dims_only_the_light_that_goes_through_it() {
    let level_behind = |height| {
        let mut lighting = Lighting::new();
        let lamp = Light::new(MAN.with_haze_limit(999), [200; 3]);
        lighting.add_light((0, 0), lamp.with_falloff(gridsight::Falloff::Flat).dimmed_by_haze());
        lighting.update(&street().with_haze_height(|_| height));
        lighting.level(IVec2::new(3, 0))[0]
    };
    assert_eq!([30, 200].map(level_behind), [200, 120]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_view_is_exact((world, rules, viewer) in smoky_scenes(30)) {
        prop_assert_eq!(distinct(&rules.sight().fov(&world, viewer)), rules.view(&world, viewer));
    }

    #[test]
    fn the_exposure_is_within_one_of_the_exact_share((world, rules, viewer) in smoky_scenes(20), skipped in 0..11_usize) {
        for target in world.bounds.tiles().skip(skipped).step_by(11) {
            let (exposure, exact) = (rules.sight().exposure(&world, viewer, target), rules.exposure(&world, viewer, target));
            prop_assert_eq!(exposure > 0, exact.is_some(), "at {}", target);
            prop_assert!((f64::from(exposure) - 255.0 * exact.unwrap_or(0.0)).abs() <= 1.0, "{} for {:?} at {}", exposure, exact, target);
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_large_view_agrees_with_lines_of_sight((world, rules, viewer) in smoky_scenes(170), radius in 30..140_u32) {
        let map = TerrainMap::from_map(&world.thinned(8)).unwrap();
        let sight = Rules { radius, body: (1, 1), ..rules }.sight();
        let fov = sight.fov(&map, viewer);
        prop_assert_eq!(distinct(&fov), distinct(world.bounds.tiles().filter(|&tile| sight.can_see(&map, viewer, tile))));
    }
}
