// Reads the image that `settings.rs` writes. Tiles are counted from the first texel of the shades, and
// `grid.rs` explains cells and the anchor.

const HARD = 0;
const SOFT = 1;

// The alpha of a shade that is explored. That of a visible one is twice as much.
const EXPLORED = 127.0 / 255.0;

struct FogSettings {
    // 4 or 6; or 0 if no fog is drawn.
    tile_sides: i32,
    anchor: vec3<f32>,
    anchor_tile: vec2<f32>,
    cell_x_axis: vec3<f32>,
    cell_y_axis: vec3<f32>,
    up: vec3<f32>,
    tile_size: f32,
    tiles_for_one: mat2x2<f32>,
    tiles_for_two: mat2x2<f32>,
    // The size of the part of the shades that is in use.
    size: vec2<f32>,
    // This and `previous` hold the least tile in xy, and in zw the one beyond the greatest.
    map: vec4<f32>,
    period: vec2<f32>,

    edges: i32,
    tint: f32,
    explored_brightness: f32,
    explored_saturation: f32,
    unseen: vec4<f32>,

    ambient: vec3<f32>,
    fade_step: f32,
    // The tiles that the shades held in the frame before.
    previous: vec4<f32>,
}

fn texel(image: texture_2d<f32>, index: i32) -> vec4<f32> {
    return textureLoad(image, vec2(index, 0), 0);
}

fn read_settings(image: texture_2d<f32>) -> FogSettings {
    var settings: FogSettings;
    settings.anchor = texel(image, 0).xyz;
    settings.tile_sides = i32(texel(image, 0).w);
    settings.cell_x_axis = texel(image, 1).xyz;
    settings.edges = i32(texel(image, 1).w);
    settings.cell_y_axis = texel(image, 2).xyz;
    settings.tint = texel(image, 2).w;
    settings.up = texel(image, 3).xyz;
    settings.tile_size = texel(image, 3).w;
    settings.tiles_for_one = mat2x2(texel(image, 4).xy, texel(image, 4).zw);
    settings.tiles_for_two = mat2x2(texel(image, 5).xy, texel(image, 5).zw);
    settings.anchor_tile = texel(image, 6).xy;
    settings.size = texel(image, 6).zw;
    settings.map = texel(image, 7);
    settings.period = texel(image, 8).xy;
    settings.explored_brightness = texel(image, 8).z;
    settings.explored_saturation = texel(image, 8).w;
    settings.unseen = texel(image, 9);
    settings.ambient = texel(image, 10).xyz;
    settings.fade_step = texel(image, 10).w;
    settings.previous = texel(image, 11);
    return settings;
}

fn contains(corners: vec4<f32>, tile: vec2<f32>) -> bool {
    return all(tile >= corners.xy) && all(tile < corners.zw);
}
