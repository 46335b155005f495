//! Bringing `UnderFog::StayDiscovered` entities back into view when a fog is restored.

use bevy_ecs::prelude::*;

use super::under_fog::UnderFog;
use crate::fog::FogState;
use crate::fog::Whereabouts;
use crate::perception::Belief;
use crate::plugin::spotting::RecordEditor;
use crate::plugin::tracking::{FogOrigin, TeamFogs, TrackedEntities};

/// A saved fog does not say which entities were seen, so one with `UnderFog::StayDiscovered` on an explored
/// tile counts as seen. A `Spottable` from a save does say, and is left alone.
pub(super) fn rediscover_entities(
    fogs: Res<TeamFogs>,
    tracked: Res<TrackedEntities>,
    rules: Query<(Entity, &UnderFog)>,
    mut editor: RecordEditor,
) {
    for (&team, entry) in &fogs.teams {
        if entry.level.origin_at_last_update != FogOrigin::Restored {
            continue;
        }
        let is_explored = |tile| fogs.state(team, tile) == FogState::Explored;
        for (entity, _) in rules.iter().filter(|(_, rule)| **rule == UnderFog::StayDiscovered) {
            if let Some(spottable) = editor.spottable(entity)
                && !spottable.is_from_save
                && spottable.last_seen_by(team).is_none()
                && let Some(id) = spottable.id
                && let Some(place) = tracked.get(entity)
                && let Some(tile) = tracked.tiles_in(place.body).find(|&tile| is_explored(tile))
            {
                let sighting =
                    Belief::new(team, tile.extend(0), place.body, Whereabouts::Remembered, 0);
                editor.edit(id, |sightings| _ = sightings.set(team, Some(sighting)));
            }
        }
    }
}
