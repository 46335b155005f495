//! Bringing `UnderFog::StayDiscovered` entities back into view when a fog is restored.

use bevy_ecs::prelude::*;

use super::under_fog::UnderFog;
use crate::fog::FogState;
use crate::plugin::components::{Sighting, Spottable};
use crate::plugin::tracking::{FogOrigin, TeamFogs, TrackedEntities};

/// A saved fog does not say which entities were seen, so one on an explored tile counts as seen. A
/// `Spottable` from a save does say, and is left alone.
pub(super) fn rediscover_entities(
    fogs: Res<TeamFogs>,
    tracked: Res<TrackedEntities>,
    mut entities: Query<(Entity, &UnderFog, &mut Spottable)>,
) {
    for (&team, entry) in &fogs.teams {
        if entry.level.origin_at_last_update != FogOrigin::Restored {
            continue;
        }
        let is_explored = |tile| entry.fog.state(tile) == FogState::Explored;
        for (entity, &under_fog, mut spottable) in &mut entities {
            if under_fog == UnderFog::StayDiscovered
                && !spottable.is_from_save
                && spottable.sighting(team).is_none()
                && let Some(tile) = tracked.tiles_of(entity).find(|&tile| is_explored(tile))
            {
                spottable.set_sighting(team, Some(Sighting::past(team, tile)));
            }
        }
    }
}
