use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

use glam::IVec2;

use super::lamp::Colour;
use crate::map::Bounds;
use crate::watch::{ChunkKey, SIDE};

/// A colour for each tile, in the chunks that have any.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels(BTreeMap<ChunkKey, Box<[Colour]>>);

impl Levels {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, tile: IVec2) -> Colour {
        let key = ChunkKey::of(tile);
        self.0.get(&key).map_or([0; 4], |levels| levels[index_in_chunk(tile)])
    }

    /// Replaces `area`, a part of one chunk, with `sum`. An empty sum is black.
    pub fn store(&mut self, area: Bounds, sum: Vec<Colour>) {
        let (key, width) = (ChunkKey::of(area.min()), area.width() as usize);
        if sum.len() == SIDE * SIDE {
            self.0.insert(key, sum.into());
        } else if !sum.is_empty() || self.0.contains_key(&key) {
            let levels = self.0.entry(key).or_insert_with(|| vec![[0; 4]; SIDE * SIDE].into());
            for (y, row) in levels[index_in_chunk(area.min())..]
                .chunks_mut(SIDE)
                .take(area.height() as usize)
                .enumerate()
            {
                row[..width].copy_from_slice(
                    sum.get(y * width..(y + 1) * width).unwrap_or(&[[0; 4]; SIDE][..width]),
                );
            }
        }
    }

    pub fn drop_chunk(&mut self, key: ChunkKey) {
        self.0.remove(&key);
    }

    /// Visits each tile of `area` that is stored, with its place in the area.
    pub fn visit(&self, area: Bounds, mut visit: impl FnMut(usize, Colour)) {
        for key in ChunkKey::present_in(area, &self.0) {
            let levels = &self.0[&key];
            area.intersection(key.bounds())
                .tiles()
                .for_each(|tile| visit(area.index_of(tile), levels[index_in_chunk(tile)]));
        }
    }
}

#[inline]
fn index_in_chunk(tile: IVec2) -> usize {
    let (x, y) = ChunkKey::place_of(tile);
    y * SIDE + x
}
