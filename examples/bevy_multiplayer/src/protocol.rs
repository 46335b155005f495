//! What the server and its clients share.

use bevy::{prelude::*, state::app::StatesPlugin};
use bevy_replicon::prelude::*;
use gridsight::{FogDelta, FogPlugin, OpacityMap, SightMap, Team};
use serde::{Deserialize, Serialize};

const MAP: &str = "\
..........#...........
..........#....###....
...###................
...###................
...........#...###....
...........#..........";

pub fn map() -> OpacityMap {
    MAP.parse().expect("the map is well formed")
}

/// All that a client is told of an entity. Its `Spottable` stays on the server, since that would tell what
/// the other team sees.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    pub symbol: char,
    pub tile: IVec2,
}

/// A change of the client's own fog.
#[derive(Message, Serialize, Deserialize)]
pub struct FogNews {
    pub team: Team,
    pub delta: FogDelta,
}

/// A client has lost track of its fog, and wants all of it again.
#[derive(Message, Serialize, Deserialize)]
pub struct FogRequest;

/// An app with all that both sides have.
pub fn new_app() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, StatesPlugin, FogPlugin::default()))
        .add_plugins(RepliconPlugins.set(ServerPlugin::new(PostUpdate)))
        .insert_resource(SightMap::new(map()))
        .replicate::<Unit>()
        // Deltas build on each other, so they need a channel that keeps their order.
        .add_server_message::<FogNews>(Channel::Ordered)
        .add_client_message::<FogRequest>(Channel::Ordered)
        .add_visibility_filter::<SeenBy>();
    app
}

/// On the server's entity for a client: the team that it plays.
#[derive(Component)]
#[component(immutable)]
#[require(NeedsWholeFog(true))]
pub struct Player(pub Team);

/// On the same entity: whether the client has just joined, or has asked for that.
#[derive(Component)]
pub struct NeedsWholeFog(pub bool);

/// The teams to whose clients an entity is replicated.
#[derive(Component, Default, PartialEq)]
#[component(immutable)]
pub struct SeenBy(pub Vec<Team>);

impl VisibilityFilter for SeenBy {
    type ClientComponent = Player;
    type Scope = Entity;

    fn is_visible(&self, _: Entity, player: Option<&Player>) -> bool {
        player.is_some_and(|player| self.0.contains(&player.0))
    }
}
