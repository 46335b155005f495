//! Any bytes are an error, or a save of the Bevy plugin that a game can load and play on from.
#![no_main]

use bevy_app::App;
use gridsight::{
    Alliances, Bounds, FogPlugin, FogSnapshot, IVec2, LastSeenMarker, OpacityMap, Sight, SightMap,
    Spottable, Team, TilePosition, UnderFog, Viewer,
};
use serde::de::DeserializeOwned;

fn load<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok().or_else(|| serde_json::from_slice(bytes).ok())
}

/// A scout walks past the loaded things, and what the plugin then knows must save and load again.
fn play(put_back: impl FnOnce(&mut App)) {
    let mut app = App::new();
    let map = OpacityMap::new(Bounds::from_size(9, 1));
    app.add_plugins(FogPlugin::default()).insert_resource(SightMap::new(map));
    let scout = app.world_mut().spawn(Viewer::new(Sight::new(1), Team(0))).id();
    put_back(&mut app);
    for x in [0, 6, 0] {
        app.world_mut().entity_mut(scout).insert(TilePosition(IVec2::new(x, 0)));
        app.update();
    }
    let saved = serde_json::to_string(&FogSnapshot::take(app.world())).unwrap();
    serde_json::from_str::<FogSnapshot>(&saved).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((snapshot, alliances, tower)) = load::<(FogSnapshot, Alliances, Spottable)>(bytes) {
        play(|app| {
            app.world_mut().spawn((UnderFog::LeaveGhost, tower, TilePosition(IVec2::new(5, 0))));
            snapshot.rewind(app.world_mut());
            app.insert_resource(alliances);
        });
    }
    if let Some(tower) = load::<Spottable>(bytes) {
        play(|app| {
            _ = app.world_mut().spawn((UnderFog::LeaveMarker, tower, TilePosition(IVec2::X)))
        });
    }
    if let Some(marker) = load::<LastSeenMarker>(bytes) {
        play(|app| _ = app.world_mut().spawn(marker));
    }
});
