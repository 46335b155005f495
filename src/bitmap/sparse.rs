use alloc::vec::Vec;

use glam::IVec3;

use super::{BitChunk, CHUNK_SIDE, ChunkKey, ChunkMap, Row};
use crate::map::{Offset, widen};

/// A set of cells whose memory follows the chunks that it touches.
///
/// Coordinates are wide, so that a row may run past the end of `i32`.
pub(crate) type Bitmap = ChunkMap<BitChunk>;

/// So many empty chunks are always worth keeping for the next use.
const SPARE_CHUNKS: usize = 8;

impl Bitmap {
    /// The word that holds a tile.
    #[inline]
    fn word_mut(&mut self, tile: Offset, z: i32) -> &mut u64 {
        &mut self.get_or_default(ChunkKey::of_offset(tile, z)).0[tile[1] as usize % CHUNK_SIDE]
    }

    #[inline]
    pub fn contains(&self, cell: IVec3) -> bool {
        self.get(ChunkKey::of(cell)).is_some_and(|chunk| chunk.contains(cell.truncate()))
    }

    /// Adds a cell, or removes it if it is there.
    pub fn toggle(&mut self, cell: IVec3) {
        *self.word_mut(widen(cell.truncate()), cell.z) ^= 1 << (cell.x & 63);
        self.remove_cells(ChunkKey::of(cell), &BitChunk::default());
    }

    pub fn add_cells(&mut self, key: ChunkKey, cells: &BitChunk) {
        if !cells.is_empty() {
            self.get_or_default(key).add(cells);
        }
    }

    /// A chunk that is left empty goes.
    pub fn remove_cells(&mut self, key: ChunkKey, cells: &BitChunk) {
        let Some(own) = self.get_mut(key) else { return };
        *own = own.without(cells);
        if own.is_empty() {
            self.remove(key);
        }
    }

    /// Adds up to 64 tiles from `[x, y]` towards greater x.
    #[inline(always)]
    pub fn add_row(&mut self, [x, y]: Offset, z: i32, bits: u64) {
        let shift = x as u32 % 64;
        let own = bits << shift;
        let spilled = bits.rotate_left(shift) ^ own;
        *self.word_mut([x, y], z) |= own;
        if spilled != 0 {
            *self.word_mut([x + 64, y], z) |= spilled;
        }
    }

    /// The 64 tiles from `start` towards greater x.
    #[inline]
    pub fn row(&self, start: Offset, z: i32) -> u64 {
        self.row_of(start, z, |chunk| chunk)
    }

    /// Makes it empty, and keeps the chunks, so that the same use again allocates nothing. If most
    /// of them were not used this time, those go.
    pub fn erase(&mut self) {
        if self.len() > SPARE_CHUNKS {
            let unused = || self.iter().filter(|(_, chunk)| chunk.is_empty()).map(|(key, _)| key);
            if unused().count() > self.len() / 2 + SPARE_CHUNKS {
                unused().collect::<Vec<_>>().into_iter().for_each(|key| self.remove(key));
            }
        }
        self.values_mut().for_each(|chunk| *chunk = BitChunk::default());
    }
}

impl<T> ChunkMap<T> {
    /// The 64 tiles from `[x, y]` towards greater x, in one plane of the chunks.
    #[inline]
    pub fn row_of(&self, [x, y]: Offset, z: i32, plane: impl Fn(&T) -> &BitChunk) -> u64 {
        let word = |x: i64| {
            let chunk = self.get(ChunkKey::of_offset([x, y], z));
            u128::from(chunk.map_or(0, |chunk| plane(chunk).0[y as usize % CHUNK_SIDE]))
        };
        ((word(x + 64) << 64 | word(x)) >> (x & 63)) as u64
    }
}

impl FromIterator<Row> for Bitmap {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let mut cells = Self::default();
        for Row { start, bits } in rows.into_iter().filter(|row| row.bits != 0) {
            cells.add_row(widen(start.truncate()), start.z, bits);
        }
        cells
    }
}
