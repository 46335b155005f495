//! Writing a view into a game's `bool`s.

use glam::IVec2;

use super::View;
use crate::bits::{Run, set_bits};
use crate::map::Bounds;

/// The bits of each byte.
static SPREAD: [[bool; 8]; 256] = {
    let (mut table, mut index) = ([[false; 8]; 256], 0);
    while index < 256 * 8 {
        table[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 != 0;
        index += 1;
    }
    table
};

impl View {
    pub fn mark(&self, area: Bounds, tiles: &mut [bool]) {
        let width = area.width() as usize;
        // The near square is 33 tiles wide at most, which takes five groups of eight.
        let near_size = IVec2::new(40, self.near_len as i32);
        let near = Bounds::new(self.corner, self.corner.saturating_add(near_size));
        if near.width() == 40 && near.intersection(area) == near {
            let rows = tiles[area.index_inside(self.corner)..].chunks_mut(width).zip(self.near());
            rows.for_each(|(row, &bits)| mark_bytes(&mut row[..40], bits));
        } else {
            (0..self.near_len).for_each(|row| mark_row(self.near_run(row), area, tiles));
        }
        let (rows, columns) = self.rows_and_columns();
        for strip in rows {
            mark_row(strip.as_row(), area, tiles);
        }
        for Run { start, bits, .. } in
            columns.iter().filter_map(|strip| strip.as_column().within(area))
        {
            let tiles = &mut tiles[area.index_inside(start)..];
            set_bits(bits).for_each(|bit| tiles[bit as usize * width] = true);
        }
    }
}

#[inline(always)]
fn mark_row(run: Run, area: Bounds, tiles: &mut [bool]) {
    let Some(Run { start, bits, .. }) = run.within(area) else { return };
    let tiles = &mut tiles[area.index_inside(start)..];
    match tiles.get_mut(..64) {
        Some(row) => mark_bytes(row, bits),
        None => set_bits(bits).for_each(|bit| tiles[bit as usize] = true),
    }
}

/// Eight tiles at a time, which becomes one load, one `or` and one store.
#[inline(always)]
fn mark_bytes(row: &mut [bool], mut bits: u64) {
    /// As arguments, the two are known not to overlap.
    #[inline]
    fn or(tiles: &mut [bool; 8], seen: &[bool; 8]) {
        tiles.iter_mut().zip(seen).for_each(|(tile, &is_seen)| *tile |= is_seen);
    }
    for tiles in row.as_chunks_mut().0 {
        // This exit also keeps the compiler from making vectors across the chunks, which is slow.
        if bits == 0 {
            break;
        }
        or(tiles, &SPREAD[bits as usize % 256]);
        bits >>= 8;
    }
}
