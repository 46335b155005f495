//! The system that updates what each team knows of each entity.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};

use super::left_sight::ReportedLosses;
use super::messages::SpottingMessages;
use super::review::{RecordChange, Review};
use super::spotter::Spotter;
use super::take_in::DueRecords;
use crate::fog::FogState;
use crate::map::{Bounds, TileMap};
use crate::plugin::components::{Altitude, Cloaked, KnownId, Sighting, Spottable};
use crate::plugin::knowledge::{CellIndex, EntityKnowledge, KnowledgeChanges, Presence};
use crate::plugin::team::Team;
use crate::plugin::tracking::{
    CurrentLevel, Detectors, MapWithBlockers, MovedSpottables, SharedLighting, TeamFogs,
    TrackedEntities,
};

/// The entities that may be seen or unseen although no tile's state changes.
type SeenByViews = (With<Spottable>, Or<(With<Cloaked>, With<Altitude>)>);

/// What tracking has found.
#[derive(SystemParam)]
pub(crate) struct TrackingResults<'w, 's> {
    tracked: Res<'w, TrackedEntities>,
    moved: Res<'w, MovedSpottables>,
    lighting: Res<'w, SharedLighting>,
    map: MapWithBlockers<'w>,
    detectors: ResMut<'w, Detectors>,
    level: ResMut<'w, CurrentLevel>,
    seen_by_views: Query<'w, 's, Entity, SeenByViews>,
}

/// Changes the records, together with all that has to agree with them.
#[derive(SystemParam)]
pub(crate) struct KnowledgeWriter<'w, 's> {
    knowledge: ResMut<'w, EntityKnowledge>,
    changes: ResMut<'w, KnowledgeChanges>,
    index: ResMut<'w, CellIndex>,
    spottables: Query<'w, 's, &'static mut Spottable, Allow<Disabled>>,
    messages: SpottingMessages<'w, 's>,
}

pub(crate) fn spot_entities(
    mut fogs: ResMut<TeamFogs>,
    mut results: TrackingResults,
    mut writer: KnowledgeWriter,
    mut due: ResMut<DueRecords>,
    mut losses: ResMut<ReportedLosses>,
) {
    // A new level or a rewind may have changed any record.
    if mem::take(&mut results.level.needs_spotting) {
        due.0.extend(writer.knowledge.iter().map(|(id, _)| id));
    }
    due.0.sort_unstable();
    losses.0.sort_unstable();
    let records = records_to_review(&fogs, &mut results, &writer, &due.0);

    writer.knowledge.now += 1;
    let TrackingResults { tracked, detectors, map, lighting, .. } = &results;
    let spotter = Spotter { tracked, detectors, fogs: &fogs, map, lighting: &lighting.0 };
    let review = Review { spotter, reported_losses: &losses.0, now: writer.knowledge.now };
    let mut buildings = Vec::new();
    for (_, id) in records {
        let is_due = due.0.binary_search(&id).is_ok();
        writer.update(id, is_due, &review, |sighting| {
            if is_building(map, sighting) {
                buildings.push((sighting.team, sighting.body));
            }
        });
    }
    due.0.clear();
    losses.0.clear();
    explore_buildings(&mut fogs, tracked, buildings);
}

/// The records that may have changed, by their entities, so that messages have a repeatable order.
fn records_to_review(
    fogs: &TeamFogs,
    results: &mut TrackingResults,
    writer: &KnowledgeWriter,
    due: &[KnownId],
) -> Vec<(u32, KnownId)> {
    let knowledge = &*writer.knowledge;
    let has_light_changed = results.lighting.0.changed().next().is_some();
    let has_world_changed = has_light_changed || !fogs.edited_areas.is_empty();
    let mut entities = results.moved.0.clone();
    if mem::take(&mut results.detectors.has_changed) || fogs.have_views_changed || has_world_changed
    {
        entities.extend(&results.seen_by_views);
    }
    let by_entity = |entity: Entity| Some((entity.index_u32(), knowledge.id_of(entity)?));
    let mut records = Vec::from_iter(entities.into_iter().filter_map(by_entity));

    let by_id = |id| Some((knowledge.get(id)?.entity.index_u32(), id));
    let changes = || fogs.teams.values().map(|entry| entry.fog.changes());
    // If half of all have moved, it is quicker to review the others than to search for them.
    let needs_all = fogs.have_alliances_changed || 2 * records.len() > knowledge.len();
    if needs_all || changes().any(|changes| changes.is_restart) {
        records.clear();
        records.extend(knowledge.iter().map(|(id, record)| (record.entity.index_u32(), id)));
    } else {
        let lists = changes().flat_map(|changes| {
            [&changes.entered, &changes.left, &changes.discovered, &changes.forgotten]
        });
        let areas = lists.flatten().filter_map(|row| Some(row.trimmed()?.bounds()));
        let mut ids = Vec::from(due);
        writer.index.find(areas.chain(fogs.edited_areas.iter().copied()), &mut ids);
        records.extend(ids.into_iter().filter_map(by_id));
    }
    records.sort_unstable();
    records.dedup();
    records
}

impl KnowledgeWriter<'_, '_> {
    /// `is_due` says that its copies may be out of date even if it does not change. `seen` is called for each
    /// team that sees the entity.
    fn update(
        &mut self,
        id: KnownId,
        is_due: bool,
        review: &Review<'_>,
        seen: impl FnMut(Sighting),
    ) {
        let Some(record) = self.knowledge.get_mut(id) else { return };
        if record.presence == Presence::JustLeft {
            record.presence = Presence::Absent;
        }
        let tracked = review.spotter.tracked;
        let place = record.present().and_then(|entity| tracked.get(entity));
        let change = review.update(id, record, place);
        if is_due || change == RecordChange::Other {
            self.changes.changed.push(id);
        }
        if (is_due || change != RecordChange::None)
            && let Some(entity) = record.present()
            && let Ok(mut spottable) = self.spottables.get_mut(entity)
        {
            record.copy_into(id, &mut spottable);
            self.messages.announce(entity, &record.sightings);
        }
        record.sightings.iter().filter(Sighting::is_in_sight).for_each(seen);

        let past = record.sightings.iter().filter(|last| !last.is_in_sight());
        let bodies = place.map(|place| place.body).into_iter().chain(past.map(|last| last.body));
        self.index.set(id, bodies, tracked.tiling());
        if record.present().is_none() {
            self.knowledge.tidy_up(id, |dropped| {
                self.index.remove(dropped);
                self.changes.changed.push(dropped);
            });
        }
    }
}

/// A *building* is a large entity that is seen in an opaque tile.
fn is_building(map: &MapWithBlockers<'_>, seen: Sighting) -> bool {
    seen.body.area() > 1
        && map.get().is_some_and(|map| map.bounds().contains(seen.tile) && map.is_opaque(seen.tile))
}

/// No ray reaches the middle of a building, which would otherwise stay a black hole.
fn explore_buildings(
    fogs: &mut ResMut<TeamFogs>,
    tracked: &TrackedEntities,
    buildings: Vec<(Team, Bounds)>,
) {
    for (team, body) in buildings {
        if tracked.tiles_in(body).any(|tile| fogs.state(team, tile) == FogState::Unseen) {
            fogs.fog_mut(team).reveal_tiles(tracked.tiles_in(body));
        }
    }
}
