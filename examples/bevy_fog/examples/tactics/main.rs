//! Two squads in a town, on a split screen. Each half shows what its team knows, cut away above the soldier that it has selected.
//!
//! Point at a tile to see the way there, and click to go. Tab selects the other soldier, and the wheel looks at another storey.

mod squads;
mod town;

use bevy::camera::{Viewport, visibility::RenderLayers};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy_gridsight::prelude::*;

use squads::{Commander, PREVIEW_LAYER, SIDES, Side};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .insert_resource(ClearColor(Color::BLACK))
        .insert_resource(FogLook::default().with_explored(0.3, 0.35))
        .add_systems(Startup, (town::build, squads::muster, set_up_screen))
        .add_systems(Update, (split_screen, squads::command, squads::walk, squads::preview).chain())
        .run()
}

fn set_up_screen(mut commands: Commands) {
    let sun = DirectionalLight { illuminance: 3200.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::default().looking_to(vec3(-0.5, -1.0, -0.55), Vec3::Y)));
    commands.insert_resource(GlobalAmbientLight { brightness: 320.0, ..default() });

    for (half, side @ Side { team, name, colour, .. }) in (0..).zip(SIDES) {
        let camera = |order, clear_color| {
            (
                Camera3d::default(),
                Camera { order, clear_color, ..default() },
                Tonemapping::Linear,
                Half(half),
            )
        };
        let place = Transform::from_translation(side.looks_at + vec3(2.5, 21.0, 12.0));
        let fogged = commands.spawn((
            camera(2 * half as isize, ClearColorConfig::Default),
            FogCamera::default().with_team(team).with_storey(side.squad[0].z),
            place.looking_at(side.looks_at, Vec3::Y),
            Commander::new(side),
        ));
        // A path may lead into the unseen, so a camera without fog draws it on top.
        let (parent, layer) =
            (ChildOf(fogged.id()), RenderLayers::layer(PREVIEW_LAYER + half as usize));
        let on_top = commands
            .spawn((camera(2 * half as isize + 1, ClearColorConfig::None), layer, parent))
            .id();

        let text = |text, size: f32| (Text::new(text), TextFont::from_font_size(size));
        commands.spawn((
            UiTargetCamera(on_top),
            Node {
                width: percent(100),
                height: percent(100),
                padding: px(14).all(),
                border: px(2).all(),
                flex_direction: FlexDirection::Column,
                justify_content: JustifyContent::SpaceBetween,
                ..default()
            },
            BorderColor::all(colour),
            children![
                (text(name, 24.0), TextColor(colour)),
                text("Click: move   Tab: next soldier   Wheel: storey", 14.0),
            ],
        ));
    }
}

/// The left or the right half of the window.
#[derive(Component)]
struct Half(u32);

fn split_screen(window: Single<&Window>, mut cameras: Query<(&mut Camera, &Half)>) {
    let physical_size = (window.physical_size() / uvec2(2, 1)).max(UVec2::ONE);
    for (mut camera, Half(half)) in &mut cameras {
        let physical_position = uvec2(half * physical_size.x, 0);
        camera.viewport = Some(Viewport { physical_position, physical_size, ..default() });
    }
}
