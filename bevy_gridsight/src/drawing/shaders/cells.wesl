// From a position in the world to cells and storeys, and from cells to tiles.

import package::settings::{FogSettings, HEXAGONS};

// The position in cells. The centres of cells are at whole numbers.
fn cell_point(settings: FogSettings, position: vec3<f32>) -> vec2<f32> {
    let from_anchor = position - settings.anchor;
    return vec2(dot(from_anchor, settings.cell_x_axis), dot(from_anchor, settings.cell_y_axis));
}

// Converts a step in cells to one among squares or regular hexagons, where distances are true.
fn regular(settings: FogSettings, cells: vec2<f32>) -> vec2<f32> {
    return select(cells, vec2(cells.x + cells.y / 2.0, cells.y * sqrt(0.75)), settings.mode == HEXAGONS);
}

// The cell that a point lies in.
fn cell_at(settings: FogSettings, point: vec2<f32>) -> vec2<f32> {
    if settings.mode != HEXAGONS {
        return floor(point + 0.5);
    }
    // The three cube coordinates of a hexagon add up to zero. The one that rounding moved most makes up for
    // the others.
    let cube = vec3(point, -point.x - point.y);
    let rounded = round(cube);
    let error = abs(rounded - cube);
    if error.x > error.y && error.x > error.z {
        return vec2(-rounded.y - rounded.z, rounded.y);
    }
    return select(rounded.xy, vec2(rounded.x, -rounded.x - rounded.z), error.y > error.z);
}

fn tile_of(settings: FogSettings, cell: vec2<f32>) -> vec2<f32> {
    let pairs = floor(cell / 2.0);
    let tile = settings.tiles_for_two * pairs + settings.tiles_for_one * (cell - 2.0 * pairs);
    // The half keeps a rounding error in the division from putting a tile in the wrong lap.
    let laps = floor((tile - settings.map.xy + 0.5) / max(settings.period, vec2(1.0)));
    return tile - laps * settings.period;
}

// The storey that a surface is on, by its height. A floor belongs to the storey above it, except at the camera's cut: what lies
// there is the top of a wall, since the floor is cut away.
fn storey_at(settings: FogSettings, position: vec3<f32>) -> f32 {
    let height = dot(position - settings.anchor, settings.up);
    let margin = 0.04 * settings.tile_size;
    let storeys = floor((height + vec2(margin, -margin)) / settings.storey_height);
    let storey = select(storeys.x, settings.cut, storeys.y == settings.cut);
    return clamp(storey, settings.lowest_storey, settings.highest_storey);
}
