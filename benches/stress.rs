//! Work that must cost what the job costs, at ten times the usual size.

use gridsight::{
    Bounds, FnMap, FogOfWar, IVec2, Light, Lighting, MapLayers, Memory, Sight, TileMap,
};

use crate::fov::views;
use crate::maps::{self, Random};
use crate::measure::{Job, job};

fn open() -> impl TileMap + Sync {
    FnMap::new(Bounds::ENDLESS, |_| false)
}

fn torch(radius: u32) -> Light {
    Light::new(Sight::new(radius), [200; 3])
}

/// Small lights move far from 1,000 large still ones.
fn movers<'a>(count: i32) -> Job<'a> {
    let (mut lighting, mut y) = (Lighting::new(), 0);
    (0..1000).for_each(|x| _ = lighting.add_light((100 * x, 900), torch(64)));
    let ids = Vec::from_iter((0..count).map(|x| lighting.add_light((5 * x, y), torch(2))));
    job(move || {
        y ^= 1;
        (0..).zip(&ids).for_each(|(x, &id)| _ = lighting.move_light(id, (5 * x, y)));
        lighting.update(&open());
        0
    })
}

/// A light and a viewer where two corridors cross.
fn corridors<'a>(radius: u32) -> Job<'a> {
    job(move || {
        let (map, mut fog, mut lighting) = (
            FnMap::new(Bounds::ENDLESS, |tile| tile.x != 0 && tile.y != 0),
            FogOfWar::new(),
            Lighting::new(),
        );
        fog.add_viewer((0, 0), Sight::new(radius));
        lighting.add_light((0, 0), torch(radius));
        lighting.update(&map);
        fog.update(&map);
        fog.explored_count()
    })
}

/// A crowd goes from one chunk to another.
fn exodus<'a>(count: usize) -> Job<'a> {
    let (mut fog, mut x) = (FogOfWar::new(), 30);
    let ids = Vec::from_iter((0..count).map(|_| fog.add_viewer((x, 30), Sight::new(2))));
    job(move || {
        x ^= 128;
        ids.iter().for_each(|&id| _ = fog.move_viewer(id, (x, 30)));
        fog.update(&open());
        0
    })
}

fn forgetting<'a>(side: u32) -> Job<'a> {
    let mut memory = Memory::new();
    Bounds::from_size(side, side).tiles().for_each(|tile| _ = memory.remember(tile, 1_u8));
    job(move || {
        for tile in Bounds::from_size(30, 30) {
            memory.forget(Bounds::around(tile, 0));
            memory.remember(tile, 1);
        }
        0
    })
}

pub fn cases(report: impl Fn(&str, [Job<'_>; 2])) {
    report("63 to 640 small lights move beside 1,000 large still ones", [63, 640].map(movers));
    report(
        "radius 1,638 to 16,384 where two corridors cross, fog and light",
        [1638, 16_384].map(corridors),
    );
    report("10,000 to 100,000 viewers leave one chunk", [10_000, 100_000].map(exodus));
    report(
        "forgetting one tile of a memory of 10,000, then 1,000,000",
        [100, 1000].map(forgetting),
    );

    let (mut random, middle) = (Random(11), [IVec2::splat(1000)]);
    let haze = Vec::from_iter((0..2000 * 2000).map(|_| random.below(2) as u8));
    let misty = maps::scattered(2000, 0).with_haze(|tile| haze[(tile.y * 2000 + tile.x) as usize]);
    let keen = |radius: u32| Sight::new(radius).with_haze_limit(radius * 255 / 100);
    report(
        "radius 100 to 1,000 in haze of 0 or 1 that cannot reach the limit",
        [100, 1000].map(|radius| views(&misty, &middle, keen(radius))),
    );
    for per_thousand in [0, 2, 100] {
        let (map, case) = (
            maps::scattered(2000, per_thousand),
            format!("radius 800, {}% pillars", f64::from(per_thousand) / 10.0),
        );
        let sights = [1, 64].map(|side| Sight::new(800).with_body(side, side));
        report(
            &format!("the view of one eye to that of a 64x64 body, {case}"),
            sights.map(|sight| views(&map, &middle, sight)),
        );
    }
    let wall = FnMap::new(Bounds::ENDLESS, |tile| tile.x == 400);
    let look = |side| {
        job(move || {
            (0..99)
                .filter(|&y| {
                    Sight::new(800).with_body(side, side).can_see(
                        &wall,
                        (64 - side as i32, 0),
                        (700, y),
                    )
                })
                .count() as u64
        })
    };
    report("`can_see` from one eye to a 64x64 body, behind a wall", [1, 64].map(look));
}
