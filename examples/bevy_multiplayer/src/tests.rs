use std::collections::BTreeSet;

use bevy::prelude::*;
use gridsight::{
    FogState, LastSeenMarker, OwnedBy, ShownTeam, Sight, Spottable, Team, TeamFogs, Viewer,
};

use crate::Network;
use crate::protocol::{Unit, map};
use crate::server::TEAMS;

/// The tiles that the team's viewers on the server see, worked out without the plugin.
fn visible_to(server: &mut App, team: Team) -> impl Fn(IVec2) -> bool + use<> {
    let mut viewers = server.world_mut().query::<(&Unit, &Viewer)>();
    let own = viewers.iter(server.world()).filter(|(_, viewer)| viewer.team == team);
    let eyes: Vec<(IVec2, Sight)> = own.map(|(unit, viewer)| (unit.tile, viewer.sight)).collect();
    let map = map();
    move |tile| eyes.iter().any(|(eye, sight)| sight.can_see(&map, *eye, tile))
}

fn fogs(app: &mut App) -> Mut<'_, TeamFogs> {
    let world = app.world_mut();
    world.query::<&mut TeamFogs>().single_mut(world).unwrap()
}

/// The tiles in which the server's team remembers a unit that it does not see, and those in which the client has a marker.
fn remembered_and_marked(server: &mut App, client: &mut App) -> [BTreeSet<[i32; 2]>; 2] {
    let team = client.world().resource::<ShownTeam>().0;
    let (mut units, mut markers) =
        (server.world_mut().query::<&Spottable>(), client.world_mut().query::<&LastSeenMarker>());
    let remembered = units
        .iter(server.world())
        .filter(|unit| !unit.is_seen_by(team))
        .filter_map(|unit| unit.last_seen_by(team));
    [
        remembered.map(Into::into).collect(),
        markers.iter(client.world()).map(|marker| marker.tile.into()).collect(),
    ]
}

/// Returns the symbols of the units that the client has.
fn check(server: &mut App, client: &mut App) -> String {
    let team = client.world().resource::<ShownTeam>().0;
    let is_visible = visible_to(server, team);
    let (on_server, on_client) = (fogs(server), fogs(client));
    assert!(
        TEAMS.iter().all(|&other| other == team || on_client.team(other).explored_count() == 0)
    );
    for tile in map().bounds() {
        assert_eq!(on_client.state(team, tile), on_server.state(team, tile), "{team:?} at {tile}");
        assert_eq!(on_client.state(team, tile) == FogState::Visible, is_visible(tile));
    }

    let key = |unit: &Unit| (unit.symbol, unit.tile.to_array());
    let mut all = server.world_mut().query::<(&Unit, &OwnedBy)>();
    let is_seen = |(unit, owner): &(&Unit, &OwnedBy)| {
        owner.0 == team || (unit.symbol != '*' && is_visible(unit.tile))
    };
    let expected =
        BTreeSet::from_iter(all.iter(server.world()).filter(is_seen).map(|(unit, _)| key(unit)));
    let mut replicas = client.world_mut().query::<(&Unit, &Spottable)>();
    assert!(replicas.iter(client.world()).all(|(_, spottable)| spottable.is_seen_by(team)));
    assert_eq!(
        BTreeSet::from_iter(replicas.iter(client.world()).map(|(unit, _)| key(unit))),
        expected
    );
    expected.iter().map(|(symbol, _)| symbol).collect()
}

#[test]
fn each_client_gets_exactly_the_units_and_the_fog_of_its_team() {
    let mut network = Network::new();
    let mut ever_had = [BTreeSet::new(), BTreeSet::new()];
    network.join(TEAMS[0]);
    for tick in 0..70 {
        // The second client joins late. The server plays on during its handshake.
        if tick == 9 {
            network.join(TEAMS[1]);
        }
        network.tick();
        for (client, had) in network.clients.iter_mut().zip(&mut ever_had) {
            had.insert(check(&mut network.server, client));
        }
    }
    let [west, east] = ever_had;
    assert!(["*Ww", "*Wew", "*EWw"].iter().all(|units| west.contains(*units)), "{west:?}");
    assert!(["Ee", "Eew"].iter().all(|units| east.contains(*units)), "{east:?}");
}

#[test]
fn a_client_has_a_marker_wherever_its_team_remembers_a_unit() {
    let (mut network, mut ever_marked) = (Network::new(), BTreeSet::new());
    network.join(TEAMS[0]);
    for _ in 0..70 {
        network.tick();
        let [remembered, marked] =
            remembered_and_marked(&mut network.server, &mut network.clients[0]);
        assert_eq!(marked, remembered);
        ever_marked.extend(marked);
    }
    assert!(ever_marked.len() > 1, "{ever_marked:?}");
}

#[test]
fn a_client_that_has_lost_its_fog_gets_it_again() {
    let mut network = Network::new();
    network.join(TEAMS[0]);
    (0..5).for_each(|_| network.tick());
    *fogs(&mut network.clients[0]) = TeamFogs::default();
    // It notices, its request travels, and the answer does.
    (0..3).for_each(|_| network.tick());
    check(&mut network.server, &mut network.clients[0]);
}
