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
///
/// A clone of the entity is a stranger to all teams.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(Spottable::default())))]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Spottable {
    sightings: Vec<Sighting>,
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only hiding asks"))]
    pub(super) is_from_save: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub team: Team,
    pub tile: IVec2,
    pub is_current: bool,
    /// If it is not current: no marker stands for it any more. If it is: it is of an earlier level.
    pub is_outdated: bool,
}

impl Sighting {
    /// What is left of it when the entity is not seen.
    pub(super) fn lost(self) -> Option<Self> {
        (!(self.is_current && self.is_outdated)).then_some(Self { is_current: false, ..self })
    }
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

    pub(super) fn set_sighting(&mut self, team: Team, sighting: Option<Sighting>) {
        self.sightings.retain(|sighting| sighting.team != team);
        self.sightings.extend(sighting);
    }

    /// Drops a team's sighting unless its tile `is_known`. One that is current has yet to be lost.
    pub(super) fn end_level(&mut self, team: Team, is_known: impl Fn(IVec2) -> bool) {
        if let Some(last) = self.sighting(team).filter(|last| !is_known(last.tile)) {
            self.set_sighting(
                team,
                last.is_current.then_some(Sighting { is_outdated: true, ..last }),
            );
        }
    }

    /// Tells each team where its new ally last saw the entity, if it knows no better.
    pub(super) fn share(&mut self, new_allies: &[(Team, Team)]) {
        let before = self.clone();
        for &(team, ally) in new_allies {
            let is_news = self.sighting(team).is_none_or(|own| own.is_outdated && !own.is_current);
            if let Some(told) = before.sighting(ally).filter(|told| is_news && !told.is_outdated) {
                self.set_sighting(team, Some(Sighting { team, is_current: false, ..told }));
            }
        }
    }

    pub(super) fn sighting(&self, team: Team) -> Option<Sighting> {
        self.sightings.iter().copied().find(|sighting| sighting.team == team)
    }
}

/// A [`Spottable`] entity has come into a team's view. Read it as a message, or observe it.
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

/// A [`Spottable`] entity has left a team's view, or was despawned or disabled in it. Read it as a
/// message, or observe it.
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
