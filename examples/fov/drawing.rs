//! Showing the view, as text or as a picture.

use std::io::{self, BufWriter, IsTerminal};
use std::{env, fs::File, path::Path};

use gridsight::{Bounds, Fov, IVec2, Obstacle, Shot, ShotOutcome, TerrainMap};

use crate::Result;

/// From 0 on a slope that faces away from a sun in the north-west to 1 on one that faces it.
/// `None` on a flat map.
fn relief(map: &TerrainMap) -> Option<impl Fn(IVec2) -> f32> {
    let bounds = map.bounds();
    let height =
        move |tile: IVec2| f64::from(map.elevation(tile.clamp(bounds.min(), bounds.max() - 1)));
    let rise = move |tile: IVec2| height(tile + 1) - height(tile - 1);
    let mean = bounds.tiles().map(|tile| rise(tile).abs()).sum::<f64>() / bounds.area() as f64;
    (mean > 0.0).then_some(move |tile| (0.5 + rise(tile) / mean / 5.0).clamp(0.0, 1.0) as f32)
}

pub fn write_relief(map: &TerrainMap, fov: &Fov, viewer: IVec2, path: &Path) -> Result<()> {
    let (bounds, relief) = (map.bounds(), relief(map));
    let pixel = |tile: IVec2| {
        let light = if map.is_opaque(tile) {
            0.0
        } else {
            relief.as_ref().map_or(1.0, |light| light(tile))
        };
        let tint = if fov.contains(tile) { [255.0, 205.0, 70.0] } else { [130.0, 145.0, 170.0] };
        if tile == viewer {
            [255, 0, 0]
        } else {
            tint.map(|channel| (channel * (0.3 + 0.7 * light)) as u8)
        }
    };
    let mut encoder =
        png::Encoder::new(BufWriter::new(File::create(path)?), bounds.width(), bounds.height());
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&Vec::from_iter(bounds.tiles().flat_map(pixel)))?;
    Ok(writer.finish()?)
}

pub fn text(
    map: &TerrainMap,
    fov: &Fov,
    (viewer, radius): (IVec2, u32),
    shot: Option<(Shot, IVec2)>,
    summary: &str,
) -> String {
    let path: Vec<IVec2> = shot.iter().flat_map(|(shot, _)| shot.path()).collect();
    let has_colour =
        io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let farthest = fov.iter().map(|tile| tile.chebyshev_distance(viewer)).max().unwrap_or(0);
    let reach = if map.tiling().wrap().is_some() {
        farthest.max(radius)
    } else {
        radius.min(farthest.max(32))
    };
    let (window, relief) =
        (Bounds::around(viewer, reach + 2).intersection(map.bounds()), relief(map));

    let glyph = |tile: IVec2| {
        let shade = relief.as_ref().map(|light| (light(tile) * 3.99) as usize);
        let (glyph, colour) = match (fov.contains(tile), map.is_opaque(tile)) {
            _ if tile == viewer => ('@', "1;32"),
            _ if shot.as_ref().is_some_and(|&(_, target)| target == tile) => ('X', "1;31"),
            (_, true) if path.contains(&tile) => ('!', "1;31"),
            _ if path.contains(&tile) => ('*', "1;31"),
            (true, true) => ('#', "1;33"),
            (true, false) => (shade.map_or('.', |shade| ['░', '▒', '▓', '█'][shade]), "33"),
            (false, true) => ('%', "90"),
            (false, false) => (shade.map_or(' ', |shade| [' ', '.', ':', ';'][shade]), "90"),
        };
        if has_colour { format!("\x1b[{colour}m{glyph}\x1b[0m") } else { glyph.into() }
    };
    let mut text = lay_out(map, window, glyph) + "\n" + summary;
    text += match relief {
        Some(_) => "\nSeen: ░▒▓█. Not seen: blank . : ; Both go from shade to sun.",
        None => "\nSeen: # wall, . floor. Not seen: % wall, blank floor.",
    };
    if let Some((shot, target)) = shot {
        text += &format!("\nThe line of fire (*) to X at {} is {}.", name(target), verdict(&shot));
    }
    text
}

/// Puts each glyph where its tile lies. Hexagons lie half a tile aside, so they get more cells.
fn lay_out(map: &TerrainMap, window: Bounds, glyph: impl Fn(IVec2) -> String) -> String {
    let tiling = map.tiling();
    let (along_x, along_y) = (
        tiling.centre(IVec2::X) - tiling.centre(IVec2::ZERO),
        tiling.centre(IVec2::Y) - tiling.centre(IVec2::ZERO),
    );
    let cells = match tiling.hex_layout() {
        None => [1.0, 1.0],
        Some(_) if along_x.y == 0.0 => [2.0, 1.0 / along_y.y],
        Some(_) => [3.0 / along_x.x, 2.0],
    };
    let cell_of = |tile| {
        ((tiling.centre(tile) - tiling.centre(window.min())) * gridsight::Vec2::from(cells))
            .round()
            .as_ivec2()
    };
    let corner = window.tiles().map(cell_of).reduce(IVec2::min).unwrap_or_default();

    let mut rows: Vec<Vec<String>> = Vec::new();
    for tile in window {
        let [x, y] = (cell_of(tile) - corner).to_array().map(|cell| cell as usize);
        rows.resize(rows.len().max(y + 1), Vec::new());
        let width = rows[y].len().max(x + 1);
        rows[y].resize(width, " ".into());
        rows[y][x] = glyph(tile);
    }
    rows.iter().map(|row| row.concat() + "\n").collect()
}

fn verdict(shot: &Shot) -> String {
    match shot.outcome() {
        ShotOutcome::Clear => "clear".into(),
        ShotOutcome::Blocked(Obstacle::Tile(tile)) => format!("blocked (!) at {}", name(tile)),
        ShotOutcome::Blocked(Obstacle::Ground(tile)) => {
            format!("stopped by the ground at {}", name(tile))
        }
        ShotOutcome::OutOfRange => "out of range".into(),
        other => format!("{other:?}"),
    }
}

pub fn name(tile: IVec2) -> String {
    format!("{},{}", tile.x, tile.y)
}
