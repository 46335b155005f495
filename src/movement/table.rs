//! Finding an element of a list by its coordinates.

use alloc::vec::Vec;

use glam::IVec3;

const EMPTY: u32 = 0;
const LEAST_LEN: usize = 128;

/// A hash table of the *slots* of a list, which count from 1, with linear probing. Unlike a `BTreeMap`, it keeps its memory when
/// cleared. Each call takes a function from a slot to its key.
#[derive(Clone, Debug, Default)]
pub(super) struct SlotTable {
    /// A power of two of them, at most a third in use.
    entries: Vec<u32>,
}

impl SlotTable {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.entries.clone_from(&source.entries);
    }

    #[inline(always)]
    pub fn find(&self, key: IVec3, key_of: impl Fn(u32) -> IVec3) -> Option<u32> {
        if self.entries.is_empty() {
            return None;
        }
        let slot = self.entries[self.entry_for(key, |slot| key_of(slot) == key)];
        (slot != EMPTY).then_some(slot)
    }

    /// Takes note of the slot after the last one, whose key is new.
    #[inline(always)]
    pub fn add(&mut self, last: u32, key_of: impl Fn(u32) -> IVec3) {
        if 3 * last as usize >= self.entries.len() {
            self.grow(last, &key_of);
        }
        let entry = self.entry_for(key_of(last), |_| false);
        self.entries[entry] = last;
    }

    /// Makes the table larger, and enters the slots before `end` again.
    #[cold]
    fn grow(&mut self, end: u32, key_of: &impl Fn(u32) -> IVec3) {
        let len = (4 * self.entries.len()).max(LEAST_LEN);
        self.entries.clear();
        self.entries.resize(len, EMPTY);
        for slot in 1..end {
            let entry = self.entry_for(key_of(slot), |_| false);
            self.entries[entry] = slot;
        }
    }

    /// The entry whose slot is the wanted one, or else the empty one where `key` belongs.
    #[inline(always)]
    fn entry_for(&self, key: IVec3, is_wanted: impl Fn(u32) -> bool) -> usize {
        // Each factor is an irrational share of 2^64, so keys in a row or a column spread evenly.
        const FACTORS: [u64; 3] =
            [0xd1b5_4a32_d192_ed03, 0xabc9_8388_fb8f_ac03, 0x8cb9_2ba7_2f3d_8dd7];
        let term = |axis: usize| u64::from(key[axis] as u32).wrapping_mul(FACTORS[axis]);
        let hash = term(0).wrapping_add(term(1)).wrapping_add(term(2));
        let mut entry = (hash >> (64 - self.entries.len().trailing_zeros())) as usize;
        while self.entries[entry] != EMPTY && !is_wanted(self.entries[entry]) {
            entry = (entry + 1) & (self.entries.len() - 1);
        }
        entry
    }
}
