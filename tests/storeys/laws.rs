//! The laws of sight, across storeys.

use gridsight::{Bounds, Fov3d, IVec3, TerrainMap3d, TileMap3d, Tiling};
use proptest::prelude::*;

use super::oracle::Oracle3d;
use super::tower::{Tower, distinct_cells, tower_scenes};
use crate::support::oracle::{Mode, Rules};
use crate::support::seeded;
use crate::support::turning::Turn;
use crate::support::world::World;

/// The map's cells and a rim of cells outside it.
fn with_rim(tower: &Tower) -> impl Iterator<Item = IVec3> + use<> {
    let (bounds, storeys) = (tower.world.bounds, tower.storeys());
    let area = Bounds::new(
        bounds.min().saturating_sub([1, 1].into()),
        bounds.max().saturating_add([1, 1].into()),
    );
    (storeys.start.saturating_sub(1)..=storeys.end)
        .flat_map(move |z| area.tiles().map(move |tile| tile.extend(z)))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn exactness((tower, rules, viewer) in tower_scenes(18, 5)) {
        let (oracle, fov) = (Oracle3d::new(tower, rules), rules.sight().fov_3d(&tower, viewer));
        for cell in tower.cells() {
            let answers = [rules.sight().can_see_3d(&tower, viewer, cell), fov.contains(cell)];
            prop_assert_eq!(answers, [oracle.sees(viewer, cell); 2], "at {}", cell);
        }
    }

    #[test]
    fn agreement((tower, rules, viewer) in tower_scenes(24, 7)) {
        let (sight, fov) = (rules.sight(), rules.sight().fov_3d(&tower, viewer));
        let seen = distinct_cells(fov.iter());
        prop_assert_eq!((seen.len(), seen.is_empty()), (fov.len(), fov.is_empty()));
        for cell in with_rim(&tower) {
            let shot = sight.line_of_fire_3d(&tower, viewer, cell);
            let answers = [fov.contains(cell), sight.can_see_3d(&tower, viewer, cell), shot.is_clear()];
            prop_assert_eq!(answers, [seen.contains(&cell.to_array()); 3], "at {}: {:?}", cell, shot);
        }
    }

    #[test]
    fn symmetry((tower, rules, a) in tower_scenes(30, 8)) {
        let [there, back] = Rules { body: (1, 1), ..rules }.mutual().map(|rules| rules.sight());
        for b in tower.cells().filter(|&b| !tower.is_wall(a) && !tower.is_wall(b)) {
            prop_assert_eq!(there.can_see_3d(&tower, a, b), back.can_see_3d(&tower, b, a), "at {}", b);
        }
    }

    #[test]
    fn no_favoured_direction((tower, rules, viewer) in tower_scenes(30, 4), symmetry in 0..12_u8, shift in (-99..99, -99..99)) {
        let [before, after] = [(0, (0, 0)), (symmetry, shift)].map(|(symmetry, shift)| {
            let turn_of = |z| Turn { world: tower.world_of(z), symmetry, shift: shift.into() };
            let turn = turn_of(viewer.z);
            let (own, moved) = turn.map();
            let mut map = TerrainMap3d::new(own.bounds(), tower.storeys(), tower.storey_height);
            tower.storeys().for_each(|z| *map.storey_mut(z) = turn_of(z).map().0);
            let moved = |cell: IVec3| moved(cell.truncate()).extend(cell.z);
            tower.cells().for_each(|cell| map.set_floor(moved(cell), tower.has_floor(cell)));
            let (rules, tile) = turn.viewer(&own, rules, moved(viewer).truncate());
            let fov = rules.sight().fov_3d(&map, tile.extend(viewer.z));
            distinct_cells(tower.cells().filter(|&cell| fov.contains(moved(cell))))
        });
        prop_assert_eq!(before, after);
    }

    #[test]
    fn determinism_over_storage((tower, rules, viewer) in tower_scenes(50, 5), earlier in tower_scenes(30, 6)) {
        let expected = rules.sight().fov_3d(&tower, viewer);
        let mut reused = Fov3d::default();
        earlier.1.sight().fov_3d_into(&earlier.0, earlier.2, &mut reused);
        rules.sight().fov_3d_into(&tower.stored(), viewer, &mut reused);
        prop_assert_eq!(distinct_cells(reused.iter()), distinct_cells(expected.iter()));
        prop_assert_eq!(&reused.clone(), &expected);
        match TerrainMap3d::from_map(&tower) {
            Ok(copy) => prop_assert_eq!(rules.sight().fov_3d(&copy, viewer), expected),
            Err(error) => prop_assert_eq!(Err(error), tower.stored().check_storeys()),
        }
    }

    #[test]
    fn a_sight_without_a_height_takes_half_a_storey((tower, rules, viewer) in tower_scenes(10, 4)) {
        let height = if rules.mode == Mode::ByLevels { 0 } else { tower.storey_height / 2 };
        let rules = Rules { heights: (height, height), ..rules };
        let (oracle, sight) = (Oracle3d::new(tower, rules), rules.sight_without_heights());
        let fov = sight.fov_3d(&tower, viewer);
        for cell in tower.cells() {
            let shot = sight.line_of_fire_3d(&tower, viewer, cell);
            let answers = [sight.can_see_3d(&tower, viewer, cell), fov.contains(cell), shot.is_clear()];
            prop_assert_eq!(answers, [oracle.sees(viewer, cell); 3], "at {}", cell);
        }
    }

    #[test]
    fn on_one_storey_all_answers_are_those_of_2d((tower, rules, viewer) in tower_scenes(14, 3), is_alone: bool) {
        let tower = if is_alone { Tower { lowest: viewer.z, count: 1, ..tower } } else { tower };
        let (sight, world, eye) = (rules.sight(), tower.world_of(viewer.z), viewer.truncate());
        let fov = sight.fov_3d(&tower, viewer);
        prop_assert_eq!(fov.storey(viewer.z), &sight.fov(&world, eye));
        for tile in world.bounds {
            let cell = tile.extend(viewer.z);
            prop_assert_eq!(sight.exposure_3d(&tower, viewer, cell), sight.exposure(&world, eye, tile));
            let has_creature = |x: i32| x % 5 == 0;
            let flat = sight.aim(&world, [eye], [tile]).among(|tile| has_creature(tile.x));
            let deep = sight.aim_3d(&tower, [viewer], [cell]).among(|cell| has_creature(cell.x));
            // Under another storey an arc may leave this one.
            let (flat, deep) = if is_alone && tile.y % 2 == 0 { (flat.arcing_up_to(40), deep.arcing_up_to(40)) } else { (flat, deep) };
            let (flat, deep) = (flat.shot().unwrap(), deep.shot().unwrap());
            prop_assert!(deep.path().eq(flat.path().map(|tile| tile.extend(viewer.z))), "{:?} and {:?}", deep, flat);
            prop_assert_eq!(
                (deep.outcome(), deep.haze(), deep.apex(), deep.normal().map(IVec3::truncate), deep.last_free_cell().map(IVec3::truncate)),
                (flat.outcome(), flat.haze(), flat.apex(), flat.normal(), flat.last_free_tile())
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Beyond the first band, and wider than one block.
    #[test]
    fn agreement_far_out((tower, rules, viewer) in tower_scenes(170, 4), radius in 30..140_u32) {
        let tower = Tower { world: tower.world.thinned(6), ..tower };
        let sight = Rules { radius, body: (1, 1), ..rules }.sight();
        let fov = sight.fov_3d(&tower, viewer);
        for cell in tower.cells().step_by(3) {
            prop_assert_eq!(fov.contains(cell), sight.can_see_3d(&tower, viewer, cell), "at {}", cell);
        }
    }

    /// So many cells are near the limit that beams leave most of them in doubt.
    #[test]
    fn agreement_in_thin_haze((tower, rules, viewer) in tower_scenes(60, 6), haze_limit in 10..70_u32) {
        let tower = Tower { world: World { smoke: 1000, ..tower.world.thinned(16) }, floors: tower.floors / 20, ..tower };
        let sight = Rules { radius: 64, body: (1, 1), haze_limit, ..rules }.sight();
        let fov = sight.fov_3d(&tower, viewer);
        for cell in tower.cells() {
            prop_assert_eq!(fov.contains(cell), sight.can_see_3d(&tower, viewer, cell), "at {}", cell);
        }
    }

    #[test]
    fn agreement_in_tall_maps((tower, rules, viewer) in tower_scenes(12, 60), is_square: bool) {
        let world = tower.world.thinned(4);
        let world = if is_square { World { tiling: Tiling::SQUARE, lone: None, ..world } } else { world };
        let tower = Tower { world, floors: tower.floors / 20, ..tower };
        let fov = rules.sight().fov_3d(&tower, viewer);
        for cell in tower.cells() {
            prop_assert_eq!(fov.contains(cell), rules.sight().can_see_3d(&tower, viewer, cell), "at {}", cell);
        }
    }

    #[test]
    fn exposure_is_near_the_true_share((tower, rules, viewer) in tower_scenes(8, 3)) {
        let oracle = Oracle3d::new(tower, rules);
        for cell in tower.cells().filter(|cell| cell.z != viewer.z) {
            let (exposure, share) = (rules.sight().exposure_3d(&tower, viewer, cell), oracle.exposure(viewer, cell));
            prop_assert_eq!(exposure > 0, share.is_some(), "at {}", cell);
            let expected = share.unwrap_or(0.0) * 255.0;
            prop_assert!((f64::from(exposure) - expected).abs() <= 12.0, "{} for {} at {}", exposure, expected, cell);
        }
    }
}
