//! What the server and its clients share.

use bevy::{prelude::*, state::app::StatesPlugin};
use bevy_replicon::prelude::*;
use gridsight::{FogDelta, OpacityMap, SightMap, Spottable, Team};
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

/// All that a client is told of an entity, beside the id in its `Spottable`.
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

/// An app with all that both sides have. Each side has its own `FogPlugin`.
pub fn new_app(fog: impl Plugin) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, StatesPlugin, fog))
        .add_plugins(RepliconPlugins.set(ServerPlugin::new(PostUpdate)))
        .replicate::<Unit>()
        // By this, the client knows which of its replicas a delta tells of.
        .replicate_once::<Spottable>()
        // Deltas build on each other, so they need a channel that keeps their order.
        .add_server_message::<FogNews>(Channel::Ordered)
        .add_client_message::<FogRequest>(Channel::Ordered)
        .add_visibility_filter::<SeenBy>();
    app.world_mut().spawn(SightMap::new(map()));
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
