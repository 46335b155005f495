//! Finding the record for a `Spottable` that the game has inserted, and taking in what that holds.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::cell_index::CellIndex;
use super::record::{KnownEntity, Presence};
use super::store::EntityKnowledge;
use crate::map::Bounds;
use crate::perception::{Belief, Beliefs, Team};
use crate::plugin::components::{KnownId, Spottable};

/// What became of a `Spottable`.
pub(crate) struct Attachment {
    pub id: KnownId,
    /// The record that the entity had so far, if that was another.
    pub replaced: Option<KnownId>,
    /// The teams whose sighting came from the `Spottable`, and was not known before.
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only ghosts read it"))]
    pub loaded: Vec<Team>,
}

/// Why an entity takes a record of a snapshot for its own, with the best reason first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    Mapped,
    SameId,
    /// In another run, this may be chance.
    SameEntity,
}

impl EntityKnowledge {
    /// Whether `spottable` is the plugin's latest copy of the entity's record.
    pub fn is_latest_copy(&self, entity: Entity, spottable: &Spottable) -> bool {
        let record = spottable.id.and_then(|id| self.get(id));
        record.is_some_and(|record| {
            record.present() == Some(entity) && record.stamp == spottable.stamp
        })
    }

    /// Notes that an entity's `Spottable` is about to be removed or replaced.
    pub fn detach(&mut self, entity: Entity) -> Option<KnownId> {
        let id = self.id_of(entity)?;
        let record = self.get_mut(id).filter(|record| record.present().is_some())?;
        record.presence = Presence::JustLeft;
        Some(id)
    }

    /// Gives an entity at `tile` its record. `id` and `sightings` are what its `Spottable` holds.
    pub fn attach(
        &mut self,
        entity: Entity,
        tile: IVec2,
        id: Option<KnownId>,
        sightings: Beliefs,
        index: &CellIndex,
    ) -> Attachment {
        // The clock of a save from another run may be ahead.
        self.now =
            sightings.iter().fold(self.now, |now, last| now.max(last.seen_at).max(last.gone_at));

        let own = self.id_of(entity);
        let is_free = |id: &KnownId| {
            own == Some(*id) || self.get(*id).is_none_or(|known| known.present().is_none())
        };
        // A blank value makes a stranger of the entity, as when a game takes it from a pool.
        let is_blank = id.is_none() && sightings.is_empty();
        let claimed = id
            .filter(is_free)
            .or(own.filter(|&own| !is_blank || self.is_awaited(own)))
            .or_else(|| self.find_by_places(&sightings, index));
        let replaced = own.filter(|&own| Some(own) != claimed);
        if let Some(record) = replaced.and_then(|id| self.get_mut(id)) {
            record.presence = Presence::Absent;
            if !is_blank {
                record.sightings = Beliefs::default();
            }
        }
        let claimed = claimed.unwrap_or_else(|| self.new_id(tile));
        let known = self.take(claimed);
        let known =
            known.unwrap_or_else(|| KnownEntity::new(entity, Presence::Absent, Beliefs::default()));

        // What happened while the entity was away is newer than its save. But a value that the game puts on
        // an entity in the place of another is meant as it is.
        let is_overwritten = known.entity == entity
            && matches!(known.presence, Presence::Present | Presence::JustLeft);
        let is_new = |saved: &Belief| match known.sightings.get(saved.team) {
            Some(own) if is_overwritten => own != *saved,
            Some(own) => own.is_marker_despawned && own.seen_at == saved.seen_at,
            None => true,
        };
        let new = Vec::from_iter(sightings.iter().filter(is_new));
        let mut sightings = if is_overwritten { sightings } else { known.sightings };
        for &saved in &new {
            let own = sightings.get(saved.team).unwrap_or(saved);
            sightings.set(saved.team, Some(Belief { is_marker_despawned: false, ..own }));
        }
        self.insert(
            claimed,
            KnownEntity {
                entity,
                presence: Presence::Present,
                sightings,
                is_mapped: false,
                ..known
            },
        );
        Attachment { id: claimed, replaced, loaded: new.iter().map(|saved| saved.team).collect() }
    }

    fn is_awaited(&self, id: KnownId) -> bool {
        self.get(id).is_some_and(|known| known.presence == Presence::Awaited)
    }

    /// After a rewind, the record that an entity had. `id` is that in its `Spottable`.
    pub fn claim_of(&self, entity: Entity, id: Option<KnownId>) -> Option<(Claim, KnownId)> {
        let has_no_entity =
            |id: &KnownId| self.get(*id).is_some_and(|known| known.present().is_none());
        let by_entity = self.id_of(entity).filter(|&id| self.is_awaited(id)).map(|id| {
            let is_mapped = self.get(id).is_some_and(|known| known.is_mapped);
            (if is_mapped { Claim::Mapped } else { Claim::SameEntity }, id)
        });
        by_entity.into_iter().chain(id.filter(has_no_entity).map(|id| (Claim::SameId, id))).min()
    }

    /// After a rewind, gives an entity the record that it had, or else an empty one. What its `Spottable`
    /// says of the teams is from another time.
    pub fn attach_after_rewind(&mut self, entity: Entity, id: Option<KnownId>) -> KnownId {
        match self.claim_of(entity, id).and_then(|(_, id)| Some((id, self.take(id)?))) {
            Some((id, known)) => {
                self.insert(
                    id,
                    KnownEntity { entity, presence: Presence::Present, is_mapped: false, ..known },
                );
                id
            }
            None => self
                .add(KnownEntity::new(entity, Presence::Present, Beliefs::default()), IVec2::ZERO),
        }
    }

    /// A `Spottable` from an old save has no id. It is taken for an absent entity that some team last saw in
    /// the same tile, at a time that is not known either.
    fn find_by_places(&self, saved: &Beliefs, index: &CellIndex) -> Option<KnownId> {
        let mut near = Vec::new();
        index.find(saved.iter().map(|last| Bounds::around(last.cell.truncate(), 0)), &mut near);
        let is_same = |known: &KnownEntity| {
            saved.iter().any(|last| {
                known.sightings.get(last.team).is_some_and(|own| {
                    own.cell.truncate() == last.cell.truncate() && own.seen_at == 0
                })
            })
        };
        let near = near.into_iter().filter_map(|id| Some((id, self.get(id)?)));
        near.filter(|(_, known)| known.present().is_none() && is_same(known))
            .map(|(id, _)| id)
            .min()
    }
}
