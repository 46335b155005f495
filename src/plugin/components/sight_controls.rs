//! Editing a viewer's sight in an inspector.
//!
//! An inspector cannot edit a `Sight`, which is opaque to reflection because its fields have to agree
//! with each other. So its numbers are mirrored in a component with plain fields.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use glam::Vec2;

use super::sight::Viewer;
use crate::sight::Sight;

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
