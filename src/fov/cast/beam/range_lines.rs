//! The range of a view, as beams meet it.

use alloc::vec::Vec;

use crate::bits::bits_below;
use crate::fov::read::{PATCH_LINES, Patch, PatchWords};
use crate::sight::geometry::SightRange;

/// The columns of an octant that are in range, at each depth. Each takes a square root, so they are kept.
#[derive(Debug, Default)]
pub(super) struct RangeLines {
    range: Option<SightRange>,
    last_columns: Vec<i32>,
    /// The first 63 columns, as bits.
    from_axis: Vec<u64>,
    /// The same without the diagonal.
    below_diagonal: Vec<u64>,
    /// For a patch that starts farther out.
    shifted: PatchWords,
}

impl RangeLines {
    pub fn reserve(&mut self, depths: usize) {
        self.last_columns.reserve_exact(depths);
        self.from_axis.reserve_exact(depths);
        self.below_diagonal.reserve_exact(depths);
    }

    /// For a patch that starts at the axis: the columns in range, and those of them that its octant owns but for the axis.
    #[inline]
    pub fn beside_axis(&self, patch: &Patch) -> (&PatchWords, &PatchWords) {
        let own = if patch.octant.is_along_x() { &self.below_diagonal } else { &self.from_axis };
        (
            &self.from_axis[patch.passed as usize..].as_chunks().0[0],
            &own[patch.passed as usize..].as_chunks().0[0],
        )
    }

    /// Makes sure that it has the band behind the depth `passed`. Returns the last column at its first depth.
    #[inline]
    pub fn prepare(&mut self, range: SightRange, passed: i32) -> i32 {
        if self.range != Some(range) || self.last_columns.len() < passed as usize + PATCH_LINES {
            self.extend(range, passed as usize + PATCH_LINES);
        }
        self.last_columns[passed as usize + 1]
    }

    #[cold]
    fn extend(&mut self, range: SightRange, len: usize) {
        if self.range.replace(range) != Some(range) {
            self.last_columns.clear();
            self.from_axis.clear();
            self.below_diagonal.clear();
        }
        for depth in self.last_columns.len()..len {
            let last = range.half_width((depth as u32).min(range.radius()));
            self.last_columns.push(last as i32);
            self.from_axis.push(bits_below(last.min(62) + 1));
            self.below_diagonal.push(bits_below((last.min(62) + 1).min(depth as u32)));
        }
    }

    #[inline]
    pub fn of_patch(&mut self, patch: &Patch) -> &PatchWords {
        if patch.first_column == 0 {
            return self.beside_axis(patch).0;
        }
        let last_columns = &self.last_columns[patch.passed as usize..][..=patch.depths];
        for (bits, last) in self.shifted.iter_mut().zip(last_columns) {
            *bits = bits_below((last + 1 - patch.first_column).clamp(0, 63) as u32);
        }
        &self.shifted
    }
}
