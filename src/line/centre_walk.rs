//! The walk between two tile centres behind `Orthogonal` and `Supercover`.

use core::{cmp::Ordering, hint::select_unpredictable};

use glam::IVec2;

use super::cursor::Cursor;
use crate::map::delta;

/// Which side tiles a walk visits where its segment passes exactly through a corner.
#[derive(Clone, Copy)]
pub(super) enum CornerSides {
    /// Only the one along x, as seen from the start.
    AlongX,
    Both,
}

/// A cursor on a segment between two tile centres.
#[derive(Clone, Copy, Debug)]
struct CentreCursor {
    cursor: Cursor,
    /// Negative if the segment meets the next x border before the next y border.
    ///
    /// Let the segment take the time 1. It meets its first x border at `1 / (2 * dx)` and another
    /// every `1 / dx`, and likewise for y. This is the time of the next x border minus that of the
    /// next y border, times `4 * dx * dy`. So it starts at `2 * (dy - dx)` and is always even,
    /// which leaves room for a bias of 1 that decides ties and nothing else.
    lead: i64,
    /// What crossing an x border adds to `lead`, and what crossing a y border does.
    changes: [i64; 2],
}

impl CentreCursor {
    /// `bias` decides exact corners: -1 steps along x, 1 along y, and 0 visits both sides.
    #[inline]
    fn new(from: IVec2, to: IVec2, bias: i64) -> Self {
        let [dx, dy] = delta(from, to);
        let cursor = Cursor::new(from, IVec2::new(dx.signum() as i32, dy.signum() as i32));
        let dx = dx.abs();
        let dy = dy.abs();
        Self { cursor, lead: 2 * (dy - dx) + bias, changes: [4 * dy, -4 * dx] }
    }

    #[inline]
    fn tile(&self) -> IVec2 {
        self.cursor.tile
    }

    #[inline]
    fn advance(&mut self) {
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
    front: CentreCursor,
    back: CentreCursor,
    have_met: bool,
}

impl BothEnds {
    #[inline]
    pub fn new(from: IVec2, to: IVec2, corners: CornerSides) -> Self {
        let bias = match corners {
            CornerSides::AlongX => -1,
            CornerSides::Both => 0,
        };
        // The side tile that is along x from the front is along y from the back.
        Self {
            front: CentreCursor::new(from, to, bias),
            back: CentreCursor::new(to, from, -bias),
            have_met: false,
        }
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<IVec2> {
        if self.have_met {
            return None;
        }
        let tile = self.front.tile();
        self.have_met = self.is_last_tile();
        self.front.advance();
        Some(tile)
    }

    #[inline]
    pub fn pop_back(&mut self) -> Option<IVec2> {
        if self.have_met {
            return None;
        }
        let tile = self.back.tile();
        self.have_met = self.is_last_tile();
        self.back.advance();
        Some(tile)
    }

    /// No tile comes twice, so the ends are in the same tile only when it is the last one left.
    #[inline]
    fn is_last_tile(&self) -> bool {
        // One test for both coordinates keeps the branch predictable.
        let difference = self.front.tile() ^ self.back.tile();
        (difference.x | difference.y) == 0
    }

    /// The number of straight steps between the ends, or `None` once they have met.
    #[inline]
    pub fn gap(&self) -> Option<u64> {
        let [dx, dy] = delta(self.front.tile(), self.back.tile());
        (!self.have_met).then_some(dx.unsigned_abs() + dy.unsigned_abs())
    }
}
