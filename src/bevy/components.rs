//! What a game puts on its entities.

use bevy_ecs::prelude::*;
use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};
use glam::IVec2;

use crate::map::Bounds;
use crate::sight::Sight;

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
#[type_path = "gridsight"]
pub struct Team(pub u32);

/// The team whose knowledge the screen shows; `Team(0)` at first.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct ShownTeam(pub Team);

/// Reveals what it sees to its team, from its [`TilePosition`] or else its transform.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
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
#[type_path = "gridsight"]
pub struct TilePosition(pub IVec2);

/// Turns a [`Viewer`]'s cone with its entity. The sight's own facing holds for no rotation.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct ConeFollowsRotation;

/// Makes an entity's tiles opaque, as for a closed door or a boulder.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct SightBlocker;

/// The tiles in which an entity blocks sight and can be seen, from its own tile towards greater x
/// and y. Without it they are a viewer's [body](Sight::with_body), or else one tile.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
pub struct Footprint {
    width: u8,
    height: u8,
}

impl Footprint {
    /// The longest side.
    pub const MAX_SIDE: u32 = u8::MAX as u32;

    /// `width` columns by `height` rows.
    ///
    /// # Panics
    /// If a side is above [`MAX_SIDE`](Self::MAX_SIDE).
    #[must_use]
    #[track_caller]
    pub const fn new(width: u32, height: u32) -> Self {
        assert!(width | height <= Self::MAX_SIDE, "a footprint's side is above the limit of 255");
        Self { width: width as u8, height: height as u8 }
    }

    /// The tiles of an entity at `tile`.
    #[must_use]
    pub fn at(self, tile: impl Into<IVec2>) -> Bounds {
        let tile = tile.into();
        Bounds::new(tile, tile.saturating_add(IVec2::new(self.width.into(), self.height.into())))
    }
}
