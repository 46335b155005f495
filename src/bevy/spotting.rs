//! Which teams see which entities.

use alloc::vec::Vec;

use bevy_ecs::{entity_disabling::Disabled, prelude::*};

use super::spottable::{EntityLost, EntitySpotted, Sighting, Spottable};
use super::{Team, TeamFogs, tracking::Tracker};
use crate::fog::FogState;
use crate::map::Bounds;

pub(super) fn spot(
    tracker: Res<Tracker>,
    fogs: Res<TeamFogs>,
    mut spottables: Query<(Entity, &mut Spottable), Allow<Disabled>>,
    mut spotted: MessageWriter<EntitySpotted>,
    mut lost: MessageWriter<EntityLost>,
) {
    let mut look = |(entity, mut spottable): (Entity, Mut<Spottable>)| {
        let body = tracker.entries.get(&entity).map_or(Bounds::EMPTY, |entry| entry.body);
        let knowing = spottable.sightings.iter().map(|sighting| sighting.team);
        let without_fog: Vec<Team> = knowing.filter(|&team| fogs.get(team).is_none()).collect();
        for &team in fogs.teams.keys().chain(&without_fog) {
            let before = spottable.sighting(team);
            let current = body.tiles().find(|&tile| fogs.state(team, tile) == FogState::Visible);
            let remembered =
                || Some(before?.tile).filter(|&tile| fogs.state(team, tile) != FogState::Unseen);
            let is_current = current.is_some();
            let after = current.or_else(remembered).map(|tile| Sighting { team, tile, is_current });
            if after == before {
                continue;
            }
            spottable.sightings.retain(|sighting| sighting.team != team);
            spottable.sightings.extend(after);
            match (before.filter(|sighting| sighting.is_current), current) {
                (None, Some(tile)) => _ = spotted.write(EntitySpotted { entity, team, tile }),
                (Some(Sighting { tile, .. }), None) => {
                    _ = lost.write(EntityLost { entity, team, tile })
                }
                _ => {}
            }
        }
    };
    if fogs.is_changed() {
        spottables.iter_mut().for_each(look);
    } else {
        for &entity in &tracker.moved_spottables {
            spottables.get_mut(entity).into_iter().for_each(&mut look);
        }
    }
}

pub(super) fn lose_removed(
    removed: On<Discard<Spottable>>,
    spottables: Query<&Spottable, Allow<Disabled>>,
    mut lost: MessageWriter<EntityLost>,
) {
    let entity = removed.entity;
    let sightings = spottables.get(entity).into_iter().flat_map(|spottable| &spottable.sightings);
    let current = sightings.filter(|sighting| sighting.is_current);
    lost.write_batch(current.map(|&Sighting { team, tile, .. }| EntityLost { entity, team, tile }));
}
