//! Reading a grey PNG as elevations.

use std::io::Cursor;

use gridsight::{Bounds, TerrainMap};
use png::{BitDepth, ColorType, Transformations};

use crate::Result;

pub fn read(bytes: &[u8]) -> Result<TerrainMap> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    let (width, height) = reader.info().size();
    if width.max(height) > 16_384 {
        return Err(format!("the picture is {width}x{height}, above 16,384 a side").into());
    }
    // The decoder stretches greys of fewer than 8 bits to fill a byte.
    let stretch = match (reader.info().color_type, reader.info().bit_depth as u32) {
        (ColorType::Grayscale, bits @ ..8) => 255 / ((1 << bits) - 1),
        _ => 1,
    };
    let (kind, depth) = reader.output_color_type();
    let channels = if matches!(kind, ColorType::Rgb | ColorType::Rgba) { 3 } else { 1 };
    let grey_bytes = if depth == BitDepth::Sixteen { 2 } else { 1 };
    // Only differences matter, so 16-bit values are shifted to fit into an elevation.
    let shift = if depth == BitDepth::Sixteen { i32::from(i16::MIN) } else { 0 };
    let mut pixels = vec![0; reader.output_buffer_size().ok_or("the picture is too large")?];
    reader.next_frame(&mut pixels)?;

    let mut map = TerrainMap::new(Bounds::from_size(width, height));
    for (tile, pixel) in map.bounds().tiles().zip(pixels.chunks(kind.samples() * grey_bytes)) {
        if pixel.chunks(grey_bytes).take(channels).any(|value| value != &pixel[..grey_bytes]) {
            return Err("the picture has colours, and a height map is grey".into());
        }
        let grey = pixel[..grey_bytes].iter().fold(0, |grey, &byte| grey << 8 | i32::from(byte));
        map.set_elevation(tile, (grey / stretch + shift) as i16);
    }
    Ok(map)
}
