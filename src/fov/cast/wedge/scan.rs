//! The scan through all eight octants at once.
//!
//! It is written for one octant, with every loop unrolled and every mask a constant. The compiler
//! turns the one loop that is left, over the octants, into vector code.

use core::hint::black_box;

use super::lit::LitWedges;
use super::masks::{MAX_WORDS, Masks, TileMasks, WedgeMask};
use crate::fov::cast::octants::{Axes, Octants, Octet, unrolled};
use crate::fov::read::ShutSteps;
use crate::fov::view::Plane;
use crate::sight::geometry::{RangeShape, SightRange};

/// Turns `rows` from the walls of a near square into the places seen, and fills `lit` if the range
/// goes on.
#[inline]
pub(in crate::fov) fn cast_plain(rows: &mut Plane, range: SightRange, lit: &mut LitWedges) {
    let is_round = range.radius() as usize <= lit.depth && range.shape() != RangeShape::Square;
    match (lit.depth, is_round) {
        (8, true) => scan::<8, ROUND>(rows, None, lit),
        (8, false) => scan::<8, SQUARE>(rows, None, lit),
        (_, true) => scan::<16, ROUND>(rows, None, lit),
        (_, false) => scan::<16, SQUARE>(rows, None, lit),
    }
}

/// The same where some steps are shut, and the two paths round a corner always alike.
pub(in crate::fov) fn cast_with_steps(rows: &mut Plane, steps: &ShutSteps, lit: &mut LitWedges) {
    match lit.depth {
        8 => scan::<8, WITH_STEPS>(rows, Some(steps), lit),
        _ => scan::<16, WITH_STEPS>(rows, Some(steps), lit),
    }
}

// The variants of the scan. An enum cannot be a const parameter.
/// Leaves out the corners of the square, which a round range of radius `N` does not reach.
const ROUND: u8 = 0;
const SQUARE: u8 = 1;
const WITH_STEPS: u8 = 2;

#[inline(never)]
fn scan<const N: usize, const VARIANT: u8>(
    rows: &mut Plane,
    steps: Option<&ShutSteps>,
    outgoing: &mut LitWedges,
) {
    let axis_walls = Axes { row: rows[N], column: rows.middle_column::<N>() }.first_walls::<N>();
    let mut tiles = Octants::<N>::fold(rows);
    let (mut diagonals, mut straights) = (Octants([[0; 8]; N]), Octants([[0; 8]; N]));
    if let Some(steps) = steps.filter(|_| VARIANT == WITH_STEPS) {
        diagonals = Octants::fold(&steps.y_first);
        if steps.has_straight {
            straights = Octants::fold(&steps.straight);
        }
    }

    // Where the compiler can tell that a mask is all ones or all zeros, it turns logic with it into
    // blends, which cost three instructions on plain x86-64. So the shift is hidden from it.
    let sign_shift = black_box(15) % 16_u16;
    let spread_sign = |bits: u16| (bits.cast_signed() >> sign_shift).cast_unsigned();

    for (octant, axis_wall) in axis_walls.into_iter().enumerate() {
        let mut lit = Masks::<N>::ALL;
        unrolled!(ROW < N, {
            // Up to its first wall, the axis is clear. The difference is negative there.
            let is_axis_clear = spread_sign((ROW as u16 + 1).wrapping_sub(axis_wall));
            meet_tile::<N>(&mut lit, const { masks_of::<N>(ROW, 0) }, is_axis_clear);

            let mut seen = 0;
            unrolled!(INDEX < last_column(N, VARIANT, ROW + 1), {
                // All ones if a plane has no bit for this tile, and otherwise all zeros.
                let to_sign = Octants::<N>::TO_SIGN[INDEX % N][octant];
                let is_free =
                    |plane: &Octants<N>| spread_sign((!plane.0[ROW][octant]).wrapping_mul(to_sign));
                let masks = const { masks_of::<N>(ROW, INDEX + 1) };
                if const { VARIANT == WITH_STEPS } {
                    take_step::<N>(&mut lit, masks.diagonal, is_free(&diagonals));
                    take_step::<N>(&mut lit, masks.straight, is_free(&straights));
                }
                let is_hidden = meet_tile::<N>(&mut lit, masks, is_free(&tiles));
                seen |= Octants::<N>::COLUMN_BITS[INDEX % N][octant]
                    & !u16::from(is_hidden).wrapping_neg();
            });
            tiles.0[ROW][octant] = seen;
        });
        unrolled!(WORD < if VARIANT == ROUND { 0 } else { Masks::<N>::WORDS }, {
            outgoing.words[WORD % MAX_WORDS][octant] = lit[WORD % MAX_WORDS];
        });
    }
    let axis_seen: Octet<u16> = axis_walls.map(|depth| depth.min(N as u16));
    tiles.unfold(rows, axis_seen);
}

const fn last_column(last_depth: usize, variant: u8, depth: usize) -> usize {
    if variant != ROUND || depth > last_depth {
        return depth;
    }
    let half_width =
        SightRange::new(last_depth as u32, RangeShape::Rounded).half_width(depth as u32);
    if (half_width as usize) < depth { half_width as usize } else { depth }
}

const fn masks_of<const N: usize>(row: usize, column: usize) -> TileMasks {
    Masks::<N>::TILES[row + 1][column]
}

/// Puts out the wedges of a step unless `is_open`, which is all ones or all zeros.
#[inline]
fn take_step<const N: usize>(lit: &mut WedgeMask, wedges: WedgeMask, is_open: u16) {
    unrolled!(WORD < Masks::<N>::WORDS, {
        lit[WORD % MAX_WORDS] &= is_open | !wedges[WORD % MAX_WORDS];
    });
}

/// Puts out the wedges of a tile unless `is_clear`, which is all ones or all zeros. Returns whether
/// the tile is hidden: it has put out no wedge, and no lane is lit.
///
/// The masks are constants, so words outside the tile cost nothing.
#[inline]
fn meet_tile<const N: usize>(lit: &mut WedgeMask, masks: TileMasks, is_clear: u16) -> bool {
    let mut is_hidden = true;
    unrolled!(WORD < Masks::<N>::WORDS, {
        let word = WORD % MAX_WORDS;
        let behind = lit[word] & (is_clear | !(masks.diagonal[word] | masks.straight[word]));
        is_hidden &= behind & !masks.lanes[word] == lit[word];
        lit[word] = behind;
    });
    is_hidden
}
