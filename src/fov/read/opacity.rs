//! Reading which places are opaque, a word at a time on every tiling.

use alloc::vec::Vec;

use glam::IVec2;

use crate::bits::{low_bits, set_bits};
use crate::sight::geometry::{HexRow, MapLines};
use crate::sight::read::{LocalMap, Raster, RunRequest};

/// Fills `lines` with the opaque places of `raster`. A place that is no tile counts as opaque.
///
/// `runs` is working memory, and is only asked for on hexagons and across seams.
#[inline(always)]
pub(crate) fn read_opaque<'m>(
    terrain: &LocalMap<'_>,
    raster: Raster,
    lines: &mut [u64],
    runs: impl FnOnce() -> &'m mut Vec<RunRequest>,
) {
    if terrain.frame.is_direct() {
        terrain.map.reader.read_opaque(raster.moved(terrain.frame.eye), lines);
    } else if !terrain.frame.is_hex() {
        read_across_seams(terrain, raster, lines, runs());
    } else if raster.has_rows() {
        read_hex_rows(terrain, raster, lines, runs());
    } else {
        read_hex_columns(terrain, raster, lines, runs());
    }
}

fn read_across_seams(
    terrain: &LocalMap<'_>,
    raster: Raster,
    lines: &mut [u64],
    runs: &mut Vec<RunRequest>,
) {
    let axis = usize::from(!raster.has_rows());
    let start_of = |line| {
        let place = raster.tile(0, line);
        (place[axis], place[1 - axis])
    };
    read_map_lines(terrain, axis, start_of, raster.len, lines, runs);
}

/// A row of places is one line of the map, with a gap put into it.
fn read_hex_rows(
    terrain: &LocalMap<'_>,
    raster: Raster,
    rows: &mut [u64],
    runs: &mut Vec<RunRequest>,
) {
    let x = raster.start.x;
    let row_at = |line: usize| HexRow(raster.start.y + raster.next_line.y * line as i32);
    let start_of = |line| (row_at(line).tile_at_or_after(x), row_at(line).0);
    read_map_lines(terrain, terrain.frame.row_axis(), start_of, raster.len, rows, runs);
    for (line, row) in rows.iter_mut().enumerate() {
        *row = row_at(line).with_gap(x, *row) & low_bits(raster.len);
    }
}

/// Columns of places are no lines of the map, so they are put together from short rows.
fn read_hex_columns(
    terrain: &LocalMap<'_>,
    raster: Raster,
    columns: &mut [u64],
    runs: &mut Vec<RunRequest>,
) {
    let last = columns.len() - 1;
    let start = raster.start.min(raster.tile(0, last));
    let short_rows = Raster { start, next_line: IVec2::Y, len: columns.len() as u32 };
    let rows = &mut [0; 64][..raster.len as usize];
    read_hex_rows(terrain, short_rows, rows, runs);
    columns.fill(0);
    for (y, &row) in rows.iter().enumerate() {
        set_bits(row).for_each(|x| columns[x as usize] |= 1 << y);
    }
    if raster.next_line.x < 0 {
        columns.reverse();
    }
}

/// Reads `len` tiles for each of `lines` along an axis of the map. `start_of` says where each begins,
/// as offsets from the eye: along the line, and across the lines.
#[inline]
pub(super) fn read_map_lines(
    terrain: &LocalMap<'_>,
    axis: usize,
    start_of: impl Fn(usize) -> (i32, i32),
    len: u32,
    lines: &mut [u64],
    runs: &mut Vec<RunRequest>,
) {
    let map_lines = MapLines::new(&terrain.frame, axis, terrain.map.bounds);
    runs.clear();
    for line in 0..lines.len() {
        let (along, across) = start_of(line);
        map_lines.visit_pieces(along, across, len, |piece| {
            let (len, first_bit) = (piece.len as u8, piece.skipped as u8);
            runs.push(RunRequest { start: piece.start, len, line: line as u8, first_bit });
        });
    }
    lines.fill(low_bits(len));
    terrain.map.reader.clear_open_tiles(runs, map_lines.step(), lines);
}
