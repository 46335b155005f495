//! Bringing every team's fog up to date.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::fogs::{Edit, TeamFogs};
use super::{SightMap, Team, tracking::Tracker};
use crate::bits::Run;
use crate::fog::FogOfWar;
use crate::map::OpacityMap;
use crate::stamp::Stamp;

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
    mut tracker: ResMut<Tracker>,
    mut fogs: ResMut<TeamFogs>,
    mut discoveries: MessageWriter<TilesDiscovered>,
    mut last_map: Local<Stamp>,
    mut has_warned: Local<bool>,
) {
    let mut map = map.as_mut().map(|map| map.bypass_change_detection());
    let tracker = &mut *tracker;
    tracker.changed_areas.extend(map.iter_mut().flat_map(|map| map.edited.drain(..)));

    let stamp = map.as_ref().map_or(*last_map, |map| map.stamp);
    let old_stamp = core::mem::replace(&mut *last_map, stamp);
    let is_next_level = old_stamp != stamp && old_stamp != Stamp::default();

    let mut has_changed = false;
    for (&team, entry) in &mut fogs.bypass_change_detection().teams {
        if is_next_level {
            entry.restart(Edit::Replaced);
        }
        let fog = &mut entry.fog;
        tracker.changed_areas.iter().for_each(|&area| fog.area_changed(area));
        match &map {
            Some(map) => {
                map.update(fog, &tracker.blockers);
                entry.given = FogOfWar::default();
            }
            None => {
                fog.update(&OpacityMap::default());
                entry.given.update(&OpacityMap::default());
            }
        }
        if map.is_none()
            && fog.viewers().next().is_some()
            && !core::mem::replace(&mut *has_warned, true)
        {
            log::warn!("viewers see nothing until a SightMap resource is inserted");
        }
        if !fog.discovered_runs().is_empty() {
            discoveries.write(TilesDiscovered { team, runs: fog.discovered_runs().to_vec() });
        }
        entry.applied = core::mem::take(&mut entry.pending);
        has_changed |=
            entry.applied != Edit::None || fog.entered().chain(fog.left()).next().is_some();
    }
    tracker.changed_areas.clear();
    if has_changed {
        fogs.set_changed();
    }
}
