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
        let near = Bounds::new(
            self.corner,
            self.corner.saturating_add(IVec2::new(40, self.near_len as i32)),
        );
        let is_near_inside =
            !near.is_empty() && near.intersection(area) == near && near.width() == 40;
        if is_near_inside {
            let rows = tiles[area.index_of(self.corner)..].chunks_mut(width).zip(self.near());
            match self.near_len {
                ..=24 => rows.for_each(|(row, &bits)| mark_bytes(&mut row[..24], bits)),
                _ => rows.for_each(|(row, &bits)| mark_bytes(&mut row[..40], bits)),
            }
        }
        let runs = self.runs_from(if is_near_inside { self.near_len } else { 0 });
        runs.filter_map(|run| run.within(area)).for_each(|Run { start, step, bits }| {
            let tiles = &mut tiles[area.index_of(start)..];
            let len = (u64::BITS - bits.leading_zeros()).next_multiple_of(8) as usize;
            match tiles.get_mut(..len) {
                Some(row) if step == IVec2::X => mark_bytes(row, bits),
                _ => {
                    let stride = if step == IVec2::X { 1 } else { width };
                    set_bits(bits).for_each(|bit| tiles[bit as usize * stride] = true);
                }
            }
        });
    }
}

/// Eight tiles at a time, which becomes one load, one `or` and one store.
#[inline(always)]
fn mark_bytes(row: &mut [bool], bits: u64) {
    for (tiles, byte) in row.as_chunks_mut::<8>().0.iter_mut().zip(bits.to_le_bytes()) {
        let seen = SPREAD[usize::from(byte)];
        *tiles = core::array::from_fn(|tile| tiles[tile] | seen[tile]);
    }
}
