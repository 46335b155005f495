//! The overlay in the frame in which it is made anew.

use bevy_app::PostUpdate;
use bevy_asset::AssetEventSystems;
use bevy_camera::visibility::InheritedVisibility;
use bevy_sprite::Sprite;

use super::render::{UNSEEN, VISIBLE, colour_of_sprites, drawing_app};
use super::*;

/// Stands for the mesh that Bevy gives each sprite early in `PostUpdate`. Without it, none is drawn.
#[derive(Component)]
struct HasMesh;

fn give_meshes(mut commands: Commands, sprites: Query<Entity, (With<Sprite>, Without<HasMesh>)>) {
    sprites.iter().for_each(|sprite| _ = commands.entity(sprite).insert(HasMesh));
}

fn app_with_scout() -> App {
    let mut app = drawing_app(corridor());
    app.add_systems(PostUpdate, give_meshes.before(AssetEventSystems));
    spawn(&mut app, (viewer(1, RED), at(0)));
    app
}

/// Runs a frame, and gives what is drawn over two tiles.
fn drawn(app: &mut App, columns: [i32; 2]) -> [[u8; 4]; 2] {
    app.update();
    let mut sprites =
        app.world_mut().query_filtered::<(Entity, &InheritedVisibility), With<HasMesh>>();
    let shown = sprites.iter(app.world()).filter(|(_, is_shown)| is_shown.get());
    let shown = Vec::from_iter(shown.map(|(sprite, _)| sprite));
    columns.map(|x| colour_of_sprites(app, &shown, Vec3::new(x as f32 + 0.5, 0.5, 0.0)))
}

#[test]
fn the_first_frame_of_a_level_is_all_unseen() {
    let mut app = app_with_scout();
    assert_eq!(drawn(&mut app, [0, 8]), [UNSEEN, UNSEEN]);
    assert_eq!(drawn(&mut app, [0, 8]), [VISIBLE, UNSEEN]);
    app.insert_resource(SightMap::new(OpacityMap::new(Bounds::from_size(30, 1))));
    assert_eq!(drawn(&mut app, [0, 29]), [UNSEEN, UNSEEN]);
    assert_eq!(drawn(&mut app, [0, 29]), [VISIBLE, UNSEEN]);
}

#[test]
fn a_change_of_who_is_watching_shows_in_its_own_frame() {
    let mut app = app_with_scout();
    spawn(&mut app, (viewer(1, BLUE), at(8)));
    app.insert_resource(Spectator).update();
    app.world_mut().remove_resource::<Spectator>();
    assert_eq!(drawn(&mut app, [0, 8]), [VISIBLE, UNSEEN]);
    app.insert_resource(ShownTeam(BLUE));
    assert_eq!(drawn(&mut app, [0, 8]), [UNSEEN, VISIBLE]);
}

#[test]
fn a_game_that_inserts_a_map_in_every_frame_still_sees() {
    let mut app = app_with_scout();
    app.update();
    for _ in 0..3 {
        app.insert_resource(SightMap::new(corridor()));
        assert_eq!(drawn(&mut app, [0, 8]), [VISIBLE, UNSEEN]);
    }
}
