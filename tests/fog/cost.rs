//! Cost, counted in questions to the map and in memory.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use allocation_counter::measure;
use gridsight::{Bounds, FnMap, FogOfWar, IVec2, Light, Lighting, Sight, TileMap};

use crate::support::world::World;
use crate::support::{boxed, noise};

fn reads(job: impl FnOnce(&(dyn TileMap + Sync))) -> u32 {
    let count = AtomicU32::new(0);
    job(&FnMap::new(Bounds::ENDLESS, |_| count.fetch_add(1, Relaxed) == u32::MAX));
    count.into_inner()
}

/// Viewers who need light, far from each other, and a torch beside the first.
fn night() -> (FogOfWar, Lighting) {
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    for x in 0..50 {
        let viewer = fog.add_viewer((200 * x, 0), Sight::new(8));
        fog.set_dark_radius(viewer, Some(1));
    }
    lighting.set_dark_level(30);
    lighting.add_light((3, 0), Light::new(Sight::new(2), [99; 3]));
    reads(|map| (lighting.update(map), fog.update_lit(map, &lighting)).1);
    (fog, lighting)
}

/// What one of those viewers reads, with room for the walls that its light might fall on.
const ONE_VIEW: u32 = 400;

#[test]
fn a_fog_catches_up_with_any_number_of_updates_of_the_light() {
    for updates in [1, 2, 20_000] {
        let (mut fog, mut lighting) = night();
        let torch = lighting.lights().next().unwrap();
        for step in 0..updates {
            lighting.move_light(torch, (4 + step % 2, 0));
            reads(|map| lighting.update(map));
        }
        assert!((1..ONE_VIEW).contains(&reads(|map| fog.update_lit(map, &lighting))));
    }
}

#[test]
fn dusk_recomputes_only_the_views_that_it_can_change() {
    let (mut fog, mut lighting) = night();
    let views = [10, 30, 31, 200].map(|level| {
        lighting.set_ambient([level; 3]);
        reads(|map| fog.update_lit(map, &lighting)).div_ceil(ONE_VIEW).min(9)
    });
    assert_eq!(views, [1, 1, 9, 0]);
}

#[test]
fn many_movers_leave_still_lights_alone() {
    let (mut lighting, light) = (Lighting::new(), |radius| Light::new(Sight::new(radius), [99; 3]));
    (0..20).for_each(|x| _ = lighting.add_light((200 * x, 0), light(64)));
    let torches = Vec::from_iter((0..200).map(|x| lighting.add_light((x, 500), light(1))));
    reads(|map| lighting.update(map));
    (0..).zip(torches).for_each(|(x, torch)| _ = lighting.move_light(torch, (x, 501)));
    reads(|map| lighting.update(map));
    assert!(lighting.changed().map(Bounds::area).sum::<u64>() < 1000);
}

#[test]
fn endless_corridors_cost_their_tiles_and_not_their_bounds() {
    let cross = boxed(FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.x != 0 && tile.y != 0));
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    fog.add_viewer((0, 0), Sight::unlimited());
    lighting.add_light((0, 0), Light::new(Sight::unlimited(), [200; 3]));
    let heap = measure(|| (fog.update(&cross), lighting.update(&cross)).1);
    // Each arm is three tiles wide, with its walls.
    assert!(fog.explored_count() == 2 * 3 * 32_769 - 9 && lighting.is_lit((16_000, 1)));
    assert!(heap.bytes_max < 64 << 20, "{heap:?}");
}

#[test]
fn forgetting_frees_the_memory() {
    let (map, mut fog) = (boxed(FnMap::new(Bounds::ENDLESS, |_| false)), FogOfWar::new());
    for is_listed in [false, true] {
        let heap = measure(|| {
            fog.reveal(Bounds::from_size(4096, 4096)).unwrap();
            if is_listed {
                fog.update(&map);
            }
            fog.forget(Bounds::ENDLESS);
            fog.update(&map);
        });
        assert!(heap.bytes_max > 4 << 20 && heap.bytes_current < 1 << 20, "{heap:?}");
    }
}

#[test]
fn a_torch_beside_a_far_sighted_viewer_redoes_only_what_it_touches() {
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    let viewer = fog.add_viewer((0, 0), Sight::new(300));
    fog.set_dark_radius(viewer, Some(0));
    let torch = lighting.add_light((9, 0), Light::new(Sight::new(5), [99; 3]));
    reads(|map| (lighting.update(map), fog.update_lit(map, &lighting)).1);

    lighting.move_light(torch, (9, 1));
    reads(|map| lighting.update(map));
    assert!(reads(|map| fog.update_lit(map, &lighting)) < ONE_VIEW);
    assert_eq!(
        (fog.visible().count(), fog.entered().count(), fog.left().count()),
        (97 + 1, 11, 11)
    );
}

#[test]
fn darkness_costs_each_of_a_crowd_the_same() {
    let reads_by_each = |count: u32| {
        let (world, reads) = (World::pillars(Bounds::from_size(40, 40), 100), AtomicU32::new(0));
        let map = boxed(FnMap::new(world.bounds, |tile| {
            reads.fetch_add(1, Relaxed) < u32::MAX && world.is_opaque(tile)
        }));
        let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
        let places = (0..).map(|i| {
            world.tile_at([0, 1].map(|axis| noise(1, IVec2::splat(i), axis) as u16).into())
        });
        for tile in places.filter(|&tile| !world.is_opaque(tile)).take(count as usize) {
            let viewer = fog.add_viewer(tile, Sight::new(8));
            fog.set_dark_radius(viewer, Some(1));
            lighting.add_light(tile, Light::new(Sight::new(6), [99; 3]));
        }
        lighting.update(&map);
        reads.store(0, Relaxed);
        fog.update_lit(&map, &lighting);
        reads.load(Relaxed) / count
    };
    assert!(reads_by_each(600) < reads_by_each(60).min(2 * ONE_VIEW));
}
