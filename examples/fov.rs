//! Draws a field of view, and a line of fire, on a built-in map or on a map file.

use std::io::{self, IsTerminal, Write};
use std::{env, fs, process::ExitCode};

use gridsight::{Bounds, IVec2, Obstacle, OpacityMap, Shot, ShotOutcome, Sight};

const HELP: &str = "\
Draws what a viewer sees.

Usage: fov [MAP] [--at X,Y] [--radius N] [--to X,Y]

  MAP         a picture (# opaque, . clear) or a Moving AI map; default: a built-in map
  --at X,Y    the viewer's tile; default: the clear tile nearest to the middle
  --radius N  how far the viewer sees; default: 12
  --to X,Y    also draw the line of fire to this tile
  --help      print this text";

const BUILT_IN: &str = "\
###############################################
#.........#.................#.................#
#.........#....#.......#....#.....#.....#.....#
#...........................#.................#
#.........#.......#...........................#
#####.#####...............#.#.....#.....#.....#
#.........#.....#...........#.................#
#..##.....#.................########.##########
#..##.............#...#.....#.................#
#.........#.................#...######........#
#.........######.####.#######........#........#
#.........#..........................#........#
###############################################";

struct Options {
    file: Option<String>,
    viewer: Option<IVec2>,
    target: Option<IVec2>,
    sight: Sight,
}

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

fn run() -> Result<String, String> {
    let Some(Options { file, viewer, target, sight }) = parse_options()? else {
        return Ok(HELP.into());
    };
    let map = match file {
        Some(file) => read_map(&file).map_err(|error| format!("{file}: {error}"))?,
        None => BUILT_IN.parse().expect("the built-in map is well formed"),
    };
    let bounds = map.bounds();
    let viewer = viewer.unwrap_or_else(|| middle_of(&map));
    for (role, tile) in [("viewer", Some(viewer)), ("target", target)] {
        if let Some(tile) = tile.filter(|&tile| !bounds.contains(tile)) {
            let (tile, width, height) = (name(tile), bounds.width(), bounds.height());
            return Err(format!("the {role} at {tile} is off the map, which is {width}x{height}"));
        }
    }
    Ok(draw(&map, sight, viewer, target))
}

/// `None` asks for help.
fn parse_options() -> Result<Option<Options>, String> {
    let mut options = Options { file: None, viewer: None, target: None, sight: Sight::new(12) };
    let mut arguments =
        env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{argument} needs a value"));
        match argument.as_str() {
            "--help" | "-h" => return Ok(None),
            "--at" => options.viewer = Some(parse_tile(&value()?)?),
            "--to" => options.target = Some(parse_tile(&value()?)?),
            "--radius" => {
                let text = value()?;
                let radius = text.parse().map_err(|_| format!("'{text}' is not a radius"))?;
                options.sight = Sight::try_new(radius).map_err(|error| error.to_string())?;
            }
            _ if argument.starts_with('-') || options.file.is_some() => {
                return Err(format!("unexpected argument '{argument}'; see --help"));
            }
            _ => options.file = Some(argument),
        }
    }
    Ok(Some(options))
}

fn parse_tile(text: &str) -> Result<IVec2, String> {
    let parse =
        |(x, y): (&str, &str)| Some(IVec2::new(x.trim().parse().ok()?, y.trim().parse().ok()?));
    text.split_once(',').and_then(parse).ok_or(format!("'{text}' is not a tile, such as 20,40"))
}

fn read_map(file: &str) -> Result<OpacityMap, Box<dyn std::error::Error>> {
    Ok(fs::read_to_string(file)?.parse()?)
}

fn middle_of(map: &OpacityMap) -> IVec2 {
    let middle = map.bounds().max() / 2;
    let rank = |tile: &IVec2| (map.is_opaque(*tile), tile.manhattan_distance(middle));
    map.bounds().tiles().min_by_key(rank).unwrap_or(middle)
}

fn draw(map: &OpacityMap, sight: Sight, viewer: IVec2, target: Option<IVec2>) -> String {
    let fov = sight.fov(map, viewer);
    let shot = target.map(|target| sight.line_of_fire(map, viewer, target));
    let path: Vec<IVec2> = shot.iter().flat_map(Shot::path).collect();
    let has_colour =
        io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());

    let farthest = fov.iter().map(|tile| tile.chebyshev_distance(viewer)).max().unwrap_or(0);
    let window =
        Bounds::around(viewer, sight.radius().min(farthest.max(32)) + 2).intersection(map.bounds());
    let mut text = String::new();
    for tile in window {
        let (glyph, colour) = match (fov.contains(tile), map.is_opaque(tile)) {
            _ if tile == viewer => ('@', "1;32"),
            _ if Some(tile) == target => ('X', "1;31"),
            (_, true) if path.contains(&tile) => ('!', "1;31"),
            _ if path.contains(&tile) => ('*', "1;31"),
            (true, true) => ('#', "1;33"),
            (true, false) => ('.', "33"),
            (false, true) => ('%', "90"),
            (false, false) => (' ', "0"),
        };
        text += &if has_colour { format!("\x1b[{colour}m{glyph}\x1b[0m") } else { glyph.into() };
        text += if tile.x + 1 == window.max().x { "\n" } else { "" };
    }
    text += &format!(
        "\n@ at {} sees {} tiles within radius {}.\n",
        name(viewer),
        fov.len(),
        sight.radius()
    );
    text += "Seen: # wall, . floor. Not seen: % wall, blank floor.";
    if let Some((shot, target)) = shot.zip(target) {
        text += &format!("\nThe line of fire (*) to X at {} is {}.", name(target), verdict(&shot));
    }
    text
}

fn verdict(shot: &Shot) -> String {
    match shot.outcome() {
        ShotOutcome::Clear => "clear".into(),
        ShotOutcome::Blocked(Obstacle::Tile(tile)) => format!("blocked (!) at {}", name(tile)),
        ShotOutcome::OutOfRange => "out of range".into(),
        other => format!("{other:?}"),
    }
}

fn name(tile: IVec2) -> String {
    format!("{},{}", tile.x, tile.y)
}
