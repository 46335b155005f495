//! The camera's pass in 2D.

use bevy::camera::visibility::RenderLayers;
use bevy::{prelude::*, render::render_resource::AsBindGroup};
use bevy_gridsight::{Storey, prelude::*};

use crate::stage::*;

/// A red sprite covers the map, high up and on another layer than the first.
fn flat_stage() -> Stage {
    let mut stage = Stage::new();
    stage.make_flat();
    stage.insert(stage.camera, RenderLayers::layer(2));
    stage.spawn((sprite(RED, vec3(12.0, 6.0, 500.0), vec2(24.0, 12.0)), RenderLayers::layer(2)));
    stage
}

fn thirds(stage: &Stage) -> [Rgb; 3] {
    THIRDS.map(|x| stage.at_point(vec3(x, 6.0, 0.0)))
}

#[test]
fn every_sprite_is_fogged_from_the_first_frame_with_and_without_msaa() {
    let mut stage = flat_stage();
    for msaa in [Msaa::Sample4, Msaa::Off] {
        stage.insert(stage.camera, msaa);
        stage.settle_checking(|stage| assert_near([thirds(stage)[2]], [BLUE], "while loading"));
        assert_near(thirds(&stage), [RED, EXPLORED_RED, BLUE], &format!("{msaa:?}"));
        assert_near([stage.at_point(vec3(12.0, 16.0, 0.0))], [BLUE], "beside the map");
    }
    stage.app.insert_resource(ShownTeam(Team(1)));
    assert_near(thirds(stage.frame()), [BLUE; 3], "in the frame of a change of teams");
}

#[test]
fn all_is_unseen_with_a_layout_that_has_no_tiles_and_without_a_map() {
    let mut stage = flat_stage();
    assert_near([thirds(stage.settle())[0]], [RED], "at first");
    for size in [Vec2::ZERO, Vec2::NAN] {
        stage.insert(stage.map, GridLayout::new(size));
        assert!(stage.frame().pixels().all(|pixel| pixel == BLUE), "{size}");
    }
    stage.app.world_mut().despawn(stage.map);
    assert!(stage.frame().pixels().all(|pixel| pixel == BLUE));
}

#[test]
fn a_camera_on_an_upper_storey_looks_down_where_that_has_no_floor() {
    let mut stage = Stage::new();
    stage.make_flat();
    let mut house = TerrainMap3d::new(MAP, 0..2, 4);
    MAP.tiles().for_each(|tile| house.set_floor(tile.extend(1), tile.x < 8));
    stage.insert(stage.map, (SightMap::with_storeys(house), TeamFogs::default()));
    stage.app.world_mut().despawn(stage.scout);
    stage.fogs().reveal(Team(0), (MAP, 1)).unwrap();
    stage.fogs().reveal(Team(0), (Bounds::new((8, 0), (16, 12)), 0)).unwrap();
    stage.resource::<FogLook>().explored_saturation = 1.0;
    stage.resource::<FogLook>().explored_brightness = 1.0;
    stage.spawn(sprite(RED, vec3(12.0, 6.0, 0.0), vec2(24.0, 12.0)));
    stage.spawn((sprite(WHITE, vec3(4.0, 6.0, 1.0), vec2(8.0, 12.0)), Storey(1)));
    assert_near(thirds(stage.settle()), [BLUE, RED, BLUE], "storey 0");
    stage.insert(stage.camera, FogCamera::default().with_storey(1));
    assert_near(thirds(stage.settle()), [WHITE, RED, BLUE], "storey 1");
}

#[test]
fn a_ghost_and_a_marker_look_as_their_entities_did_from_their_first_frame() {
    let mut stage = Stage::new();
    stage.make_flat();
    stage.resource::<FogLook>().explored_saturation = 1.0;
    stage.resource::<FogLook>().explored_brightness = 1.0;
    let paint = stage.add(ColorMaterial::from_color(colour(RED)));
    let disc = (Mesh2d(stage.add(Circle::new(0.8).into())), MeshMaterial2d(paint.clone()));
    let label = (
        Text2d::new("H"),
        TextColor(colour(RED)),
        Transform::from_xyz(0.0, -2.5, 0.0).with_scale(Vec3::splat(0.15)),
    );
    let tower = stage.spawn((
        (UnderFog::LeaveGhost, Visibility::default(), Transform::from_xyz(5.5, 7.5, 0.0)),
        children![label, sprite(WHITE, vec3(0.0, 2.0, 0.0), Vec2::ONE), disc.clone()],
    ));
    let orc = stage.spawn((UnderFog::LeaveMarker, disc, Transform::from_xyz(2.5, 3.5, 0.0)));
    let seen = Vec::from_iter(stage.settle().pixels());
    let parts = [(5.5, 7.5), (5.5, 9.5), (2.5, 3.5)].map(|(x, y)| stage.at_point(vec3(x, y, 0.0)));
    assert_near(parts, [RED, WHITE, RED], "two discs and a square");
    assert!((32..56).any(|x| stage.at_point(vec3(x as f32 / 8.0, 5.0, 0.0))[0] > 200), "a letter");

    stage.app.world_mut().despawn(stage.scout);
    stage.app.world_mut().despawn(tower);
    stage.insert(orc, Transform::from_xyz(12.5, 3.5, 0.0));
    stage.resource::<Assets<ColorMaterial>>().get_mut(&paint).unwrap().color = Color::BLACK;
    let mut frames = 0..;
    stage.settle_checking(|stage| {
        assert_eq!(stage.differences_from(&seen), [], "frame {:?}", frames.next())
    });
}

#[derive(Asset, AsBindGroup, Clone, Reflect)]
struct Dye {
    #[uniform(20)]
    colour: Vec4,
}

const DYE: Handle<Shader> = bevy::asset::uuid_handle!("7d0c52a9-3e41-4b86-9f27-c58a1e6d90b3");

impl bevy::sprite_render::MaterialExtension2d for Dye {
    fn fragment_shader() -> Option<bevy::shader::ShaderRef> {
        Some(DYE.into())
    }
}

#[test]
fn a_ghost_keeps_a_sprite_material_as_it_was() {
    use bevy::sprite_render::{SpriteMaterial, SpriteMaterialPlugin};

    let mut stage = Stage::with_fog_camera(SpriteMaterialPlugin::<Dye>::default());
    stage.app.register_asset_reflect::<Dye>();
    stage.make_flat();
    let source = "@group(constants::MATERIAL_BIND_GROUP) @binding(20) var<uniform> colour: vec4f;
        @fragment fn fragment() -> @location(0) vec4f { return colour; }";
    stage.resource::<Assets<Shader>>().insert(&DYE, Shader::from_wesl(source, "dye.wesl")).unwrap();
    let (dye, place) = (stage.add(Dye { colour: vec4(1.0, 0.0, 0.0, 1.0) }), vec3(5.5, 6.5, 0.0));
    stage.spawn((
        UnderFog::LeaveGhost,
        sprite(WHITE, place, Vec2::ONE),
        SpriteMaterial(dye.clone()),
    ));
    assert_near([stage.settle().at_point(place)], [RED], "in sight");

    stage.app.world_mut().despawn(stage.scout);
    assert_near([stage.frame().at_point(place)], [EXPLORED_RED], "in its first frame");
    stage.resource::<Assets<Dye>>().get_mut(&dye).unwrap().colour = Vec4::ONE;
    stage.settle_checking(|stage| {
        assert_near([stage.at_point(place)], [EXPLORED_RED], "out of sight")
    });
}
