//! A rectangle of tiles that is read as one word for each row or column.

use glam::IVec2;

use crate::bits::low_bits;
use crate::map::{BitPlane, Bounds};

/// A rectangle, as lines of up to 64 tiles. The slice that a call fills says how many lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Raster {
    /// The tile of bit 0 in the first line.
    pub start: IVec2,
    /// From one line to the next. Lines are rows if it points along y, and columns otherwise.
    pub next_line: IVec2,
    pub len: u32,
}

impl Raster {
    /// The rows of an area, from the least y.
    #[inline]
    pub fn rows_of(area: Bounds) -> Self {
        Self { start: area.min(), next_line: IVec2::Y, len: area.width() }
    }

    #[inline]
    pub fn has_rows(&self) -> bool {
        self.next_line.x == 0
    }

    /// From one bit of a line to the next.
    #[inline]
    pub fn next_bit(&self) -> IVec2 {
        if self.has_rows() { IVec2::X } else { IVec2::Y }
    }

    #[inline]
    pub fn tile(&self, bit: u32, line: usize) -> IVec2 {
        self.start + self.next_bit() * bit as i32 + self.next_line * line as i32
    }

    /// The bounds of the raster's first `lines`.
    #[inline]
    pub fn bounds(&self, lines: usize) -> Bounds {
        Bounds::spanning(self.start, self.tile(self.len - 1, lines - 1))
    }

    #[inline]
    pub fn moved(self, by: IVec2) -> Self {
        Self { start: self.start + by, ..self }
    }

    /// Fills each of `lines` with what `read` gives for its first tile, and the axis along which its bits run.
    #[inline(always)]
    pub fn fill(&self, lines: &mut [u64], read: impl Fn(IVec2, usize) -> u64) {
        // In a loop of its own, each axis is a constant.
        if self.has_rows() {
            lines
                .iter_mut()
                .enumerate()
                .for_each(|(index, line)| *line = read(self.tile(0, index), 0));
        } else {
            lines
                .iter_mut()
                .enumerate()
                .for_each(|(index, line)| *line = read(self.tile(0, index), 1));
        }
    }

    /// Fills `lines` with the raster's bits of a stored plane, eight lines at a time.
    pub fn read_plane(&self, plane: &BitPlane, lines: &mut [u64]) {
        let cursor = plane.cursor(self.start, usize::from(!self.has_rows()), false);
        let sign = self.next_line.element_sum() as isize;
        let mut read = [[0; 8]; 4];
        for (lines, first) in lines.chunks_mut(32).zip((0..).step_by(32)) {
            cursor.moved(0, sign * first).read_lines(
                sign < 0,
                self.len,
                &mut read[..lines.len().div_ceil(8)],
            );
            let read = read.as_flattened().iter();
            lines.iter_mut().zip(read).for_each(|(line, read)| *line = read & low_bits(self.len));
        }
    }
}
