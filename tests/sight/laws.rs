//! The five laws, for every combination of rules.

use std::sync::Arc;

use gridsight::{
    Bounds, Corners, Edge, Fov, IVec2, OpacityMap, Sight, TerrainMap, TileMap, par_fovs,
};
use proptest::prelude::*;

use crate::support::oracle::{Rules, rays};
use crate::support::world::{World, rules, scenes, worlds};
use crate::support::{distinct, pairs, seeded};

/// The map's tiles and a rim of tiles outside it.
fn with_rim(bounds: Bounds) -> Bounds {
    Bounds::new(
        bounds.min().saturating_sub(IVec2::splat(2)),
        bounds.max().saturating_add(IVec2::splat(2)),
    )
}

/// One of the eight mirrors and turns.
fn turn(symmetry: u8, v: IVec2) -> IVec2 {
    let v = if symmetry & 4 == 0 { v } else { IVec2::new(v.y, v.x) };
    v * IVec2::new(1 - 2 * i32::from(symmetry & 1), 1 - i32::from(symmetry & 2))
}

fn moved_copy(world: &World, moved: impl Fn(IVec2) -> IVec2) -> TerrainMap {
    let source = TerrainMap::from_map(world).unwrap();
    let (a, b) = (moved(world.bounds.min()), moved(world.bounds.max() - 1));
    let mut copy = TerrainMap::new(Bounds::new(a.min(b), a.max(b) + 1));
    for tile in world.bounds {
        copy.set_opaque(moved(tile), world.is_opaque(tile));
        copy.set_haze(moved(tile), world.haze(tile));
    }
    for [a, b] in source.thin_walls().map(Edge::tiles) {
        copy.set_thin_wall(Edge::between(moved(a), moved(b)), true);
    }
    copy
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn agreement((world, rules, viewer) in scenes(110)) {
        let sight = rules.sight();
        let fov = sight.fov(&world, viewer);
        let seen = distinct(&fov);
        prop_assert_eq!((seen.len(), seen.is_empty()), (fov.len(), fov.is_empty()));
        for tile in with_rim(world.bounds) {
            let shot = sight.line_of_fire(&world, viewer, tile);
            let answers = [fov.contains(tile), sight.can_see(&world, viewer, tile), shot.is_clear()];
            prop_assert_eq!(answers, [seen.contains(&tile.into()); 3], "at {}", tile);
        }
    }

    #[test]
    fn symmetry((world, rules, a) in scenes(80)) {
        let sight = Rules { cone: None, body: (1, 1), ..rules }.sight();
        for b in world.bounds.tiles().filter(|&b| !world.is_opaque(a) && !world.is_opaque(b)) {
            prop_assert_eq!(sight.can_see(&world, a, b), sight.can_see(&world, b, a), "at {}", b);
        }
    }

    #[test]
    fn symmetry_of_bodies((world, rules, a) in scenes(24), body in (1..4_u32, 1..4_u32)) {
        let (first, second) = (Rules { cone: None, ..rules }.sight(), Rules { cone: None, body, ..rules }.sight());
        let is_clear = |body: Bounds| body.intersection(world.bounds).tiles().all(|tile| !world.is_opaque(tile));
        for b in world.bounds.tiles().filter(|&b| is_clear(first.body_at(a)) && is_clear(second.body_at(b))) {
            let there = first.can_see_any(&world, a, second.body_at(b));
            prop_assert_eq!(there, second.can_see_any(&world, b, first.body_at(a)));
            prop_assert_eq!(there, first.fov(&world, a).contains_any(second.body_at(b)));
            prop_assert_eq!(there, first.line_of_fire_any(&world, a, second.body_at(b)).unwrap().is_clear());
        }
    }

    #[test]
    fn no_favoured_direction((world, rules, viewer) in scenes(110), symmetry in 0..8_u8, shift in (-99..99, -99..99)) {
        let moved = |tile: IVec2| turn(symmetry, tile - world.bounds.min()) + IVec2::from(shift);
        let diagonal = IVec2::new(rules.body.0 as i32 - 1, rules.body.1 as i32 - 1);
        let size = turn(symmetry, diagonal).abs() + 1;
        let cone = rules.cone.map(|(facing, degrees)| (turn(symmetry, facing), degrees));
        let turned = Rules { cone, body: (size.x as u32, size.y as u32), ..rules };
        let corner = moved(viewer) + turn(symmetry, diagonal).min(IVec2::ZERO);

        let expected = distinct(rules.sight().fov(&world, viewer).iter().map(moved));
        prop_assert_eq!(distinct(&turned.sight().fov(&moved_copy(&world, moved), corner)), expected);
    }

    #[test]
    fn determinism_over_storage((world, rules, viewer) in scenes(150), earlier in scenes(60)) {
        let sight = rules.sight();
        let expected = distinct(&sight.fov(&world, viewer));
        let packed = TerrainMap::from_map(&world).unwrap();
        let maps: [&dyn TileMap; 4] = [&packed, &&packed, &Box::new(world), &Arc::new(world)];
        let mut reused = earlier.1.sight().fov(&earlier.0, earlier.2);
        for map in maps {
            sight.fov_into(map, viewer, &mut reused);
            prop_assert_eq!(&distinct(&reused), &expected);
        }
        let bare = World { smoke: 0, fences: 0, ..world };
        prop_assert_eq!(sight.fov(&OpacityMap::from_map(&world).unwrap(), viewer), sight.fov(&bare, viewer));
    }

    #[test]
    fn exactness((world, rules, viewer) in scenes(44)) {
        prop_assert_eq!(distinct(&rules.sight().fov(&world, viewer)), rules.view(&world, viewer));
    }

    #[test]
    fn a_clear_path_is_a_ray_that_reaches((world, rules, viewer) in scenes(24)) {
        for target in world.bounds {
            let shot = rules.sight().line_of_fire(&world, viewer, target);
            let path: Vec<_> = shot.path().collect();
            prop_assert!(rules.sight().body_at(viewer).contains(path[0]));
            prop_assert!(rules.reaches(&world, &path), "{:?}", shot);
            if shot.is_clear() {
                prop_assert!(rays(path[0], target, world.is_opaque(target)).any(|ray| ray == path), "{:?}", shot);
            }
        }
    }
}

/// Runs `job` on pools of several sizes.
fn on_any_threads(job: impl Fn() + Sync) {
    #[cfg(feature = "rayon")]
    for threads in [1, 3, 8] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&job);
    }
    job();
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn exactness_far_out((world, rules, viewer) in scenes(210), radius in 62..140_u32) {
        let world = World { walls: world.walls / 8, smoke: world.smoke / 8, fences: world.fences / 8, ..world };
        let rules = Rules { radius, body: (1, 1), ..rules };
        prop_assert_eq!(distinct(&rules.sight().fov(&world, viewer)), rules.view(&world, viewer));
    }

    #[test]
    fn determinism_of_one_view_over_threads((world, rules, viewer) in scenes(700), radius in 60..600_u32) {
        let world = World { walls: world.walls / 16, smoke: world.smoke / 16, fences: world.fences / 16, ..world };
        let (map, sight) = (TerrainMap::from_map(&world).unwrap(), Rules { radius, ..rules }.sight());
        let expected = pairs(&sight.fov(&map, viewer));
        on_any_threads(|| assert!(pairs(&sight.par_fov(&map, viewer)) == expected));
    }

    #[test]
    fn determinism_of_many_views_over_threads(
        world in worlds(60),
        viewers in prop::collection::vec((any::<(u16, u16)>(), rules()), 0..150),
    ) {
        let viewers: Vec<_> = viewers.iter().map(|(at, rules)| (world.tile_at(*at), rules.sight())).collect();
        let expected: Vec<_> = viewers.iter().map(|(tile, sight)| sight.fov(&world, *tile)).collect();
        on_any_threads(|| {
            let mut fovs = vec![Sight::new(3).fov(&world, world.bounds.min()); 70];
            par_fovs(&world, &viewers, &mut fovs);
            assert_eq!(fovs, expected);
        });
    }

    #[test]
    fn entered_and_left_are_set_differences((world, rules, a) in scenes(90), b in any::<(u16, u16)>()) {
        let [before, after] = [a, world.tile_at(b)].map(|tile| rules.sight().fov(&world, tile));
        let (old, new) = (distinct(&before), distinct(&after));
        prop_assert_eq!(distinct(after.entered_since(&before)), &new - &old);
        prop_assert_eq!(distinct(after.left_since(&before)), &old - &new);
        prop_assert_eq!(before == after, old == new);
    }
}

fn check_every_4x4_map(corners: Corners) {
    let (rules, bounds) = (Rules { corners, ..Rules::plain(9) }, Bounds::from_size(4, 4));
    let (sight, mut fov) = (rules.sight(), Fov::default());
    let all_rays: Vec<Vec<[Vec<Vec<IVec2>>; 2]>> = (bounds.tiles())
        .map(|a| {
            bounds.tiles().map(|b| [false, true].map(|all| rays(a, b, all).collect())).collect()
        })
        .collect();
    for walls in 0..=u16::MAX {
        let map = OpacityMap::from_fn(bounds, |tile| walls >> (tile.y * 4 + tile.x) & 1 != 0);
        for (a, rays_from_a) in bounds.tiles().zip(&all_rays) {
            sight.fov_into(&map, a, &mut fov);
            for (b, rays) in bounds.tiles().zip(rays_from_a) {
                let expected =
                    rays[usize::from(map.is_opaque(b))].iter().any(|ray| rules.reaches(&map, ray));
                let answers = [fov.contains(b), sight.can_see(&map, a, b)];
                assert_eq!(answers, [expected; 2], "from {a} to {b} on {map:?}");
            }
        }
    }
}

#[test]
fn every_4x4_map_from_every_tile() {
    check_every_4x4_map(Corners::Open);
}

#[test]
fn every_4x4_map_from_every_tile_sealed() {
    check_every_4x4_map(Corners::Sealed);
}
