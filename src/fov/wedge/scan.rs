//! The scan through all eight octants at once.

use core::hint::black_box;

use super::ending::Ended;
use super::octants::{Octants, Octet, unrolled};
use super::table::{self, MAX_DEPTH, MAX_WORDS, Table, word_of};
use crate::fov::view::NEAR_ROWS;

/// Turns `rows` from the tiles that end rays into the tiles seen, and fills `lit`. `column` is the
/// middle one of those rows. For each depth, `ended` has the words of the wedges that go out just
/// before it.
///
/// It is not generic, so that the long code is compiled once and not in every program.
#[inline(never)]
pub(super) fn scan(
    table: &Table,
    rows: &mut [u64; NEAR_ROWS],
    column: u64,
    ended: Option<&Ended>,
    lit: &mut [Octet; MAX_WORDS],
) {
    const NONE: &Ended = &[[0; 8]; (MAX_DEPTH + 1) * MAX_WORDS];
    match (table.depth, table.has_corners, ended) {
        (8, _, None) => Scan::<8, 2, false>::run(rows, column, NONE, lit),
        (_, _, None) => Scan::<16, 7, false>::run(rows, column, NONE, lit),
        (8, false, Some(ended)) => Scan::<8, 2, true>::run(rows, column, ended, lit),
        (8, true, Some(ended)) => Scan::<8, 4, true>::run(rows, column, ended, lit),
        (_, _, Some(ended)) => Scan::<16, 7, true>::run(rows, column, ended, lit),
    }
}

/// To depth `N`, with `WORDS` of 16 wedges. Unless `ENDS`, only tiles put them out.
struct Scan<const N: usize, const WORDS: usize, const ENDS: bool>;

/// For each word, the wedges outside a tile and those off its centre.
#[derive(Clone, Copy)]
struct Masks<const WORDS: usize> {
    outside: [u16; WORDS],
    off_centre: [u16; WORDS],
}

impl<const N: usize, const WORDS: usize, const ENDS: bool> Scan<N, WORDS, ENDS> {
    const TABLE: &'static Table = match WORDS {
        2 => &table::SMALL,
        4 => &table::SMALL_WITH_CORNERS,
        _ => &table::LARGE,
    };

    #[inline(never)]
    fn run(rows: &mut [u64; NEAR_ROWS], column: u64, ended: &Ended, lit: &mut [Octet; MAX_WORDS]) {
        const { assert!(Self::TABLE.words == WORDS && Self::TABLE.depth == N) };
        let ((west, east), (north, south)) =
            (Self::nearest_walls(rows[N]), Self::nearest_walls(column));
        let axis_walls = [south, south, north, north, west, east, west, east];

        let mut octants = Octants::<N>::fold(rows);
        let mut axis_seen = if ENDS { [0; 8] } else { axis_walls.map(|depth| depth.min(N as u16)) };
        Self::cross(&mut octants, &axis_walls, ended, lit, &mut axis_seen);

        let [south, _, north, _, west, east, ..] = axis_seen.map(usize::from);
        octants.unfold(rows, [north, south]);
        rows[N] = (2 << (N + east)) - (1 << (N - west));
    }

    /// The depths of the first opaque tiles before and after the middle bit, or else `N + 1`.
    #[inline(always)]
    fn nearest_walls(line: u64) -> (u16, u16) {
        let before = ((line << 1 | 1) << (63 - N)).leading_zeros();
        let after = (line >> (N + 1) | 1 << N).trailing_zeros();
        (before as u16 + 1, after as u16 + 1)
    }

    /// Replaces the opaque tiles of each octant with the tiles seen.
    #[inline(always)]
    fn cross(
        octants: &mut Octants<N>,
        axis_walls: &Octet,
        ended: &Ended,
        all_lit: &mut [Octet; MAX_WORDS],
        axis_seen: &mut Octet,
    ) {
        // Where the compiler can tell that a mask is all ones or all zeros, it turns logic with it
        // into blends, which cost three instructions on plain x86-64. So hide the shift.
        let sign_shift = black_box(15) % 16_u16;
        let spread_sign = |bits: u16| (bits.cast_signed() >> sign_shift).cast_unsigned();
        for octant in 0..8 {
            let mut lit: [u16; WORDS] =
                core::array::from_fn(|word| word_of(0, Self::TABLE.wedges as u8, word));
            unrolled!(ROW < N, {
                if ENDS {
                    for word in 0..WORDS {
                        lit[word] &= !ended[ROW * WORDS + word][octant];
                    }
                    // All rays to a tile on the axis fare as the first wedge does.
                    axis_seen[octant] = axis_seen[octant].wrapping_add(lit[0] & 1);
                }
                let is_axis_open = spread_sign((ROW as u16 + 1).wrapping_sub(axis_walls[octant]));
                Self::meet(&mut lit, const { Self::masks(ROW + 1, 0) }, is_axis_open);

                let (gaps, mut seen) = (!octants.0[ROW][octant], 0);
                unrolled!(I < ROW + 1, {
                    let is_clear =
                        spread_sign(gaps.wrapping_mul(Octants::<N>::TO_SIGN[I % N][octant]));
                    let is_hidden =
                        Self::meet(&mut lit, const { Self::masks(ROW + 1, I + 1) }, is_clear);
                    seen |= Octants::<N>::COLUMN_BITS[I % N][octant]
                        & !u16::from(is_hidden).wrapping_neg();
                });
                octants.0[ROW][octant] = seen;
            });
            for word in 0..WORDS {
                all_lit[word][octant] = lit[word];
            }
        }
    }

    /// Whether a tile is hidden: it puts out no wedge, and none is lit at its centre. `is_clear` is
    /// all ones or all zeros. The masks are constants, so words outside the tile cost nothing.
    #[inline(always)]
    fn meet(lit: &mut [u16; WORDS], masks: Masks<WORDS>, is_clear: u16) -> bool {
        let mut is_hidden = true;
        unrolled!(WORD < WORDS, {
            let behind = lit[WORD % WORDS] & (is_clear | masks.outside[WORD % WORDS]);
            is_hidden &= behind & masks.off_centre[WORD % WORDS] == lit[WORD % WORDS];
            lit[WORD % WORDS] = behind;
        });
        is_hidden
    }

    const fn masks(depth: usize, column: usize) -> Masks<WORDS> {
        let tile = Self::TABLE.tiles[depth][column];
        let (mut masks, mut word) = (Masks { outside: [0; WORDS], off_centre: [0; WORDS] }, 0);
        while word < WORDS {
            masks.outside[word] = !word_of(tile.parts[0], tile.parts[3], word);
            masks.off_centre[word] = !word_of(tile.centre[0], tile.centre[1], word);
            word += 1;
        }
        masks
    }
}
