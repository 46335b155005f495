//! Bringing the light and every team's fog up to date.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::{Alliances, Ambience, SightMap, Team, TeamFogs, tracking::Tracker};
use crate::bits::Run;
use crate::fog::FogOfWar;
use crate::map::OpacityMap;

/// A team has seen some tiles for the first time, or had them revealed.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
pub struct TilesDiscovered {
    /// The team.
    pub team: Team,
    runs: Vec<Run>,
}

impl TilesDiscovered {
    /// The tiles; never none.
    pub fn tiles(&self) -> impl Iterator<Item = IVec2> {
        self.runs.iter().copied().flatten()
    }
}

pub(super) fn update(
    mut map: Option<ResMut<SightMap>>,
    (ambience, alliances): (Option<Res<Ambience>>, Res<Alliances>),
    mut tracker: ResMut<Tracker>,
    mut team_fogs: ResMut<TeamFogs>,
    mut discoveries: MessageWriter<TilesDiscovered>,
    mut has_warned: Local<(bool, bool)>,
) {
    let mut map = map.as_mut().map(|map| map.bypass_change_detection());
    let (tracker, fogs) = (&mut *tracker, team_fogs.bypass_change_detection());
    tracker.changed_areas.extend(map.iter_mut().flat_map(|map| map.take_edits()));
    fogs.adopt_alliances(&alliances);

    let ambience = ambience.map_or(Ambience::new([0; 3], 0), |ambience| *ambience);
    tracker.lighting.set_ambient(ambience.colour);
    tracker.lighting.set_dark_level(ambience.dark_level);
    for area in tracker.changed_areas.drain(..) {
        tracker.lighting.area_changed(area);
        fogs.teams.values_mut().for_each(|entry| entry.fog.area_changed(area));
    }
    let Tracker { lighting, blockers, .. } = tracker;
    let mut each_fog = fogs.teams.values_mut().map(|entry| &mut entry.fog);
    match &map {
        Some(map) => map.look(lighting, &mut each_fog, blockers),
        None => SightMap::new(OpacityMap::default()).look(lighting, &mut each_fog, blockers),
    }
    let has_viewers = |(_, fog): (Team, &FogOfWar)| fog.viewers().next().is_some();
    if map.is_none() && fogs.iter().any(has_viewers) && !core::mem::replace(&mut has_warned.0, true)
    {
        log::warn!("viewers see nothing until a SightMap resource is inserted");
    }
    if lighting.refused().next().is_some() && !core::mem::replace(&mut has_warned.1, true) {
        log::warn!("a LightSource gives no light, since it would reach too many tiles");
    }
    fogs.absorb();

    let mut has_changed = false;
    for (&team, entry) in &mut fogs.teams {
        entry.level.finish_update(map.is_some());
        let runs = entry.fog.discovered_runs();
        if !runs.is_empty() {
            discoveries.write(TilesDiscovered { team, runs: runs.to_vec() });
        }
        has_changed |= core::mem::take(&mut entry.is_edited)
            || !runs.is_empty()
            || entry.fog.changed_runs().next().is_some();
    }
    if has_changed {
        team_fogs.set_changed();
    }
}
