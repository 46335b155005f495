//! What teams have seen of an entity, and the news of it.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};
use glam::IVec2;

use super::Team;

/// Has the plugin note which teams see an entity, and send [`EntitySpotted`] and [`EntityLost`].
///
/// Save it with its entity, and [restore](super::TeamFogs::restore) the fog no later than you put
/// it back: a sighting in an unseen tile is forgotten.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Spottable {
    pub(super) sightings: Vec<Sighting>,
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only hiding asks"))]
    pub(super) is_from_save: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub team: Team,
    pub tile: IVec2,
    pub is_current: bool,
}

impl Spottable {
    /// Whether `team` sees any tile of the entity.
    #[must_use]
    pub fn is_seen_by(&self, team: Team) -> bool {
        self.sighting(team).is_some_and(|sighting| sighting.is_current)
    }

    /// The tile in which `team` sees the entity, or last saw it. `None` if it never did, or has
    /// forgotten that tile.
    #[must_use]
    pub fn last_seen_by(&self, team: Team) -> Option<IVec2> {
        self.sighting(team).map(|sighting| sighting.tile)
    }

    pub(crate) fn from_save(sightings: Vec<Sighting>) -> Self {
        Self { sightings, is_from_save: true }
    }

    pub(crate) fn sightings(&self) -> impl Iterator<Item = Sighting> {
        self.sightings.iter().copied()
    }

    pub(super) fn sighting(&self, team: Team) -> Option<Sighting> {
        self.sightings.iter().copied().find(|sighting| sighting.team == team)
    }
}

/// A [`Spottable`] entity has come into a team's view.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntitySpotted {
    /// The entity.
    pub entity: Entity,
    /// The team that sees it.
    pub team: Team,
    /// A tile in which it is seen.
    pub tile: IVec2,
}

/// A [`Spottable`] entity has left a team's view, or was despawned or disabled in it.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityLost {
    /// The entity.
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
}
