//! Maps that panic, pools that are busy, and lights that cannot fit.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gridsight::{
    Actor, Bounds, Corners, FnMap, FogOfWar, Fov, IVec2, Light, Lighting, MapLayers, Perception,
    Sight, Team, TileMap,
};

use crate::support::world::{Relief, World};
use crate::support::{boxed, distinct};

/// Runs `job` on a map that panics at its first read, then at its second, and so on. `check` follows each.
fn panic_at_every_read<S: Clone>(
    world: World,
    start: &S,
    job: impl Fn(&mut S, &(dyn TileMap + Sync)),
    check: impl Fn(S),
) {
    for fatal in 0.. {
        let reads = AtomicU32::new(0);
        // Unlike `panic!`, this prints nothing.
        let read = || {
            if reads.fetch_add(1, Relaxed) == fatal {
                resume_unwind(Box::new(()))
            }
        };
        let map = boxed(
            FnMap::new(world.bounds, |tile| (read(), world.is_opaque(tile)).1)
                .with_haze(|tile| (read(), world.haze(tile)).1)
                .with_elevation(|tile| world.elevation(tile)),
        );
        let mut state = start.clone();
        if catch_unwind(AssertUnwindSafe(|| job(&mut state, &map))).is_ok() {
            return assert!(fatal > 100);
        }
        check(state);
    }
}

fn strip(relief: Relief) -> World {
    World { smoke: 30, relief, ..World::pillars(Bounds::new((-40, -1), (45, 2)), 40) }
}

#[test]
fn a_view_is_fit_for_the_next_call_after_a_panic() {
    let sight = Sight::new(60).with_height(20);
    for (world, sight) in [
        (strip(Relief::Flat), sight),
        (strip(Relief::Rolling), sight),
        (strip(Relief::Flat), sight.with_body(1, 2).with_corners(Corners::Solid)),
    ] {
        let expected = distinct(&sight.fov(&world, (3, 0)));
        panic_at_every_read(
            world,
            &Fov::default(),
            |fov, map| sight.fov_into(map, (0, 0), fov),
            |mut fov| {
                sight.fov_into(&world, (3, 0), &mut fov);
                assert_eq!(distinct(&fov), expected);
            },
        );
    }
}

#[test]
fn fog_and_light_are_fit_for_the_next_call_after_a_panic() {
    let (world, mut fog, mut lighting) = (strip(Relief::Flat), FogOfWar::new(), Lighting::new());
    let viewers = [(-30, 0), (20, 1)].map(|tile| fog.add_viewer(tile, Sight::new(20)));
    let lamp = lighting.add_light((30, 0), Light::new(Sight::new(6), [200; 3]).dimmed_by_haze());
    let update = |(fog, lighting): &mut (FogOfWar, Lighting), map: &(dyn TileMap + Sync)| {
        lighting.update(map);
        fog.update(map);
    };
    let mut start = (fog, lighting);
    update(&mut start, &world);
    start.0.move_viewer(viewers[0], (-10, 0));
    start.0.reveal_tiles([(44, 1)]);
    start.1.move_light(lamp, (12, 0));

    let outcome = |mut state: (FogOfWar, Lighting)| {
        update(&mut state, &world);
        let lists =
            [distinct(state.0.entered()), distinct(state.0.left()), distinct(state.0.discovered())];
        (lists, Vec::from_iter(world.bounds.tiles().map(|tile| state.1.level(tile))), state.0)
    };
    let expected = outcome(start.clone());
    panic_at_every_read(world, &start, update, |state| assert_eq!(outcome(state), expected));
}

#[test]
fn a_perception_is_fit_for_the_next_call_after_a_panic() {
    let (world, mut start) = (strip(Relief::Flat), Perception::new());
    let scout = start.add(Actor::new((-30, 0)).with_team(Team(0)).with_sight(Sight::new(9)));
    let lamp = start.add(Actor::new((30, 0)).with_light(Light::new(Sight::new(3), [200; 3])));
    start.set_night([0; 3]);
    start.update(&world);
    start.move_to(scout, (10, 0));
    start.move_to(lamp, (12, 0));
    start.reveal_tiles(Team(0), [(44, 1)]);

    let mut expected = start.clone();
    expected.update(&world);
    let update = |perception: &mut Perception, map: &(dyn TileMap + Sync)| perception.update(map);
    panic_at_every_read(world, &start, update, |mut perception| {
        perception.update(&world);
        assert_eq!(perception, expected);
    });
}

#[test]
fn a_light_that_cannot_fit_is_refused() {
    let (mut lighting, open) = (Lighting::new(), boxed(FnMap::new(Bounds::ENDLESS, |_| false)));
    let sun = lighting.add_light((0, 0), Light::new(Sight::unlimited().unobstructed(), [200; 3]));
    lighting.add_light((9, 9), Light::new(Sight::new(1), [50; 3]));
    let heap = allocation_counter::measure(|| lighting.update(&open));
    let refused: Vec<_> = lighting.refused().collect();
    assert!(
        matches!(&refused[..], [(id, error)] if *id == sun && error.to_string().contains("limit of 16384"))
    );
    assert!(
        !lighting.is_lit((0, 0)) && lighting.is_lit((9, 9)) && heap.bytes_max < 300 << 20,
        "{heap:?}"
    );

    lighting.set_light(sun, Light::new(Sight::unlimited(), [200; 3]));
    lighting
        .update(&boxed(FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.abs().max_element() == 5)));
    assert!(lighting.refused().next().is_none() && lighting.is_lit((0, 0)));
}

#[test]
fn a_view_that_cannot_be_kept_is_refused() {
    let (mut fog, open) = (FogOfWar::new(), boxed(FnMap::new(Bounds::ENDLESS, |_| false)));
    let eagle = fog.add_viewer((0, 0), Sight::unlimited().unobstructed());
    fog.add_viewer((9, 9), Sight::new(1));
    fog.update(&open);
    let refused: Vec<_> = fog.refused().collect();
    assert!(
        matches!(&refused[..], [(id, error)] if *id == eagle && error.to_string().contains("limit of 131072"))
    );
    assert_eq!(fog.explored_count(), 9);

    fog.set_sight(eagle, Sight::new(0));
    fog.update(&open);
    assert!(fog.refused().next().is_none() && fog.explored_count() == 10);
}
