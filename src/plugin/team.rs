//! Whose knowledge the screen shows.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use crate::perception::Team;

/// The team whose knowledge the screen shows; `Team(0)` by default.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct ShownTeam(pub Team);

/// While this resource exists, the screen shows everything: no fog, no hidden entity and no marker.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Spectator;
