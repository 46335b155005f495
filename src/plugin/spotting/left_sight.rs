//! A client's way to say that its server no longer tells of an entity.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;

use crate::perception::Team;
use crate::plugin::components::KnownId;
use crate::plugin::knowledge::EntityKnowledge;

/// Trigger this on a client to say that an entity has left a team's sight, in the frame in which you despawn
/// or disable it. The team then remembers it, and gets its ghost.
///
/// Without it, an entity that is despawned in a visible tile counts as destroyed. That happens to a unit that
/// walks into the fog, and to a building if the client's own viewers lag behind the server's. The marker stays
/// until the team has looked away from its tiles and back.
///
/// ```
/// use bevy_ecs::prelude::*;
/// use gridsight::{LeftSight, Team};
///
/// fn forget_replica(commands: &mut Commands, building: Entity) {
///     commands.trigger(LeftSight::new(building, Team(0)));
///     commands.entity(building).despawn();
/// }
/// ```
#[derive(Event, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftSight {
    /// The entity, which may have been despawned earlier in this frame.
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
}

impl LeftSight {
    /// `entity` has left the sight of `team`.
    #[must_use]
    pub const fn new(entity: Entity, team: Team) -> Self {
        Self { entity, team }
    }
}

/// Since entities were last spotted.
#[derive(Resource, Debug, Default)]
pub(crate) struct ReportedLosses(pub Vec<(KnownId, Team)>);

pub(super) fn on_left_sight(
    event: On<LeftSight>,
    knowledge: Res<EntityKnowledge>,
    mut losses: ResMut<ReportedLosses>,
) {
    losses.0.extend(knowledge.id_of(event.entity).map(|id| (id, event.team)));
}
