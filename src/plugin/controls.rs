//! A sight's numbers as plain fields. `Sight` itself is opaque to reflection, since its fields have to
//! agree with each other.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use glam::Vec2;

use super::Viewer;
use crate::sight::Sight;

/// Lets an inspector edit the radius and the cone of an entity's [`Viewer`].
///
/// Insert the default. It takes the sight's values, follows them, and passes on any edit that a sight
/// can have; any other edit is undone.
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

type HasChanged = Or<(Changed<SightControls>, Changed<Viewer>)>;

pub(super) fn follow(mut viewers: Query<(&mut SightControls, &mut Viewer), HasChanged>) {
    for (mut controls, mut viewer) in &mut viewers {
        if controls.is_changed() && !controls.is_added() && *controls != SightControls::default() {
            let sight = viewer.sight.with_radius(controls.radius.min(Sight::MAX_RADIUS));
            let is_same_cone = sight.cone_degrees() == controls.cone_degrees
                && sight.facing() == Some(controls.facing);
            viewer.sight = if is_same_cone {
                sight
            } else {
                sight.with_cone(controls.facing, controls.cone_degrees).unwrap_or(sight)
            };
        }
        let sight = viewer.sight;
        let facing = sight.facing().or(controls.facing.try_normalize()).unwrap_or(Vec2::X);
        *controls.bypass_change_detection() =
            SightControls { radius: sight.radius(), facing, cone_degrees: sight.cone_degrees() };
    }
}
