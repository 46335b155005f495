//! What a strategy game asks of the plugin, and Bevy's own habits.

use bevy_ecs::schedule::{LogLevel, ScheduleBuildSettings};

use super::*;

#[test]
fn queries_honour_cloaks_and_the_dark() {
    let mut app = app_on(corridor());
    let (guard, spy) = (
        spawn(&mut app, (viewer(8, RED), at(0))),
        spawn(&mut app, (viewer(8, BLUE), Cloaked, at(5))),
    );
    let answers = move |vision: Vision| {
        let answers = [
            vision.can_see(guard, spy),
            vision.is_seen_by(RED, spy),
            vision.line_of_fire(guard, spy).is_some(),
            vision.exposure(guard, spy) == 255,
        ];
        assert!(vision.is_seen_by(BLUE, spy));
        answers
    };
    assert_eq!(ask(&mut app, answers), [false; 4]);
    let sensor = spawn(&mut app, (viewer(1, RED), Detector, at(6)));
    assert_eq!(ask(&mut app, answers), [true; 4]);

    app.world_mut().despawn(sensor);
    app.world_mut().entity_mut(spy).remove::<Cloaked>();
    insert(&mut app, guard, DarkRadius(2));
    assert_eq!(ask(&mut app, answers), [false; 4]);
    insert(&mut app, spy, LightSource::default());
    assert_eq!(ask(&mut app, answers), [true; 4]);
}

#[test]
fn allies_compute_no_view_twice() {
    let reads = Arc::new(AtomicU32::new(0));
    let count = reads.clone();
    let mut app = app_on(boxed(FnMap::new(Bounds::ENDLESS, move |_| {
        count.fetch_add(1, Relaxed) == u32::MAX
    })));
    spawn(&mut app, (viewer(1, BLUE), at(7)));
    assert_eq!(frame(&mut app, RED), ".........");
    // Each team reads the tiles once for its known map.
    let to_cast_and_record = reads.swap(0, Relaxed);
    alliances(&mut app).set(RED, BLUE, true);
    assert_eq!(frame(&mut app, RED), "......VVV");
    assert!(reads.swap(0, Relaxed) < to_cast_and_record);
    alliances(&mut app).set(BLUE, RED, false);
    assert_eq!(frame(&mut app, RED), "......eee");
    assert!(reads.load(Relaxed) <= 1, "only the tile under the viewer may be read");
}

#[test]
fn a_building_sees_all_around_and_has_no_hole() {
    let mut app = app_on(OpacityMap::new(Bounds::around((0, 0), 9)));
    let centred = (Footprint::new(3, 3).centred(), SightBlocker, Spottable::default());
    spawn(&mut app, (centred, viewer(3, RED), at(0)));
    spawn(&mut app, (viewer(6, BLUE), at(5)));
    let even = spawn(
        &mut app,
        (Footprint::new(2, 2).centred(), SightBlocker, Transform::from_xyz(-7.001, 7.001, 0.0)),
    );
    assert!(ask(&mut app, move |vision| Bounds::new((-8, 6), (-6, 8))
        .tiles()
        .all(|tile| vision.map().unwrap().is_opaque(tile))
        && vision.tile_of(even).is_some()));
    assert!(
        Bounds::around((0, 0), 3).tiles().all(|tile| fogs(&mut app).state(RED, tile) == Visible)
    );
    assert_eq!(
        [1, 0, -1, -2].map(|x| fogs(&mut app).state(BLUE, (x, 0))),
        [Visible, Explored, Explored, Unseen]
    );
}

#[test]
fn a_childs_scale_does_not_turn_its_cone() {
    let (cone, turn) =
        (Sight::new(4).with_cone(Vec2::ONE, 60.0).unwrap(), Quat::from_rotation_z(1.0));
    let views =
        [None, Some(Vec3::new(1.0, -1.0, 1.0)), Some(Vec3::new(1.0, 1.0, 0.0))].map(|scale| {
            let mut app = app_on(boxed(FnMap::new(Bounds::ENDLESS, |_| false)));
            let parent = spawn(&mut app, (Transform::from_xyz(3.5, 0.5, 0.0), Disabled));
            let guard = spawn(
                &mut app,
                (
                    Viewer::new(cone, RED),
                    ConeFollowsRotation,
                    Transform::from_xyz(3.5, 0.5, 0.0).with_rotation(turn),
                ),
            );
            scale.into_iter().for_each(|scale| {
                insert(
                    &mut app,
                    guard,
                    (ChildOf(parent), Transform::from_rotation(turn).with_scale(scale)),
                )
            });
            app.update();
            Vec::from_iter(fogs(&mut app).team(RED).visible())
        });
    assert!(views[0].contains(&IVec2::new(3, 3)) && views.iter().all(|view| *view == views[0]));
}

#[test]
fn spotting_can_be_observed_on_the_entity() {
    #[derive(Component)]
    #[require(Viewer, Footprint)]
    struct Scout;
    let mut app = app_on(corridor());
    spawn(&mut app, (Scout, at(0)));
    let orc = spawn(&mut app, (Spottable::default(), at(3)));
    app.world_mut().entity_mut(orc).observe(
        |spotted: On<EntitySpotted>, mut commands: Commands| {
            commands.entity(spotted.entity).despawn()
        },
    );
    app.update();
    assert!(app.world().get_entity(orc).is_err());
}

#[test]
fn an_inspector_edits_radius_and_cone() {
    use bevy_reflect::GetPath;
    let mut app = app_on(corridor());
    let guard = spawn(&mut app, (viewer(1, RED), SightControls::default(), at(4)));
    assert_eq!(frame(&mut app, RED), "...VVV...");
    let mut controls = app.world_mut().get_mut::<SightControls>(guard).unwrap();
    *controls.path_mut::<u32>("radius").unwrap() += 1;
    *controls.path_mut::<f32>("cone_degrees").unwrap() = 90.0;
    assert_eq!(frame(&mut app, RED), "...eVVV..");
    app.world_mut().get_mut::<SightControls>(guard).unwrap().facing = Vec2::ZERO;
    assert_eq!(frame(&mut app, RED), "...eVVV..");
    assert_eq!(app.world().get::<SightControls>(guard).unwrap().facing, Vec2::X);
    insert(&mut app, guard, SightControls::default());
    assert_eq!(frame(&mut app, RED), "...eVVV..");
}

#[test]
fn the_part_of_a_target_that_is_in_the_dark_is_not_exposed() {
    let mut app = app_on(corridor());
    the_map(&mut app).insert(Ambience::new([0; 3], 30));
    let guard = spawn(&mut app, (viewer(8, RED), DarkRadius(2), at(0)));
    let snake = spawn(&mut app, (Spottable::default(), Footprint::new(3, 1), at(2)));
    app.update();
    let exposure = move |vision: Vision| vision.exposure(guard, snake);
    assert_eq!(app.world_mut().run_system_once(exposure).unwrap(), 255 / 3);
}

#[test]
fn a_tile_is_found_from_its_centre_in_every_shape() {
    use {HexLayout::*, TileShape::*};
    for shape in [Rectangle, Diamond, StaggeredDiamond, AxialHexColumns]
        .into_iter()
        .chain([Axial, OddRows, EvenRows, OddColumns, EvenColumns].map(Hex))
    {
        let layout =
            GridLayout::new(Vec2::new(30.0, 20.0)).with_shape(shape).with_y_axis(TileYAxis::NegZ);
        for tile in Bounds::around((0, 0), 3) {
            assert!(
                [Vec3::ZERO, Vec3::new(7.0, 0.0, 3.0)]
                    .iter()
                    .all(|&aside| layout.tile_at(layout.centre_of(tile) - aside) == Some(tile)),
                "{shape:?}"
            );
        }
    }
}

#[test]
fn the_systems_have_no_ambiguities() {
    for plugin in [FogPlugin::default(), FogPlugin::in_schedule(Update)] {
        let mut app = App::new();
        app.add_plugins((bevy_app::TaskPoolPlugin::default(), TransformPlugin, plugin));
        app.configure_schedules(ScheduleBuildSettings {
            ambiguity_detection: LogLevel::Error,
            ..Default::default()
        });
        spawn(&mut app, SightMap::new(corridor()));
        spawn(&mut app, (viewer(0, RED), at(0)));
        assert_eq!(frame(&mut app, RED), "V........");
    }
}
