//! What beams meet and see in a few depths of a quadrant, kept so that they can come in any order.

use alloc::vec::Vec;
use core::ops;

use super::far::{self, Key, Word};
use crate::sight::{Quadrant, Range};

/// The tiles of one strip at one depth: at most 64, all on the map and in range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// The columns of bit 0 and of the last bit.
    pub first: i32,
    pub last: i32,
    pub walls: u64,
    pub seen: u64,
    /// Whether only `walls` can end a ray that comes to this row.
    pub is_plain: bool,
}

impl Row {
    pub const EMPTY: Self = Self { first: 1, last: 0, walls: 0, seen: 0, is_plain: true };

    /// All rays to a diagonal tile keep to the diagonal, so both of its quadrants see it or neither
    /// does. Only one reports it.
    #[inline(always)]
    fn reported(&self, quadrant: Quadrant, depth: i32) -> u64 {
        let diagonals = u64::from(self.first == -depth)
            | u64::from(self.last == depth).wrapping_shl((self.last - self.first) as u32);
        if quadrant.spans_rows() { self.seen } else { self.seen & !diagonals }
    }
}

/// A band of depths, cut along rays into strips whose rows fit in a word.
#[derive(Debug, Default)]
pub(super) struct Band {
    /// Strip after strip, in falling order of slopes. Each has as many rows as a beam has reached.
    pub rows: Vec<Row>,
    /// Where the rows of each strip begin and end.
    pub strips: Vec<ops::Range<usize>>,
}

impl Band {
    /// So deep, a whole quadrant is still one strip, and each of its rows one `Word`.
    pub const DEPTHS: i32 = 31;

    /// Appends the tiles seen, empties the band, and returns the last depth that had a row.
    #[inline(always)]
    pub fn drain_into(&mut self, quadrant: Quadrant, start: i32, words: &mut Vec<Word>) -> i32 {
        let depths = self.strips.iter().map(ExactSizeIterator::len).max().unwrap_or(0);
        if start <= Self::DEPTHS {
            words.extend(self.rows.iter().zip(start..i32::MAX).map(|(row, depth)| Word {
                key: Key::new(quadrant, depth, 0),
                bits: row.reported(quadrant, depth) << Key::bit(row.first),
            }));
        } else {
            for (depth, i) in (start..).zip(0..depths) {
                for strip in self.strips.iter().rev().filter(|strip| strip.start + i < strip.end) {
                    let row = &self.rows[strip.start + i];
                    far::append(words, quadrant, depth, row.first, row.reported(quadrant, depth));
                }
            }
        }
        self.rows.clear();
        self.strips.clear();
        start + depths as i32 - 1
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
