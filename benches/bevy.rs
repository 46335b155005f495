//! The Bevy plugin against the plain fog that it wraps.

use bevy_app::App;
use bevy_ecs::{component::Mutable, prelude::*};
use bevy_transform::components::Transform;
use gridsight::{FogPlugin, GridLayout, IVec2, SightMap, Team, TeamFogs, TilePosition, Viewer};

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

pub fn costs() {
    heading("A Bevy frame in which all of 10,000 viewers move", &COLUMNS);
    let crowd = Crowd::new(512, 10_000);
    let transform = |tile| Transform::from_translation(GridLayout::default().centre_of(tile));
    let [plain, by_tile, by_transform] =
        race([crowd.updates(1, 10_000), frames(&crowd, TilePosition), frames(&crowd, transform)]);
    report("by `TilePosition`", "`FogOfWar`", [by_tile, plain]);
    report("by `Transform`", "`FogOfWar`", [by_transform, plain]);
}
