//! The start of a level: when a team's knowledge begins anew, and what of it carries over.

use bevy_ecs::{entity_disabling::Disabled, prelude::*};

use super::{SightMap, Spottable, TeamFogs, tracking::Tracker};
use crate::fog::{FogOfWar, FogState};
use crate::map::Bounds;
use crate::stamp::Stamp;

/// One team's way from level to level.
///
/// A level starts when another `SightMap` comes, when a fog is restored, or when `TeamFogs` is
/// replaced. The game may do these in any order, and a map may take many frames to load. So the fog
/// starts over each time, from all that the game has *given* since the last update that had a map.
#[derive(Debug, Default)]
pub(super) struct Level {
    pub given: FogOfWar,
    /// Whether that includes a whole fog, which what the team has seen of entities may belong to.
    is_given_whole: bool,
    /// Whether the level has started since `begin` last ran.
    is_pending: bool,
    /// Whether `begin` has just started it from a fog that was restored.
    pub is_just_restored: bool,
    /// Differs from one level to the next.
    pub stamp: Stamp,
}

impl Level {
    pub fn restore(&mut self, fog: &mut FogOfWar, saved: &FogOfWar) {
        self.given.restart_from(saved);
        self.is_given_whole = true;
        self.restart(fog);
    }

    fn restart(&mut self, fog: &mut FogOfWar) {
        fog.restart_from(&self.given);
        (self.is_pending, self.stamp) = (true, Stamp::fresh());
    }

    /// After an update on a map.
    pub fn settle(&mut self) {
        (self.given, self.is_given_whole) = Default::default();
    }
}

/// The map of the present level.
#[derive(Resource, Debug, Default)]
pub(super) struct LevelMap {
    stamp: Stamp,
    /// Whether a level has begun since entities were last spotted.
    pub is_unspotted: bool,
}

/// Notices another map, and drops what teams had seen of entities in the level before.
pub(super) fn begin(
    map: Option<Res<SightMap>>,
    mut level: ResMut<LevelMap>,
    (mut fogs, mut tracker): (ResMut<TeamFogs>, ResMut<Tracker>),
    mut spottables: Query<&mut Spottable, Allow<Disabled>>,
) {
    let before = level.stamp;
    level.stamp = map.map_or(before, |map| map.stamp);
    let (is_new_map, mut has_begun) = (before != level.stamp && before != Stamp::default(), false);
    if before != level.stamp {
        tracker.lighting.area_changed(Bounds::ENDLESS);
    }
    for (&team, entry) in &mut fogs.bypass_change_detection().teams {
        if is_new_map {
            entry.level.restart(&mut entry.fog);
        }
        let is_pending = core::mem::take(&mut entry.level.is_pending);
        entry.level.is_just_restored = is_pending && entry.level.is_given_whole;
        if is_pending {
            let is_known =
                |tile| entry.level.is_given_whole && entry.fog.state(tile) != FogState::Unseen;
            spottables.iter_mut().for_each(|mut spottable| spottable.end_level(team, is_known));
            (has_begun, entry.must_reabsorb) = (true, true);
        }
    }
    if has_begun {
        level.is_unspotted = true;
        fogs.set_changed();
    }
}
