//! How time and memory grow.

use gridsight::{Bounds, Fov, IVec2, OpacityMap, Sight};

use crate::fov::views;
use crate::maps::{self, VIEWERS};
use crate::measure::{Job, heading, race};

pub fn costs() {
    heading("Growth", &["change", "time"]);
    let report = |change: &str, jobs: [Job<'_>; 2]| {
        let [before, after] = race(jobs);
        println!("| {change} | {:.2}x |", after / before);
    };
    let (small, large, open) = (maps::caves(256), maps::caves(2560), maps::scattered(2560, 0));
    let (many, spread) = (maps::viewers(&small, 10 * VIEWERS), maps::viewers(&large, VIEWERS));
    let (few, sight) = (&many[..VIEWERS], Sight::new(16));
    let central: Vec<IVec2> = few.iter().map(|tile| tile + 1152).collect();
    report(
        "2,000 to 20,000 viewers, caves",
        [views(&small, few, sight), views(&small, &many, sight)],
    );
    report(
        "radius 32 to 320, open ground",
        [32, 320].map(|radius| views(&open, &central, Sight::new(radius))),
    );
    report(
        "radius 32 to 320, caves",
        [32, 320].map(|radius| views(&large, &spread, Sight::new(radius))),
    );
    report(
        "map side 256 to 2,560, caves",
        [views(&small, few, sight), views(&large, &spread, sight)],
    );

    let closet = |side| {
        OpacityMap::from_fn(Bounds::from_size(side, side), |tile| {
            tile.chebyshev_distance(IVec2::splat(30)) == 3
        })
    };
    let (closets, inside) = ([closet(64), closet(4096)], [IVec2::splat(30); VIEWERS]);
    report(
        "unlimited sight in a closet, map side 64 to 4,096",
        closets.each_ref().map(|map| views(map, &inside, Sight::unlimited())),
    );

    crate::stress::cases(report);

    heading("Memory", &["value", "size"]);
    for radius in [8, 16, 32, 64, 1024] {
        let mut fov = Fov::default();
        let heap = allocation_counter::measure(|| {
            Sight::new(radius).fov_into(&open, (1280, 1280), &mut fov)
        });
        println!(
            "| Fov, radius {radius}, open ground | {} bytes |",
            size_of::<Fov>() as i64 + heap.bytes_current
        );
    }
    let heap = allocation_counter::measure(|| drop(small.clone()));
    println!(
        "| OpacityMap, 256x256 | {:.3} bits a tile |",
        8.0 * heap.bytes_max as f64 / small.bounds().area() as f64
    );
}
