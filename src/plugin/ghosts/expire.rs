//! Ending markers.

use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_time::Time;

use super::blueprint::MarkerBlueprint;
use super::last_seen_marker::{LastSeenMarker, MarkerLevel};
use crate::fog::FogState;
use crate::plugin::components::{Sighting, Spottable};
use crate::plugin::fog_entity::retire;
use crate::plugin::team::Team;
use crate::plugin::tracking::{TeamFogs, TrackedEntities};

pub(super) fn age_markers(time: Option<Res<Time>>, mut markers: Query<&mut LastSeenMarker>) {
    let passed = time.map(|time| time.delta()).unwrap_or_default();
    for mut marker in &mut markers {
        if let Some(time_left) = marker.time_left() {
            marker.remains.time_left = Some(time_left.saturating_sub(passed));
        }
    }
}

pub(super) fn expire_markers(
    mut commands: Commands,
    tracked: Res<TrackedEntities>,
    fogs: Res<TeamFogs>,
    mut markers: Query<(Entity, &mut LastSeenMarker, Option<&MarkerLevel>)>,
    mut spottables: Query<&mut Spottable, Allow<Disabled>>,
) {
    for (id, mut marker, level) in &mut markers {
        let LastSeenMarker { entity, team, .. } = *marker;
        let is_seen_again = spottables.get(entity).is_ok_and(|entity| entity.is_seen_by(team));
        let is_out_of_time = marker.time_left().is_some_and(|left| left.is_zero());
        // The markers that the plugin spawns have their level from the start.
        let is_from_the_game = level.is_none();
        let may_end = fogs.is_changed() || is_seen_again || is_out_of_time || is_from_the_game;
        if !may_end {
            continue;
        }

        let state = marker.fog_state(&tracked, &fogs);
        let is_of_another_level =
            level.is_some_and(|level| Some(level.0) != fogs.level_stamp(team));
        let is_found_empty = state == FogState::Visible && marker.has_looked_away;
        if is_of_another_level {
            remove_marker(&mut commands, id);
        } else if is_out_of_time || is_found_empty {
            remove_marker(&mut commands, id);
            outdate_sighting(&mut spottables, entity, team);
        } else if is_seen_again || state == FogState::Unseen {
            remove_marker(&mut commands, id);
        } else {
            if state == FogState::Explored && !marker.has_looked_away {
                marker.has_looked_away = true;
            }
            if is_from_the_game {
                adopt_marker(&mut commands, &fogs, id, team);
            }
        }
    }
}

fn remove_marker(commands: &mut Commands, marker: Entity) {
    // It is despawned only in the next frame, and must not show in this one.
    commands.entity(marker).try_insert(Visibility::Hidden);
    retire::<LastSeenMarker>(commands, marker);
}

/// Makes a marker that the game has spawned from a save like one of the plugin's own.
///
/// This waits for an update with a map. Until then the level may begin again, which would end the marker.
fn adopt_marker(commands: &mut Commands, fogs: &TeamFogs, marker: Entity, team: Team) {
    if let Some(entry) = fogs.teams.get(&team)
        && entry.level.has_run_on_map
    {
        commands.entity(marker).try_insert(MarkerLevel(entry.level.stamp));
        commands.queue(move |world: &mut World| MarkerBlueprint::attach_to(world, marker));
    }
}

/// Notes that a team's past sighting of an entity has no marker, so that loading a save brings none back.
pub(super) fn outdate_sighting(
    spottables: &mut Query<&mut Spottable, Allow<Disabled>>,
    entity: Entity,
    team: Team,
) {
    if let Ok(mut spottable) = spottables.get_mut(entity)
        && let Some(last) = spottable.sighting(team)
        && !last.is_current
    {
        spottable.set_sighting(team, Some(Sighting { is_outdated: true, ..last }));
    }
}
