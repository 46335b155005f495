//! Drawing the fog, in one pass for each camera.
//!
//! | File | Does |
//! |---|---|
//! | `shades` | keeps a `page` of texels for each chunk that a team on the screen has explored |
//! | `cull` | takes what a camera must not show off its lists, and off those of its shadows; `ground` says which tiles a mesh is on |
//! | `settings` | puts a camera's grid, storey and `look` into numbers for the shaders |
//! | `images` | uploads the pages that have changed, and the settings of each camera before it draws |
//! | `pass` | finds each pixel's place in the world, and blends the shades around it |
//!
//! A game's own materials can take the place of the pass, with the same two images and the same shader.

mod cull;
mod ground;
mod images;
mod look;
mod page;
mod pass;
mod settings;
mod shaders;
mod shades;

use bevy::camera::visibility::VisibilitySystems::{
    CalculateBounds, CheckVisibility, MarkNewlyHiddenEntitiesInvisible,
};
use bevy::core_pipeline::schedule::{Core2d, Core2dSystems, Core3d, Core3dSystems};
use bevy::light::SimulationLightSystems::{AssignLightsToClusters, CheckLightVisibility};
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};
use gridsight::FogSystems;

pub use images::FogImages;
pub use look::{FogEdges, FogLook};

use crate::fog_plugin::Presenting;

pub(crate) struct DrawingPlugin;

impl Plugin for DrawingPlugin {
    fn build(&self, app: &mut App) {
        let present = (
            shades::update_shades,
            cull::cull_on_the_cpu.before(CalculateBounds).before(CheckVisibility),
        );
        let cull = (
            cull::put_out_unseen_lamps
                .before(AssignLightsToClusters)
                .before(MarkNewlyHiddenEntitiesInvisible),
            cull::cull_for_each_camera
                .after(CheckLightVisibility)
                .after(MarkNewlyHiddenEntitiesInvisible),
        )
            .after(FogSystems::Present)
            .after(CheckVisibility);
        app.init_resource::<FogLook>()
            .init_resource::<shades::Shades>()
            .register_type::<FogLook>()
            .add_systems(PostUpdate, present.in_set(Presenting::Shades))
            .add_systems(PostUpdate, cull);
    }

    /// By now the renderer is there, even if the game has added it after this plugin.
    fn finish(&self, app: &mut App) {
        // A server that shares the game's plugins has none.
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };

        // The fog comes after temporal antialiasing, which would carry old frames over. It comes before bloom
        // and blur, which would spread unseen things into sight.
        let in_3d = (
            images::load_settings.before(Core3dSystems::Prepass),
            pass::draw_fog
                .after(Core3dSystems::EarlyPostProcess)
                .before(Core3dSystems::PostProcess),
        );
        let in_2d = (
            images::load_settings.before(Core2dSystems::Prepass),
            pass::draw_fog
                .after(Core2dSystems::EarlyPostProcess)
                .before(Core2dSystems::PostProcess),
        );
        let prepare = (images::upload, pass::prepare_pipelines);
        render_app
            .add_systems(RenderStartup, (images::start_uploads, pass::start_pipelines))
            .add_systems(ExtractSchedule, images::extract)
            .add_systems(Render, prepare.in_set(RenderSystems::PrepareBindGroups))
            .add_systems(Core2d, in_2d)
            .add_systems(Core3d, in_3d);
        app.add_systems(Startup, (images::add_images, shaders::add_shaders))
            .add_systems(Last, pass::make_depth_readable);
    }
}
