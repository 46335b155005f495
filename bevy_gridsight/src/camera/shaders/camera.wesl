// Draws the fog over a camera's picture. In 3D a pixel's depth says what it shows, and in 2D it shows the plane of the grid.

import bevy_render::view::View;
import package::{
    cells::{cell_at, cell_point, tile_of},
    fog_of_war::{FogOfWar, apply_fog_of_war, fog_at},
    settings::{FogSettings, contains, read_settings},
};

@group(0) @binding(0) var shades: texture_2d<f32>;
@group(0) @binding(1) var settings_image: texture_2d<f32>;
@group(0) @binding(2) var scene: texture_2d<f32>;
@group(0) @binding(3) var<uniform> view: View;
@if(MULTISAMPLED)
@group(0) @binding(4) var depths: texture_depth_multisampled_2d;
@if(!MULTISAMPLED && !FLAT)
@group(0) @binding(4) var depths: texture_2d<f32>;

// The face of a wall lies on the border of its tile. Looking this many tiles into a surface gives it the fog
// of its own tile.
const INSET = 0.02;

// Bevy's depth runs from 1 at the near plane to 0 where nothing is drawn.
const SKY_DEPTH = 0.0;
const FAR_DEPTH = 0.001;

// The line of sight through one pixel.
struct Ray {
    clip: vec2<f32>,
    start: vec3<f32>,
    direction: vec3<f32>,
}

// What one sample of a pixel shows.
struct Surface {
    is_sky: bool,
    position: vec3<f32>,
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let colour = textureLoad(scene, vec2<i32>(position.xy), 0);
    // The rest of the texture may hold another camera's picture.
    let uv = (position.xy - view.viewport.xy) / view.viewport.zw;
    if !contains(vec4(0.0, 0.0, 1.0, 1.0), uv) {
        return colour;
    }
    let settings = read_settings(settings_image);
    let pixel = fog_of_pixel(settings, uv);
    if !pixel.is_fogged {
        return colour;
    }
    let alpha = mix(colour.a, 1.0, (1.0 - pixel.fog.seen) * settings.unseen.a);
    return vec4(apply_fog_of_war(settings_image, pixel.fog, colour.rgb), alpha);
}

struct PixelFog {
    is_fogged: bool,
    fog: FogOfWar,
}

// Sprites have no depth, and there is no sky. So every pixel is fogged, whatever its z or its layer.
@if(FLAT)
fn fog_of_pixel(settings: FogSettings, uv: vec2<f32>) -> PixelFog {
    let ray = ray_through(uv);
    let descent = -dot(ray.direction, settings.up);
    if abs(descent) < 0.001 {
        return PixelFog(true, FogOfWar(0.0, 0.0, vec3(0.0)));
    }
    let position = ray.start + ray.direction * (dot(ray.start - settings.anchor, settings.up) / descent);
    return PixelFog(true, fog_at(shades, settings_image, position));
}

// With MSAA, the pixel's colour is already a blend of its samples. If any of them is unseen, the whole pixel
// has to be, or the outline of an unseen thing would show.
@if(!FLAT)
fn fog_of_pixel(settings: FogSettings, uv: vec2<f32>) -> PixelFog {
    let ray = ray_through(uv);
    // The main pass has fewer pixels if the picture is upscaled.
    let texel = vec2<i32>(view.main_pass_viewport.xy + uv * view.main_pass_viewport.zw);
    let share = 1.0 / f32(sample_count());
    var pixel = PixelFog(false, FogOfWar(1.0, 0.0, vec3(0.0)));
    var fog = FogOfWar(1.0, 1.0, vec3(1.0));
    var last = Surface(true, vec3(0.0));
    for (var index = 0; index < sample_count(); index++) {
        let surface = surface_at(settings, ray, depth_at(texel, index));
        // The samples of most pixels lie on one surface, and need only one look at the fog.
        if surface.is_sky {
            fog = FogOfWar(1.0, 1.0, vec3(1.0));
            last = surface;
        } else if last.is_sky || distance(last.position, surface.position) > 0.1 * settings.tile_size {
            fog = fog_at(shades, settings_image, surface.position);
            last = surface;
        }
        pixel.is_fogged = pixel.is_fogged || !surface.is_sky;
        pixel.fog.seen = min(pixel.fog.seen, fog.seen);
        pixel.fog.visible += fog.visible * share;
        pixel.fog.light += fog.light * share;
    }
    return pixel;
}

fn surface_at(settings: FogSettings, ray: Ray, depth: f32) -> Surface {
    if depth != SKY_DEPTH {
        return Surface(false, world_at(ray.clip, depth) + ray.direction * INSET * settings.tile_size);
    }
    // Transparent ground, such as water, leaves no depth. So the plane of the grid stands in for it.
    let height = dot(ray.start - settings.anchor, settings.up);
    let descent = -dot(ray.direction, settings.up);
    if height < 0.0 || descent <= 0.0 {
        return Surface(true, ray.start);
    }
    let position = ray.start + ray.direction * (height / descent);
    let tile = tile_of(settings, cell_at(settings, cell_point(settings, position)));
    return Surface(!contains(settings.map, tile), position);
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
    return textureLoad(depths, texel, 0).r;
}
