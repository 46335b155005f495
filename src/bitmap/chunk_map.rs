use alloc::{collections::BTreeMap, vec::Vec};

use super::ChunkKey;
use crate::map::Bounds;

/// A value for some chunks. Iteration goes row by row, so it is the same on every machine.
///
/// The values lie in *slots* of one list. A small cache of slots spares most searches, since the
/// chunks that are in use at one time lie close together.
#[derive(Clone, Debug)]
pub(crate) struct ChunkMap<T> {
    slots: Vec<(ChunkKey, T)>,
    slot_by_key: BTreeMap<ChunkKey, u32>,
    /// Only a guess, which each use checks against the slot's key.
    cache: [u32; 64],
}

impl<T> Default for ChunkMap<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), slot_by_key: BTreeMap::new(), cache: [0; 64] }
    }
}

/// No two chunks within a square of eight by eight share an entry of the cache.
#[inline]
fn cache_entry(key: ChunkKey) -> usize {
    (key.x & 7 | (key.y & 7) << 3) as usize
}

impl<T> ChunkMap<T> {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    #[inline]
    fn cached_slot(&self, key: ChunkKey) -> Option<usize> {
        let slot = self.cache[cache_entry(key)] as usize;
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
        self.cache[cache_entry(key)] = slot;
        slot as usize
    }

    /// Also gives memory back, once much of it is unused.
    pub fn remove(&mut self, key: ChunkKey) {
        let Some(slot) = self.slot_by_key.remove(&key) else { return };
        self.slots.swap_remove(slot as usize);
        if let Some(&(moved, _)) = self.slots.get(slot as usize) {
            self.slot_by_key.insert(moved, slot);
            self.cache[cache_entry(moved)] = slot;
        }
        if self.slots.capacity() > 4 * self.slots.len() {
            self.slots.shrink_to(2 * self.slots.len());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (ChunkKey, &T)> {
        self.sorted_slots().map(|slot| self.in_slot(slot))
    }

    /// In no particular order.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().map(|(_, value)| value)
    }

    /// In the order of their keys. They hold until a chunk is removed.
    pub fn sorted_slots(&self) -> impl Iterator<Item = u32> {
        self.slot_by_key.values().copied()
    }

    #[inline]
    pub fn in_slot(&self, slot: u32) -> (ChunkKey, &T) {
        let (key, value) = &self.slots[slot as usize];
        (*key, value)
    }

    /// The chunks that `area` touches.
    pub fn iter_in(&self, area: Bounds) -> impl Iterator<Item = (ChunkKey, &T)> {
        self.keys_in(area).into_iter().filter_map(|key| Some((key, self.get(key)?)))
    }

    /// The keys that `area` touches. It goes through the area or the keys, whichever is less work.
    pub fn keys_in(&self, area: Bounds) -> Vec<ChunkKey> {
        if ChunkKey::span(area).area() <= self.len() as u64 {
            ChunkKey::touching(area).filter(|&key| self.slot_of(key).is_some()).collect()
        } else {
            self.slot_by_key.keys().copied().filter(|key| key.bounds().overlaps(area)).collect()
        }
    }
}
