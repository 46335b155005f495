use glam::IVec2;

use crate::map::{Bounds, Offset};

/// The side of a chunk, so that one of its rows is one word.
pub(crate) const CHUNK_SIDE: usize = 64;

const SHIFT: u32 = CHUNK_SIDE.ilog2();

/// Names one chunk of the plane. Keys sort row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChunkKey {
    pub y: i32,
    pub x: i32,
}

impl ChunkKey {
    #[inline]
    pub fn of(tile: IVec2) -> Self {
        Self { y: tile.y >> SHIFT, x: tile.x >> SHIFT }
    }

    /// The same for coordinates that may lie a little beyond `i32`.
    #[inline]
    pub fn of_offset([x, y]: Offset) -> Self {
        Self { y: (y >> SHIFT) as i32, x: (x >> SHIFT) as i32 }
    }

    /// The column and row of a tile within its chunk.
    #[inline]
    pub fn position_of(tile: IVec2) -> (usize, usize) {
        (tile.x as usize % CHUNK_SIDE, tile.y as usize % CHUNK_SIDE)
    }

    /// The chunks that `area` touches, as bounds in units of chunks.
    #[inline]
    pub fn span(area: Bounds) -> Bounds {
        Bounds::new(area.min() >> SHIFT, ((area.max() - 1) >> SHIFT) + 1)
    }

    pub fn touching(area: Bounds) -> impl Iterator<Item = Self> {
        Self::span(area).tiles().map(|at| Self { y: at.y, x: at.x })
    }

    /// The tile with the least coordinates.
    #[inline]
    pub fn origin(self) -> IVec2 {
        IVec2::new(self.x << SHIFT, self.y << SHIFT)
    }

    #[inline]
    pub fn bounds(self) -> Bounds {
        Bounds::spanning(self.origin(), self.origin() + (CHUNK_SIDE as i32 - 1))
    }
}
