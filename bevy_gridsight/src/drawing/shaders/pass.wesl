// Draws the fog over a camera's picture. In 3D a pixel's depth says what it shows, and in 2D it shows the plane of the grid.

import bevy_render::view::View;
import package::{
    cells::{cell_at, cell_point, regular, tile_of},
    fog_of_war::{FogOfWar, apply_fog_of_war, fog_at},
    settings::{ALL_UNSEEN, FogSettings, contains, read_settings},
    shades::{cell_shown_at, no_page, shade_of},
};

@group(0) @binding(0) var shades: texture_2d<f32>;
@group(0) @binding(1) var settings_image: texture_2d<f32>;
@group(0) @binding(2) var scene: texture_2d<f32>;
@group(0) @binding(3) var<uniform> view: View;
@if(MULTISAMPLED)
@group(0) @binding(4) var depths: texture_depth_multisampled_2d;
@if(!MULTISAMPLED && !FLAT)
@group(0) @binding(4) var depths: texture_2d<f32>;
// Under WebGL2, a depth texture that is read without a sampler gives only zeros.
@if(!MULTISAMPLED && !FLAT)
@group(0) @binding(5) var nearest: sampler;

// The face of a wall lies on the border of its tile. Looking this many tiles into a surface gives it the fog
// of its own tile.
const INSET = 0.02;

// Bevy's depth runs from 1 at the near plane to 0 where nothing is drawn.
const SKY_DEPTH = 0.0;
const FAR_DEPTH = 0.001;

const WHOLE_VIEW = vec4(0.0, 0.0, 1.0, 1.0);

// The line of sight through one pixel.
struct Ray {
    clip: vec2<f32>,
    start: vec3<f32>,
    direction: vec3<f32>,
}

const SKY = 0;
const MESH = 1;
const GRID = 2;

// What one sample of a pixel shows.
struct Surface {
    kind: i32,
    position: vec3<f32>,
}

// One triangle that covers the whole target.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(select(-1.0, 3.0, index == 1u), select(-1.0, 3.0, index == 2u), 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let colour = textureLoad(scene, vec2<i32>(position.xy), 0);
    // The rest of the texture may hold another camera's picture.
    let uv = (position.xy - view.viewport.xy) / view.viewport.zw;
    if !contains(WHOLE_VIEW, uv) {
        return colour;
    }
    let settings = read_settings(settings_image);
    if settings.mode == ALL_UNSEEN {
        return vec4(settings.unseen.rgb, 1.0);
    }
    return fogged(settings, colour, uv);
}

fn covered(settings: FogSettings, fog: FogOfWar, colour: vec4<f32>) -> vec4<f32> {
    let alpha = mix(colour.a, 1.0, (1.0 - fog.seen) * settings.unseen.a);
    return vec4(apply_fog_of_war(settings_image, fog, colour.rgb), alpha);
}

// Whether a position is in the rim that smooth edges uncover of an unseen tile.
fn is_in_rim(settings: FogSettings, fog: FogOfWar, position: vec3<f32>) -> bool {
    if fog.seen == 0.0 || settings.unseen.a < 1.0 {
        return false;
    }
    var page = no_page();
    let cell = cell_shown_at(shades, settings_image, settings, position, &page);
    return shade_of(shades, settings_image, settings, cell, &page).stages.x == 0.0;
}

// Sprites have no depth, and there is no sky. So every pixel is fogged, whatever its z or its layer.
@if(FLAT)
fn fogged(settings: FogSettings, colour: vec4<f32>, uv: vec2<f32>) -> vec4<f32> {
    let unseen = vec4(settings.unseen.rgb, 1.0);
    if abs(dot(ray_through(uv).direction, settings.up)) < 0.001 {
        return unseen;
    }
    let position = on_the_grid(settings, ray_through(uv));
    let fog = fog_at(shades, settings_image, position);
    if !is_in_rim(settings, fog, position) {
        return covered(settings, fog, colour);
    }

    // The sprite of an unseen tile is a secret, and is not even drawn. So the rim takes its colour from the nearest seen tile.
    let point = cell_point(settings, position);
    let along_u = cell_point(settings, on_the_grid(settings, ray_through(uv + vec2(1.0, 0.0)))) - point;
    let along_v = cell_point(settings, on_the_grid(settings, ray_through(uv + vec2(0.0, 1.0)))) - point;
    let uv_from_cells = mat2x2(along_v.y, -along_u.y, -along_v.x, along_u.x) * (1.0 / determinant(mat2x2(along_u, along_v)));
    let source = uv + uv_from_cells * way_to_seen_tile(settings, position);
    if !contains(WHOLE_VIEW, source) {
        return unseen;
    }
    return covered(settings, fog, textureLoad(scene, vec2<i32>(view.viewport.xy + source * view.viewport.zw), 0));
}

// The shortest step in cells that ends well inside a seen tile.
@if(FLAT)
fn way_to_seen_tile(settings: FogSettings, position: vec3<f32>) -> vec2<f32> {
    var page = no_page();
    let point = cell_point(settings, position);
    let own = cell_shown_at(shades, settings_image, settings, position, &page);
    var shortest = vec2(9.0);
    for (var index = 0; index < 9; index++) {
        let cell = own + vec3<f32>(vec3(index % 3 - 1, index / 3 - 1, 0));
        let way = cell.xy - point;
        let is_seen = shade_of(shades, settings_image, settings, cell, &page).stages.x > 0.0;
        if is_seen && length(regular(settings, way)) < length(regular(settings, shortest)) {
            shortest = way;
        }
    }
    return shortest * (1.0 - 0.38 / length(regular(settings, shortest)));
}

fn on_the_grid(settings: FogSettings, ray: Ray) -> vec3<f32> {
    return ray.start + ray.direction * (height_over_grid(settings, ray.start) / -dot(ray.direction, settings.up));
}

// In 3D the grid lies on the floor of storey 0, or of the cellar that the camera is cut down to.
fn height_over_grid(settings: FogSettings, position: vec3<f32>) -> f32 {
    let storey = select(max(min(settings.cut, 0.0), settings.lowest_storey), 0.0, settings.is_2d);
    return dot(position - settings.anchor, settings.up) - storey * settings.storey_height;
}

// With MSAA, the pixel's colour is already a blend of its samples. If any of them is unseen, the whole pixel
// has to be, or the outline of an unseen thing would show.
@if(!FLAT)
fn fogged(settings: FogSettings, colour: vec4<f32>, uv: vec2<f32>) -> vec4<f32> {
    let ray = ray_through(uv);
    // The main pass has fewer pixels if the picture is upscaled.
    let texel = vec2<i32>(view.main_pass_viewport.xy + uv * view.main_pass_viewport.zw);
    let share = 1.0 / f32(sample_count());
    var pixel = FogOfWar(1.0, 0.0, vec3(0.0));
    var fog = FogOfWar(1.0, 1.0, vec3(1.0));
    var last = Surface(SKY, vec3(0.0));
    for (var index = 0; index < sample_count(); index++) {
        let surface = surface_at(settings, ray, depth_at(texel, index));
        // The samples of most pixels lie on one surface, and need only one look at the fog.
        if surface.kind != last.kind || distance(last.position, surface.position) > 0.1 * settings.tile_size {
            fog = fog_on(settings, surface);
            last = surface;
        }
        pixel.seen = min(pixel.seen, fog.seen);
        pixel.visible += fog.visible * share;
        pixel.light += fog.light * share;
    }
    return covered(settings, pixel, colour);
}

fn fog_on(settings: FogSettings, surface: Surface) -> FogOfWar {
    if surface.kind == SKY {
        return FogOfWar(1.0, 1.0, vec3(1.0));
    }
    var fog = fog_at(shades, settings_image, surface.position);
    // The mesh of an unseen tile is not drawn, and the sky must not shine through in its place.
    if surface.kind == GRID && is_in_rim(settings, fog, surface.position) {
        fog.seen = 0.0;
    }
    return fog;
}

fn surface_at(settings: FogSettings, ray: Ray, depth: f32) -> Surface {
    if depth != SKY_DEPTH {
        return Surface(MESH, world_at(ray.clip, depth) + ray.direction * INSET * settings.tile_size);
    }
    // Transparent ground, such as water, leaves no depth. So the plane of the grid stands in for it.
    let position = on_the_grid(settings, ray);
    let looks_down = height_over_grid(settings, ray.start) >= 0.0 && dot(ray.direction, settings.up) < 0.0;
    if looks_down && contains(settings.map, tile_of(settings, cell_at(settings, cell_point(settings, position)))) {
        return Surface(GRID, position);
    }
    return Surface(SKY, vec3(0.0));
}

fn ray_through(uv: vec2<f32>) -> Ray {
    let clip = uv * vec2(2.0, -2.0) + vec2(-1.0, 1.0);
    let start = world_at(clip, 1.0);
    return Ray(clip, start, normalize(world_at(clip, FAR_DEPTH) - start));
}

fn world_at(clip: vec2<f32>, depth: f32) -> vec3<f32> {
    // In two steps, since one matrix for both would lose precision far from the origin.
    let in_view = view.view_from_clip * vec4(clip, depth, 1.0);
    return (view.world_from_view * vec4(in_view.xyz / in_view.w, 1.0)).xyz;
}

@if(!FLAT)
fn sample_count() -> i32 {
    @if(MULTISAMPLED)
    return i32(textureNumSamples(depths));
    @if(!MULTISAMPLED)
    return 1;
}

@if(!FLAT)
fn depth_at(texel: vec2<i32>, index: i32) -> f32 {
    @if(MULTISAMPLED)
    return textureLoad(depths, texel, index);
    @if(!MULTISAMPLED)
    return textureSampleLevel(depths, nearest, (vec2<f32>(texel) + 0.5) / vec2<f32>(textureDimensions(depths)), 0.0).r;
}
