//! What a team knows of an entity: owners, flyers, allies, and saves of it.

use super::*;

/// Runs a frame, and says for each entity whether `team` sees it.
fn seen<const N: usize>(app: &mut App, team: Team, entities: [Entity; N]) -> [bool; N] {
    let by_vision = ask(app, move |vision| entities.map(|entity| vision.is_seen_by(team, entity)));
    assert_eq!(entities.map(|entity| spottable(app, entity).is_seen_by(team)), by_vision);
    by_vision
}

#[test]
fn a_team_sees_what_it_owns_cloaked_or_not() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(8, BLUE), at(0)));
    let mine = spawn(&mut app, (OwnedBy(RED), Cloaked, at(8)));
    let spy = spawn(&mut app, (OwnedBy(RED), Cloaked, Transform::from_xyz(2.5, 0.5, 0.0)));
    spawn(&mut app, (viewer(1, RED), Transform::IDENTITY, ChildOf(spy)));
    assert_eq!([RED, BLUE].map(|team| seen(&mut app, team, [mine, spy])), [[true; 2], [false; 2]]);
    assert_eq!(frame(&mut app, RED), ".VVV.....");

    insert(&mut app, spy, RevealedTo::new([BLUE]));
    assert_eq!(seen(&mut app, BLUE, [mine, spy]), [false, true]);
    app.world_mut().entity_mut(spy).remove::<RevealedTo>();
    assert_eq!(seen(&mut app, BLUE, [spy]), [false]);
}

#[test]
fn sight_is_shared_one_way_and_saved_so() {
    let mut app = app_on(corridor());
    let [lord, vassal] = [(RED, 0), (BLUE, 8)]
        .map(|(team, x)| spawn(&mut app, (viewer(1, team), OwnedBy(team), at(x))));
    let mut alliances = Alliances::default();
    alliances.share_sight(BLUE, RED, true);
    assert!(!alliances.are_allied(RED, BLUE));
    assert_eq!(
        serde_json::to_string(&alliances).unwrap(),
        r#"{"version":4,"pairs":[],"one_way":[[1,0]]}"#
    );
    the_map(&mut app).insert(copy(&alliances));
    assert_eq!([RED, BLUE].map(|team| frame(&mut app, team)), ["VV.....VV", ".......VV"]);
    assert_eq!(
        [RED, BLUE].map(|team| seen(&mut app, team, [lord, vassal])),
        [[true; 2], [false, true]]
    );
}

#[test]
fn a_turret_and_a_flyer_see_each_other_over_a_cliff() {
    // The wider cliff ends a view by levels far from the flyer.
    for (radius, flyer_x) in [(8, 4), (200, 150)] {
        let mut map = TerrainMap::new(Bounds::from_size(160, 1));
        map.set_elevation((2, 0), 10);
        for sight in [Sight::new(radius), Sight::new(radius).by_levels()] {
            let mut app = app_on(map.clone());
            let [turret, flyer] = [(RED, 0), (BLUE, flyer_x)].map(|(team, x)| {
                spawn(&mut app, (Viewer::new(sight, team), Spottable::default(), at(x)))
            });
            let answers = move |vision: Vision| {
                [(turret, flyer, RED), (flyer, turret, BLUE)].map(|(viewer, target, team)| {
                    let is_seen = vision.is_seen_by(team, target);
                    assert_eq!(vision.can_see(viewer, target), is_seen);
                    assert_eq!(vision.line_of_fire(viewer, target).unwrap().is_clear(), is_seen);
                    assert_eq!(vision.exposure(viewer, target) > 0, is_seen);
                    is_seen
                })
            };
            assert_eq!(ask(&mut app, answers), [false; 2]);
            insert(&mut app, flyer, Altitude(250 * flyer_x as u16 / 2));
            assert_eq!(ask(&mut app, answers), [true; 2]);
            assert_eq!(
                (seen(&mut app, RED, [flyer]), fogs(&mut app).state(RED, (flyer_x, 0))),
                ([true], Unseen)
            );

            spawn(&mut app, (SightBlocker, at(flyer_x - 1)));
            assert_eq!(seen(&mut app, RED, [flyer]), [false]);
        }
    }
}

#[test]
fn between_allies_the_newer_sighting_wins() {
    for (first, second) in [(RED, BLUE), (BLUE, RED)] {
        let mut app = app_on(corridor());
        let orc = spawn(&mut app, Spottable::default());
        for (team, x) in [(first, 1), (second, 6)] {
            insert(&mut app, orc, at(x));
            let scout = spawn(&mut app, (viewer(0, team), at(x)));
            app.update();
            app.world_mut().despawn(scout);
            app.update();
        }
        alliances(&mut app).set(RED, BLUE, true);
        app.update();
        assert_eq!(
            [RED, BLUE].map(|team| spottable(&app, orc).last_seen_by(team)),
            [Some(at(6).0); 2]
        );
    }
}

#[test]
fn messages_alternate_through_a_reinsertion_and_a_copy_is_a_stranger() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(2, RED), at(0)));
    let orc = spawn(&mut app, (Spottable::default(), at(1)));
    let news = |app: &mut App| {
        app.update();
        let spotted = Vec::from_iter(drain::<EntitySpotted>(app).iter().map(|news| news.entity));
        (spotted, Vec::from_iter(drain::<EntityLost>(app).iter().map(|news| news.entity)))
    };
    assert_eq!(news(&mut app), (vec![orc], vec![]));
    let kept = spottable(&app, orc).clone();
    insert(&mut app, orc, copy(&kept));
    assert_eq!(news(&mut app), (vec![], vec![]));

    let [near, far] = [2, 7].map(|x| spawn(&mut app, (kept.clone(), at(x))));
    assert_eq!(news(&mut app), (vec![near], vec![]));
    assert_eq!([orc, far].map(|own| spottable(&app, own).last_seen_by(RED)), [Some(at(1).0), None]);
}

#[test]
fn a_spottable_that_is_written_over_in_place_counts() {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    let orc = spawn(&mut app, (Spottable::default(), at(1)));
    app.update();
    insert(&mut app, scout, at(8));
    app.update();
    let remembered = spottable(&app, orc).clone();
    for (value, expected) in [(Spottable::default(), None), (remembered, Some(at(1).0))] {
        *app.world_mut().get_mut(orc).unwrap() = value;
        app.update();
        assert_eq!(spottable(&app, orc).last_seen_by(RED), expected);
    }
}

#[test]
fn an_unseen_enemy_who_shuts_a_gate_changes_no_route_and_no_remembered_tile() {
    let map: OpacityMap = ".....\n.###.\n.....".parse().unwrap();
    let look = |map: &OpacityMap, tile: IVec2| 7 + u32::from(map.is_opaque(tile));
    let mut app = App::new();
    app.add_plugins(FogPlugin::default()).world_mut().spawn(SightMap::new(map).remembering(look));
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    fogs(&mut app).reveal(RED, Bounds::from_size(5, 3)).unwrap();
    let known = |vision: Vision| {
        let steps = |map: &dyn TileMap| {
            Movement::new(Diagonals::Never).find_path(map, (0, 0), (4, 0)).unwrap().tiles().len()
                - 1
        };
        (
            steps(&vision.known_map(RED).unwrap()),
            steps(&vision.map().unwrap()),
            vision.remembered(RED, (2, 1)),
        )
    };
    assert_eq!(ask(&mut app, known), (4, 4, Some(8)));

    spawn(&mut app, (SightBlocker, at(3)));
    the_map(&mut app)
        .get_mut::<SightMap>()
        .unwrap()
        .edit::<OpacityMap>(Bounds::EMPTY)
        .unwrap()
        .set_opaque((2, 1), false);
    assert_eq!(ask(&mut app, known), (4, 8, Some(8)));
    insert(&mut app, scout, at(2));
    assert_eq!(ask(&mut app, known), (8, 8, Some(7)));
}

#[test]
fn a_tile_in_view_is_remembered_anew_when_only_its_look_changes() {
    struct Lawn(u32);
    impl TileMap for Lawn {
        fn bounds(&self) -> Bounds {
            Bounds::from_size(9, 1)
        }
        fn is_opaque(&self, _: IVec2) -> bool {
            false
        }
    }
    let mut app = App::new();
    app.add_plugins(FogPlugin::default())
        .world_mut()
        .spawn(SightMap::new(Lawn(1)).remembering(|lawn: &Lawn, _: IVec2| lawn.0));
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    app.update();
    insert(&mut app, scout, at(4));
    app.update();
    the_map(&mut app).get_mut::<SightMap>().unwrap().edit::<Lawn>(Bounds::EMPTY).unwrap().0 = 2;
    assert_eq!(
        ask(&mut app, |vision| [0, 4, 8].map(|x| vision.remembered(RED, (x, 0)))),
        [Some(1), Some(2), None]
    );
}

#[test]
fn a_spottable_that_is_taken_off_and_put_back_is_followed_again() {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    let orc = spawn(&mut app, (Spottable::default(), at(1)));
    app.update();
    let taken = app.world_mut().entity_mut(orc).take::<Spottable>().unwrap();
    app.update();
    insert(&mut app, orc, taken);
    insert(&mut app, scout, at(8));
    assert_eq!(seen(&mut app, RED, [orc]), [false]);
}
