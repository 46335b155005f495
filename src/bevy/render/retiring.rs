//! Despawning the plugin's sprites a frame late.
//!
//! In `PostUpdate`, Bevy gives each new sprite its mesh, in systems that cannot be ordered against
//! and that panic if the sprite is gone. They may also miss a sprite for its first frame, so the one
//! that it replaces has to cover for it.

use bevy_ecs::prelude::*;

#[derive(Component, Debug)]
pub(super) struct Retired;

/// Takes away the component `Role`, by which games know the sprite, and leaves the rest for now.
pub(super) fn retire<Role: Component>(commands: &mut Commands, sprite: Entity) {
    commands.entity(sprite).try_remove::<Role>().try_insert(Retired);
}

pub(super) fn despawn_retired(mut commands: Commands, retired: Query<Entity, With<Retired>>) {
    retired.iter().for_each(|sprite| commands.entity(sprite).try_despawn());
}
