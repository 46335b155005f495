//! Cost, counted in questions to the map.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gridsight::{Actor, ActorId, Bounds, ChangeLog, FnMap, IVec2, MapLayers, Perception, TileMap};

use super::{RED, scout, torch};
use crate::support::world::World;
use crate::support::{boxed, noise};

/// Updates on endless open ground with this log.
fn reads(world: &mut Perception, log: &ChangeLog) -> u32 {
    let count = AtomicU32::new(0);
    let map = FnMap::new(Bounds::ENDLESS, |_| count.fetch_add(1, Relaxed) == u32::MAX);
    world.update(&boxed(map.with_changes(log)));
    count.into_inner()
}

/// What a view of radius 8 reads, with room for its record in the known map.
const ONE_VIEW: u32 = 1200;

/// Fifty scouts, far from each other, and a torch beside the first.
fn night(radius: u32) -> (Perception, ActorId, ChangeLog) {
    let (mut world, log) = (Perception::new(), ChangeLog::new());
    (0..50).for_each(|x| _ = world.add(scout((700 * x, 0), if x == 0 { radius } else { 8 })));
    let torch = world.add(Actor::new((3, 0)).with_light(torch(2)));
    world.set_night([0; 3]);
    reads(&mut world, &log);
    (world, torch, log)
}

#[test]
fn only_what_changed_is_recomputed() {
    let (mut world, _, mut log) = night(8);
    let idle = allocation_counter::measure(|| {
        world.update(&FnMap::new(Bounds::ENDLESS, |_| unreachable!()).with_changes(&log))
    });
    assert_eq!(idle.count_total, 0);
    log.note_tile((350, 0));
    assert_eq!(reads(&mut world, &log), 0);
    log.note_tile((701, 0));
    assert!((1..ONE_VIEW).contains(&reads(&mut world, &log)));
    assert!(reads(&mut world, &ChangeLog::new()) > 10 * ONE_VIEW);
}

#[test]
fn dusk_and_a_moving_torch_cost_no_view() {
    for radius in [8, 300] {
        let (mut world, torch, log) = night(radius);
        world.set_night([30; 3]);
        assert_eq!(reads(&mut world, &log), 0);
        world.move_to(torch, (3, 1));
        assert!(reads(&mut world, &log) < 200);
        assert_eq!((world.team(RED).entered().count(), world.team(RED).left().count()), (5, 4));
    }
}

#[test]
fn darkness_costs_each_of_a_crowd_less_than_each_of_a_few() {
    let reads_by_each = |count: u32| {
        let (terrain, reads) = (World::pillars(Bounds::from_size(40, 40), 100), AtomicU32::new(0));
        let map = boxed(FnMap::new(terrain.bounds, |tile| {
            reads.fetch_add(1, Relaxed) < u32::MAX && terrain.is_opaque(tile)
        }));
        let mut world = Perception::new();
        let places = (0..).map(|i| {
            terrain.tile_at([0, 1].map(|axis| noise(1, IVec2::splat(i), axis) as u16).into())
        });
        for tile in places.filter(|&tile| !terrain.is_opaque(tile)).take(count as usize) {
            world.add(scout(tile, 8).with_light(torch(6)));
        }
        world.set_night([0; 3]);
        world.update(&map);
        reads.load(Relaxed) / count
    };
    assert!(reads_by_each(600) < reads_by_each(60).min(ONE_VIEW));
}
