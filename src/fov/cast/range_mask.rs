//! Cutting a near square to the range and the map.

use crate::bits::low_bits;
use crate::fov::view::{MAX_LINES, Plane};
use crate::map::Bounds;
use crate::sight::geometry::{RangeShape, SightRange};

const MAX_DEPTH: usize = MAX_LINES / 2;

/// From this radius on, every shape holds the whole of the largest square.
const FULL_RADIUS: usize = 2 * MAX_DEPTH;

/// The places of the largest square that are in range, by shape and radius.
static MASKS: [[[u64; MAX_LINES]; FULL_RADIUS + 1]; 4] = {
    let mut masks = [[[0; MAX_LINES]; FULL_RADIUS + 1]; 4];
    let mut index = 0;
    while index < 4 * (FULL_RADIUS + 1) {
        let (shape, radius) = (RangeShape::ALL[index % 4], index / 4);
        masks[shape as usize][radius] = mask_of(SightRange::new(radius as u32, shape));
        index += 1;
    }
    masks
};

const fn mask_of(range: SightRange) -> [u64; MAX_LINES] {
    let mut rows = [0; MAX_LINES];
    let mut depth = 0;
    while depth <= MAX_DEPTH && depth as u32 <= range.radius() {
        let half_width = range.half_width(depth as u32) as usize;
        let half_width = if half_width > MAX_DEPTH { MAX_DEPTH } else { half_width };
        let row = low_bits(2 * half_width as u32 + 1) << (MAX_DEPTH - half_width);
        rows[MAX_DEPTH - depth] = row;
        rows[MAX_DEPTH + depth] = row;
        depth += 1;
    }
    rows
}

/// Keeps those places of a near square of `depth` 8 or 16 that lie in `area` and in `range`.
#[inline]
pub(super) fn cut_to_range(rows: &mut Plane, depth: usize, area: Bounds, range: SightRange) {
    if depth == 8 { cut::<8>(rows, area, range) } else { cut::<16>(rows, area, range) }
}

#[inline(always)]
fn cut<const N: usize>(rows: &mut Plane, area: Bounds, range: SightRange) {
    let mask = &MASKS[range.shape() as usize][(range.radius() as usize).min(FULL_RADIUS)];
    let mask = &mask[MAX_DEPTH - N..];
    let (min, max) = (area.min() + N as i32, area.max() + N as i32);
    let columns = low_bits(area.width()) << min.x;
    // In the pieces that a kernel has just stored, since a load across two stores must wait for both.
    for piece in [0..N, N..N + 1, N + 1..2 * N + 1] {
        for (row, in_range) in rows[piece.clone()].iter_mut().zip(&mask[piece]) {
            *row &= columns & in_range >> (MAX_DEPTH - N);
        }
    }
    if area.height() as usize <= 2 * N {
        rows[..min.y as usize].fill(0);
        rows[max.y as usize..=2 * N].fill(0);
    }
}
