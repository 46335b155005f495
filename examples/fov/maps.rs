//! Opening the map.

use std::{fs, io::Cursor};

use gridsight::{Bounds, OpacityMap, TerrainMap, Tiling};
use png::{BitDepth, ColorType, Transformations};

use crate::{Result, options::Options};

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

pub fn open(options: &Options) -> Result<TerrainMap> {
    let walls = options.walls.as_deref();
    let mut map = match &options.file {
        Some(file) => fs::read(file)
            .map_err(Into::into)
            .and_then(|bytes| read(&bytes, walls))
            .map_err(|error| format!("{}: {error}", file.display()))?,
        None => read(BUILT_IN.as_bytes(), walls)?,
    };
    let tiling = options.hex.map_or(Tiling::SQUARE, Tiling::hex);
    map.set_tiling(options.wrap.map_or(Ok(tiling), |wrap| tiling.wrapping(map.bounds(), wrap))?)?;
    Ok(map)
}

fn read(bytes: &[u8], walls: Option<&str>) -> Result<TerrainMap> {
    if bytes.starts_with(b"\x89PNG") {
        return read_heights(bytes);
    }
    let text =
        str::from_utf8(bytes).map_err(|error| format!("neither a PNG nor UTF-8 text: {error}"))?;
    let map = match walls {
        Some(walls) => {
            // A Moving AI map has four lines before its rows.
            let header = if text.starts_with("type ") { 4 } else { 0 };
            let text = text.splitn(header + 1, '\n').last().unwrap_or_default();
            OpacityMap::from_text_exact(text, ' ', |_, character| Some(walls.contains(character)))?
        }
        None => {
            text.parse().map_err(|error| format!("{error}; --walls gives a legend of your own"))?
        }
    };
    Ok(map.into())
}

fn read_heights(bytes: &[u8]) -> Result<TerrainMap> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    let (width, height) = reader.info().size();
    if width.max(height) > 16_384 {
        return Err(format!("the picture is {width}x{height}, above 16,384 a side").into());
    }
    let (kind, depth) = reader.output_color_type();
    let channels = if matches!(kind, ColorType::Rgb | ColorType::Rgba) { 3 } else { 1 };
    let mut pixels = vec![0; reader.output_buffer_size().ok_or("the picture is too large")?];
    reader.next_frame(&mut pixels)?;

    let (mut map, grey_bytes) = (
        TerrainMap::new(Bounds::from_size(width, height)),
        1 + usize::from(depth == BitDepth::Sixteen),
    );
    for (tile, pixel) in map.bounds().tiles().zip(pixels.chunks(kind.samples() * grey_bytes)) {
        if pixel.chunks(grey_bytes).take(channels).any(|value| value != &pixel[..grey_bytes]) {
            return Err("the picture has colours, and a height map is grey".into());
        }
        let grey = pixel[..grey_bytes].iter().fold(0, |grey, &byte| grey << 8 | i32::from(byte));
        // Only differences matter, so this fits every 16-bit value into an elevation.
        map.set_elevation(tile, (grey + i32::from(i16::MIN) * (grey_bytes as i32 - 1)) as i16);
    }
    Ok(map)
}
