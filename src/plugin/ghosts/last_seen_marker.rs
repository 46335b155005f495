//! The components of markers and ghosts.

use core::time::Duration;

use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_transform::components::Transform;
use glam::IVec2;

use super::under_fog::HiddenByFog;
use crate::map::Bounds;
use crate::perception::{Belief, Team};
use crate::plugin::components::KnownId;

/// Stands where a team last saw an entity that has [`UnderFog::LeaveMarker`](crate::UnderFog) or
/// `LeaveGhost`, with the transform that the entity had. It shows only to its team.
///
/// A marker has a half-transparent copy of the entity's `Sprite`, if any. To give it another look, do
/// so when this component is `Added`. It goes once the team sees the entity again, or looks away from
/// all the marker's tiles and then sees one of them again.
///
/// A ghost looks as the entity did, and goes once any of its tiles is seen. Markers and ghosts both
/// end with their level.
///
/// A [`FogSnapshot`](crate::FogSnapshot) brings all markers back, and a saved [`Spottable`](crate::Spottable)
/// those of its entity. You can also save this component, and spawn it again with a transform and a look.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform, Visibility, HiddenByFog)]
pub struct LastSeenMarker {
    /// The entity, which may have been despawned since. If this component itself was saved, a placeholder.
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

/// The size and the lifetime of a marker. Saved scenes hold this type and its fields by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[type_path = "gridsight"]
pub(crate) struct Remains {
    /// The least and the greatest tile of the entity, as offsets from the marker's tile.
    pub corners: [IVec2; 2],
    pub time_left: Option<Duration>,
}

impl LastSeenMarker {
    /// How long it has left, if its entity had a [`MarkerLifetime`].
    #[must_use]
    pub const fn time_left(&self) -> Option<Duration> {
        self.remains.time_left
    }

    pub(super) fn new(entity: Entity, sighting: &Belief, time_left: Option<Duration>) -> Self {
        let Belief { team, cell, body, has_looked_away, .. } = *sighting;
        let tile = cell.truncate();
        let corners = [body.min(), body.max() - 1].map(|corner| corner.saturating_sub(tile));
        Self { entity, team, tile, has_looked_away, remains: Remains { corners, time_left } }
    }

    /// Its tiles. On a map that wraps, they may reach past the seam.
    pub(super) fn body(&self) -> Bounds {
        let [first, last] = self.remains.corners.map(|corner| self.tile.saturating_add(corner));
        Bounds::new(first, last.saturating_add(IVec2::ONE))
    }
}

/// The record that a marker shows. One without this has just been spawned by the game.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct MarkerOf(pub KnownId);

/// Marks the markers that have a lifetime, so that the others cost nothing as time passes.
#[derive(Component)]
pub(super) struct Ageing;

/// Removes an entity's markers and ghosts after this much of the game's time.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct MarkerLifetime(pub Duration);
