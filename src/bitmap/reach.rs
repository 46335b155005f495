//! The reach of a view: the tiles that it depends on, kept as one rectangle or as a list of chunks.

use alloc::vec::Vec;

use super::{ChunkKey, Region};
use crate::map::Bounds;

/// While its hull touches at most this many chunks, a reach on one storey stays *dense*: all of the hull counts.
const DENSE_CHUNKS: u64 = 16;

/// The tiles whose change could change a view. That is more than the tiles seen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    /// The smallest rectangle that holds the reach of all storeys together.
    pub hull: Bounds,
    /// The one storey of a reach that is dense.
    pub z: i32,
    /// The chunks of the hull that count. Empty while the reach is dense.
    sparse: Vec<ChunkKey>,
}

impl Reach {
    #[inline]
    pub fn add(&mut self, region: Region) {
        if self.hull.is_empty() {
            self.z = region.z;
        }
        let hull = self.hull.hull(region.area);
        let is_wide = hull != region.area && ChunkKey::span(hull).area() > DENSE_CHUNKS;
        if !self.sparse.is_empty() || is_wide || region.z != self.z {
            self.add_sparse(region);
        }
        self.hull = hull;
    }

    #[inline(never)]
    fn add_sparse(&mut self, region: Region) {
        if self.sparse.is_empty() {
            self.sparse.extend(Region { area: self.hull, z: self.z }.keys());
        }
        for key in region.keys() {
            // Dropping repeats before the list grows keeps it in proportion to the chunks.
            if self.sparse.len() == self.sparse.capacity() {
                self.finish();
                self.sparse.reserve(self.sparse.len());
            }
            if !self.sparse.iter().rev().take(4).any(|&recent| recent == key) {
                self.sparse.push(key);
            }
        }
    }

    /// Leaves each chunk listed once.
    #[inline]
    pub fn finish(&mut self) {
        self.sparse.sort_unstable();
        self.sparse.dedup();
    }

    #[inline]
    pub fn is_dense(&self) -> bool {
        self.sparse.is_empty()
    }

    pub fn chunk_count(&self) -> u64 {
        if self.is_dense() { ChunkKey::span(self.hull).area() } else { self.sparse.len() as u64 }
    }

    /// The part of the hull that lies in each chunk of the reach.
    pub fn areas(&self) -> impl Iterator<Item = Bounds> {
        self.chunks().map(|key| key.bounds().intersection(self.hull))
    }

    pub fn chunks(&self) -> impl Iterator<Item = ChunkKey> {
        let dense = if self.is_dense() { self.hull } else { Bounds::EMPTY };
        Region { area: dense, z: self.z }.keys().chain(self.sparse.iter().copied())
    }
}
