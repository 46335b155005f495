//! The camera's pass in 2D.

use bevy::camera::{RenderTarget, ScalingMode, visibility::RenderLayers};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy_gridsight::prelude::*;

use crate::stage::*;

/// A red sprite covers the map, high up and on another layer than the first.
fn flat_stage() -> Stage {
    let mut stage = Stage::new();
    stage.app.world_mut().despawn(stage.camera);
    stage.insert(stage.map, GridLayout::default());
    let scaling_mode = ScalingMode::Fixed { width: 32.0, height: 32.0 };
    let projection = Projection::from(OrthographicProjection {
        scaling_mode,
        ..OrthographicProjection::default_2d()
    });
    let (layer, target) = (RenderLayers::layer(2), RenderTarget::from(stage.target.clone()));
    let plain = (Tonemapping::None, DebandDither::Disabled, Transform::from_xyz(12.0, 6.0, 0.0));
    stage.camera =
        stage.spawn((Camera2d, FogCamera::default(), projection, target, plain, layer.clone()));
    stage.spawn((
        Sprite::from_color(colour(RED), vec2(24.0, 12.0)),
        Transform::from_xyz(12.0, 6.0, 500.0),
        layer,
    ));
    stage
}

fn thirds(stage: &Stage) -> [Rgb; 3] {
    THIRDS.map(|x| stage.at_point(vec3(x, 6.0, 0.0)))
}

#[test]
fn every_sprite_is_fogged_from_the_first_frame_with_and_without_msaa() {
    let mut stage = flat_stage();
    stage.wait_until(|stage| {
        let [visible, _, unseen] = thirds(stage);
        assert!(unseen == BLUE || unseen == [0; 3], "while loading: {unseen:?}");
        is_near(visible, RED)
    });
    for msaa in [Msaa::Sample4, Msaa::Off] {
        stage.insert(stage.camera, msaa);
        assert_near(thirds(stage.frame()), [RED, EXPLORED_RED, BLUE], &format!("{msaa:?}"));
        assert_near([stage.at_point(vec3(12.0, 16.0, 0.0))], [BLUE], "beside the map");
    }
}

#[test]
fn all_is_unseen_with_a_layout_that_has_no_tiles_and_without_a_map() {
    let mut stage = flat_stage();
    stage.wait_until(|stage| is_near(thirds(stage)[0], RED));
    for size in [Vec2::ZERO, Vec2::NAN] {
        stage.insert(stage.map, GridLayout::new(size));
        assert!(stage.frame().pixels().all(|pixel| pixel == BLUE), "{size}");
    }
    stage.app.world_mut().despawn(stage.map);
    assert!(stage.frame().pixels().all(|pixel| pixel == BLUE));
}
