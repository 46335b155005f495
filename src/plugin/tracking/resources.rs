//! What tracking leaves for the later steps.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;

/// The spottable entities that may have moved or changed in the last run of tracking, and all the
/// entities that it stopped tracking. An entity may be listed twice.
#[derive(Resource, Debug, Default)]
pub(crate) struct MovedSpottables(pub Vec<Entity>);
