//! A value for each chunk that is in use, with no memory spent on the others. A `Bitmap` is such a map with a bit for each cell.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec3;

use super::{BitChunk, CHUNK_SIDE, ChunkKey, Region, Row};
use crate::map::{Bounds, Offset, widen};

/// A value for some chunks. Iteration goes row by row, so it is the same on every machine.
///
/// The values lie in *slots* of one list. A cache of slots spares nearly all searches: it is a square
/// of entries that is laid over the plane again and again, and grows with the number of chunks.
#[derive(Clone, Debug)]
pub(crate) struct ChunkMap<T> {
    slots: Vec<(ChunkKey, T)>,
    slot_by_key: BTreeMap<ChunkKey, u32>,
    /// Only a guess, which each use checks against the slot's key.
    cache: Vec<u32>,
    /// The side of the cache is 2 to this power.
    cache_shift: u32,
}

impl<T> Default for ChunkMap<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), slot_by_key: BTreeMap::new(), cache: Vec::new(), cache_shift: 0 }
    }
}

impl<T> ChunkMap<T> {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    #[inline]
    fn cache_entry(&self, key: ChunkKey) -> usize {
        /// Odd, so that the chunks of a tower get different entries.
        const STOREY_STRIDE: i32 = 0x1e37_79b1;
        let within_side = (1 << self.cache_shift) - 1;
        let on_plane = key.x & within_side | key.y << self.cache_shift;
        on_plane.wrapping_add(key.z.wrapping_mul(STOREY_STRIDE)) as usize
            & self.cache.len().wrapping_sub(1)
    }

    /// Gives the cache at least four entries for each chunk.
    fn rebuild_cache(&mut self) {
        self.cache_shift = (self.len().max(8).ilog2() + 4) / 2;
        self.cache = vec![0; if self.is_empty() { 0 } else { 1 << (2 * self.cache_shift) }];
        for slot in 0..self.len() {
            self.note_in_cache(slot);
        }
    }

    fn note_in_cache(&mut self, slot: usize) {
        let entry = self.cache_entry(self.slots[slot].0);
        self.cache[entry] = slot as u32;
    }

    #[inline]
    fn cached_slot(&self, key: ChunkKey) -> Option<usize> {
        let slot = *self.cache.get(self.cache_entry(key))? as usize;
        self.slots.get(slot).is_some_and(|(own, _)| *own == key).then_some(slot)
    }

    #[inline]
    fn slot_of(&self, key: ChunkKey) -> Option<usize> {
        self.cached_slot(key).or_else(|| self.slot_by_key.get(&key).map(|&slot| slot as usize))
    }

    #[inline]
    pub fn get(&self, key: ChunkKey) -> Option<&T> {
        self.slot_of(key).map(|slot| &self.slots[slot].1)
    }

    #[inline]
    pub fn get_mut(&mut self, key: ChunkKey) -> Option<&mut T> {
        self.slot_of(key).map(|slot| &mut self.slots[slot].1)
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: ChunkKey, make: impl FnOnce() -> T) -> &mut T {
        let slot = self.cached_slot(key).unwrap_or_else(|| self.find_or_insert(key, make));
        &mut self.slots[slot].1
    }

    #[inline]
    pub fn get_or_default(&mut self, key: ChunkKey) -> &mut T
    where
        T: Default,
    {
        self.get_or_insert_with(key, T::default)
    }

    #[cold]
    fn find_or_insert(&mut self, key: ChunkKey, make: impl FnOnce() -> T) -> usize {
        let slot = *self.slot_by_key.entry(key).or_insert_with(|| {
            self.slots.push((key, make()));
            self.slots.len() as u32 - 1
        });
        if self.cache.len() < 4 * self.len() {
            self.rebuild_cache();
        }
        self.note_in_cache(slot as usize);
        slot as usize
    }

    /// Also gives memory back, once much of it is unused.
    pub fn remove(&mut self, key: ChunkKey) {
        let Some(slot) = self.slot_by_key.remove(&key) else { return };
        self.slots.swap_remove(slot as usize);
        if let Some(&(moved, _)) = self.slots.get(slot as usize) {
            self.slot_by_key.insert(moved, slot);
            self.note_in_cache(slot as usize);
        }
        if self.slots.capacity() > 4 * self.slots.len() {
            self.slots.shrink_to(2 * self.slots.len());
            self.rebuild_cache();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (ChunkKey, &T)> {
        self.sorted_slots().map(|slot| self.in_slot(slot))
    }

    /// In no particular order.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().map(|(_, value)| value)
    }

    /// The slots in the order of their keys. A slot stays valid until any chunk is removed.
    pub fn sorted_slots(&self) -> impl Iterator<Item = u32> {
        self.slot_by_key.values().copied()
    }

    #[inline]
    pub fn in_slot(&self, slot: u32) -> (ChunkKey, &T) {
        let (key, value) = &self.slots[slot as usize];
        (*key, value)
    }

    /// The chunks that `region` touches.
    pub fn iter_in(&self, Region { area, z }: Region) -> impl Iterator<Item = (ChunkKey, &T)> {
        self.keys_in(area, z..=z).into_iter().filter_map(|key| Some((key, self.get(key)?)))
    }

    /// The keys that `area` touches on some storeys. It goes through the area or the keys, whichever is less work.
    pub fn keys_in(&self, area: Bounds, storeys: RangeInclusive<i32>) -> Vec<ChunkKey> {
        let (&lowest, &highest) = (storeys.start(), storeys.end());
        let touched =
            ChunkKey::span(area).area().saturating_mul(u64::from(lowest.abs_diff(highest)) + 1);
        if touched <= self.len() as u64 && !area.is_empty() {
            let keys = storeys.flat_map(|z| Region { area, z }.keys());
            return keys.filter(|&key| self.slot_of(key).is_some()).collect();
        }
        let [first, last] = [(lowest, i32::MIN), (highest, i32::MAX)].map(|(z, end)| ChunkKey {
            z,
            y: end,
            x: end,
        });
        let keys = self.slot_by_key.range(first..=last).map(|(&key, _)| key);
        keys.filter(|key| key.bounds().overlaps(area)).collect()
    }
}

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

    /// Also removes the chunk if that leaves it empty.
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

    /// Clears every bit but keeps the chunks, so that filling the same area again allocates nothing. If most chunks were empty
    /// already, those are removed.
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
