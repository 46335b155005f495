//! Turning a square of rows into the lines of octants, and back.
//!
//! Each quarter of the square goes into two octants: as it is for the one whose depth runs along y, and transposed for
//! the one whose depth runs along x.

use core::array::from_fn;

use wide::u16x8;

use super::{MAX_LINE_DEPTH, MAX_LINES, NEAR_ROWS, OctantLines};

/// The line of each octant's [twin](crate::sight::geometry::Octant::twin).
#[inline(always)]
pub(in crate::fov) fn of_twins<T: Copy>([a, b, c, d, e, f, g, h]: [T; 8]) -> [T; 8] {
    [e, f, g, h, a, b, c, d]
}

/// The octants of a square of depth `N`, whose eye is bit `N` of row `N`. A line also has the tiles beyond its
/// diagonal, up to column `N - 1`.
#[inline(never)]
pub(in crate::fov) fn fold<const N: usize>(rows: &[u64; MAX_LINES], lines: &mut OctantLines) {
    // The quarters at one distance along y, in the order of the octants, each from its axis outward.
    let quarters = |distance: usize| {
        let (below, above) = (rows[N + distance], rows[N - distance]);
        let left = |row: u64| (reversed::<N>(row) << 1) | (row >> N & 1);
        [below >> N, above >> N, left(below), left(above)]
    };
    let mut nearer = quarters(0);
    for (index, line) in lines[..N].iter_mut().enumerate() {
        let farther = quarters(index + 1);
        let ([a, b, c, d], [e, f, g, h]) = (farther, nearer);
        let lanes = [a, b, c, d, e >> 1, f >> 1, g >> 1, h >> 1];
        *line = u16x8::new(from_fn(|lane| lanes[lane] as u16));
        nearer = farther;
    }
    if N < 16 {
        lines[..N].iter_mut().for_each(|line| *line &= u16x8::splat((1 << (N % 16)) - 1));
    }
    transpose_along_x::<N>(&mut lines.as_chunks_mut().0[0]);
}

/// Fills the rows of a square of depth `N` with the eye and the tiles of up to `N` lines.
#[inline(never)]
pub(in crate::fov) fn unfold<const N: usize>(octants: &[u16x8], rows: &mut [u64; MAX_LINES]) {
    let mut lines: [u16x8; N] = from_fn(|line| octants.get(line).copied().unwrap_or_default());
    transpose_along_x(&mut lines);
    // The octants along y hold the axis of y and the diagonals. Those along x hold the axis of x, and lag by a row.
    let row = |right: u16, left: u16| u64::from(right) << (N + 1) | reversed::<N>(left.into());
    let along_x =
        |line: u16x8| u16x8::new(of_twins(line.to_array())) & u16x8::splat(u16::MAX >> (16 - N));
    let mut quarters = [[0; 8]; N];
    for (index, quarters) in quarters.iter_mut().enumerate() {
        let of_next = lines.get(index + 1).map_or(u16x8::ZERO, |&next| along_x(next));
        *quarters = (lines[index] >> 1_u32 | of_next).to_array();
    }
    let [a, b, c, d, ..] = along_x(lines[0]).to_array();
    rows[N] = row(a | b, c | d) | 1 << N;
    for (index, (quarters, line)) in core::hint::black_box(&quarters).iter().zip(&lines).enumerate()
    {
        let axis = |quarter: usize| u64::from(line.as_array_ref()[quarter] & 1) << N;
        rows[N + 1 + index] = row(quarters[0], quarters[2]) | axis(0);
        rows[N - 1 - index] = row(quarters[1], quarters[3]) | axis(1);
    }
}

/// The same for more than 16 lines, and the largest square.
#[inline(never)]
pub(super) fn unfold_deep(octants: &[u16x8], rows: &mut [u64; NEAR_ROWS]) {
    const N: usize = MAX_LINE_DEPTH;
    let (inner, deep) = octants.split_at(16);
    let mut square = [0; MAX_LINES];
    unfold::<16>(inner, &mut square);
    *rows = [0; NEAR_ROWS];
    rows[N - 16..].iter_mut().zip(square).for_each(|(row, inner)| *row = inner << (N - 16));

    let mut lines: OctantLines = from_fn(|line| deep.get(line).copied().unwrap_or_default());
    transpose_along_x(&mut lines);
    for (index, line) in lines.iter().enumerate() {
        let [a, b, c, d, e, f, g, h] = line.to_array().map(u64::from);
        let sides = |right: u64, left: u64| right << (N + 17) | reversed::<8>(left) >> (8 + 16 - N);
        rows[N + index] |= sides(e, g);
        rows[N - index] |= sides(f, h);
        if index < deep.len() {
            let row = |right: u64, left: u64| right << N | reversed::<16>(left) << (N - 15);
            (rows[N + 17 + index], rows[N - 17 - index]) = (row(a, c), row(b, d));
        }
    }
}

/// Mirrors a square of depth `N` in its diagonal. Its four corners are lost, and its middle is set.
pub(in crate::fov) fn transpose<const N: usize>(rows: &mut [u64; MAX_LINES]) {
    let mut lines = OctantLines::default();
    fold::<N>(rows, &mut lines);
    // Each octant changes places with its mirror image.
    let swapped = |[a, b, c, d, e, f, g, h]: [u16; 8]| u16x8::new([e, g, f, h, a, c, b, d]);
    lines[..N].iter_mut().for_each(|line| *line = swapped(line.to_array()));
    unfold::<N>(&lines[..N], rows);
}

/// The lowest `N` bits in reverse order, for an `N` of 8 or 16. Plain x86-64 has no instruction for it.
#[inline(always)]
fn reversed<const N: usize>(bits: u64) -> u64 {
    static BYTES: [u8; 256] = {
        let (mut bytes, mut byte) = ([0; 256], 0);
        while byte < 256 {
            bytes[byte] = (byte as u8).reverse_bits();
            byte += 1;
        }
        bytes
    };
    let byte = |bits: u64| u64::from(BYTES[bits as usize % 256]);
    if N == 8 { byte(bits) } else { byte(bits) << 8 | byte(bits >> 8) }
}

/// Mirrors `N` by `N` bits of each octant along x in their diagonal, by swapping the off-diagonal blocks of size
/// 1, 2, 4 and 8 in turn.
#[inline(always)]
fn transpose_along_x<const N: usize>(lines: &mut [u16x8; N]) {
    #[inline(always)]
    fn swap_blocks<const N: usize>(lines: &mut [u16x8; N], size: usize, lower: u16) {
        let mask = u16x8::new([0, 0, 0, 0, lower, lower, lower, lower]);
        for pair in 0..N / 2 {
            let line = pair / size * 2 * size + pair % size;
            let swap = (lines[line] >> size as u32 ^ lines[line + size]) & mask;
            lines[line] ^= swap << size as u32;
            lines[line + size] ^= swap;
        }
    }
    swap_blocks::<N>(lines, 1, 0x5555);
    swap_blocks::<N>(lines, 2, 0x3333);
    swap_blocks::<N>(lines, 4, 0x0f0f);
    if N == 16 {
        swap_blocks::<N>(lines, 8, 0x00ff);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sight::geometry::Octant;

    /// Every tile, alone, goes where its octant expects it, and comes back.
    fn check<const N: usize>() {
        for octant in Octant::ALL {
            for (depth, column) in (1..=N).flat_map(|d| (0..=d.min(N - 1)).map(move |c| (d, c))) {
                let at = octant.place(depth as i32, column as i32) + N as i32;
                let (mut rows, mut lines) = ([0; MAX_LINES], OctantLines::default());
                rows[at.y as usize] = 1 << at.x;
                fold::<N>(&rows, &mut lines);
                assert_eq!(lines[depth - 1].to_array()[octant.index()], 1 << column, "at {at}");

                let mut alone = OctantLines::default();
                alone[depth - 1].as_array_mut()[octant.index()] = 1 << column;
                rows[N] |= 1 << N;
                // Both octants of an axis always see the same of it.
                alone[depth - 1].as_array_mut()[octant.beyond_axis().index()] =
                    u16::from(column == 0);
                let mut unfolded = [0; MAX_LINES];
                unfold::<N>(&alone[..N], &mut unfolded);
                assert_eq!(unfolded, rows, "at {at}");
            }
        }
    }

    #[test]
    fn folding_and_unfolding_move_each_tile_to_its_place() {
        check::<8>();
        check::<16>();
    }
}
