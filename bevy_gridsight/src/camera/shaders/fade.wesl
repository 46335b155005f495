// Moves each shade one step towards what the mask says of its tile. A shade has the tile's light level in
// its colour, and how much of the tile shows in its alpha.

import package::settings::{EXPLORED, contains, read_settings};

@group(0) @binding(0) var shades: texture_2d<f32>;
@group(0) @binding(1) var settings_image: texture_2d<f32>;
@group(0) @binding(2) var mask: texture_2d<u32>;

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let settings = read_settings(settings_image);
    let tile = floor(position.xy);
    let known = textureLoad(mask, vec2<i32>(tile), 0);
    let light = vec3<f32>(known.rgb & vec3(255u)) / 255.0;
    let darkness = vec3<f32>(known.rgb >> vec3(8u)) / 255.0;
    let goal = vec4(saturate(saturate(settings.ambient + light) - darkness), f32(known.a) * EXPLORED);

    if !contains(settings.previous, tile) {
        return goal;
    }
    let before = textureLoad(shades, vec2<i32>(tile - settings.previous.xy), 0);
    return clamp(goal, before - settings.fade_step, before + settings.fade_step);
}
