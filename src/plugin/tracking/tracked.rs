//! Which actor of which map each entity has.

use alloc::vec::Vec;

use bevy_ecs::{entity::EntityHashMap, prelude::*};

use super::maps::MapRecord;
use crate::fog::ActorId;
use crate::plugin::TeamFogs;
use crate::plugin::report_once::ReportOnce;
use crate::plugin::roster::StableId;
use crate::stamp::Stamp;

/// None of this is saved. It follows from the entities and the `TeamFogs`.
#[derive(Resource, Debug, Default)]
pub(in crate::plugin) struct Tracked {
    pub records: EntityHashMap<EntityRecord>,
    pub(super) maps: Vec<MapRecord>,
    /// The entities that the next run has to look at again, with their descendants.
    pub(super) dirty: Vec<Entity>,
    /// The entities whose `Spottable` may be out of date, although no update has reviewed their actors.
    pub untold: Vec<Entity>,
    pub errors: SetupErrors,
}

impl Tracked {
    /// `false` if the game has put these fogs in place since the last run, so that their actors have no entities yet.
    pub fn knows(&self, fogs: &TeamFogs) -> bool {
        self.maps.iter().any(|map| map.stamp == fogs.stamp)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct EntityRecord {
    pub map: Entity,
    /// That of the `TeamFogs` in which the actor is.
    pub stamp: Stamp,
    pub actor: ActorId,
    /// `None` if it has no `Spottable`.
    pub id: Option<StableId>,
    pub(super) storey: i32,
    /// Whether a change of its own tile or transform only moves its actor.
    pub(super) moves_plainly: bool,
}

/// One for each cause.
#[derive(Debug, Default)]
pub(in crate::plugin) struct SetupErrors {
    pub no_map: ReportOnce,
    pub several_maps: ReportOnce,
    pub no_place: ReportOnce,
    pub no_storey: ReportOnce,
    pub no_viewer: ReportOnce,
    pub too_large: ReportOnce,
    pub which_map: ReportOnce,
    pub wrong_kind: ReportOnce,
}
