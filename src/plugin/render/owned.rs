//! The entities that the plugin spawns, and despawning them a frame late.
//!
//! In `PostUpdate`, Bevy gives each new sprite its mesh, in systems that cannot be ordered against
//! and that panic if the sprite is gone. They may also miss a sprite for its first frame, so the one
//! that it replaces has to cover for it.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

/// Marks every entity that the plugin spawns. Leave these out of a snapshot of the world; if one
/// is loaded all the same, it is despawned at the start of the next frame.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Debug, Default)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct FogEntity;

/// Reflection does not know it, so a copy from a snapshot lacks it.
#[derive(Component, Debug)]
pub(super) struct InUse;

pub(super) fn owned(name: &'static str) -> impl Bundle {
    (FogEntity, InUse, Name::new(name))
}

/// Takes away the component `Role`, by which games know the entity, and leaves the rest for now.
pub(super) fn retire<Role: Component>(commands: &mut Commands, entity: Entity) {
    commands.entity(entity).try_remove::<(Role, InUse)>().try_insert(FogEntity);
}

pub(super) fn despawn_retired(
    mut commands: Commands,
    retired: Query<Entity, (With<FogEntity>, Without<InUse>)>,
) {
    retired.iter().for_each(|entity| commands.entity(entity).try_despawn());
}
