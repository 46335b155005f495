//! A client whose fog is fed by a server.

use super::history::{markers_on, note_looks};
use super::*;

fn feed(server: &mut App, client: &mut App) {
    server.update();
    if let Some(delta) = fogs(server).team(RED).delta() {
        fogs(client).apply(RED, &copy(&delta)).unwrap();
    }
}

#[test]
fn a_client_has_the_fog_of_its_team_however_many_deltas_a_frame_brings() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    let scout = spawn(&mut server, (viewer(1, RED), at(0)));
    let tree = spawn(&mut client, (Spottable::default(), at(6)));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), "VV.......");

    for x in [3, 6] {
        insert(&mut server, scout, at(x));
        feed(&mut server, &mut client);
    }
    fogs(&mut server).forget(RED, Bounds::new((1, 0), (4, 1)));
    feed(&mut server, &mut client);
    assert_eq!(frame(&mut client, RED), "e...eVVV.");
    assert!(spottable(&client, tree).is_seen_by(RED));
}

#[test]
fn the_next_level_reaches_a_client_before_or_after_its_map() {
    for is_map_first in [false, true] {
        let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
        let scout = spawn(&mut server, (viewer(1, RED), at(0)));
        feed(&mut server, &mut client);
        client.update();

        the_map(&mut server).insert(SightMap::new(corridor()));
        insert(&mut server, scout, at(8));
        if is_map_first {
            the_map(&mut client).insert(SightMap::new(corridor()));
            client.update();
        }
        feed(&mut server, &mut client);
        client.update();
        if !is_map_first {
            the_map(&mut client).insert(SightMap::new(corridor()));
        }
        assert_eq!(frame(&mut client, RED), ".......VV");
    }
}

#[test]
fn a_client_follows_its_server_through_a_rollback_and_into_a_rematch() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    let scout = spawn(&mut server, (viewer(1, RED), at(0)));
    feed(&mut server, &mut client);
    let before = fogs(&mut server).clone();
    insert(&mut server, scout, at(4));
    feed(&mut server, &mut client);

    insert(&mut server, scout, at(8));
    for (fogs, expected) in [(before, "ee.....VV"), (TeamFogs::default(), ".......VV")] {
        the_map(&mut server).insert(fogs);
        feed(&mut server, &mut client);
        assert_eq!(frame(&mut client, RED), expected);
    }
}

/// The delta and the despawning travel on different channels, so either may come first.
#[test]
fn a_replica_that_is_taken_away_leaves_a_marker_unless_the_team_saw_it_die() {
    for (is_killed, is_delta_first) in [(false, false), (false, true), (true, false), (true, true)]
    {
        let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
        spawn(&mut server, (viewer(2, RED), Detector, at(0)));
        let spy = spawn(&mut server, (Cloaked, at(2)));
        feed(&mut server, &mut client);
        let replica_of_spy =
            |server: &App| (copy(spottable(server, spy)), Cloaked, at(2), history::Look(7));
        let replica = spawn(&mut client, replica_of_spy(&server));
        let frame = |client: &mut App| {
            client.update();
            note_looks(client);
            markers_on(&fogs(client))
        };
        assert!(frame(&mut client).is_empty() && spottable(&client, replica).is_seen_by(RED));

        if is_killed {
            server.world_mut().despawn(spy);
        } else {
            insert(&mut server, spy, at(3));
        }
        for is_delta in [is_delta_first, !is_delta_first] {
            if is_delta {
                feed(&mut server, &mut client);
            } else {
                client.world_mut().despawn(replica);
            }
            frame(&mut client);
        }
        assert_eq!(frame(&mut client), Vec::from_iter((!is_killed).then_some((RED, [2, 0, 0], 7))));

        if !is_killed {
            insert(&mut server, spy, at(2));
            feed(&mut server, &mut client);
            spawn(&mut client, replica_of_spy(&server));
            assert_eq!(frame(&mut client), []);
        }
    }
}

#[test]
fn a_saved_spottable_tells_nothing_of_what_any_team_sees() {
    let mut app = app_on(corridor());
    let orc = spawn(&mut app, (Spottable::default(), at(1)));
    app.update();
    let unseen = serde_json::to_string(spottable(&app, orc)).unwrap();
    spawn(&mut app, (viewer(2, BLUE), at(0)));
    app.update();
    assert!(spottable(&app, orc).is_seen_by(BLUE));
    assert_eq!(serde_json::to_string(spottable(&app, orc)).unwrap(), unseen);
}

#[test]
fn a_marker_ends_when_the_client_has_missed_a_whole_later_sighting() {
    let (mut server, mut client) = (app_on(corridor()), app_on(corridor()));
    spawn(&mut server, (viewer(1, RED), at(4)));
    let orc = spawn(&mut server, (Spottable::default(), at(3)));
    feed(&mut server, &mut client);
    let replica = spawn(&mut client, (copy(spottable(&server, orc)), at(3), history::Look(7)));
    client.update();
    note_looks(&mut client);
    client.world_mut().despawn(replica);
    for (way, markers) in [(&[2][..], 1), (&[5, 6], 0)] {
        for &x in way {
            insert(&mut server, orc, at(x));
            feed(&mut server, &mut client);
        }
        client.update();
        assert_eq!(markers_on(&fogs(&mut client)).len(), markers);
    }
}
