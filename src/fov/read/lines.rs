//! The rule for corners and thin walls, for a whole line of an octant at once.
//!
//! ```text
//!   this line         s   t      f: where a diagonal step starts       ^ forward
//!   the one before    f   s      t: its end      s: its side tiles     > across
//! ```
//!
//! So a diagonal step needs two neighbouring bits of two lines, and a shift brings them together.

use core::ops::{Not, Shl};

use crate::sight::rule::{Barrier, CornerPath, Corners, shut_diagonal};

/// A bit for each column: of one octant in a `u64`, or of all eight in a vector.
pub(in crate::fov) trait Word:
    Barrier + Default + Not<Output = Self> + Shl<u32, Output = Self>
{
}

impl<W: Barrier + Default + Not<Output = W> + Shl<u32, Output = W>> Word for W {}

/// The ways in which a ray can enter a tile, in the order of their slopes. It indexes [`StepObstacles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A diagonal step that goes round its corner forward and then across.
    ForwardFirst,
    /// The other way round. Only solid corners tell the two apart.
    AcrossFirst,
    Straight,
}

/// What stands in each [`Step`] into some tiles.
pub(in crate::fov) type StepObstacles<T> = [T; 3];

/// What stands in one line.
#[derive(Clone, Copy, Default)]
pub(super) struct Line<W> {
    pub walls: W,
    /// The thin walls on the edge by which a tile is entered forward, and on that by which it is entered across.
    pub forward: W,
    pub across: W,
}

/// The steps into a line that are shut. Where a tile has no such step, its bit means nothing.
#[inline(always)]
pub(super) fn shut_steps<W: Word>(
    corners: Corners,
    before: Line<W>,
    here: Line<W>,
) -> StepObstacles<W> {
    let forward_first =
        CornerPath { edge_wall: (here.forward << 1).or(here.across), side_tile: here.walls << 1 };
    let across_first =
        CornerPath { edge_wall: before.across.or(here.forward), side_tile: before.walls };
    [
        shut_diagonal(corners, forward_first, across_first, !here.walls),
        shut_diagonal(corners, across_first, forward_first, !here.walls),
        here.forward,
    ]
}

/// The clear tiles of a line that lie behind two walls which touch diagonally.
///
/// No ray enters such a tile by a straight step either, since one of those walls is in the way. So without thin
/// walls, sealed corners need no steps: the tile is a wall that is not seen.
#[inline(always)]
pub(in crate::fov) fn sealed_off<W: Word>(walls: W, walls_before: W) -> W {
    (walls << 1).and(walls_before).and(!walls)
}
