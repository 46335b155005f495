//! Keeping the records in step with the `Spottable`s that the game inserts and removes.

use alloc::vec::Vec;

use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use glam::IVec2;

use super::messages::SpottingMessages;
use crate::fog::FogState;
use crate::fog::Whereabouts;
use crate::map::Bounds;
use crate::perception::{Belief, Beliefs, Team};
use crate::plugin::components::{KnownId, Spottable};
use crate::plugin::knowledge::{CellIndex, EntityKnowledge, KnowledgeChanges};
use crate::plugin::tracking::{TeamFogs, TrackedEntities};

/// The records whose entity has come or gone since entities were last spotted.
#[derive(Resource, Debug, Default)]
pub(crate) struct DueRecords(pub Vec<KnownId>);

type Touched = (Changed<Spottable>, Allow<Disabled>);

/// A game may also write over the component in place, which no observer would notice.
pub(super) fn take_in_spottables(
    spottables: Query<(Entity, &Spottable), Touched>,
    tracked: Res<TrackedEntities>,
    fogs: Res<TeamFogs>,
    index: Res<CellIndex>,
    mut knowledge: ResMut<EntityKnowledge>,
    mut changes: ResMut<KnowledgeChanges>,
    mut due: ResMut<DueRecords>,
) {
    // Ghosts, if there are any, have shown these by now.
    changes.changed.clear();
    for (entity, spottable) in &spottables {
        if knowledge.is_latest_copy(entity, spottable) {
            continue;
        }
        let complete = |last| complete_old_sighting(last, entity, &tracked, &fogs);
        let sightings = Beliefs::from(Vec::from_iter(spottable.sightings.iter().map(complete)));
        let tile = tracked.get(entity).map(|record| record.tile).unwrap_or_default();
        let attached = knowledge.attach(entity, tile, spottable.id, sightings, &index);
        due.0.extend([attached.id].into_iter().chain(attached.replaced));
        #[cfg(feature = "bevy_render")]
        if knowledge.get(attached.id).is_some_and(|record| !record.sightings.is_empty()) {
            changes.attached.push((attached.id, attached.loaded));
        }
    }
}

/// The best state that any tile of `body` has for `team`.
pub(crate) fn body_in_view(
    fogs: &TeamFogs,
    tracked: &TrackedEntities,
    team: Team,
    body: Bounds,
) -> FogState {
    tracked.tiles_in(body).map(|tile| fogs.state(team, tile)).max().unwrap_or_default()
}

/// A save of version 1 or 2 has only the tile. The body is taken to have the size that it has now.
fn complete_old_sighting(
    last: Belief,
    entity: Entity,
    tracked: &TrackedEntities,
    fogs: &TeamFogs,
) -> Belief {
    if !last.body.is_empty() {
        return last;
    }
    let body = match tracked.get(entity) {
        Some(record) if tracked.tiles_in(record.body).any(|tile| tile == last.cell.truncate()) => {
            record.body
        }
        Some(record) => {
            let moved = |corner: IVec2| {
                last.cell.truncate().saturating_add(corner.wrapping_sub(record.tile))
            };
            Bounds::new(moved(record.body.min()), moved(record.body.max()))
        }
        None => Bounds::around(last.cell.truncate(), 0),
    };
    let is_in_view = body_in_view(fogs, tracked, last.team, body) == FogState::Visible;
    let whereabouts = match last.whereabouts {
        Whereabouts::Remembered if is_in_view => Whereabouts::SlippedAway,
        other => other,
    };
    Belief { body, whereabouts, ..last }
}

/// Every team that sees an entity loses it when its `Spottable` is removed or replaced.
pub(super) fn on_spottable_discarded(
    event: On<Discard<Spottable>>,
    mut knowledge: ResMut<EntityKnowledge>,
    mut due: ResMut<DueRecords>,
    mut messages: SpottingMessages,
) {
    due.0.extend(knowledge.detach(event.entity));
    messages.announce(event.entity, &Beliefs::default());
}

/// Gives every `Spottable` what the records of a snapshot say, without looking again.
pub(crate) fn take_in_after_rewind(
    mut spottables: Query<(Entity, &mut Spottable), Allow<Disabled>>,
    mut knowledge: ResMut<EntityKnowledge>,
    mut messages: SpottingMessages,
) {
    let mut entities =
        Vec::from_iter(spottables.iter().map(|(entity, spottable)| (entity, spottable.id)));
    // Those with the best claims choose first.
    entities
        .sort_by_cached_key(|&(entity, id)| knowledge.claim_of(entity, id).map(|(claim, _)| claim));
    for (entity, id) in entities {
        let id = knowledge.attach_after_rewind(entity, id);
        if let Some(record) = knowledge.get_mut(id)
            && let Ok((_, mut spottable)) = spottables.get_mut(entity)
        {
            record.copy_into(id, &mut spottable);
            messages.announce(entity, &record.sightings);
        }
    }
}
