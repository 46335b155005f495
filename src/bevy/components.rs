//! What a game puts on its entities.

use bevy_ecs::prelude::*;
use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};
use glam::IVec2;

use crate::Sight;

impl_reflect_opaque!((in gridsight) Sight(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));

/// A side whose viewers share one fog.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Reflect,
    serde::Serialize,
    serde::Deserialize,
)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
pub struct Team(pub u32);

/// The team whose knowledge the screen shows; `Team(0)` at first.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
pub struct ShownTeam(pub Team);

/// Reveals what it sees to its team, from its [`TilePosition`] or else its transform.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewer {
    /// How it sees.
    pub sight: Sight,
    /// Whom it sees for.
    pub team: Team,
}

impl Viewer {
    /// A viewer of `team`.
    #[must_use]
    pub const fn new(sight: Sight, team: Team) -> Self {
        Self { sight, team }
    }
}

/// The tile of an entity. Without it, the tile comes from the entity's transform through the
/// [`GridLayout`](super::GridLayout).
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
pub struct TilePosition(pub IVec2);

/// Turns a [`Viewer`]'s cone with its entity. The sight's own facing holds for no rotation.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct ConeFollowsRotation;

/// Makes an entity's tiles opaque, as for a closed door or a boulder.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct SightBlocker;

/// The tiles in which an entity blocks sight and can be seen, from its own tile towards greater x
/// and y. Without it they are a viewer's [body](Sight::with_body), or else one tile.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct Footprint {
    /// The number of columns.
    pub width: u8,
    /// The number of rows.
    pub height: u8,
}
