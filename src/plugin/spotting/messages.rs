//! Telling the game that a team has spotted or lost an entity.

use alloc::vec::Vec;

use bevy_ecs::{entity::EntityHashMap, prelude::*, system::SystemParam};
use glam::IVec2;

use crate::perception::{Belief, Beliefs, Team};

/// A [`Spottable`](crate::Spottable) entity has come into a team's view.
///
/// Read it as a message, or observe it. For each team and entity, this and [`EntityLost`] alternate.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntitySpotted {
    /// The entity.
    pub entity: Entity,
    /// The team that sees it.
    pub team: Team,
    /// A tile in which it is seen.
    pub tile: IVec2,
}

/// A [`Spottable`](crate::Spottable) entity has left a team's view, or was despawned or disabled
/// while in view.
///
/// Read it as a message, or observe it.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityLost {
    /// The entity.
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
}

/// The teams that were last told that they see an entity, and where they do. Messages follow from this and not
/// from the records, so they alternate whatever a save or a rewind does to those.
#[derive(Resource, Debug, Default)]
pub(crate) struct Announced(EntityHashMap<Vec<(Team, IVec2)>>);

/// Sends each message both to message readers and to observers.
#[derive(SystemParam)]
pub(crate) struct SpottingMessages<'w, 's> {
    announced: ResMut<'w, Announced>,
    spotted: MessageWriter<'w, EntitySpotted>,
    lost: MessageWriter<'w, EntityLost>,
    commands: Commands<'w, 's>,
}

impl SpottingMessages<'_, '_> {
    /// Tells how `sightings` differ from what was last told of `entity`.
    pub fn announce(&mut self, entity: Entity, sightings: &Beliefs) {
        let in_sight = sightings.iter().filter(Belief::is_in_sight);
        let told = self.announced.0.entry(entity).or_default();
        for &(team, tile) in told.iter() {
            if !sightings.get(team).is_some_and(|sighting| sighting.is_in_sight()) {
                self.lost.write(EntityLost { entity, team, tile });
                self.commands.trigger(EntityLost { entity, team, tile });
            }
        }
        for Belief { team, cell, .. } in in_sight.clone() {
            let tile = cell.truncate();
            if told.iter().all(|&(other, _)| other != team) {
                self.spotted.write(EntitySpotted { entity, team, tile });
                self.commands.trigger(EntitySpotted { entity, team, tile });
            }
        }
        told.clear();
        told.extend(in_sight.map(|sighting| (sighting.team, sighting.cell.truncate())));
        if told.is_empty() {
            self.announced.0.remove(&entity);
        }
    }
}
