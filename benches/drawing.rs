//! What it costs the processor to keep a picture of the fog current.

use std::time::Duration;

use bevy_app::{App, TaskPoolPlugin, Update};
use bevy_asset::{AssetApp, AssetPlugin};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_time::{TimePlugin, TimeUpdateStrategy};
use gridsight::{
    Ambience, Bounds, FogEdges, FogOverlay, FogPlugin, FogTexture, IVec2, Light, LightSource,
    OpacityMap, Sight, SightMap, Team, TeamFogs, TilePosition, Viewer,
};

use crate::bevy::{Next, step};
use crate::fog::{COLUMNS, Crowd, SIGHT, report};
use crate::measure::{Job, heading, job, race};

/// An app that can hold images, and whose frames take a sixtieth of a second.
fn drawing_app(map: OpacityMap) -> App {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default(), TimePlugin))
        .add_plugins(FogPlugin::default())
        .init_asset::<Image>()
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60))
        .insert_resource(SightMap::new(map));
    app
}

fn frames(mut app: App) -> Job<'static> {
    job(move || {
        app.update();
        0
    })
}

/// Every viewer of the crowd steps in every frame.
fn crowd_frames(crowd: &Crowd, additions: &[fn(&mut App)]) -> Job<'static> {
    let mut app = drawing_app(crowd.map.clone());
    app.add_systems(Update, step::<TilePosition>);
    for beat in &crowd.beats {
        let [here, there] = beat.map(TilePosition);
        app.world_mut().spawn((Viewer::new(SIGHT, Team(0)), here, Next(there)));
    }
    additions.iter().for_each(|add| add(&mut app));
    frames(app)
}

fn smooth_texture(app: &mut App) {
    app.insert_resource(FogTexture::new(FogOverlay::default().with_edges(FogEdges::Smooth)));
}

fn changing_ambience(app: &mut App) {
    let darken = |mut ambience: ResMut<Ambience>| {
        ambience.colour = ambience.colour.map(|channel| channel.wrapping_sub(1));
    };
    app.insert_resource(Ambience::new([200, 200, 255], 0)).add_systems(Update, darken);
}

/// One viewer in twenty carries a torch.
fn torches(app: &mut App) {
    let world = app.world_mut();
    let viewers: Vec<_> = world.query_filtered::<Entity, With<Viewer>>().iter(world).collect();
    for viewer in viewers.into_iter().step_by(20) {
        world.entity_mut(viewer).insert(LightSource(Light::new(Sight::new(6), [255, 170, 70])));
    }
}

/// A texture of 129 tiles a side moves in every frame, within a square of explored tiles.
fn window_frames(explored_radius: u32) -> Job<'static> {
    let middle = IVec2::splat(1024);
    let mut app = drawing_app(OpacityMap::new(Bounds::from_size(2048, 2048)));
    let mut fogs = app.world_mut().resource_mut::<TeamFogs>();
    fogs.reveal(Team(0), Bounds::around(middle, explored_radius)).expect("it is within the limit");
    let slide = move |mut texture: ResMut<FogTexture>, mut shift: Local<i32>| {
        *shift ^= 1;
        texture.area = Some(Bounds::around(middle + *shift, 64));
    };
    app.init_resource::<FogTexture>().add_systems(Update, slide).update();
    frames(app)
}

pub fn costs() {
    heading("Drawing a Bevy frame in which 2,000 viewers move on 192x192 tiles", &COLUMNS);
    let crowd = Crowd::new(192, 2000);
    let [bare, texture, at_dusk, bare_torches, with_torches] = race([
        crowd_frames(&crowd, &[]),
        crowd_frames(&crowd, &[smooth_texture]),
        crowd_frames(&crowd, &[smooth_texture, changing_ambience]),
        crowd_frames(&crowd, &[torches]),
        crowd_frames(&crowd, &[smooth_texture, changing_ambience, torches]),
    ]);
    report("a smooth `FogTexture`", "no picture", [texture, bare]);
    report("the same while the ambience changes", "no picture", [at_dusk, bare]);
    report("the same with 100 moving torches", "no picture", [with_torches, bare_torches]);

    heading("A `FogTexture` of 129x129 tiles that moves in each frame", &COLUMNS);
    report("2,048x2,048 tiles explored", "141x141", race([1024, 70].map(window_frames)));
}
