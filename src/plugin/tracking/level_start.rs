//! The system that notices the start of a level.

use core::mem;

use bevy_ecs::prelude::*;

use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use crate::fog::FogState;
use crate::plugin::knowledge::EntityKnowledge;
use crate::stamp::Stamp;

#[derive(Resource, Debug, Default)]
pub(crate) struct CurrentLevel {
    /// The stamp of the last map; `None` until there has been one.
    map_stamp: Option<Stamp>,
    /// Whether a level has begun, or been rewound, since entities were last spotted.
    pub needs_spotting: bool,
}

#[cfg(feature = "bevy_render")]
impl CurrentLevel {
    /// Whether the map is a new one, which `start_level` has yet to notice.
    pub fn is_ended_by(&self, map: &super::sight_map::MapWithBlockers) -> bool {
        self.map_stamp.is_some() && self.map_stamp != map.stamp()
    }
}

/// Restarts every fog if the map is a new one. Each team whose level has begun, for that or any other
/// reason, forgets the entities of the level before.
pub(super) fn start_level(
    map: Option<Res<SightMap>>,
    mut level: ResMut<CurrentLevel>,
    mut fogs: ResMut<TeamFogs>,
    mut knowledge: ResMut<EntityKnowledge>,
) {
    let mut is_map_replaced = false;
    if let Some(map) = map
        && level.map_stamp != Some(map.stamp)
    {
        // The very first map ends no level.
        is_map_replaced = level.map_stamp.is_some();
        level.map_stamp = Some(map.stamp);
    }

    let mut has_any_begun = false;
    let TeamFogs { teams, core, .. } = fogs.bypass_change_detection();
    for (&team, entry) in teams {
        let fog = &mut core.team_mut(team).exploration;
        if is_map_replaced {
            entry.level.restart(fog);
        }
        if !mem::take(&mut entry.level.has_just_begun) {
            continue;
        }
        let is_known =
            |tile| entry.level.origin.is_whole_fog() && fog.state(tile) != FogState::Unseen;
        knowledge.end_level(team, is_known);
        has_any_begun = true;
    }
    if has_any_begun {
        level.needs_spotting = true;
        fogs.set_changed();
    }
}
