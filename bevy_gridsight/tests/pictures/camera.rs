//! The camera's pass: on what it draws the fog, when, and what it leaves clear.

use bevy::asset::uuid_handle;
use bevy::camera::{Hdr, MsaaWriteback, visibility::RenderLayers};
use bevy::render::render_resource::{AsBindGroup, TextureFormat};
use bevy::{prelude::*, shader::ShaderRef};
use bevy_gridsight::{FnMap, FogImages, Spectator, prelude::*};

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

    // Bevy needs some frames to compile its shaders. They may lack things, but must not show an unseen one.
    stage.settle_checking(|stage| {
        for z in rows {
            assert_near([stage.at(THIRDS[2], z)], [BLUE], "while loading");
            if is_near(stage.at(THIRDS[0], z), RED) {
                assert_near(stage.thirds(z), FOGGED, "in its first frame");
            }
        }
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
            stage.settle_checking(|stage| {
                assert_near(rows.map(|z| stage.at(THIRDS[2], z)), [BLUE; 4], &case)
            });
            rows.into_iter().for_each(|z| assert_near(stage.thirds(z), FOGGED, &case));
            assert_near([stage.at(12.0, -3.0)], [GREEN], &case);
        }
    }
}

#[test]
fn a_change_is_right_in_its_own_frame_and_touches_no_material() {
    let mut stage = Stage::new();
    stage.lay_ground();
    stage.settle();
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
fn the_plugin_may_come_before_bevys_own() {
    let mut app = App::new();
    app.add_plugins((FogPlugin::default(), bevy_without_a_window()));
    let mut stage = Stage::of(app);
    stage.insert(stage.camera, FogCamera::default());
    stage.lay_ground();
    stage.settle_checking(|stage| {
        assert_near([stage.at(THIRDS[2], 6.0)], [[0; 3]], "in every frame")
    });
    assert_near(stage.thirds(6.0), [RED, EXPLORED_RED, [0; 3]], "in the end");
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
    assert_near([stage.settle().at_point(vec3(20.0, 3.0, 6.0))], [WHITE], "for a spectator");

    stage.app.world_mut().remove_resource::<Spectator>();
    // A ball that reaches one seen tile is drawn, and then covered.
    stage.fogs().reveal_tiles(Team(1), [(21, 4)]);
    stage.resource::<FogLook>().explored_brightness = 0.0;
    assert!(stage.settle().pixels().all(|[red, green, _]| red == 0 && green == 0));
}

#[test]
fn a_second_camera_stays_clear_and_never_brings_back_the_bare_scene() {
    for msaa in [Msaa::Sample4, Msaa::Off] {
        for msaa_writeback in [MsaaWriteback::Auto, MsaaWriteback::Off] {
            let mut stage = Stage::new();
            stage.lay_ground();
            let ring = stage.lay(unlit(WHITE), vec3(20.0, 0.1, 3.0), Vec2::splat(2.0));
            stage.insert(ring, RenderLayers::layer(1));
            let on_top = Camera {
                order: 1,
                clear_color: ClearColorConfig::None,
                msaa_writeback,
                ..default()
            };
            let second = stage.spawn((camera_on(&stage.target), on_top, RenderLayers::layer(1)));
            [stage.camera, second].into_iter().for_each(|camera| stage.insert(camera, msaa));
            let case = format!("{msaa:?}, {msaa_writeback:?}");
            stage.settle_checking(|stage| assert_near([stage.at(THIRDS[2], 9.0)], [BLUE], &case));
            assert_near(stage.thirds(3.0), [RED, EXPLORED_RED, WHITE], &case);
            assert_near(stage.thirds(9.0), FOGGED, &case);
        }
    }
}

#[test]
fn a_minimap_is_the_right_way_up_and_follows_a_level_of_another_size() {
    let mut stage = Stage::new();
    stage.make_flat();
    stage.spawn(sprite(RED, Vec3::ZERO, Vec2::splat(1000.0)));
    // The camera of the stage shows only the minimap's image.
    let image = stage.add(Image::new_target_texture(64, 64, TextureFormat::Rgba8UnormSrgb, None));
    stage.spawn((flat_camera_on(&image), FogCamera::default(), Camera { order: -1, ..default() }));
    let shown = Sprite { image, custom_size: Some(Vec2::splat(32.0)), ..default() };
    stage.spawn((shown, Transform::from_xyz(12.0, 6.0, 0.0), RenderLayers::layer(1)));
    stage
        .app
        .world_mut()
        .entity_mut(stage.camera)
        .insert(RenderLayers::layer(1))
        .remove::<FogCamera>();

    for side in [24, 300] {
        stage.explore(OpacityMap::new(Bounds::from_size(side, side)), |tile| {
            tile.y < side as i32 / 24 + 3
        });
        let [low, high] = [2.0, 20.0].map(|y| stage.settle().at_point(vec3(20.0, y, 0.0)));
        assert_near([low, high], [EXPLORED_RED, BLUE], &format!("{side} tiles a side"));
        let middle = stage.at_point(vec3(20.0, 10.0, 0.0));
        assert_near([middle], [if side == 24 { BLUE } else { EXPLORED_RED }], "between them");
    }
}

#[test]
fn a_map_of_any_size_is_fogged_wherever_the_camera_is() {
    let mut stage = Stage::new();
    let ground = stage.lay_ground();
    let corners = [ivec2(4976, 0), ivec2(0, 2988), ivec2(-50_000, 70_000)];
    for (corner, side) in corners.into_iter().zip([5000, 5000, 200_000]) {
        let bounds =
            if side == 5000 { Bounds::from_size(side, 3000) } else { Bounds::around((0, 0), side) };
        stage.insert(stage.map, SightMap::new(FnMap::new(bounds, |_| false)));
        stage.fogs().reveal(Team(0), Bounds::new(corner, corner + ivec2(16, 12))).unwrap();
        // These are more tiles than are drawn at once.
        stage.fogs().reveal(Team(0), Bounds::new((100, 100), (2500, 2500))).unwrap();
        stage.insert(stage.scout, TilePosition(corner + ivec2(1, 6)));
        let middle = vec3(corner.x as f32 + 12.0, 0.0, corner.y as f32 + 6.0);
        let go_to = |stage: &mut Stage, place: Vec3| {
            stage.insert(ground, Transform::from_translation(place));
            stage.app.world_mut().get_mut::<Transform>(stage.camera).unwrap().translation =
                place.with_y(30.0);
        };
        go_to(&mut stage, middle);
        stage.settle();
        assert_near(
            [-8.0, 0.0, 8.0].map(|x| stage.at_point(middle + Vec3::X * x)),
            FOGGED,
            &format!("at {corner}"),
        );
        for place in [vec3(120.0, 0.0, 120.0), vec3(2480.0, 0.0, 2480.0)] {
            go_to(&mut stage, place);
            assert_near(
                [stage.frame().at_point(place)],
                [EXPLORED_RED],
                &format!("from {corner} to {place}"),
            );
        }
    }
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
    set_shader(&mut stage, include_str!("../../src/drawing/shaders/example.wesl"));
    let material = SelfFogging { shades: FogImages::SHADES, settings: FogImages::SETTINGS };
    stage.lay(material, vec3(12.0, 0.0, 6.0), vec2(24.0, 12.0));
    stage.settle();
    assert_near(stage.thirds(6.0), FOGGED, "the first level");
    stage.insert(stage.map, SightMap::new(OpacityMap::new(Bounds::from_size(300, 200))));
    assert_near(stage.frame().thirds(6.0), [RED, BLUE, BLUE], "a larger level");
    assert_eq!(changes_while_walking::<SelfFogging>(&mut stage), 0);

    // Each camera has a material draw its own team's fog. If not, it would darken what that team sees.
    stage.resource::<FogLook>().unseen = colour(BLUE).with_alpha(0.5);
    stage.spawn((Viewer::new(Sight::new(3), Team(1)), TilePosition(ivec2(20, 6))));
    let other = stage.spawn((
        camera_on(&stage.target),
        half_screen(1),
        FogCamera::default().with_team(Team(1)),
    ));
    stage.insert(stage.camera, (half_screen(0), FogCamera::default()));
    stage.settle();
    let [own, others] = [stage.camera, other]
        .map(|camera| THIRDS.map(|x| stage.seen_by(camera, vec3(x, 0.0, 6.0))));
    assert_near([own[0], others[2]], [RED; 2], "what each team sees");
    assert_near([own[2]], [others[0]], "what each does not");
}
