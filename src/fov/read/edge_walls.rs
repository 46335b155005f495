//! The thin and low walls of a block, and the steps that walls shut in a line of an octant.

use alloc::vec::Vec;
use core::ops::{Not, Shl};

use glam::IVec2;

use crate::bits::set_bits;
use crate::fov::view::{MAX_LINES, Plane};
use crate::sight::read::{Raster, Reader};
use crate::sight::rule::{Barrier, CornerPath, Corners, ObstacleHeight, shut_diagonal};

/// The walls on one kind of edge. Each edge is stored with one of its two places.
#[derive(Debug, Default)]
pub(super) struct EdgeWalls {
    /// Thin and low walls alike.
    pub any: Plane,
    pub has_any: bool,
    low: Plane,
    /// Only valid where `low` has a bit.
    heights: Vec<[ObstacleHeight; 64]>,
}

impl EdgeWalls {
    pub fn clear(&mut self) {
        if self.has_any {
            self.any = Plane::default();
            self.low = Plane::default();
            self.has_any = false;
        }
    }

    /// Reads the edges between the tiles of a raster and their neighbours at `side`.
    pub fn read(
        &mut self,
        reader: Reader<'_>,
        raster: Raster,
        lines: usize,
        side: IVec2,
        has_low_walls: bool,
    ) {
        if raster.len == 0 || lines == 0 {
            return;
        }
        // Set first, so that the next read clears what a map that panics has left.
        self.has_any = true;
        reader.read_thin_walls(raster, side, &mut self.any[..lines]);
        if has_low_walls {
            self.make_room();
            reader.read_low_walls(raster, side, &mut self.low[..lines], &mut self.heights);
            self.any[..lines].iter_mut().zip(self.low.iter()).for_each(|(any, low)| *any |= low);
        }
        self.has_any = self.any.has_any(lines);
    }

    /// Adds one wall.
    pub fn set(&mut self, bit: usize, line: usize, height: ObstacleHeight) {
        self.any[line] |= 1 << bit;
        self.has_any = true;
        if height != ObstacleHeight::ENDLESS {
            self.make_room();
            self.low[line] |= 1 << bit;
            self.heights[line][bit] = height;
        }
    }

    fn make_room(&mut self) {
        self.heights.resize(MAX_LINES, [ObstacleHeight::NONE; 64]);
    }

    /// Drops the low walls that a level ray passes over. The others are as good as thin walls to it.
    pub fn keep_above(&mut self, level: i32, lines: usize) {
        for line in 0..lines {
            for bit in set_bits(core::mem::take(&mut self.low[line])) {
                if self.heights[line][bit as usize] <= ObstacleHeight(level) {
                    self.any[line] &= !(1 << bit);
                }
            }
        }
    }

    /// The height of the wall on the edge that is stored at (bit, line).
    #[inline]
    pub fn height_at(&self, at: IVec2) -> ObstacleHeight {
        if self.low.contains(at) {
            return self.heights[at.y as usize][at.x as usize];
        }
        ObstacleHeight::endless_if(self.any.contains(at))
    }
}

// The rule for corners and thin walls, for a whole line of an octant at once.
//
// ```text
//   this line         s   t      f: where a diagonal step starts       ^ forward
//   the one before    f   s      t: its end      s: its side tiles     > across
// ```
//
// So a diagonal step needs two neighbouring bits of two lines, and a shift brings them together.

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
