//! The components of markers and ghosts.

use core::time::Duration;

use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_transform::components::Transform;
use glam::IVec2;

use super::under_fog::HiddenByFog;
use crate::fog::FogState;
use crate::map::Bounds;
use crate::plugin::team::Team;
use crate::plugin::tracking::{TeamFogs, TrackedEntities};
use crate::stamp::Stamp;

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
/// A saved [`Spottable`](crate::Spottable) brings its markers back. For an entity that is gone, save
/// this component itself, and spawn it again with a transform and a look.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform, Visibility, HiddenByFog)]
pub struct LastSeenMarker {
    /// The entity, which may have been despawned since; after a save, a placeholder.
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

    /// The best state that any of its tiles has for its team.
    pub(super) fn fog_state(&self, tracked: &TrackedEntities, fogs: &TeamFogs) -> FogState {
        let states = tracked.tiles_in(self.body()).map(|tile| fogs.state(self.team, tile));
        states.max().unwrap_or_default()
    }

    /// Its tiles. On a map that wraps, they may reach past the seam.
    fn body(&self) -> Bounds {
        let [first, last] = self.remains.corners.map(|corner| self.tile.saturating_add(corner));
        Bounds::new(first, last.saturating_add(IVec2::ONE))
    }
}

/// The stamp of the level that a marker belongs to.
#[derive(Component)]
pub(super) struct MarkerLevel(pub Stamp);

/// Has an entity's markers and ghosts go after this much of the game's time.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct MarkerLifetime(pub Duration);
