//! The Bevy plugin against the perception that it wraps. Run `cargo bench` in this folder.

#[expect(dead_code, reason = "it is shared with the other benchmarks")]
#[path = "../fog.rs"]
mod fog;
#[expect(dead_code, reason = "it is shared with the other benchmarks")]
#[path = "../maps.rs"]
mod maps;
#[expect(dead_code, reason = "it is shared with the other benchmarks")]
#[path = "../measure.rs"]
mod measure;

use std::time::Duration;

use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use bevy::time::{TimePlugin, TimeUpdateStrategy};
use bevy_gridsight::{Ambience, prelude::*};

use fog::{COLUMNS, Crowd, SIGHT, report};
use measure::{Job, heading, job, race};

/// With the entity of its map.
fn app_on(map: OpacityMap) -> (App, Entity) {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default());
    let map = app.world_mut().spawn(SightMap::new(map)).id();
    (app, map)
}

fn fogs(app: &App, map: Entity) -> &TeamFogs {
    app.world().get(map).expect("a map has fogs")
}

/// The place that an entity steps to next.
#[derive(Component)]
struct Next<P: Component>(P);

fn step<P: Component<Mutability = Mutable>>(mut walkers: Query<(&mut P, &mut Next<P>)>) {
    for (mut place, mut next) in &mut walkers {
        std::mem::swap(&mut *place, &mut next.0);
    }
}

/// Each pass is a whole frame, the system that moves the viewers included. Each viewer also has `more`.
fn frames<P: Component<Mutability = Mutable>>(
    crowd: &Crowd,
    place: fn(IVec2) -> P,
    more: impl Bundle + Clone,
) -> Job<'_> {
    let (mut app, map) = app_on(crowd.map.clone());
    app.add_systems(Update, step::<P>);
    for &[here, there] in &crowd.beats {
        app.world_mut().spawn((
            Viewer::new(SIGHT, Team(0)),
            place(here),
            Next(place(there)),
            more.clone(),
        ));
    }
    job(move || {
        app.update();
        fogs(&app, map).team(Team(0)).explored_count()
    })
}

/// Nothing moves, and each viewer also has `more`.
fn still_frames(crowd: &Crowd, more: impl Bundle + Clone) -> Job<'_> {
    let (mut app, _) = app_on(crowd.map.clone());
    for &[here, _] in &crowd.beats {
        app.world_mut().spawn((Viewer::new(SIGHT, Team(0)), TilePosition(here), more.clone()));
    }
    app.update();
    job(move || {
        app.update();
        0
    })
}

/// 300 buildings of 20 parts stand still in sight. If `has_scout`, someone walks elsewhere.
fn town_frames(rule: UnderFog, has_scout: bool) -> Job<'static> {
    let (mut app, _) = app_on(OpacityMap::new(Bounds::from_size(200, 100)));
    app.add_plugins((TaskPoolPlugin::default(), TransformPlugin))
        .add_systems(Update, step::<TilePosition>);
    let world = app.world_mut();
    world.spawn((Viewer::new(Sight::new(60), Team(0)), TilePosition(IVec2::splat(30))));
    for tile in Bounds::from_size(20, 15) {
        let place = Transform::from_translation(GridLayout::default().centre_of(3 * tile));
        let building = world.spawn((rule, Sprite::default(), place)).id();
        world.spawn_batch((0..20).map(|_| (Sprite::default(), ChildOf(building))));
    }
    if has_scout {
        let [here, there] = [150, 151].map(|x| TilePosition(IVec2::new(x, 50)));
        world.spawn((Viewer::new(SIGHT, Team(0)), here, Next(there)));
    }
    app.update();
    job(move || {
        app.update();
        0
    })
}

/// Each pass clones the fogs, and if `rewinds` also goes back to it and runs a frame.
fn snapshots(crowd: &Crowd, rewinds: bool) -> Job<'_> {
    let (mut app, map) = app_on(crowd.map.clone());
    for (&[here, _], team) in crowd.beats.iter().zip([0, 1].into_iter().cycle()) {
        app.world_mut().spawn((
            Viewer::new(SIGHT, Team(team)),
            TilePosition(here),
            UnderFog::LeaveMarker,
        ));
    }
    app.update();
    job(move || {
        let snapshot = fogs(&app, map).clone();
        if rewinds {
            app.world_mut().entity_mut(map).insert(snapshot);
            app.update();
        }
        0
    })
}

/// All move, and one in twenty carries a torch. Nothing is rendered, so this is the processor's share of drawing the fog.
fn torchlit_frames(crowd: &Crowd, has_camera: bool) -> Job<'_> {
    let (mut app, map) = app_on(crowd.map.clone());
    app.add_plugins(TimePlugin)
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60))
        .add_systems(Update, step::<TilePosition>);
    let world = app.world_mut();
    world.entity_mut(map).insert(Ambience::new([60, 65, 90], 0));
    if has_camera {
        world.spawn((Camera2d, FogCamera::default()));
    }
    for (index, &[here, there]) in crowd.beats.iter().enumerate() {
        let mut viewer = world.spawn((
            Viewer::new(SIGHT, Team(0)),
            TilePosition(here),
            Next(TilePosition(there)),
        ));
        if index % 20 == 0 {
            viewer.insert(LightSource(Light::new(Sight::new(6), [255, 170, 70])));
        }
    }
    job(move || {
        app.update();
        0
    })
}

fn main() {
    heading("A Bevy frame in which 2,000 viewers and 100 torches move on 192x192 tiles", &COLUMNS);
    let crowd = Crowd::new(192, 2000);
    report(
        "with a `FogCamera`",
        "without",
        race([true, false].map(|has_camera| torchlit_frames(&crowd, has_camera))),
    );

    heading("A Bevy frame with 10,000 viewers", &COLUMNS);
    let crowd = Crowd::new(512, 10_000);
    let transform = |tile| Transform::from_translation(GridLayout::default().centre_of(tile));
    let [plain, by_tile, by_transform] = race([
        crowd.in_perception(),
        frames(&crowd, TilePosition, ()),
        frames(&crowd, transform, ()),
    ]);
    report("all move by `TilePosition`", "`Perception`", [by_tile, plain]);
    report("all move by `Transform`", "`Perception`", [by_transform, plain]);
    let [moving, bare, hiding, marking] = race([
        frames(&crowd, TilePosition, ()),
        still_frames(&crowd, ()),
        still_frames(&crowd, UnderFog::Hide),
        still_frames(&crowd, UnderFog::LeaveMarker),
    ]);
    report("none moves", "all move", [bare, moving]);
    report("none moves, each with `UnderFog::Hide`", "all move", [hiding, moving]);
    report("none moves, each with `UnderFog::LeaveMarker`", "all move", [marking, moving]);
    let [bare, hiding, marking] = race([
        frames(&crowd, TilePosition, ()),
        frames(&crowd, TilePosition, UnderFog::Hide),
        frames(&crowd, TilePosition, UnderFog::LeaveMarker),
    ]);
    report("all move, each with `UnderFog::Hide`", "without", [hiding, bare]);
    report("all move, each with `UnderFog::LeaveMarker`", "without", [marking, bare]);

    heading("A Bevy frame with 300 still buildings of 20 parts, all in sight", &COLUMNS);
    for (case, has_scout) in [("`LeaveGhost`", false), ("the same while a scout walks", true)] {
        report(
            case,
            "`Hide`",
            race([UnderFog::LeaveGhost, UnderFog::Hide].map(|rule| town_frames(rule, has_scout))),
        );
    }

    heading("A clone of the `TeamFogs` of 1,000 units in two teams", &COLUMNS);
    let crowd = Crowd::new(162, 1000);
    let [moving, taking, rewinding] = race([
        frames(&crowd, TilePosition, UnderFog::LeaveMarker),
        snapshots(&crowd, false),
        snapshots(&crowd, true),
    ]);
    report("taking it", "a frame in which all move", [taking, moving]);
    report(
        "the same, putting it back, and the next frame",
        "a frame in which all move",
        [rewinding, moving],
    );
}
