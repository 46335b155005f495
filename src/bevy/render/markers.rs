//! Markers where an entity was last seen.

use bevy_camera::visibility::Visibility;
use bevy_color::Alpha;
use bevy_ecs::prelude::*;
use bevy_reflect::Reflect;
use bevy_sprite::{Anchor, Sprite};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec2;

use super::hiding::{Covered, LastPlace, UnderFog, set_shown};
use super::retiring::retire;
use crate::bevy::placement::{Ancestors, Placement};
use crate::bevy::{EntityLost, ShownTeam, Spottable, Team, TeamFogs};
use crate::fog::FogState;

/// Stands where a team last saw an entity that has [`UnderFog::LeaveMarker`].
///
/// It gets the transform that the entity had, and a half-transparent copy of its `Sprite`, if any;
/// give it another look when it is `Added`. It shows only to its team, and is despawned once that
/// team sees the entity again, or looks away from the tile and back.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform, Visibility, Covered)]
pub struct LastSeenMarker {
    /// The entity, which may have been despawned since.
    #[entities]
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
    has_looked_away: bool,
}

type Looks = (
    &'static UnderFog,
    &'static LastPlace,
    &'static Visibility,
    Option<(&'static Sprite, &'static Anchor)>,
);

pub(super) fn leave_markers(
    mut commands: Commands,
    mut lost: MessageReader<EntityLost>,
    entities: Query<Looks>,
) {
    for &EntityLost { entity, team, tile } in lost.read() {
        let Ok((UnderFog::LeaveMarker, place, visibility, sprite)) = entities.get(entity) else {
            continue;
        };
        if visibility == Visibility::Hidden {
            continue;
        }
        let marker = LastSeenMarker { entity, team, tile, has_looked_away: false };
        // Transforms have been propagated for this frame already.
        let mut marker = commands.spawn((marker, place.0, GlobalTransform::from(place.0)));
        if let Some((sprite, &anchor)) = sprite {
            marker.insert((
                Sprite {
                    color: sprite.color.with_alpha(sprite.color.alpha() / 2.0),
                    ..sprite.clone()
                },
                anchor,
            ));
        }
    }
}

type HasMoved = Or<(Changed<Transform>, Changed<GlobalTransform>, Added<LastPlace>)>;

pub(super) fn note_places(
    mut entities: Query<(Placement, &mut LastPlace), HasMoved>,
    ancestors: Ancestors,
) {
    for (placement, mut place) in &mut entities {
        place.0 = placement.transform(&ancestors).unwrap_or_default();
    }
}

pub(super) fn retire_markers(
    mut commands: Commands,
    fogs: Res<TeamFogs>,
    mut markers: Query<(Entity, &mut LastSeenMarker)>,
    spottables: Query<&Spottable>,
) {
    for (id, mut marker) in &mut markers {
        let is_found =
            spottables.get(marker.entity).is_ok_and(|entity| entity.is_seen_by(marker.team));
        let state = fogs.state(marker.team, marker.tile);
        if is_found
            || state == FogState::Unseen
            || (state == FogState::Visible && marker.has_looked_away)
        {
            commands.entity(id).try_insert(Visibility::Hidden);
            retire::<LastSeenMarker>(&mut commands, id);
        } else if state == FogState::Explored && !marker.has_looked_away {
            marker.has_looked_away = true;
        }
    }
}

pub(super) fn show_markers(
    shown: Res<ShownTeam>,
    mut markers: Query<(Ref<LastSeenMarker>, &mut Covered, &mut Visibility)>,
) {
    for (marker, covered, visibility) in &mut markers {
        if shown.is_changed() || marker.is_added() {
            set_shown(marker.team == shown.0, covered, visibility);
        }
    }
}
