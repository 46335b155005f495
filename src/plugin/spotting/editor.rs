//! Changing a record from outside an update.

use alloc::vec::Vec;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};

use super::take_in::DueRecords;
use crate::map::{Bounds, Tiling};
use crate::perception::{Belief, Beliefs};
use crate::plugin::components::{KnownId, Spottable};
use crate::plugin::knowledge::{
    CellIndex, EntityKnowledge, KnowledgeChanges, KnownEntity, Presence,
};

/// Changes past sightings, and keeps the copies of their records in step.
#[derive(SystemParam)]
pub(crate) struct RecordEditor<'w, 's> {
    knowledge: ResMut<'w, EntityKnowledge>,
    changes: ResMut<'w, KnowledgeChanges>,
    index: ResMut<'w, CellIndex>,
    due: ResMut<'w, DueRecords>,
    spottables: Query<'w, 's, &'static mut Spottable, Allow<Disabled>>,
}

impl RecordEditor<'_, '_> {
    pub fn spottable(&self, entity: Entity) -> Option<&Spottable> {
        self.spottables.get(entity).ok()
    }

    pub fn edit(&mut self, id: KnownId, edit: impl FnOnce(&mut Beliefs)) {
        let Some(entity) = self.knowledge.get(id).map(|record| record.entity) else { return };
        // A value that the game has just put there is taken in at the next update, and must not be lost.
        let is_copy = |spottable: &Mut<Spottable>| self.knowledge.is_latest_copy(entity, spottable);
        let copy =
            self.spottables.get_mut(entity).ok().filter(is_copy).filter(|copy| copy.id == Some(id));
        let Some(record) = self.knowledge.get_mut(id) else { return };
        edit(&mut record.sightings);
        if let Some(mut spottable) = copy {
            record.copy_into(id, &mut spottable);
        }
        self.changes.changed.push(id);
        self.due.0.push(id);
    }

    /// The record for a sighting from an old save: that of `entity`, or else one in the same place, or else a
    /// new one.
    pub fn record_for(&mut self, entity: Entity, sighting: Belief) -> KnownId {
        let area = Bounds::around(sighting.cell.truncate(), 0);
        let mut near = Vec::new();
        self.index.find([area].into_iter(), &mut near);
        let is_same = |id: &KnownId| {
            self.knowledge.get(*id).is_some_and(|known| {
                let is_there = |other: Belief| other.body == sighting.body && other.seen_at == 0;
                known.entity == entity
                    && known.sightings.get(sighting.team).is_none()
                    && known.sightings.iter().any(is_there)
            })
        };
        if let Some(id) = self.knowledge.id_of(entity).or(near.into_iter().filter(is_same).min()) {
            return id;
        }
        let record = KnownEntity::new(entity, Presence::Absent, Beliefs::default());
        let id = self.knowledge.add(record, sighting.cell.truncate());
        self.index.set(id, [area].into_iter(), Tiling::SQUARE);
        id
    }
}
