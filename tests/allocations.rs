//! The serial queries and the walkers leave the allocator alone.

use std::hint::black_box;

use allocation_counter::measure;
use gridsight::{
    Bounds, Bresenham, Circle, Corners, Dda, Ellipse, FogOfWar, Fov, HexLayout, IVec2, MapLayers,
    OpacityMap, Orthogonal, RayCast, Sight, Supercover, Symmetric, TerrainMap, ThickLine, TileMap,
    Tiling, Vec2, WuLine,
};

fn allocations(work: impl FnOnce()) -> u64 {
    measure(work).count_total
}

/// Open ground at x = 0 that thickens into forest.
fn woods() -> OpacityMap {
    let mut random = 1_u32;
    OpacityMap::from_fn(Bounds::from_size(300, 150), |tile| {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (random >> 16) as i32 % 1000 < tile.x - 100
    })
}

fn viewers(map: &OpacityMap) -> impl Iterator<Item = IVec2> {
    map.bounds().tiles().step_by(97)
}

#[test]
fn a_flyer_over_a_narrow_map_of_hexagons_takes_memory_for_what_it_sees() {
    use gridsight::{HexLayout, MapLayers, Tiling};
    for (width, height) in [(4000, 3), (3, 4000)] {
        let map = OpacityMap::new(Bounds::from_size(width, height));
        let map = map.with_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
        let look = || assert_eq!(Sight::unlimited().unobstructed().fov(&map, (1, 1)).len(), 12_000);
        assert!(allocation_counter::measure(look).bytes_max < 1_000_000);
    }
}

#[test]
fn one_view_warms_a_fov_for_all_others() {
    let map = woods();
    for radius in [0, 8, 9, 16, 17, 31, 32, 33, 63, 64] {
        let plain = Sight::new(radius);
        let cone = |degrees| plain.with_cone(Vec2::new(3.0, 1.0), degrees).unwrap();
        for sight in [
            plain,
            plain.with_corners(Corners::Open),
            plain.with_corners(Corners::Solid),
            cone(60.0),
            cone(200.0),
        ] {
            let mut fov = Fov::default();
            sight.fov_into(&map, (299, 0), &mut fov);
            let all = || viewers(&map).for_each(|viewer| sight.fov_into(&map, viewer, &mut fov));
            assert_eq!(allocations(all), 0, "{sight:?}");
        }
    }
}

#[test]
fn any_view_can_be_repeated_without_allocating() {
    let mut map = TerrainMap::from(woods());
    map.bounds().tiles().step_by(7).for_each(|tile| map.set_haze(tile, 40));
    let mut hilly = map.clone();
    hilly.set_elevation((112, 70), 9);
    let hex = (&map).with_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    let maps: [&dyn TileMap; 3] = [&map, &hilly, &hex];
    for (map, sight) in maps.into_iter().flat_map(|map| {
        [Sight::new(20), Sight::new(20).with_body(2, 3), Sight::unlimited()]
            .map(|sight| (map, sight))
    }) {
        let mut fov = Fov::default();
        assert_ne!(
            allocations(|| (0..2).for_each(|_| sight.fov_into(&map, (110, 70), &mut fov))),
            0
        );
        assert_eq!(allocations(|| sight.fov_into(&map, (110, 70), &mut fov)), 0, "{sight:?}");
    }
}

#[test]
fn a_fov_of_radius_8_fits_in_512_bytes() {
    let (map, mut fov) = (woods(), Fov::default());
    let sight = Sight::new(8);
    let heap = measure(|| viewers(&map).for_each(|at| sight.fov_into(&map, at, &mut fov)));
    assert!(size_of::<Fov>() as u64 + heap.bytes_max <= 512);
}

#[test]
fn a_large_map_takes_little_more_than_four_bits_a_tile() {
    let heap = measure(|| drop(OpacityMap::new(Bounds::from_size(1000, 129))));
    assert!(heap.bytes_max <= 129_000 * 9 / 16, "{} bytes", heap.bytes_max);
}

#[test]
fn pair_queries_do_not_allocate() {
    let map = woods().with_elevation(|tile| (tile.x ^ tile.y) as i16 % 19);
    let sight = Sight::unlimited().with_body(2, 1).with_height(17).with_corners(Corners::Solid);
    let queries = || {
        for target in map.bounds().tiles().step_by(97) {
            black_box(sight.can_see(&map, (90, 70), target));
            black_box(sight.line_of_fire_through(&map, (90, 70), target).path().count());
        }
    };
    assert_eq!(allocations(queries), 0);
}

#[test]
fn an_idle_update_does_not_allocate() {
    let (map, mut fog) = (woods(), FogOfWar::default());
    fog.add_viewer((150, 70), Sight::new(8));
    assert_ne!(allocations(|| fog.update(&map)), 0);
    assert_eq!(allocations(|| fog.update(&map)), 0);
}

#[test]
fn lines_and_shapes_do_not_allocate() {
    fn drain(tiles: impl Iterator) {
        tiles.for_each(|tile| _ = black_box(tile));
    }
    let (a, b) = (IVec2::new(-3, 2), IVec2::new(90, 41));
    let walks = || {
        drain(Bresenham::new(a, b).chain(Symmetric::new(a, b)).chain(Supercover::new(a, b)));
        drain(Orthogonal::new(a, b).chain(Dda::new(a, b, 4)));
        drain(Circle::new(a, 30).chain(Ellipse::new(a, 30, 4)));
        drain(Circle::new(a, 30).filled());
        drain(RayCast::between(a.as_vec2(), b.as_vec2()).unwrap());
        drain(WuLine::new(a, b));
        drain(ThickLine::new(a, b, 3.5).unwrap());
    };
    assert_eq!(allocations(walks), 0);
}
