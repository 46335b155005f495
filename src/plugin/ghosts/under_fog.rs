//! The component that says what shows of an entity out of sight.

use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use crate::plugin::components::Spottable;
use crate::plugin::knowledge::MarkerKind;

/// What becomes of an entity, and its children, that the [`ShownTeam`](crate::ShownTeam) does not
/// see.
///
/// The entity's `Visibility` is left alone; the result is in its `InheritedVisibility`. As ever in
/// Bevy, a child that is set to `Visibility::Visible` shows whatever its parent does.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable, Visibility, HiddenByFog)]
#[non_exhaustive]
pub enum UnderFog {
    /// It is hidden.
    #[default]
    Hide,
    /// It is hidden until the team has seen it once, as buildings are. When a fog is restored, one
    /// on an explored tile counts as seen, unless its [`Spottable`] comes from a save.
    StayDiscovered,
    /// It is hidden, and leaves a [`LastSeenMarker`](crate::LastSeenMarker) where it was last seen.
    LeaveMarker,
    /// It is hidden, and a ghost stands there as it was last seen, children included, until any of its
    /// tiles is seen again. Unlike `StayDiscovered`, that gives away nothing that happens under fog.
    LeaveGhost,
}

impl UnderFog {
    /// What the entity leaves where it was last seen.
    pub(super) fn marker_kind(self) -> Option<MarkerKind> {
        match self {
            Self::Hide | Self::StayDiscovered => None,
            Self::LeaveMarker => Some(MarkerKind::Faint),
            Self::LeaveGhost => Some(MarkerKind::Ghost),
        }
    }
}

/// Whether the fog hides the entity from the shown team.
#[derive(Component, Debug, PartialEq, Eq)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(HiddenByFog::default())))]
pub(super) struct HiddenByFog(pub bool);

/// An entity starts out hidden, so that showing it for the first time marks its `Visibility` as changed.
/// Without that, Bevy would overlook an entity that was spawned disabled.
impl Default for HiddenByFog {
    fn default() -> Self {
        Self(true)
    }
}
