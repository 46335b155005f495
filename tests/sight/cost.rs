//! Cost, counted in questions to the map.

use std::cell::Cell;

use gridsight::{Bounds, FnMap, IVec2, MapLayers, Sight, TileMap, Vec2};

use crate::support::noise;

fn reads(
    bounds: Bounds,
    is_opaque: impl Fn(IVec2) -> bool,
    query: impl FnOnce(&dyn TileMap),
) -> u32 {
    let count = Cell::new(0);
    query(&FnMap::new(bounds, |tile| {
        count.set(count.get() + 1);
        is_opaque(tile)
    }));
    count.get()
}

#[test]
fn a_closet_costs_the_same_in_any_map() {
    let closet = |tile: IVec2| tile.chebyshev_distance(IVec2::splat(30)) == 3;
    let [small, large, endless] =
        [Bounds::from_size(64, 64), Bounds::from_size(4096, 4096), Bounds::ENDLESS].map(|bounds| {
            reads(bounds, closet, |map| assert_eq!(Sight::unlimited().fov(map, (30, 30)).len(), 49))
        });
    assert_eq!([large, endless], [small; 2]);
    assert!(small < 1000, "{small} reads");
}

#[test]
fn a_narrow_cone_reads_less_than_the_circle() {
    for radius in [8, 16, 64] {
        let [cone, circle] = [30.0, 360.0].map(|degrees| {
            let sight = Sight::new(radius).with_cone(Vec2::ONE, degrees).unwrap();
            reads(Bounds::ENDLESS, |_| false, |map| drop(sight.fov(map, (0, 0))))
        });
        assert!(2 * cone < circle, "{cone} against {circle} at radius {radius}");
    }
}

#[test]
fn a_pair_query_is_linear_even_for_a_wall_in_haze() {
    /// A wall behind haze that stops every ray just short of it.
    struct Smog<'a>(&'a dyn TileMap);
    impl TileMap for Smog<'_> {
        fn bounds(&self) -> Bounds {
            self.0.bounds()
        }
        fn is_opaque(&self, tile: IVec2) -> bool {
            self.0.is_opaque(tile)
        }
        fn haze(&self, _: IVec2) -> u8 {
            1
        }
    }
    let (target, sight) = (IVec2::new(8000, 3002), Sight::unlimited().with_haze_limit(7998));
    let count = reads(
        Bounds::ENDLESS,
        |tile| tile == target,
        |map| assert!(!sight.can_see(&Smog(map), (0, 0), target)),
    );
    assert!(count < 16 * 8000, "{count} reads");
}

#[test]
fn haze_that_cannot_reach_the_limit_is_not_followed_ray_by_ray() {
    let count = Cell::new(0);
    let map = FnMap::new(Bounds::ENDLESS, |_| false).with_haze(|tile| {
        count.set(count.get() + 1);
        (noise(1, tile, 0) % 2) as u8
    });
    let tiles = Sight::new(100).fov(&map, (0, 0)).len();
    assert!(tiles == 31_757 && count.get() < 3 * tiles, "{} reads", count.get());
}

#[test]
fn a_large_body_shares_work_between_its_eyes() {
    let (eye, body) = (Sight::new(300), Sight::new(300).with_body(64, 64));
    let walls: [fn(IVec2) -> bool; 3] =
        [|_| false, |tile| noise(1, tile, 0).is_multiple_of(500), |tile| tile.x == 150];
    for is_opaque in walls {
        let [one, all] = [eye, body]
            .map(|sight| reads(Bounds::ENDLESS, is_opaque, |map| drop(sight.fov(map, (0, 0)))));
        assert!(all < 220 * one, "{all} against {one}");
    }
    let hidden =
        reads(Bounds::ENDLESS, walls[2], |map| assert!(!body.can_see(map, (0, 0), (250, 20))));
    assert!(hidden < 500, "{hidden} reads");

    // One pillar hides the target from all eyes, though most rays end at others before it.
    let forest = |tile: IVec2| {
        tile == IVec2::new(249, 20) || (tile.x < 240 && noise(1, tile, 0).is_multiple_of(30))
    };
    let shaded =
        reads(Bounds::ENDLESS, forest, |map| assert!(!body.can_see(map, (0, 0), (250, 20))));
    assert!(shaded < 1000, "{shaded} reads");
}

#[test]
fn exposure_is_linear_in_the_distance() {
    let count = Cell::new(0);
    let map = FnMap::new(Bounds::ENDLESS, |_| false)
        .with_haze(|tile| (noise(1, tile, 0) % 2) as u8)
        .with_elevation(|tile| {
            count.set(count.get() + 1);
            (noise(1, tile, 1) % 12) as i16
        });
    let exposure = Sight::unlimited().with_height(17).with_haze_limit(9000).exposure(
        &map,
        (0, 0),
        (8000, 3001),
    );
    assert!(exposure > 0 && count.get() < 12 * 8000, "{} reads", count.get());
}

#[test]
fn going_round_creatures_tries_few_pairs_of_two_large_bodies() {
    let questions = |side: u32| {
        let (giant, count) = (Sight::new(80).with_body(side, side), std::cell::Cell::new(0));
        let open = gridsight::OpacityMap::new(Bounds::from_size(100, 100));
        let is_creature = |tile: IVec2| count.replace(count.get() + 1) < u32::MAX && tile.x == 55;
        let aim = giant.aim(&open, [(10, 40)], giant.body_at((60, 43))).among(is_creature);
        assert!(!aim.round_creatures().shot().unwrap().is_clear());
        count.get()
    };
    let (small, large) = (questions(2), questions(8));
    assert!(large < 32 * small, "{small} and {large}");
}

#[test]
fn a_blocked_aim_between_two_bodies_does_not_try_every_pair() {
    let walls: [fn(IVec2) -> bool; 2] = [|tile| tile.x == 40, |tile| tile.x + tile.y / 8 == 45];
    for wall in walls {
        let [small, large] = [2, 20].map(|side| {
            let sight = Sight::new(80).with_body(side, side);
            reads(Bounds::from_size(100, 100), wall, |map| {
                let aim = sight.aim(map, [(35 - side as i32, 30)], sight.body_at((45, 30)));
                assert!(!aim.shot().unwrap().is_clear());
            })
        });
        assert!(large < 1000 * small, "{large} against {small}");
    }
}
