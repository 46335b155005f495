//! Where each entity stood at the last update.

use bevy_ecs::{entity::EntityHashMap, prelude::*};
use glam::IVec2;

use crate::fog::ViewerId;
use crate::light::LightId;
use crate::map::{Bounds, Tiling};
use crate::plugin::team::Team;
use crate::stamp::Stamp;

/// A record of every entity that sees, shines, blocks sight or can be spotted.
#[derive(Resource, Debug, Default)]
pub(crate) struct TrackedEntities {
    pub(super) records: EntityHashMap<EntityRecord>,
    /// The tiling of the last map.
    pub(super) tiling: Tiling,
    /// The stamp of the `TeamFogs` that the viewer ids belong to.
    pub fogs_stamp: Stamp,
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
