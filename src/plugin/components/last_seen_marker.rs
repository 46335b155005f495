//! The component of markers and ghosts. `bevy_gridsight` spawns them.

use core::time::Duration;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_transform::components::Transform;
use glam::IVec2;

use crate::map::Bounds;
use crate::perception::{Belief, Team};

/// Stands where a team last saw an entity that leaves a marker or a ghost, as that entity looked. It shows only to its team.
///
/// `bevy_gridsight` spawns and despawns these, with an [`OnMap`](crate::OnMap) and a [`Storey`](crate::Storey). To give one
/// another look, do so when this component is `Added`. If you despawn one, it stays away.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform)]
pub struct LastSeenMarker {
    /// The entity, which may have been despawned since. After a load, a placeholder until that entity is back.
    #[entities]
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
    /// Whether all its tiles have been out of sight. Until then, seeing them does not end it.
    pub(crate) has_looked_away: bool,
    #[reflect(default)]
    pub(crate) remains: Remains,
}

/// The size and the lifetime of a marker. Saved worlds hold this type and its fields by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Default)]
#[type_path = "gridsight"]
pub(crate) struct Remains {
    /// The least and the greatest tile of the entity, as offsets from the marker's tile.
    pub corners: [IVec2; 2],
    pub time_left: Option<Duration>,
}

impl LastSeenMarker {
    /// How long it has left, if its entity had a `MarkerLifetime`.
    #[must_use]
    pub const fn time_left(&self) -> Option<Duration> {
        self.remains.time_left
    }

    pub(crate) fn new(entity: Entity, sighting: &Belief, time_left: Option<Duration>) -> Self {
        let Belief { team, cell, body, has_looked_away, .. } = *sighting;
        let tile = cell.truncate();
        let corners = [body.min(), body.max().saturating_sub(IVec2::ONE)]
            .map(|corner| corner.saturating_sub(tile));
        Self { entity, team, tile, has_looked_away, remains: Remains { corners, time_left } }
    }

    /// Its tiles. On a map that wraps, they may reach past the seam.
    pub(crate) fn body(&self) -> Bounds {
        let [first, last] = self.remains.corners.map(|corner| self.tile.saturating_add(corner));
        Bounds::new(first, last.saturating_add(IVec2::ONE))
    }
}
