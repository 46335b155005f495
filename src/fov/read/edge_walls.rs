//! The thin and low walls of a block.

use alloc::vec::Vec;

use glam::IVec2;

use crate::bits::set_bits;
use crate::fov::view::{MAX_LINES, Plane};
use crate::sight::read::{Raster, Reader};
use crate::sight::rule::ObstacleHeight;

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

    /// Of the edge that is stored at (bit, line).
    #[inline]
    pub fn height_at(&self, at: IVec2) -> ObstacleHeight {
        if self.low.contains(at) {
            return self.heights[at.y as usize][at.x as usize];
        }
        ObstacleHeight::endless_if(self.any.contains(at))
    }
}
