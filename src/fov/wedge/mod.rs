//! The kernel for the near square: one bit for each wedge of rays, and no branch.
//!
//! The borders of an octant's tiles cut it into *wedges*, within which all rays meet the same tiles.
//! To depth 2 there are four:
//!
//! ```text
//!   slope     0      1/4     1/2     3/4      1
//!   wedge     |   a   |   b   |   c   |   d   |
//!   depth 1   |   column 0    |   column 1    |
//!   depth 2   | col 0 |   column 1    | col 2 |
//! ```
//!
//! 1. `square` reads the tiles around the eye, one word a row.
//! 2. `ending` turns whatever else ends rays there into wedges that go out before some depth.
//! 3. `octants` folds the square so that all eight octants look alike and share each instruction.
//! 4. `scan` goes outward. An opaque tile is seen if any of its wedges is lit, and puts them all out;
//!    a clear tile is seen if a wedge at its centre is lit. So a wall in column 1 at depth 1 puts out
//!    c and d, and column 1 at depth 2 is still seen, by b.
//! 5. The wedges that stay lit become beams.

mod ending;
mod octants;
mod scan;
mod square;
mod table;

use alloc::vec::Vec;

pub(super) use ending::Haze;
use octants::{Octet, octants_of};
pub(super) use square::cast_square;
use table::{MAX_WORDS, Table};

use super::beam::Beam;
use crate::sight::{Corners, Quadrant, Slope, Toll};

/// The wedges that are still lit behind the square.
pub(super) struct Wedges<'a> {
    table: &'static Table,
    corners: Corners,
    lit: [Octet; MAX_WORDS],
    /// Borrowed, since it is too large to copy for every view.
    haze: &'a mut Option<Haze>,
}

impl<'a> Wedges<'a> {
    #[inline]
    pub fn new(corners: Corners, haze: &'a mut Option<Haze>) -> Self {
        Self { table: &table::SMALL, corners, lit: [[0; 8]; MAX_WORDS], haze }
    }

    /// A bit for each quadrant that any ray goes on in.
    #[inline]
    pub fn lit_quadrants(&self) -> u8 {
        let lit = self
            .lit
            .iter()
            .fold([0; 8], |lit: Octet, word| core::array::from_fn(|i| lit[i] | word[i]));
        let bit = |quadrant: Quadrant| {
            let [negative, positive] = octants_of(quadrant);
            let has_lane = quadrant.spans_rows()
                && (self.has_other_lane(negative) || self.has_other_lane(positive));
            u8::from(lit[negative] | lit[positive] != 0 || has_lane) << quadrant.index()
        };
        Quadrant::ALL.into_iter().map(bit).sum()
    }

    /// Fills `beams` with a quadrant's lit wedges, in rising order.
    pub fn beams_into(&self, quadrant: Quadrant, beams: &mut Vec<Beam>) {
        let [negative, positive] = octants_of(quadrant);
        beams.clear();
        self.visit_beams(negative, |beam| beams.push(beam.mirrored()));
        beams.reverse();
        self.visit_beams(positive, |beam| beam.append_to(beams));
    }

    #[inline(always)]
    fn visit_beams(&self, octant: usize, mut visit: impl FnMut(Beam)) {
        let table = self.table;
        let mut visit_wedges = |octant: usize, wedge: usize, low, high| {
            let haze = self.haze.as_ref().map_or(Some(0), |haze| haze.behind(octant, wedge));
            haze.into_iter().for_each(|haze| {
                visit(Beam {
                    low,
                    high,
                    toll: Toll { haze, ..Toll::FREE },
                    depth: table.depth as i32,
                })
            });
        };
        let lit = self.lit.iter().rev().fold(0, |lit, word| lit << 16 | u128::from(word[octant]));
        let cuts = self.haze.as_ref().map_or(0, |haze| haze.cuts(octant));
        let (mut starts, mut ends) = (lit & (!(lit << 1) | cuts), lit << 1 & (!lit | cuts));
        while starts != 0 {
            let [start, end] = [starts, ends].map(|bits| bits.trailing_zeros() as usize);
            visit_wedges(octant, start, table.borders[start], table.borders[end]);
            (starts, ends) = (starts & (starts - 1), ends & (ends - 1));
        }
        if self.has_other_lane(octant) {
            visit_wedges(octant ^ 4, table.wedges - 1, Slope::DIAGONAL, Slope::PAST_DIAGONAL);
        }
    }

    /// Whether the lane beyond an octant's diagonal is lit, where it may yet fare unlike its own. Only
    /// rows report a diagonal, so they take both lanes along.
    #[inline]
    fn has_other_lane(&self, octant: usize) -> bool {
        let last = self.table.wedges - 1;
        self.corners == Corners::Solid && self.lit[last / 16][octant ^ 4] >> (last % 16) & 1 != 0
    }
}
