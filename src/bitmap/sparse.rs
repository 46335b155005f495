use alloc::vec::Vec;

use super::{BitChunk, CHUNK_SIDE, ChunkKey, ChunkMap};
use crate::map::Offset;

/// A set of tiles whose memory follows the chunks that it touches.
///
/// Coordinates are wide, so that a row may run past the end of `i32`.
pub(crate) type Bitmap = ChunkMap<BitChunk>;

/// So many empty chunks are always worth keeping for the next use.
const SPARE_CHUNKS: usize = 8;

impl Bitmap {
    /// The word that holds a tile.
    #[inline]
    fn word_mut(&mut self, tile: Offset) -> &mut u64 {
        &mut self.get_or_default(ChunkKey::of_offset(tile)).0[tile[1] as usize % CHUNK_SIDE]
    }

    /// Adds a tile, or removes it if it is there.
    #[cfg(feature = "bevy")]
    pub fn toggle(&mut self, tile: Offset) {
        *self.word_mut(tile) ^= 1 << (tile[0] & 63);
        let key = ChunkKey::of_offset(tile);
        if self.get(key).is_some_and(BitChunk::is_empty) {
            self.remove(key);
        }
    }

    /// Adds up to 64 tiles from `[x, y]` towards greater x.
    #[inline(always)]
    pub fn add_row(&mut self, [x, y]: Offset, bits: u64) {
        let shift = x as u32 % 64;
        let own = bits << shift;
        let spilled = bits.rotate_left(shift) ^ own;
        *self.word_mut([x, y]) |= own;
        if spilled != 0 {
            *self.word_mut([x + 64, y]) |= spilled;
        }
    }

    /// The 64 tiles from `[x, y]` towards greater x.
    #[inline]
    pub fn row(&self, [x, y]: Offset) -> u64 {
        let word = |x: i64| {
            let chunk = self.get(ChunkKey::of_offset([x, y]));
            u128::from(chunk.map_or(0, |chunk| chunk.0[y as usize % CHUNK_SIDE]))
        };
        ((word(x + 64) << 64 | word(x)) >> (x & 63)) as u64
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
