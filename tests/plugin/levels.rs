//! Several maps, storeys, and going from one level to another.

use super::*;

/// Runs a frame and draws the corridor of one map.
fn frame_on(app: &mut App, map: Entity) -> String {
    app.update();
    let fogs = app.world().get::<TeamFogs>(map).unwrap();
    (0..9).map(|x| ['.', 'e', 'V'][fogs.state(RED, (x, 0)) as usize]).collect()
}

fn two_maps() -> (App, [Entity; 2]) {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default());
    let maps = [(); 2].map(|()| spawn(&mut app, SightMap::new(corridor())));
    (app, maps)
}

#[test]
fn a_viewer_reveals_and_sees_only_its_own_map() {
    let (mut app, [cellar, attic]) = two_maps();
    let hero = spawn(&mut app, (viewer(1, RED), at(0), OnMap(cellar)));
    let cart = spawn(&mut app, OnMap(attic));
    spawn(&mut app, (viewer(0, RED), at(5), ChildOf(cart)));
    spawn(&mut app, (viewer(0, RED), at(7), ChildOf(attic)));
    let bat = spawn(&mut app, (Spottable::default(), at(1), OnMap(attic)));
    assert_eq!([cellar, attic].map(|map| frame_on(&mut app, map)), ["VV.......", ".....V.V."]);
    assert!(!ask(&mut app, move |vision| vision.can_see(hero, bat) || vision.is_seen_by(RED, bat)));
    assert_eq!(
        ask(&mut app, move |vision| [hero, bat, attic]
            .map(|entity| vision.on(entity).unwrap().state(RED, (0, 0)))),
        [Visible, Unseen, Unseen]
    );
}

#[test]
fn a_level_that_is_left_is_entered_again_with_all_that_was_known() {
    for is_put_away in [false, true] {
        let (mut app, [cellar, attic]) = two_maps();
        let hero = spawn(&mut app, (viewer(1, RED), at(0), OnMap(cellar)));
        let rat = spawn(&mut app, (Spottable::default(), at(1), OnMap(cellar)));
        app.update();
        insert(&mut app, hero, (OnMap(attic), at(8)));
        if is_put_away {
            insert(&mut app, cellar, Disabled);
        }
        assert_eq!(frame_on(&mut app, attic), ".......VV");
        assert!(!spottable(&app, rat).is_seen_by(RED));

        insert(&mut app, hero, (OnMap(cellar), at(5)));
        app.world_mut().entity_mut(cellar).remove::<Disabled>();
        assert_eq!([cellar, attic].map(|map| frame_on(&mut app, map)), ["ee..VVV..", ".......ee"]);
        assert_eq!(spottable(&app, rat).last_seen_by(RED), Some(at(1).0));
    }
}

#[test]
fn despawning_a_map_ends_its_level_and_the_hero_goes_on_to_the_next() {
    let mut app = app_on(corridor());
    let first = the_map(&mut app).id();
    let hero = spawn(&mut app, (viewer(1, RED), at(0)));
    let rat = spawn(&mut app, (Spottable::default(), at(1), OnMap(first)));
    app.update();
    app.world_mut().despawn(first);
    spawn(&mut app, SightMap::new(corridor()));
    insert(&mut app, hero, at(8));
    assert_eq!(frame(&mut app, RED), ".......VV");
    assert!(app.world().get_entity(rat).is_err());
    assert!(
        drain::<EntityLost>(&mut app).iter().map(|lost| (lost.entity, lost.map)).eq([(rat, first)])
    );
}

#[test]
fn an_edit_keeps_the_fog_and_another_sight_map_starts_it_anew() {
    let replacements: [fn(EntityWorldMut); 2] = [
        |mut map| _ = map.insert(SightMap::new(corridor())),
        |mut map| *map.get_mut().unwrap() = SightMap::new(corridor()),
    ];
    for replace in replacements {
        let mut app = app_on(corridor());
        let scout = spawn(&mut app, (viewer(3, RED), at(0)));
        app.update();
        let mut map = the_map(&mut app).into_mut::<SightMap>().unwrap();
        map.edit::<OpacityMap>(Bounds::around((1, 0), 0)).unwrap().set_opaque((1, 0), true);
        assert_eq!(frame(&mut app, RED), "VVee.....");

        insert(&mut app, scout, (viewer(1, RED), at(8)));
        replace(the_map(&mut app));
        assert_eq!(frame(&mut app, RED), ".......VV");
        the_map(&mut app).insert(SightMap::new(corridor()));
        fogs(&mut app).reveal_tiles(RED, [(3, 0)]);
        assert_eq!(frame(&mut app, RED), "...e...VV");
    }
}

#[test]
fn a_floor_hides_an_enemy_and_a_hole_shows_it() {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default())
        .world_mut()
        .spawn(SightMap::with_storeys(history::house()));
    let soldier = spawn(&mut app, (viewer(8, RED), at(2), Storey(1)));
    let squad = spawn(&mut app, Storey(0));
    let enemy = spawn(&mut app, (Spottable::default(), at(2), ChildOf(squad)));
    let answers = move |vision: Vision| {
        let is_clear = vision.line_of_fire_3d(soldier, enemy).unwrap().is_clear();
        let on = vision.on(enemy).unwrap();
        (
            vision.is_seen_by(RED, enemy),
            is_clear,
            on.state(RED, (2, 0)),
            on.known_map_3d(RED).has_floor(IVec3::new(2, 0, 1)),
        )
    };
    assert_eq!(ask(&mut app, answers), (false, false, Unseen, true));

    let mut map = the_map(&mut app).into_mut::<SightMap>().unwrap();
    map.edit::<TerrainMap3d>(Bounds::EMPTY).unwrap().set_floor((2, 0, 1), false);
    assert_eq!(ask(&mut app, answers), (true, true, Visible, false));
    insert(&mut app, squad, Storey(1));
    app.update();
    assert_eq!(spottable(&app, enemy).last_seen_by_3d(RED), Some(IVec3::new(2, 0, 1)));
}

#[test]
fn the_tiles_lie_where_their_map_is() {
    let mut app = app_on(corridor());
    let turned = Transform::from_xyz(100.0, 0.0, 0.0)
        .with_rotation(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2));
    let ship = the_map(&mut app).insert(turned.with_scale(Vec3::splat(2.0))).id();
    spawn(&mut app, (viewer(0, RED), Transform::from_xyz(99.0, 5.0, 0.0)));
    spawn(&mut app, (viewer(0, RED), Transform::from_xyz(7.0, 0.0, 0.0), ChildOf(ship)));
    assert_eq!(frame(&mut app, RED), "..V....V.");
    the_map(&mut app).get_mut::<Transform>().unwrap().translation.y = -4.0;
    assert_eq!(frame(&mut app, RED), "..e.V..V.");
}

#[test]
fn while_the_fog_is_paused_a_new_level_shows_nothing_and_a_loaded_one_all_it_had() {
    let mut app = App::new();
    app.add_plugins(FogPlugin::in_schedule(FixedUpdate))
        .world_mut()
        .spawn(SightMap::new(corridor()));
    spawn(&mut app, (viewer(1, RED), at(0)));
    let orc = spawn(&mut app, (Spottable::default(), LightSource::default(), at(1)));
    app.world_mut().run_schedule(FixedUpdate);
    let save = copy(&*fogs(&mut app));
    let shown = |app: &mut App| {
        (
            frame(app, RED),
            spottable(app, orc).is_seen_by(RED),
            ask(app, |vision| vision.is_lit((0, 0))),
        )
    };

    the_map(&mut app).insert(SightMap::new(corridor()));
    assert_eq!(shown(&mut app), (".........".into(), false, false));
    the_map(&mut app).insert(save);
    assert_eq!(shown(&mut app), ("VV.......".into(), true, true));
}

#[test]
fn a_map_that_comes_frames_after_the_last_has_gone_is_a_new_level_too() {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    app.update();
    the_map(&mut app).remove::<SightMap>();
    insert(&mut app, scout, at(8));
    app.update();
    the_map(&mut app).insert(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), ".......VV");
}

#[test]
fn an_entity_that_is_taken_off_a_disabled_map_is_on_the_only_other() {
    let (mut app, [cellar, attic]) = two_maps();
    let hero = spawn(&mut app, (viewer(1, RED), at(0), OnMap(cellar)));
    insert(&mut app, cellar, Disabled);
    assert_eq!(frame_on(&mut app, attic), ".........");
    app.world_mut().entity_mut(hero).remove::<OnMap>();
    assert_eq!(frame_on(&mut app, attic), "VV.......");
}
