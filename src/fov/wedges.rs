//! The kernel for the near square: one bit for each wedge of rays, and no branch.
//!
//! The borders of an octant's tiles cut it into wedges, within which all rays meet the same tiles:
//! 32 wedges to depth 8, and 112 to depth 16. An opaque tile is seen if any of its wedges is still
//! lit, and puts them all out. A clear tile is seen if a wedge at its centre is lit.

use alloc::vec::Vec;
use core::hint::black_box;

use super::beams::Beam;
use super::near::Near;
use super::octants::{Lanes, Octants, lanes_of, unrolled};
use crate::sight::{Quadrant, Slope};

pub(super) type Wedges8 = Wedges<8, 2>;
pub(super) type Wedges16 = Wedges<16, 7>;

/// The wedges that are still lit behind depth `N`, as `WORDS` words for each octant.
pub(super) struct Wedges<const N: usize, const WORDS: usize>([Lanes; WORDS]);

impl<const N: usize, const WORDS: usize> Wedges<N, WORDS> {
    const TABLE: &'static Table = &Table::new(N as i32, 16 * WORDS);

    /// Turns `near` from the opaque tiles into the tiles seen. `column` is its middle column.
    #[inline(never)]
    pub fn cast(near: &mut Near, column: u64) -> Self {
        let (west, east) = Self::nearest_walls(near.rows[N]);
        let (north, south) = Self::nearest_walls(column);
        let axis_walls =
            [south, south, north, north, west, east, west, east].map(|depth| depth as u16);

        let mut octants = Octants::<N>::fold(&near.rows);
        let lit = Self::scan(&mut octants, &axis_walls);
        octants.unfold(&mut near.rows, [north, south]);
        near.rows[N] = (2 << (N + east.min(N))) - (1 << (N - west.min(N)));
        lit
    }

    /// The depths of the first opaque tiles before and after the middle bit, or else `N + 1`.
    #[inline(always)]
    fn nearest_walls(line: u64) -> (usize, usize) {
        let before = ((line << 1 | 1) << (63 - N)).leading_zeros();
        let after = (line >> (N + 1) | 1 << N).trailing_zeros();
        (before as usize + 1, after as usize + 1)
    }

    /// Replaces the opaque tiles of each octant with the tiles seen.
    #[inline(always)]
    fn scan(octants: &mut Octants<N>, axis_walls: &Lanes) -> Self {
        // Where the compiler can tell that a mask is all ones or all zeros, it turns logic with it
        // into blends, which cost three instructions on plain x86-64. So hide the shift.
        let sign_shift = black_box(15) % 16_u16;
        let spread_sign = |bits: u16| (bits.cast_signed() >> sign_shift).cast_unsigned();
        let mut survivors = [[0; 8]; WORDS];
        for lane in 0..8 {
            let mut lit = [u16::MAX; WORDS];
            unrolled!(ROW < N, {
                let is_axis_open = spread_sign((ROW as u16 + 1).wrapping_sub(axis_walls[lane]));
                Self::meet(&mut lit, const { Self::TABLE.tile(ROW + 1, 0) }, is_axis_open);
                let (gaps, mut seen) = (!octants.0[ROW][lane], 0);
                unrolled!(I < ROW + 1, {
                    let is_clear = spread_sign(gaps.wrapping_mul(Octants::<N>::TO_SIGN[I][lane]));
                    let is_hidden =
                        Self::meet(&mut lit, const { Self::TABLE.tile(ROW + 1, I + 1) }, is_clear);
                    seen |=
                        Octants::<N>::COLUMN_BITS[I][lane] & !u16::from(is_hidden).wrapping_neg();
                });
                octants.0[ROW][lane] = seen;
            });
            unrolled!(WORD < WORDS, { survivors[WORD][lane] = lit[WORD] });
        }
        Self(survivors)
    }

    /// Whether a tile is hidden: it puts out no wedge, and none is lit at its centre. `is_clear` is
    /// all ones or all zeros.
    #[inline(always)]
    fn meet(lit: &mut [u16; WORDS], tile: Tile, is_clear: u16) -> bool {
        let mut is_hidden = true;
        unrolled!(WORD < WORDS, {
            let word_of = |wedges: u128| (wedges >> (16 * (WORD % 8))) as u16;
            let (outside, off_centre) = (word_of(!tile.wedges), word_of(!tile.centre));
            let behind = lit[WORD] & (is_clear | outside);
            is_hidden &= behind & off_centre == lit[WORD];
            lit[WORD] = behind;
        });
        is_hidden
    }

    /// A bit for each quadrant that has a lit wedge.
    #[inline]
    pub fn lit_quadrants(&self) -> u8 {
        let lit: Lanes =
            core::array::from_fn(|lane| self.0.iter().fold(0, |lit, word| lit | word[lane]));
        let bit = |quadrant: Quadrant| {
            let [negative, positive] = lanes_of(quadrant);
            u8::from(lit[negative] | lit[positive] != 0) << quadrant.index()
        };
        Quadrant::ALL.into_iter().map(bit).sum()
    }

    /// Appends a quadrant's lit wedges as beams, in rising order.
    #[inline]
    pub fn append_beams(&self, quadrant: Quadrant, beams: &mut Vec<Beam>) {
        let [negative, positive] = lanes_of(quadrant);
        let Table { borders, mirrored, .. } = Self::TABLE;
        self.visit_runs(negative, |start, end| {
            beams.push(Beam::clear(mirrored[end], mirrored[start], N as i32))
        });
        beams.reverse();
        self.visit_runs(positive, |start, end| {
            Beam::clear(borders[start], borders[end], N as i32).append_to(beams)
        });
    }

    #[inline(always)]
    fn visit_runs(&self, lane: usize, mut visit: impl FnMut(usize, usize)) {
        let lit = self.0.iter().rev().fold(0, |lit, word| lit << 16 | u128::from(word[lane]));
        let mut borders = lit ^ lit << 1;
        while borders != 0 {
            let [start, end] = [(); 2].map(|()| {
                let wedge = borders.trailing_zeros() as usize;
                borders &= borders - 1;
                wedge
            });
            visit(start, end);
        }
    }
}

/// The wedges that run through a tile, and those of them that touch its centre.
#[derive(Clone, Copy)]
struct Tile {
    wedges: u128,
    centre: u128,
}

/// Wedge `i` lies between `borders[i]` and `borders[i + 1]`.
struct Table {
    borders: [Slope; 129],
    mirrored: [Slope; 129],
    wedges: usize,
}

impl Table {
    const fn new(last_depth: i32, wedges: usize) -> Self {
        let (mut borders, mut mirrored) = ([Slope::MAX; 129], [Slope::MIN; 129]);
        (borders[0], mirrored[0]) = (Slope::ZERO, Slope::ZERO);
        let mut i = 1;
        while i <= wedges {
            // The next border is the least of those above the last.
            let mut tile = 0;
            while tile < last_depth * last_depth {
                let (column, depth) = (tile % last_depth + 1, tile / last_depth + 1);
                let border = Slope::border(column, depth);
                if borders[i - 1].is_below(border) && border.is_below(borders[i]) {
                    (borders[i], mirrored[i]) = (border, Slope::border(1 - column, depth));
                }
                tile += 1;
            }
            assert!(
                borders[i].is_below(Slope::MAX) == (i < wedges),
                "the words fit the wedges exactly"
            );
            i += 1;
        }
        Self { borders, mirrored, wedges }
    }

    const fn tile(&self, depth: usize, column: usize) -> Tile {
        let (depth, column) = (depth as i32, column as i32);
        let (low, high) = (Slope::border(column, depth), Slope::border(column + 1, depth));
        let centre = Slope::new(column, depth);
        let mut tile = Tile { wedges: 0, centre: 0 };
        let mut i = 0;
        while i < self.wedges {
            let (start, end) = (self.borders[i], self.borders[i + 1]);
            tile.wedges |= ((low.is_below(end) && start.is_below(high)) as u128) << i;
            tile.centre |= ((!centre.is_below(start) && !end.is_below(centre)) as u128) << i;
            i += 1;
        }
        tile
    }
}
