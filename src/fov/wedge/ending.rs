//! What ends rays beside opaque tiles, as wedges that go out before some depth.
//!
//! Shut steps and hazy tiles are few, so each is looked up in the table on its own.

use super::octants::Octet;
use super::table::{MAX_DEPTH, MAX_WORDS, Table, word_of};
use crate::bits::bits_below;
use crate::fov::view::NEAR_ROWS;

/// For each depth, the words of the wedges that go out just before it. What goes to the depth
/// behind the last is never read.
pub(super) type Ended = [Octet; (MAX_DEPTH + 1) * MAX_WORDS];

/// What shuts steps, one word a row. Bit `depth` is the eye's column.
pub(super) struct ShutSteps<'a> {
    /// The straight steps into each place.
    pub straights: &'a [u64; NEAR_ROWS],
    /// The diagonal steps into each place: for rays that go along y first, and along x first.
    pub diagonals: &'a [[u64; NEAR_ROWS]; 2],
}

/// The octant in which depth runs along y, of a quarter. Four more is the one along x.
#[inline]
fn steep_octant(is_east: bool, is_north: bool) -> usize {
    usize::from(is_east) + 2 * usize::from(is_north)
}

/// Visits each octant that holds the place (x, y), with its depth and column there.
#[inline(always)]
fn visit_octants(x: i32, y: i32, mut visit: impl FnMut(usize, usize, usize)) {
    let (octant, [x, y]) =
        (steep_octant(x > 0, y < 0), [x, y].map(|way| way.unsigned_abs() as usize));
    visit(octant + 4 * usize::from(x > y), x.max(y), x.min(y));
    if x == y || x * y == 0 {
        visit(
            if x == 0 {
                octant ^ 1
            } else if y == 0 {
                (octant ^ 2) + 4
            } else {
                octant + 4
            },
            x.max(y),
            x.min(y),
        );
    }
}

/// Adds the wedges `start..end` to the words of one depth. Nearly always they lie in two at most.
#[inline(always)]
fn put_out(words: &mut [Octet], octant: usize, mut start: usize, end: usize) {
    loop {
        let (word, bit) = (start / 16, start % 16);
        let bits = bits_below((bit + end - start).min(32) as u32) - bits_below(bit as u32);
        words[word][octant] |= bits as u16;
        words[word + 1][octant] |= (bits >> 16) as u16;
        start += 32 - bit;
        if start >= end {
            return;
        }
    }
}

#[inline(never)]
pub(super) fn end_at_steps(table: &Table, steps: &ShutSteps<'_>, ended: &mut Ended) {
    let middle = table.depth as i32;
    // A list of the places has fewer branches to mispredict than a loop for each row.
    let (mut places, mut count) = ([(0, 0, 0); 3 * NEAR_ROWS], 0);
    for (row, y) in (0..=2 * table.depth).zip(-middle..) {
        let straight = steps.straights[row];
        let [y_first, x_first] = [steps.diagonals[0][row], steps.diagonals[1][row]];
        let mut bits = (straight | y_first | x_first) & bits_below(2 * middle as u32 + 1);
        let mut note_next = || {
            let bit = bits.trailing_zeros() % 64;
            let kinds =
                (y_first >> bit & 1) | (x_first >> bit & 1) << 1 | (straight >> bit & 1) << 2;
            places[count] = (bit as i8 - middle as i8, y as i8, kinds as u8);
            count += usize::from(bits != 0);
            bits &= bits.wrapping_sub(1);
            bits != 0
        };
        note_next();
        while note_next() {}
        if count > NEAR_ROWS || y == middle {
            end_at_places(table, &places[..core::mem::take(&mut count)], ended);
        }
    }
}

/// Each place has a bit for its diagonal step along y first, along x first, and its straight step.
#[inline(always)]
fn end_at_places(table: &Table, places: &[(i8, i8, u8)], ended: &mut Ended) {
    for &(x, y, kinds) in places {
        visit_octants(
            x.into(),
            y.into(),
            #[inline(always)]
            |octant, depth, column| {
                let (parts, is_flat) =
                    (table.tiles[depth][column].parts.map(usize::from), octant / 4);
                let [forward, across, straight] =
                    [is_flat, 1 - is_flat, 2].map(|kind| usize::from(kinds >> kind & 1));
                let words = &mut ended[(depth - 1) * table.words..];
                if across == 0 && forward + straight == 2 {
                    put_out(words, octant, parts[0], parts[1]);
                    put_out(words, octant, parts[2], parts[3]);
                } else {
                    let first = (1 - forward) * (2 - across);
                    put_out(
                        words,
                        octant,
                        parts[first],
                        parts[first + forward + across + straight],
                    );
                }
            },
        );
    }
}

/// The haze that each wedge of each octant has gathered.
pub(in crate::fov) struct Haze {
    /// No sum comes near the end of `i16`, so a greater limit is as good.
    limit: i16,
    sums: [[[i16; 16]; MAX_WORDS]; 8],
    /// The wedges whose sum may differ from that of the one before.
    cuts: [u128; 8],
    /// The wedges whose sum is above the limit.
    spent: [[u16; MAX_WORDS]; 8],
}

impl Haze {
    #[inline]
    pub(super) fn new(limit: u32) -> Self {
        let limit = limit.try_into().unwrap_or(i16::MAX);
        Self { limit, sums: [[[0; 16]; MAX_WORDS]; 8], cuts: [0; 8], spent: [[0; MAX_WORDS]; 8] }
    }

    /// Adds one tile. Along any ray, those nearer to the eye must come first.
    #[inline(never)]
    pub(super) fn add(&mut self, table: &Table, x: i32, y: i32, haze: u8, ended: &mut Ended) {
        visit_octants(
            x,
            y,
            #[inline(always)]
            |octant, depth, column| {
                let [start, .., end] = table.tiles[depth][column].parts;
                self.cuts[octant] |= 1 << start | 1 << end;
                for word in usize::from(start / 16)..usize::from(end.div_ceil(16)) {
                    let (wedges, spent) =
                        (word_of(start, end, word), &mut self.spent[octant][word]);
                    if wedges & !*spent != 0 {
                        *spent |= add_to_word(
                            &mut self.sums[octant][word],
                            wedges,
                            haze.into(),
                            self.limit,
                        );
                        // Wedges in the same word that farther tiles have spent must not go out yet.
                        ended[depth * table.words + word][octant] |= *spent & wedges;
                    }
                }
            },
        );
    }

    /// `None` if it is too much.
    #[inline]
    pub(super) fn behind(&self, octant: usize, wedge: usize) -> Option<u32> {
        Some(self.sums[octant][wedge / 16][wedge % 16])
            .filter(|&sum| sum <= self.limit)
            .map(|sum| sum as u32)
    }

    #[inline]
    pub(super) fn cuts(&self, octant: usize) -> u128 {
        self.cuts[octant]
    }
}

/// Adds `haze` to the sums of `wedges`, and returns all that are above `limit`. It is vector code.
#[inline]
fn add_to_word(sums: &mut [i16; 16], wedges: u16, haze: i16, limit: i16) -> u16 {
    let mut spent = 0;
    for (sum, bit) in sums.iter_mut().zip(const { &BITS }) {
        *sum += if wedges & bit != 0 { haze } else { 0 };
        spent |= if *sum > limit { *bit } else { 0 };
    }
    spent
}

const BITS: [u16; 16] = [
    1, 2, 4, 8, 0x10, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000,
];
