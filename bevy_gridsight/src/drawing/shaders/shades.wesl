// Looks up the shade of one cell. `page.rs` describes its texel, and `images.rs` the table of pages.

import package::{cells::{cell_at, cell_point, storey_at, tile_of}, settings::FogSettings};

const PAGE_SIDE = 64;
const SLOTS_IN_ROW = 32;
const SLOTS = 1024u;
const TABLE_SIDE = 64u;
const NO_SLOT = -1;

// How many storeys down a 2D camera looks through holes in the floor.
const DEEPEST_LOOK = 32.0;

struct Shade {
    // Two stages from 0 to 1: x from unseen to explored, and y from there to visible.
    stages: vec2<f32>,
    // How far its light is above or below the ambient light.
    lamps: vec3<f32>,
    is_wall: bool,
    is_hole: bool,
}

// The page that was searched for last. The cells around a pixel nearly always lie in one.
struct LastPage {
    key: vec3<i32>,
    slot: i32,
}

fn no_page() -> LastPage {
    return LastPage(vec3(1 << 30u), NO_SLOT);
}

// The cell at a position, with its storey as z. A sprite has no height, so in 2D that is the first floor at or below the camera's storey.
fn cell_shown_at(
    shades: texture_2d<f32>,
    settings_image: texture_2d<f32>,
    settings: FogSettings,
    position: vec3<f32>,
    last: ptr<function, LastPage>,
) -> vec3<f32> {
    let in_plane = cell_at(settings, cell_point(settings, position));
    if !settings.is_2d {
        return vec3(in_plane, storey_at(settings, position));
    }
    var cell = vec3(in_plane, settings.cut);
    let deepest = max(settings.lowest_storey, settings.cut - DEEPEST_LOOK);
    while cell.z > deepest {
        if !shade_of(shades, settings_image, settings, cell, last).is_hole {
            break;
        }
        cell.z -= 1.0;
    }
    return cell;
}

// A tile beside the map repeats the nearest on it, so that no blend darkens the edge of the map.
fn shade_of(
    shades: texture_2d<f32>,
    settings_image: texture_2d<f32>,
    settings: FogSettings,
    cell: vec3<f32>,
    last: ptr<function, LastPage>,
) -> Shade {
    let tile = tile_of(settings, cell.xy);
    let on_map = max(min(tile, settings.map.zw - 1.0), settings.map.xy);
    let key = vec3<i32>(vec3(floor(on_map / f32(PAGE_SIDE)), cell.z));
    if any(key != (*last).key) {
        *last = LastPage(key, slot_of(settings_image, key, settings.fog));
    }
    let slot = (*last).slot;
    if slot == NO_SLOT {
        return Shade(vec2(0.0), vec3(0.0), false, false);
    }

    let corner = vec2(slot % SLOTS_IN_ROW, slot / SLOTS_IN_ROW) * PAGE_SIDE;
    let bytes = round(255.0 * textureLoad(shades, corner + vec2<i32>(on_map) - key.xy * PAGE_SIDE, 0));
    let alpha = u32(bytes.a);
    let stages = saturate((f32(alpha >> 2u) - vec2(0.0, 31.0)) / 31.0);
    return Shade(stages, (bytes.rgb - 128.0) / 127.0, (alpha & 1u) != 0u, (alpha & 2u) != 0u);
}

fn slot_of(table: texture_2d<f32>, key: vec3<i32>, fog: u32) -> i32 {
    let products = vec4(bitcast<vec3<u32>>(key), fog) * vec4(0x9e3779b1u, 0x85ebca6bu, 0xc2b2ae35u, 0x27d4eb2fu);
    let first = (products.x + products.y + products.z + products.w) >> 20u;
    for (var index = first; index <= first + SLOTS; index++) {
        let entry = textureLoad(table, vec2<i32>(vec2(index % TABLE_SIDE, 1u + index / TABLE_SIDE % TABLE_SIDE)), 0);
        if entry.w == 0.0 {
            break;
        }
        let fog_and_slot = u32(entry.w) - 1u;
        if all(entry.xyz == vec3<f32>(key)) && fog_and_slot / SLOTS == fog {
            return i32(fog_and_slot % SLOTS);
        }
    }
    return NO_SLOT;
}
