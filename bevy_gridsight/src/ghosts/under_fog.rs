//! The components that say what shows of an entity out of sight.

use core::time::Duration;

use bevy::ecs::{lifecycle::HookContext, world::DeferredWorld};
use bevy::prelude::*;
use gridsight::Spottable;
use serde::{Deserialize, Serialize};

use super::hide::HidingChanges;

/// What becomes of an entity, and its children, that the team of a [camera](crate::FogCamera) does not see. Nothing that happens
/// to it out of sight shows.
///
/// The entity's `Visibility` is left alone; the result is in its `InheritedVisibility`. Even a child that is set to
/// `Visibility::Visible` is hidden with it.
#[derive(
    Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect, Serialize, Deserialize,
)]
#[component(on_add = check_for_plugin)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq, Serialize, Deserialize)]
#[serde(from = "SavedUnderFog", into = "SavedUnderFog")]
#[type_path = "gridsight"]
#[require(Spottable, Visibility, HiddenByFog)]
#[non_exhaustive]
pub enum UnderFog {
    /// It is hidden.
    #[default]
    Hide,
    /// It is hidden, and leaves a [`LastSeenMarker`](crate::LastSeenMarker) that looks as it did, with its sprites half transparent. That
    /// goes once the team sees the entity again, or looks away from the marker's tiles and then sees one of them again.
    LeaveMarker,
    /// It is hidden, and a ghost stands there as it was last seen, children included, until any of its tiles is seen again.
    /// Use it for buildings, chests and other things that stay where they are.
    LeaveGhost,
}

/// Compact formats know a variant by its position, so the one that is gone keeps its place.
#[derive(Serialize, Deserialize)]
#[serde(rename = "UnderFog")]
enum SavedUnderFog {
    Hide,
    StayDiscovered,
    LeaveMarker,
    LeaveGhost,
}

impl From<SavedUnderFog> for UnderFog {
    fn from(saved: SavedUnderFog) -> Self {
        match saved {
            SavedUnderFog::Hide => Self::Hide,
            SavedUnderFog::LeaveMarker => Self::LeaveMarker,
            SavedUnderFog::StayDiscovered | SavedUnderFog::LeaveGhost => Self::LeaveGhost,
        }
    }
}

impl From<UnderFog> for SavedUnderFog {
    fn from(rule: UnderFog) -> Self {
        match rule {
            UnderFog::Hide => Self::Hide,
            UnderFog::LeaveMarker => Self::LeaveMarker,
            UnderFog::LeaveGhost => Self::LeaveGhost,
        }
    }
}

/// The two packages each have a `FogPlugin`. A world without any may be a scene that is being built.
fn check_for_plugin(world: DeferredWorld, _: HookContext) {
    if world.contains_resource::<gridsight::ShownTeam>()
        && !world.contains_resource::<HidingChanges>()
    {
        bevy::utils::once!(log::error!(
            "UnderFog hides nothing: add the FogPlugin of bevy_gridsight, and not that of gridsight"
        ));
    }
}

/// Removes an entity's markers and ghosts after this much of the game's time.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[require(UnderFog::LeaveMarker)]
pub struct MarkerLifetime(pub Duration);

/// Whether the fog hides the entity from every team on the screen.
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
