//! Where a row or a column of offsets from the eye lies on a map with hexagons or seams.

use glam::IVec2;

use super::LocalFrame;
use crate::map::{Bounds, Tiling};

/// The lines of a map along one of its axes; on hexagons, along the straight one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MapLines {
    tiling: Tiling,
    axis: usize,
    eye: LinePosition,
    min: LinePosition,
    max: LinePosition,
    /// On hexagons: how far the first and the second line after the eye's are shifted along themselves.
    stagger: [i64; 2],
}

#[derive(Clone, Copy, Debug)]
struct LinePosition {
    along: i64,
    line: i64,
}

/// Tiles of one line that lie side by side on the map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinePiece {
    pub start: IVec2,
    /// How many offsets of the line come before it.
    pub skipped: u32,
    pub len: u32,
}

impl MapLines {
    #[inline]
    pub fn new(frame: &LocalFrame, axis: usize, map: Bounds) -> Self {
        let position =
            |tile: IVec2| LinePosition { along: tile[axis].into(), line: tile[1 - axis].into() };
        let eye = position(frame.eye);
        let shift_of = |line: i64| {
            let offset = if axis == 0 { [0, line] } else { [line, 0] };
            frame.tiling.unwrapped(frame.eye, offset)[axis] - eye.along
        };
        Self {
            tiling: frame.tiling,
            axis,
            eye,
            min: position(map.min()),
            max: position(map.max()),
            stagger: if frame.is_hex() { [shift_of(1), shift_of(2)] } else { [0; 2] },
        }
    }

    /// The way from one tile of a line to the next.
    #[inline]
    pub fn step(&self) -> IVec2 {
        IVec2::AXES[self.axis]
    }

    /// Visits the pieces on the map of the `len` tiles that start at the offset `along` in `line`. They go on across
    /// any seam.
    #[inline(always)]
    pub fn visit_pieces(&self, along: i32, line: i32, len: u32, mut visit: impl FnMut(LinePiece)) {
        let Self { min, max, .. } = *self;
        let shift = i64::from(line & 1) * self.stagger[0] + i64::from(line >> 1) * self.stagger[1];
        let start = self.eye.along + i64::from(along) + shift;
        let mut line = self.eye.line + i64::from(line);
        let tile = |along: i64, line: i64| {
            let [x, y] = if self.axis == 0 { [along, line] } else { [line, along] };
            IVec2::new(x as i32, y as i32)
        };
        if !(min.line..max.line).contains(&line) {
            line = self.tiling.wrapped(1 - self.axis, line);
            if !(min.line..max.line).contains(&line) {
                return;
            }
        }

        if min.along <= start && start + i64::from(len) <= max.along {
            return visit(LinePiece { start: tile(start, line), skipped: 0, len });
        }
        let len = i64::from(len);
        let mut done = 0;
        while done < len {
            let mut first = start + done;
            if !(min.along..max.along).contains(&first) {
                first = self.tiling.wrapped(self.axis, first);
                // Without a seam, what lies before the map is skipped.
                done += (min.along - first).max(0);
                first = first.max(min.along);
            }
            let count = (len - done).min(max.along - first);
            if count <= 0 {
                return;
            }
            visit(LinePiece { start: tile(first, line), skipped: done as u32, len: count as u32 });
            done += count;
        }
    }
}
