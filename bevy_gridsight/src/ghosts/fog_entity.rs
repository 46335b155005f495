//! The entities that the plugin spawns, and despawning them a frame late.
//!
//! An entity that is no longer needed is *retired*, and despawned at the start of the next frame. The systems that give each
//! new sprite its mesh in `PostUpdate` cannot be ordered against, and panic if the sprite is gone.

use bevy::prelude::*;
use gridsight::LastSeenMarker;

use super::under_fog::HiddenByFog;

/// Marks every entity that the plugin spawns. They follow from the map's [`TeamFogs`](crate::TeamFogs), so a save does not need
/// them. One that is loaded all the same is despawned.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Debug, Default)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct FogEntity;

/// A [`FogEntity`] without this is retired. It is not reflected, so a copy of the entity that is loaded
/// from a saved world is retired too.
#[derive(Component, Debug)]
pub(super) struct InUse;

/// The components of every entity that the plugin spawns.
pub(super) fn fog_entity(name: &'static str) -> impl Bundle {
    (FogEntity, InUse, Name::new(name))
}

/// Hides a marker at once, and has it despawned in the next frame.
pub(super) fn retire(world: &mut World, marker: Entity) {
    if let Ok(mut marker) = world.get_entity_mut(marker) {
        // A marker that the game has spawned is no `FogEntity` yet.
        marker.remove::<(LastSeenMarker, InUse)>().insert((FogEntity, Visibility::Hidden));
    }
}

/// A loaded marker is first looked at by `complete_old_saves`, and its parts go with it.
type Retired = (
    With<FogEntity>,
    Without<InUse>,
    Without<LastSeenMarker>,
    Or<(Without<ChildOf>, With<HiddenByFog>)>,
);

pub(super) fn despawn_retired(mut commands: Commands, retired: Query<Entity, Retired>) {
    for entity in &retired {
        commands.entity(entity).try_despawn();
    }
}
