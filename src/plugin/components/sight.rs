//! The components that make an entity see, hide or block sight.

use bevy_ecs::prelude::*;
use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};
use bevy_transform::components::Transform;

use super::spottable::Spottable;
use crate::perception::Team;
use crate::sight::Sight;

impl_reflect_opaque!((in gridsight) Sight(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));

/// Makes an entity reveal what it sees to its team.
///
/// The entity looks from its [`TilePosition`](crate::TilePosition), or else from its transform.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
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

/// Radius 8, for `Team(0)`.
impl Default for Viewer {
    fn default() -> Self {
        Self::new(Sight::new(8), Team(0))
    }
}

/// Hides an entity from every team that has no [`Detector`] in sight of it.
///
/// Its [owner](crate::OwnedBy) needs no detector. Nor does the team of its [`Viewer`], if it has one. The
/// same goes for the teams with which those share their sight.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable)]
pub struct Cloaked;

/// Lets a [`Viewer`] show [`Cloaked`] entities to its team.
///
/// To detect at a shorter range than the entity sees, give it a child entity that has a `Detector`
/// and a `Viewer` of that range. Without a `Viewer` it logs an error, since no team can be guessed for it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Detector;

/// Turns the cone of a [`Viewer`] or a [`LightSource`](crate::LightSource) with its entity.
///
/// The sight's own facing is the direction of the cone while the entity is not rotated.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[require(Transform)]
pub struct ConeFollowsRotation;

/// Makes an entity's tiles opaque, as for a closed door or a boulder.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct SightBlocker;
