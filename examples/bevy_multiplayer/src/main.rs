//! A server and two clients on `bevy_replicon`, in one process. Each client gets only the units and the fog
//! of its team.
//!
//! The apps hand each other their packets directly. A real game adds one of replicon's transports in the
//! place of `Network`.

mod client;
mod protocol;
mod server;
#[cfg(test)]
mod tests;

use bevy::prelude::*;
use bevy_replicon::test_app::{ServerTestAppExt, TestClientEntity};
use gridsight::Team;

use protocol::Player;
use server::TEAMS;

struct Network {
    server: App,
    clients: Vec<App>,
}

impl Network {
    fn new() -> Self {
        Self { server: server::new_server(), clients: Vec::new() }
    }

    fn join(&mut self, team: Team) {
        let mut client = client::new_client(team);
        self.server.connect_client(&mut client);
        let connection = **client.world().resource::<TestClientEntity>();
        self.server.world_mut().entity_mut(connection).insert(Player(team));
        self.clients.push(client);
    }

    fn tick(&mut self) {
        self.server.update();
        for client in &mut self.clients {
            self.server.exchange_with_client(client);
            client.update();
        }
    }
}

fn main() {
    println!("Each team has a base, W or E, and a scout, w or e. The west has laid a mine, *.");
    println!(
        "A dot is visible, a blank is explored, ? is unseen, and ! is where a unit was last seen."
    );
    let mut network = Network::new();
    TEAMS.into_iter().for_each(|team| network.join(team));
    for _ in 0..4 {
        (0..3).for_each(|_| network.tick());
        println!("\n{:25}the east's client", "the west's client");
        let [west, east] = [0, 1].map(|index| client::picture(&mut network.clients[index]));
        west.iter().zip(east).for_each(|(west, east)| println!("{west:25}{east}"));
    }
}
