use core::time::Duration;

use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_transform::components::Transform;
use glam::IVec2;

use super::hiding::Covered;
use crate::map::Bounds;
use crate::plugin::Team;

/// Stands where a team last saw an entity that has [`UnderFog::LeaveMarker`](super::UnderFog) or
/// `LeaveGhost`, with the transform that the entity had. It shows only to its team.
///
/// A marker has a half-transparent copy of the entity's `Sprite`, if any; give it another look when it
/// is `Added`. It goes once the team sees the entity again, or looks away from all its tiles and back
/// at one. A ghost looks as the entity did, and goes once any of its tiles is seen. Both end with
/// their level.
///
/// A saved [`Spottable`](crate::Spottable) brings its markers back. For an entity that is gone, save
/// this component itself, and spawn it again with a transform and a look.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform, Visibility, Covered)]
pub struct LastSeenMarker {
    /// The entity, which may have been despawned since; after a save, a placeholder.
    #[entities]
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
    pub(crate) has_looked_away: bool,
    #[reflect(default)]
    pub(crate) remains: Remains,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[type_path = "gridsight"]
pub(crate) struct Remains {
    /// The least and the greatest tile of the entity, from the marker's.
    pub corners: [IVec2; 2],
    pub time_left: Option<Duration>,
}

impl LastSeenMarker {
    /// How long it has left, if its entity had a [`MarkerLifetime`].
    #[must_use]
    pub const fn time_left(&self) -> Option<Duration> {
        self.remains.time_left
    }

    /// Its tiles, which may reach past a seam.
    pub(super) fn body(&self) -> Bounds {
        let [first, last] = self.remains.corners.map(|corner| self.tile.saturating_add(corner));
        Bounds::new(first, last.saturating_add(IVec2::ONE))
    }
}

/// Has an entity's markers and ghosts go after this much of the game's time.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct MarkerLifetime(pub Duration);
