use alloc::{collections::BTreeMap, vec::Vec};

use glam::IVec2;

use crate::map::Bounds;

/// The side of a chunk, so that one of its rows is one word.
pub(crate) const SIDE: usize = 64;

/// Names one square of the plane. Keys sort row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChunkKey {
    y: i32,
    x: i32,
}

impl ChunkKey {
    #[inline]
    pub fn of(tile: IVec2) -> Self {
        Self { y: tile.y >> 6, x: tile.x >> 6 }
    }

    /// The column and row of a tile within its chunk.
    #[inline]
    pub fn place_of(tile: IVec2) -> (usize, usize) {
        (tile.x as usize % SIDE, tile.y as usize % SIDE)
    }

    /// The chunks that `area` touches, as bounds in units of chunks.
    #[inline]
    pub fn span(area: Bounds) -> Bounds {
        Bounds::new(area.min() >> 6, ((area.max() - 1) >> 6) + 1)
    }

    pub fn touching(area: Bounds) -> impl Iterator<Item = Self> {
        Self::span(area).tiles().map(|at| Self { y: at.y, x: at.x })
    }

    #[inline]
    pub fn origin(self) -> IVec2 {
        IVec2::new(self.x << 6, self.y << 6)
    }

    #[inline]
    pub fn bounds(self) -> Bounds {
        Bounds::spanning(self.origin(), self.origin() + (SIDE as i32 - 1))
    }

    /// The keys of `chunks` that `area` touches, by going through the smaller of the two.
    pub fn present_in<T>(area: Bounds, chunks: &BTreeMap<Self, T>) -> Vec<Self> {
        if Self::span(area).area() <= chunks.len() as u64 {
            Self::touching(area).filter(|key| chunks.contains_key(key)).collect()
        } else {
            chunks.keys().copied().filter(|key| key.bounds().overlaps(area)).collect()
        }
    }
}
