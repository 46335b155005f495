//! Any bytes are an error, or a save of the Bevy plugin that a game can load and play on from.
#![no_main]

use bevy_app::App;
use gridsight::{
    Alliances, Bounds, FogPlugin, FogSnapshot, IVec2, OpacityMap, Sight, SightMap, Spottable, Team,
    TeamFogs, TilePosition, Viewer,
};
use serde::de::DeserializeOwned;

fn load<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok().or_else(|| serde_json::from_slice(bytes).ok())
}

/// A scout walks past the loaded tower, and what the plugin then knows must save and load again.
fn play(fogs: TeamFogs, tower: Spottable) {
    let mut app = App::new();
    let world = app.add_plugins(FogPlugin::default()).world_mut();
    let map = world.spawn((SightMap::new(OpacityMap::new(Bounds::from_size(9, 1))), fogs)).id();
    let scout = world.spawn(Viewer::new(Sight::new(1), Team(0))).id();
    world.spawn((tower, TilePosition(IVec2::new(5, 0))));
    for x in [0, 6, 0] {
        app.world_mut().entity_mut(scout).insert(TilePosition(IVec2::new(x, 0)));
        app.update();
    }
    let saved = serde_json::to_string(app.world().get::<TeamFogs>(map).unwrap()).unwrap();
    serde_json::from_str::<TeamFogs>(&saved).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((fogs, tower)) = load(bytes) {
        play(fogs, tower);
    }
    if let Some((snapshot, _, tower)) = load::<(FogSnapshot, Alliances, Spottable)>(bytes) {
        play(snapshot.into(), tower);
    }
    if let Some(tower) = load(bytes) {
        play(TeamFogs::default(), tower);
    }
});
