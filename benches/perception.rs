//! What a perception costs beyond its views.

use gridsight::{Actor, IVec3, MapOf, OpacityMap, PerceptionOf, Place, Sight, Team, TerrainMap3d};

use crate::fog::{COLUMNS, Crowd, report};
use crate::maps;
use crate::measure::{Job, heading, job, race};
use crate::scenes::{TORCH, Walkers};

/// Each pass makes 1,000 updates, and before each `change` may edit the map.
fn all_stand<'a>(crowd: &'a Crowd, change: impl Fn(&mut OpacityMap) + 'a) -> Job<'a> {
    let ((mut world, _), mut map) = (crowd.actors(), crowd.map.clone());
    job(move || {
        for _ in 0..1000 {
            change(&mut map);
            world.update(std::hint::black_box(&map));
        }
        world.team(Team(0)).explored_count()
    })
}

fn door_swings(crowd: &Crowd) -> Job<'_> {
    let middle = crowd.map.bounds().max() / 2;
    let door = crowd
        .beats
        .iter()
        .map(|beat| beat[1])
        .min_by_key(|tile| tile.distance_squared(middle))
        .unwrap_or(middle);
    all_stand(crowd, move |map| map.set_opaque(door, !map.is_opaque(door)))
}

/// Units of radius 12 with torches all step.
fn night<'a, P: Place>(
    map: &'a (impl MapOf<P> + Sync),
    mut units: Walkers,
    place: fn(IVec3) -> P,
) -> Job<'a> {
    let mut world = PerceptionOf::<P, ()>::new();
    world.set_night([0, 0, 20]);
    let unit = |tile: &gridsight::IVec2| {
        Actor::new(place(tile.extend(1)))
            .with_team(Team(0))
            .with_sight(Sight::new(12))
            .with_light(TORCH)
    };
    let ids = Vec::from_iter(units.tiles.iter().map(|tile| world.add(unit(tile))));
    job(move || {
        units.step();
        ids.iter()
            .zip(&units.tiles)
            .for_each(|(&id, tile)| _ = world.move_to(id, place(tile.extend(1))));
        world.update(map);
        world.team(Team(0)).explored_count()
    })
}

/// Three storeys of this plan, with unbroken floors.
fn stack_of(plan: &OpacityMap) -> TerrainMap3d {
    let mut stack = TerrainMap3d::from_storeys([plan; 3].map(Clone::clone), 0, 30)
        .expect("the storeys are alike");
    (0..3)
        .for_each(|z| plan.bounds().tiles().for_each(|tile| stack.set_floor(tile.extend(z), true)));
    stack
}

fn torch_beside_a_viewer(stack: &TerrainMap3d, radius: u32) -> Job<'_> {
    let (mut world, mut x) = (PerceptionOf::<IVec3, ()>::new(), 204);
    world.set_night([0; 3]);
    world.add(Actor::new((200, 200, 1)).with_team(Team(0)).with_sight(Sight::new(radius)));
    let torch = world.add(Actor::new((x, 200, 1)).with_light(TORCH));
    job(move || {
        x ^= 1;
        world.move_to(torch, (x, 200, 1));
        world.update(stack);
        world.team(Team(0)).explored_count()
    })
}

pub fn costs() {
    heading("Perception, radius 8, in caves", &COLUMNS);
    let (many, few) = (Crowd::new(512, 10_000), Crowd::new(51, 100));
    report(
        "all of 10,000 actors move",
        "a bare `FogOfWar`",
        race([many.in_perception(), many.updates(1, 10_000)]),
    );
    let against = "100 at the same density";
    report(
        "1,000 idle updates of 10,000 actors",
        against,
        race([&many, &few].map(|crowd| all_stand(crowd, |_| {}))),
    );
    report(
        "1,000 updates of 10,000 actors in which a door swings",
        against,
        race([&many, &few].map(door_swings)),
    );

    let plan = maps::scattered(64, 100);
    let (stack, units) = (stack_of(&plan), || Walkers::new(&plan, 1000));
    let jobs = [night(&stack, units(), |cell| cell), night(&plan, units(), IVec3::truncate)];
    report(
        "1,000 torchbearers of radius 12 at night, on one storey of three",
        "a flat map",
        race(jobs),
    );
    let stack = stack_of(&maps::scattered(400, 1));
    let jobs = [160, 16].map(|radius| torch_beside_a_viewer(&stack, radius));
    report(
        "across storeys, a torch moves beside a viewer of radius 160",
        "of radius 16",
        race(jobs),
    );
}
