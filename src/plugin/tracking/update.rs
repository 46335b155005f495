//! Bringing the light and every team's fog up to date.

use alloc::vec::Vec;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use crate::bitmap::Row;
use crate::perception::{Alliances, Team};
use crate::plugin::components::Ambience;
use crate::plugin::warn_once::WarnOnce;

/// A team has seen some tiles for the first time, or had them revealed.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
pub struct TilesDiscovered {
    /// The team.
    pub team: Team,
    pub(crate) rows: Vec<Row>,
}

impl TilesDiscovered {
    /// The tiles. There is always at least one.
    pub fn tiles(&self) -> impl Iterator<Item = IVec2> {
        self.rows.iter().flat_map(|row| row.run())
    }
}

/// The resources, apart from the map, that decide what viewers see.
#[derive(SystemParam)]
pub(super) struct SightConditions<'w> {
    ambience: Option<Res<'w, Ambience>>,
    alliances: Res<'w, Alliances>,
}

#[derive(Default)]
pub(super) struct UpdateWarnings {
    missing_map: WarnOnce,
    refused_view: WarnOnce,
}

impl UpdateWarnings {
    fn check(&mut self, map: Option<&SightMap>, fogs: &TeamFogs) {
        if map.is_none() && fogs.core.entries().any(|(_, entry)| entry.actor.sight.is_some()) {
            self.missing_map.warn("viewers see nothing until a SightMap resource is inserted");
        }
        if let Some((_, error)) = fogs.core.refused().first() {
            self.refused_view.warn(format_args!(
                "a Viewer sees nothing, or a LightSource gives no light: {error}"
            ));
        }
    }
}

/// `IS_CATCHING_UP` says that this is not the plugin's own schedule.
pub(super) fn update_fogs<const IS_CATCHING_UP: bool>(
    map: Option<Res<SightMap>>,
    conditions: SightConditions,
    mut fogs: ResMut<TeamFogs>,
    mut warnings: Local<UpdateWarnings>,
) {
    // Games watch the resource for changes, so mere bookkeeping must not mark it as changed.
    let (map, fogs) = (map.as_deref(), fogs.bypass_change_detection());
    fogs.set_alliances(&conditions.alliances);
    let ambience = conditions.ambience.map_or(Ambience::new([0; 3], 0), |ambience| *ambience);
    (fogs.core.lights.sky.ambient, fogs.core.lights.sky.dark_level) =
        (ambience.colour, ambience.dark_level);
    SightMap::lend(map, &mut |map| fogs.edits = Some(fogs.core.update_tiles(map)));
    warnings.check(map, fogs);

    for team in &mut fogs.core.teams {
        fogs.teams.entry(team.team).or_default().level.finish_update(map.is_some(), IS_CATCHING_UP);
        if IS_CATCHING_UP {
            // A server sends deltas from the plugin's own schedule, and so misses this one.
            team.exploration.restart();
        }
    }
}
