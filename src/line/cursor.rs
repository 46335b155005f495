//! Following a segment from one tile border to the next.

use core::{cmp::Ordering, hint::select_unpredictable};

use glam::IVec2;

use crate::map::delta;

/// The tile that a segment has got to. Through an exact corner it visits both side tiles, the one
/// along x first, and then the tile across.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub tile: IVec2,
    pub sign: IVec2,
    /// The steps that remain of the way round a corner.
    corner_steps: u8,
}

impl Cursor {
    #[inline]
    pub fn new(tile: IVec2, sign: IVec2) -> Self {
        Self { tile, sign, corner_steps: 0 }
    }

    #[inline]
    pub fn is_rounding_corner(&self) -> bool {
        self.corner_steps != 0
    }

    /// Moves on, given when the segment meets the next x border against the next y border.
    /// Returns the unit step across the border by which the new tile is entered.
    ///
    /// Steps wrap at the ends of `i32`, where every caller stops.
    #[inline]
    pub fn advance(&mut self, x_against_y: Ordering) -> IVec2 {
        let (along_x, along_y) = (self.sign.with_y(0), self.sign.with_x(0));
        if self.corner_steps == 0 && x_against_y.is_ne() {
            let step = select_unpredictable(x_against_y.is_lt(), along_x, along_y);
            self.tile = self.tile.wrapping_add(step);
            return step;
        }
        let (step, entry, left) = match self.corner_steps {
            0 => (along_x, along_x, 2),
            2 => (along_y - along_x, along_y, 1),
            _ => (along_x, along_x, 0),
        };
        self.tile = self.tile.wrapping_add(step);
        self.corner_steps = left;
        entry
    }
}

/// A cursor on a segment between two tile centres.
#[derive(Clone, Copy, Debug)]
pub(super) struct CentreCursor {
    cursor: Cursor,
    /// When the next x border is met less when the next y border is, times `4 * dx * dy`.
    lead: i64,
    /// What crossing an x border adds to `lead`, and what crossing a y border does.
    changes: [i64; 2],
}

impl CentreCursor {
    /// `bias` decides exact corners: -1 steps along x, 1 along y, and 0 visits both sides.
    #[inline]
    pub fn new(from: IVec2, to: IVec2, bias: i64) -> Self {
        let [dx, dy] = delta(from, to);
        let cursor = Cursor::new(from, IVec2::new(dx.signum() as i32, dy.signum() as i32));
        let (dx, dy) = (dx.abs(), dy.abs());
        Self { cursor, lead: 2 * (dy - dx) + bias, changes: [4 * dy, -4 * dx] }
    }

    #[inline]
    pub fn tile(&self) -> IVec2 {
        self.cursor.tile
    }

    #[inline]
    pub fn advance(&mut self) {
        let [across_x, across_y] = self.changes;
        // `lead` stays zero all the way round a corner.
        if self.lead != 0 {
            let along_x = self.lead < 0;
            let sign = self.cursor.sign;
            let step = IVec2::new(sign.x * i32::from(along_x), sign.y * i32::from(!along_x));
            self.cursor.tile = self.cursor.tile.wrapping_add(step);
            self.lead += select_unpredictable(along_x, across_x, across_y);
            return;
        }
        self.cursor.advance(Ordering::Equal);
        if !self.cursor.is_rounding_corner() {
            self.lead = across_x + across_y;
        }
    }
}

/// A segment between two tile centres, walked from both ends until they meet.
#[derive(Clone, Debug)]
pub(super) struct BothEnds {
    ends: [CentreCursor; 2],
    met: bool,
}

impl BothEnds {
    /// `bias` is that of [`CentreCursor::new`], as seen from `from`.
    #[inline]
    pub fn new(from: IVec2, to: IVec2, bias: i64) -> Self {
        Self {
            ends: [CentreCursor::new(from, to, bias), CentreCursor::new(to, from, -bias)],
            met: false,
        }
    }

    /// Takes a tile from the front (`END` is 0) or the back (1).
    #[inline]
    pub fn pop<const END: usize>(&mut self) -> Option<IVec2> {
        if self.met {
            return None;
        }
        let tile = self.ends[END].tile();
        // No tile comes twice, so the ends are equal only at the last one. One test for both
        // coordinates keeps the branch predictable.
        let apart = tile ^ self.ends[1 - END].tile();
        self.met = apart.x | apart.y == 0;
        self.ends[END].advance();
        Some(tile)
    }

    /// The number of straight steps between the ends, or `None` once they have met.
    #[inline]
    pub fn gap(&self) -> Option<u64> {
        let [dx, dy] = delta(self.ends[0].tile(), self.ends[1].tile());
        (!self.met).then_some(dx.unsigned_abs() + dy.unsigned_abs())
    }
}
