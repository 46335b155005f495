//! Where each entity stood at the last update.

use alloc::vec::Vec;

use bevy_ecs::{entity::EntityHashMap, prelude::*};
use glam::IVec2;

use super::team_fogs::TeamFogs;
use crate::fog::ViewerId;
use crate::light::LightId;
use crate::map::{Bounds, Tiling};
use crate::plugin::team::Team;
use crate::stamp::Stamp;

/// A record of every entity that sees, shines, blocks sight or can be spotted.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct TrackedEntities {
    pub(super) records: EntityHashMap<EntityRecord>,
    /// The tiling of the last map.
    pub(super) tiling: Tiling,
    pub(super) standing_height: u16,
    /// The stamp of the `TeamFogs` that the viewer ids belong to.
    pub(super) fogs_stamp: Stamp,
    /// The teams that own an entity, or to which it is revealed.
    pub(super) teams_shown: EntityHashMap<Vec<Team>>,
    /// Whether any record may differ from its entity, as after a rewind.
    pub(super) is_out_of_step: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EntityRecord {
    pub tile: IVec2,
    /// The tiles that the entity takes up. On a map that wraps, they may reach past the seam.
    pub body: Bounds,
    pub viewer: Option<TeamViewer>,
    pub light: Option<LightId>,
    pub is_blocker: bool,
    pub is_cloaked: bool,
    pub is_detector: bool,
    /// Whether it has any [`teams_shown`](TrackedEntities::teams_shown).
    pub is_shown_to_teams: bool,
    pub owner: Option<Team>,
    pub altitude: u16,
}

/// A viewer in the fog of a team.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TeamViewer {
    pub team: Team,
    pub id: ViewerId,
}

impl EntityRecord {
    /// The entity's viewer, if it is a detector.
    pub fn detector(&self) -> Option<TeamViewer> {
        if self.is_detector { self.viewer } else { None }
    }

    /// The entity's body, if it blocks sight.
    pub fn blocked_area(&self) -> Option<Bounds> {
        self.is_blocker.then_some(self.body)
    }
}

impl TrackedEntities {
    pub fn get(&self, entity: Entity) -> Option<&EntityRecord> {
        self.records.get(&entity)
    }

    /// Whether there has been an update.
    pub(super) fn has_begun(&self) -> bool {
        self.fogs_stamp != Stamp::default()
    }

    /// `false` before the first update, and if the game has replaced the fogs since the last.
    pub fn is_tracking_for(&self, fogs: &TeamFogs) -> bool {
        fogs.stamp != Stamp::default() && fogs.stamp == self.fogs_stamp
    }

    /// The teams that see an entity wherever it is.
    pub fn teams_shown(&self, entity: Entity) -> impl Iterator<Item = Team> {
        self.teams_shown.get(&entity).into_iter().flatten().copied()
    }

    /// Returns whether all entities are still different.
    pub(super) fn map_entities(&mut self, mut map: impl FnMut(Entity) -> Entity) -> bool {
        let count = self.records.len();
        self.records = self.records.drain().map(|(entity, record)| (map(entity), record)).collect();
        self.teams_shown =
            self.teams_shown.drain().map(|(entity, teams)| (map(entity), teams)).collect();
        self.records.len() == count
    }

    /// That of the last map.
    pub fn tiling(&self) -> Tiling {
        self.tiling
    }

    /// The tiles of an entity; none if it is not tracked.
    pub fn tiles_of(&self, entity: Entity) -> impl Iterator<Item = IVec2> + Clone + use<> {
        self.tiles_in(self.get(entity).map_or(Bounds::EMPTY, |record| record.body))
    }

    /// The tiles of a body, wrapped onto the map.
    pub fn tiles_in(&self, body: Bounds) -> impl Iterator<Item = IVec2> + Clone + use<> {
        let tiling = self.tiling;
        body.tiles().map(move |tile| wrap_onto_map(tiling, tile))
    }
}

/// The check spares the usual map, which does not wrap, the arithmetic.
#[inline]
pub(super) fn wrap_onto_map(tiling: Tiling, tile: IVec2) -> IVec2 {
    if tiling.is_square_plane() { tile } else { tiling.wrapped_tile(tile) }
}
