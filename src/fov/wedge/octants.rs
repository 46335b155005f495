//! The near square folded into eight octants that all look alike, side by side in one vector.
//!
//! The axes are left out, so a quarter of the square is `N` rows of `N` bits. Each quarter goes
//! into two octants: as it is for its steep octant, and transposed for its flat one. West of the
//! viewer bits count down, not up; reading them that way is cheaper than reversing them.

use core::hint::black_box;

use crate::sight::Quadrant;

/// One value for each octant: steep in the quarters (-x, +y), (+x, +y), (-x, -y), (+x, -y), and
/// then flat in the same order.
pub(super) type Octet = [u16; 8];

const FLAT: Octet = [0, 0, 0, 0, !0, !0, !0, !0];
const FLAT_WEST: Octet = [0, 0, 0, 0, !0, 0, !0, 0];

/// The octants of a quadrant's negative and positive columns.
pub(super) const fn octants_of(quadrant: Quadrant) -> [usize; 2] {
    [[0, 1], [2, 3], [7, 5], [6, 4]][quadrant.index()]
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
pub(super) struct Octants<const N: usize>(pub [Octet; N]);

impl<const N: usize> Octants<N> {
    /// The bit of column `i + 1` in each octant.
    pub const COLUMN_BITS: [Octet; N] = Self::column_table(false);

    /// The factor that moves that bit to the top.
    pub const TO_SIGN: [Octet; N] = Self::column_table(true);

    const fn column_table(is_factor: bool) -> [Octet; N] {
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
    pub fn fold(rows: &[u64]) -> Self {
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
        octants.transpose_flat();
        octants.reverse_flat_west();
        octants
    }

    /// Back to the near square, but for its middle row. The middle column is seen to these depths.
    #[inline(always)]
    pub fn unfold(&mut self, rows: &mut [u64], [north, south]: [usize; 2]) {
        self.reverse_flat_west();
        self.transpose_flat();
        let pack = |octet: &[u16]| {
            octet.iter().rev().fold(0, |word, &octant| word << 16 | u64::from(octant))
        };
        let (mut steep, mut flat) = ([0; N], [0; N]);
        for (row, octet) in black_box(&self.0).iter().enumerate() {
            (steep[row], flat[row]) = (pack(&octet[..4]), pack(&octet[4..]));
        }
        // Joined at once, each word would be put together from four loads.
        let (steep, flat) = (black_box(&steep), black_box(&flat));

        let axis = const { &[[1 << N; N], [0; N]] }.as_flattened();
        let (north, south) = (&axis[N - north.min(N)..][..N], &axis[N - south.min(N)..][..N]);
        let row = |halves: u64| halves & 0xffff | (halves >> 16 & 0xffff) << (N + 1);
        for i in 0..N {
            let quarters = steep[i] | flat[i];
            rows[N + 1 + i] = row(quarters) | south[i];
            rows[N - 1 - i] = row(quarters >> 32) | north[i];
        }
    }

    /// Swaps the off-diagonal blocks of size 1, 2, 4 and 8 in turn.
    #[inline(always)]
    fn transpose_flat(&mut self) {
        for (octant, flat) in FLAT.into_iter().enumerate() {
            unrolled!(STAGE < N.ilog2() as usize, {
                let (size, mask) =
                    (1 << (STAGE % 4), [0x5555, 0x3333, 0x0f0f, 0x00ff][STAGE % 4] & flat);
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

    /// Bits that counted down have become rows that count down.
    #[inline(always)]
    fn reverse_flat_west(&mut self) {
        for (octant, mask) in FLAT_WEST.into_iter().enumerate() {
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
    use super::Octants;

    /// Every tile off the axes, alone, goes where its octants expect it, and comes back.
    fn check<const N: usize>() {
        let side = -(N as i32)..=N as i32;
        let places = side.clone().flat_map(|x| side.clone().map(move |y| (x, y)));
        for (x, y) in places.filter(|(x, y)| x * y != 0) {
            let mut rows = [0; 33];
            rows[(y + N as i32) as usize] = 1 << (x + N as i32);
            let steep = usize::from(x > 0) + 2 * usize::from(y < 0);
            let (i, j) = (x.unsigned_abs() as usize - 1, y.unsigned_abs() as usize - 1);
            let mut expected = [[0; 8]; N];
            expected[j][steep] = Octants::<N>::COLUMN_BITS[i][steep];
            expected[i][steep + 4] = Octants::<N>::COLUMN_BITS[j][steep + 4];
            assert_eq!(Octants::<N>::fold(&rows).0, expected, "at {x}, {y}");
            assert_eq!(expected[j][steep].wrapping_mul(Octants::<N>::TO_SIGN[i][steep]), 0x8000);

            for dropped in [(j, steep), (i, steep + 4)] {
                let (mut octants, mut unfolded) = (Octants(expected), [0; 33]);
                octants.0[dropped.0][dropped.1] = 0;
                octants.unfold(&mut unfolded, [0, 0]);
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
