//! The Bevy plugin against the plain fog that it wraps.

use bevy_app::App;
use bevy_ecs::{component::Mutable, prelude::*};
use bevy_transform::components::Transform;
use gridsight::{
    FogPlugin, GridLayout, IVec2, SightMap, Team, TeamFogs, TilePosition, UnderFog, Viewer,
};

use crate::fog::{COLUMNS, Crowd, SIGHT, report};
use crate::measure::{Job, heading, job, race};

/// The place that an entity steps to next.
#[derive(Component)]
struct Next<P: Component>(P);

fn step<P: Component<Mutability = Mutable>>(mut walkers: Query<(&mut P, &mut Next<P>)>) {
    for (mut place, mut next) in &mut walkers {
        std::mem::swap(&mut *place, &mut next.0);
    }
}

/// Each pass is a whole frame, the system that moves the viewers included.
fn frames<P: Component<Mutability = Mutable>>(crowd: &Crowd, place: fn(IVec2) -> P) -> Job<'_> {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default())
        .insert_resource(SightMap::new(crowd.map.clone()))
        .add_systems(bevy_app::Update, step::<P>);
    for &[here, there] in &crowd.beats {
        app.world_mut().spawn((Viewer::new(SIGHT, Team(0)), place(here), Next(place(there))));
    }
    job(move || {
        app.update();
        let fog = app.world().resource::<TeamFogs>().get(Team(0));
        fog.expect("the team has viewers").explored_count()
    })
}

/// Nothing moves, and each viewer also has `more`.
fn still_frames(crowd: &Crowd, more: impl Bundle + Clone) -> Job<'_> {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default()).insert_resource(SightMap::new(crowd.map.clone()));
    for &[here, _] in &crowd.beats {
        app.world_mut().spawn((Viewer::new(SIGHT, Team(0)), TilePosition(here), more.clone()));
    }
    app.update();
    job(move || {
        app.update();
        0
    })
}

pub fn costs() {
    heading("A Bevy frame with 10,000 viewers", &COLUMNS);
    let crowd = Crowd::new(512, 10_000);
    let transform = |tile| Transform::from_translation(GridLayout::default().centre_of(tile));
    let [plain, by_tile, by_transform] =
        race([crowd.updates(1, 10_000), frames(&crowd, TilePosition), frames(&crowd, transform)]);
    report("all move by `TilePosition`", "`FogOfWar`", [by_tile, plain]);
    report("all move by `Transform`", "`FogOfWar`", [by_transform, plain]);
    let [moving, bare, hiding, marking] = race([
        frames(&crowd, TilePosition),
        still_frames(&crowd, ()),
        still_frames(&crowd, UnderFog::Hide),
        still_frames(&crowd, UnderFog::LeaveMarker),
    ]);
    report("none moves", "all move", [bare, moving]);
    report("none moves, each with `UnderFog::Hide`", "all move", [hiding, moving]);
    report("none moves, each with `UnderFog::LeaveMarker`", "all move", [marking, moving]);
}
