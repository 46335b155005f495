//! The field of view against the fastest peer of each case.

use std::hint::black_box;

use gridsight::{Fov, IVec2, Sight, TileMap};

use crate::maps::{self, BoolMap, VIEWERS};
use crate::measure::{Job, heading, job, race_all, summarise, time};
use crate::peers::Case;

/// A job that computes every viewer's view into one `Fov`.
pub fn views<'a>(map: &'a impl TileMap, viewers: &'a [IVec2], sight: Sight) -> Job<'a> {
    let mut fov = Fov::default();
    job(move || {
        for &viewer in viewers {
            black_box(&sight).fov_into(map, viewer, &mut fov);
            black_box(&mut fov);
        }
        0
    })
}

/// The peers that could be the fastest: within 1.5x of the best on a tenth of the viewers.
pub fn contenders(case: Case<'_>) -> (Vec<&'static str>, Vec<Job<'_>>) {
    let trial = Case { viewers: &case.viewers[..VIEWERS / 10], ..case }.peers();
    let times: Vec<f64> =
        trial.into_iter().map(|(_, mut job)| time(&mut job).min(time(&mut job))).collect();
    let best = times.iter().copied().fold(f64::INFINITY, f64::min);
    case.peers()
        .into_iter()
        .zip(times)
        .filter(|(_, time)| *time < 1.5 * best)
        .map(|(peer, _)| peer)
        .unzip()
}

pub fn against_peers() {
    let columns = [
        "map",
        "radius",
        "fastest peer",
        "its ns",
        "our ns",
        "OpacityMap",
        "into bools",
        "Vec<bool> map",
    ];
    heading("Field of view", &columns);
    let mut ratios = [const { Vec::new() }; 3];
    for (name, map) in maps::all() {
        let (bools, viewers) = (BoolMap::copy_of(&map), maps::viewers(&map, VIEWERS));
        for radius in [8, 16, 32, 64] {
            let (case, sight) =
                (Case { map: &bools, viewers: &viewers, radius }, Sight::new(radius));
            let (mut fov, map) = (Fov::default(), &map);
            let written = case.marking(move |viewer, seen| {
                black_box(&sight).fov_into(map, viewer, &mut fov);
                fov.mark(map.bounds(), seen);
            });
            let (peer_names, mut jobs) = contenders(case);
            jobs.extend([views(map, &viewers, sight), written, views(&bools, &viewers, sight)]);

            let times: Vec<f64> =
                race_all(&mut jobs).iter().map(|time| time / VIEWERS as f64).collect();
            let (theirs, ours) = times.split_at(peer_names.len());
            let (peer, best) = peer_names
                .iter()
                .zip(theirs)
                .min_by(|a, b| a.1.total_cmp(b.1))
                .expect("one is best");
            print!("| {name} | {radius} | {peer} | {best:.0} | {:.0} |", ours[0]);
            for (ratios, time) in ratios.iter_mut().zip(ours) {
                ratios.push(best / time);
                print!(" {:.1}x |", best / time);
            }
            println!();
        }
    }
    columns[5..].iter().zip(&ratios).for_each(|(what, ratios)| summarise(what, ratios));
}
