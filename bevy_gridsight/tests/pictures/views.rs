//! Cameras that show different teams, maps and storeys.

use bevy::camera::visibility::{NoCpuCulling, RenderLayers};
use bevy::prelude::*;
use bevy_gridsight::{
    Altitude, Footprint, RevealedTo, SightBlocker, Storey, TileYAxis, prelude::*,
};

use crate::stage::*;

fn on_the_ground() -> GridLayout {
    GridLayout::default().with_y_axis(TileYAxis::PosZ)
}

fn white_unit(stage: &mut Stage, x: f32, z: f32) -> Entity {
    let unit = stage.lay(unlit(WHITE), vec3(x, 0.5, z), Vec2::splat(0.8));
    stage.insert(unit, UnderFog::Hide);
    unit
}

#[test]
fn each_half_of_a_split_screen_has_the_fog_the_units_and_the_ghosts_of_its_team() {
    for msaa in [Msaa::Sample4, Msaa::Off] {
        let mut stage = Stage::new();
        stage.lay_ground();
        stage.resource::<FogLook>().explored_brightness = 1.0;
        stage.resource::<FogLook>().explored_saturation = 1.0;
        stage.fogs().reveal(Team(1), Bounds::new((8, 0), (24, 12))).unwrap();
        let rival = stage.spawn((Viewer::new(Sight::new(3), Team(1)), TilePosition(ivec2(12, 9))));
        let other =
            stage.spawn((camera_on(&stage.target), FogCamera::default().with_team(Team(1))));
        stage.insert(stage.camera, (half_screen(0), msaa));
        stage.insert(other, (half_screen(1), msaa));

        let (unit, tower) = (white_unit(&mut stage, 12.5, 2.5), white_unit(&mut stage, 12.5, 9.5));
        stage.insert(unit, NoCpuCulling);
        stage.insert(tower, UnderFog::LeaveGhost);
        // A camera of its own draws the unit's health bar, for each half.
        let bar = stage.lay(unlit(WHITE), vec3(2.0, 0.0, 0.0), Vec2::ONE);
        stage.insert(bar, (ChildOf(unit), RenderLayers::layer(1), Visibility::Visible));
        for (half, parent) in [stage.camera, other].into_iter().enumerate() {
            let on_top = Camera {
                order: 2 * half as isize + 1,
                clear_color: ClearColorConfig::None,
                ..half_screen(half as u32)
            };
            let camera = stage.spawn((
                camera_on(&stage.target),
                on_top,
                RenderLayers::layer(1),
                ChildOf(parent),
            ));
            stage.insert(camera, (Transform::IDENTITY, msaa));
        }
        stage.frame();
        stage.insert(rival, TilePosition(ivec2(12, 2)));
        stage.app.world_mut().despawn(tower);

        let places = [(4.5, 6.5), (12.5, 2.5), (14.5, 2.5), (12.5, 9.5), (20.5, 6.5)];
        let picture =
            |stage: &Stage, camera| places.map(|(x, z)| stage.seen_by(camera, vec3(x, 0.0, z)));
        stage.settle_checking(|stage| assert!(!picture(stage, stage.camera).contains(&WHITE)));
        assert_near(
            picture(&stage, stage.camera),
            [RED, RED, RED, RED, BLUE],
            &format!("team 0, {msaa:?}"),
        );
        assert_near(
            picture(&stage, other),
            [BLUE, WHITE, WHITE, WHITE, RED],
            &format!("team 1, {msaa:?}"),
        );
    }
}

#[test]
fn a_camera_draws_only_the_map_that_it_names() {
    let mut stage = Stage::new();
    let (ground, cellar) =
        (stage.lay_ground(), stage.spawn((SightMap::new(OpacityMap::new(MAP)), on_the_ground())));
    [ground, stage.scout].into_iter().for_each(|entity| stage.insert(entity, OnMap(stage.map)));
    let floor = stage.lay(unlit(WHITE), vec3(12.0, 1.0, 6.0), vec2(24.0, 12.0));
    stage.insert(floor, OnMap(cellar));
    stage.spawn((Viewer::new(Sight::new(3), Team(0)), TilePosition(ivec2(20, 6)), OnMap(cellar)));
    assert!(stage.settle().pixels().all(|pixel| pixel == BLUE), "it names none");
    for (map, expected) in [(stage.map, [RED, EXPLORED_RED, BLUE]), (cellar, [BLUE, BLUE, WHITE])] {
        stage.insert(stage.camera, FogCamera::default().with_map(map));
        assert_near(stage.settle().thirds(6.0), expected, &format!("{map}"));
    }
}

#[test]
fn a_cut_away_shows_its_storey_and_those_below_each_with_its_own_fog() {
    let mut stage = Stage::new();
    let mut house = TerrainMap3d::new(MAP, 0..3, 4);
    // The scout is indoors, below a floor that only reaches over the first two thirds. The roof is over the first.
    MAP.tiles().for_each(|tile| house.set_floor(tile.extend(1), tile.x < 16));
    MAP.tiles().for_each(|tile| house.set_floor(tile.extend(2), tile.x < 8));
    stage.insert(
        stage.map,
        (
            SightMap::with_storeys(house),
            TeamFogs::default(),
            on_the_ground().with_storey_height(3.0),
        ),
    );
    stage.fogs().reveal(Team(0), (Bounds::new((16, 0), (24, 12)), 0)).unwrap();
    stage.spawn((Viewer::new(Sight::new(2), Team(0)), TilePosition(ivec2(12, 6)), Storey(1)));
    stage.lay_ground();
    let slab = |x: f32, height: f32, width: f32| {
        Transform::from_xyz(x, height - 0.3, 6.0).with_scale(vec3(width, 0.6, 12.0))
    };
    let floor = stage.block(slab(8.0, 3.0, 16.0));
    let white = stage.add(unlit(WHITE));
    stage.insert(floor, MeshMaterial3d(white));
    stage.block(slab(4.0, 6.0, 8.0));
    // Its top touches the floor above.
    stage.block(Transform::from_xyz(4.5, 1.5, 2.5).with_scale(vec3(1.0, 3.0, 1.0)));

    let lamp = stage.spawn((PointLight::default(), Transform::from_xyz(4.5, 2.8, 6.5)));
    stage.insert(stage.camera, FogCamera::default().with_storey(0));
    stage.settle();
    assert!(
        stage.app.world().get::<ViewVisibility>(lamp).unwrap().get(),
        "a lamp under the ceiling"
    );

    let mut check = |storey, expected, case| {
        stage.app.world_mut().get_mut::<FogCamera>(stage.camera).unwrap().storey = storey;
        assert_near(stage.settle().thirds(6.0), expected, case);
        stage.at(4.5, 2.5)
    };
    let wall = check(Some(0), [RED, BLUE, EXPLORED_RED], "the ground floor");
    assert_near([wall], [RED], "the top of a wall");
    check(Some(1), [BLUE, WHITE, EXPLORED_RED], "the first floor");
    check(None, [BLUE, WHITE, EXPLORED_RED], "all storeys, with a roof that nobody has seen");
    stage.fogs().reveal(Team(0), (MAP, 2)).unwrap();
    assert_near(stage.settle().thirds(6.0), [EXPLORED_RED, WHITE, EXPLORED_RED], "a known roof");
}

#[test]
fn a_camera_in_a_cellar_sees_its_ceiling_and_no_sky_on_unseen_tiles() {
    let mut stage = Stage::new();
    let mut cellar = TerrainMap3d::new(MAP, -1..1, 4);
    MAP.tiles().for_each(|tile| cellar.set_floor(tile.extend(0), true));
    stage.insert(
        stage.map,
        (
            SightMap::with_storeys(cellar),
            TeamFogs::default(),
            on_the_ground().with_storey_height(3.0),
        ),
    );
    stage.insert(stage.scout, Storey(-1));
    stage.block(Transform::from_xyz(12.0, -0.1, 6.0).with_scale(vec3(24.0, 0.2, 12.0)));
    let indoors = Transform::from_xyz(12.0, -1.0, 6.0);
    stage.insert(stage.camera, indoors.looking_to(Vec3::Y, Vec3::Z));
    assert_near([stage.settle().at(4.0, 6.0)], [RED], "the ceiling");
    stage.insert(
        stage.camera,
        (indoors.looking_to(Vec3::NEG_Y, Vec3::NEG_Z), FogCamera::default().with_storey(-1)),
    );
    assert_near([stage.settle().at_point(vec3(20.0, -3.0, 6.0))], [BLUE], "the floor");
}

#[test]
fn what_the_team_sees_over_unseen_tiles_is_drawn_with_only_its_own_tiles() {
    let mut stage = Stage::new();
    stage.lay_ground();
    let mut land = TerrainMap::new(MAP);
    (0..12).for_each(|y| land.set_elevation((8, y), 10));
    stage.explore(land, |_| false);
    stage.insert(stage.scout, Viewer::new(Sight::new(30), Team(0)));
    let [sniper, own, flyer, lurker] =
        [1.5, 4.5, 7.5, 10.5].map(|z| white_unit(&mut stage, 20.5, z));
    stage.insert(sniper, RevealedTo::new([Team(0)]));
    stage.insert(own, OwnedBy(Team(0)));
    stage.insert(flyer, Altitude(200));
    let hall = stage.lay(unlit(WHITE), vec3(4.5, 0.5, 2.5), Vec2::splat(3.0));
    stage.insert(hall, (UnderFog::LeaveGhost, SightBlocker, Footprint::new(3, 3).centred()));

    let column = |stage: &Stage, x| [1.5, 4.5, 7.5, 10.5].map(|z| stage.at(x, z));
    stage.settle();
    assert_eq!(stage.fogs().state(Team(0), (20, 7)), FogState::Unseen);
    assert_near(column(&stage, 20.5), [WHITE, WHITE, WHITE, BLUE], "the units");
    assert_near([stage.at(4.5, 2.5)], [WHITE], "the middle of a building");
    [19.8, 21.2].into_iter().for_each(|x| assert_near(column(&stage, x), [BLUE; 4], "beside them"));

    stage.app.world_mut().entity_mut(sniper).remove::<RevealedTo>();
    stage.insert(own, Transform::from_xyz(22.5, 0.5, 4.5));
    stage.insert(lurker, OwnedBy(Team(1)));
    assert_near(
        column(stage.frame(), 20.5),
        [BLUE, BLUE, WHITE, BLUE],
        "once the sniper hides, and a unit has moved on",
    );
    assert_near([stage.at(22.5, 4.5)], [WHITE], "where that is now");

    // Of this ship, the team only ever sees the first tile.
    stage.insert(stage.scout, Viewer::new(Sight::new(2), Team(0)));
    stage.explore(OpacityMap::new(MAP), |_| false);
    let ship = stage.lay(unlit(WHITE), vec3(5.5, 0.5, 6.5), vec2(5.0, 1.0));
    stage.insert(ship, (UnderFog::LeaveGhost, Footprint::new(5, 1).centred()));
    assert_near([stage.settle().at(6.5, 6.5)], [WHITE], "a ship");
    stage.app.world_mut().despawn(stage.scout);
    assert_near([stage.frame().at(6.5, 6.5)], [[137; 3]], "its ghost");
}
