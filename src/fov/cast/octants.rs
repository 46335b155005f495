//! The eight octants, which the kernels cast side by side in one vector.
//!
//! For that a near square is *folded*, so that all octants look alike. The axes are left out, so a
//! quarter of the square is `N` rows of `N` bits. Each quarter goes into two octants: as it is for the
//! one whose depth runs along y, and transposed for the one whose depth runs along x. Left of the eye,
//! bits count down and not up; reading them that way is cheaper than reversing them.

use core::hint::black_box;

use glam::IVec2;

use crate::fov::view::Plane;
use crate::sight::geometry::Quadrant;

/// One value for each of the [`OCTANTS`].
pub(in crate::fov) type Octet<T> = [T; 8];

/// The place at a depth and column is `depth * forward + column * across`.
pub(super) struct Octant {
    pub forward: IVec2,
    pub across: IVec2,
}

/// Octants `i` and `i + 4` share a quarter of the plane, and the diagonal in it.
pub(super) const OCTANTS: Octet<Octant> = [
    Octant { forward: IVec2::Y, across: IVec2::NEG_X },
    Octant { forward: IVec2::Y, across: IVec2::X },
    Octant { forward: IVec2::NEG_Y, across: IVec2::NEG_X },
    Octant { forward: IVec2::NEG_Y, across: IVec2::X },
    Octant { forward: IVec2::NEG_X, across: IVec2::Y },
    Octant { forward: IVec2::X, across: IVec2::Y },
    Octant { forward: IVec2::NEG_X, across: IVec2::NEG_Y },
    Octant { forward: IVec2::X, across: IVec2::NEG_Y },
];

/// The same for hexagons in axial coordinates. Each lies between two neighbouring sides.
pub(super) const SEXTANTS: [Octant; 6] = [
    Octant { forward: IVec2::X, across: IVec2::new(-1, 1) },
    Octant { forward: IVec2::Y, across: IVec2::NEG_X },
    Octant { forward: IVec2::new(-1, 1), across: IVec2::NEG_Y },
    Octant { forward: IVec2::NEG_X, across: IVec2::new(1, -1) },
    Octant { forward: IVec2::NEG_Y, across: IVec2::X },
    Octant { forward: IVec2::new(1, -1), across: IVec2::Y },
];

/// The octants whose depth runs along x, and those of them that lie left of the eye.
const ALONG_X: Octet<u16> = [0, 0, 0, 0, !0, !0, !0, !0];
const ALONG_NEGATIVE_X: Octet<u16> = [0, 0, 0, 0, !0, 0, !0, 0];

/// The octants of a quadrant's negative and positive columns.
pub(in crate::fov) const fn octants_of(quadrant: Quadrant) -> [usize; 2] {
    match quadrant {
        Quadrant::PositiveY => [0, 1],
        Quadrant::NegativeY => [2, 3],
        Quadrant::PositiveX => [7, 5],
        Quadrant::NegativeX => [6, 4],
    }
}

/// The octant on the other side of an octant's diagonal.
pub(in crate::fov) const fn beyond_diagonal(octant: usize) -> usize {
    octant ^ 4
}

/// The octant of a place other than the eye's; on an axis or a diagonal, both.
#[inline]
pub(super) fn octants_holding(place: IVec2) -> impl Iterator<Item = usize> {
    let quadrant = Quadrant::of(place);
    let (depth, column) = (quadrant.depth_of(place), quadrant.column_of(place));
    let [negative, positive] = octants_of(quadrant);
    let own = if column < 0 { negative } else { positive };
    let other = if column == 0 {
        Some(negative)
    } else {
        (column.abs() == depth).then_some(beyond_diagonal(own))
    };
    core::iter::once(own).chain(other)
}

/// The middle row and the middle column of a near square of depth `N`, with the eye as bit `N`.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    pub row: u64,
    pub column: u64,
}

impl Axes {
    /// The places on each octant's axis, with depth 1 as bit 0.
    #[inline]
    pub fn bits<const N: usize>(self) -> Octet<u16> {
        self.by_octant(|line| {
            [((line << (16 - N)) as u16).reverse_bits(), (line >> (N + 1)) as u16]
        })
    }

    /// The depth of the first place on each octant's axis that has a bit, or else `N + 1`.
    #[inline]
    pub fn first_walls<const N: usize>(self) -> Octet<u16> {
        self.by_octant(|line| {
            // A wall is put just outside the square at either end.
            let clear_before = ((line << 1 | 1) << (63 - N)).leading_zeros();
            let clear_after = (line >> (N + 1) | 1 << N).trailing_zeros();
            [clear_before as u16 + 1, clear_after as u16 + 1]
        })
    }

    /// `halves` gives a value for the places of a line before the eye, and one for those after it.
    #[inline]
    fn by_octant(self, halves: impl Fn(u64) -> [u16; 2]) -> Octet<u16> {
        let [left, right] = halves(self.row);
        let [up, down] = halves(self.column);
        [down, down, up, up, left, right, left, right]
    }
}

/// Repeats a block for each number from 0 to 15 that is below `$count`.
///
/// The compiler puts a loop over octants into vectors only if there is no loop inside it.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:block) => {
        unrolled!(@each $index $count, $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (@each $index:ident $count:expr, $body:block $($value:literal)*) => {{
        $({
            const $index: usize = $value;
            if const { $index < $count } $body
        })*
    }};
}
pub(super) use unrolled;

/// An `N`-row bit matrix for each octant. Row `i` is depth `i + 1`.
pub(super) struct Octants<const N: usize>(pub [Octet<u16>; N]);

impl<const N: usize> Octants<N> {
    /// The bit of column `i + 1` in each octant.
    pub const COLUMN_BITS: [Octet<u16>; N] = Self::column_table(false);

    /// The factor that moves that bit to the top.
    pub const TO_SIGN: [Octet<u16>; N] = Self::column_table(true);

    const fn column_table(is_factor: bool) -> [Octet<u16>; N] {
        let mut table = [[0; 8]; N];
        let mut i = 0;
        while i < N {
            let (up, down): (u16, u16) = (1 << i, 1 << (N - 1 - i));
            let (up, down) =
                if is_factor { (up.reverse_bits(), down.reverse_bits()) } else { (up, down) };
            table[i] = [down, up, down, up, up, up, up, up];
            i += 1;
        }
        table
    }

    /// From the `2N + 1` rows of the near square.
    #[inline(always)]
    pub fn fold(rows: &Plane) -> Self {
        // One word holds the four quarters of a depth, in the order of the first four octants.
        let halves = |row: u64| (row % (1 << N)) | ((row >> (N + 1)) % (1 << N)) << 16;
        let mut quarters = [0; N];
        for (i, quarters) in quarters.iter_mut().enumerate() {
            *quarters = halves(rows[N + 1 + i]) | halves(rows[N - 1 - i]) << 32;
        }
        // Left to itself, the compiler takes each word apart in registers. Through memory, the same
        // bytes are simply loaded as a vector. `unfold` does the same in the other direction.
        let mut octants = Self([[0; 8]; N]);
        for (octet, quarters) in octants.0.iter_mut().zip(black_box(&quarters)) {
            *octet = core::array::from_fn(|octant| (quarters >> (16 * (octant % 4))) as u16);
        }
        octants.transpose_along_x();
        octants.reverse_along_negative_x();
        octants
    }

    /// Takes the octants whose depth runs along y from one, and the others from another.
    pub fn by_forward_axis(along_y: &Self, along_x: &Self) -> Self {
        let row = |row: usize| {
            core::array::from_fn(|i| {
                along_y.0[row][i] & !ALONG_X[i] | along_x.0[row][i] & ALONG_X[i]
            })
        };
        Self(core::array::from_fn(row))
    }

    /// Back to the near square. The eye is seen, and each octant's axis up to its depth in `axis_seen`.
    #[inline(always)]
    pub fn unfold(&mut self, rows: &mut Plane, axis_seen: Octet<u16>) {
        let [down, _, up, _, left, right, ..] = axis_seen.map(usize::from);
        self.reverse_along_negative_x();
        self.transpose_along_x();
        let pack = |octet: &[u16]| {
            octet.iter().rev().fold(0, |word, &octant| word << 16 | u64::from(octant))
        };
        let (mut along_y, mut along_x) = ([0; N], [0; N]);
        for (row, octet) in black_box(&self.0).iter().enumerate() {
            along_y[row] = pack(&octet[..4]);
            along_x[row] = pack(&octet[4..]);
        }
        // Joined at once, each word would be put together from four loads.
        let (along_y, along_x) = (black_box(&along_y), black_box(&along_x));

        // A window into this list has the axis's bit in as many rows as are seen.
        let axis = const { &[[1 << N; N], [0; N]] }.as_flattened();
        let axis_up = &axis[N - up.min(N)..][..N];
        let axis_down = &axis[N - down.min(N)..][..N];
        let row = |halves: u64| halves & 0xffff | (halves >> 16 & 0xffff) << (N + 1);
        for i in 0..N {
            let quarters = along_y[i] | along_x[i];
            rows[N + 1 + i] = row(quarters) | axis_down[i];
            rows[N - 1 - i] = row(quarters >> 32) | axis_up[i];
        }
        rows[N] = (2 << (N + right)) - (1 << (N - left));
    }

    /// Transposes the octants whose depth runs along x, by swapping the off-diagonal blocks of size 1, 2, 4 and 8 in turn.
    #[inline(always)]
    fn transpose_along_x(&mut self) {
        for (octant, is_along_x) in ALONG_X.into_iter().enumerate() {
            unrolled!(STAGE < N.ilog2() as usize, {
                let size = 1 << (STAGE % 4);
                let mask = [0x5555, 0x3333, 0x0f0f, 0x00ff][STAGE % 4] & is_along_x;
                unrolled!(ROW < N, {
                    if (ROW / size).is_multiple_of(2) {
                        let swap =
                            (self.0[ROW][octant] >> size ^ self.0[ROW + size][octant]) & mask;
                        self.0[ROW][octant] ^= swap << size;
                        self.0[ROW + size][octant] ^= swap;
                    }
                });
            });
        }
    }

    /// Left of the eye, transposing has turned bits that count down into rows that count down.
    #[inline(always)]
    fn reverse_along_negative_x(&mut self) {
        for (octant, mask) in ALONG_NEGATIVE_X.into_iter().enumerate() {
            unrolled!(ROW < N / 2, {
                let swap = (self.0[ROW][octant] ^ self.0[N - 1 - ROW][octant]) & mask;
                self.0[ROW][octant] ^= swap;
                self.0[N - 1 - ROW][octant] ^= swap;
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Octants, Plane};

    /// Every tile off the axes, alone, goes where its octants expect it, and comes back.
    fn check<const N: usize>() {
        let side = -(N as i32)..=N as i32;
        let places = side.clone().flat_map(|x| side.clone().map(move |y| (x, y)));
        for (x, y) in places.filter(|(x, y)| x * y != 0) {
            let mut rows = Plane::default();
            rows[(y + N as i32) as usize] = 1 << (x + N as i32);
            let steep = usize::from(x > 0) + 2 * usize::from(y < 0);
            let (i, j) = (x.unsigned_abs() as usize - 1, y.unsigned_abs() as usize - 1);
            let mut expected = [[0; 8]; N];
            expected[j][steep] = Octants::<N>::COLUMN_BITS[i][steep];
            expected[i][steep + 4] = Octants::<N>::COLUMN_BITS[j][steep + 4];
            assert_eq!(Octants::<N>::fold(&rows).0, expected, "at {x}, {y}");
            assert_eq!(expected[j][steep].wrapping_mul(Octants::<N>::TO_SIGN[i][steep]), 0x8000);

            for dropped in [(j, steep), (i, steep + 4)] {
                let (mut octants, mut unfolded) = (Octants(expected), Plane::default());
                octants.0[dropped.0][dropped.1] = 0;
                octants.unfold(&mut unfolded, [0; 8]);
                unfolded[N] ^= 1 << N;
                assert_eq!(unfolded, rows, "at {x}, {y}");
            }
        }
    }

    #[test]
    fn folding_and_unfolding_move_each_tile_to_its_place() {
        check::<8>();
        check::<16>();
    }
}
