// A standard material's forward pass, with the fog texture blended over it.

import bevy_pbr::{
    decal::clustered::apply_decals,
    render::{
        forward_io::{VertexOutput, FragmentOutput},
        mesh_view_bindings,
        pbr_fragment::pbr_input_from_standard_material,
        pbr_functions,
        pbr_types,
    },
};

@if(MATERIAL_OIT_ENABLED)
import bevy_core_pipeline::oit::draw::oit_draw;

@group(constants::MATERIAL_BIND_GROUP) @binding(100) var<uniform> uv_from_world: mat4x4<f32>;
@group(constants::MATERIAL_BIND_GROUP) @binding(101) var fog_image: texture_2d<f32>;
@group(constants::MATERIAL_BIND_GROUP) @binding(102) var fog_sampler: sampler;

const BLEND = pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_BLEND;
const PREMULTIPLIED = pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_PREMULTIPLIED;
const ADD = pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_ADD;
const MULTIPLY = pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_MULTIPLY;

// A surface that adds to what is behind it, or multiplies it, would show even in the fog's own colour. So it
// fades out instead.
fn under_fog(colour: vec4<f32>, alpha_mode: u32, position: vec3<f32>) -> vec4<f32> {
    let uv = (uv_from_world * vec4(position, 1.0)).xy;
    let fog = textureSampleLevel(fog_image, fog_sampler, uv, 0.0);
    if alpha_mode == PREMULTIPLIED {
        return colour * (1.0 - fog.a);
    }
    if alpha_mode == ADD || alpha_mode == MULTIPLY {
        return vec4(colour.rgb, colour.a * (1.0 - fog.a));
    }
    return vec4(mix(colour.rgb, fog.rgb, fog.a), colour.a);
}

@fragment
fn fragment(vertex: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    @if(VISIBILITY_RANGE_DITHER)
    pbr_functions::visibility_range_dither(vertex.position, vertex.visibility_range_dither);

    var surface = pbr_input_from_standard_material(vertex, is_front);
    let flags = surface.material.flags;
    let alpha_mode = flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    let position = vertex.world_position.xyz;
    surface.material.base_color =
        pbr_functions::alpha_discard(flags, surface.material.alpha_cutoff, surface.material.base_color);
    apply_decals(&surface);

    var colour = surface.material.base_color;
    if (flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        colour = pbr_functions::apply_pbr_lighting(surface);
    }

    // Bevy would add its distance fog last, and so draw the shape of unseen ground.
    @if(DISTANCE_FOG)
    if (flags & pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT) != 0u {
        let eye = mesh_view_bindings::view.world_position;
        colour = pbr_functions::apply_fog(mesh_view_bindings::fog, colour, position, eye, vertex.position.xy);
        surface.material.flags ^= pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
    }
    colour = pbr_functions::main_pass_post_lighting_processing(surface, under_fog(colour, alpha_mode, position));

    // Order-independent transparency collects premultiplied colours, and draws them in a later pass.
    @if(MATERIAL_OIT_ENABLED)
    if alpha_mode == BLEND || alpha_mode == PREMULTIPLIED || alpha_mode == ADD {
        let coverage = select(1.0, colour.a, alpha_mode == BLEND);
        oit_draw(vertex.position, vec4(colour.rgb * coverage, colour.a));
        discard;
    }

    var out: FragmentOutput;
    out.color = colour;
    return out;
}
