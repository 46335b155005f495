use gridsight::{
    Bounds, Dda, Edge, FnMap, IVec2, LineError, OpacityMap, RayCast, Supercover, TerrainMap,
    TileMap, Vec2,
};
use proptest::prelude::*;

use super::{near_pairs, rectangle, touches};
use crate::support::world::World;
use crate::support::{distinct, pairs, seeded};

fn tiles(ray: RayCast) -> impl Iterator<Item = IVec2> {
    ray.map(|crossing| crossing.tile)
}

#[test]
fn negative_zero_and_negative_origins() {
    assert!(
        tiles(RayCast::new((2.5, 2.0), (1.0, -0.0)).unwrap())
            .take(9)
            .eq((2..11).map(|x| IVec2::new(x, 2)))
    );
    assert_eq!(
        tiles(RayCast::new((-0.25, -0.25), Vec2::ONE).unwrap()).next(),
        Some(IVec2::NEG_ONE)
    );
}

#[test]
fn bad_floats_are_errors() {
    for bad in [Vec2::NAN, Vec2::new(0.0, f32::INFINITY), Vec2::new(f32::NEG_INFINITY, 1.0)] {
        assert_eq!(RayCast::new(bad, Vec2::X).unwrap_err(), LineError::BadPoint);
        assert_eq!(RayCast::between(Vec2::X, bad).unwrap_err(), LineError::BadPoint);
        assert_eq!(RayCast::new(Vec2::X, bad).unwrap_err(), LineError::BadDirection);
    }
    assert_eq!(RayCast::new((3e9, 0.0), Vec2::X).unwrap_err(), LineError::BadPoint);
    assert_eq!(RayCast::new(Vec2::X, Vec2::ZERO).unwrap_err(), LineError::BadDirection);
    assert_eq!(RayCast::between(Vec2::X, Vec2::X).unwrap_err(), LineError::BadDirection);
    for distance in [-1.0, f32::NAN, f32::INFINITY] {
        let ray = RayCast::new(Vec2::ZERO, Vec2::X).unwrap();
        assert_eq!(ray.with_max_distance(distance).unwrap_err(), LineError::BadDistance);
    }
}

#[test]
fn an_endless_map_needs_a_greatest_distance() {
    let map = FnMap::new(Bounds::ENDLESS, |tile| tile.x == 50);
    let ray = || RayCast::new((0.0, 0.5), (1e-30, 0.0)).unwrap();
    assert_eq!(ray().first_hit(&map), Err(LineError::Endless));
    assert_eq!(ray().with_max_distance(49.0).unwrap().first_hit(&map), Ok(None));
    assert_eq!(
        ray().with_max_distance(51.0).unwrap().first_hit(&map).unwrap().unwrap().distance,
        50.0
    );
}

#[test]
fn a_ray_from_far_away_enters_at_once_and_a_miss_ends() {
    let map: OpacityMap = "..#\n...".parse().unwrap();
    let cast = |origin: (f32, f32), direction: (f32, f32)| {
        RayCast::new(origin, direction).unwrap().first_hit(&map).unwrap()
    };
    let hit = cast((-2e9, 0.5), (1.0, 0.0)).unwrap();
    assert_eq!(
        (hit.tile, hit.point, hit.normal),
        (IVec2::new(2, 0), Vec2::new(2.0, 0.5), IVec2::NEG_X)
    );
    for (origin, direction) in [
        ((-2e9, 0.5), (-1.0, 0.0)),
        ((-2e9, 9.0), (1.0, 0.0)),
        ((-2e9, 0.0), (1.0, 1.0)),
        ((0.5, 1.5), (1.0, 0.0)),
    ] {
        assert_eq!(cast(origin, direction), None);
    }
    assert_eq!(
        cast((2.5, 0.5), (1.0, 0.0)).map(|hit| (hit.distance, hit.normal)),
        Some((0.0, IVec2::ZERO))
    );
}

#[test]
fn a_ricochet_leaves_the_wall_that_it_starts_on() {
    let mut fenced = TerrainMap::new(Bounds::from_size(5, 5));
    for (a, b) in [((0, 2), (1, 2)), ((3, 2), (4, 2)), ((2, 0), (2, 1)), ((2, 3), (2, 4))] {
        fenced.set_thin_wall(Edge::between(a, b), true);
    }
    let walled = FnMap::new(fenced.bounds(), |tile| tile.chebyshev_distance(IVec2::splat(2)) == 2);
    for map in [&fenced as &dyn TileMap, &walled] {
        for direction in [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y] {
            let cast = |from, to| RayCast::new(from, to).unwrap().first_hit(map).unwrap().unwrap();
            let first = cast(Vec2::splat(2.5), direction);
            assert_eq!((first.distance, cast(first.point, -direction).distance), (1.5, 3.0));
        }
    }
}

#[test]
fn a_ray_ends_with_i32() {
    let ray = RayCast::new((i32::MIN as f32 + 128.0, 0.5), Vec2::NEG_X).unwrap();
    assert_eq!(tiles(ray).last(), Some(IVec2::new(i32::MIN, 0)));
}

#[test]
fn no_drift_over_a_million_tiles() {
    let ray = RayCast::new((0.5, 0.5), (7.0, 3.0)).unwrap();
    assert!(tiles(ray).zip(Supercover::new((0, 0), (1_400_000, 600_000))).all(|(a, b)| a == b));
}

#[test]
fn no_slipping_through_an_exact_corner() {
    let diagonal = || RayCast::new((0.5, 0.5), Vec2::ONE).unwrap();
    for picture in [".#\n#.", "..\n#.", ".#\n.."] {
        let hit = diagonal().first_hit(&picture.parse::<OpacityMap>().unwrap()).unwrap().unwrap();
        assert_eq!(hit.point, Vec2::ONE);
    }
    for (a, b) in [((0, 0), (1, 0)), ((0, 0), (0, 1)), ((1, 0), (1, 1)), ((0, 1), (1, 1))] {
        let mut map = TerrainMap::new(Bounds::from_size(2, 2));
        map.set_thin_wall(Edge::between(a, b), true);
        let hit = diagonal().first_hit(&map).unwrap().unwrap();
        assert_eq!(
            (hit.thin_wall, hit.normal),
            (Some(Edge::between(a, b)), IVec2::from(a) - IVec2::from(b))
        );
    }
}

/// Points in eighths of a tile, never on a border.
fn inner_points() -> impl Strategy<Value = IVec2> {
    (-160..160, -160..160).prop_map(|point| IVec2::from(point).map(|c| c + i32::from(c % 8 == 0)))
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn segments_cross_the_tiles_they_touch(a in inner_points(), b in inner_points()) {
        prop_assume!(a != b);
        let wide = |point: IVec2| point.to_array().map(i128::from);
        let touched = rectangle(a >> 3, b >> 3).filter(|&tile| touches(wide(a), wide(b), tile, 8));
        let (from, to) = (a.as_vec2() / 8.0, b.as_vec2() / 8.0);
        let ray = RayCast::between(from, to).unwrap();
        prop_assert_eq!(distinct(Dda::new(a, b, 8)), distinct(touched));
        prop_assert_eq!(pairs(tiles(ray.clone())), pairs(Dda::new(a, b, 8)));

        for crossing in ray.skip(1) {
            let point = from + (to - from).normalize() * crossing.distance;
            let from_centre = point - crossing.tile.as_vec2() - 0.5;
            prop_assert!((from_centre.dot(crossing.normal.as_vec2()) - 0.5).abs() < 1e-3);
            prop_assert!(from_centre.abs().max_element() < 0.501);
        }
    }

    #[test]
    fn dda_runs_from_end_tile_to_end_tile((a, b) in near_pairs(60), units in prop_oneof![1..9_u32, 1..=u32::MAX]) {
        let wide = |point: IVec2| point.to_array().map(i128::from);
        let tile_of = |point| IVec2::from(wide(point).map(|c| c.div_euclid(units.into()) as i32));
        let line: Vec<_> = Dda::new(a, b, units).collect();
        prop_assert_eq!((line[0], line[line.len() - 1]), (tile_of(a), tile_of(b)));
        prop_assert!(distinct(line.clone()).into_iter().all(|tile| touches(wide(a), wide(b), tile.into(), units.into())));
        prop_assert!(line.windows(2).all(|step| step[0].chebyshev_distance(step[1]) == 1));
    }

    #[test]
    fn the_first_hit_is_the_nearest_surface(a in inner_points(), b in inner_points(), seed in any::<u64>()) {
        prop_assume!(a != b);
        let world = World { bounds: Bounds::around((2, -3), 7), seed, walls: 40, smoke: 0, fences: 30, ..World::pillars(Bounds::EMPTY, 0) };
        let (origin, direction) = (a.as_dvec2() / 8.0, (b - a).as_dvec2());
        // When the ray first touches a closed box, which for a thin wall has no thickness.
        let time_to = |min: IVec2, max: IVec2| {
            let (near, far) = ((min.as_dvec2() - origin) / direction, (max.as_dvec2() - origin) / direction);
            let (enter, leave) = (near.min(far).max_element().max(0.0), near.max(far).min_element());
            (enter <= leave && enter.is_finite()).then_some(enter)
        };
        let map = TerrainMap::from_map(&world).unwrap();
        let walls = world.bounds.tiles().filter(|&tile| world.is_opaque(tile)).map(|tile| (tile, tile + 1));
        let fences = map.thin_walls().map(Edge::tiles).map(|[low, high]| (high, low + 1));
        let expected = walls.chain(fences).filter_map(|(min, max)| time_to(min, max)).reduce(f64::min);

        let hit = RayCast::new(origin.as_vec2(), direction.as_vec2()).unwrap().first_hit(&world).unwrap();
        prop_assert_eq!(hit.is_some(), expected.is_some());
        if let Some((hit, time)) = hit.zip(expected) {
            prop_assert!(hit.point.as_dvec2().distance(origin + direction * time) < 1e-4);
            prop_assert!((f64::from(hit.distance) - time * direction.length()).abs() < 1e-4);
        }
    }
}
