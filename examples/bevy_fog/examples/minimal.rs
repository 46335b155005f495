use bevy::prelude::*;
use gridsight::{Bounds, FogEdges, FogOverlay, FogPlugin, GridLayout, OpacityMap};
use gridsight::{Sight, SightMap, Viewer};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .insert_resource(GridLayout::new(Vec2::splat(32.0)))
        .insert_resource(FogOverlay::default().with_edges(FogEdges::Smooth))
        .add_systems(Startup, |mut commands: Commands, layout: Res<GridLayout>| {
            let square = |colour, side| Sprite::from_color(colour, Vec2::splat(side));
            let map = OpacityMap::from_fn(Bounds::around((0, 0), 20), |tile| {
                let is_pillar = tile.rem_euclid(IVec2::splat(7)) == IVec2::splat(3);
                let colour = Color::hsl(40.0, 0.3, if is_pillar { 0.3 } else { 0.7 });
                commands.spawn((
                    square(colour, 31.0),
                    Transform::from_translation(layout.centre_of(tile)),
                ));
                is_pillar
            });
            let sight = Sight::new(11);
            commands.insert_resource(SightMap::new(map));
            commands
                .spawn((Viewer::new(sight, default()), square(Color::hsl(220.0, 0.9, 0.5), 20.0)));
            commands.spawn(Camera2d);
        })
        .add_systems(Update, |time: Res<Time>, mut at: Single<&mut Transform, With<Viewer>>| {
            at.translation = Vec3::new(300.0 * (time.elapsed_secs() / 2.0).sin(), 16.0, 1.0);
        })
        .run()
}
