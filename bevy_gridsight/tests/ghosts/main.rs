//! Hiding, markers and ghosts, in an app without a renderer.

mod hiding;
mod looks;
mod saves;

use bevy::camera::visibility::VisibilityPlugin;
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy_gridsight::prelude::*;
use bevy_gridsight::{FogEntity, LastSeenMarker};

const RED: Team = Team(0);
const BLUE: Team = Team(1);

fn corridor() -> SightMap {
    SightMap::new(OpacityMap::new(Bounds::from_size(16, 1)))
}

fn app_without_map(plugin: FogPlugin) -> App {
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        TransformPlugin,
        VisibilityPlugin,
        MeshPlugin,
        plugin,
    ));
    app.init_asset::<Image>().register_asset_reflect::<Image>();
    app.init_asset::<StandardMaterial>().register_asset_reflect::<StandardMaterial>();
    app.register_type::<MeshMaterial3d<StandardMaterial>>();
    app
}

/// With a scout of red in tile 4, who sees the tiles beside it.
fn app_with_scout() -> (App, Entity) {
    let mut app = app_without_map(FogPlugin::default());
    spawn(&mut app, corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    (app, scout)
}

fn at(x: i32) -> TilePosition {
    TilePosition(IVec2::new(x, 0))
}

fn standing_at(x: i32) -> Transform {
    Transform::from_xyz(x as f32 + 0.5, 0.5, 1.0)
}

fn viewer(radius: u32, team: Team) -> Viewer {
    Viewer::new(Sight::new(radius), team)
}

fn painted(red: u8) -> Sprite {
    Sprite::from_color(Color::srgb_u8(red, 0, 0), Vec2::ONE)
}

fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

fn insert(app: &mut App, entity: Entity, bundle: impl Bundle) {
    app.world_mut().entity_mut(entity).insert(bundle);
}

fn the_one<C: Component>(app: &mut App) -> EntityWorldMut<'_> {
    let entity = app.world_mut().query_filtered::<Entity, With<C>>().single(app.world()).unwrap();
    app.world_mut().entity_mut(entity)
}

/// Runs a frame, and lists the markers of all teams.
fn markers(app: &mut App) -> Vec<LastSeenMarker> {
    app.update();
    app.world_mut().query::<&LastSeenMarker>().iter(app.world()).copied().collect()
}

/// Runs a frame, and gives the x and the red of each sprite that is drawn.
fn picture(app: &mut App) -> Vec<(i32, u8)> {
    app.update();
    let mut sprites = app.world_mut().query::<(&Sprite, &GlobalTransform, &InheritedVisibility)>();
    let shown = sprites.iter(app.world()).filter(|(.., shown)| shown.get());
    let mut all = Vec::from_iter(shown.map(|(sprite, place, _)| {
        (place.translation().x.floor() as i32, sprite.color.to_srgba().to_u8_array()[0])
    }));
    all.sort_unstable();
    all
}

/// Has red's scout see what is in tile 5, and go away.
fn glance(app: &mut App, scout: Entity) {
    insert(app, scout, at(4));
    app.update();
    insert(app, scout, at(0));
    app.update();
}
