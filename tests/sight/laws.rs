//! The laws of docs/rules.md that are about views, for every combination of rules.

use std::sync::Arc;

use gridsight::{
    Bounds, Corners, FnMap, Fov, IVec2, MapLayers, OpacityMap, RayCast, Sight, TerrainMap, TileMap,
    Tiling,
};
use proptest::prelude::*;

use crate::support::geometry::Geometry;
use crate::support::oracle::{Mode, Rules, WallsAndHills};
use crate::support::turning::Turn;
use crate::support::world::{Relief, World, scenes};
use crate::support::{distinct, on_any_threads, pairs, seeded};

/// The map's tiles and a rim of tiles outside it.
fn with_rim(bounds: Bounds) -> Bounds {
    Bounds::new(
        bounds.min().saturating_sub(IVec2::splat(2)),
        bounds.max().saturating_add(IVec2::splat(2)),
    )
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
    fn a_tile_is_in_range_if_a_flyer_sees_it((world, rules, viewer) in scenes(24)) {
        let flyer = Rules { mode: Mode::Unobstructed, ..rules };
        for tile in with_rim(world.bounds) {
            prop_assert_eq!(rules.sight().has_in_range(&world, viewer, tile), flyer.sees(&world, viewer, tile));
        }
    }

    #[test]
    fn symmetry((world, rules, a) in scenes(80)) {
        let [there, back] = Rules { body: (1, 1), ..rules }.mutual().map(|rules| rules.sight());
        for b in world.bounds.tiles().filter(|&b| !world.is_opaque(a) && !world.is_opaque(b)) {
            prop_assert_eq!(there.can_see(&world, a, b), back.can_see(&world, b, a), "at {}", b);
        }
    }

    #[test]
    fn symmetry_of_bodies((world, rules, a) in scenes(24), body in (1..4_u32, 1..4_u32)) {
        let (first, second) = (rules.mutual()[0].sight(), Rules { body, ..rules.mutual()[1] }.sight());
        let body = |sight: Sight, corner| sight.body_tiles(&world, corner);
        let is_clear = |sight, corner| body(sight, corner).all(|tile| !world.is_opaque(tile));
        let fov = first.fov(&world, a);
        for b in world.bounds.tiles().filter(|&b| is_clear(first, a) && is_clear(second, b)) {
            let there = first.can_see_any(&world, a, body(second, b));
            prop_assert_eq!(there, second.can_see_any(&world, b, body(first, a)));
            prop_assert_eq!(there, fov.contains_any(body(second, b)));
            prop_assert_eq!(there, first.line_of_fire_any(&world, a, body(second, b)).unwrap().is_clear());
            prop_assert_eq!(there, first.aim(&world, [a], body(second, b)).exposure() > 0);
        }
    }

    #[test]
    fn no_favoured_direction((world, rules, viewer) in scenes(90), symmetry in 0..12_u8, shift in (-99..99, -99..99)) {
        let [before, after] = [(0, (0, 0)), (symmetry, shift)].map(|(symmetry, shift)| {
            let turn = Turn { world, symmetry, shift: shift.into() };
            let (map, moved) = turn.map();
            let (rules, viewer) = turn.viewer(&map, rules, moved(viewer));
            let fov = rules.sight().fov(&map, viewer);
            distinct(world.bounds.tiles().filter(|&tile| fov.contains(moved(tile))))
        });
        prop_assert_eq!(before, after);
    }

    #[test]
    fn under_solid_corners_a_clear_shot_touches_no_wall((world, rules, a) in scenes(30)) {
        let world = World { bounds: Bounds::new((0, 0), world.bounds.max() - world.bounds.min()), smoke: 0, low_walls: 0, relief: Relief::Flat, tiling: Tiling::SQUARE, lone: None, ..world };
        let (a, sight) = (a.rem_euclid(world.bounds.max()), Sight::unlimited().with_corners(Corners::Solid).with_height(rules.heights.0));
        for b in world.bounds.tiles().filter(|&b| b != a && !world.is_opaque(a) && !world.is_opaque(b)) {
            // A hair to either side, since a ray cast counts an exact corner as touched.
            let is_free = |hair: f32| {
                let aside = (b - a).perp().as_vec2().normalize() * hair;
                RayCast::between(a.as_vec2() + 0.5 + aside, b.as_vec2() + 0.5 + aside).unwrap().first_hit(&world).unwrap().is_none()
            };
            prop_assert_eq!(sight.line_of_fire(&world, a, b).is_clear(), is_free(0.001) || is_free(-0.001), "from {} to {}", a, b);
        }
    }

    #[test]
    fn determinism_over_storage((world, rules, viewer) in scenes(150), earlier in scenes(60)) {
        let sight = rules.sight();
        let expected = distinct(&sight.fov(&world, viewer));
        let packed = TerrainMap::from_map(&world).unwrap();
        let layered = FnMap::new(world.bounds, |tile| world.is_opaque(tile))
            .with_haze(|tile| world.haze(tile))
            .with_haze_height(|tile| world.haze_height(tile))
            .with_thin_walls(|edge| world.has_thin_wall(edge))
            .with_tiling(world.tiling).unwrap()
            .with_low_walls(|edge| world.low_wall(edge))
            .with_elevation(|tile| world.elevation(tile));
        let maps: [&dyn TileMap; 5] = [&packed, &&packed, &Box::new(world), &Arc::new(world), &layered];
        let mut reused = earlier.1.sight().fov(&earlier.0, earlier.2);
        for map in maps {
            sight.fov_into(map, viewer, &mut reused);
            prop_assert_eq!(&distinct(&reused), &expected);
        }
        prop_assert_eq!(sight.fov(&OpacityMap::from_map(&world).unwrap(), viewer), sight.fov(&world.bare(), viewer));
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
            prop_assert!(rules.eyes(&world, viewer).any(|eye| eye == path[0]));
            let geometry = Geometry::of(&world);
            let mut rays = geometry.offsets(path[0], target).into_iter().flat_map(|offset| rules.showing(&world, path[0], offset));
            let is_a_ray = rays.any(|ray| (0..=ray.course.depth).map(|k| geometry.moved(path[0], ray.offset(k))).eq(path.iter().copied().map(Some)));
            prop_assert!(is_a_ray || !shot.is_clear(), "{:?}", shot);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn exactness_far_out((world, rules, viewer) in scenes(210), radius in 62..140_u32) {
        let world = world.thinned(8);
        let rules = Rules { radius, body: (1, 1), ..rules };
        let fov = rules.sight().fov(&world, viewer);
        for tile in world.bounds.tiles().step_by(7) {
            prop_assert_eq!(fov.contains(tile), rules.sees(&world, viewer, tile), "at {}", tile);
        }
    }

    #[test]
    fn a_large_body_sees_what_its_eyes_see((world, rules, viewer) in scenes(140), body in (3..14_u32, 3..14_u32)) {
        let (map, rules) = (TerrainMap::from_map(&world.thinned(4)).unwrap(), Rules { body, ..rules });
        let (sight, eye) = (rules.sight(), Rules { body: (1, 1), ..rules }.sight());
        let expected = rules.eyes(&map, viewer).fold(Fov::default(), |all, tile| &all | &eye.fov(&map, tile));
        prop_assert_eq!(&sight.fov(&map, viewer), &expected);
        for tile in world.bounds.tiles().step_by(5) {
            prop_assert_eq!(sight.can_see(&map, viewer, tile), expected.contains(tile), "at {}", tile);
        }
    }

    #[test]
    fn marking_sets_the_tiles_seen((world, rules, viewer) in scenes(150), corner in any::<(u16, u16)>(), is_whole: bool) {
        let area = if is_whole { world.bounds } else { Bounds::around(world.tile_at(corner), 30) };
        let (fov, mut tiles) = (rules.sight().fov(&world.thinned(4), viewer), vec![false; area.area() as usize]);
        tiles.iter_mut().step_by(11).for_each(|tile| *tile = true);
        fov.mark(area, &mut tiles);
        prop_assert!(area.tiles().zip(tiles).enumerate().all(|(i, (tile, is_set))| is_set == (fov.contains(tile) || i % 11 == 0)));
    }

    #[test]
    fn determinism_of_one_view_over_threads((world, rules, viewer) in scenes(700), radius in 60..600_u32) {
        let world = world.thinned(16);
        let (map, sight) = (TerrainMap::from_map(&world).unwrap(), Rules { radius, ..rules }.sight());
        let expected = pairs(&sight.fov(&map, viewer));
        on_any_threads(|| assert!(pairs(&sight.par_fov(&map, viewer)) == expected));
    }

    #[test]
    fn views_are_sets((world, rules, a) in scenes(90), b in any::<(u16, u16)>()) {
        let [before, after] = [a, world.tile_at(b)].map(|tile| rules.sight().fov(&world, tile));
        let (old, new) = (distinct(&before), distinct(&after));
        prop_assert_eq!([&before | &after, &before & &after, &before - &after].map(|fov| distinct(&fov)), [&old | &new, &old & &new, &old - &new]);
        let collected: Fov = before.iter().chain(&after).collect();
        prop_assert_eq!(&collected, &(&before | &after));
        prop_assert_eq!(distinct(&(&collected - &before)), &new - &old);
        for mut fov in [collected, &before | &after, before.clone()] {
            let is_kept = |tile: IVec2| (tile.x ^ tile.y) % 3 == 0;
            let kept = distinct(fov.iter().filter(|&tile| is_kept(tile)));
            fov.retain(is_kept);
            prop_assert_eq!(distinct(&fov), kept);
        }
        prop_assert_eq!(before == after, old == new);
    }
}

/// The other viewers follow by law 3.
fn check_every_4x4_map(corners: Corners) {
    let (rules, bounds) = (Rules { corners, ..Rules::plain(9) }, Bounds::from_size(4, 4));
    let (sight, mut fov) = (rules.sight(), Fov::default());
    let bit_of = |tile: IVec2| 1 << (tile.y * 4 + tile.x);
    // The oracle's rays stay in the rectangle that two tiles span, so only its walls can change the answer.
    let viewers = [(0, 0), (2, 3), (1, 2)].map(IVec2::from);
    let mut answers_by_pair = viewers.map(|a| {
        let spanned =
            |b: IVec2| Bounds::new(a.min(b), a.max(b) + 1).tiles().map(bit_of).sum::<u16>();
        Vec::from_iter(bounds.tiles().map(|b| (b, spanned(b), vec![None; 1 << 16])))
    });
    for walls in 0..=u16::MAX {
        let map = OpacityMap::from_fn(bounds, |tile| walls & bit_of(tile) != 0);
        for (a, pairs) in viewers.into_iter().zip(&mut answers_by_pair) {
            sight.fov_into(&map, a, &mut fov);
            for &mut (b, spanned, ref mut known) in pairs {
                let expected = *known[usize::from(walls & spanned)]
                    .get_or_insert_with(|| rules.sees(&WallsAndHills(&map), a, b));
                let answers = [fov.contains(b), sight.can_see(&map, a, b)];
                assert_eq!(answers, [expected; 2], "from {a} to {b} on {map:?}");
            }
        }
    }
}

/// Axes and diagonals belong to two octants each, and walls beside them can leave just one lit: near
/// the eye, or only after another kernel has taken over.
#[test]
fn every_ring_of_walls_on_an_axis_or_a_diagonal() {
    let (bounds, eye) = (Bounds::around((0, 0), 22), IVec2::ZERO);
    let ring = Vec::from_iter(Bounds::around(eye, 1).tiles().filter(|&tile| tile != eye));
    let centres = [eye].into_iter().chain(ring.iter().flat_map(|way| [11 * way, 19 * way]));
    for (centre, ground) in centres.flat_map(|centre| [(centre, 0), (centre, 1)]) {
        let mut map = TerrainMap::new(bounds);
        bounds.tiles().for_each(|tile| map.set_elevation(tile, ground));
        for walls in (0..256_u32).filter(|walls| centre == eye || walls.count_ones() <= 2) {
            (0..8).for_each(|bit| map.set_opaque(centre + ring[bit], walls >> bit & 1 != 0));
            for corners in [Corners::Open, Corners::Sealed, Corners::Solid] {
                let rules = Rules { corners, ..Rules::plain(32) };
                let fov = rules.sight().fov(&map, eye);
                for tile in ring.iter().map(|way| 22 * way) {
                    assert_eq!(
                        fov.contains(tile),
                        rules.sees(&WallsAndHills(&map), eye, tile),
                        "{tile}, {corners:?} on {map:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn every_4x4_map() {
    [Corners::Open, Corners::Sealed, Corners::Solid].into_iter().for_each(check_every_4x4_map);
}
