//! The camera's pass: on what it draws the fog, when, and what it leaves clear.

use bevy::asset::uuid_handle;
use bevy::camera::{Hdr, Viewport, visibility::RenderLayers};
use bevy::{prelude::*, render::render_resource::AsBindGroup, shader::ShaderRef};
use bevy_gridsight::{FogImages, FogMask, Spectator, TileYAxis, prelude::*};

use crate::stage::*;

const FOGGED: [Rgb; 3] = [RED, EXPLORED_RED, BLUE];

const SHADER: Handle<Shader> = uuid_handle!("d3a1f6b8-52c7-4e09-8b64-1c9e7f20a5d3");

/// A material that knows nothing of the fog.
#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct Custom {}

impl Material for Custom {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

fn set_shader(stage: &mut Stage, source: &'static str) {
    let shader = Shader::from_wesl(source, "test.wesl");
    stage.resource::<Assets<Shader>>().insert(&SHADER, shader).unwrap();
}

#[test]
fn every_material_is_fogged_from_the_first_frame_under_every_camera() {
    let mut stage = Stage::with_fog_camera(MaterialPlugin::<Custom>::default());
    set_shader(
        &mut stage,
        "@fragment fn red() -> @location(0) vec4f { return vec4(1.0, 0.0, 0.0, 1.0); }",
    );
    let rows = [1.5, 4.5, 7.5, 10.5];
    let [standard, custom, glass, water] = rows.map(|z| vec3(12.0, 0.0, z));
    let strip = vec2(24.0, 3.0);
    let transparent = || StandardMaterial { alpha_mode: AlphaMode::Blend, ..unlit(RED) };
    stage.lay(unlit(RED), standard, strip);
    stage.lay(Custom {}, custom, strip);
    stage.lay(unlit([255; 3]), glass, strip);
    stage.lay(transparent(), glass + Vec3::Y * 0.1, strip);
    stage.lay(transparent(), water, strip);

    // Bevy needs some frames to load its shaders. They may be black, but must not show an unseen thing.
    stage.wait_until(|stage| {
        let is_drawn = |z: &f32| is_near(stage.at(THIRDS[0], *z), RED);
        for z in rows {
            let unseen = stage.at(THIRDS[2], z);
            assert!(unseen == BLUE || unseen == [0; 3], "while loading: {unseen:?}");
        }
        for z in rows.into_iter().filter(is_drawn) {
            assert_near(stage.thirds(z), FOGGED, "in its first frame");
        }
        rows.iter().all(is_drawn)
    });

    let slanted = Transform::from_xyz(12.0, 28.0, 26.0).looking_at(vec3(12.0, 0.0, 6.0), Vec3::Y);
    stage.insert(stage.camera, slanted);
    for (msaa, is_hdr) in [(Msaa::Sample4, false), (Msaa::Sample4, true), (Msaa::Off, true)] {
        for projection in [Projection::default(), orthographic()] {
            let case = format!("{msaa:?}, HDR: {is_hdr}, {projection:?}");
            let mut camera = stage.app.world_mut().entity_mut(stage.camera);
            camera.insert((msaa, projection));
            if is_hdr {
                camera.insert(Hdr);
            }
            stage.frame();
            rows.into_iter().for_each(|z| assert_near(stage.thirds(z), FOGGED, &case));
            assert_near([stage.at(12.0, -3.0)], [GREEN], &case);
        }
    }
}

#[test]
fn a_change_is_right_in_its_own_frame_and_touches_no_material() {
    let mut stage = Stage::new();
    stage.lay_ground();
    stage.wait_for_red(4.0, 6.0);
    // Only a change of the fog itself may fade.
    stage.resource::<FogLook>().fade = std::time::Duration::from_secs(3600);
    let map = stage.map;
    let mut check = |case, expected, change: &dyn Fn(&mut World)| {
        change(stage.app.world_mut());
        assert_near(stage.frame().thirds(6.0), expected, case);
    };
    check("a spectator", [RED; 3], &|world| world.insert_resource(Spectator));
    check("no spectator", FOGGED, &|world| _ = world.remove_resource::<Spectator>());
    check("another team", [BLUE; 3], &|world| world.insert_resource(ShownTeam(Team(1))));
    check("the first team", FOGGED, &|world| world.insert_resource(ShownTeam(Team(0))));
    let show = |world: &mut World, area| world.resource_mut::<FogMask>().area = area;
    let east = Some(Bounds::new((9, 1), (24, 12)));
    check("a part of the map", [BLUE, EXPLORED_RED, BLUE], &|world| show(world, east));
    check("the whole map", FOGGED, &|world| show(world, None));
    let shift = |world: &mut World, x| world.get_mut::<GridLayout>(map).unwrap().origin.x = x;
    check("a moved grid", [BLUE, RED, EXPLORED_RED], &|world| shift(world, 8.0));
    let put = |world: &mut World, x| world.get_mut::<Transform>(map).unwrap().translation.x = x;
    check("a map that has moved back", FOGGED, &|world| put(world, -8.0));
    check("no map", [BLUE; 3], &|world| _ = world.entity_mut(map).remove::<SightMap>());
    check("a new level", [RED, BLUE, BLUE], &|world| {
        shift(world, 0.0);
        put(world, 0.0);
        world.entity_mut(map).insert(SightMap::new(OpacityMap::new(Bounds::from_size(40, 40))));
    });

    stage.app.world_mut().entity_mut(stage.camera).remove::<FogCamera>();
    assert_near(stage.frame().thirds(6.0), [RED; 3], "without the component");
    stage.insert(stage.camera, FogCamera::default());
    assert_near(stage.frame().thirds(6.0), [RED, BLUE, BLUE], "with it again");
    assert_eq!(changes_while_walking::<StandardMaterial>(&mut stage), 0);
}

#[test]
fn the_mask_chooses_one_of_several_maps_and_a_storey() {
    let mut stage = Stage::new();
    stage.lay_ground();
    stage.insert(stage.scout, OnMap(stage.map));
    stage.wait_for_red(4.0, 6.0);
    let mut house =
        TerrainMap3d::from_storeys([(); 2].map(|()| TerrainMap::new(MAP)), 0, 4).unwrap();
    MAP.tiles().for_each(|tile| house.set_floor(tile.extend(1), true));
    let house = stage
        .spawn((SightMap::with_storeys(house), GridLayout::default().with_y_axis(TileYAxis::PosZ)));
    stage.spawn((
        Viewer::new(Sight::new(3), Team(0)),
        TilePosition(ivec2(20, 6)),
        Storey(1),
        OnMap(house),
    ));
    for (map, storey, expected) in [
        (None, 0, [BLUE; 3]),
        (Some(stage.map), 0, FOGGED),
        (Some(house), 0, [BLUE; 3]),
        (Some(house), 1, [BLUE, BLUE, RED]),
    ] {
        let mut mask = stage.resource::<FogMask>();
        (mask.map, mask.storey) = (map, storey);
        assert_near(stage.frame().thirds(6.0), expected, &format!("storey {storey} of {map:?}"));
    }
}

#[test]
fn no_outline_of_an_unseen_thing_shows_with_msaa_or_distance_fog() {
    let mut stage = Stage::new();
    stage.app.insert_resource(ClearColor(colour(BLUE)));
    stage.lay_ground();
    let (ball, paint) = (stage.add(Mesh::from(Sphere::new(2.0))), stage.add(unlit([255; 3])));
    stage.spawn((Mesh3d(ball), MeshMaterial3d(paint), Transform::from_xyz(20.0, 3.0, 6.0)));
    let low = Transform::from_xyz(20.0, 2.0, 25.0).looking_at(vec3(16.0, 2.0, 6.0), Vec3::Y);
    let falloff = FogFalloff::Linear { start: 0.0, end: 60.0 };
    let haze = DistanceFog { color: Color::WHITE, falloff, ..default() };
    stage.insert(stage.camera, (low, Projection::default(), Msaa::Sample4, haze));
    stage.app.insert_resource(Spectator).insert_resource(ShownTeam(Team(1)));
    stage.wait_until(|stage| is_near(stage.at_point(vec3(20.0, 3.0, 6.0)), [255; 3]));

    stage.app.world_mut().remove_resource::<Spectator>();
    assert!(stage.frame().pixels().all(|pixel| pixel == BLUE));
}

#[test]
fn a_second_camera_and_the_rest_of_a_split_screen_stay_clear() {
    let mut stage = Stage::new();
    stage.lay_ground();
    let ring = stage.lay(unlit([255; 3]), vec3(20.0, 0.1, 3.0), Vec2::splat(2.0));
    stage.insert(ring, RenderLayers::layer(1));
    let on_top = Camera { order: 1, clear_color: ClearColorConfig::None, ..default() };
    let second = stage.spawn((camera_on(&stage.target), on_top, RenderLayers::layer(1)));
    stage.wait_for_red(4.0, 6.0);
    for msaa in [Msaa::Sample4, Msaa::Off] {
        [stage.camera, second].into_iter().for_each(|camera| stage.insert(camera, msaa));
        assert_near(stage.frame().thirds(3.0), [RED, EXPLORED_RED, [255; 3]], "with a ring");
        assert_near(stage.thirds(9.0), FOGGED, "beside the ring");
    }

    let half = |y, order| {
        let viewport = Viewport {
            physical_position: uvec2(0, y),
            physical_size: uvec2(256, 128),
            ..default()
        };
        Camera { viewport: Some(viewport), order, ..default() }
    };
    stage.insert(second, (half(0, -1), RenderLayers::layer(0)));
    stage.insert(stage.camera, half(128, 0));
    assert_near(stage.frame().thirds(6.0), FOGGED, "the lower half");
    assert!(stage.pixels().take(256 * 128).all(|pixel| pixel == RED || pixel == GREEN));
    assert!(stage.pixels().take(256 * 128).any(|pixel| pixel == RED));
}

#[test]
fn a_material_can_draw_the_fog_itself() {
    #[derive(Asset, AsBindGroup, Clone, TypePath)]
    struct SelfFogging {
        #[texture(0)]
        shades: Handle<Image>,
        #[texture(1, filterable = false)]
        settings: Handle<Image>,
    }
    impl Material for SelfFogging {
        fn fragment_shader() -> ShaderRef {
            SHADER.into()
        }
    }

    let mut stage = Stage::with(MaterialPlugin::<SelfFogging>::default());
    stage.resource::<FogLook>().unseen = colour(BLUE);
    set_shader(&mut stage, include_str!("../../src/camera/shaders/example.wesl"));
    let material = SelfFogging { shades: FogImages::SHADES, settings: FogImages::SETTINGS };
    stage.lay(material, vec3(12.0, 0.0, 6.0), vec2(24.0, 12.0));
    stage.wait_for_red(4.0, 6.0);
    assert_near(stage.thirds(6.0), FOGGED, "the first level");
    stage.insert(stage.map, SightMap::new(OpacityMap::new(Bounds::from_size(300, 200))));
    assert_near(stage.frame().thirds(6.0), [RED, BLUE, BLUE], "a larger level");
    assert_eq!(changes_while_walking::<SelfFogging>(&mut stage), 0);
}
