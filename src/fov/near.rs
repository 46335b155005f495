use glam::IVec2;

use crate::bits::{Run, low_bits, shifted};
use crate::{RangeShape, sight::Range};

const SIDE: usize = 2 * Near::MAX_DEPTH + 1;

/// The square of tiles around the viewer, one word a row.
#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Near {
    /// How far the square reaches from the viewer.
    pub depth: i32,
    /// The offset (x, y) is bit `x + depth` of row `y + depth`. Rows past the square are stale.
    pub rows: [u64; SIDE],
}

impl Near {
    pub const MAX_DEPTH: usize = 16;

    /// Shrinks the square to the viewer's own tile.
    #[inline]
    pub fn reset(&mut self, is_seen: bool) {
        self.depth = 0;
        self.rows[0] = is_seen.into();
    }

    #[inline]
    pub fn rows(&self) -> &[u64] {
        &self.rows[..=2 * self.depth as usize]
    }

    /// One row, in offsets from the viewer.
    #[inline]
    pub fn run(&self, row: usize) -> Run {
        Run::row(IVec2::new(-self.depth, row as i32 - self.depth), self.rows[row])
    }

    /// Adds as one word what a row of offsets has in the square. Returns the rest, or all of a column.
    pub fn add_row(&mut self, run: Run) -> Run {
        if run.step != IVec2::X || run.start.y.abs() > self.depth {
            return run;
        }
        let at = run.start + self.depth;
        let inside = shifted(run.bits, at.x) & low_bits(2 * self.depth as u32 + 1);
        self.rows[at.y as usize] |= inside;
        Run { bits: run.bits ^ shifted(inside, -at.x), ..run }
    }

    /// The row and bit of an offset, if it is in the square.
    #[inline]
    pub fn place_of(&self, [x, y]: [i64; 2]) -> Option<(usize, u64)> {
        let depth = i64::from(self.depth);
        (x.abs().max(y.abs()) <= depth).then(|| ((y + depth) as usize, 1 << (x + depth)))
    }
}

impl Default for Near {
    fn default() -> Self {
        Self { depth: 0, rows: [0; SIDE] }
    }
}

/// The tiles of the largest near square that are in `range`.
#[inline]
pub(super) fn rows_in_range(range: Range) -> &'static [u64; SIDE] {
    // From this radius on, every shape holds the whole square.
    const RADII: usize = 2 * Near::MAX_DEPTH + 1;
    static MASKS: [[[u64; SIDE]; RADII]; 4] = {
        let mut masks = [[[0; SIDE]; RADII]; 4];
        let mut i = 0;
        while i < 4 * RADII * SIDE {
            let (shape, radius, row) =
                (RangeShape::ALL[i / SIDE / RADII], i / SIDE % RADII, i % SIDE);
            let (range, y) =
                (Range::new(radius as u32, shape), row as i64 - Near::MAX_DEPTH as i64);
            let mut x = 0;
            while x <= Near::MAX_DEPTH && range.contains([x as i64, y]) {
                masks[shape as usize][radius][row] |=
                    1 << (Near::MAX_DEPTH + x) | 1 << (Near::MAX_DEPTH - x);
                x += 1;
            }
            i += 1;
        }
        masks
    };
    &MASKS[range.shape() as usize][(range.radius() as usize).min(RADII - 1)]
}
