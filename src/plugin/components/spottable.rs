//! What each team has seen of an entity.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};
use glam::IVec2;

use crate::plugin::alliances::NewAlly;
use crate::plugin::team::Team;

/// Has the plugin note which teams see an entity, and send [`EntitySpotted`](crate::EntitySpotted)
/// and [`EntityLost`](crate::EntityLost).
///
/// Save it with its entity. When you load, [restore](crate::TeamFogs::restore) the fog first or in
/// the same frame, because a team forgets an entity that it last saw in a tile that is now unseen.
///
/// A clone of the entity starts out unknown to all teams.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(Spottable::default())))]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Spottable {
    sightings: Vec<Sighting>,
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only ghosts read it"))]
    pub(crate) is_from_save: bool,
}

/// Where one team sees an entity, or last saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub team: Team,
    pub tile: IVec2,
    /// Whether the team sees the entity now.
    pub is_current: bool,
    /// For a past sighting: its marker has gone, and must not come back when a save is loaded.
    ///
    /// For a current sighting: it belongs to an earlier level, and is only kept so that the team is
    /// told that it has lost the entity.
    pub is_outdated: bool,
}

impl Sighting {
    pub fn current(team: Team, tile: IVec2) -> Self {
        Self { team, tile, is_current: true, is_outdated: false }
    }

    pub fn past(team: Team, tile: IVec2) -> Self {
        Self { team, tile, is_current: false, is_outdated: false }
    }

    /// What the team still remembers once the entity is out of its sight.
    pub fn out_of_sight(self) -> Option<Self> {
        let is_of_earlier_level = self.is_current && self.is_outdated;
        if is_of_earlier_level { None } else { Some(Self { is_current: false, ..self }) }
    }
}

impl Spottable {
    /// Whether `team` sees any tile of the entity.
    ///
    /// Prefer this to [`Vision::is_seen_by`](crate::Vision::is_seen_by) where your query has the
    /// component at hand, since it only looks up what the last update found.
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

    pub(crate) fn sighting(&self, team: Team) -> Option<Sighting> {
        self.sightings().find(|sighting| sighting.team == team)
    }

    pub(crate) fn set_sighting(&mut self, team: Team, sighting: Option<Sighting>) {
        self.sightings.retain(|sighting| sighting.team != team);
        self.sightings.extend(sighting);
    }

    /// Drops a team's sighting as its level ends, unless the tile `is_known` in the next level.
    pub(crate) fn end_level(&mut self, team: Team, is_known: impl Fn(IVec2) -> bool) {
        let Some(last) = self.sighting(team) else { return };
        if is_known(last.tile) {
            return;
        }
        if last.is_current {
            // The team has yet to be told that it has lost the entity.
            self.set_sighting(team, Some(Sighting { is_outdated: true, ..last }));
        } else {
            self.set_sighting(team, None);
        }
    }

    /// Tells each team where its new ally last saw the entity, unless the team has a sighting of its
    /// own that still holds.
    pub(crate) fn share_with(&mut self, new_allies: &[NewAlly]) {
        // Allies tell only what they knew before, so nothing passes on through a second new ally.
        let before = self.clone();
        for &NewAlly { team, ally } in new_allies {
            let has_own = self.sighting(team).is_some_and(|own| own.is_current || !own.is_outdated);
            if !has_own
                && let Some(told) = before.sighting(ally)
                && !told.is_outdated
            {
                self.set_sighting(team, Some(Sighting::past(team, told.tile)));
            }
        }
    }
}
