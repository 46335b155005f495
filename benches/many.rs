//! Many views in one call on one thread: against the fastest peer, and against a loop of our own.

use gridsight::{
    Corners, Fov, HexLayout, IVec2, MapLayers, Sight, TileMap, Tiling, Vec2, par_fovs,
};

use crate::fov::contenders;
use crate::maps::{self, BoolMap, Random, VIEWERS};
use crate::measure::{Job, heading, job, race, race_all, summarise};
use crate::peers::Case;
use crate::rules::with_thin_walls;

const RADII: [u32; 5] = [6, 8, 12, 16, 24];

pub fn on_one_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    pool.install(against_peers);
    pool.install(against_a_loop);
}

fn together<'a>(map: &'a (impl TileMap + Sync), viewers: &'a [(IVec2, Sight)]) -> Job<'a> {
    let mut fovs = Vec::new();
    job(move || {
        par_fovs(map, viewers, &mut fovs);
        fovs.len() as u64
    })
}

fn one_by_one<'a>(map: &'a impl TileMap, viewers: &'a [(IVec2, Sight)]) -> Job<'a> {
    let mut fovs = vec![Fov::default(); viewers.len()];
    job(move || {
        for ((tile, sight), fov) in viewers.iter().zip(&mut fovs) {
            sight.fov_into(map, *tile, fov);
        }
        fovs.len() as u64
    })
}

fn against_peers() {
    heading("Many views on one thread", &["map", "radius", "fastest peer, ns", "our ns", "ratio"]);
    let mut ratios = Vec::new();
    for (name, map) in maps::all() {
        let (bools, tiles) = (BoolMap::copy_of(&map), maps::viewers(&map, VIEWERS));
        for radius in [8, 16, 24] {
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
    summarise("par_fovs against the fastest peer", &ratios);
}

/// How many times as fast as a loop one call is.
fn gain(map: &(impl TileMap + Sync), tiles: &[IVec2], mut sight: impl FnMut() -> Sight) -> f64 {
    let viewers = Vec::from_iter(tiles.iter().map(|&tile| (tile, sight())));
    let [looped, batched] = race([one_by_one(map, &viewers), together(map, &viewers)]);
    looped / batched
}

fn against_a_loop() {
    let kinds = [
        "plain",
        "2% thin walls",
        "solid",
        "mixed radii",
        "cones",
        "hexagons",
        "2x2 bodies",
        "own map",
    ];
    heading(
        "par_fovs on one thread, against a loop of fov_into",
        &[&["map", "radius"], &kinds[..]].concat(),
    );
    let mut gains = kinds.map(|_| Vec::new());
    for (name, map) in maps::three_kinds() {
        let tiles = &maps::viewers(&map, VIEWERS);
        let fenced = with_thin_walls(&map, |random, _, _| random.below(50) == 0);
        let hexagons =
            (&map).with_tiling(Tiling::hex(HexLayout::OddRows)).expect("it does not wrap");
        for radius in RADII {
            let (sight, mut random) = (Sight::new(radius), Random(9));
            let row = [
                gain(&map, tiles, || sight),
                gain(&fenced, tiles, || sight),
                gain(&map, tiles, || sight.with_corners(Corners::Solid)),
                gain(&map, tiles, || {
                    sight.with_radius(radius - random.below(radius / 2 + 1) as u32)
                }),
                gain(&map, tiles, || {
                    sight
                        .with_cone(Vec2::from_angle(random.below(360) as f32), 90.0)
                        .expect("a valid cone")
                }),
                gain(&hexagons, tiles, || sight),
                gain(&map, tiles, || sight.with_body(2, 2)),
                gain(&BoolMap::copy_of(&map), tiles, || sight),
            ];
            println!(
                "| {name} | {radius} | {} |",
                row.map(|gain| format!("{gain:.1}x")).join(" | ")
            );
            gains.iter_mut().zip(row).for_each(|(gains, gain)| gains.push(gain));
        }
    }
    kinds.iter().zip(&gains).for_each(|(kind, gains)| summarise(kind, gains));
}
