//! Lines of cells against line and voxel crates.

use std::hint::black_box;

use fast_voxel_traversal::raycast_3d::{BoundingVolume3, Ray3};
use gridsight::{Bresenham3d, IVec3, RayCast3d, Vec3};

use crate::maps::Random;
use crate::measure::{Job, heading, job, race, summarise};

type Segment = (IVec3, IVec3);

/// No segment leaves the cube with this side.
const WORLD_SIDE: i32 = 8192;

/// Segments in all directions whose longest axis is `length`.
fn segments(length: u32) -> Vec<Segment> {
    let mut random = Random(4);
    let mut segment = || {
        let start = random.offset(1000).extend(random.below(1000)) + WORLD_SIDE / 2;
        let mut extent = random.offset(length).extend(random.offset(length).x);
        extent[random.below(3) as usize] = length as i32 * (2 * random.below(2) - 1);
        (start, start + extent)
    };
    (0..20_000 / (1 + length / 256)).map(|_| segment()).collect()
}

/// Uses all coordinates of every cell, as cheaply as can be.
fn walk<'a, I: Iterator<Item = IVec3>>(
    segments: &'a [Segment],
    walker: impl Fn(Segment) -> I + 'a,
) -> Job<'a> {
    job(move || {
        let mut sum = 0_u32;
        for &segment in black_box(segments) {
            for cell in walker(segment) {
                sum = sum.wrapping_add((cell.x ^ cell.y ^ cell.z) as u32);
            }
        }
        sum.into()
    })
}

/// A point within a cell, away from the diagonals through it.
fn point_in(cell: IVec3) -> Vec3 {
    cell.as_vec3() + Vec3::new(0.31, 0.57, 0.73)
}

pub fn walkers() {
    heading("Walkers in 3D", &["walker", "length", "peer's ns a line", "our ns", "ratio"]);
    let bresenham = |(a, b)| Bresenham3d::new(a, b);
    let line_drawing =
        |(a, b): Segment| line_drawing::Bresenham3d::new(a.into(), b.into()).map(IVec3::from);
    let ray_cast = |(a, b)| {
        let ray = RayCast3d::between(point_in(a), point_in(b)).expect("the ends differ");
        ray.map(|crossing| crossing.cell + crossing.normal)
    };
    let traversal = |(a, b): Segment| {
        let way = (b - a).as_vec3();
        let ray = Ray3 { origin: point_in(a).into(), direction: way.into(), length: way.length() };
        let hits = BoundingVolume3 { size: IVec3::splat(WORLD_SIDE).into() }.traverse_ray(ray);
        hits.map(|hit| IVec3::from(hit.voxel) + IVec3::from(hit.normal.unwrap_or_default()))
    };

    let mut ratios = [Vec::new(), Vec::new()];
    for length in [8, 64, 1024] {
        let segments = &segments(length);
        let races = [
            ("Bresenham3d", [walk(segments, line_drawing), walk(segments, bresenham)]),
            ("RayCast3d", [walk(segments, traversal), walk(segments, ray_cast)]),
        ];
        for ((name, jobs), ratios) in races.into_iter().zip(&mut ratios) {
            let [theirs, ours] = race(jobs).map(|time| time / segments.len() as f64);
            println!("| {name} | {length} | {theirs:.1} | {ours:.1} | {:.2}x |", theirs / ours);
            ratios.push(theirs / ours);
        }
    }
    summarise("Bresenham3d against line_drawing", &ratios[0]);
    summarise("RayCast3d against fast-voxel-traversal", &ratios[1]);
}
