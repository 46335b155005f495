//! Saving `TeamFogs`, and what older releases saved in their place. The laws play on from saves, too.

use bevy_ecs::entity::{EntityHashMap, MapEntities};
use serde_json::json;

use super::history::{Look, markers_on, note_looks};
use super::*;

fn explored_at(x: i32) -> FogOfWar {
    let mut fog = FogOfWar::new();
    fog.reveal_tiles([(x, 0)]);
    fog.update(&corridor());
    fog
}

#[test]
fn loaded_fogs_wait_for_their_map_and_their_entities_and_bring_their_alliances() {
    let mut played = app_on(corridor());
    alliances(&mut played).set(RED, BLUE, true);
    let scout = spawn(&mut played, (viewer(1, BLUE), at(4)));
    let tower = spawn(&mut played, (Spottable::default(), at(5)));
    played.update();
    insert(&mut played, scout, at(0));
    played.update();

    let mut app = App::new();
    app.add_plugins(FogPlugin::default()).world_mut().spawn(copy(&*fogs(&mut played)));
    assert_eq!(frame(&mut app, RED), "VV.eee...");
    the_map(&mut app).insert(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), "ee.eee...");
    assert!(alliances(&mut app).are_allied(RED, BLUE));
    // These take the entities that the other app had.
    let strangers = [(); 3].map(|()| spawn(&mut app, (Spottable::default(), at(5))));
    let tower = spawn(&mut app, (copy(spottable(&played, tower)), at(7)));
    app.update();
    assert_eq!(strangers.map(|own| spottable(&app, own).last_seen_by(RED)), [None; 3]);
    assert_eq!(spottable(&app, tower).last_seen_by(RED), Some(at(5).0));
}

#[test]
fn the_markers_of_five_thousand_arrows_stay_until_the_team_looks_again() {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    let arrows =
        Vec::from_iter((0..5000).map(|_| spawn(&mut app, (Spottable::default(), Look(1), at(1)))));
    app.update();
    note_looks(&mut app);
    arrows.iter().for_each(|&arrow| insert(&mut app, arrow, at(5)));
    app.update();
    arrows.iter().for_each(|&arrow| _ = app.world_mut().despawn(arrow));
    for (x, expected) in [(0, 5000), (8, 5000), (0, 0)] {
        insert(&mut app, scout, at(x));
        app.update();
        assert_eq!(markers_on(&fogs(&mut app)).len(), expected);
    }
    assert_eq!(serde_json::to_value(&*fogs(&mut app)).unwrap()["entities"], json!([]));
}

fn fault_in<T: serde::de::DeserializeOwned + std::fmt::Debug>(
    saved: &serde_json::Value,
    pointer: &str,
    value: serde_json::Value,
) -> String {
    let mut damaged = saved.clone();
    *damaged.pointer_mut(pointer).expect(pointer) = value;
    serde_json::from_value::<T>(damaged).unwrap_err().to_string()
}

#[test]
fn a_damaged_save_names_its_fault() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(1, RED), Spottable::default(), Look(3), at(0)));
    app.update();
    note_looks(&mut app);
    let saved = serde_json::to_value(&*fogs(&mut app)).unwrap();
    assert_eq!(
        serde_json::to_value(serde_json::from_value::<TeamFogs>(saved.clone()).unwrap()).unwrap(),
        saved
    );
    let without_actors = serde_json::to_value(Perception3d::<u32>::new()).unwrap();
    for (pointer, value, cause) in [
        ("/version", json!(3), "no version before 4"),
        ("/entities/0/id", json!(1), "checksum"),
        ("/parts/0", json!("4"), "checksum"),
        ("/perception", without_actors, "has no actor"),
    ] {
        let error = fault_in::<TeamFogs>(&saved, pointer, value);
        assert!(error.contains(cause), "{pointer}: {error}");
    }

    let saved =
        serde_json::from_str::<serde_json::Value>(include_str!("../fixtures/save-v3-plugin.json"))
            .unwrap();
    for (pointer, value, cause) in [
        ("/version", json!(2), "no version before 3"),
        ("/fogs/1/team", json!(0), "teams are out of order"),
        ("/now", json!(u64::MAX), "beyond the end"),
        ("/entities/1/id", json!(0), "entities are out of order"),
        ("/entities/0/entity", json!([0, 0]), "entity is invalid"),
        ("/entities/0/sightings/0/0/is_current", json!(true), "both current and past"),
        ("/entities/0/sightings/0/1/body/max", json!([999, 1]), "larger than any footprint"),
    ] {
        let error = fault_in::<FogSnapshot>(&saved[0], pointer, value);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn an_old_snapshot_finds_the_entities_that_it_is_mapped_to() {
    let json = include_str!("../fixtures/save-v3-plugin.json");
    let (mut snapshot, ..): (FogSnapshot, Alliances, Spottable) =
        serde_json::from_str(json).unwrap();
    let mut app = app_on(corridor());
    let tower = spawn(&mut app, (Spottable::default(), at(5)));
    snapshot.map_entities(&mut EntityHashMap::from([(Entity::from_bits(4_294_967_249), tower)]));
    the_map(&mut app).insert(TeamFogs::from(snapshot));
    app.update();
    assert_eq!(spottable(&app, tower).last_seen_by(BLUE), Some(at(5).0));
}

#[test]
fn an_old_fog_is_restored_before_or_after_its_map_with_a_known_map_and_no_news() {
    let walls = || SightMap::new("....#....".parse::<OpacityMap>().unwrap());
    for is_map_first in [false, true] {
        let mut app = app_on(corridor());
        spawn(&mut app, (viewer(0, RED), at(0)));
        app.update();
        if is_map_first {
            the_map(&mut app).insert(walls());
        }
        fogs(&mut app).restore(RED, &explored_at(4));
        if !is_map_first {
            the_map(&mut app).insert(walls());
        }
        assert_eq!(frame(&mut app, RED), "V...e....");
        assert!(
            drain::<TilesDiscovered>(&mut app)
                .iter()
                .flat_map(|news| news.tiles())
                .all(|tile| tile.x == 0)
        );
        assert!(ask(&mut app, |vision| vision.known_map(RED).unwrap().is_opaque(at(4).0)));
    }
}

#[test]
fn old_sightings_come_from_a_save_and_not_from_explored_ground() {
    let mut app = app_on(corridor());
    fogs(&mut app).restore(RED, &explored_at(4));
    let version_1 = r#"{"version":1,"sightings":[{"team":0,"tile":[4,0],"is_current":false}]}"#;
    let known =
        spawn(&mut app, (copy(&serde_json::from_str::<Spottable>(version_1).unwrap()), at(7)));
    let lurking = spawn(&mut app, (Spottable::default(), at(4)));
    app.update();
    assert_eq!(
        [known, lurking].map(|own| spottable(&app, own).last_seen_by(RED)),
        [Some(at(4).0), None]
    );
}

#[test]
fn old_fogs_and_their_alliances_tell_nothing_to_an_allys_ally() {
    let mut app = app_on(corridor());
    for (team, fog) in [(RED, FogOfWar::new()), (BLUE, explored_at(7)), (Team(2), explored_at(7))] {
        fogs(&mut app).restore(team, &fog);
    }
    let saved = r#"{"version":2,"pairs":[[0,1],[1,2]]}"#;
    the_map(&mut app).insert(serde_json::from_str::<Alliances>(saved).unwrap());
    assert_eq!([RED, BLUE].map(|team| frame(&mut app, team)), [".........", ".......e."]);
}

#[test]
fn a_rollback_takes_back_an_alliance_unless_the_game_makes_it_again() {
    for is_made_again in [false, true] {
        let mut app = app_on(corridor());
        app.update();
        let before = fogs(&mut app).clone();
        alliances(&mut app).set(RED, BLUE, true);
        app.update();
        the_map(&mut app).insert(before);
        if is_made_again {
            alliances(&mut app).set(RED, BLUE, true);
        }
        app.update();
        assert_eq!(alliances(&mut app).are_allied(RED, BLUE), is_made_again);
    }
}

#[test]
fn fogs_that_are_moved_to_a_new_map_entity_keep_all() {
    let mut app = app_on(corridor());
    alliances(&mut app).set(RED, BLUE, true);
    let scout = spawn(&mut app, (viewer(1, BLUE), at(0)));
    app.update();
    let kept = std::mem::take(&mut *fogs(&mut app));
    the_map(&mut app).despawn();
    spawn(&mut app, (SightMap::new(corridor()), kept));
    insert(&mut app, scout, at(8));
    assert_eq!(frame(&mut app, RED), "ee.....VV");
}
