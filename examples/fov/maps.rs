//! Opening the map.

use std::fs;

use gridsight::{IVec2, OpacityMap, TerrainMap, Tiling};

use crate::{Result, heights, options::Options, picture};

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

/// The map, and the viewer's tile if the file marks one.
pub fn open(options: &Options) -> Result<(TerrainMap, Option<IVec2>)> {
    let walls = options.walls.as_deref();
    let (mut map, viewer) = match &options.file {
        Some(file) => fs::read(file)
            .map_err(Into::into)
            .and_then(|bytes| read(&bytes, walls))
            .map_err(|error| format!("{}: {error}", file.display()))?,
        None => read(BUILT_IN.as_bytes(), walls)?,
    };
    let tiling = options.hex.map_or(Tiling::SQUARE, Tiling::hex);
    map.set_tiling(options.wrap.map_or(Ok(tiling), |wrap| tiling.wrapping(map.bounds(), wrap))?)?;
    Ok((map, viewer))
}

pub fn read(bytes: &[u8], walls: Option<&str>) -> Result<(TerrainMap, Option<IVec2>)> {
    if bytes.starts_with(b"\x89PNG") {
        return Ok((heights::read(bytes)?, None));
    }
    let text =
        str::from_utf8(bytes).map_err(|error| format!("neither a PNG nor UTF-8 text: {error}"))?;
    if !OpacityMap::is_moving_ai(text) {
        let (map, viewer) = picture::read(text, walls)?;
        return Ok((map.into(), viewer));
    }
    let map = match walls {
        Some(walls) => {
            OpacityMap::from_moving_ai(text, |_, character| Some(walls.contains(character)))?.into()
        }
        None => text.parse()?,
    };
    Ok((map, None))
}
