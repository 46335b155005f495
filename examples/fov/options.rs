//! The command line.

use std::path::PathBuf;

use gridsight::{HexLayout, IVec2, Sight, Wrap};
use lexopt::prelude::*;

use crate::Result;

pub const HELP: &str = "\
Draws what a viewer sees.

Usage: fov [MAP] [OPTIONS]

  MAP           a picture (# opaque, . clear, @ the viewer), a Moving AI map, or a grey PNG whose
                values are elevations; default: a built-in map
  --at X,Y      the viewer's tile; default: the first @, or the clear tile nearest to the middle
  --radius N    how far the viewer sees; default: 12
  --to X,Y      also draw the line of fire to this tile
  --walls TEXT  the legend: these characters are opaque, and all others clear. Short rows are
                filled with spaces. If spaces draw the floor, every space and blank row counts
  --height N    the height of the eye and of its targets above the ground; default: 2
  --hex LAYOUT  axial, odd-rows, even-rows, odd-columns or even-columns
  --wrap AXES   x, y or both
  --png FILE    write the whole map as a picture, a pixel a tile, instead of text
  --help        print this text";

#[derive(Default)]
pub struct Options {
    pub file: Option<PathBuf>,
    pub viewer: Option<IVec2>,
    pub target: Option<IVec2>,
    pub walls: Option<String>,
    pub hex: Option<HexLayout>,
    pub wrap: Option<Wrap>,
    pub picture: Option<PathBuf>,
}

const LAYOUTS: [(&str, HexLayout); 5] = [
    ("axial", HexLayout::Axial),
    ("odd-rows", HexLayout::OddRows),
    ("even-rows", HexLayout::EvenRows),
    ("odd-columns", HexLayout::OddColumns),
    ("even-columns", HexLayout::EvenColumns),
];
const WRAPS: [(&str, Wrap); 3] = [("x", Wrap::X), ("y", Wrap::Y), ("both", Wrap::Both)];

/// `None` asks for help.
pub fn parse() -> Result<Option<(Options, Sight)>> {
    let (mut options, mut radius, mut height) = (Options::default(), 12, None);
    let mut arguments = lexopt::Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("help") | Short('h') => return Ok(None),
            Long("at") => options.viewer = Some(arguments.value()?.parse_with(tile)?),
            Long("to") => options.target = Some(arguments.value()?.parse_with(tile)?),
            Long("radius") => radius = arguments.value()?.parse()?,
            Long("height") => height = Some(arguments.value()?.parse()?),
            Long("walls") => options.walls = Some(arguments.value()?.string()?),
            Long("hex") => {
                options.hex = Some(arguments.value()?.parse_with(|text| one_of(&LAYOUTS, text))?)
            }
            Long("wrap") => {
                options.wrap = Some(arguments.value()?.parse_with(|text| one_of(&WRAPS, text))?)
            }
            Long("png") => options.picture = Some(arguments.value()?.into()),
            Value(file) if options.file.is_none() => options.file = Some(file.into()),
            _ => return Err(format!("{}; see --help", argument.unexpected()).into()),
        }
    }
    if options.picture.is_some() && options.target.is_some() {
        return Err("--to is drawn only as text, so it does not go with --png".into());
    }
    let sight = Sight::try_new(radius)?;
    Ok(Some((options, height.map_or(sight, |height| sight.with_height(height)))))
}

fn tile(text: &str) -> std::result::Result<IVec2, &'static str> {
    let parse =
        |(x, y): (&str, &str)| Some(IVec2::new(x.trim().parse().ok()?, y.trim().parse().ok()?));
    text.split_once(',').and_then(parse).ok_or("expected a tile, such as 20,40")
}

fn one_of<T: Copy>(choices: &[(&str, T)], text: &str) -> std::result::Result<T, String> {
    let names = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
    choices
        .iter()
        .find(|choice| choice.0 == text)
        .map(|choice| choice.1)
        .ok_or(format!("expected one of {names}"))
}
