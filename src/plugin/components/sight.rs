//! The components that make an entity see, hide or block sight, and the one that lets an inspector edit a sight.

use bevy_ecs::prelude::*;
use bevy_reflect::std_traits::ReflectDefault;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque};
use bevy_transform::components::Transform;
use glam::Vec2;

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

// Editing a viewer's sight in an inspector.
//
// An inspector cannot edit a `Sight`, which is opaque to reflection because its fields have to agree
// with each other. So its numbers are mirrored in a component with plain fields.

/// Lets an inspector edit the radius and the cone of an entity's [`Viewer`].
///
/// Insert the default value. The plugin fills it in from the viewer's sight, and keeps it up to date.
/// A valid edit is applied to the sight, and an invalid one is undone.
///
/// In code, prefer to change [`Viewer::sight`] itself.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct SightControls {
    /// The radius.
    pub radius: u32,
    /// Where the cone faces.
    pub facing: Vec2,
    /// The cone's width; 360 for none.
    pub cone_degrees: f32,
}

impl SightControls {
    /// `sight` with these values, as far as they are valid.
    fn applied_to(self, sight: Sight) -> Sight {
        let sight = sight.with_radius(self.radius.min(Sight::MAX_RADIUS));
        let is_same_cone =
            sight.cone_degrees() == self.cone_degrees && sight.facing() == Some(self.facing);
        if is_same_cone {
            return sight;
        }
        sight.with_cone(self.facing, self.cone_degrees).unwrap_or(sight)
    }

    /// The values of `sight`. A sight without a cone has no facing, so the present one is kept.
    fn showing(self, sight: Sight) -> Self {
        let facing = sight.facing().or(self.facing.try_normalize()).unwrap_or(Vec2::X);
        Self { radius: sight.radius(), facing, cone_degrees: sight.cone_degrees() }
    }
}

pub(crate) type ControlsOrViewerChanged = Or<(Changed<SightControls>, Changed<Viewer>)>;

pub(crate) fn sync_sight_controls(
    mut viewers: Query<(&mut SightControls, &mut Viewer), ControlsOrViewerChanged>,
) {
    for (mut controls, mut viewer) in &mut viewers {
        let is_edited =
            controls.is_changed() && !controls.is_added() && *controls != SightControls::default();
        if is_edited {
            viewer.sight = controls.applied_to(viewer.sight);
        }
        let shown = controls.showing(viewer.sight);
        *controls.bypass_change_detection() = shown;
    }
}
