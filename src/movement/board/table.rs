//! Finding a board by its key.

use alloc::vec::Vec;

use glam::UVec2;

use super::one_board::{Board, NOT_LINKED};

const EMPTY: u32 = NOT_LINKED;
const LEAST_LEN: usize = 64;

/// A hash table of slots, with linear probing. Unlike a `BTreeMap`, it keeps its memory when cleared.
#[derive(Clone, Debug, Default)]
pub(super) struct SlotTable {
    /// A power of two of them, at most half in use.
    entries: Vec<u32>,
}

impl SlotTable {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.entries.clone_from(&source.entries);
    }

    #[inline]
    pub fn find(&self, boards: &[Board], key: UVec2) -> Option<u32> {
        if self.entries.is_empty() {
            return None;
        }
        let slot = self.entries[self.entry_for(boards, key)];
        (slot != EMPTY).then_some(slot)
    }

    /// Takes note of the last of `boards`, which is new.
    pub fn add_last(&mut self, boards: &[Board]) {
        let mut first_new = boards.len() - 1;
        if 2 * boards.len() > self.entries.len() {
            let len = (4 * self.entries.len()).max(LEAST_LEN);
            self.entries.clear();
            self.entries.resize(len, EMPTY);
            first_new = NOT_LINKED as usize + 1;
        }
        for slot in first_new..boards.len() {
            let entry = self.entry_for(boards, boards[slot].key);
            self.entries[entry] = slot as u32;
        }
    }

    /// The entry that holds `key`, or else the empty one where it belongs.
    #[inline]
    fn entry_for(&self, boards: &[Board], key: UVec2) -> usize {
        // Each factor is an irrational share of 2^64, so keys in a row or a column spread evenly.
        let hash = u64::from(key.x).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = hash.wrapping_add(u64::from(key.y).wrapping_mul(0xc13f_a9a9_02a6_328f));
        let mut entry = (hash >> (64 - self.entries.len().ilog2())) as usize;
        while self.entries[entry] != EMPTY && boards[self.entries[entry] as usize].key != key {
            entry = (entry + 1) & (self.entries.len() - 1);
        }
        entry
    }
}
