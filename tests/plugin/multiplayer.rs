//! A client whose fog is fed by a server.

use super::*;

fn feed(server: &mut App, client: &mut App) {
    server.update();
    if let Some(delta) = fogs(server).get(RED).unwrap().delta() {
        fogs(client).apply(RED, &copy(&delta)).unwrap();
    }
}

#[test]
fn a_client_has_the_fog_of_its_team_however_many_deltas_a_frame_brings() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    let scout = spawn(&mut server, (viewer(1, RED), at(0)));
    let orc = spawn(&mut client, (Spottable::default(), at(6)));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), "VV.......");

    for x in [3, 6] {
        insert(&mut server, scout, at(x));
        feed(&mut server, &mut client);
    }
    fogs(&mut server).forget(RED, Bounds::new((1, 0), (4, 1)));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), "e...eVVV.");
    assert!(client.world().get::<Spottable>(orc).unwrap().is_seen_by(RED));
}

#[test]
fn the_next_level_reaches_a_client_before_or_after_its_map() {
    for is_map_first in [false, true] {
        let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
        let scout = spawn(&mut server, (viewer(1, RED), at(0)));
        feed(&mut server, &mut client);
        client.update();

        server.insert_resource(SightMap::new(corridor()));
        insert(&mut server, scout, at(8));
        if is_map_first {
            client.insert_resource(SightMap::new(corridor())).update();
        }
        feed(&mut server, &mut client);
        client.update();
        if !is_map_first {
            client.insert_resource(SightMap::new(corridor()));
        }
        assert_eq!(frame(&mut client, RED), ".......VV");
    }
}

#[test]
fn a_client_follows_its_server_through_a_rewind() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    let scout = spawn(&mut server, (viewer(1, RED), at(0)));
    feed(&mut server, &mut client);
    let snapshot = FogSnapshot::take(server.world());
    insert(&mut server, scout, at(4));
    feed(&mut server, &mut client);

    snapshot.rewind(server.world_mut());
    insert(&mut server, scout, at(8));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), "ee.....VV");
}

#[test]
fn a_client_follows_its_server_into_a_rematch_on_the_same_map() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    let scout = spawn(&mut server, (viewer(1, RED), at(0)));
    feed(&mut server, &mut client);
    server.insert_resource(TeamFogs::default());
    insert(&mut server, scout, at(8));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), ".......VV");
}
