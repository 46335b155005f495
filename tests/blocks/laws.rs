//! Each question follows the one rule, on its own walls.

use gridsight::{Blast, Diagonals, IVec2, MapLayers, Movement, TerrainMap, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use super::mixed::Mixed;
use crate::support::oracle::{Mode, Rules};
use crate::support::world::{World, scenes};
use crate::support::{boxed, distinct, seeded};

/// The map as a game's own, as a stored one, and as layers on a stored one that has other walls.
fn readings(map: &Mixed) -> [Box<dyn TileMap + Send + Sync + '_>; 3] {
    let layers = TerrainMap::from_map(&map.ground())
        .unwrap()
        .with_blocks(|tile| map.blocks(tile))
        .with_edge_blocks(|edge| map.edge_blocks(edge));
    [boxed(map), boxed(TerrainMap::from_map(map).unwrap()), boxed(layers)]
}

fn is_blind_shot_clear(rules: Rules, map: &dyn TileMap, from: IVec2, to: IVec2) -> bool {
    rules.sight().aim(map, [from], [to]).blind().shot().is_some_and(|shot| shot.is_clear())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn sight_heeds_only_what_is_opaque((world, rules, viewer) in scenes(20)) {
        let mixed = Mixed::new(world);
        let expected = rules.view(&mixed, viewer);
        for map in readings(&mixed) {
            prop_assert_eq!(&distinct(&rules.sight().fov(&map, viewer)), &expected);
        }
    }

    #[test]
    fn a_blast_and_blind_shots_heed_only_what_blocks_shots((world, rules, centre) in scenes(24)) {
        let mixed = Mixed::new(world);
        let expected = rules.view(&mixed.for_blind_shots(), centre);
        for map in readings(&mixed) {
            prop_assert_eq!(&distinct(&Blast::from(rules.sight()).tiles(&map, centre)), &expected);
            let hit = world.bounds.tiles().filter(|&tile| is_blind_shot_clear(rules, &map, centre, tile));
            prop_assert_eq!(&distinct(hit), &expected);
        }
    }

    #[test]
    fn an_aimed_shot_heeds_both_and_is_always_seen((world, rules, viewer) in scenes(20)) {
        let (mixed, sight) = (Mixed::new(world), rules.sight());
        let (seen, reached) = (rules.view(&mixed, viewer), rules.view(&mixed.for_aimed_shots(), viewer));
        for map in readings(&mixed) {
            for tile in world.bounds {
                let is_clear = sight.line_of_fire(&map, viewer, tile).is_clear();
                prop_assert!(!is_clear || seen.contains(&tile.into()), "{} is hit unseen", tile);
                                // Glass is aimed at as floor is, where the oracle's map has a wall.
                if mixed.is_opaque(tile) || !mixed.blocks_shots(tile) {
                    prop_assert_eq!(is_clear, reached.contains(&tile.into()), "{}", tile);
                }
            }
        }
    }

    #[test]
    fn exposures_heed_the_walls_of_aimed_shots((world, rules, viewer) in scenes(16)) {
        let (mixed, sight) = (Mixed::new(world), rules.sight());
        for map in readings(&mixed) {
            let mut all = vec![0; world.bounds.area() as usize];
sight.read_exposures(&map, viewer, world.bounds, &mut all);
for (tile, read) in world.bounds.tiles().zip(all) {
                let exposure = sight.exposure(&map, viewer, tile);
                prop_assert_eq!(read, exposure, "{}", tile);
                if mixed.is_opaque(tile) || !mixed.blocks_shots(tile) {
                    prop_assert_eq!(exposure, sight.exposure(&mixed.for_aimed_shots(), viewer, tile), "{}", tile);
                }
            }
        }
    }

    #[test]
    fn without_glass_or_haze_the_four_answers_agree((world, rules, viewer) in scenes(20)) {
        let (world, sight) = (World { smoke: 0, lone: None, ..world }, rules.sight());
        let (view, blast) = (sight.fov(&world, viewer), Blast::from(sight).tiles(&world, viewer));
        for tile in world.bounds {
            let is_aimed = sight.line_of_fire(&world, viewer, tile).is_clear();
            let answers = [view.contains(tile), is_aimed, is_blind_shot_clear(rules, &world, viewer, tile), blast.contains(tile)];
            prop_assert_eq!(answers, [sight.can_see(&world, viewer, tile); 4], "{}", tile);
        }
    }

    #[test]
    fn each_question_is_mutual((world, rules, here) in scenes(20)) {
        let map = TerrainMap::from_map(&Mixed::new(world)).unwrap();
        let [forth, back] = Rules { body: (1, 1), ..rules }.mutual();
        prop_assume!(forth.mode == Mode::Sloped);
        for there in world.bounds {
            let ends = [here, there];
            if !ends.iter().any(|&tile| map.is_opaque(tile)) {
                prop_assert_eq!(forth.sight().can_see(&map, here, there), back.sight().can_see(&map, there, here));
                let aim = |rules: Rules, from, to| rules.sight().line_of_fire(&map, from, to).is_clear();
                prop_assert_eq!(aim(forth, here, there), aim(back, there, here), "{}", there);
            }
            if !ends.iter().any(|&tile| map.blocks_shots(tile)) {
                prop_assert_eq!(is_blind_shot_clear(forth, &map, here, there), is_blind_shot_clear(back, &map, there, here), "{}", there);
            }
        }
    }

    #[test]
    fn feet_heed_only_what_blocks_steps(
        (world, _, start) in scenes(24),
        diagonals in select(vec![Diagonals::Never, Diagonals::IfOneSideFree, Diagonals::IfBothSidesFree, Diagonals::Always]),
    ) {
        let (mixed, feet) = (Mixed::new(world), Movement::new(diagonals));
        let walled = mixed.for_steps();
        let expected = feet.distances(&walled, [start], u32::MAX).unwrap();
        for map in readings(&mixed) {
            prop_assert_eq!(&feet.distances(&map, [start], u32::MAX).unwrap(), &expected);
            for tile in world.bounds {
                prop_assert!(feet.neighbours(&map, tile).eq(feet.neighbours(&walled, tile)), "{}", tile);
            }
        }
    }
}
