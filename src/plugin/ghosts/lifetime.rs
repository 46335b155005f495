//! Ending a marker while its team still remembers the entity: after its time, or by the game's own hand.

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_time::Time;

use super::last_seen_marker::{Ageing, LastSeenMarker, MarkerOf};
use super::remembered_looks::{RememberedLooks, may_show};
use super::show::StandingMarkers;
use crate::perception::Belief;
use crate::plugin::components::KnownId;
use crate::plugin::spotting::RecordEditor;

pub(super) fn age_markers(
    time: Option<Res<Time>>,
    mut looks: ResMut<RememberedLooks>,
    mut markers: Query<&mut LastSeenMarker, (With<Ageing>, Allow<Disabled>)>,
    mut editor: RecordEditor,
) {
    let passed = time.map(|time| time.delta()).unwrap_or_default();
    looks.clock = looks.clock.saturating_add(passed);
    for mut marker in &mut markers {
        marker.remains.time_left = marker.time_left().map(|left| left.saturating_sub(passed));
    }
    while let Some((id, seen_at)) = looks.pop_ended() {
        end_markers(&mut editor, id, |last| last.is_marker_spent = last.seen_at == seen_at);
    }
}

#[derive(SystemParam)]
pub(super) struct RemovedMarker<'w, 's> {
    markers: Query<'w, 's, (&'static LastSeenMarker, &'static MarkerOf), Allow<Disabled>>,
    standing: ResMut<'w, StandingMarkers>,
}

/// The plugin's own markers are no longer listed as standing when it removes them.
pub(super) fn on_marker_removed(
    event: On<Remove<LastSeenMarker>>,
    mut removed: RemovedMarker,
    mut editor: RecordEditor,
) {
    if let Ok((marker, &MarkerOf(id))) = removed.markers.get(event.entity)
        && removed.standing.remove(id, event.entity)
    {
        end_markers(&mut editor, id, |last| last.is_marker_despawned = last.team == marker.team);
    }
}

/// Lets `end` mark each sighting that may have a marker, so that no ally brings that marker back.
fn end_markers(editor: &mut RecordEditor, id: KnownId, end: impl Fn(&mut Belief)) {
    editor.edit(id, |sightings| {
        for mut last in sightings.clone().iter().filter(may_show) {
            end(&mut last);
            sightings.set(last.team, Some(last));
        }
    });
}
