//! What is seen in a few rows of a quadrant, kept dense so that beams can mark it in any order.

use alloc::vec::Vec;

use super::far::{Key, Word};
use crate::bits::bits_between;
use crate::sight::{Quadrant, Range};

pub(super) struct Band<'a> {
    first_depth: i32,
    pub last_depth: i32,
    /// The column of each row's first bit.
    base: i32,
    words_in_row: usize,
    words: &'a mut [u64],
}

impl<'a> Band<'a> {
    pub const ROWS: i32 = 32;

    /// `words` must be all zero, and is so again after `drain_into`.
    #[inline]
    pub fn new(
        (first_depth, last_depth): (i32, i32),
        (first, last): (i32, i32),
        words: &'a mut Vec<u64>,
    ) -> Self {
        let base = first - Key::bit(first) as i32;
        let words_in_row = (last - base) as usize / 64 + 1;
        // One more word takes the empty upper half of the last mark.
        let len = words_in_row * (last_depth - first_depth + 1) as usize + 1;
        if words.len() < len {
            words.resize(len, 0);
        }
        Self { first_depth, last_depth, base, words_in_row, words }
    }

    /// Marks tiles from `column` on.
    #[inline(always)]
    pub fn mark(&mut self, depth: i32, column: i32, bits: u64) {
        let place = (column - self.base) as u32;
        let index =
            (depth - self.first_depth) as u32 as usize * self.words_in_row + place as usize / 64;
        let (rotated, low) = (bits.rotate_left(place), bits << (place % 64));
        self.words[index + 1] |= rotated ^ low;
        self.words[index] |= low;
    }

    /// Appends the marked tiles that are within `half_widths`, in the rows that it has.
    #[inline]
    pub fn drain_into(self, quadrant: Quadrant, half_widths: &[i16], seen: &mut Vec<Word>) {
        // All rays to a diagonal tile keep to the diagonal, so both of its quadrants see it or
        // neither does. Only one reports it.
        let diagonal = i32::from(!quadrant.spans_rows());
        let (start, mut words) = (seen.len(), self.words.iter_mut());
        let rows = &half_widths[self.first_depth as usize..];
        seen.resize(
            start + rows.len() * self.words_in_row,
            Word { key: Key::new(quadrant, 0, 0), bits: 0 },
        );
        let (slots, mut kept) = (&mut seen[start..], 0);
        for (depth, &half_width) in (self.first_depth..).zip(rows) {
            let (half_width, mut column) = (i32::from(half_width).min(depth - diagonal), self.base);
            for word in words.by_ref().take(self.words_in_row) {
                let bits =
                    core::mem::take(word) & bits_between(-half_width - column, half_width - column);
                slots[kept] = Word { key: Key::new(quadrant, depth, column), bits };
                kept += usize::from(bits != 0);
                column += 64;
            }
        }
        seen.truncate(start + kept);
    }
}

/// The greatest column that is in a range at each depth, as far as views have needed it.
#[derive(Debug, Default)]
pub(super) struct HalfWidths {
    range: Option<Range>,
    pub widths: Vec<i16>,
}

impl HalfWidths {
    /// From depth 0 to `deepest`, which is in range.
    #[inline]
    pub fn up_to(&mut self, range: Range, deepest: i32) -> &[i16] {
        if self.range.replace(range) != Some(range) {
            self.widths.clear();
        }
        while self.widths.len() <= deepest as usize {
            let (depth, limit) =
                (self.widths.len() as u32, self.widths.last().map_or(0, |&last| last as u32 + 1));
            let width = (0..=limit).rev().find(|&column| range.contains_from_square(depth, column));
            self.widths.push(width.unwrap_or(0) as i16);
        }
        &self.widths[..=deepest as usize]
    }
}
