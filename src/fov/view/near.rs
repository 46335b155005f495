//! The *near square* of a view: the tiles up to depth 22 around its eye, in octants or in rows.
//!
//! The kernels give octants. Turning those into rows takes about half as long as casting a small view, so it is done
//! only for callers that need rows. The [`Plane`] of bits that rows are read into is here too.

use core::ops::{Deref, DerefMut};

use glam::IVec2;
use wide::u16x8;

use super::folding::{unfold, unfold_deep};
use crate::bits::Run;
use crate::sight::geometry::Octant;

/// The depth of the largest square that rows are folded from.
pub(crate) const FOLDED_DEPTH: usize = 16;

/// A circle of this radius is 16 columns wide in an octant, and so just fits in a lane.
pub(in crate::fov) const MAX_LINE_DEPTH: usize = 22;

pub(in crate::fov) const NEAR_ROWS: usize = 2 * MAX_LINE_DEPTH + 1;

/// From depth 1 on, a lane for each octant and a bit for each column.
pub(in crate::fov) type OctantLines = [u16x8; FOLDED_DEPTH];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Near {
    #[default]
    Empty,
    /// The eye is always seen. The lines beyond `depth` are stale.
    Octants {
        eye: IVec2,
        depth: usize,
        lines: [u16x8; MAX_LINE_DEPTH],
    },
    Rows(NearRows),
}

// In this order, what a fog reads of each of its many views lies in few cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct NearRows {
    /// The tile of bit 0 in the first row. At the ends of `i32` it may have wrapped.
    pub corner: IVec2,
    /// How many of `rows` count.
    pub len: usize,
    /// No row is wider than there are rows.
    pub rows: [u64; NEAR_ROWS],
}

impl Default for NearRows {
    fn default() -> Self {
        Self { corner: IVec2::ZERO, len: 0, rows: [0; NEAR_ROWS] }
    }
}

impl NearRows {
    #[inline]
    pub fn rows(&self) -> &[u64] {
        &self.rows[..self.len]
    }

    #[inline]
    pub fn run(&self, row: usize) -> Run {
        Run::row(self.corner.wrapping_add(IVec2::Y * row as i32), self.rows[row])
    }

    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = Run> {
        (0..self.len).map(|row| self.run(row))
    }

    /// Adds the tiles of another near square, which lies at greater x and y. The two together must fit.
    #[inline]
    pub fn add(&mut self, other: &Self) {
        let apart = other.corner.wrapping_sub(self.corner).as_uvec2();
        let len = (apart.max_element() as usize + other.len).max(self.len);
        self.rows[self.len..len].iter_mut().for_each(|row| *row = 0);
        self.len = len;
        for (own, row) in self.rows[apart.y as usize..].iter_mut().zip(other.rows()) {
            *own |= row << apart.x;
        }
    }

    /// The depth of the square that so many lines are unfolded into.
    #[inline]
    pub fn depth_for(lines: usize) -> usize {
        match lines {
            ..=8 => 8,
            9..=16 => 16,
            _ => MAX_LINE_DEPTH,
        }
    }

    /// Replaces these rows with the eye and the tiles of some lines.
    #[inline]
    fn unfold(&mut self, eye: IVec2, lines: &[u16x8]) {
        let half = Self::depth_for(lines.len()) as i32;
        (self.corner, self.len) = (eye.wrapping_sub(IVec2::splat(half)), 2 * half as usize + 1);
        if half > 16 {
            return unfold_deep(lines, &mut self.rows);
        }
        let rows = self.rows.first_chunk_mut().expect("it holds a square");
        if half == 8 { unfold::<8>(lines, rows) } else { unfold::<16>(lines, rows) }
    }
}

impl Near {
    /// Replaces the square with the first `depth` of `lines`. It copies no more than it must, since casting a small
    /// view takes hardly longer than the copy.
    #[inline(always)]
    pub(in crate::fov) fn set(
        &mut self,
        eye: IVec2,
        depth: usize,
        lines: &[u16x8; MAX_LINE_DEPTH],
        needs_rows: bool,
    ) {
        match self {
            _ if needs_rows => self.rows_mut().unfold(eye, &lines[..depth]),
            Self::Octants { eye: own_eye, depth: own_depth, lines: own_lines } => {
                (*own_eye, *own_depth) = (eye, depth);
                own_lines[..8].copy_from_slice(&lines[..8]);
                if depth > 8 {
                    own_lines[8..16].copy_from_slice(&lines[8..16]);
                }
                if depth > 16 {
                    own_lines[16..].copy_from_slice(&lines[16..]);
                }
            }
            _ => *self = Self::Octants { eye, depth, lines: *lines },
        }
    }

    #[inline]
    pub fn contains(&self, tile: IVec2) -> bool {
        match self {
            Self::Empty => false,
            Self::Octants { eye, depth, lines } => {
                let offset = tile.wrapping_sub(*eye);
                let (x, y) = (offset.x.unsigned_abs(), offset.y.unsigned_abs());
                let Some(line) = (x.max(y) as usize).checked_sub(1) else { return true };
                let lane = |line: &u16x8| line.as_array_ref()[Octant::of(offset).index()];
                lines[..*depth]
                    .get(line)
                    .is_some_and(|line| lane(line).unbounded_shr(x.min(y)) & 1 != 0)
            }
            Self::Rows(near) => {
                let offset = tile.wrapping_sub(near.corner);
                let row = near.rows().get(offset.y as u32 as usize);
                row.is_some_and(|row| row.unbounded_shr(offset.x as u32) & 1 != 0)
            }
        }
    }

    /// Calls `read` with its rows.
    #[inline(always)]
    pub fn with_rows<R>(&self, read: impl FnOnce(&NearRows) -> R) -> R {
        let made;
        read(match self {
            Self::Rows(near) => near,
            _ => {
                made = self.rows();
                &made
            }
        })
    }

    pub fn rows(&self) -> NearRows {
        match self {
            Self::Empty => NearRows::default(),
            Self::Octants { eye, depth, lines } => {
                let mut near = NearRows::default();
                near.unfold(*eye, &lines[..*depth]);
                near
            }
            Self::Rows(near) => *near,
        }
    }

    /// The rows of the square, which stays in that form from now on.
    #[inline]
    pub fn rows_mut(&mut self) -> &mut NearRows {
        if !matches!(self, Self::Rows(_)) {
            *self = Self::Rows(self.rows());
        }
        let Self::Rows(near) = self else { unreachable!("it has just become rows") };
        near
    }
}

/// The rows of a square of depth [`FOLDED_DEPTH`], and so the most lines in a block.
pub(crate) const MAX_LINES: usize = 33;

/// One bit for each place of a block, or of a square that is folded into octants, one word a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plane(pub [u64; MAX_LINES]);

impl Plane {
    /// Whether the bit `at.x` of the line `at.y` is set.
    #[inline]
    pub fn contains(&self, at: IVec2) -> bool {
        self[at.y as usize] >> at.x & 1 != 0
    }

    /// Whether any bit of the first `lines` is set.
    #[inline]
    pub fn has_any(&self, lines: usize) -> bool {
        self[..lines].iter().fold(0, |any, bits| any | bits) != 0
    }
}

impl Default for Plane {
    fn default() -> Self {
        Self([0; MAX_LINES])
    }
}

impl Deref for Plane {
    type Target = [u64; MAX_LINES];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Plane {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
