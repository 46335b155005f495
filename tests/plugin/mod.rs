//! The Bevy plugin in a headless `App`.

mod history;
mod knowledge;
mod laws;
mod levels;
mod multiplayer;
mod saves;
mod setup;
mod strategy;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy_app::{App, FixedUpdate, Update};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::RunSystemOnce};
use bevy_transform::{TransformPlugin, components::Transform};
use gridsight::FogState::{Explored, Unseen, Visible};
use gridsight::glam::{Quat, Vec3};
use gridsight::*;

use crate::support::boxed;

const RED: Team = Team(0);
const BLUE: Team = Team(1);

fn app_on(map: impl TileMap + Send + Sync + 'static) -> App {
    let mut app = App::new();
    app.add_plugins(FogPlugin::default()).world_mut().spawn(SightMap::new(map));
    app
}

/// Of an app with one map.
fn the_map(app: &mut App) -> EntityWorldMut<'_> {
    let map =
        app.world_mut().query_filtered::<Entity, With<TeamFogs>>().single(app.world()).unwrap();
    app.world_mut().entity_mut(map)
}

fn alliances(app: &mut App) -> Mut<'_, Alliances> {
    the_map(app).into_mut().unwrap()
}

fn spottable(app: &App, entity: Entity) -> &Spottable {
    app.world().get(entity).unwrap()
}

fn corridor() -> OpacityMap {
    OpacityMap::new(Bounds::from_size(9, 1))
}

fn at(x: i32) -> TilePosition {
    TilePosition(IVec2::new(x, 0))
}

fn viewer(radius: u32, team: Team) -> Viewer {
    Viewer::new(Sight::new(radius), team)
}

fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

fn insert(app: &mut App, entity: Entity, bundle: impl Bundle) {
    app.world_mut().entity_mut(entity).insert(bundle);
}

fn fogs(app: &mut App) -> Mut<'_, TeamFogs> {
    the_map(app).into_mut().unwrap()
}

/// Runs a frame and draws the corridor: `V` visible, `e` explored, `.` unseen.
fn frame(app: &mut App, team: Team) -> String {
    app.update();
    (0..9).map(|x| ['.', 'e', 'V'][fogs(app).state(team, (x, 0)) as usize]).collect()
}

/// Through a save.
fn copy<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap()
}

fn ask<T: 'static>(app: &mut App, question: impl Fn(Vision) -> T + Send + Sync + 'static) -> T {
    app.update();
    app.world_mut().run_system_once(move |vision: Vision| question(vision)).unwrap()
}

fn drain<M: Message>(app: &mut App) -> Vec<M> {
    app.world_mut().resource_mut::<Messages<M>>().drain().collect()
}

#[test]
fn each_team_has_its_own_fog() {
    let mut app = app_on("...#.....".parse::<OpacityMap>().unwrap());
    let scout = spawn(&mut app, (viewer(8, RED), at(0)));
    spawn(&mut app, (viewer(1, BLUE), at(8)));
    assert_eq!([frame(&mut app, RED), frame(&mut app, BLUE)], ["VVVV.....", ".......VV"]);
    insert(&mut app, scout, (viewer(1, RED), at(4)));
    assert_eq!(frame(&mut app, RED), "eeeVVV...");
}

#[test]
fn a_viewer_that_leaves_stops_revealing_in_the_same_update() {
    let ways: [fn(EntityWorldMut); 4] = [
        |entity| entity.despawn(),
        |mut entity| _ = entity.remove::<Viewer>(),
        |mut entity| _ = entity.insert(Disabled),
        |mut entity| entity.get_mut::<Viewer>().unwrap().team = BLUE,
    ];
    for (index, leave) in ways.into_iter().enumerate() {
        let mut app = app_on(corridor());
        let scout = spawn(&mut app, (viewer(1, RED), at(1)));
        app.update();
        leave(app.world_mut().entity_mut(scout));
        assert_eq!(frame(&mut app, RED), "eee......");
        assert_eq!(fogs(&mut app).state(BLUE, (1, 0)), if index == 3 { Visible } else { Unseen });
        if index == 2 {
            app.world_mut().entity_mut(scout).remove::<Disabled>();
            assert_eq!(frame(&mut app, RED), "VVV......");
        }
    }
}

#[test]
fn blockers_come_move_and_go() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(8, RED), at(0)));
    let [door, boulder] = [(); 2].map(|()| spawn(&mut app, (SightBlocker, at(2))));
    assert_eq!(frame(&mut app, RED), "VVV......");
    insert(&mut app, boulder, at(5));
    assert_eq!(frame(&mut app, RED), "VVV......");
    app.world_mut().entity_mut(door).remove::<SightBlocker>();
    assert_eq!(frame(&mut app, RED), "VVVVVV...");
    app.world_mut().despawn(boulder);
    assert_eq!(frame(&mut app, RED), "VVVVVVVVV");
    insert(&mut app, door, SightBlocker);
    assert_eq!(frame(&mut app, RED), "VVVeeeeee");
}

#[test]
fn blockers_are_walls_across_word_boundaries() {
    let (bounds, sight) = (Bounds::around((0, 0), 90), Sight::new(90));
    let is_blocked = |tile: IVec2| (tile.x * 31 + tile.y * tile.y * 17).rem_euclid(97) == 1;
    let mut app = app_on(OpacityMap::new(bounds));
    for tile in bounds.tiles().filter(|&tile| is_blocked(tile)) {
        spawn(&mut app, (SightBlocker, TilePosition(tile)));
    }
    spawn(&mut app, (Viewer::new(sight, RED), at(3)));
    app.update();
    let (expected, fogs) =
        (sight.fov(&boxed(FnMap::new(bounds, is_blocked)), (3, 0)), fogs(&mut app));
    assert!(
        bounds.tiles().all(|tile| (fogs.state(RED, tile) == Visible) == expected.contains(tile))
    );
}

#[test]
fn transforms_become_tiles_in_every_layout() {
    let position = Vec3::new(99.0, 75.0, 341.0);
    for (y_axis, y) in
        [(TileYAxis::PosY, -7), (TileYAxis::NegY, 6), (TileYAxis::PosZ, 2), (TileYAxis::NegZ, -3)]
    {
        let layout = GridLayout::new(Vec2::new(10.0, 20.0))
            .with_origin(Vec3::new(100.0, 200.0, 300.0))
            .with_y_axis(y_axis);
        let mut app = app_on(boxed(FnMap::new(Bounds::ENDLESS, |_| false)));
        spawn(&mut app, (viewer(0, RED), Transform::from_translation(position)));
        app.update();
        the_map(&mut app).insert(layout);
        app.update();
        assert!(fogs(&mut app).team(RED).visible().eq([IVec2::new(-1, y)]), "{y_axis:?}");
        assert_eq!(layout.tile_at(layout.centre_of((-5, 7))), Some(IVec2::new(-5, 7)));
    }
    assert_eq!(GridLayout::default().tile_at(Vec3::new(-2.0, 3.0, 0.0)), Some(IVec2::new(-2, 3)));
    assert_eq!(GridLayout::new(Vec2::ZERO).tile_at(Vec3::ONE), None);
}

#[test]
fn a_child_follows_its_parent_and_a_tile_position_wins() {
    let mut app = app_on(corridor());
    app.add_plugins((bevy_app::TaskPoolPlugin::default(), TransformPlugin));
    let cart = spawn(&mut app, Transform::from_xyz(2.0, 0.0, 0.0));
    let rider =
        spawn(&mut app, (viewer(0, RED), Transform::from_xyz(1.5, 0.5, 0.0), ChildOf(cart)));
    assert_eq!(frame(&mut app, RED), "...V.....");
    insert(&mut app, rider, at(0));
    insert(&mut app, cart, Transform::from_xyz(5.0, 0.0, 0.0));
    assert_eq!(frame(&mut app, RED), "V..e.....");
    app.world_mut().entity_mut(rider).remove::<TilePosition>();
    assert_eq!(frame(&mut app, RED), "e..e..V..");
}

#[test]
fn a_child_is_in_place_before_transforms_are_propagated() {
    let mut app = app_on(corridor());
    let cart = spawn(&mut app, Transform::from_xyz(2.0, 0.0, 0.0).with_scale(Vec3::splat(2.0)));
    let seat = spawn(&mut app, (Transform::from_xyz(1.0, 0.0, 0.0), ChildOf(cart)));
    spawn(&mut app, (viewer(0, RED), Transform::from_xyz(0.6, 0.2, 0.0), ChildOf(seat)));
    assert_eq!(frame(&mut app, RED), ".....V...");
}

#[test]
fn a_cone_follows_the_rotation() {
    let quarter = std::f32::consts::FRAC_PI_2;
    for (y_axis, rotation, ahead) in [
        (TileYAxis::PosY, Quat::from_rotation_z(quarter), IVec2::Y),
        (TileYAxis::NegY, Quat::from_rotation_z(quarter), IVec2::NEG_Y),
        (TileYAxis::PosZ, Quat::from_rotation_y(quarter), IVec2::NEG_Y),
    ] {
        let cone = |facing: IVec2| Sight::new(9).with_cone(facing.as_vec2(), 90.0).unwrap();
        let map = OpacityMap::new(Bounds::around((0, 0), 9));
        let mut app = app_on(map.clone());
        the_map(&mut app).insert(GridLayout::default().with_y_axis(y_axis));
        let guard = spawn(
            &mut app,
            (Viewer::new(cone(IVec2::X), RED), ConeFollowsRotation, at(0), Transform::IDENTITY),
        );
        app.update();
        insert(&mut app, guard, Transform::from_rotation(rotation));
        app.update();
        let fogs = fogs(&mut app);
        let view = cone(ahead).fov(&map, (0, 0));
        assert!(
            map.bounds()
                .tiles()
                .all(|tile| (fogs.state(RED, tile) == Visible) == view.contains(tile))
        );
    }
}

#[test]
fn teams_reveal_share_forget_and_hear_of_discoveries() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(1, BLUE), at(8)));
    app.update();
    let news: Vec<_> = drain::<TilesDiscovered>(&mut app)
        .into_iter()
        .map(|news| (news.team, news.tiles().collect::<Vec<_>>()))
        .collect();
    assert_eq!(news, [(BLUE, vec![at(7).0, at(8).0])]);

    fogs(&mut app).reveal(RED, Bounds::from_size(3, 1)).unwrap();
    fogs(&mut app).reveal_tiles(RED, [(4, 0)]);
    fogs(&mut app).learn_from(RED, BLUE);
    fogs(&mut app).forget(RED, Bounds::from_size(1, 1));
    assert_eq!(frame(&mut app, RED), ".ee.e..ee");
    assert_eq!(drain::<TilesDiscovered>(&mut app)[0].tiles().count(), 5);
    app.update();
    assert_eq!(drain::<TilesDiscovered>(&mut app), []);
}

#[test]
fn entities_are_spotted_and_lost() {
    let mut app = app_on(corridor());
    spawn(&mut app, (viewer(2, RED), at(4)));
    let ogre = spawn(&mut app, (Spottable::default(), Footprint::new(2, 1), at(0)));
    let mut news = |change: &dyn Fn(&mut App)| {
        change(&mut app);
        app.update();
        let spotted = drain::<EntitySpotted>(&mut app)
            .into_iter()
            .map(|m| ("spotted", m.entity, m.team, m.tile.x));
        spotted
            .chain(
                drain::<EntityLost>(&mut app)
                    .into_iter()
                    .map(|m| ("lost", m.entity, m.team, m.tile.x)),
            )
            .collect::<Vec<_>>()
    };
    assert_eq!(news(&|_| {}), []);
    assert_eq!(news(&|app| insert(app, ogre, at(1))), [("spotted", ogre, RED, 2)]);
    assert_eq!(news(&|app| insert(app, ogre, at(6))), []);
    assert_eq!(news(&|app| insert(app, ogre, at(7))), [("lost", ogre, RED, 6)]);
    assert_eq!(news(&|app| _ = spawn(app, (viewer(0, BLUE), at(8)))), [("spotted", ogre, BLUE, 8)]);
    let [lost, spotted] = ["lost", "spotted"].map(|what| (what, ogre, BLUE, 8));
    assert_eq!(news(&|app| insert(app, ogre, Disabled)), [lost]);
    assert_eq!(news(&|app| _ = app.world_mut().entity_mut(ogre).remove::<Disabled>()), [spotted]);
    assert_eq!(news(&|app| insert(app, ogre, Spottable::default())), [spotted, lost]);
    assert_eq!(news(&|app| _ = app.world_mut().despawn(ogre)), [("lost", ogre, BLUE, 8)]);
}

#[test]
fn vision_answers_beside_a_system_that_moves_things() {
    let mut app = app_on(corridor());
    let [archer, near, far] =
        [0, 2, 6].map(|x| spawn(&mut app, (viewer(8, Team(x as u32)), at(x))));
    let (door, stranger) = (spawn(&mut app, (SightBlocker, at(4))), spawn(&mut app, at(1)));
    app.update();
    let ask = move |vision: Vision, _: Query<(&mut TilePosition, &mut Transform, &mut Viewer)>| {
        assert_eq!(
            [near, door, far, stranger].map(|target| vision.can_see(archer, target)),
            [true, true, false, false]
        );
        let blocked = ShotOutcome::Blocked(Obstacle::Tile(at(4).0));
        assert_eq!(vision.line_of_fire(archer, far).map(|shot| shot.outcome()), Some(blocked));
        assert!(
            vision.line_of_fire_to_tile(archer, (3, 0)).unwrap().is_clear()
                && vision.line_of_fire(stranger, far).is_none()
        );
        assert_eq!((vision.state(RED, (5, 0)), vision.tile_of(far)), (Unseen, Some(at(6).0)));
    };
    app.world_mut().run_system_once(ask).unwrap();
}

#[test]
fn another_schedule_misses_nothing_between_its_runs() {
    let mut app = App::new();
    app.add_plugins(FogPlugin::in_schedule(FixedUpdate))
        .world_mut()
        .spawn(SightMap::new(corridor()));
    let scout = spawn(&mut app, (viewer(0, RED), at(0)));
    let step =
        |mut tiles: Query<&mut TilePosition>| tiles.iter_mut().for_each(|mut tile| tile.0.x += 1);
    app.add_systems(FixedUpdate, step.before(FogSystems::Track));
    assert_eq!(frame(&mut app, RED), ".........");
    app.world_mut().run_schedule(FixedUpdate);
    app.world_mut().despawn(scout);
    assert!((0..5).all(|_| frame(&mut app, RED) == ".V......."));
    app.world_mut().run_schedule(FixedUpdate);
    assert_eq!(fogs(&mut app).state(RED, (1, 0)), Explored);
}

#[test]
fn a_frame_in_which_nothing_changed_computes_no_view() {
    let (reads, changes) = (Arc::new(AtomicU32::new(0)), Arc::new(AtomicU32::new(0)));
    let (count_read, count_change) = (reads.clone(), changes.clone());
    let mut app = app_on(boxed(FnMap::new(Bounds::ENDLESS, move |_| {
        count_read.fetch_add(1, Relaxed) == u32::MAX
    })));
    app.add_systems(Update, move |fogs: Single<Ref<TeamFogs>>| {
        _ = count_change.fetch_add(fogs.is_changed().into(), Relaxed)
    });
    let scout = spawn(&mut app, (viewer(8, RED), Spottable::default(), Transform::IDENTITY));
    spawn(&mut app, (SightBlocker, at(2)));
    (0..2).for_each(|_| app.update());
    assert!(reads.swap(0, Relaxed) > 0 && changes.swap(0, Relaxed) > 0);
    insert(&mut app, scout, Transform::from_xyz(0.5, 0.5, 0.0));
    (0..3).for_each(|_| app.update());
    assert_eq!((reads.load(Relaxed), changes.load(Relaxed)), (0, 0));
}
