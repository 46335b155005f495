//! The entities that the plugin spawns, and despawning them a frame late.
//!
//! An entity that is no longer needed is *retired*, and despawned at the start of the next frame. There
//! are two reasons to wait, and both lie in the systems that give each new sprite its mesh in
//! `PostUpdate`. They cannot be ordered against, and panic if the sprite is gone. They also miss a
//! sprite that is spawned in `PostUpdate`, so the sprite that it replaces has to stay for that frame.

use bevy_app::{App, First, Plugin};
use bevy_ecs::{message::MessageUpdateSystems, prelude::*};
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

/// Marks every entity that the plugin spawns. Leave these out of a snapshot of the world; if one
/// is loaded all the same, it is despawned at the start of the next frame.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Debug, Default)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct FogEntity;

/// A [`FogEntity`] without this is retired. It is not reflected, so a copy of the entity that is loaded
/// from a snapshot of the world is retired too.
#[derive(Component, Debug)]
struct InUse;

/// The components of every entity that the plugin spawns.
pub(crate) fn fog_entity(name: &'static str) -> impl Bundle {
    (FogEntity, InUse, Name::new(name))
}

/// Has an entity despawned in the next frame. Its component `Role`, by which games query for it, is
/// removed at once.
pub(crate) fn retire<Role: Component>(commands: &mut Commands, entity: Entity) {
    // A marker that the game has spawned is no `FogEntity` yet.
    commands.entity(entity).try_remove::<(Role, InUse)>().try_insert(FogEntity);
}

pub(crate) struct FogEntityPlugin;

impl Plugin for FogEntityPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(First, despawn_retired.after(MessageUpdateSystems))
            .register_type::<FogEntity>();
    }
}

fn despawn_retired(
    mut commands: Commands,
    retired: Query<Entity, (With<FogEntity>, Without<InUse>)>,
) {
    for entity in &retired {
        commands.entity(entity).try_despawn();
    }
}
