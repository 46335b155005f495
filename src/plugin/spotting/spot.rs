//! The system that updates what each team knows of each entity.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};

use super::left_sight::ReportedLosses;
use super::messages::SpottingMessages;
use super::take_in::{DueRecords, body_in_view};
use crate::fog::Whereabouts;
use crate::map::Bounds;
use crate::perception::{self, Actor, ActorEntry, Belief, Beliefs, PerceptionCore};
use crate::plugin::components::{KnownId, Spottable};
use crate::plugin::knowledge::{CellIndex, EntityKnowledge, KnowledgeChanges, Presence};
use crate::plugin::tracking::{
    CurrentLevel, MovedSpottables, SightMap, TeamFogs, TilesDiscovered, TrackedEntities,
};

/// What tracking has found.
#[derive(SystemParam)]
pub(crate) struct TrackingResults<'w> {
    tracked: Res<'w, TrackedEntities>,
    moved: Res<'w, MovedSpottables>,
    map: Option<Res<'w, SightMap>>,
    level: ResMut<'w, CurrentLevel>,
}

/// Changes the records, together with all that has to agree with them.
#[derive(SystemParam)]
pub(crate) struct KnowledgeWriter<'w, 's> {
    knowledge: ResMut<'w, EntityKnowledge>,
    changes: ResMut<'w, KnowledgeChanges>,
    index: ResMut<'w, CellIndex>,
    spottables: Query<'w, 's, &'static mut Spottable, Allow<Disabled>>,
    messages: SpottingMessages<'w, 's>,
    discoveries: MessageWriter<'w, TilesDiscovered>,
}

pub(crate) fn spot_entities(
    mut team_fogs: ResMut<TeamFogs>,
    mut results: TrackingResults,
    mut writer: KnowledgeWriter,
    mut due: ResMut<DueRecords>,
    mut losses: ResMut<ReportedLosses>,
) {
    let (fogs, tracked) = (team_fogs.bypass_change_detection(), &*results.tracked);
    let knowledge = &mut *writer.knowledge;
    // A new level or a rewind may have changed any record.
    if mem::take(&mut results.level.needs_spotting) || fogs.core.now != knowledge.now {
        due.0.extend(knowledge.iter().map(|(id, _)| id));
    }
    let has_other_actor = |&entity: &Entity| {
        let id = knowledge.id_of(entity)?;
        (knowledge.get(id)?.actor != tracked.get(entity).map(|record| record.actor)).then_some(id)
    };
    due.0.extend(results.moved.0.iter().filter_map(has_other_actor));
    for (id, team) in losses.0.drain(..) {
        let now = knowledge.now + 1;
        let Some(record) = knowledge
            .get_mut(id)
            .filter(|record| record.present().and_then(|entity| tracked.get(entity)).is_none())
        else {
            continue;
        };
        let Some(last) = record.sightings.get(team).filter(Belief::is_in_sight) else { continue };
        let lost = last.after_loss(body_in_view(fogs, tracked, team, last.body), now);
        record.sightings.set(team, Some(Belief { whereabouts: Whereabouts::Remembered, ..lost }));
        due.0.push(id);
    }
    due.0.sort_unstable();
    due.0.dedup();

    // While the plugin's schedule is paused, a new level is shown before it has had an update.
    let edits = fogs.edits.take();
    let mut records = Vec::from_iter(due.0.iter().copied());
    if let Some(edits) = &edits {
        hand_over(&due.0, knowledge, tracked, &mut fogs.core);
        fogs.core.now = knowledge.now;
        SightMap::lend(results.map.as_deref(), &mut |map| fogs.core.update_knowledge(map, edits));
        knowledge.now = fogs.core.now;
        for slot in mem::take(&mut fogs.core.reviewed) {
            let record = knowledge.by_slot.get(&slot).copied();
            match record.filter(|&id| {
                knowledge.get(id).is_some_and(|record| record.actor == fogs.core.id_in_slot(slot))
            }) {
                Some(id) => records.push(id),
                None if fogs.core.actors.in_slot(slot).is_some_and(|entry| !entry.is_present()) => {
                    fogs.core.drop_entry(slot)
                }
                None => {}
            }
        }
    }
    // By their entities, so that messages have a repeatable order.
    let mut records = Vec::from_iter(
        records.into_iter().filter_map(|id| Some((knowledge.get(id)?.entity.index_u32(), id))),
    );
    records.sort_unstable();
    records.dedup();
    for (_, id) in records {
        writer.update(
            id,
            due.0.binary_search(&id).is_ok(),
            edits.as_ref().map(|_| &mut *fogs.core),
            tracked,
        );
    }
    if edits.is_none() {
        return;
    }
    due.0.clear();

    let mut has_changed = false;
    for team in &fogs.core.teams {
        let changes = &team.exploration.changes;
        if !changes.discovered.is_empty() {
            writer
                .discoveries
                .write(TilesDiscovered { team: team.team, rows: changes.discovered.clone() });
        }
        has_changed |= mem::take(&mut fogs.teams.entry(team.team).or_default().is_edited);
        has_changed |= [&changes.entered, &changes.left, &changes.discovered]
            .iter()
            .any(|rows| !rows.is_empty());
    }
    if has_changed {
        team_fogs.set_changed();
    }
}

/// Gives the sightings of some records to their actors: that of the entity, or else one that stands for an absent entity.
fn hand_over(
    ids: &[KnownId],
    knowledge: &mut EntityKnowledge,
    tracked: &TrackedEntities,
    core: &mut PerceptionCore,
) {
    let mut handed = Vec::new();
    for &id in ids {
        let owner_of_slot = |slot| knowledge.by_slot.get(&slot).copied();
        let Some(record) = knowledge.get(id) else { continue };
        let old = record.actor.filter(|&actor| {
            core.entry(actor).is_some() && owner_of_slot(actor.slot()) == Some(id)
        });
        old.inspect(|actor| core.set_beliefs(actor.slot(), Beliefs::default()));
        let of_entity =
            record.present().and_then(|entity| tracked.get(entity)).map(|record| record.actor);
        let actor = of_entity.or(old.filter(|&actor| core.actor(actor).is_none()));
        handed.push((id, actor.unwrap_or_else(|| core.add_entry(stand_in(&record.sightings)))));
    }
    for (id, actor) in handed {
        let Some(record) = knowledge.get_mut(id) else { continue };
        record.actor = Some(actor);
        core.set_beliefs(actor.slot(), record.sightings.clone());
        knowledge.by_slot.insert(actor.slot(), id);
    }
}

/// An actor that has just been removed from where it was in sight.
fn stand_in(sightings: &Beliefs) -> ActorEntry {
    let body = sightings.iter().find(Belief::is_in_sight).map_or(Bounds::EMPTY, |seen| seen.body);
    let footprint = Some(Bounds::from_size(body.width(), body.height()));
    ActorEntry::new(
        0,
        perception::Presence::JustRemoved,
        Actor { footprint, ..Actor::new(body.min().extend(0)) },
    )
}

impl KnowledgeWriter<'_, '_> {
    /// `is_due` says that its copies may be out of date even if it does not change. `core` is `None` if there has been no update.
    fn update(
        &mut self,
        id: KnownId,
        is_due: bool,
        core: Option<&mut PerceptionCore>,
        tracked: &TrackedEntities,
    ) {
        let Some(record) = self.knowledge.get_mut(id) else { return };
        if record.presence == Presence::JustLeft {
            record.presence = Presence::Absent;
        }
        let entry = record.actor.zip(core.as_deref()).and_then(|(actor, core)| core.entry(actor));
        let newer =
            entry.map(|entry| &entry.beliefs).filter(|&beliefs| *beliefs != record.sightings);
        // By far the most common change is a move in sight, which means nothing to ghosts.
        let apart_from_moves =
            |belief: Belief| (belief.team, Some(belief).filter(|belief| !belief.is_in_sight()));
        if is_due
            || newer.is_some_and(|newer| {
                !newer
                    .iter()
                    .map(apart_from_moves)
                    .eq(record.sightings.iter().map(apart_from_moves))
            })
        {
            self.changes.changed.push(id);
        }
        newer.inspect(|newer| record.sightings.copy_from(newer));
        if (is_due || newer.is_some())
            && let Some(entity) = record.present()
            && let Ok(mut spottable) = self.spottables.get_mut(entity)
        {
            record.copy_into(id, &mut spottable);
            self.messages.announce(entity, &record.sightings);
        }

        // Only the records of absent entities are searched for by their places.
        if record.present().is_none() {
            self.index.set(id, record.sightings.iter().map(|last| last.body), tracked.tiling());
            let mut dropped = Vec::new();
            self.knowledge.tidy_up(id, |id, actor| dropped.push((id, actor)));
            let mut core = core;
            for (id, actor) in dropped {
                self.index.remove(id);
                self.changes.changed.push(id);
                // Without its record, it goes when it is next reviewed.
                if let Some((actor, core)) = actor.zip(core.as_deref_mut())
                    && core.entry(actor).is_some()
                {
                    core.actors.mark(actor.slot());
                }
            }
        }
    }
}
