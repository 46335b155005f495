import bevy_pbr::render::{
    forward_io::{VertexOutput, FragmentOutput},
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::{alpha_discard, apply_pbr_lighting, main_pass_post_lighting_processing},
    pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT,
};

@group(constants::MATERIAL_BIND_GROUP) @binding(100) var<uniform> uv_from_world: mat4x4<f32>;
@group(constants::MATERIAL_BIND_GROUP) @binding(101) var fog_image: texture_2d<f32>;
@group(constants::MATERIAL_BIND_GROUP) @binding(102) var fog_sampler: sampler;

@fragment
fn fragment(vertex: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    let uv = (uv_from_world * vec4(vertex.world_position.xyz, 1.0)).xy;
    let fog = textureSampleLevel(fog_image, fog_sampler, uv, 0.0);

    var surface = pbr_input_from_standard_material(vertex, is_front);
    var colour = alpha_discard(surface.material.flags, surface.material.alpha_cutoff, surface.material.base_color);
    surface.material.base_color = colour;
    if (surface.material.flags & STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        colour = apply_pbr_lighting(surface);
    }

    var out: FragmentOutput;
    out.color = main_pass_post_lighting_processing(surface, vec4(mix(colour.rgb, fog.rgb, fog.a), colour.a));
    return out;
}
