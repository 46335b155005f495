//! The types that a world which release 0.1 to 0.3 serialized may hold, and that are gone.
//!
//! Bevy refuses a world with a type that it does not know. So each has a stand-in under its old name, which is removed once loaded.

use core::time::Duration;

use bevy::{ecs::message::MessageUpdateSystems, prelude::*};

use crate::{FogCamera, FogEdges, FogLook};

#[derive(Resource, Reflect)]
#[reflect(Resource)]
#[type_path = "gridsight"]
struct FogOverlay {
    unseen: Color,
    explored: Color,
    edges: FogEdges,
    fade: Duration,
    height: f32,
}

/// Its entity is a `FogEntity` too, and is despawned for that.
#[derive(Component, Reflect)]
#[reflect(Component)]
#[type_path = "gridsight"]
struct FogOverlaySprite;

#[derive(Component, Reflect)]
#[reflect(Component)]
#[type_path = "gridsight_3d"]
struct Unfogged;

#[derive(Component, Reflect)]
#[reflect(Component)]
#[type_path = "gridsight_3d"]
#[type_name = "FogCamera"]
struct OldFogCamera;

/// The material that stood in for a `StandardMaterial`. It was generated, so a save has only a blank handle for it.
#[derive(Component, Reflect)]
#[reflect(Component, type_path = false)]
struct FoggedMaterial(Handle<Image>);

impl TypePath for FoggedMaterial {
    fn type_path() -> &'static str {
        "bevy_pbr::mesh_material::MeshMaterial3d<bevy_pbr::extended_material::ExtendedMaterial<\
         bevy_pbr::pbr_material::StandardMaterial, gridsight_3d::materials::twin::Fog>>"
    }

    fn short_type_path() -> &'static str {
        "MeshMaterial3d<ExtendedMaterial<StandardMaterial, Fog>>"
    }
}

pub(crate) struct OldSavesPlugin;

impl Plugin for OldSavesPlugin {
    fn build(&self, app: &mut App) {
        app.register_type::<(FogOverlay, FogOverlaySprite, Unfogged, FoggedMaterial, OldFogCamera)>()
            .add_systems(
                First,
                take_over_overlay.run_if(resource_exists::<FogOverlay>).after(MessageUpdateSystems),
            )
            .add_observer(|added: On<Add<(Unfogged, FoggedMaterial)>>, mut commands: Commands| {
                commands.entity(added.entity).try_remove::<(Unfogged, FoggedMaterial)>();
            })
            .add_observer(|added: On<Add<OldFogCamera>>, mut commands: Commands| {
                let mut camera = commands.entity(added.entity);
                camera.try_remove::<OldFogCamera>().try_insert_if_new(FogCamera::default());
            });
    }
}

/// The overlay blended its colour over explored ground, which so kept its own.
fn take_over_overlay(mut commands: Commands, overlay: Res<FogOverlay>, mut look: ResMut<FogLook>) {
    *look = look
        .with_unseen(overlay.unseen)
        .with_explored(1.0 - overlay.explored.alpha(), 1.0)
        .with_edges(overlay.edges)
        .with_fade(overlay.fade);
    commands.remove_resource::<FogOverlay>();
}
