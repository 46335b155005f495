//! `Fog3dPlugin`, which swaps materials.

use std::time::Duration;

use bevy::camera::visibility::VisibilityRange;
use bevy::core_pipeline::oit::OrderIndependentTransparencySettings;
use bevy::prelude::*;
use gridsight::prelude::*;
use gridsight_3d::{Fog3dPlugin, Unfogged};

use crate::stage::*;

const GREY: Rgb = [128; 3];
const FOGGED: [Rgb; 3] = [RED, [188, 0, 0], GREY];

fn grey_fog() -> FogTexture {
    let style = FogOverlay::default().with_colours(colour(GREY), Color::BLACK.with_alpha(0.5));
    FogTexture::new(style.with_fade(Duration::ZERO))
}

fn stage_with_ground() -> Stage {
    let mut stage = Stage::with(Fog3dPlugin::default());
    stage.app.insert_resource(grey_fog());
    stage.lay_ground();
    stage.wait_for_red(4.0, 6.0);
    stage
}

#[test]
fn a_new_texture_is_right_in_its_own_frame_and_a_move_touches_no_mesh() {
    let mut stage = stage_with_ground();
    assert_near(stage.thirds(6.0), FOGGED, "the first frame");
    stage.resource::<FogTexture>().area = Some(Bounds::new((9, 0), (24, 12)));
    assert_near(stage.frame().thirds(6.0), [GREY, FOGGED[1], GREY], "a part of the map");
    for _ in 0..2 {
        stage.app.insert_resource(grey_fog());
        assert_near(stage.frame().thirds(6.0), FOGGED, "inserted again");
    }
    let ring = stage.lay(unlit(BLUE), vec3(20.0, 0.1, 6.0), Vec2::ONE);
    stage.insert(ring, Unfogged);
    assert_near([stage.frame().at(20.0, 6.0)], [BLUE], "unfogged");

    // The type of a twin is private, but Bevy marks a mesh as changed whenever its material is.
    (0..3).for_each(|_| stage.app.update());
    let since = stage.app.world_mut().increment_change_tick();
    stage.insert(stage.scout, TilePosition(ivec2(20, 6)));
    assert_near([stage.frame().at(20.0, 9.0)], [RED], "after a move");
    (0..2).for_each(|_| stage.app.update());
    let world = stage.app.world_mut();
    let now = world.change_tick();
    let mut meshes = world.query::<Ref<Mesh3d>>();
    assert!(meshes.iter(world).all(|mesh| !mesh.last_changed().is_newer_than(since, now)));
}

#[test]
fn no_blending_and_no_distance_fog_shows_on_unseen_ground() {
    let mut stage = stage_with_ground();
    let modes = [AlphaMode::Add, AlphaMode::Multiply, AlphaMode::Premultiplied, AlphaMode::Blend];
    let rows = [1.5, 4.5, 7.5, 10.5];
    for (alpha_mode, z) in modes.into_iter().zip(rows) {
        let base_color = Color::srgba(0.2, 0.9, 0.9, 0.5);
        let material = StandardMaterial { alpha_mode, base_color, ..unlit(RED) };
        stage.lay(material, vec3(12.0, 0.1, z), vec2(24.0, 2.0));
    }
    let check = |stage: &mut Stage, case| {
        stage.wait_until(|stage| {
            rows.iter().all(|&z| !is_near(stage.at(4.0, z), stage.at(4.0, 3.0)))
        });
        assert_near(rows.map(|z| stage.at(20.0, z)), [GREY; 4], case);
    };
    check(&mut stage, "plain");
    let falloff = FogFalloff::Linear { start: 0.0, end: 60.0 };
    stage.insert(stage.camera, DistanceFog { color: Color::WHITE, falloff, ..default() });
    check(&mut stage, "under distance fog");
    assert!(stage.at(4.0, 3.0)[1] > 100, "the distance fog is drawn where the ground is visible");
}

#[test]
fn cross_fades_and_order_independent_transparency_look_as_without_the_plugin() {
    let mut stage = stage_with_ground();
    stage.insert(stage.camera, OrderIndependentTransparencySettings::default());
    let glass = |red, blue| {
        let base_color = Color::srgba(red, 1.0, blue, 0.5);
        StandardMaterial { base_color, alpha_mode: AlphaMode::Blend, ..unlit(RED) }
    };
    let flat = stage.lay(glass(1.0, 0.0), vec3(4.0, 2.0, 3.0), vec2(6.0, 4.0));
    // The two panes cross, so no order of drawing them is right on both sides.
    let tilted = stage.lay(glass(0.0, 1.0), Vec3::ZERO, vec2(6.0, 4.0));
    stage.insert(
        tilted,
        Transform::from_xyz(4.0, 2.0, 3.0).with_rotation(Quat::from_rotation_z(0.4)),
    );
    let distant = stage.lay(unlit(BLUE), vec3(4.0, 0.1, 9.0), Vec2::splat(4.0));
    let range = VisibilityRange { start_margin: 0.0..0.0, end_margin: 21.0..41.0, use_aabb: false };
    stage.insert(distant, range);

    let picture = |stage: &mut Stage| {
        (0..3).for_each(|_| stage.app.update());
        stage.frame();
        let dither = (0..16).map(|step| stage.at(3.06 + step as f32 / 8.0, 9.06));
        Vec::from_iter([stage.at(2.0, 3.0), stage.at(6.0, 3.0)].into_iter().chain(dither))
    };
    let fogged = picture(&mut stage);
    [flat, tilted, distant].into_iter().for_each(|mesh| stage.insert(mesh, Unfogged));
    let plain = picture(&mut stage);
    assert!(plain[0] != plain[1] && plain.contains(&RED) && plain.contains(&BLUE), "{plain:?}");
    assert_eq!(fogged, plain);
}
