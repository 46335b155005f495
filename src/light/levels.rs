use alloc::{boxed::Box, vec, vec::Vec};

use glam::IVec2;

use super::lamp::Colour;
use crate::bitmap::{CHUNK_SIDE, ChunkKey, ChunkMap};
use crate::map::Bounds;

const CHUNK_TILES: usize = CHUNK_SIDE * CHUNK_SIDE;

/// A colour for each tile, in the chunks that have any.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels(ChunkMap<Box<[Colour]>>);

/// Those of one chunk. It is empty if all are black.
#[derive(Clone, Copy)]
pub(super) struct ChunkLevels<'a>(&'a [Colour]);

impl ChunkLevels<'_> {
    pub fn is_black(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(self, tile: IVec2) -> Colour {
        self.0.get(index_in_chunk(tile)).copied().unwrap_or_default()
    }
}

impl Levels {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_chunk(&self, key: ChunkKey) -> bool {
        self.0.get(key).is_some()
    }

    #[inline]
    pub fn chunk(&self, key: ChunkKey) -> ChunkLevels<'_> {
        ChunkLevels(self.0.get(key).map_or(&[], |levels| levels))
    }

    #[inline]
    pub fn get(&self, tile: IVec2) -> Colour {
        self.chunk(ChunkKey::of(tile)).get(tile)
    }

    /// Replaces `area`, a part of one chunk, with `sum`, which holds it row by row. An empty sum is
    /// black.
    pub fn store(&mut self, area: Bounds, sum: Vec<Colour>) {
        let key = ChunkKey::of(area.min());
        if sum.len() == CHUNK_TILES {
            *self.0.get_or_default(key) = sum.into();
            return;
        }
        if sum.is_empty() && self.0.get(key).is_none() {
            return;
        }
        let levels = self.0.get_or_insert_with(key, || vec![[0; 4]; CHUNK_TILES].into());
        let rows = levels[index_in_chunk(area.min())..].chunks_mut(CHUNK_SIDE);
        let width = area.width() as usize;
        for (y, row) in rows.take(area.height() as usize).enumerate() {
            match sum.get(y * width..(y + 1) * width) {
                Some(colours) => row[..width].copy_from_slice(colours),
                None => row[..width].fill([0; 4]),
            }
        }
    }

    pub fn drop_chunk(&mut self, key: ChunkKey) {
        self.0.remove(key);
    }

    /// Visits each tile of `area` that is stored, with its index in the area.
    pub fn visit(&self, area: Bounds, mut visit: impl FnMut(usize, Colour)) {
        for (key, levels) in self.0.iter_in(area) {
            for tile in area.intersection(key.bounds()) {
                visit(area.index_inside(tile), levels[index_in_chunk(tile)]);
            }
        }
    }
}

#[inline]
fn index_in_chunk(tile: IVec2) -> usize {
    let (x, y) = ChunkKey::position_of(tile);
    y * CHUNK_SIDE + x
}
