//! Where each entity stood at the last update.

use bevy_ecs::{entity::EntityHashMap, prelude::*};
use glam::IVec2;

use super::team_fogs::TeamFogs;
use crate::fog::ActorId;
use crate::map::{Bounds, Tiling};
use crate::stamp::Stamp;

/// A record of every entity that sees, shines, blocks sight or can be spotted.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct TrackedEntities {
    pub(super) records: EntityHashMap<EntityRecord>,
    /// The tiling of the last map.
    pub(super) tiling: Tiling,
    /// The stamp of the `TeamFogs` that the actors belong to.
    pub(super) fogs_stamp: Stamp,
    /// Whether any record may differ from its entity, as after a rewind.
    pub(super) is_out_of_step: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EntityRecord {
    pub tile: IVec2,
    /// The tiles that the entity takes up. On a map that wraps, they may reach past the seam.
    pub body: Bounds,
    pub actor: ActorId,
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

    /// Returns whether all entities are still different.
    pub(super) fn map_entities(&mut self, mut map: impl FnMut(Entity) -> Entity) -> bool {
        let count = self.records.len();
        self.records = self.records.drain().map(|(entity, record)| (map(entity), record)).collect();
        self.records.len() == count
    }

    /// That of the last map.
    pub fn tiling(&self) -> Tiling {
        self.tiling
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
