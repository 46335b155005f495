//! The rule for whether a team sees an entity.

use core::cmp::Reverse;

use bevy_ecs::prelude::*;
use glam::IVec2;

use crate::fog::FogState;
use crate::light::Lighting;
use crate::map::Bounds;
use crate::plugin::team::Team;
use crate::plugin::tracking::{
    Detectors, EntityRecord, MapWithBlockers, TeamFogs, TeamViewer, TrackedEntities,
};
use crate::sight::Sight;
use crate::sight::read::DynMap;

/// Answers whether a team sees an entity, as of the last update.
#[derive(Clone, Copy)]
pub(crate) struct Spotter<'a> {
    pub tracked: &'a TrackedEntities,
    pub detectors: &'a Detectors,
    pub fogs: &'a TeamFogs,
    pub map: &'a MapWithBlockers<'a>,
    pub lighting: &'a Lighting,
}

impl Spotter<'_> {
    /// The first tile in which `team` sees `entity`.
    pub fn seen_tile(&self, team: Team, entity: Entity) -> Option<IVec2> {
        self.seen_tile_of(team, entity, self.tracked.get(entity)?)
    }

    /// The same, where the entity's record is at hand.
    pub fn seen_tile_of(&self, team: Team, entity: Entity, record: &EntityRecord) -> Option<IVec2> {
        let shares_sight = |other: Team| self.fogs.alliances.shares_sight(other, team);
        let mut tiles = self.tracked.tiles_in(record.body);
        if record.is_shown_to_teams && self.tracked.teams_shown(entity).any(shares_sight) {
            // A visible tile is the better one to remember, since the team forgets an unseen one.
            return tiles.min_by_key(|&tile| Reverse(self.fogs.state(team, tile)));
        }
        let is_friend = record.viewer.is_some_and(|viewer| shares_sight(viewer.team));
        let needs_detector = record.is_cloaked && !is_friend;
        tiles.find(|&tile| {
            let is_visible = self.fogs.state(team, tile) == FogState::Visible;
            let is_seen_on_ground = is_visible && (!needs_detector || self.is_detected(team, tile));
            is_seen_on_ground
                || (record.altitude > 0
                    && self.is_seen_aloft(team, tile, record.altitude, needs_detector))
        })
    }

    /// Whether a detector that sees for `team` sees `tile`.
    fn is_detected(&self, team: Team, tile: IVec2) -> bool {
        let detectors = &self.detectors.viewers;
        if detectors.is_empty() {
            return false;
        }
        self.fogs.seeing_for(team).any(|(team, entry)| {
            entry.fog.viewers_seeing(tile).any(|id| detectors.contains(&TeamViewer { team, id }))
        })
    }

    pub fn is_seen_aloft(
        &self,
        team: Team,
        tile: IVec2,
        altitude: u16,
        needs_detector: bool,
    ) -> bool {
        let Some(map) = self.map.get() else { return false };
        let map = &map;
        let map = DynMap::new(&map);
        let mut fogs = self.fogs.seeing_for(team).filter(|(_, entry)| !entry.level.has_old_views);
        fogs.any(|(team, entry)| {
            let counts =
                |id| !needs_detector || self.detectors.viewers.contains(&TeamViewer { team, id });
            let looking_up = |id, sight: Sight| {
                counts(id).then(|| sight.for_target_aloft(map.standing_height, altitude))
            };
            entry.fog.any_viewer_sees(&map, self.lighting, tile, entry.range_by_levels, looking_up)
        })
    }
}

/// The best state that any tile of `body` has for `team`.
pub(crate) fn body_in_view(
    fogs: &TeamFogs,
    tracked: &TrackedEntities,
    team: Team,
    body: Bounds,
) -> FogState {
    tracked.tiles_in(body).map(|tile| fogs.state(team, tile)).max().unwrap_or_default()
}
