import bevy_pbr::render::forward_io::VertexOutput;
import bevy_gridsight::fog_of_war::{apply_fog_of_war, fog_at};

@group(constants::MATERIAL_BIND_GROUP) @binding(0) var shades: texture_2d<f32>;
@group(constants::MATERIAL_BIND_GROUP) @binding(1) var settings: texture_2d<f32>;

@fragment
fn fragment(vertex: VertexOutput) -> @location(0) vec4<f32> {
    let fog = fog_at(shades, settings, vertex.world_position.xyz);
    return vec4(apply_fog_of_war(settings, fog, vec3(1.0, 0.0, 0.0)), 1.0);
}
