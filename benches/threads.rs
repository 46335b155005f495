//! The parallel calls against our own serial ones.

use gridsight::{Fov, IVec2, Sight, par_fovs};

use crate::maps::{self, Random};
use crate::measure::{heading, job, race};

pub fn speed_ups() {
    let title = format!("Threads ({})", rayon::current_num_threads());
    heading(&title, &["call", "case", "serial µs", "parallel µs", "ratio"]);
    let report = |call: &str, case: String, [serial, parallel]: [f64; 2]| {
        println!(
            "| {call} | {case} | {:.0} | {:.0} | {:.2}x |",
            serial / 1e3,
            parallel / 1e3,
            serial / parallel
        );
    };

    let map = maps::caves(512);
    for radius in [8, 16, 32] {
        let viewers: Vec<_> = maps::viewers(&map, 10_000)
            .into_iter()
            .map(|tile| (tile, Sight::new(radius)))
            .collect();
        let (mut serial, mut parallel) = (vec![Fov::default(); viewers.len()], Vec::new());
        let times = race([
            job(|| {
                viewers
                    .iter()
                    .zip(&mut serial)
                    .for_each(|((tile, sight), fov)| sight.fov_into(&map, *tile, fov));
                serial.len() as u64
            }),
            job(|| {
                par_fovs(&map, &viewers, &mut parallel);
                parallel.len() as u64
            }),
        ]);
        report("par_fovs", format!("10,000 viewers in caves, radius {radius}"), times);
    }

    for per_thousand in [1, 2, 10] {
        let (map, mut random) = (maps::scattered(2200, per_thousand), Random(6));
        let viewers: Vec<IVec2> = (0..20).map(|_| random.offset(70) + 1100).collect();
        let sight = Sight::new(1024);
        let times = race([
            job(|| {
                viewers.iter().map(|&tile| u64::from(sight.fov(&map, tile).contains(tile))).sum()
            }),
            job(|| {
                viewers
                    .iter()
                    .map(|&tile| u64::from(sight.par_fov(&map, tile).contains(tile)))
                    .sum()
            }),
        ]);
        let case = format!("radius 1024, {}% pillars", f64::from(per_thousand) / 10.0);
        report("par_fov", case, times.map(|time| time / viewers.len() as f64));
    }
}
