use glam::IVec2;

use crate::bits::Run;

/// The square of tiles around the viewer, one word a row.
#[derive(Clone, Debug)]
pub(super) struct Near {
    /// How far the square reaches from the viewer.
    pub depth: i32,
    /// The offset (x, y) is bit `x + depth` of row `y + depth`. Rows past the square are stale.
    pub rows: [u64; 2 * Self::MAX_DEPTH + 1],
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

    #[inline]
    pub fn rows_mut(&mut self) -> &mut [u64] {
        &mut self.rows[..=2 * self.depth as usize]
    }

    /// One row, in offsets from the viewer.
    #[inline]
    pub fn run(&self, row: usize) -> Run {
        Run::row(IVec2::new(-self.depth, row as i32 - self.depth), self.rows[row])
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
        Self { depth: 0, rows: [0; 2 * Self::MAX_DEPTH + 1] }
    }
}
