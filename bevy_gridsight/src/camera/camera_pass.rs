//! The pass that draws the fog over what a camera has rendered.

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::binding_types::{
    texture_2d, texture_depth_2d_multisampled, uniform_buffer,
};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, ViewQuery};
use bevy::render::texture::GpuImage;
use bevy::render::view::{
    ExtractedView, ViewDepthStencilTexture, ViewTarget, ViewUniform, ViewUniformOffset,
    ViewUniforms,
};

use super::fog_camera::FogCamera;
use super::images::FogImages;
use super::settings::ExtractedFog;
use super::shaders::CAMERA;
use super::whole_target::{DrawCall, draw_whole_target, whole_target_pipeline};

const LABEL: &str = "fog_of_war";

/// What cameras must have in common to share a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct PipelineKey {
    format: TextureFormat,
    depth: Depth,
}

/// How the pass reads a camera's depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Depth {
    /// A 2D camera needs none.
    None,
    Plain,
    Multisampled,
}

#[derive(Resource, Default)]
pub(super) struct CameraPipelines(HashMap<PipelineKey, CameraPipeline>);

struct CameraPipeline {
    id: CachedRenderPipelineId,
    layout: BindGroupLayoutDescriptor,
}

impl PipelineKey {
    fn new(view: &ExtractedView, msaa: &Msaa, is_2d: bool) -> Self {
        let depth = match msaa.samples() {
            _ if is_2d => Depth::None,
            1 => Depth::Plain,
            _ => Depth::Multisampled,
        };
        Self { format: view.target_format, depth }
    }

    fn queue(self, cache: &PipelineCache) -> CameraPipeline {
        let floats = texture_2d(TextureSampleType::Float { filterable: false });
        let (depth, define) = match self.depth {
            Depth::None => (None, Some("FLAT")),
            // WebGL2 can read depth only if it is bound as a plain texture.
            Depth::Plain => (Some(floats), None),
            Depth::Multisampled => (Some(texture_depth_2d_multisampled()), Some("MULTISAMPLED")),
        };
        let kinds =
            [floats, floats, floats, uniform_buffer::<ViewUniform>(true)].into_iter().chain(depth);
        let entries = Vec::from_iter(
            (0..).zip(kinds).map(|(binding, kind)| kind.build(binding, ShaderStages::FRAGMENT)),
        );
        let layout = BindGroupLayoutDescriptor::new(LABEL, &entries);
        let defines = define.into_iter().map(Into::into).collect();
        let descriptor = whole_target_pipeline(&layout, CAMERA, defines, self.format);
        CameraPipeline { id: cache.queue_render_pipeline(descriptor), layout }
    }
}

pub(super) fn init_camera_pipelines(mut commands: Commands) {
    commands.insert_resource(CameraPipelines::default());
}

/// This waits for a new pipeline to compile, so that the fog is there in a camera's first frame.
pub(super) fn prepare_camera_pipelines(
    mut pipelines: ResMut<CameraPipelines>,
    mut cache: ResMut<PipelineCache>,
    cameras: Query<(&ExtractedView, &Msaa, Has<Camera2d>), With<FogCamera>>,
) {
    for (view, msaa, is_2d) in &cameras {
        let key = PipelineKey::new(view, msaa, is_2d);
        let pipeline = pipelines.0.entry(key).or_insert_with(|| key.queue(&cache));
        cache.block_on_render_pipeline(pipeline.id);
    }
}

type FoggedView = (
    &'static ExtractedView,
    &'static Msaa,
    &'static ViewTarget,
    Has<Camera2d>,
    Option<&'static ViewDepthStencilTexture>,
    &'static ViewUniformOffset,
);

#[derive(SystemParam)]
pub(super) struct PassResources<'w> {
    pipelines: Res<'w, CameraPipelines>,
    cache: Res<'w, PipelineCache>,
    images: Res<'w, RenderAssets<GpuImage>>,
    view_uniforms: Res<'w, ViewUniforms>,
    device: Res<'w, RenderDevice>,
}

impl PassResources<'_> {
    /// `None` until Bevy has loaded all that the pass needs.
    fn bind(
        &self,
        key: PipelineKey,
        scene: &TextureView,
        depth: Option<&ViewDepthStencilTexture>,
        view_uniform: &ViewUniformOffset,
    ) -> Option<DrawCall> {
        let CameraPipeline { id, layout } = self.pipelines.0.get(&key)?;
        let mut resources = vec![
            self.images.get(&FogImages::SHADES)?.texture_view.into_binding(),
            self.images.get(&FogImages::SETTINGS)?.texture_view.into_binding(),
            scene.into_binding(),
            self.view_uniforms.uniforms.binding()?,
        ];
        if key.depth != Depth::None {
            let depth = depth
                .filter(|depth| depth.texture().usage().contains(TextureUsages::TEXTURE_BINDING))?;
            resources
                .push(depth.attachment.depth_stencil_views().depth_only_view()?.into_binding());
        }
        let entries = Vec::from_iter(
            (0..).zip(resources).map(|(binding, resource)| BindGroupEntry { binding, resource }),
        );
        let layout = self.cache.get_bind_group_layout(layout);
        let bind_group = self.device.create_bind_group(LABEL, &layout, &entries);
        let pipeline = self.cache.get_render_pipeline(*id)?.clone();
        Some(DrawCall { pipeline, bind_group, offset: Some(view_uniform.offset) })
    }
}

pub(super) fn run_camera_pass(
    camera: ViewQuery<FoggedView, With<FogCamera>>,
    fog: Res<ExtractedFog>,
    resources: PassResources,
    mut context: RenderContext,
) {
    let Some(fog) = &fog.0 else { return };
    let (view, msaa, target, is_2d, depth, view_uniform) = camera.into_inner();
    let textures = target.post_process_write();
    let call =
        resources.bind(PipelineKey::new(view, msaa, is_2d), textures.source, depth, view_uniform);
    // If the pass cannot run yet, the whole picture is unseen. It must never show the bare scene.
    let unseen = fog.look.unseen.to_linear().with_alpha(1.0);
    draw_whole_target(
        context.command_encoder(),
        LABEL,
        textures.destination,
        unseen,
        call.as_ref(),
    );
}
