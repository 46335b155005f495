//! The rule for whether a team sees an entity.

use bevy_ecs::prelude::*;
use glam::IVec2;

use crate::fog::FogState;
use crate::plugin::team::Team;
use crate::plugin::tracking::{Detectors, TeamFogs, TeamViewer, TrackedEntities};

/// Answers whether a team sees an entity, as of the last update.
pub(crate) struct Spotter<'a> {
    pub tracked: &'a TrackedEntities,
    pub detectors: &'a Detectors,
    pub fogs: &'a TeamFogs,
}

impl Spotter<'_> {
    /// The first tile in which `team` sees `entity`.
    pub fn seen_tile(&self, team: Team, entity: Entity) -> Option<IVec2> {
        let record = self.tracked.get(entity)?;
        let is_allied = |viewer: TeamViewer| self.fogs.alliances.are_allied(team, viewer.team);
        let needs_detector = record.is_cloaked && !record.viewer.is_some_and(is_allied);
        self.tracked.tiles_in(record.body).find(|&tile| {
            let is_visible = self.fogs.state(team, tile) == FogState::Visible;
            is_visible && (!needs_detector || self.is_detected(team, tile))
        })
    }

    /// Whether a detector of `team` or of an ally sees `tile`.
    fn is_detected(&self, team: Team, tile: IVec2) -> bool {
        let detectors = &self.detectors.viewers;
        if detectors.is_empty() {
            return false;
        }
        self.fogs.allies_and_self(team).any(|team| {
            let Some(fog) = self.fogs.get(team) else { return false };
            fog.viewers_seeing(tile).any(|id| detectors.contains(&TeamViewer { team, id }))
        })
    }
}
