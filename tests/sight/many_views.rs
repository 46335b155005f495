//! Laws 4 and 5 for the kernels of flat and stored maps, and for many views in one call.

use gridsight::{Bounds, FogOfWar, FogState, Fov, IVec2, Sight, TerrainMap, TileMap, par_fovs};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::oracle::{Mode, Rules};
use crate::support::world::{Relief, World, rules, worlds};
use crate::support::{distinct, noise, on_any_threads, pairs, seeded};

/// Mostly flat and without haze, since only there do fans cast the views.
fn flat_worlds(side: i32) -> impl Strategy<Value = World> {
    let flatten = |world| World { smoke: 0, low_walls: 0, relief: Relief::Flat, ..world };
    prop_oneof![4 => worlds(side).prop_map(flatten), 1 => worlds(side)]
}

/// A few kinds of sight, with radii on both sides of each change of kernel.
fn kinds_of_sight() -> impl Strategy<Value = Vec<Rules>> {
    let radius =
        prop_oneof![0..=26_u32, select(vec![7, 8, 9, 15, 16, 17, 22, 23, 45, 46, 47, 64, 65])];
    prop::collection::vec(
        (rules(), radius).prop_map(|(rules, radius)| Rules { radius, ..rules }),
        1..5,
    )
}

/// Some stand just off the map.
fn crowd(world: &World, kinds: &[Rules], size: usize) -> Vec<(IVec2, Rules)> {
    let viewer = |index: usize| {
        let roll = |channel| noise(world.seed, IVec2::splat(index as i32), channel);
        let tile = world.tile_at((roll(0) as u16, roll(1) as u16));
        let tile = if roll(2) % 32 == 0 { tile.saturating_sub(IVec2::ONE) } else { tile };
        (tile, kinds[roll(3) as usize % kinds.len()])
    };
    (0..size).map(viewer).collect()
}

fn cast_together(map: &(dyn TileMap + Sync), crowd: &[(IVec2, Rules)], fovs: &mut Vec<Fov>) {
    par_fovs(map, &Vec::from_iter(crowd.iter().map(|(tile, rules)| (*tile, rules.sight()))), fovs);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn views_together_equal_views_alone(world in flat_worlds(80), kinds in kinds_of_sight(), size in 0..60_usize, earlier in kinds_of_sight(), is_stored: bool) {
        let (stored, mut fovs) = (TerrainMap::from_map(&world).unwrap(), Vec::new());
        // What an earlier call has left in the views and in the working memory must not matter.
        cast_together(&world.bare(), &crowd(&world, &earlier[..1], 40), &mut fovs);
        let crowd = crowd(&world, &kinds, size);
        cast_together(if is_stored { &stored } else { &world }, &crowd, &mut fovs);
        prop_assert_eq!(fovs.len(), size);
        for (index, ((tile, rules), fov)) in crowd.iter().zip(&fovs).enumerate() {
            prop_assert_eq!(fov, &rules.sight().fov(&stored, *tile), "from {} by {:?}", tile, rules);
            if index % 32 == 0 {
                let (area, seen) = (Bounds::around(*tile, 35), distinct(fov));
                let mut marked = vec![false; area.area() as usize];
                fov.mark(area, &mut marked);
                prop_assert!(area.tiles().zip(marked).all(|(tile, is_set)| [is_set, fov.contains(tile)] == [seen.contains(&tile.into()); 2]));
            }
        }
    }

    /// A stored map is read in a way of its own, a view has two forms, and each form has its own readers.
    #[test]
    fn every_reading_of_a_view_on_a_stored_map_agrees_with_pair_queries(world in flat_worlds(140), kinds in kinds_of_sight(), is_bare: bool) {
        let map = if is_bare { TerrainMap::from_map(&world.bare()) } else { TerrainMap::from_map(&world) }.unwrap();
        let mut fov = Fov::default();
        for (eye, rules) in crowd(&world, &kinds, 4) {
            let (sight, mut fog) = (rules.sight(), FogOfWar::new());
            sight.fov_into(&map, eye, &mut fov);
            let id = fog.add_viewer(eye, sight);
            fog.update(&map);
            let mut marked = vec![false; world.bounds.area() as usize];
            fov.mark(world.bounds, &mut marked);
            let seen = distinct(&fov);
            prop_assert_eq!((seen.len(), Some(&fov)), (fov.len(), fog.view(id)));
            prop_assert_eq!(seen.len(), marked.iter().filter(|&&is_set| is_set).count());
            for (tile, is_marked) in world.bounds.tiles().zip(marked) {
                let answers = [fov.contains(tile), seen.contains(&tile.into()), is_marked, fog.state(tile) == FogState::Visible];
                prop_assert_eq!(answers, [sight.can_see(&map, eye, tile); 4], "at {} from {} by {:?}", tile, eye, rules);
            }
        }
    }

    #[test]
    fn views_together_are_exact(world in flat_worlds(24), kinds in kinds_of_sight(), size in 0..150_usize) {
        let kinds = Vec::from_iter(kinds.iter().map(|&rules| Rules { radius: rules.radius % 9, ..rules }));
        let (crowd, mut fovs) = (crowd(&world, &kinds, size), Vec::new());
        cast_together(&world, &crowd, &mut fovs);
        for ((tile, rules), fov) in crowd.iter().zip(&fovs).step_by(21).filter(|((tile, _), _)| world.bounds.contains(*tile)) {
            prop_assert_eq!(distinct(fov), rules.view(&world, *tile), "from {} by {:?}", tile, rules);
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn determinism_of_many_views_over_threads(world in flat_worlds(60), kinds in kinds_of_sight(), far in rules(), size in 0..600_usize) {
        let (map, crowd) = (TerrainMap::from_map(&world).unwrap(), crowd(&world, &[&kinds[..], &kinds, &[far]].concat(), size));
        let mut expected = Vec::new();
        cast_together(&map, &crowd, &mut expected);
        on_any_threads(|| {
            let mut fovs = vec![Sight::new(3).fov(&map, world.bounds.min()); 70];
            cast_together(&map, &crowd, &mut fovs);
            assert_eq!(fovs, expected);
            assert!(fovs.iter().zip(&expected).step_by(9).all(|(fov, expected)| pairs(fov) == pairs(expected)), "in another order");
        });
    }

    #[test]
    fn a_body_on_a_stored_map_sees_what_its_eyes_see(world in flat_worlds(70), kinds in kinds_of_sight(), at in any::<(u16, u16)>(), body in (1..20_u32, 1..6_u32)) {
        let (map, viewer) = (TerrainMap::from_map(&world).unwrap(), world.tile_at(at));
        let (rules, eye) = (Rules { body, mode: Mode::Sloped, ..kinds[0] }, Rules { body: (1, 1), mode: Mode::Sloped, ..kinds[0] });
        let expected = rules.eyes(&map, viewer).fold(Fov::default(), |all, tile| &all | &eye.sight().fov(&map, tile));
        prop_assert_eq!(rules.sight().fov(&map, viewer), expected);
    }
}
