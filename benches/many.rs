//! Many views in one call on one thread: against the fastest peer.

use gridsight::{IVec2, Sight, TileMap, par_fovs};

use crate::fov::contenders;
use crate::maps::{self, BoolMap, VIEWERS};
use crate::measure::{Job, heading, job, race_all, summarise};
use crate::peers::Case;

pub fn on_one_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    pool.install(against_peers);
}

fn together<'a>(map: &'a (impl TileMap + Sync), viewers: &'a [(IVec2, Sight)]) -> Job<'a> {
    let mut fovs = Vec::new();
    job(move || {
        par_fovs(map, viewers, &mut fovs);
        fovs.len() as u64
    })
}

fn against_peers() {
    heading("Many views on one thread", &["map", "radius", "fastest peer, ns", "our ns", "ratio"]);
    let mut ratios = [8, 16, 22].map(|radius| (radius, Vec::new()));
    for (name, map) in maps::all() {
        let (bools, tiles) = (BoolMap::copy_of(&map), maps::viewers(&map, VIEWERS));
        for (radius, ratios) in &mut ratios {
            let radius = *radius;
            let viewers = Vec::from_iter(tiles.iter().map(|&tile| (tile, Sight::new(radius))));
            let (_, mut jobs) = contenders(Case { map: &bools, viewers: &tiles, radius });
            jobs.insert(0, together(&map, &viewers));
            let times =
                Vec::from_iter(race_all(&mut jobs).iter().map(|time| time / VIEWERS as f64));
            let (ours, best) = (times[0], times[1..].iter().copied().fold(f64::INFINITY, f64::min));
            println!("| {name} | {radius} | {best:.0} | {ours:.0} | {:.1}x |", best / ours);
            ratios.push(best / ours);
        }
    }
    for (radius, ratios) in &ratios {
        summarise(&format!("par_fovs at radius {radius}"), ratios);
    }
}
