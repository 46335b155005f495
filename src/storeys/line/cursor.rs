//! Following a segment from one face of a cell to the next.

use glam::IVec3;

/// Some of the three axes, with x in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct AxisSet(u8);

impl AxisSet {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn new([x, y, z]: [bool; 3]) -> Self {
        Self(u8::from(x) | u8::from(y) << 1 | u8::from(z) << 2)
    }

    #[inline]
    pub fn contains(self, axis: usize) -> bool {
        self.0 >> axis & 1 != 0
    }

    /// The first of them, unless there is none.
    #[inline]
    pub fn first(self) -> Self {
        Self(self.0 & self.0.wrapping_neg())
    }

    /// 1 on these axes, and 0 on the others.
    #[inline]
    pub fn units(self) -> IVec3 {
        [0, 1, 2].map(|axis| i32::from(self.contains(axis))).into()
    }

    /// The next greater part of `whole`, counting in binary. Subtracting `whole` adds 1 and carries
    /// through the bits that it lacks.
    #[inline]
    fn next_part_of(self, whole: Self) -> Self {
        Self(self.0.wrapping_sub(whole.0) & whole.0)
    }
}

/// The cell that a segment has got to.
///
/// Where the segment crosses two or three borders at once, the cursor visits every cell around that edge
/// or corner. It takes them in the order x, y, xy, z, xz, yz, xyz, which is its own reverse from the other
/// end, and which in a plane is the order of the 2D walkers.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellCursor {
    /// The cell before the last crossing.
    before: IVec3,
    /// The sign of the segment's direction on each axis.
    pub sign: IVec3,
    /// The borders of that crossing, and those of them that lie between `before` and the cursor.
    crossing: AxisSet,
    pub crossed: AxisSet,
}

impl CellCursor {
    #[inline]
    pub fn new(cell: IVec3, sign: IVec3) -> Self {
        Self { before: cell, sign, crossing: AxisSet::NONE, crossed: AxisSet::NONE }
    }

    /// It wraps at the ends of `i32`, where every caller stops.
    #[inline]
    pub fn cell(&self) -> IVec3 {
        self.before.wrapping_add(self.sign * self.crossed.units())
    }

    /// Whether the cursor has wrapped round the ends of `i32`.
    #[inline]
    pub fn has_wrapped(&self) -> bool {
        self.before.checked_add(self.sign * self.crossed.units()).is_none()
    }

    /// Moves to the next cell around an edge or a corner, and returns `true`, if there is one.
    #[inline]
    pub fn go_round_corner(&mut self) -> bool {
        let has_more = self.crossed != self.crossing;
        if has_more {
            self.crossed = self.crossed.next_part_of(self.crossing);
        }
        has_more
    }

    /// Moves to the first cell of a crossing of these borders.
    #[inline]
    pub fn cross(&mut self, borders: AxisSet) {
        *self = Self { before: self.cell(), crossing: borders, crossed: borders.first(), ..*self };
    }
}
