//! The resource that holds the records.

use alloc::{collections::VecDeque, vec::Vec};

use bevy_ecs::{entity::EntityHashMap, prelude::*};
use bevy_platform::collections::HashMap;
use glam::{IVec2, IVec3};

use super::record::{KnownEntity, Presence};
use crate::fog::ActorId;
use crate::perception::{Team, UpdateCount};
use crate::plugin::components::KnownId;

/// So many records are kept of entities that are [known to have left](KnownEntity::is_known_to_have_left). They
/// still hold faint markers, and matter if the entity is streamed back in. But without a limit, every
/// arrow that ever flew out of sight would stay in memory.
const MOST_DROPPABLE: usize = 4096;

#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct EntityKnowledge {
    records: HashMap<KnownId, KnownEntity>,
    /// The latest record of each entity, present or not.
    by_entity: EntityHashMap<KnownId>,
    /// The record of the actor in each slot of the perception.
    pub by_slot: HashMap<u32, KnownId>,
    /// When entities were last spotted.
    pub now: UpdateCount,
    /// How many ids have been handed out.
    pub ids_made: u64,
    /// The records that may be dropped, the oldest first.
    droppable: VecDeque<KnownId>,
}

/// What has become of the records since the last update was shown. An id may be listed twice, or have no record
/// any more.
#[derive(Resource, Debug, Default)]
pub(crate) struct KnowledgeChanges {
    pub changed: Vec<KnownId>,
    /// Those that have got their entity, each with the teams whose sightings came from a save. Ghosts take
    /// these out.
    #[cfg(feature = "bevy_render")]
    pub attached: Vec<(KnownId, Vec<Team>)>,
}

impl EntityKnowledge {
    pub fn get(&self, id: KnownId) -> Option<&KnownEntity> {
        self.records.get(&id)
    }

    pub fn get_mut(&mut self, id: KnownId) -> Option<&mut KnownEntity> {
        self.records.get_mut(&id)
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (KnownId, &KnownEntity)> {
        self.records.iter().map(|(&id, record)| (id, record))
    }

    pub fn id_of(&self, entity: Entity) -> Option<KnownId> {
        self.by_entity.get(&entity).copied()
    }

    pub fn insert(&mut self, id: KnownId, record: KnownEntity) {
        if record.entity != Entity::PLACEHOLDER {
            self.by_entity.insert(record.entity, id);
        }
        self.records.insert(id, record);
    }

    /// The `Entity` of one that was absent is from another run, and may be that of a stranger in this one.
    pub fn insert_from_save(&mut self, id: KnownId, record: KnownEntity) {
        if record.presence == Presence::Awaited {
            self.insert(id, record);
        } else {
            self.records.insert(id, record);
        }
    }

    /// Adds a record under a new id. `tile` is where its entity is.
    pub fn add(&mut self, record: KnownEntity, tile: IVec2) -> KnownId {
        let id = self.new_id(tile);
        self.insert(id, record);
        id
    }

    pub(super) fn new_id(&mut self, tile: IVec2) -> KnownId {
        // A game may load a `Spottable` from another run, whose id should not be that of a stranger in this
        // one. So an id is a hash, and not a count. It fits the 53 bits that JSON holds exactly.
        let mix = |hash: u64, word: u64| {
            let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ product >> 29
        };
        loop {
            self.ids_made = self.ids_made.wrapping_add(1);
            let words = [self.ids_made, self.now, tile.x as u64, tile.y as u64];
            let id = KnownId(words.into_iter().fold(0, mix) >> 11);
            if !self.records.contains_key(&id) {
                return id;
            }
        }
    }

    /// Removes a record.
    pub(super) fn take(&mut self, id: KnownId) -> Option<KnownEntity> {
        let record = self.records.remove(&id)?;
        if self.id_of(record.entity) == Some(id) {
            self.by_entity.remove(&record.entity);
        }
        Some(record)
    }

    /// Drops a record that has just been brought up to date if it holds nothing, and others if too many are
    /// known to have left. `dropped` is called for each.
    pub fn tidy_up(&mut self, id: KnownId, mut dropped: impl FnMut(KnownId, Option<ActorId>)) {
        let Some(record) =
            self.records.get_mut(&id).filter(|record| record.is_known_to_have_left())
        else {
            return;
        };
        if record.sightings.is_empty() {
            return dropped(id, self.take(id).and_then(|record| record.actor));
        }
        if !core::mem::replace(&mut record.is_queued, true) {
            self.droppable.push_back(id);
        }
        if self.droppable.len() > MOST_DROPPABLE
            && let Some(oldest) = self.droppable.pop_front()
            && let Some(record) = self.records.get_mut(&oldest)
        {
            record.is_queued = false;
            if record.is_known_to_have_left() {
                dropped(oldest, self.take(oldest).and_then(|record| record.actor));
            }
        }
    }

    /// Has a team forget the level that has ended: all entities that are not in the world, and those that it
    /// last saw in a tile which is not known in the next level.
    pub fn end_level(&mut self, team: Team, is_known: impl Fn(IVec3) -> bool) {
        for record in self.records.values_mut() {
            let is_present = record.present().is_some();
            let kept = record.sightings.get(team).filter(|last| is_present && is_known(last.cell));
            record.sightings.set(team, kept);
        }
    }

    /// For a copy that is put into a world again, in which any entity may have come or gone.
    pub fn await_entities(&mut self) {
        for record in self.records.values_mut().filter(|record| record.present().is_some()) {
            record.presence = Presence::Awaited;
        }
    }

    pub fn map_entities(&mut self, mut map: impl FnMut(Entity) -> Entity) {
        let latest = core::mem::take(&mut self.by_entity);
        let mut links = Vec::new();
        for (&id, record) in &mut self.records {
            let old = record.entity;
            record.entity = if old == Entity::PLACEHOLDER { old } else { map(old) };
            record.is_mapped |= record.entity != old;
            if latest.get(&old) == Some(&id) && record.entity != Entity::PLACEHOLDER {
                links.push((record.is_mapped, id, record.entity));
            }
        }
        // If an entity that was left out has the id that another is mapped to, the mapped one counts.
        links.sort_unstable();
        self.by_entity.extend(links.into_iter().map(|(_, id, entity)| (entity, id)));
    }
}
