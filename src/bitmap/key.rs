//! Names for parts of one storey: a chunk, a rectangle and a row. On a flat map, z is always 0.

use glam::{IVec2, IVec3};

use crate::bits::Run;
use crate::map::{Bounds, Offset};

/// The side of a chunk, so that one of its rows is one word.
pub(crate) const CHUNK_SIDE: usize = 64;

const SHIFT: u32 = CHUNK_SIDE.ilog2();

/// Names one chunk. Keys sort storey by storey, and then row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChunkKey {
    pub z: i32,
    pub y: i32,
    pub x: i32,
}

impl ChunkKey {
    #[inline]
    pub fn of(cell: IVec3) -> Self {
        Self { z: cell.z, y: cell.y >> SHIFT, x: cell.x >> SHIFT }
    }

    /// The same for coordinates that may lie a little beyond `i32`.
    #[inline]
    pub fn of_offset([x, y]: Offset, z: i32) -> Self {
        Self { z, y: (y >> SHIFT) as i32, x: (x >> SHIFT) as i32 }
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

    /// The tile with the least coordinates.
    #[inline]
    pub fn origin(self) -> IVec2 {
        IVec2::new(self.x << SHIFT, self.y << SHIFT)
    }

    #[inline]
    pub fn bounds(self) -> Bounds {
        Bounds::spanning(self.origin(), self.origin() + (CHUNK_SIDE as i32 - 1))
    }

    #[inline]
    pub fn region(self) -> Region {
        Region { area: self.bounds(), z: self.z }
    }
}

/// A rectangle on one storey.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub(crate) area: Bounds,
    pub(crate) z: i32,
}

impl Region {
    #[inline]
    pub(crate) fn of(cell: IVec3) -> Self {
        Self { area: Bounds::around(cell.truncate(), 0), z: cell.z }
    }

    /// The chunk that holds this region, which must lie in just one.
    #[inline]
    pub(crate) fn key(self) -> ChunkKey {
        ChunkKey::of(self.area.min().extend(self.z))
    }

    /// The chunks that it touches.
    pub(crate) fn keys(self) -> impl Iterator<Item = ChunkKey> {
        let span = if self.area.is_empty() { Bounds::EMPTY } else { ChunkKey::span(self.area) };
        span.tiles().map(move |at| ChunkKey { z: self.z, y: at.y, x: at.x })
    }

    /// The region, cut into one part for each chunk that it touches.
    pub(crate) fn parts(self) -> impl Iterator<Item = Self> {
        self.keys().map(move |key| self.within(key.bounds()))
    }

    #[inline]
    pub(crate) fn within(self, area: Bounds) -> Self {
        Self { area: self.area.intersection(area), ..self }
    }
}

/// Some of the 64 cells from `start` towards greater x, all in one chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub start: IVec3,
    pub bits: u64,
}

impl Row {
    pub fn run(self) -> Run {
        Run::row(self.start.truncate(), self.bits)
    }

    pub fn cells(self) -> impl Iterator<Item = IVec3> {
        self.run().map(move |tile| tile.extend(self.start.z))
    }

    /// The same cells, from the first of them on. `None` if there are none.
    pub fn trimmed(self) -> Option<Self> {
        let run = self.run().trimmed()?;
        Some(Self { start: run.start.extend(self.start.z), bits: run.bits })
    }

    /// The smallest region that holds its cells.
    pub fn region(self) -> Region {
        Region { area: self.run().trimmed().map(Run::bounds).unwrap_or_default(), z: self.start.z }
    }
}
