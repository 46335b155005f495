//! The component by which the teams know an entity, and those that show it to a team wherever it is.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_reflect::std_traits::ReflectDefault;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize};
use glam::{IVec2, IVec3};

use crate::fog::ActorId;
use crate::perception::Team;
use crate::plugin::{OldSighting, StableId};

/// Has the plugin note which teams see an entity, and send [`EntitySpotted`](crate::EntitySpotted)
/// and [`EntityLost`](crate::EntityLost).
///
/// It holds the id by which the teams know the entity, and only that is saved. So keep it with the entity when you save,
/// stream or replicate that, and the teams recognise it. A clone of the entity is a stranger to them, and so is an entity that
/// is given a new `Spottable`.
#[derive(Component, Debug, Default, Reflect)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(Spottable::default())))]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Spottable {
    /// `None` until the plugin has met the entity.
    pub(crate) id: Option<StableId>,
    /// A copy of what the map's `TeamFogs` says, so that a query can read it and notice its changes.
    pub(crate) seen: Vec<Seen>,
    /// `None` if the entity is on no map, or if this is a value that the game has made.
    pub(crate) binding: Option<Binding>,
    /// From a save of version 1 to 3, until the map has taken them in.
    pub(crate) old_sightings: Vec<OldSighting>,
}

/// Where one team sees an entity, or last saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Seen {
    pub team: Team,
    pub cell: IVec3,
    pub is_in_sight: bool,
}

/// The entity that the plugin has filled in a `Spottable` for, and where it found the answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub entity: Entity,
    pub map: Entity,
    pub actor: ActorId,
}

impl Spottable {
    /// Whether `team` sees any tile of the entity.
    #[must_use]
    pub fn is_seen_by(&self, team: Team) -> bool {
        self.seen_by(team).is_some_and(|seen| seen.is_in_sight)
    }

    /// The tile of its present map in which `team` sees the entity, or last saw it. `None` if the team never did, or has since
    /// found that place empty or forgotten it.
    #[must_use]
    pub fn last_seen_by(&self, team: Team) -> Option<IVec2> {
        self.last_seen_by_3d(team).map(IVec3::truncate)
    }

    /// The same, with the storey as z.
    #[must_use]
    pub fn last_seen_by_3d(&self, team: Team) -> Option<IVec3> {
        self.seen_by(team).map(|seen| seen.cell)
    }

    /// The map on which the last update found the entity.
    #[must_use]
    pub fn map(&self) -> Option<Entity> {
        self.binding.map(|binding| binding.map)
    }

    fn seen_by(&self, team: Team) -> Option<&Seen> {
        self.seen.iter().find(|seen| seen.team == team)
    }
}

/// A clone has no binding, since its answers may be out of date by the time that it is put on an entity. So the plugin fills it in anew.
impl Clone for Spottable {
    fn clone(&self) -> Self {
        Self {
            id: self.id,
            seen: self.seen.clone(),
            binding: None,
            old_sightings: self.old_sightings.clone(),
        }
    }
}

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
