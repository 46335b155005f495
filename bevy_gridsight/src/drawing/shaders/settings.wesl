// Reads the first row of the settings image, which `settings.rs` writes. That file explains cells too.

// The modes.
const ALL_UNSEEN = 0;
const CLEAR = 1;
const HEXAGONS = 3;

// The kinds of edges, besides smooth ones.
const HARD = 0;
const SOFT = 1;

struct FogSettings {
    mode: i32,
    edges: i32,
    is_2d: bool,
    tint: f32,
    unseen: vec4<f32>,
    explored_brightness: f32,
    explored_saturation: f32,

    // The centre of tile (0, 0) in the world.
    anchor: vec3<f32>,
    tile_size: f32,
    cell_x_axis: vec3<f32>,
    cell_y_axis: vec3<f32>,
    up: vec3<f32>,
    storey_height: f32,
    tiles_for_one: mat2x2<f32>,
    tiles_for_two: mat2x2<f32>,
    // The least tile in xy, and in zw the one beyond the greatest.
    map: vec4<f32>,
    period: vec2<f32>,
    lowest_storey: f32,
    highest_storey: f32,
    // The highest storey that the camera draws.
    cut: f32,
    // Which team and map the camera shows, for the table of pages.
    fog: u32,
    ambient: vec3<f32>,
}

fn texel(image: texture_2d<f32>, index: i32) -> vec4<f32> {
    return textureLoad(image, vec2(index, 0), 0);
}

fn read_settings(image: texture_2d<f32>) -> FogSettings {
    var settings: FogSettings;
    settings.mode = i32(texel(image, 0).x);
    settings.edges = i32(texel(image, 0).y);
    settings.is_2d = texel(image, 0).z != 0.0;
    settings.tint = texel(image, 0).w;
    settings.unseen = texel(image, 1);
    settings.explored_brightness = texel(image, 2).x;
    settings.explored_saturation = texel(image, 2).y;

    settings.anchor = texel(image, 3).xyz;
    settings.tile_size = texel(image, 3).w;
    settings.cell_x_axis = texel(image, 4).xyz;
    settings.storey_height = texel(image, 4).w;
    settings.cell_y_axis = texel(image, 5).xyz;
    settings.up = texel(image, 6).xyz;
    settings.tiles_for_one = mat2x2(texel(image, 7).xy, texel(image, 7).zw);
    settings.tiles_for_two = mat2x2(texel(image, 8).xy, texel(image, 8).zw);
    settings.map = texel(image, 9);
    settings.period = texel(image, 10).xy;
    settings.lowest_storey = texel(image, 11).x;
    settings.highest_storey = texel(image, 11).y;
    settings.cut = texel(image, 11).z;
    settings.fog = u32(texel(image, 11).w);
    settings.ambient = texel(image, 12).xyz;
    return settings;
}

fn contains(corners: vec4<f32>, tile: vec2<f32>) -> bool {
    return all(tile >= corners.xy) && all(tile < corners.zw);
}
