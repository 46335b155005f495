//! Taking over the markers that the game has spawned from a save.

use alloc::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

use super::blueprint::MarkerBlueprint;
use super::copy::LooksCopy;
use super::ghost_looks::GhostLooks;
use super::last_seen_marker::{Ageing, LastSeenMarker, MarkerOf};
use super::remembered_looks::RememberedLooks;
use super::show::{StandingMarker, StandingMarkers, remove_marker};
use crate::fog::FogState;
use crate::fog::Whereabouts;
use crate::perception::Belief;
use crate::plugin::components::KnownId;
use crate::plugin::knowledge::MarkerKind;
use crate::plugin::spotting::{RecordEditor, body_in_view};
use crate::plugin::tracking::{TeamFogs, TrackedEntities};

/// Makes each such marker a sighting of its team, with the marker's own looks.
pub(super) fn adopt_markers(
    mut commands: Commands,
    markers: Query<(Entity, &LastSeenMarker), Without<MarkerOf>>,
    tracked: Res<TrackedEntities>,
    fogs: Res<TeamFogs>,
    mut editor: RecordEditor,
) {
    for (entity, &marker) in &markers {
        let view = body_in_view(&fogs, &tracked, marker.team, marker.body());
        let is_seen =
            editor.spottable(marker.entity).is_some_and(|own| own.is_seen_by(marker.team));
        let is_found_empty = view == FogState::Visible && marker.has_looked_away;
        if view == FogState::Unseen || is_found_empty || is_seen {
            remove_marker(&mut commands, entity);
            continue;
        }
        // Until there has been an update with a map, the level may begin again, which would end the sighting.
        if !fogs.teams.get(&marker.team).is_some_and(|entry| entry.level.has_run_on_map) {
            continue;
        }
        let sighting = Belief {
            has_looked_away: marker.has_looked_away || view == FogState::Explored,
            ..Belief::new(
                marker.team,
                marker.tile.extend(0),
                marker.body(),
                Whereabouts::Remembered,
                0,
            )
        };
        let id = editor.record_for(marker.entity, sighting);
        editor.edit(id, |sightings| _ = sightings.set(marker.team, Some(sighting)));
        commands.queue(move |world: &mut World| adopt(world, entity, marker, id));
    }
}

fn adopt(world: &mut World, entity: Entity, marker: LastSeenMarker, id: KnownId) {
    GhostLooks::add_registered(world);
    let Some(&transform) = world.get::<Transform>(entity) else { return };
    let (kind, body) = (MarkerKind::Ghost, marker.body());
    let copy = Some(LooksCopy::take(world, entity, kind));
    let own = MarkerBlueprint {
        kind,
        transform: transform.into(),
        body,
        lifetime: marker.time_left(),
        copy,
    };

    // Another team's marker of the same thing may have been adopted already.
    let mut looks = world.resource_mut::<RememberedLooks>();
    let blueprint = looks.at(id, 0).map_or_else(|| Arc::new(own), |known| known.blueprint.clone());
    looks.remember(id, 0, blueprint.clone());
    let standing = StandingMarker { marker: entity, team: marker.team, body, blueprint };
    world.resource_mut::<StandingMarkers>().add(id, standing);
    let mut entity = world.entity_mut(entity);
    entity.insert(MarkerOf(id));
    if marker.time_left().is_some() {
        entity.insert(Ageing);
    }
}
