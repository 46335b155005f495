//! Cutting a band into patches.

use alloc::vec::Vec;

use glam::IVec2;

use super::rays::Beam;
use crate::bits::bits_below;
use crate::sight::geometry::Slope;

/// The most depths in a band.
pub(super) const BAND_DEPTHS: usize = 8;

/// One word for each depth of a band.
pub(super) type BandWords = [u64; BAND_DEPTHS];

/// A few depths by at most 63 columns, which some beams do not leave.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    /// The depth before its first.
    pub passed: i32,
    pub depths: usize,
    /// The column of bit 0.
    pub first_column: i32,
    /// The columns that are read: those of the patch that are on the map and in range.
    pub first_read: i32,
    pub last_read: i32,
    /// Its beams are those of the list from this index on.
    pub first_beam: usize,
}

impl Patch {
    /// Sets apart the highest of `beams` that stay within 63 columns for `depths` depths behind
    /// `passed`, cutting one if need be. `None` if there are no beams.
    #[inline]
    pub fn split_off(beams: &mut Vec<Beam>, passed: i32, depths: usize) -> Option<Self> {
        let end = passed + depths as i32;
        let high = beams.last()?.high;
        let last_column = high.column_below(passed).max(high.column_below(end));
        let first_column_of =
            |beam: &Beam| beam.low.column_above(passed).min(beam.low.column_above(end));
        let least_column = last_column - 62;
        let mut first_beam = 0;
        if first_column_of(&beams[0]) < least_column {
            // Rays lean away from the axis, so above it they are lowest at the start of the band, and
            // below it at the end.
            let floor = Slope::border(least_column, if least_column > 0 { passed } else { end });
            first_beam = beams.iter().rposition(|beam| beam.low.is_below(floor))? + 1;
            let cut = beams[first_beam - 1];
            if floor.is_below(cut.high) {
                beams[first_beam - 1].high = floor;
                beams.insert(first_beam, Beam { low: floor, ..cut });
            }
        }
        let first_column = first_column_of(&beams[first_beam]);
        let (first_read, last_read) = (first_column, last_column);
        Some(Self { passed, depths, first_column, first_read, last_read, first_beam })
    }

    /// Where a tile lies in the patch's block, which begins at the depth `passed`.
    #[inline]
    pub fn in_block(&self, depth: i32, column: i32) -> IVec2 {
        IVec2::new(column - self.first_read, depth - self.passed)
    }
}

/// The tiles that beams have seen in a patch.
#[derive(Clone, Copy, Debug)]
pub(super) struct SeenPatch {
    /// The column of bit 0.
    pub first_column: i32,
    pub seen: BandWords,
    /// The last depth that any beam came to.
    pub deepest: i32,
}

impl SeenPatch {
    pub fn nothing_in(patch: &Patch) -> Self {
        Self { first_column: patch.first_column, seen: [0; BAND_DEPTHS], deepest: patch.passed }
    }

    /// Drops what lies farther from the axis than the half width of its depth, or than `diagonal`,
    /// which grows by one with each depth.
    #[inline(never)]
    pub fn keep_within(&mut self, half_widths: &[i16; BAND_DEPTHS], diagonal: i32) {
        let first = self.first_column as i16;
        let bit_of = |column: i16| column.max(first).min(first + 63) - first;
        let (mut starts, mut ends) = ([0; BAND_DEPTHS], [0; BAND_DEPTHS]);
        for line in 0..BAND_DEPTHS {
            let reach = half_widths[line].min(diagonal as i16 + line as i16);
            starts[line] = bit_of(-reach);
            ends[line] = bit_of(reach + 1);
        }
        // Through memory, the loop above is vector code.
        let (starts, ends) = core::hint::black_box((&starts, &ends));
        for line in 0..BAND_DEPTHS {
            self.seen[line] &= bits_below(ends[line] as u32) - bits_below(starts[line] as u32);
        }
    }

    /// Takes over what a patch with lower columns has seen of this one's, so no tile is in both.
    #[inline]
    pub fn take_overlap(&mut self, lower: &mut Self) {
        let apart = (self.first_column - lower.first_column) as u32;
        for (seen, lower) in self.seen.iter_mut().zip(&mut lower.seen) {
            *seen |= lower.unbounded_shr(apart);
            *lower &= !u64::MAX.unbounded_shl(apart);
        }
    }
}
