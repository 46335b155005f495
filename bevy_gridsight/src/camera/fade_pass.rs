//! The pass that fades the shades towards the mask, once a frame and before any camera.

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{binding_types::texture_2d, *};
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue};
use bevy::render::texture::{CachedTexture, GpuImage, TextureCache};
use gridsight::Bounds;

use super::images::{FogImages, SETTINGS_LEN, SHADES_FORMAT};
use super::settings::{ExtractedFog, ShadesContent};
use super::shaders::FADE;
use super::whole_target::{DrawCall, draw_whole_target, whole_target_pipeline};

const LABEL: &str = "fog_of_war_fade";

#[derive(Resource)]
pub(super) struct FadePass {
    layout: BindGroupLayoutDescriptor,
    pipeline: CachedRenderPipelineId,
    /// The tiles that the shades hold, and the mask's count of restarts when they were made.
    tiles: Bounds,
    restarts: u32,
    /// `None` if the pass cannot run in this frame.
    job: Option<FadeJob>,
}

struct FadeJob {
    call: DrawCall,
    /// A pass cannot write the texture that it reads, so it writes this one, which is then copied.
    scratch: CachedTexture,
}

pub(super) fn init_fade_pass(mut commands: Commands, pipelines: Res<PipelineCache>) {
    let floats = texture_2d(TextureSampleType::Float { filterable: false });
    let entries = (floats, floats, texture_2d(TextureSampleType::Uint));
    let entries = BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, entries);
    let layout = BindGroupLayoutDescriptor::new(LABEL, &entries);
    let pipeline = pipelines.queue_render_pipeline(whole_target_pipeline(
        &layout,
        FADE,
        vec![],
        SHADES_FORMAT,
    ));
    commands.insert_resource(FadePass {
        layout,
        pipeline,
        tiles: default(),
        restarts: 0,
        job: None,
    });
}

/// Writes the settings image too. Where there are no shades yet, the settings make every tile unseen.
pub(super) fn prepare_fade_pass(
    mut pass: ResMut<FadePass>,
    fog: Res<ExtractedFog>,
    images: Res<RenderAssets<GpuImage>>,
    mut pipelines: ResMut<PipelineCache>,
    mut textures: ResMut<TextureCache>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    pass.job = None;
    let previous = core::mem::take(&mut pass.tiles);
    let Some(settings) = images.get(&FogImages::SETTINGS) else { return };
    let Some(fog) = &fog.0 else { return write_settings(&queue, settings, default()) };

    pipelines.block_on_render_pipeline(pass.pipeline);
    let tiles = fog.mask.tiles();
    let previous = if pass.restarts == fog.mask.restarts() { previous } else { Bounds::EMPTY };
    let size = Extent3d { width: tiles.width(), height: tiles.height(), depth_or_array_layers: 1 };
    let mask = images.get(&fog.mask.image()).filter(|mask| mask.texture.size() == size);
    let pipeline = pipelines.get_render_pipeline(pass.pipeline).cloned();
    let shades = images.get(&FogImages::SHADES);
    let (Some(shades), Some(mask), Some(pipeline)) = (shades, mask, pipeline) else {
        // Bevy may have put off the upload of the mask. The shades of the last frame are then still good.
        pass.tiles = if previous == tiles { tiles } else { Bounds::EMPTY };
        let kept = ShadesContent { tiles: pass.tiles, previous };
        return write_settings(&queue, settings, fog.texels(kept));
    };

    write_settings(&queue, settings, fog.texels(ShadesContent { tiles, previous }));
    let views = (&shades.texture_view, &settings.texture_view, &mask.texture_view);
    let layout = pipelines.get_bind_group_layout(&pass.layout);
    let bind_group = device.create_bind_group(LABEL, &layout, &BindGroupEntries::sequential(views));
    let scratch = textures.get(&device, scratch_of(size));
    pass.job = Some(FadeJob { call: DrawCall { pipeline, bind_group, offset: None }, scratch });
    pass.tiles = tiles;
    pass.restarts = fog.mask.restarts();
}

fn write_settings(queue: &RenderQueue, image: &GpuImage, texels: [Vec4; SETTINGS_LEN]) {
    let bytes = texels.map(|texel| texel.to_array().map(f32::to_le_bytes));
    let bytes = bytes.as_flattened().as_flattened();
    queue.write_texture(image.texture.as_image_copy(), bytes, default(), image.texture.size());
}

fn scratch_of(size: Extent3d) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some(LABEL),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format: SHADES_FORMAT,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
    }
}

pub(super) fn run_fade_pass(
    pass: Res<FadePass>,
    images: Res<RenderAssets<GpuImage>>,
    mut context: RenderContext,
) {
    let Some(FadeJob { call, scratch }) = &pass.job else { return };
    let Some(shades) = images.get(&FogImages::SHADES) else { return };
    let encoder = context.command_encoder();
    draw_whole_target(encoder, LABEL, &scratch.default_view, LinearRgba::NONE, Some(call));
    let (from, to) = (scratch.texture.as_image_copy(), shades.texture.as_image_copy());
    encoder.copy_texture_to_texture(from, to, scratch.texture.size());
}
