//! A dense array of bits that is read up to 64 at a time.

use alloc::{vec, vec::Vec};

use crate::bits::low_bits;

/// One bit a tile, with no padding between rows, so that a narrow map wastes nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct BitGrid {
    /// Bytes, since a word can be loaded from any of them, and so holds most runs whole. It ends in
    /// spare ones for that load.
    bytes: Vec<u8>,
}

/// A word that is loaded from the byte of a run's first bit holds at least this much of the run.
const BITS_IN_ONE_LOAD: u32 = 64 - 7;

impl BitGrid {
    pub fn new(len: usize, value: bool) -> Self {
        let mut bytes = vec![0; len / 64 * 8 + 16];
        if value {
            bytes[..len / 8].fill(u8::MAX);
            bytes[len / 8] = (1 << (len % 8)) - 1;
        }
        Self { bytes }
    }

    #[inline]
    pub fn get(&self, index: usize) -> bool {
        // A whole word takes one instruction to test, and a byte takes three.
        u64::from_le_bytes(self.bytes.as_chunks().0[index / 64]) >> (index % 64) & 1 != 0
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: bool) {
        let byte = &mut self.bytes[index / 8];
        *byte = *byte & !(1 << (index % 8)) | u8::from(value) << (index % 8);
    }

    /// `len` bits from `index` on, for a `len` in `1..=64`.
    #[inline]
    pub fn run(&self, index: usize, len: u32) -> u64 {
        let [word @ .., ninth] = self.bytes[index / 8..index / 8 + 9].as_chunks::<9>().0[0];
        let mut bits = u64::from_le_bytes(word) >> (index % 8);
        if len > BITS_IN_ONE_LOAD {
            bits |= u64::from(ninth) << 56 << (8 - index % 8);
        }
        bits & low_bits(len)
    }

    /// Whether any of `len` bits from `index` on is set.
    #[inline]
    pub fn any(&self, index: usize, len: u32) -> bool {
        (0..len).step_by(64).any(|done| self.run(index + done as usize, (len - done).min(64)) != 0)
    }
}
