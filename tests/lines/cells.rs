//! Lines of cells, against brute-force definitions and against their 2D twins.

use std::collections::HashSet;

use gridsight::{
    Bounds, Bresenham, Bresenham3d, Edge, HexLayout, IVec3, LineError, RayCast, RayCast3d,
    Supercover, Supercover3d, Symmetric, Symmetric3d, TerrainMap, TerrainMap3d, Ties, Tiling, Vec2,
    Vec3,
};
use proptest::prelude::*;

use super::near_pairs;
use super::walkers::check_both_ends;
use crate::support::world::World;
use crate::support::{noise, seeded};

/// Two cells at most `reach` apart on each axis, anywhere in `i32`.
fn near_cells(reach: i32) -> impl Strategy<Value = (IVec3, IVec3)> {
    (near_pairs(reach), near_pairs(reach))
        .prop_map(|((a, b), (low, high))| (a.extend(low.x), b.extend(high.x)))
}

/// Step `k` of the line, rounded in exact arithmetic. `ties_up` gets an axis's signed length.
fn nearest(a: IVec3, b: IVec3, k: u32, ties_up: fn(i128) -> bool) -> IVec3 {
    let steps = i128::from(a.chebyshev_distance(b).max(1));
    IVec3::from([0, 1, 2].map(|i| {
        let length = i128::from(b[i]) - i128::from(a[i]);
        let twice = 2 * length * i128::from(k) + steps - i128::from(!ties_up(length));
        (i128::from(a[i]) + twice.div_euclid(2 * steps)) as i32
    }))
}

/// Whether the segment between two centres touches a closed cube: whether the times at which it is
/// within the cube on each axis overlap. All times are multiplied by the three lengths.
fn touches(a: IVec3, b: IVec3, cell: IVec3) -> bool {
    let lengths = [0, 1, 2].map(|i| i64::from(a[i].abs_diff(b[i])));
    let scale: i64 = lengths.iter().map(|&length| length.max(1)).product();
    let spans = [0, 1, 2].map(|i| match (lengths[i], i64::from(a[i].abs_diff(cell[i]))) {
        (0, _) => (i64::MIN, i64::MAX),
        (length, way) => ((2 * way - 1) * scale / length, (2 * way + 1) * scale / length),
    });
    spans.iter().all(|first| spans.iter().all(|second| first.0 <= second.1))
}

fn touched_cells(a: IVec3, b: IVec3) -> HashSet<IVec3> {
    let (min, max) = (a.min(b), a.max(b));
    let tiles = super::rectangle(min.truncate(), max.truncate());
    let cells = tiles.flat_map(|tile| (min.z..=max.z).map(move |z| tile.extend(z)));
    cells.filter(|&cell| touches(a, b, cell)).collect()
}

fn quarters(reach: i32) -> impl Strategy<Value = Vec2> {
    (-reach..=reach, -reach..=reach).prop_map(|(x, y)| Vec2::new(x as f32, y as f32) / 4.0)
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn stepped_lines_are_the_nearest_cells((a, b) in near_cells(60), from_back: u64) {
        let line = |ties_up| (0..=a.chebyshev_distance(b)).map(move |k| nearest(a, b, k, ties_up));
        assert!(Bresenham3d::new(a, b).eq(line(|length| length < 0)));
        assert!(Bresenham3d::with_ties(a, b, Ties::Step).eq(line(|length| length > 0)));
        assert!(Symmetric3d::new(a, b).eq(line(|_| false)));
        assert!(Symmetric3d::new(a, b).eq(Symmetric3d::new(b, a).rev()));
        check_both_ends(Bresenham3d::new(a, b), from_back);
    }

    #[test]
    fn a_line_of_any_length_is_exact(a: [i32; 3], b: [i32; 3], step: u32) {
        let (a, b) = (IVec3::from(a), IVec3::from(b));
        let k = step % a.chebyshev_distance(b).max(1);
        let expected = [k, k + 1].map(|k| nearest(a, b, k, |length| length < 0));
        assert!(Bresenham3d::new(a, b).skip(k as usize).take(2).eq(expected));
        let start: Vec<_> = Supercover3d::new(a, b).take(20).collect();
        assert!(Supercover3d::new(b, a).rev().take(20).eq(start));
    }

    #[test]
    fn clipping_keeps_the_cells_inside((a, b) in near_cells(30), radius in 0..12_u32, low in -9..9, height in -2..20) {
        let bounds = Bounds::around(a.truncate() / 2 + b.truncate() / 2, radius);
        let storeys = a.z.saturating_add(low)..a.z.saturating_add(low + height);
        let is_inside = |cell: &IVec3| bounds.contains(cell.truncate()) && storeys.contains(&cell.z);
        let (classic, symmetric) = (Bresenham3d::new(a, b), Symmetric3d::new(a, b));
        assert!(classic.clone().clip(bounds, storeys.clone()).eq(classic.filter(is_inside)));
        assert!(symmetric.clone().clip(bounds, storeys.clone()).eq(symmetric.filter(is_inside)));
    }

    #[test]
    fn a_supercover_has_each_touched_cell_once((a, b) in near_cells(12), from_back: u64) {
        let cells: Vec<_> = Supercover3d::new(a, b).collect();
        let expected = touched_cells(a, b);
        assert_eq!((cells.len(), cells[0], cells[cells.len() - 1]), (expected.len(), a, b));
        assert_eq!(HashSet::from_iter(cells.iter().copied()), expected);
        assert!(Supercover3d::new(b, a).eq(cells.into_iter().rev()));
        check_both_ends(Supercover3d::new(a, b), from_back);
    }

    #[test]
    fn in_a_plane_each_line_is_its_2d_twin((a, b) in near_pairs(40), z: i32) {
        let (from, to, lifted) = (a.extend(z), b.extend(z), |tile: gridsight::IVec2| tile.extend(z));
        assert!(Bresenham3d::new(from, to).eq(Bresenham::new(a, b).map(lifted)));
        assert!(Symmetric3d::new(from, to).eq(Symmetric::new(a, b).map(lifted)));
        assert!(Supercover3d::new(from, to).eq(Supercover::new(a, b).map(lifted)));
    }

    #[test]
    fn a_ray_between_centres_is_the_supercover(a in [-9..9, -9..9, -9..9], b in [-9..9, -9..9, 9..15]) {
        let (a, b) = (IVec3::from(a), IVec3::from(b));
        let ray = RayCast3d::between(a.as_vec3() + 0.5, b.as_vec3() + 0.5).unwrap();
        assert!(ray.clone().map(|crossing| crossing.cell).eq(Supercover3d::new(a, b)));

        let mut visited = HashSet::from([a]);
        for crossing in ray.skip(1) {
            // The ray enters on the face that the normal names, from a cell that it has been in.
            let point = a.as_vec3() + (b - a).as_vec3().normalize() * crossing.distance;
            let height = (point - crossing.cell.as_vec3()).dot(crossing.normal.as_vec3());
            assert!((height - 0.5).abs() < 1e-4 && visited.contains(&(crossing.cell + crossing.normal)));
            visited.insert(crossing.cell);
        }
    }

    #[test]
    fn on_one_storey_a_ray_hits_what_the_2d_one_does(origin in quarters(80), way in quarters(9), seed: u64) {
        prop_assume!(way != Vec2::ZERO);
        let world = World { seed, fences: 60, ..World::pillars(Bounds::around((0, 0), 9), 60) };
        let map = TerrainMap3d::from_storeys([TerrainMap::from_map(&world).unwrap()], 3, 1).unwrap();
        let flat = RayCast::new(origin, way).unwrap().first_hit(&world).unwrap();
        let hit = RayCast3d::new(origin.extend(3.5), way.extend(0.0)).unwrap().first_hit(&map).unwrap();
        assert_eq!(
            hit.map(|hit| (hit.cell, hit.point, hit.distance, hit.thin_wall.is_some())),
            flat.map(|hit| (hit.tile.extend(3), hit.point.extend(3.5), hit.distance, hit.thin_wall.is_some())),
        );
    }

    #[test]
    fn a_ray_from_afar_hits_the_first_voxel_that_it_crosses(aim in quarters(16), way in [-4..=4, -4..=4, 1..=4], seed: u64) {
        let mut map = TerrainMap3d::new(Bounds::around((0, 0), 5), -4..5, 1);
        for (tile, z) in map.bounds().tiles().flat_map(|tile| (-4..5).map(move |z| (tile, z))) {
            map.set_opaque(tile.extend(z), noise(seed, tile, z as u64).is_multiple_of(12));
        }
        let way = IVec3::from(way).as_vec3();
        let ray = RayCast3d::new(aim.extend(0.5) - 100.0 * way, way).unwrap();
        let is_voxel = |cell: IVec3| cell.abs().cmple(IVec3::new(5, 5, 4)).all() && map.is_opaque(cell);
        let first = ray.clone().take(3000).find(|crossing| is_voxel(crossing.cell));
        let hit = ray.first_hit(&map).unwrap();
        assert_eq!(hit.map(|hit| (hit.cell, hit.normal)), first.map(|first| (first.cell, first.normal)));
    }
}

#[test]
fn a_ray_hits_floors_from_both_sides_and_thin_walls_on_their_own_storey() {
    let mut map = TerrainMap3d::new(Bounds::from_size(4, 1), 0..2, 30);
    let wall = Edge::between((2, 0), (3, 0));
    map.storey_mut(1).set_thin_wall(wall, true);
    map.set_floor((0, 0, 1), true);
    map.set_floor((1, 0, 0), true);
    let hit = |origin: (f32, f32, f32), way| {
        let hit = RayCast3d::new(origin, way).unwrap().first_hit(&map).unwrap();
        hit.map(|hit| (hit.floor, hit.thin_wall, hit.normal, hit.distance))
    };
    assert_eq!(hit((0.5, 0.5, 9.0), Vec3::NEG_Z), Some((Some(IVec3::Z), None, IVec3::Z, 8.0)));
    assert_eq!(hit((0.5, 0.5, 0.5), Vec3::Z), Some((Some(IVec3::Z), None, IVec3::NEG_Z, 0.5)));
    assert_eq!(hit((1.5, 0.5, 9.0), Vec3::NEG_Z), Some((Some(IVec3::X), None, IVec3::Z, 9.0)));
    assert_eq!(hit((0.5, 0.5, 1.0), Vec3::NEG_Z), None, "it starts on the ceiling");
    assert_eq!(hit((0.5, 0.5, 1.5), Vec3::X), Some((None, Some(wall), IVec3::NEG_X, 2.5)));
    assert_eq!(hit((0.5, 0.5, 0.5), Vec3::X), None);
}

#[test]
fn a_bad_ray_is_refused_and_a_ray_ends_with_i32() {
    let error = |ray: Result<RayCast3d, LineError>| ray.unwrap_err();
    assert_eq!(error(RayCast3d::new(Vec3::NAN, Vec3::X)), LineError::BadPoint);
    assert_eq!(error(RayCast3d::new(Vec3::Z * 3e9, Vec3::X)), LineError::BadPoint);
    assert_eq!(error(RayCast3d::between(Vec3::ONE, Vec3::ONE)), LineError::BadDirection);
    let ray = RayCast3d::new(Vec3::splat(0.5), Vec3::Z).unwrap();
    assert_eq!(error(ray.clone().with_max_distance(-1.0)), LineError::BadDistance);
    assert_eq!(ray.clone().with_max_distance(2.5).unwrap().count(), 4);

    let mut hexagons = TerrainMap3d::new(Bounds::from_size(2, 2), 0..1, 1);
    hexagons.storey_mut(0).set_tiling(Tiling::hex(HexLayout::Axial)).unwrap();
    assert_eq!(ray.first_hit(&hexagons), Err(LineError::NotSquare));
    assert_eq!(RayCast3d::new(Vec3::Z * 2_147_483_520.0, Vec3::Z).unwrap().count(), 128);
}
