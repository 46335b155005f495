//! Up to 64 tiles as one word: masks, loops over set bits, transposing, and the [`Run`] of tiles that a word stands for.

use glam::IVec2;
use wide::{i16x8, u16x8};

/// The lowest `count` bits, for a `count` in `1..=64`.
#[inline]
pub(crate) const fn low_bits(count: u32) -> u64 {
    u64::MAX >> (64 - count)
}

/// The lowest `count` bits, for a `count` in `0..64`.
#[inline]
pub(crate) fn bits_below(count: u32) -> u64 {
    BELOW[count as usize % 64]
}

/// A load is cheaper than a shift by a variable on plain x86-64.
const BELOW: [u64; 65] = {
    let (mut masks, mut count) = ([0; 65], 1);
    while count <= 64 {
        masks[count] = low_bits(count as u32);
        count += 1;
    }
    masks
};

/// A mask of the bits `first..=last`. Either end may lie outside the word.
#[inline]
pub(crate) fn bits_between(first: i32, last: i32) -> u64 {
    BELOW[(last + 1).clamp(0, 64) as usize] & !BELOW[first.clamp(0, 64) as usize]
}

/// The indices of the set bits, rising.
#[inline]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> + Clone {
    core::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(bit)
    })
}

/// The first and the last index of each unbroken run of set bits, rising.
#[inline]
pub(crate) fn runs_of_bits(mut bits: u64) -> impl Iterator<Item = (i32, i32)> {
    core::iter::from_fn(move || {
        let first = (bits != 0).then(|| bits.trailing_zeros())?;
        let len = (bits >> first).trailing_ones();
        bits &= !(low_bits(len) << first);
        Some((first as i32, (first + len - 1) as i32))
    })
}

/// Visits the set bits, or bit 0 if there is none. Where about half of all words are empty, that spares a branch
/// which cannot be predicted.
#[inline(always)]
pub(crate) fn visit_set_bits_or_first(mut bits: u64, mut visit: impl FnMut(u32)) {
    loop {
        visit(bits.trailing_zeros() % 64);
        bits &= bits.wrapping_sub(1);
        if bits == 0 {
            return;
        }
    }
}

/// The word whose bit `i` is `is_set(i)`, for each `i` below `len`.
#[inline]
pub(crate) fn pack(len: u32, is_set: impl Fn(i32) -> bool) -> u64 {
    (0..len as i32).rev().fold(0, |bits, i| bits * 2 + u64::from(is_set(i)))
}

/// The word whose bit `i` is `is_set(&items[i])`, for up to 64 items.
///
/// The tests become vector code, and one multiplication gathers the low
/// bits of eight bytes in the top byte: no two of its partial products meet, so nothing carries.
#[inline]
pub(crate) fn pack_slice<T>(items: &[T], is_set: impl Fn(&T) -> bool) -> u64 {
    let mut bytes = [0; 64];
    bytes.iter_mut().zip(items).for_each(|(byte, item)| *byte = u8::from(is_set(item)));
    let gather =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    bytes.as_chunks().0[..items.len().div_ceil(8)]
        .iter()
        .rev()
        .fold(0, |bits, bytes| bits << 8 | gather(bytes))
}

/// Mirrors a square of 64 by 64 bits in its diagonal.
///
/// That takes six rounds, which swap the off-diagonal blocks of size 32, 16, and so on down to 1. Two
/// rounds are done at a time, to halve the loads and stores.
#[inline(never)]
pub(crate) fn transpose(words: &mut [u64; 64]) {
    #[inline(always)]
    fn swap_blocks(upper: &mut u64, lower: &mut u64, size: usize) {
        // The lower half of every `2 * size` bits.
        let mask = u64::MAX / ((1 << size) + 1);
        let swap = (*upper >> size ^ *lower) & mask;
        *upper ^= swap << size;
        *lower ^= swap;
    }
    #[inline(always)]
    fn two_rounds(words: &mut [u64; 64], size: usize) {
        for group in words.chunks_exact_mut(4 * size) {
            for i in 0..size {
                let (mut a, mut b) = (group[i], group[i + size]);
                let (mut c, mut d) = (group[i + 2 * size], group[i + 3 * size]);
                swap_blocks(&mut a, &mut c, 2 * size);
                swap_blocks(&mut b, &mut d, 2 * size);
                swap_blocks(&mut a, &mut b, size);
                swap_blocks(&mut c, &mut d, size);
                (group[i], group[i + size]) = (a, b);
                (group[i + 2 * size], group[i + 3 * size]) = (c, d);
            }
        }
    }
    two_rounds(words, 16);
    two_rounds(words, 4);
    two_rounds(words, 1);
}

/// Lane `i` of vector `j` becomes lane `j` of vector `i`.
#[inline(always)]
pub(crate) fn transposed_lanes(vectors: [u16x8; 8]) -> [u16x8; 8] {
    let [a, b, c, d, e, f, g, h] = vectors;
    let [a, b, c, d, e, f, g, h] = i16x8::transpose([
        signed(a),
        signed(b),
        signed(c),
        signed(d),
        signed(e),
        signed(f),
        signed(g),
        signed(h),
    ]);
    [
        unsigned(a),
        unsigned(b),
        unsigned(c),
        unsigned(d),
        unsigned(e),
        unsigned(f),
        unsigned(g),
        unsigned(h),
    ]
}

/// For each lane, the word whose parts from the lowest to the highest are in the four vectors.
#[inline(always)]
pub(crate) fn lanes_as_words([a, b, c, d]: [u16x8; 4]) -> [u64; 8] {
    // Left to itself, the compiler puts each word together in registers. Through memory, the same bytes are simply loaded.
    let by_lane = transposed_lanes([a, b, c, d, a, b, c, d]);
    let by_lane = core::hint::black_box(&by_lane);
    core::array::from_fn(|lane| {
        let [a, b, c, d, ..] = *by_lane[lane].as_array_ref();
        u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48
    })
}

#[inline(always)]
pub(crate) fn reversed_lanes(vector: u16x8) -> u16x8 {
    let [a, b, c, d, e, f, g, h] = vector.to_array();
    u16x8::new([h, g, f, e, d, c, b, a])
}

/// The same bits.
#[inline(always)]
pub(crate) fn signed(vector: u16x8) -> i16x8 {
    i16x8::new(vector.to_array().map(u16::cast_signed))
}

/// The same bits.
#[inline(always)]
pub(crate) fn unsigned(vector: i16x8) -> u16x8 {
    u16x8::new(vector.to_array().map(i16::cast_unsigned))
}

/// Moves bit `i` to bit `i + by`, dropping what leaves the word.
#[inline]
pub(crate) fn shifted(bits: u64, by: i32) -> u64 {
    if by >= 0 { bits.unbounded_shl(by as u32) } else { bits.unbounded_shr(by.unsigned_abs()) }
}

/// Tiles along a row or column: bit `i` stands for `start + i * step`. The step is towards greater x or y, except
/// inside a view.
///
/// Near the ends of `i32`, `start` may have wrapped. The tiles of set bits are real, so
/// wrapping arithmetic brings them back exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: IVec2,
    pub step: IVec2,
    pub bits: u64,
}

impl Run {
    #[inline]
    pub fn row(start: IVec2, bits: u64) -> Self {
        Self { start, step: IVec2::X, bits }
    }

    #[inline]
    fn tile(&self, bit: u32) -> IVec2 {
        self.start.wrapping_add(self.step * bit as i32)
    }

    /// The same tiles, from the first of them on. `None` if there are none.
    #[inline]
    pub fn trimmed(self) -> Option<Self> {
        let skipped = self.bits.trailing_zeros();
        (self.bits != 0).then(|| Self {
            start: self.tile(skipped),
            bits: self.bits >> skipped,
            ..self
        })
    }

    /// The same tiles, with a step towards greater x or y.
    #[inline]
    pub fn forwards(self) -> Self {
        if self.step.element_sum() > 0 {
            return self;
        }
        Self { start: self.tile(63), step: -self.step, bits: self.bits.reverse_bits() }
    }

    /// The bits of the tiles that `keep` accepts.
    pub fn bits_where(self, mut keep: impl FnMut(IVec2) -> bool) -> u64 {
        set_bits(self.bits).fold(0, |kept, bit| kept | u64::from(keep(self.tile(bit))) << bit)
    }
}

impl Iterator for Run {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        if self.bits == 0 {
            return None;
        }
        let tile = self.tile(self.bits.trailing_zeros());
        self.bits &= self.bits - 1;
        Some(tile)
    }

    /// Rows get a loop of their own. In it y is constant, so the compiler can move the caller's work on y out of the loop.
    #[inline]
    fn fold<B, F: FnMut(B, IVec2) -> B>(self, mut result: B, mut visit: F) -> B {
        if self.step == IVec2::X {
            for tile in (Self { step: IVec2::X, ..self }) {
                result = visit(result, tile);
            }
        } else {
            for tile in self {
                result = visit(result, tile);
            }
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_row_and_bit() {
        for (row, bit) in (0..64).flat_map(|row| (0..64).map(move |bit| (row, bit))) {
            let (mut rows, mut expected) = ([0; 64], [0; 64]);
            (rows[row], expected[bit]) = (1 << bit, 1 << row);
            transpose(&mut rows);
            assert_eq!(rows, expected);
        }
    }

    #[test]
    fn a_packed_slice_has_the_bits_of_its_items() {
        for bits in (0..=255).map(|byte: u64| byte.wrapping_mul(0x9e37_79b9_7f4a_7c01)) {
            let items: [bool; 64] = core::array::from_fn(|i| bits >> i & 1 != 0);
            assert!((1..=64).all(|len| pack_slice(&items[..len], |&set| set) == bits & low_bits(len as u32)));
        }
    }
}
