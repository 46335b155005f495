//! Writing a view into a game's `bool`s.

use glam::IVec2;

use super::{NearRows, View};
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
        self.near.with_rows(|near| mark_near(near, area, tiles));
        for section in self.sections() {
            for strip in section.strips.iter().filter(|strip| strip.bits != 0) {
                let run = section.run(strip).forwards();
                if run.step == IVec2::X {
                    mark_row(run, area, tiles);
                } else if let Some(Run { start, bits, .. }) = run.within(area) {
                    let tiles = &mut tiles[area.index_inside(start)..];
                    set_bits(bits).for_each(|bit| tiles[bit as usize * width] = true);
                }
            }
        }
    }
}

fn mark_near(near: &NearRows, area: Bounds, tiles: &mut [bool]) {
    // The near square is 45 tiles wide at most, which takes six groups of eight.
    let square =
        Bounds::new(near.corner, near.corner.saturating_add(IVec2::new(48, near.len as i32)));
    if square.width() == 48 && square.intersection(area) == square {
        let rows = tiles[area.index_inside(near.corner)..].chunks_mut(area.width() as usize);
        rows.zip(near.rows()).for_each(|(row, &bits)| mark_bytes(&mut row[..48], bits));
    } else {
        near.runs().for_each(|run| mark_row(run, area, tiles));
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
