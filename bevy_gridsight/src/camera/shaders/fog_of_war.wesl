// The fog at a position in the world, and how it changes a colour. Games import `FogOfWar`, `fog_at` and
// `apply_fog_of_war`.

import package::{
    cells::{cell_at, cell_point, regular, tile_of},
    settings::{EXPLORED, FogSettings, HARD, SOFT, contains, read_settings},
};

// A visible tile without any light keeps this share of its colour, so that it can be made out.
const LEAST_LIGHT = 0.1;

struct FogOfWar {
    // From 0 where the ground is unseen, to 1 where it is explored or visible.
    seen: f32,
    // From 0 where it is out of sight, to 1 where it is in sight.
    visible: f32,
    // The linear colour of the light.
    light: vec3<f32>,
}

fn fog_at(shades: texture_2d<f32>, settings_image: texture_2d<f32>, position: vec3<f32>) -> FogOfWar {
    let settings = read_settings(settings_image);
    if settings.tile_sides == 0 {
        return FogOfWar(1.0, 1.0, vec3(1.0));
    }
    let point = cell_point(settings, position);
    let own_cell = cell_at(settings, point);
    let own = shade_of(shades, settings, own_cell);
    if settings.edges == HARD {
        return fog_from(stages(own.a), own.rgb);
    }

    // The 4 by 4 cells around the point hold all within this radius.
    let radius = select(2.0, sqrt(3.0), settings.tile_sides == 6);
    var soft = own.a;
    // Each blur has the sum of its weights last.
    var wide = vec3(0.0);
    var narrow = vec2(0.0);
    var light = vec4(0.0);
    for (var index = 0; index < 16; index++) {
        let cell = floor(point) + vec2<f32>(vec2(index & 3, index >> 2u) - 1);
        let shade = shade_of(shades, settings, cell);
        let away = length(regular(settings, cell - point)) / radius;
        wide += bell(away) * vec3(stages(shade.a), 1.0);
        narrow += bell(away / 0.75) * vec2(stages(shade.a).x, 1.0);
        light += bell(away / 0.75) * vec4(shade.rgb, 1.0);
        soft = min(soft, mix(own.a, shade.a, nearness(settings, point - own_cell, cell - own_cell)));
    }
    let smoothed = smooth_stages(wide.xy / wide.z, narrow.x / narrow.y);
    return fog_from(select(smoothed, stages(soft), settings.edges == SOFT), light.rgb / light.a);
}

fn apply_fog_of_war(settings_image: texture_2d<f32>, fog: FogOfWar, colour: vec3<f32>) -> vec3<f32> {
    let settings = read_settings(settings_image);
    if settings.tile_sides == 0 {
        return colour;
    }
    let grey = vec3(dot(colour, vec3(0.2126, 0.7152, 0.0722)));
    let explored = mix(grey, colour, settings.explored_saturation) * settings.explored_brightness;
    // Light multiplies, so it cannot add a colour that the surface lacks: red stays red at night.
    let light = mix(vec3(1.0), mix(vec3(LEAST_LIGHT), vec3(1.0), fog.light), settings.tint);
    let lit = mix(explored, colour, fog.visible) * light;
    let cover = (1.0 - fog.seen) * settings.unseen.a;
    // `mix` would let an infinite highlight through.
    return select(mix(lit, settings.unseen.rgb, cover), settings.unseen.rgb, cover >= 1.0);
}

// The ring of tiles around the map repeats its outermost ones, so that the edge of the map is no edge of
// the fog. All beyond is unseen.
fn shade_of(shades: texture_2d<f32>, settings: FogSettings, cell: vec2<f32>) -> vec4<f32> {
    let tile = tile_of(settings, cell);
    let on_map = clamp(tile, settings.map.xy, settings.map.zw - 1.0);
    let is_off_map = any(abs(tile - on_map) > vec2(1.0)) || any(settings.map.zw <= settings.map.xy);
    if is_off_map || !contains(vec4(vec2(0.0), settings.size), on_map) {
        return vec4(settings.ambient, 0.0);
    }
    return textureLoad(shades, vec2<i32>(on_map), 0);
}

// Splits a shade's alpha into two stages from 0 to 1: x from unseen to explored, and y from there to visible.
fn stages(alpha: f32) -> vec2<f32> {
    // Rounding makes a stage exactly 0 or 1 once the fade has ended.
    return round(saturate(alpha / EXPLORED - vec2(0.0, 1.0)) * 1024.0) / 1024.0;
}

fn fog_from(progress: vec2<f32>, level: vec3<f32>) -> FogOfWar {
    // Squaring is roughly the conversion from sRGB to linear.
    return FogOfWar(progress.x, progress.y, level * level);
}

// Falls from 1 to 0 as `away` goes from 0 to 1.
fn bell(away: f32) -> f32 {
    let height = max(1.0 - away * away, 0.0);
    return height * height * height;
}

// A wide blur has no scallops, and is sharpened here. Alone, it would lose a corridor that is one tile wide.
// The narrow blur exceeds the wide one just in such places, and lifts them back into sight.
fn smooth_stages(wide: vec2<f32>, narrow_seen: f32) -> vec2<f32> {
    let lift = 0.6 * smoothstep(0.1, 0.4, narrow_seen - wide.x);
    return vec2(smoothstep(0.35, 0.75, wide.x + lift), smoothstep(0.1, 0.65, wide.y + lift * wide.y / max(wide.x, 0.01)));
}

// How far a point has come from the centre of its own cell (0) to the border (1) with the cell at `offset`.
// It is 0 for a cell that does not touch the own one.
fn nearness(settings: FogSettings, from_centre: vec2<f32>, offset: vec2<f32>) -> f32 {
    if settings.tile_sides == 6 {
        let towards = regular(settings, offset);
        let covered = saturate(2.0 * dot(regular(settings, from_centre), towards));
        return select(0.0, covered, length(towards) < 1.1);
    }
    // A diagonal neighbour is near only as far as it is near along both axes.
    let along = select(saturate(2.0 * from_centre * offset), vec2(1.0), offset == vec2(0.0));
    return select(0.0, along.x * along.y, all(abs(offset) <= vec2(1.0)));
}
