use bevy::prelude::*;
use bevy_gridsight::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .add_systems(Startup, |mut commands: Commands| {
            let layout = GridLayout::new(Vec2::splat(32.0));
            let square = |colour, side| Sprite::from_color(colour, Vec2::splat(side));
            let map = OpacityMap::from_fn(Bounds::around((0, 0), 20), |tile| {
                let is_pillar = tile.rem_euclid(IVec2::splat(7)) == IVec2::splat(3);
                let colour = Color::hsl(40.0, 0.3, if is_pillar { 0.3 } else { 0.7 });
                let place = Transform::from_translation(layout.centre_of(tile));
                commands.spawn((square(colour, 31.0), place));
                is_pillar
            });
            commands.spawn((SightMap::new(map), layout));
            let eyes = Viewer::new(Sight::new(11), Team(0));
            commands.spawn((eyes, square(Color::hsl(220.0, 0.9, 0.5), 20.0)));
            commands.spawn((Camera2d, FogCamera::default()));
        })
        .add_systems(Update, |time: Res<Time>, mut at: Single<&mut Transform, With<Viewer>>| {
            at.translation = Vec3::new(300.0 * (time.elapsed_secs() / 2.0).sin(), 16.0, 1.0);
        })
        .run()
}
