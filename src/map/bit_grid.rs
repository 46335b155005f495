//! A dense array of bits that is read up to 64 at a time.

use alloc::{vec, vec::Vec};

use crate::bits::low_bits;

/// One bit a tile, with no padding between rows, so that a narrow map wastes nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct BitGrid {
    /// Ends in a spare word, so that every run can be read from two neighbouring words.
    words: Vec<u64>,
}

impl BitGrid {
    pub fn new(len: usize, value: bool) -> Self {
        let mut words = vec![0; len / 64 + 2];
        if value {
            words[..len / 64].fill(u64::MAX);
            words[len / 64] = (1 << (len % 64)) - 1;
        }
        Self { words }
    }

    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 != 0
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: bool) {
        let word = &mut self.words[index / 64];
        let shift = index % 64;
        *word = (*word & !(1 << shift)) | (u64::from(value) << shift);
    }

    /// `len` bits from `index` on, for a `len` in `1..=64`.
    #[inline]
    pub fn run(&self, index: usize, len: u32) -> u64 {
        let high = self.words[index / 64 + 1];
        let low = self.words[index / 64];
        let pair = u128::from(high) << 64 | u128::from(low);
        (pair >> (index % 64)) as u64 & low_bits(len)
    }

    /// Whether any of `len` bits from `index` on is set.
    #[inline]
    pub fn any(&self, index: usize, len: u32) -> bool {
        (0..len).step_by(64).any(|done| self.run(index + done as usize, (len - done).min(64)) != 0)
    }
}
