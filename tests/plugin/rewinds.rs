//! Ghosts through alliances, streaming, rewinds and loads.

use std::time::Duration;

use bevy_camera::visibility::InheritedVisibility;
use bevy_color::Color;
use bevy_ecs::entity::{EntityHashMap, MapEntities};
use bevy_sprite::Sprite;
use bevy_time::TimeUpdateStrategy;

use super::history::{Tick, red_of};
use super::render::{EXPLORED, UNSEEN, VISIBLE, colour_at, drawing_app, drawing_app_with};
use super::*;

fn painted(red: u8) -> Sprite {
    Sprite::from_color(Color::srgb_u8(red, 0, 0), Vec2::ONE)
}

fn building(x: i32, red: u8) -> impl Bundle {
    (UnderFog::LeaveGhost, painted(red), at(x), Transform::from_xyz(x as f32 + 0.5, 0.5, 0.0))
}

/// The team, the x and the red of each.
fn ghosts(app: &mut App) -> Vec<(Team, i32, Option<u8>)> {
    let mut markers = app.world_mut().query::<(&LastSeenMarker, &Transform, Option<&Sprite>)>();
    let describe = |(marker, place, sprite): (&LastSeenMarker, &Transform, Option<&Sprite>)| {
        assert_eq!(place.translation.x, marker.tile.x as f32 + 0.5);
        (marker.team, marker.tile.x, sprite.map(red_of))
    };
    let mut all = Vec::from_iter(markers.iter(app.world()).map(describe));
    all.sort();
    all
}

/// Has a team look at some tiles for a frame, and then away.
fn glance(app: &mut App, team: Team, x: i32) {
    let scout = spawn(app, (viewer(1, team), at(x)));
    app.update();
    app.world_mut().despawn(scout);
    app.update();
}

#[test]
fn a_team_that_saw_a_building_fall_gets_no_ghost_from_an_ally() {
    let mut app = drawing_app(corridor());
    let keep = spawn(&mut app, building(5, 1));
    glance(&mut app, BLUE, 5);
    let witness = spawn(&mut app, (viewer(1, RED), at(5)));
    app.update();
    app.world_mut().despawn(keep);
    app.update();
    insert(&mut app, witness, at(0));
    app.update();
    assert_eq!(ghosts(&mut app), [(BLUE, 5, Some(1))]);

    app.world_mut().resource_mut::<Alliances>().set(RED, BLUE, true);
    app.update();
    assert_eq!(ghosts(&mut app), []);
}

#[test]
fn a_building_that_is_streamed_out_and_in_keeps_its_one_ghost() {
    let version_1 = r#"{"version":1,"sightings":[{"team":0,"tile":[5,0],"is_current":false}]}"#;
    for is_from_old_save in [false, true] {
        let mut app = drawing_app(corridor());
        let mut keep = spawn(&mut app, building(5, 1));
        glance(&mut app, RED, 5);
        if is_from_old_save {
            insert(&mut app, keep, serde_json::from_str::<Spottable>(version_1).unwrap());
            app.update();
        }
        for upgrade in 2..5 {
            let saved = copy(app.world().get::<Spottable>(keep).unwrap());
            app.world_mut().despawn(keep);
            app.update();
            keep = spawn(&mut app, (building(5, upgrade), saved));
            app.update();
            assert_eq!(ghosts(&mut app), [(RED, 5, Some(1))]);
        }
        assert_eq!(
            app.world_mut().query::<&LastSeenMarker>().single(app.world()).unwrap().entity,
            keep
        );
    }
}

#[test]
fn a_rewind_brings_back_ghosts_and_vision_as_they_were() {
    let mut app = drawing_app(corridor());
    let [razed, upgraded] = [6, 7].map(|x| spawn(&mut app, building(x, 1)));
    glance(&mut app, RED, 7);
    app.world_mut().despawn(razed);
    insert(&mut app, upgraded, painted(2));
    let archer = spawn(&mut app, (viewer(3, RED), at(0)));
    let (orc, door) = (spawn(&mut app, (UnderFog::Hide, at(2))), spawn(&mut app, at(1)));
    app.update();
    let snapshot = FogSnapshot::take(app.world());

    insert(&mut app, door, SightBlocker);
    insert(&mut app, archer, at(5));
    app.update();
    assert_eq!(ghosts(&mut app), []);

    snapshot.rewind(app.world_mut());
    let answers = move |vision: Vision| {
        (vision.can_see(archer, orc), vision.tile_of(archer), vision.state(RED, (4, 0)))
    };
    assert_eq!(app.world_mut().run_system_once(answers).unwrap(), (true, Some(at(0).0), Unseen));
    app.world_mut().entity_mut(door).remove::<SightBlocker>();
    insert(&mut app, archer, at(0));
    for _ in 0..2 {
        assert_eq!(ghosts(&mut app), [(RED, 6, Some(1)), (RED, 7, Some(1))]);
        app.update();
    }
    assert_eq!([3, 4, 6].map(|x| colour_at(&mut app, (x, 0))), [VISIBLE, UNSEEN, EXPLORED]);
}

#[test]
fn a_redo_draws_ground_of_which_there_is_no_picture() {
    let mut app = drawing_app(OpacityMap::new(Bounds::from_size(1000, 1)));
    glance(&mut app, RED, 900);
    let snapshot = FogSnapshot::take(app.world());
    app.insert_resource(SightMap::new(OpacityMap::new(Bounds::from_size(1000, 1)))).update();
    let mut other = drawing_app(OpacityMap::new(Bounds::from_size(1000, 1)));
    for app in [&mut app, &mut other] {
        app.update();
        snapshot.rewind(app.world_mut());
        app.update();
        assert_eq!(colour_at(app, (900, 0)), EXPLORED);
    }
}

#[test]
fn a_saved_snapshot_opens_in_a_new_app_with_the_ghosts_of_what_is_gone() {
    let mut played = drawing_app(corridor());
    played.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
    let [razed, standing] = [6, 7]
        .map(|x| spawn(&mut played, (building(x, 1), MarkerLifetime(Duration::from_secs(1)))));
    glance(&mut played, RED, 7);
    played.world_mut().despawn(razed);
    played.update();
    let mut saved = copy(&FogSnapshot::take(played.world()));

    let mut loaded = drawing_app(corridor());
    let new_ids = [(standing, spawn(&mut loaded, building(7, 2)))];
    assert_eq!(new_ids[0].1, razed, "the new run has used the id again");
    saved.map_entities(&mut EntityHashMap::from(new_ids));
    saved.rewind(loaded.world_mut());
    let mut markers = loaded.world_mut().query::<&LastSeenMarker>();
    assert!(
        markers
            .iter(loaded.world())
            .all(|marker| marker.time_left() == Some(Duration::from_millis(900)))
    );
    assert_eq!(frame(&mut loaded, RED), "......eee");
    assert_eq!(ghosts(&mut loaded), [(RED, 6, None), (RED, 7, Some(2))]);
}

#[test]
fn a_client_gets_the_ghost_of_what_has_left_its_sight() {
    for is_told in [true, false] {
        let mut app = drawing_app(corridor());
        let scout = spawn(&mut app, (viewer(1, RED), at(4)));
        let keep = spawn(&mut app, building(5, 1));
        app.update();
        app.world_mut().despawn(keep);
        if is_told {
            app.world_mut().trigger(LeftSight::new(keep, RED));
        }
        app.update();
        insert(&mut app, scout, at(0));
        app.update();
        assert_eq!(ghosts(&mut app).len(), usize::from(is_told));
        insert(&mut app, scout, at(4));
        app.update();
        assert_eq!(ghosts(&mut app), []);
    }
}

#[test]
fn a_game_that_is_loaded_while_paused_shows_its_units() {
    let unit = (viewer(1, RED), UnderFog::Hide, at(0));
    let mut played = drawing_app(corridor());
    spawn(&mut played, unit);
    glance(&mut played, RED, 8);
    let ways: [&dyn Fn(&mut App); 2] = [
        &|app| fogs(app).restore(RED, &played.world().resource::<TeamFogs>().get(RED).unwrap()),
        &|app| copy(&FogSnapshot::take(played.world())).rewind(app.world_mut()),
    ];
    for load in ways {
        let mut app = drawing_app_with(FogPlugin::in_schedule(Tick), corridor());
        load(&mut app);
        let scout = spawn(&mut app, unit);
        assert_eq!(frame(&mut app, RED), "VV.....ee");
        assert!(app.world().get::<InheritedVisibility>(scout).unwrap().get());
        assert_eq!([0, 4, 8].map(|x| colour_at(&mut app, (x, 0))), [VISIBLE, UNSEEN, EXPLORED]);

        // From then on it is as paused as any game.
        insert(&mut app, scout, at(4));
        assert_eq!(frame(&mut app, RED), "VV.....ee");
    }
}

#[test]
fn a_marker_that_the_game_despawns_stays_away_until_its_entity_is_loaded() {
    let mut app = drawing_app(corridor());
    let keep = spawn(&mut app, building(5, 1));
    glance(&mut app, RED, 5);
    let ghost = app
        .world_mut()
        .query_filtered::<Entity, With<LastSeenMarker>>()
        .single(app.world())
        .unwrap();
    app.world_mut().despawn(ghost);
    app.world_mut().resource_mut::<Alliances>().set(RED, BLUE, true);
    app.update();
    assert_eq!(ghosts(&mut app), []);

    let saved = copy(app.world().get::<Spottable>(keep).unwrap());
    app.world_mut().despawn(keep);
    app.update();
    spawn(&mut app, (building(5, 2), saved));
    app.update();
    assert_eq!(ghosts(&mut app), [(RED, 5, Some(2)), (BLUE, 5, Some(2))]);
}

#[test]
fn a_still_building_is_not_copied_again_but_every_change_is_noticed() {
    static COPIES: AtomicU32 = AtomicU32::new(0);
    #[derive(Component)]
    struct Counted;
    impl Clone for Counted {
        fn clone(&self) -> Self {
            COPIES.fetch_add(1, Relaxed);
            Self
        }
    }
    let mut app = drawing_app(corridor());
    app.world_mut().resource_mut::<GhostLooks>().add::<Counted>();
    spawn(&mut app, (viewer(2, RED), at(4)));
    let walker = spawn(&mut app, (viewer(0, RED), at(0)));
    let town =
        spawn(&mut app, (Transform::IDENTITY, bevy_camera::visibility::Visibility::Inherited));
    let keep = spawn(&mut app, (building(5, 1), Counted, ChildOf(town)));
    let tower = spawn(&mut app, (painted(1), ChildOf(keep)));
    let flag = spawn(&mut app, (painted(1), ChildOf(tower)));

    let mut is_copied_after = |change: &dyn Fn(&mut App)| {
        (0..3).for_each(|_| app.update());
        COPIES.store(0, Relaxed);
        change(&mut app);
        app.update();
        COPIES.load(Relaxed) > 0
    };
    assert!(!is_copied_after(&|_| {}) && !is_copied_after(&|app| insert(app, walker, at(1))));
    let changes: [&dyn Fn(&mut App); 8] = [
        &|app| app.world_mut().get_mut::<Sprite>(flag).unwrap().flip_x = true,
        &|app| app.world_mut().get_mut::<Transform>(flag).unwrap().translation.y = 1.0,
        &|app| _ = app.world_mut().entity_mut(flag).remove::<Sprite>(),
        &|app| insert(app, flag, UnderFog::Hide),
        &|app| _ = app.world_mut().entity_mut(flag).remove::<UnderFog>(),
        &|app| _ = spawn(app, (painted(1), ChildOf(flag))),
        &|app| insert(app, tower, Disabled),
        &|app| insert(app, town, bevy_camera::visibility::Visibility::Visible),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        assert!(is_copied_after(change), "change {index}");
    }
}

#[test]
fn a_new_map_some_frames_after_an_undo_is_a_new_level() {
    let mut app = drawing_app_with(FogPlugin::in_schedule(Tick), corridor());
    fogs(&mut app).reveal_tiles(RED, [(4, 0)]);
    app.world_mut().run_schedule(Tick);
    FogSnapshot::take(app.world()).rewind(app.world_mut());
    assert_eq!(frame(&mut app, RED), "....e....");
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), ".........");
}

#[test]
fn a_quickload_may_spawn_its_entities_before_it_despawns_the_old_ones() {
    let mut app = drawing_app(corridor());
    let old = spawn(&mut app, building(5, 1));
    glance(&mut app, RED, 5);
    let mut snapshot = FogSnapshot::take(app.world());
    let new = spawn(&mut app, building(5, 1));
    snapshot.map_entities(&mut EntityHashMap::from([(old, new)]));
    snapshot.rewind(app.world_mut());
    app.world_mut().despawn(old);
    app.update();
    assert_eq!(app.world().get::<Spottable>(new).unwrap().last_seen_by(RED), Some(at(5).0));
}

#[test]
fn a_team_knows_when_its_own_mine_is_gone() {
    let mut app = drawing_app(corridor());
    let mine = spawn(&mut app, (building(5, 1), OwnedBy(RED)));
    glance(&mut app, RED, 5);
    app.world_mut().despawn(mine);
    app.update();
    assert_eq!(ghosts(&mut app), []);
}

#[test]
fn a_ghost_outlasts_the_reuse_of_its_entity() {
    let mut app = drawing_app(corridor());
    let pooled = spawn(&mut app, building(5, 1));
    glance(&mut app, RED, 5);
    insert(&mut app, pooled, (building(0, 2), Spottable::default()));
    app.update();
    assert_eq!(app.world().get::<Spottable>(pooled).unwrap().last_seen_by(RED), None);
    assert_eq!(ghosts(&mut app), [(RED, 5, Some(1))]);
}
