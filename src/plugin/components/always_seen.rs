//! The components that show an entity to a team wherever it is.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use super::spottable::Spottable;
use crate::perception::Team;

/// The team that an entity belongs to. That team, and those with which it shares its sight, always see the
/// entity: in the dark, under fog, and [cloaked](crate::Cloaked).
///
/// It makes no tile visible. For that, the entity needs a [`Viewer`](crate::Viewer).
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable)]
#[doc(alias = "Owner")]
pub struct OwnedBy(pub Team);

/// Shows an entity to these teams as if they [owned](OwnedBy) it, until you remove this. Use it for an
/// attacker who gives itself away.
///
/// ```
/// use bevy_app::App;
/// use gridsight::{FogPlugin, IVec2, OpacityMap, RevealedTo, SightMap, Spottable, Team, TilePosition};
///
/// let mut app = App::new();
/// app.add_plugins(FogPlugin::default());
/// app.world_mut().spawn(SightMap::new("...".parse::<OpacityMap>().unwrap()));
/// let sniper = app.world_mut().spawn((RevealedTo::new([Team(1)]), TilePosition(IVec2::ZERO))).id();
/// app.update();
/// assert!(app.world().get::<Spottable>(sniper).unwrap().is_seen_by(Team(1)));
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable)]
pub struct RevealedTo(pub Vec<Team>);

impl RevealedTo {
    /// Revealed to these teams.
    #[must_use]
    pub fn new(teams: impl IntoIterator<Item = Team>) -> Self {
        Self(teams.into_iter().collect())
    }
}
