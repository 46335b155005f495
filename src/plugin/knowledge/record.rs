//! All that is known of one entity.

use bevy_ecs::prelude::*;

use crate::fog::{ActorId, Whereabouts};
use crate::perception::Beliefs;
use crate::plugin::components::{KnownId, Spottable};
use crate::stamp::Stamp;

#[derive(Clone, Debug)]
pub(crate) struct KnownEntity {
    /// The entity that it is or was. A placeholder if that is not known.
    pub entity: Entity,
    pub presence: Presence,
    pub sightings: Beliefs,
    /// The actor whose sightings those are a copy of.
    pub actor: Option<ActorId>,
    /// Whether the game has said which entity this is now, by mapping a snapshot.
    pub(super) is_mapped: bool,
    /// That of the last copy in the entity's `Spottable`.
    pub(super) stamp: Stamp,
    /// Whether it waits its turn to be dropped.
    pub(super) is_queued: bool,
}

/// Whether a record has an entity with a `Spottable` in the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Present,
    /// Its `Spottable` has been removed or replaced since entities were last spotted.
    JustLeft,
    Absent,
    /// It was present in a snapshot, and the game has yet to put it back.
    Awaited,
}

impl KnownEntity {
    pub fn new(entity: Entity, presence: Presence, sightings: Beliefs) -> Self {
        Self {
            entity,
            presence,
            sightings,
            actor: None,
            is_mapped: false,
            stamp: Stamp::default(),
            is_queued: false,
        }
    }

    /// The entity, if it is in the world.
    pub fn present(&self) -> Option<Entity> {
        (self.presence == Presence::Present).then_some(self.entity)
    }

    /// Whether it is absent, and every team that saw it knows that it has left its place.
    pub(super) fn is_known_to_have_left(&self) -> bool {
        let has_left = |whereabouts| whereabouts >= Whereabouts::SlippedAway;
        self.present().is_none() && self.sightings.iter().all(|last| has_left(last.whereabouts))
    }

    /// The component counts as changed only if a sighting has.
    pub fn copy_into(&mut self, id: KnownId, spottable: &mut Mut<Spottable>) {
        if spottable.sightings != self.sightings {
            spottable.sightings.copy_from(&self.sightings);
        }
        self.stamp = Stamp::fresh();
        let spottable = spottable.bypass_change_detection();
        spottable.id = Some(id);
        spottable.stamp = self.stamp;
    }
}
