//! The tiles beyond the near square: a sorted list of words, with none for what is not seen.

use alloc::vec::Vec;

use crate::{bits::Run, sight::Quadrant};

/// Added to a column to find its word and bit. The axis falls in the middle of a word, so that
/// up to depth 31 a whole row is one.
const COLUMN_BIAS: i32 = (1 << 15) + 32;

/// Names 64 columns at one depth of one quadrant, and sorts in that order from the quadrant down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(u32);

impl Key {
    /// No depth or column that a key is made from lies beyond this.
    pub const REACH: i64 = (1 << 15) - 64;

    #[inline]
    pub fn new(quadrant: Quadrant, depth: i32, column: i32) -> Self {
        Self(
            (quadrant.index() as u32) << 30
                | (depth as u32) << 10
                | ((column + COLUMN_BIAS) >> 6) as u32,
        )
    }

    /// The place of a column in its word.
    #[inline]
    pub fn bit(column: i32) -> u32 {
        (column + COLUMN_BIAS) as u32 % 64
    }

    #[inline]
    pub fn quadrant(self) -> Quadrant {
        Quadrant::ALL[(self.0 >> 30) as usize]
    }

    #[inline]
    pub fn depth(self) -> i32 {
        (self.0 >> 10 & 0xf_ffff) as i32
    }

    #[inline]
    pub fn first_column(self) -> i32 {
        (self.0 % 1024 * 64) as i32 - COLUMN_BIAS
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub key: Key,
    pub bits: u64,
}

impl Word {
    /// The word's tiles, in offsets from the viewer.
    #[inline]
    pub fn run(self) -> Run {
        let quadrant = self.key.quadrant();
        let start = quadrant.offset(self.key.depth(), self.key.first_column());
        Run { start, step: quadrant.across(), bits: self.bits }
    }
}

/// Adds the tiles from `column` on. The list stays sorted if they do not lie before its last tile.
#[inline(always)]
pub(super) fn append(
    words: &mut Vec<Word>,
    quadrant: Quadrant,
    depth: i32,
    column: i32,
    bits: u64,
) {
    let (key, low) = (Key::new(quadrant, depth, column), bits << Key::bit(column));
    match words.last_mut() {
        Some(last) if last.key == key => last.bits |= low,
        _ => {
            // Taking an empty word back is cheaper than a branch that cannot be predicted.
            words.push(Word { key, bits: low });
            words.truncate(words.len() - usize::from(low == 0));
        }
    }
    let high = bits.rotate_left(Key::bit(column)) ^ low;
    if high != 0 {
        words.push(Word { key: Key(key.0 + 1), bits: high });
    }
}

/// Brings words that were gathered in any order back to one for each key, in order.
pub(super) fn normalise(words: &mut Vec<Word>) {
    words.sort_unstable_by_key(|word| word.key);
    words.dedup_by(|later, earlier| {
        let is_same = later.key == earlier.key;
        earlier.bits |= if is_same { later.bits } else { 0 };
        is_same
    });
}

pub(super) fn in_quadrant(words: &[Word], quadrant: Quadrant) -> &[Word] {
    let before = |index| words.partition_point(|word| word.key.quadrant().index() < index);
    &words[before(quadrant.index())..before(quadrant.index() + 1)]
}

/// Appends sorted lists from one quadrant. At any depth, they come in rising order of columns.
pub(super) fn merge(mut parts: Vec<&[Word]>, merged: &mut Vec<Word>) {
    for depth in 1.. {
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() {
            break;
        }
        for part in &mut parts {
            let (mut row, rest) =
                part.split_at(part.iter().take_while(|word| word.key.depth() == depth).count());
            if let (Some(last), [first, others @ ..]) = (merged.last_mut(), row)
                && last.key == first.key
            {
                last.bits |= first.bits;
                row = others;
            }
            merged.extend_from_slice(row);
            *part = rest;
        }
    }
}
