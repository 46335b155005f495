//! The component that tells what each team has seen of an entity.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};
use glam::IVec2;

use crate::perception::{Beliefs, Team};
use crate::stamp::Stamp;

/// Has the plugin note which teams see an entity, and send [`EntitySpotted`](crate::EntitySpotted)
/// and [`EntityLost`](crate::EntityLost).
///
/// To save a whole game, take a [`FogSnapshot`](crate::FogSnapshot). To stream one entity out of the
/// world and back, save this component with it: the teams then recognise it as the same entity. A team
/// forgets an entity that it last saw in a tile that is now unseen, so put the fog back first or in the
/// same frame.
///
/// A clone of the entity starts out unknown to all teams.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(Spottable::default())))]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Spottable {
    // All of this is a copy of the entity's record in `EntityKnowledge`.
    pub(crate) id: Option<KnownId>,
    pub(crate) sightings: Beliefs,
    /// Tells the plugin's latest copy from a value that the game has put in its place.
    pub(crate) stamp: Stamp,
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only ghosts read it"))]
    pub(crate) is_from_save: bool,
}

/// Names an entity in what the teams know. Unlike an `Entity`, it stays the same through a save.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(transparent)]
pub(crate) struct KnownId(pub u64);

impl Spottable {
    /// Whether `team` sees any tile of the entity.
    ///
    /// Prefer this to [`Vision::is_seen_by`](crate::Vision::is_seen_by) where your query has the
    /// component at hand, since it only looks up what the last update found.
    #[must_use]
    pub fn is_seen_by(&self, team: Team) -> bool {
        self.sightings.get(team).is_some_and(|sighting| sighting.is_in_sight())
    }

    /// The tile in which `team` sees the entity, or last saw it. `None` if it never did, or has
    /// forgotten that tile.
    #[must_use]
    pub fn last_seen_by(&self, team: Team) -> Option<IVec2> {
        self.sightings.get(team).map(|sighting| sighting.cell.truncate())
    }

    pub(crate) fn from_save(id: Option<KnownId>, sightings: Beliefs) -> Self {
        Self { id, sightings, stamp: Stamp::default(), is_from_save: true }
    }
}
