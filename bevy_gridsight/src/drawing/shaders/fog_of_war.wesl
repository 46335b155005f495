// The fog at a position in the world, and how it changes a colour. Games import `FogOfWar`, `fog_at` and
// `apply_fog_of_war`.

import package::{
    cells::{cell_point, regular, tile_of},
    settings::{ALL_UNSEEN, CLEAR, FogSettings, HARD, HEXAGONS, SOFT, contains, read_settings},
    shades::{cell_shown_at, no_page, shade_of},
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
    if settings.mode == CLEAR || settings.mode == ALL_UNSEEN {
        let shown = f32(settings.mode == CLEAR);
        return FogOfWar(shown, shown, vec3(1.0));
    }
    let point = cell_point(settings, position);
    var page = no_page();
    let own_cell = cell_shown_at(shades, settings_image, settings, position, &page);
    if !contains(settings.map, tile_of(settings, own_cell.xy)) {
        return FogOfWar(0.0, 0.0, vec3(0.0));
    }
    let own = shade_of(shades, settings_image, settings, own_cell, &page);
    if settings.edges == HARD && !own.is_wall {
        return fog_from(settings, own.stages, own.lamps);
    }

    // The 4 by 4 cells around the point hold all within this radius.
    let radius = select(2.0, sqrt(3.0), settings.mode == HEXAGONS);
    var soft = own.stages;
    // Each blend has the sum of its weights last.
    var blend = vec3(0.0);
    var lamps = vec4(0.0, 0.0, 0.0, 1e-5);
    for (var index = 0; index < 16; index++) {
        let cell = floor(point) + vec2<f32>(vec2(index & 3, index >> 2u) - 1);
        let shade = shade_of(shades, settings_image, settings, vec3(cell, own_cell.z), &page);
        blend += smooth_weight(settings, cell - point) * vec3(shade.stages, 1.0);
        soft = min(soft, mix(own.stages, shade.stages, nearness(settings, point - own_cell.xy, cell - own_cell.xy)));
        // A wall has no light of its own. The wider bell brings it that of the floor, up to its far side.
        let away = length(regular(settings, cell - point)) / radius;
        let has_light = shade.stages.x * f32(!shade.is_wall);
        lamps += has_light * (bell(away / 0.75) + 0.05 * bell(away)) * vec4(shade.lamps, 1.0);
    }
    var stages = smoothstep(vec2(0.5, 0.2), vec2(0.9, 0.85), blend.xy / blend.z);
    stages = select(stages, soft, settings.edges == SOFT);
    stages = select(stages, own.stages, settings.edges == HARD);
    return fog_from(settings, stages, lamps.rgb / lamps.a);
}

fn apply_fog_of_war(settings_image: texture_2d<f32>, fog: FogOfWar, colour: vec3<f32>) -> vec3<f32> {
    let settings = read_settings(settings_image);
    if settings.mode == CLEAR {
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

fn fog_from(settings: FogSettings, stages: vec2<f32>, lamps: vec3<f32>) -> FogOfWar {
    let level = saturate(settings.ambient + lamps);
    // Squaring is roughly the conversion from sRGB to linear.
    return FogOfWar(stages.x, stages.y, level * level);
}

// Falls from 1 to 0 as `away` goes from 0 to 1.
fn bell(away: f32) -> f32 {
    let height = max(1.0 - away * away, 0.0);
    return height * height * height;
}

// How much a cell at some offset counts for smooth edges. At the centre of a cell, only that cell counts. So unlike a blur, this
// loses no lone tile, be it seen or unseen.
fn smooth_weight(settings: FogSettings, offset: vec2<f32>) -> f32 {
    if settings.mode == HEXAGONS {
        return bell(length(regular(settings, offset)));
    }
    // Bicubic interpolation. With this sharpness, a staircase of tiles becomes a straight line.
    let sharpness = 0.9;
    let away = abs(offset);
    let inner = 1.0 + away * away * ((2.0 - sharpness) * away + sharpness - 3.0);
    let outer = sharpness * (1.0 - away) * (away - 2.0) * (away - 2.0);
    let weights = select(outer, inner, away < vec2(1.0));
    return weights.x * weights.y;
}

// How far a point has come from the centre of its own cell (0) to the border (1) with the cell at `offset`.
// It is 0 for a cell that does not touch the own one.
fn nearness(settings: FogSettings, from_centre: vec2<f32>, offset: vec2<f32>) -> f32 {
    if settings.mode == HEXAGONS {
        let towards = regular(settings, offset);
        let covered = saturate(2.0 * dot(regular(settings, from_centre), towards));
        return select(0.0, covered, length(towards) < 1.1);
    }
    // A diagonal neighbour is near only as far as it is near along both axes.
    let along = select(saturate(2.0 * from_centre * offset), vec2(1.0), offset == vec2(0.0));
    return select(0.0, along.x * along.y, all(abs(offset) <= vec2(1.0)));
}
