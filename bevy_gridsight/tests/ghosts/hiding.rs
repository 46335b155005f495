//! What shows, and when markers come and go.

use std::time::Duration;

use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings};
use bevy::{state::app::StatesPlugin, time::TimeUpdateStrategy};
use bevy_gridsight::{MarkerLifetime, Spectator};

use crate::*;

#[test]
fn an_entity_and_its_children_show_only_to_a_team_that_sees_them() {
    let (mut app, scout) = app_with_scout();
    let orc = spawn(&mut app, (UnderFog::Hide, painted(1), standing_at(8), children![painted(2)]));
    spawn(&mut app, (viewer(1, BLUE), at(8)));
    let whole = [(8, 1), (8, 2)];
    assert_eq!(picture(&mut app), []);
    insert(&mut app, scout, at(7));
    assert_eq!(picture(&mut app), whole);
    insert(&mut app, scout, at(0));
    assert_eq!(picture(&mut app), []);
    assert_eq!(picture(app.insert_resource(ShownTeam(BLUE))), whole);
    assert_eq!(picture(app.insert_resource(ShownTeam(RED)).insert_resource(Spectator)), whole);
    app.world_mut().remove_resource::<Spectator>();
    assert_eq!(picture(&mut app), []);
    app.world_mut().entity_mut(orc).remove::<UnderFog>();
    assert_eq!(picture(&mut app), whole);
}

#[test]
fn a_health_bar_that_is_set_to_visible_hides_with_its_unit() {
    let (mut app, scout) = app_with_scout();
    let bar = |red| (painted(red), Visibility::Visible);
    let orc = spawn(
        &mut app,
        (
            UnderFog::Hide,
            standing_at(5),
            children![(Transform::IDENTITY, Visibility::Hidden, children![bar(1)])],
        ),
    );
    assert_eq!(picture(&mut app), [(5, 1)]);
    insert(&mut app, scout, at(0));
    assert_eq!(picture(&mut app), []);
    spawn(&mut app, (bar(2), ChildOf(orc)));
    let ring = spawn(&mut app, bar(3));
    assert_eq!(picture(&mut app), [(0, 3)]);
    insert(&mut app, ring, ChildOf(orc));
    assert_eq!(picture(&mut app), []);
    insert(&mut app, scout, at(4));
    assert_eq!(picture(&mut app), [(5, 1), (5, 2), (5, 3)]);
}

#[test]
fn the_games_own_visibility_is_never_overwritten() {
    let (mut app, _) = app_with_scout();
    let thief = spawn(&mut app, (UnderFog::Hide, painted(1)));
    use Visibility::{Hidden, Inherited, Visible};
    for (x, visibility, count) in
        [(9, Visible, 0), (9, Hidden, 0), (5, Hidden, 0), (5, Inherited, 1), (9, Inherited, 0)]
    {
        app.world_mut().get_mut::<Visibility>(thief).unwrap().set_if_neq(visibility);
        insert(&mut app, thief, at(x));
        assert_eq!(picture(&mut app).len(), count);
        assert_eq!(app.world().get::<Visibility>(thief), Some(&visibility));
    }
}

#[test]
fn a_marker_stays_where_an_entity_was_last_seen_and_shows_only_to_its_team() {
    let (mut app, scout) = app_with_scout();
    let orc = spawn(&mut app, (UnderFog::LeaveMarker, painted(1), standing_at(3)));
    app.update();
    insert(&mut app, orc, standing_at(5));
    app.update();
    insert(&mut app, orc, (standing_at(8), painted(2)));
    assert_eq!(picture(&mut app), [(5, 1)]);
    assert_eq!(the_one::<LastSeenMarker>(&mut app).get::<Sprite>().unwrap().color.alpha(), 0.5);
    assert_eq!(picture(app.insert_resource(ShownTeam(BLUE))), []);
    assert_eq!(picture(app.insert_resource(ShownTeam(RED))), [(5, 1)]);

    insert(&mut app, scout, at(0));
    app.world_mut().despawn(orc);
    assert!(markers(&mut app).iter().map(|marker| marker.entity).eq([orc]));
    insert(&mut app, scout, at(4));
    assert_eq!(picture(&mut app), []);
}

#[test]
fn a_marker_ends_with_its_lifetime_or_when_the_game_despawns_it() {
    let (mut app, scout) = app_with_scout();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
    let orc = spawn(&mut app, (MarkerLifetime(Duration::from_millis(250)), at(5)));
    app.update();
    insert(&mut app, orc, at(9));
    let left = [(); 4]
        .map(|()| markers(&mut app).first().map(|marker| marker.time_left().unwrap().as_millis()));
    assert_eq!(left, [Some(250), Some(150), Some(50), None]);
    assert_eq!(app.world().get::<Spottable>(orc).unwrap().last_seen_by(RED), Some(at(5).0));

    spawn(&mut app, (UnderFog::LeaveGhost, at(5)));
    glance(&mut app, scout);
    the_one::<LastSeenMarker>(&mut app).despawn();
    insert(&mut app, scout, at(1));
    assert_eq!(markers(&mut app), []);
    glance(&mut app, scout);
    assert_eq!(markers(&mut app).len(), 1);
}

#[test]
fn a_team_has_no_ghost_of_its_own_tower_and_none_from_an_ally_of_one_that_it_saw_fall() {
    let (mut app, scout) = app_with_scout();
    let own = spawn(&mut app, (viewer(1, RED), UnderFog::LeaveGhost, at(12)));
    let theirs = spawn(&mut app, (UnderFog::LeaveGhost, at(5)));
    let ally = spawn(&mut app, (viewer(1, BLUE), at(6)));
    app.update();
    app.world_mut().despawn(ally);
    app.update();
    [own, theirs].into_iter().for_each(|tower| _ = app.world_mut().despawn(tower));
    assert!(markers(&mut app).iter().map(|ghost| ghost.team).eq([BLUE]));
    insert(&mut app, scout, at(0));
    the_one::<SightMap>(&mut app).get_mut::<Alliances>().unwrap().share_sight(BLUE, RED, true);
    assert!(markers(&mut app).iter().all(|ghost| ghost.team == BLUE));
}

#[test]
fn nothing_of_a_level_stands_in_the_menu() {
    #[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
    enum Screen {
        #[default]
        Level,
        Menu,
    }
    let (mut app, scout) = app_with_scout();
    app.add_plugins(StatesPlugin).init_state::<Screen>();
    let tower =
        spawn(&mut app, (UnderFog::LeaveGhost, painted(1), standing_at(5), children![painted(2)]));
    for entity in [the_one::<SightMap>(&mut app).id(), scout, tower] {
        insert(&mut app, entity, DespawnOnExit(Screen::Level));
    }
    glance(&mut app, scout);
    assert_eq!(picture(&mut app), [(5, 1), (5, 2)]);
    app.world_mut().resource_mut::<NextState<Screen>>().set(Screen::Menu);
    assert_eq!(picture(&mut app), []);
    assert_eq!(app.world_mut().query::<&FogEntity>().iter(app.world()).len(), 0);
}

#[test]
fn ghosts_go_where_their_map_goes_and_come_back_with_it() {
    let (mut app, scout) = app_with_scout();
    let map = the_one::<SightMap>(&mut app).insert(Visibility::Inherited).id();
    let tower = spawn(&mut app, (UnderFog::LeaveGhost, painted(1), standing_at(5), ChildOf(map)));
    glance(&mut app, scout);
    insert(&mut app, tower, painted(2));
    insert(&mut app, map, Transform::from_xyz(100.0, 0.0, 0.0));
    assert_eq!(picture(&mut app), [(105, 1)]);

    insert(&mut app, map, Visibility::Hidden);
    assert_eq!(picture(&mut app), []);
    glance(&mut app, scout);
    insert(&mut app, map, (Visibility::Inherited, Disabled));
    assert_eq!(picture(&mut app), []);
    app.world_mut().entity_mut(map).remove::<Disabled>();
    assert_eq!(picture(&mut app), [(105, 2)]);
}

#[test]
fn a_marker_shows_what_was_seen_in_a_tick_between_two_frames() {
    let mut app = app_without_map(FogPlugin::in_schedule(FixedUpdate));
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    spawn(&mut app, corridor());
    spawn(&mut app, (viewer(1, RED), at(4)));
    let arrow = spawn(&mut app, UnderFog::LeaveMarker);
    for (x, red) in [(1, 1), (5, 2), (9, 3)] {
        insert(&mut app, arrow, (standing_at(x), painted(red)));
        app.world_mut().run_schedule(FixedUpdate);
    }
    assert_eq!(picture(&mut app), [(5, 2)]);
    the_one::<SightMap>(&mut app).insert(corridor());
    assert_eq!(picture(&mut app), [], "a new level, while the fog is paused");
}

/// Bevy's renderer works on sprites in `PostUpdate`, and panics if one vanishes meanwhile.
#[test]
fn sprites_are_despawned_only_before_the_next_frame() {
    let (mut app, scout) = app_with_scout();
    spawn(&mut app, (UnderFog::LeaveGhost, painted(1), at(5), children![painted(2)]));
    glance(&mut app, scout);
    insert(&mut app, scout, at(4));
    let counts = [(); 2].map(|()| {
        (picture(&mut app).len(), app.world_mut().query::<&Sprite>().iter(app.world()).len())
    });
    assert_eq!(counts, [(2, 4), (2, 2)]);
}

#[test]
fn the_systems_have_no_ambiguities() {
    for plugin in [FogPlugin::default(), FogPlugin::in_schedule(Update)] {
        let mut app = App::new();
        app.add_plugins((TaskPoolPlugin::default(), TransformPlugin, plugin));
        app.configure_schedules(ScheduleBuildSettings {
            ambiguity_detection: LogLevel::Error,
            ..default()
        });
        spawn(&mut app, corridor());
        let scout = spawn(&mut app, (viewer(1, RED), at(4)));
        spawn(&mut app, (UnderFog::LeaveGhost, at(5)));
        glance(&mut app, scout);
        assert_eq!(markers(&mut app).len(), 1);
    }
}
