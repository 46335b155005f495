//! Bringing every team's fog up to date.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::fogs::{Edit, TeamFogs};
use super::{SightMap, Team, tracking::Tracker};
use crate::{Bounds, FogOfWar, OpacityMap};

/// A team has seen these tiles for the first time, or had them revealed.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TilesDiscovered {
    /// The team.
    pub team: Team,
    /// The tiles; never none.
    pub tiles: Vec<IVec2>,
}

/// Clears the fogs when a map takes the place of another.
pub(super) fn start_level(
    map: Option<ResMut<SightMap>>,
    mut fogs: ResMut<TeamFogs>,
    mut had_map: Local<bool>,
) {
    let Some(mut map) = map.filter(|map| map.is_new) else { return };
    map.is_new = false;
    map.edited.push(Bounds::ENDLESS);
    if core::mem::replace(&mut *had_map, true) {
        let stale = fogs.teams.values_mut().filter(|team| team.pending != Edit::Replaced);
        stale.for_each(|team| team.replace(FogOfWar::default()));
    }
}

pub(super) fn update(
    mut map: Option<ResMut<SightMap>>,
    mut tracker: ResMut<Tracker>,
    mut fogs: ResMut<TeamFogs>,
    mut discoveries: MessageWriter<TilesDiscovered>,
    mut has_warned: Local<bool>,
) {
    let mut map = map.as_mut().map(|map| map.bypass_change_detection());
    let tracker = &mut *tracker;
    tracker.changed_areas.extend(map.iter_mut().flat_map(|map| map.edited.drain(..)));

    let mut has_changed = false;
    for (&team, entry) in &mut fogs.bypass_change_detection().teams {
        let fog = &mut entry.fog;
        tracker.changed_areas.iter().for_each(|&area| fog.area_changed(area));
        match &map {
            Some(map) => map.update(fog, &tracker.blockers),
            None => fog.update(&OpacityMap::default()),
        }
        if map.is_none()
            && fog.viewers().next().is_some()
            && !core::mem::replace(&mut *has_warned, true)
        {
            log::warn!("viewers see nothing until a SightMap resource is inserted");
        }
        let tiles: Vec<_> = fog.discovered().collect();
        if !tiles.is_empty() {
            discoveries.write(TilesDiscovered { team, tiles });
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
