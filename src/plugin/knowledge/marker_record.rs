//! What a save holds of how an entity looked.

use core::time::Duration;

use glam::Affine3A;

use crate::map::Bounds;
use crate::perception::UpdateCount;
use crate::plugin::components::KnownId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum MarkerKind {
    /// A half-transparent copy of the entity's sprite.
    Faint,
    /// A full copy of how the entity and its children looked.
    Ghost,
}

/// The marker for the sightings of one entity at one time. It is plain data, so that a build without ghosts
/// opens the same saves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MarkerRecord {
    pub id: KnownId,
    pub seen_at: UpdateCount,
    pub kind: MarkerKind,
    /// Where the entity was drawn, and the tiles that it had there.
    pub transform: Affine3A,
    pub body: Bounds,
    pub time_left: Option<Duration>,
}
