//! The start of a level: when a team's knowledge begins anew, and what of it carries over.

use bevy_ecs::{entity_disabling::Disabled, prelude::*};

use super::{SightMap, Spottable, TeamFogs, tracking::Tracker};
use crate::fog::{FogOfWar, FogState};
use crate::map::{Bounds, OpacityMap};
use crate::stamp::Stamp;

/// One team's way from level to level.
///
/// A level starts when another `SightMap` comes, when a fog is restored, or when `TeamFogs` is
/// replaced. The game may do these in any order, and a map may take many frames to load. So the fog
/// starts over each time, from all that the game has *given* since the last update that had a map.
#[derive(Debug, Default)]
pub(super) struct Level {
    pub given: FogOfWar,
    gift: Gift,
    /// Whether the level has started since `begin` last ran.
    is_pending: bool,
    /// What the last update started from, if it was a level's first on a map or came before that.
    pub opening: Gift,
    /// Whether there has been an update on a map since the level last started.
    pub is_settled: bool,
    /// Differs from one level to the next.
    pub stamp: Stamp,
}

/// How much the game has given. What a team has seen of entities may belong to a whole fog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gift {
    #[default]
    Tiles,
    /// The whole fog that a new `TeamFogs` came with.
    Kept,
    /// A whole fog, by `TeamFogs::restore`.
    Restored,
}

impl Level {
    pub fn start_from(&mut self, gift: Gift, whole: &FogOfWar, fog: &mut FogOfWar) {
        self.given.restart_from(whole);
        self.gift = self.gift.max(gift);
        self.restart(fog);
    }

    pub fn is_restored(&self) -> bool {
        self.gift == Gift::Restored
    }

    fn restart(&mut self, fog: &mut FogOfWar) {
        fog.restart_from(&self.given);
        (self.is_pending, self.is_settled, self.stamp) = (true, false, Stamp::fresh());
    }

    pub fn finish_update(&mut self, has_map: bool) {
        self.opening = self.gift;
        if has_map {
            (self.given, self.gift, self.is_settled) = (FogOfWar::default(), Gift::Tiles, true);
        } else {
            // What was revealed is told now, and must not be told again when the map comes.
            self.given.update(&OpacityMap::default());
        }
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
        if core::mem::take(&mut entry.level.is_pending) {
            let is_known =
                |tile| entry.level.gift > Gift::Tiles && entry.fog.state(tile) != FogState::Unseen;
            spottables.iter_mut().for_each(|mut spottable| spottable.end_level(team, is_known));
            (has_begun, entry.must_reabsorb) = (true, true);
        }
    }
    if has_begun {
        level.is_unspotted = true;
        fogs.set_changed();
    }
}
