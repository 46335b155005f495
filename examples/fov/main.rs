//! Draws a field of view, and a line of fire, on a built-in map, a map file or a height map.

mod drawing;
mod heights;
mod maps;
mod options;
mod picture;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::process::ExitCode;

use gridsight::{IVec2, TerrainMap};

use drawing::name;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let text = match run() {
        Ok(text) => text,
        Err(message) => {
            eprintln!("fov: {message}");
            return ExitCode::FAILURE;
        }
    };
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    }
}

fn run() -> Result<String> {
    let Some((options, sight)) = options::parse()? else { return Ok(options::HELP.into()) };
    let (map, marked_viewer) = maps::open(&options)?;
    let bounds = map.bounds();
    let viewer = options.viewer.or(marked_viewer).unwrap_or_else(|| middle_of(&map));
    for (role, tile) in [("viewer", Some(viewer)), ("target", options.target)] {
        if let Some(tile) = tile.filter(|&tile| !bounds.contains(tile)) {
            let (tile, width, height) = (name(tile), bounds.width(), bounds.height());
            return Err(
                format!("the {role} at {tile} is off the map, which is {width}x{height}").into()
            );
        }
    }
    let fov = sight.fov(&map, viewer);
    let summary =
        format!("@ at {} sees {} tiles within radius {}.", name(viewer), fov.len(), sight.radius());
    if let Some(path) = &options.picture {
        drawing::write_relief(&map, &fov, viewer, path)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        return Ok(summary);
    }
    let shot = options.target.map(|target| (sight.line_of_fire(&map, viewer, target), target));
    Ok(drawing::text(&map, &fov, (viewer, sight.radius()), shot, &summary))
}

fn middle_of(map: &TerrainMap) -> IVec2 {
    let middle = map.bounds().max() / 2;
    let rank = |tile: &IVec2| (map.is_opaque(*tile), tile.manhattan_distance(middle));
    map.bounds().tiles().min_by_key(rank).unwrap_or(middle)
}
