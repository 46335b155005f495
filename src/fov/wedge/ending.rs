//! What ends rays beside opaque tiles, as wedges that go out before some depth.
//!
//! Shut steps and hazy tiles are few, so each is looked up in the table on its own.

use super::octants::Octet;
use super::table::{MAX_DEPTH, MAX_WORDS, Table, word_of};
use crate::bits::{bits_between, set_bits};
use crate::fov::view::NEAR_ROWS;

/// For each depth, the words of the wedges that go out just before it.
pub(super) type Ended = [Octet; MAX_DEPTH * MAX_WORDS];

/// The steps into one row of the square that are shut. Bit `depth` is the eye's column.
#[derive(Clone, Copy, Default)]
pub(super) struct ShutSteps {
    /// From the row nearer to the eye.
    pub along_y: u64,
    /// From the tile of the same row that is nearer to the eye.
    pub along_x: u64,
    /// For the rays that go along y first, and for those that go along x first.
    pub diagonal: [u64; 2],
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

#[inline(never)]
pub(super) fn end_at_steps(table: &Table, steps: &[ShutSteps; NEAR_ROWS], ended: &mut Ended) {
    let middle = table.depth as i32;
    let mut end = |octant: usize, depth: usize, start: u8, end: u8| {
        let words = &mut ended[(depth - 1) * table.words..];
        for word in usize::from(start) / 16..usize::from(end).div_ceil(16) {
            words[word][octant] |= word_of(start, end, word);
        }
    };
    for (steps, y) in steps[..=2 * table.depth].iter().zip(-middle..) {
        // A straight step counts only where its direction is that of the depth.
        let within = |reach: i32| bits_between(middle - reach, middle + reach);
        let straight = (steps.along_y & within(y.abs() - 1)) | (steps.along_x & !within(y.abs()));
        for bit in set_bits(straight | steps.diagonal[0] | steps.diagonal[1]) {
            let has = |bits: u64| usize::from(bits >> bit & 1 != 0);
            visit_octants(bit as i32 - middle, y, |octant, depth, column| {
                let parts = table.tiles[depth][column].parts;
                let is_flat = octant / 4;
                let (forward, across) =
                    (has(steps.diagonal[is_flat]), has(steps.diagonal[1 - is_flat]));
                if forward | across != 0 {
                    end(octant, depth, parts[1 - forward], parts[1 + across]);
                }
                if has(straight) != 0 {
                    end(octant, depth, parts[2], parts[3]);
                }
            });
        }
    }
}

/// The haze that each wedge of each octant has gathered.
pub(super) struct Haze {
    limit: u32,
    sums: [[u16; 16 * MAX_WORDS]; 8],
    /// The wedges whose sum may differ from that of the one before, 112 to a number.
    cuts: [[u128; 3]; 8],
}

impl Haze {
    pub fn new(limit: u32) -> Self {
        Self { limit, sums: [[0; 16 * MAX_WORDS]; 8], cuts: [[0; 3]; 8] }
    }

    /// Adds one tile. Along any ray, those nearer to the eye must come first.
    #[inline(never)]
    pub fn add(&mut self, table: &Table, x: i32, y: i32, haze: u8, ended: &mut Ended) {
        visit_octants(x, y, |octant, depth, column| {
            let [start, .., end] = table.tiles[depth][column].parts.map(usize::from);
            [start, end]
                .into_iter()
                .for_each(|cut| self.cuts[octant][cut / 112] |= 1 << (cut % 112));
            let (sums, mut most) = (&mut self.sums[octant][start..end], 0);
            for sum in sums.iter_mut() {
                *sum += u16::from(haze);
                most = most.max(*sum);
            }
            if u32::from(most) > self.limit && depth < table.depth {
                let words = &mut ended[depth * table.words..];
                for (wedge, &sum) in (start..).zip(&*sums) {
                    words[wedge / 16][octant] |=
                        u16::from(u32::from(sum) > self.limit) << (wedge % 16);
                }
            }
        });
    }

    /// `None` if it is too much.
    #[inline]
    pub fn behind(&self, octant: usize, wedge: usize) -> Option<u32> {
        Some(self.sums[octant][wedge].into()).filter(|&sum| sum <= self.limit)
    }

    #[inline]
    pub fn cuts(&self, octant: usize, half: usize) -> u128 {
        self.cuts[octant][half]
    }
}
