//! Bad input, the ends of `i32`, and the stated limits.

use gridsight::{
    Bounds, Corners, FnMap, IVec2, OpacityMap, RangeShape, ShotOutcome, Sight, SightError, TileMap,
    Vec2,
};

use crate::support::{
    boxed, distinct, noise,
    oracle::{Rules, WallsAndHills},
};

#[test]
fn a_radius_above_the_limit_is_refused() {
    assert_eq!(Sight::try_new(16_384), Ok(Sight::unlimited()));
    let message = Sight::try_new(16_385).unwrap_err().to_string();
    assert!(message.contains("16384") && message.contains("unlimited()"), "{message}");
}

#[test]
#[should_panic = "limit of 16384; Sight::unlimited()"]
fn new_panics_above_the_limit() {
    let _ = Sight::new(u32::MAX);
}

#[test]
fn bad_cones_and_bodies_are_errors() {
    let sight = Sight::new(8);
    for facing in [Vec2::ZERO, Vec2::NAN, Vec2::new(1.0, f32::INFINITY), Vec2::new(f32::NAN, 1.0)] {
        assert_eq!(sight.with_cone(facing, 90.0), Err(SightError::BadFacing));
        assert_eq!(sight.with_facing(facing), Err(SightError::BadFacing));
    }
    for degrees in [-1.0, f32::NAN, f32::INFINITY] {
        assert_eq!(sight.with_cone(Vec2::X, degrees), Err(SightError::BadConeWidth));
    }
    for length in [f32::MAX, 1e-45] {
        assert_eq!(sight.with_cone((length, 0.0), 90.0), sight.with_cone(Vec2::X, 90.0));
    }
    assert_eq!(sight.with_cone(Vec2::X, 90.0).unwrap().without_cone(), sight);
    assert_eq!(sight.try_with_body(0, 1), Err(SightError::BadBodySize(0, 1)));
    assert_eq!(sight.try_with_body(1, 65), Err(SightError::BadBodySize(1, 65)));
}

#[test]
fn every_query_works_at_the_ends_of_i32() {
    let ends = [i32::MIN, i32::MIN + 1, 0, i32::MAX - 1, i32::MAX];
    let tiles = || ends.into_iter().flat_map(|x| ends.map(|y| IVec2::new(x, y)));
    let plain = Sight::new(70);
    let sights = [
        plain,
        plain.with_corners(Corners::Sealed),
        plain.with_cone(Vec2::ONE, 200.0).unwrap(),
        plain.with_body(2, 3),
    ];
    for (bounds, sight) in [Bounds::ENDLESS, Bounds::EMPTY]
        .into_iter()
        .flat_map(|bounds| sights.map(|sight| (bounds, sight)))
    {
        let map = boxed(FnMap::new(bounds, |tile| noise(1, tile, 0).is_multiple_of(30)));
        for viewer in tiles() {
            let fov = sight.par_fov(&map, viewer);
            let seen = Bounds::around(viewer, 75)
                .tiles()
                .filter(|&tile| sight.can_see(&map, viewer, tile));
            assert_eq!(distinct(&fov), distinct(seen));
            assert_eq!(fov.is_empty(), !bounds.contains(viewer));
            for target in tiles() {
                assert_eq!(
                    sight.line_of_fire(&map, viewer, target).is_clear(),
                    fov.contains(target)
                );
                assert!(
                    sight
                        .line_of_fire_through(&map, viewer, target)
                        .path()
                        .all(|tile| bounds.contains(tile))
                );
            }
        }
    }
}

#[test]
fn unlimited_sight_ends_at_the_largest_radius() {
    let corridor = boxed(FnMap::new(Bounds::ENDLESS, |tile| tile.y != 0));
    let fov = Sight::unlimited().fov(&corridor, (0, 0));
    assert!(fov.contains((16_384, 0)) && fov.contains((-16_383, 1)) && !fov.contains((16_385, 0)));
    let shot = Sight::unlimited().line_of_fire(&corridor, (0, 0), (16_385, 0));
    assert_eq!((shot.outcome(), shot.path().len()), (ShotOutcome::OutOfRange, 16_385));
}

#[test]
fn queries_agree_at_the_largest_radius() {
    // The last rows are half walls, so that slopes with the largest denominators decide.
    let map = boxed(FnMap::new(Bounds::new((0, 0), (16_385, 16_385)), |tile| {
        let odds = if tile.x > 16_380 { 2 } else { 9000 };
        noise(3, tile, 0).is_multiple_of(odds)
    }));
    let sight =
        Sight::unlimited().with_shape(RangeShape::Square).with_cone((3.0, 2.0), 1.0).unwrap();
    let fov = sight.par_fov(&map, (0, 0));
    let rim = Bounds::new((16_381, 10_700), (16_385, 11_150));
    let rules = Rules {
        shape: RangeShape::Square,
        cone: Some((IVec2::new(3, 2), 1)),
        ..Rules::plain(16_384)
    };
    for tile in rim {
        assert_eq!(sight.can_see(&map, (0, 0), tile), fov.contains(tile), "at {tile}");
        if tile.x == 16_382 && !map.is_opaque(tile) {
            assert_eq!(
                rules.sees(&WallsAndHills(&map), IVec2::ZERO, tile),
                fov.contains(tile),
                "at {tile}"
            );
        }
    }
    assert!(fov.contains_any(rim));
}

#[test]
fn the_largest_body_sees_what_its_tiles_see() {
    let map = OpacityMap::new(Bounds::around((0, 0), 99));
    let sight = Sight::new(2).with_shape(RangeShape::Square).with_body(64, 64);
    assert_eq!(distinct(&sight.fov(&map, (0, 0))), distinct(Bounds::new((-2, -2), (66, 66))));
}
