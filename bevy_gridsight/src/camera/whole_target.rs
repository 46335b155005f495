//! What the two passes have in common: each runs a shader for every texel of its target.

use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::shader::ShaderDefVal;

use super::shaders::TRIANGLE;

pub(super) fn whole_target_pipeline(
    layout: &BindGroupLayoutDescriptor,
    shader: Handle<Shader>,
    shader_defs: Vec<ShaderDefVal>,
    format: TextureFormat,
) -> RenderPipelineDescriptor {
    let targets = vec![Some(format.into())];
    RenderPipelineDescriptor {
        label: Some(layout.label.clone()),
        layout: vec![layout.clone()],
        vertex: VertexState { shader: TRIANGLE, ..default() },
        fragment: Some(FragmentState { shader, shader_defs, targets, ..default() }),
        ..default()
    }
}

pub(super) struct DrawCall {
    pub pipeline: RenderPipeline,
    pub bind_group: BindGroup,
    /// The dynamic offset of the bind group's uniform, if it has one.
    pub offset: Option<u32>,
}

/// Without a `call`, the target is only cleared.
pub(super) fn draw_whole_target(
    encoder: &mut CommandEncoder,
    label: &str,
    target: &TextureView,
    clear_colour: LinearRgba,
    call: Option<&DrawCall>,
) {
    let ops = Operations { load: LoadOp::Clear(clear_colour.into()), store: StoreOp::Store };
    let attachment =
        RenderPassColorAttachment { view: target, depth_slice: None, resolve_target: None, ops };
    let mut pass = encoder.begin_render_pass(&RenderPassDescriptor {
        label: Some(label),
        color_attachments: &[Some(attachment)],
        ..default()
    });
    if let Some(DrawCall { pipeline, bind_group, offset }) = call {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bind_group, offset.as_slice());
        pass.draw(0..3, 0..1);
    }
}
