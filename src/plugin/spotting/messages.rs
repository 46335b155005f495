//! Telling the game that a team has spotted or lost an entity.

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use crate::plugin::team::Team;

/// A [`Spottable`](crate::Spottable) entity has come into a team's view.
///
/// Read it as a message, or observe it.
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

/// Sends each message both to message readers and to observers.
#[derive(SystemParam)]
pub(crate) struct SpottingMessages<'w, 's> {
    spotted: MessageWriter<'w, EntitySpotted>,
    lost: MessageWriter<'w, EntityLost>,
    commands: Commands<'w, 's>,
}

impl SpottingMessages<'_, '_> {
    pub fn send_spotted(&mut self, message: EntitySpotted) {
        self.spotted.write(message);
        self.commands.trigger(message);
    }

    pub fn send_lost(&mut self, message: EntityLost) {
        self.lost.write(message);
        self.commands.trigger(message);
    }
}
