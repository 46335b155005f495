//! The light and the darkness in each tile, and how they are added up from lamps.

use alloc::{boxed::Box, vec, vec::Vec};

use glam::{IVec2, IVec3};

use super::LampLight;
use super::lamp::{BLACK, Colour, Lamp};
use super::painter::Painter;
use crate::bitmap::{CHUNK_SIDE, ChunkKey, ChunkMap, Region};
use crate::parallel;
use crate::space::SharedSpace;
use crate::watch::Watchers;

const CHUNK_TILES: usize = CHUNK_SIDE * CHUNK_SIDE;

/// A colour for each tile, in the chunks that have any.
pub(super) type Levels = ChunkMap<Box<[Colour]>>;

#[derive(Clone, Default)]
pub(super) struct LightSums {
    pub light: Levels,
    pub darkness: Levels,
    painter: Painter,
}

/// The sums of one chunk. A list is empty if all its tiles are black.
#[derive(Clone, Copy)]
pub(super) struct ChunkSums<'a> {
    pub light: &'a [Colour],
    pub darkness: &'a [Colour],
}

impl ChunkSums<'_> {
    pub fn is_black(self) -> bool {
        self.light.is_empty() && self.darkness.is_empty()
    }

    pub fn has_darkness(self) -> bool {
        !self.darkness.is_empty()
    }

    #[inline]
    pub fn get(self, tile: IVec2) -> LampLight {
        let colour_in =
            |levels: &[Colour]| levels.get(index_in_chunk(tile)).copied().unwrap_or(BLACK);
        LampLight { light: colour_in(self.light), darkness: colour_in(self.darkness) }
    }
}

impl LightSums {
    #[inline]
    pub fn chunk(&self, key: ChunkKey) -> ChunkSums<'_> {
        let [light, darkness] = [&self.light, &self.darkness]
            .map(|levels| levels.get(key).map_or(&[][..], |levels| levels));
        ChunkSums { light, darkness }
    }

    #[inline]
    pub fn get(&self, cell: IVec3) -> LampLight {
        self.chunk(ChunkKey::of(cell)).get(cell.truncate())
    }

    /// Adds up `regions` anew, of which each lies in one chunk. `work_of_views` is a guess at what the views that changed
    /// there have cost.
    pub fn repaint(
        &mut self,
        map: &SharedSpace<'_>,
        lamps: &Watchers<Lamp>,
        regions: &[Region],
        work_of_views: u64,
    ) {
        // In batches, so that a large light is never held twice.
        for batch in regions.chunks(256) {
            // The light and the darkness of each region. A list stays empty until a lamp of its kind comes.
            let mut sums: Vec<[Vec<Colour>; 2]> = vec![Default::default(); batch.len()];
            let work = 2 * work_of_views * batch.len() as u64 / regions.len() as u64;
            parallel::for_each(&mut sums, work, &mut self.painter, |painter, index, sums| {
                let region = batch[index];
                map.lend(|map| {
                    lamps.near(region).for_each(|(_, lamp, view)| {
                        let sum = &mut sums[usize::from(lamp.light.is_darkening())];
                        sum.resize(region.area.area() as usize, BLACK);
                        painter.add(map, lamp, view, region, sum);
                    });
                });
            });
            for (&region, [light, darkness]) in batch.iter().zip(sums) {
                let is_reached = |is_darkening| {
                    lamps
                        .near(region.key().region())
                        .any(|(_, lamp, _)| lamp.light.is_darkening() == is_darkening)
                };
                store(&mut self.light, region, light, || is_reached(false));
                store(&mut self.darkness, region, darkness, || is_reached(true));
            }
        }
    }
}

/// Replaces a region with `sum`, which holds it row by row, or is empty for black. A chunk that no lamp reaches goes.
fn store(
    levels: &mut Levels,
    region: Region,
    sum: Vec<Colour>,
    is_chunk_reached: impl Fn() -> bool,
) {
    let (key, area) = (region.key(), region.area);
    if sum.is_empty() && (levels.get(key).is_none() || !is_chunk_reached()) {
        return levels.remove(key);
    }
    if sum.len() == CHUNK_TILES {
        *levels.get_or_default(key) = sum.into();
        return;
    }
    let levels = levels.get_or_insert_with(key, || vec![BLACK; CHUNK_TILES].into());
    let rows = levels[index_in_chunk(area.min())..].chunks_mut(CHUNK_SIDE);
    let width = area.width() as usize;
    for (y, row) in rows.take(area.height() as usize).enumerate() {
        match sum.get(y * width..(y + 1) * width) {
            Some(colours) => row[..width].copy_from_slice(colours),
            None => row[..width].fill(BLACK),
        }
    }
}

#[inline]
fn index_in_chunk(tile: IVec2) -> usize {
    let (x, y) = ChunkKey::position_of(tile);
    y * CHUNK_SIDE + x
}
