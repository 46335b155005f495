use bevy::prelude::*;
use gridsight::{FogOverlay, FogPlugin, GridLayout, OpacityMap, Sight, SightMap, Team, Viewer};

fn main() -> AppExit {
    let bounds = gridsight::Bounds::around((0, 0), 20);
    let map = OpacityMap::from_fn(bounds, |tile| tile & 3 == IVec2::new(2, 1));
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .insert_resource(ClearColor(Color::WHITE))
        .insert_resource(SightMap::new(map))
        .insert_resource(GridLayout::new(Vec2::splat(32.0)))
        .insert_resource(FogOverlay::default())
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn(Camera2d);
            commands.spawn((Viewer::new(Sight::new(11), Team(0)), Transform::default()));
        })
        .run()
}
