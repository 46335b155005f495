//! Bringing the light and every team's fog up to date.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::blockers::Blockers;
use super::resources::{ChangedAreas, SharedLighting};
use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use crate::bits::Run;
use crate::light::Lighting;
use crate::map::OpacityMap;
use crate::plugin::alliances::Alliances;
use crate::plugin::components::Ambience;
use crate::plugin::team::Team;
use crate::plugin::warn_once::WarnOnce;

/// A team has seen some tiles for the first time, or had them revealed.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
pub struct TilesDiscovered {
    /// The team.
    pub team: Team,
    runs: Vec<Run>,
}

impl TilesDiscovered {
    /// The tiles. There is always at least one.
    pub fn tiles(&self) -> impl Iterator<Item = IVec2> {
        self.runs.iter().copied().flatten()
    }
}

/// The resources, apart from the map, that decide what viewers see.
#[derive(SystemParam)]
pub(super) struct SightConditions<'w> {
    ambience: Option<Res<'w, Ambience>>,
    alliances: Res<'w, Alliances>,
    blockers: Res<'w, Blockers>,
}

#[derive(Default)]
pub(super) struct UpdateWarnings {
    missing_map: WarnOnce,
    refused_light: WarnOnce,
    refused_view: WarnOnce,
}

impl UpdateWarnings {
    fn check(&mut self, map: Option<&SightMap>, fogs: &TeamFogs, lighting: &Lighting) {
        if map.is_none() && fogs.iter().any(|(_, fog)| fog.viewers().next().is_some()) {
            self.missing_map.warn("viewers see nothing until a SightMap resource is inserted");
        }
        if fogs.iter().any(|(_, fog)| fog.refused().next().is_some()) {
            self.refused_view
                .warn("a Viewer sees nothing, since its view would reach too many tiles");
        }
        if lighting.refused().next().is_some() {
            self.refused_light
                .warn("a LightSource gives no light, since it would reach too many tiles");
        }
    }
}

/// `IS_CATCHING_UP` says that this is not the plugin's own schedule.
pub(super) fn update_fogs<const IS_CATCHING_UP: bool>(
    mut map: Option<ResMut<SightMap>>,
    conditions: SightConditions,
    mut changed_areas: ResMut<ChangedAreas>,
    mut lighting: ResMut<SharedLighting>,
    mut team_fogs: ResMut<TeamFogs>,
    mut discoveries: MessageWriter<TilesDiscovered>,
    mut warnings: Local<UpdateWarnings>,
) {
    // Games watch both resources for changes, so mere bookkeeping must not mark them as changed.
    if let Some(map) = &mut map {
        changed_areas.0.extend(map.bypass_change_detection().take_edits());
    }
    let map = map.as_deref();
    let fogs = team_fogs.bypass_change_detection();
    let lighting = &mut lighting.0;

    fogs.apply_alliances(&conditions.alliances);
    let ambience = conditions.ambience.map_or(Ambience::new([0; 3], 0), |ambience| *ambience);
    lighting.set_ambient(ambience.colour);
    lighting.set_dark_level(ambience.dark_level);
    fogs.edited_areas.clear();
    fogs.edited_areas.append(&mut changed_areas.0);
    for &area in &fogs.edited_areas {
        lighting.area_changed(area);
        for entry in fogs.teams.values_mut() {
            entry.fog.area_changed(area);
        }
    }

    let mut each_fog = fogs.teams.values_mut().map(|entry| &mut entry.fog);
    if let Some(map) = map {
        map.update_views(lighting, &mut each_fog, &conditions.blockers);
    } else {
        let empty_map = SightMap::new(OpacityMap::default());
        empty_map.update_views(lighting, &mut each_fog, &conditions.blockers);
    }
    warnings.check(map, fogs, lighting);
    fogs.merge_views();

    let mut has_changed = false;
    for (&team, entry) in &mut fogs.teams {
        entry.level.finish_update(map.is_some(), IS_CATCHING_UP);
        if IS_CATCHING_UP {
            // A server sends deltas from the plugin's own schedule, and so misses this one.
            entry.fog.restart_deltas();
        }
        let changes = entry.fog.changes();
        if !changes.discovered.is_empty() {
            discoveries.write(TilesDiscovered { team, runs: changes.discovered.clone() });
            has_changed = true;
        }
        has_changed |= mem::take(&mut entry.is_edited);
        has_changed |= !(changes.entered.is_empty() && changes.left.is_empty());
    }
    if has_changed {
        team_fogs.set_changed();
    }
}
