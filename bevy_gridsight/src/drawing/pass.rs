//! The pass that draws the fog over what a camera has rendered.

use bevy::camera::RenderTarget;
use bevy::ecs::{query::QueryData, system::SystemParam};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::binding_types::{
    sampler, texture_2d, texture_depth_2d_multisampled, uniform_buffer,
};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderAdapterInfo, RenderContext, RenderDevice, ViewQuery};
use bevy::render::view::{
    ExtractedView, ViewDepthStencilTexture, ViewTarget, ViewUniform, ViewUniformOffset,
    ViewUniforms,
};
use bevy::render::{settings::Backends, sync_world::MainEntity, texture::GpuImage};
use bevy::window::PrimaryWindow;

use super::images::{FogImages, Uploads};
use super::shaders::PASS;
use crate::FogCamera;

const LABEL: &str = "fog_of_war";

/// By default, a shader may not read a camera's depth buffer. Under WebGL2 it cannot with MSAA at all, so there MSAA goes off,
/// also for the other cameras that draw into the same picture.
pub(super) fn make_depth_readable(
    mut fogged: Query<(&mut Camera3d, &RenderTarget), With<FogCamera>>,
    mut cameras: Query<(&mut Msaa, &RenderTarget)>,
    window: Query<Entity, With<PrimaryWindow>>,
    adapter: Option<Res<RenderAdapterInfo>>,
) {
    let readable = TextureUsages::TEXTURE_BINDING.bits();
    let is_gl = adapter.is_none_or(|adapter| Backends::from(adapter.backend) == Backends::GL);
    let picture_of = |target: &RenderTarget| target.normalize(window.single().ok());
    for (mut camera, target) in &mut fogged {
        if camera.depth_texture_usages.0 & readable == 0 {
            camera.depth_texture_usages.0 |= readable;
        }
        for (mut msaa, other) in cameras.iter_mut().filter(|_| is_gl) {
            if picture_of(other) == picture_of(target) && msaa.set_if_neq(Msaa::Off) {
                bevy::utils::once!(log::info!(
                    "MSAA is off, since WebGL2 cannot draw fog in 3D with it"
                ));
            }
        }
    }
}

#[derive(QueryData)]
pub(super) struct FoggedView {
    camera: &'static MainEntity,
    view: &'static ExtractedView,
    msaa: &'static Msaa,
    is_2d: Has<Camera2d>,
    target: &'static ViewTarget,
    depth: Option<&'static ViewDepthStencilTexture>,
    uniform: &'static ViewUniformOffset,
}

/// What cameras must have in common to share a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct PipelineKey {
    format: TextureFormat,
    samples: u32,
    is_2d: bool,
}

#[derive(Resource)]
pub(super) struct Pipelines {
    by_key: HashMap<PipelineKey, Pipeline>,
    depth_sampler: Sampler,
}

struct Pipeline {
    id: CachedRenderPipelineId,
    layout: BindGroupLayoutDescriptor,
}

impl PipelineKey {
    fn of(view: &FoggedViewItem) -> Self {
        Self { format: view.view.target_format, samples: view.msaa.samples(), is_2d: view.is_2d }
    }

    fn queue(self, cache: &PipelineCache) -> Pipeline {
        let floats = texture_2d(TextureSampleType::Float { filterable: false });
        let (depth, define) = match self.samples {
            _ if self.is_2d => (vec![], Some("FLAT")),
            // WebGL2 can read depth only if it is bound as a plain texture.
            1 => (vec![floats, sampler(SamplerBindingType::NonFiltering)], None),
            _ => (vec![texture_depth_2d_multisampled()], Some("MULTISAMPLED")),
        };
        let kinds =
            [floats, floats, floats, uniform_buffer::<ViewUniform>(true)].into_iter().chain(depth);
        let entries = Vec::from_iter(
            (0..).zip(kinds).map(|(binding, kind)| kind.build(binding, ShaderStages::FRAGMENT)),
        );
        let layout = BindGroupLayoutDescriptor::new(LABEL, &entries);
        let shader_defs = Vec::from_iter(define.map(Into::into));
        let targets = vec![Some(self.format.into())];
        let id = cache.queue_render_pipeline(RenderPipelineDescriptor {
            label: Some(LABEL.into()),
            layout: vec![layout.clone()],
            vertex: VertexState { shader: PASS, shader_defs: shader_defs.clone(), ..default() },
            fragment: Some(FragmentState { shader: PASS, shader_defs, targets, ..default() }),
            multisample: MultisampleState { count: self.samples, ..default() },
            ..default()
        });
        Pipeline { id, layout }
    }
}

pub(super) fn start_pipelines(mut commands: Commands, device: Res<RenderDevice>) {
    commands.insert_resource(Pipelines {
        by_key: default(),
        depth_sampler: device.create_sampler(&default()),
    });
}

/// This waits for a new pipeline to compile, so that no frame is lost to unseen black when a camera or its MSAA changes.
pub(super) fn prepare_pipelines(
    mut pipelines: ResMut<Pipelines>,
    mut cache: ResMut<PipelineCache>,
    uploads: Res<Uploads>,
    views: Query<FoggedView>,
) {
    for view in views.iter().filter(|view| uploads.fog_of(view.camera).is_some()) {
        let key = PipelineKey::of(&view);
        let pipeline = pipelines.by_key.entry(key).or_insert_with(|| key.queue(&cache));
        cache.block_on_render_pipeline(pipeline.id);
    }
}

#[derive(SystemParam)]
pub(super) struct PassResources<'w> {
    pipelines: Res<'w, Pipelines>,
    cache: Res<'w, PipelineCache>,
    images: Res<'w, RenderAssets<GpuImage>>,
    view_uniforms: Res<'w, ViewUniforms>,
    device: Res<'w, RenderDevice>,
}

impl PassResources<'_> {
    /// `None` until Bevy has loaded all that the pass needs.
    fn bind(
        &self,
        view: &FoggedViewItem,
        scene: &TextureView,
    ) -> Option<(&RenderPipeline, BindGroup)> {
        let Pipeline { id, layout } = self.pipelines.by_key.get(&PipelineKey::of(view))?;
        let mut resources = vec![
            self.images.get(&FogImages::SHADES)?.texture_view.into_binding(),
            self.images.get(&FogImages::SETTINGS)?.texture_view.into_binding(),
            scene.into_binding(),
            self.view_uniforms.uniforms.binding()?,
        ];
        if !view.is_2d {
            let depth = view
                .depth
                .filter(|depth| depth.texture().usage().contains(TextureUsages::TEXTURE_BINDING))?;
            resources
                .push(depth.attachment.depth_stencil_views().depth_only_view()?.into_binding());
            resources.extend(
                (view.msaa.samples() == 1).then(|| self.pipelines.depth_sampler.into_binding()),
            );
        }
        let entries = Vec::from_iter(
            (0..).zip(resources).map(|(binding, resource)| BindGroupEntry { binding, resource }),
        );
        let layout = self.cache.get_bind_group_layout(layout);
        Some((
            self.cache.get_render_pipeline(*id)?,
            self.device.create_bind_group(LABEL, &layout, &entries),
        ))
    }
}

pub(super) fn draw_fog(
    view: ViewQuery<FoggedView>,
    uploads: Res<Uploads>,
    resources: PassResources,
    mut context: RenderContext,
) {
    let view = view.into_inner();
    let Some(unseen) = uploads.fog_of(view.camera) else { return };
    let textures = view.target.post_process_write();
    // With MSAA the fog goes into the samples too, since a later camera resolves those again.
    let samples = view.target.sampled_main_texture_view();
    let attachment = RenderPassColorAttachment {
        view: samples.unwrap_or(textures.destination),
        resolve_target: samples.map(|_| &**textures.destination),
        depth_slice: None,
        // If the pass cannot run yet, the whole picture is unseen. It must never show the bare scene.
        ops: Operations {
            load: LoadOp::Clear(unseen.with_alpha(1.0).into()),
            store: StoreOp::Store,
        },
    };
    let mut pass = context.command_encoder().begin_render_pass(&RenderPassDescriptor {
        label: Some(LABEL),
        color_attachments: &[Some(attachment)],
        ..default()
    });
    if let Some((pipeline, bind_group)) = resources.bind(&view, textures.source) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &*bind_group, &[view.uniform.offset]);
        pass.draw(0..3, 0..1);
    }
}
