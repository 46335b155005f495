//! Mistakes in a game's setup, and Bevy's habits.

use std::cell::RefCell;

use super::*;

thread_local!(static LOGGED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

struct Recorder;

impl log::Log for Recorder {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }
    fn log(&self, record: &log::Record) {
        LOGGED.with_borrow_mut(|all| all.push(record.args().to_string()));
    }
    fn flush(&self) {}
}

#[test]
fn each_mistake_is_logged_once_with_its_cause() {
    log::set_logger(&Recorder).unwrap();
    log::set_max_level(log::LevelFilter::Warn);
    type Mistake = fn(&mut App);
    let mistakes: [(&str, Mistake); 11] = [
        ("give both the same", |app| {
            the_map(app).insert(GridLayout::default().with_shape(TileShape::Hex(HexLayout::Axial)));
        }),
        ("until an entity has a SightMap", |app| the_map(app).despawn()),
        ("there are 2 maps, so it needs an OnMap", |app| _ = spawn(app, SightMap::new(corridor()))),
        ("needs a TilePosition", |app| _ = spawn(app, viewer(1, RED))),
        ("needs a TilePosition", |app| _ = spawn(app, Cloaked)),
        ("finite", |app| _ = spawn(app, (viewer(1, RED), Transform::from_translation(Vec3::NAN)))),
        ("nothing without a Viewer", |app| _ = spawn(app, (Detector, at(0)))),
        ("Storey(2), but its map has the storeys 0..1", |app| {
            _ = spawn(app, (viewer(1, RED), at(0), Storey(2)))
        }),
        ("OpacityMap`, and not a `i32`", |app| {
            assert!(
                the_map(app).get_mut::<SightMap>().unwrap().edit::<i32>(Bounds::ENDLESS).is_none()
            )
        }),
        ("end in `_3d`", |app| {
            let archer = spawn(app, (viewer(1, RED), at(0)));
            assert!(ask(app, move |vision| vision.line_of_fire_3d(archer, archer)).is_none());
        }),
        ("through `Vision::on`", |app| {
            app.update();
            spawn(app, SightMap::new(corridor()));
            assert_eq!(
                app.world_mut()
                    .run_system_once(|vision: Vision| vision.state(RED, (8, 0)))
                    .unwrap(),
                Unseen
            );
            let other = app
                .world_mut()
                .query_filtered::<Entity, With<SightMap>>()
                .iter(app.world())
                .last()
                .unwrap();
            app.world_mut().despawn(other);
        }),
    ];
    for (cause, make) in mistakes {
        let mut app = app_on(corridor());
        spawn(&mut app, (viewer(0, RED), at(8)));
        make(&mut app);
        (0..3).for_each(|_| app.update());
        let logged = LOGGED.take();
        assert!(matches!(&logged[..], [only] if only.contains(cause)), "{cause}: {logged:?}");
    }
}

#[test]
fn a_disabling_component_of_the_games_own_blinds_a_viewer() {
    #[derive(Component)]
    struct Asleep;
    let mut app = app_on(corridor());
    app.world_mut().register_disabling_component::<Asleep>();
    let guard = spawn(&mut app, (viewer(1, RED), at(0)));
    app.update();
    insert(&mut app, guard, (Asleep, at(4)));
    assert_eq!([(); 2].map(|()| frame(&mut app, RED)), ["ee......."; 2]);
    app.world_mut().entity_mut(guard).remove::<Asleep>();
    assert_eq!(frame(&mut app, RED), "ee.VVV...");
}

#[test]
fn all_state_is_registered_for_reflection() {
    let app = app_on(corridor());
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let names = "TeamFogs plugin::GridLayout plugin::Alliances plugin::Ambience OnMap MapMembers Storey Viewer TilePosition \
        ConeFollowsRotation SightBlocker Footprint Spottable Cloaked Detector DarkRadius LightSource Altitude OwnedBy RevealedTo";
    for name in names.split(' ') {
        let kind = registry.get_with_type_path(&format!("gridsight::{name}")).expect(name);
        assert!(kind.data::<ReflectComponent>().is_some(), "{name}");
    }
}
