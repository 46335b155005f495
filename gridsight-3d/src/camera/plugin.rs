//! The plugin that adds the two passes.

use bevy::core_pipeline::schedule::{Core3d, Core3dSystems, camera_driver};
use bevy::prelude::*;
use bevy::render::extract_component::ExtractComponentPlugin;
use bevy::render::renderer::{RenderGraph, RenderGraphSystems};
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};
use gridsight::FogMask;

use super::camera_pass::{init_camera_pipelines, prepare_camera_pipelines, run_camera_pass};
use super::fade_pass::{init_fade_pass, prepare_fade_pass, run_fade_pass};
use super::fog_camera::{FogCamera, allow_reading_depth};
use super::images::add_images;
use super::look::FogLook;
use super::settings::{ExtractedFog, extract_fog};
use super::shaders::add_shaders;

/// Draws the fog for each camera that has a [`FogCamera`]. Add it after `DefaultPlugins`, together with
/// gridsight's `FogPlugin`.
///
/// It inserts a [`FogLook`] and a [`FogMask`], unless you have. The mask holds 2,048 tiles a side, and all
/// beyond it is drawn as unseen. So on a larger map, keep its [`area`](FogMask::area) around the camera.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FogCameraPlugin;

impl Plugin for FogCameraPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FogLook>().register_type::<(FogCamera, FogLook)>();
        // A server that shares the game's plugins has no renderer.
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };

        // The fog comes after temporal antialiasing, which would carry old frames over. It comes before bloom
        // and blur, which would spread unseen things into sight.
        let camera_pass = run_camera_pass
            .after(Core3dSystems::MainPass)
            .after(Core3dSystems::EarlyPostProcess)
            .before(Core3dSystems::PostProcess);
        let fade_pass = run_fade_pass.in_set(RenderGraphSystems::Render).before(camera_driver);
        let prepare = (prepare_fade_pass, prepare_camera_pipelines);
        render_app
            .init_resource::<ExtractedFog>()
            .add_systems(RenderStartup, (init_fade_pass, init_camera_pipelines))
            .add_systems(ExtractSchedule, extract_fog)
            .add_systems(Render, prepare.in_set(RenderSystems::PrepareBindGroups))
            .add_systems(RenderGraph, fade_pass)
            .add_systems(Core3d, camera_pass);

        app.add_plugins(ExtractComponentPlugin::<FogCamera>::default())
            .init_resource::<FogMask>()
            .add_systems(Startup, (add_images, add_shaders))
            .add_systems(Last, allow_reading_depth);
    }
}
