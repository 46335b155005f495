//! The plugin that adds the two passes.

use bevy::asset::AssetEventSystems;
use bevy::core_pipeline::schedule::{Core2d, Core2dSystems, Core3d, Core3dSystems, camera_driver};
use bevy::prelude::*;
use bevy::render::extract_component::ExtractComponentPlugin;
use bevy::render::renderer::{RenderGraph, RenderGraphSystems};
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};
use gridsight::FogSystems;

use super::camera_pass::{init_camera_pipelines, prepare_camera_pipelines, run_camera_pass};
use super::fade_pass::{init_fade_pass, prepare_fade_pass, run_fade_pass};
use super::fog_camera::{FogCamera, allow_reading_depth};
use super::images::add_images;
use super::look::FogLook;
use super::mask::{FogMask, draw_mask};
use super::settings::{ExtractedFog, extract_fog};
use super::shaders::add_shaders;

pub(crate) struct CameraPlugin;

impl Plugin for CameraPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FogLook>()
            .init_resource::<FogMask>()
            .register_type::<(FogCamera, FogLook)>();
        // A server that shares the game's plugins has no renderer.
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };

        // The fog comes after temporal antialiasing, which would carry old frames over. It comes before bloom
        // and blur, which would spread unseen things into sight.
        let pass_3d = run_camera_pass
            .after(Core3dSystems::MainPass)
            .after(Core3dSystems::EarlyPostProcess)
            .before(Core3dSystems::PostProcess);
        let pass_2d = run_camera_pass
            .after(Core2dSystems::MainPass)
            .after(Core2dSystems::EarlyPostProcess)
            .before(Core2dSystems::PostProcess);
        let fade_pass = run_fade_pass.in_set(RenderGraphSystems::Render).before(camera_driver);
        let prepare = (prepare_fade_pass, prepare_camera_pipelines);
        render_app
            .init_resource::<ExtractedFog>()
            .add_systems(RenderStartup, (init_fade_pass, init_camera_pipelines))
            .add_systems(ExtractSchedule, extract_fog)
            .add_systems(Render, prepare.in_set(RenderSystems::PrepareBindGroups))
            .add_systems(RenderGraph, fade_pass)
            .add_systems(Core2d, pass_2d)
            .add_systems(Core3d, pass_3d);

        app.add_plugins(ExtractComponentPlugin::<FogCamera>::default())
            .add_systems(Startup, (add_images, add_shaders))
            .add_systems(PostUpdate, draw_mask.in_set(FogSystems::Present).after(AssetEventSystems))
            .add_systems(Last, allow_reading_depth);
    }
}
