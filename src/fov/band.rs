//! What beams meet and see in a few depths of a quadrant, kept so that they can come in any order.

use alloc::vec::Vec;
use core::ops;

use super::beams::Beam;
use super::far::{self, Key, Word};
use crate::bits::low_bits;
use crate::sight::{Quadrant, Slope};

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

    /// Sees the opaque tiles that the beam touches and the clear ones whose centre it holds. The beam
    /// goes on through the highest gap, and a part of it through each other one.
    #[inline(always)]
    pub fn cross(
        &mut self,
        beam: &mut Beam,
        (first, last): (i32, i32),
        parts: &mut Vec<Beam>,
    ) -> bool {
        let (depth, touched) = (beam.depth, low_bits((last - first + 1) as u32));
        let walls = self.walls >> (first - self.first) & touched;
        // Only the two outermost tiles can have their centre outside the beam.
        let centred = touched >> u32::from(beam.high.last_centre(depth) < last)
            & !u64::from(beam.low.first_centre(depth) > first);
        self.seen |= (walls | centred) << (first - self.first);
        if walls == 0 {
            return true;
        }
        let mut gaps = touched ^ walls;
        while gaps != 0 {
            // Adding the lowest bit carries through a gap into the wall behind it.
            let carried = gaps.wrapping_add(gaps & gaps.wrapping_neg());
            let border = |bits: u64| Slope::border(first + bits.trailing_zeros() as i32, depth);
            let part = beam.within(border(gaps), border(carried));
            gaps &= carried;
            if gaps == 0 {
                *beam = part;
                return true;
            }
            parts.push(part);
        }
        false
    }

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
