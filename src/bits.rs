//! Up to 64 tiles as one word.

use glam::IVec2;

/// The lowest `count` bits, for a `count` in `1..=64`.
#[inline]
pub(crate) const fn low_bits(count: u32) -> u64 {
    u64::MAX >> (64 - count)
}

/// Those of the bits `first..=last` that a word has.
#[inline]
pub(crate) fn bits_between(first: i32, last: i32) -> u64 {
    const BELOW: [u64; 65] = {
        let (mut masks, mut count) = ([0; 65], 1);
        while count <= 64 {
            masks[count] = low_bits(count as u32);
            count += 1;
        }
        masks
    };
    BELOW[(last + 1).clamp(0, 64) as usize] & !BELOW[first.clamp(0, 64) as usize]
}

/// The places of the set bits, rising.
#[inline]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    core::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(bit)
    })
}

/// Moves bit `i` to bit `i + by`, dropping what leaves the word.
#[inline]
pub(crate) fn shifted(bits: u64, by: i32) -> u64 {
    if by >= 0 { bits.unbounded_shl(by as u32) } else { bits.unbounded_shr(by.unsigned_abs()) }
}

/// Tiles along a row or column: bit `i` stands for `start + i * step`.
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

    /// With the step a constant, the caller's work on the other coordinate leaves the loop.
    #[inline(always)]
    fn fold<B, F: FnMut(B, IVec2) -> B>(self, mut result: B, mut visit: F) -> B {
        if self.step == IVec2::X {
            for tile in (Self { step: IVec2::X, ..self }) {
                result = visit(result, tile);
            }
        } else {
            for tile in (Self { step: IVec2::Y, ..self }) {
                result = visit(result, tile);
            }
        }
        result
    }
}
