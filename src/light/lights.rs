//! Lamps, and the light that they give to each cell. A `Lighting` and a `Perception` each hold one of these.

use alloc::vec::Vec;

use glam::IVec3;

use super::lamp::Lamp;
use super::sums::LightSums;
use super::{LampLight, Sky};
use crate::bitmap::{BitChunk, ChunkKey, Region};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::sight::read::Raster;
use crate::sight::{Faces, Sight};
use crate::space::{Edits, SharedSpace, Space};
use crate::watch::{WatcherId, Watchers};

#[derive(Clone, Default)]
pub(crate) struct Lights {
    pub lamps: Watchers<Lamp>,
    pub sky: Sky,
    sums: LightSums,
    /// The sky at the last update, and at the one before.
    past_skies: [Sky; 2],
    /// Where the last update added up the lamps again. Each region lies in one chunk.
    repainted: Vec<Region>,
}

/// Some tiles of a chunk, by whether a viewer who needs light sees them. The others are dark.
#[derive(Default)]
pub(crate) struct LitTiles {
    pub lit: BitChunk,
    /// The walls for which that depends on the faces that the viewer sees.
    pub sided: BitChunk,
}

impl Lights {
    pub fn update(&mut self, map: &SharedSpace<'_>, edits: &Edits) {
        self.lamps.follow(edits);
        let work = self.lamps.refresh(map);
        self.repainted.clear();
        self.repainted.extend(self.lamps.stale_regions());
        self.sums.repaint(map, &self.lamps, &self.repainted, work);
        self.lamps.settle();
        self.past_skies = [self.sky, self.past_skies[0]];
    }

    /// Removes every lamp, with its light.
    pub fn remove_all(&mut self) {
        let ids = Vec::from_iter(self.lamps.slots.iter().map(|(id, _)| id));
        ids.into_iter().for_each(|id| _ = self.lamps.remove(id));
        self.sums = LightSums::default();
    }

    pub fn refused(&self) -> impl Iterator<Item = (WatcherId, LimitError)> {
        self.lamps.refused("the number of chunks of 64 by 64 tiles that the light reaches")
    }

    /// Where the last update may have changed what the lamps give.
    pub fn repainted(&self) -> &[Region] {
        &self.repainted
    }

    /// Whether the last update had another ambient light than the one before.
    pub fn has_new_ambient(&self) -> bool {
        self.past_skies[0].ambient != self.past_skies[1].ambient
    }

    /// Where the last update may have changed what viewers see by light, chunk by chunk. `None` for everywhere.
    pub fn relit(&self) -> Option<impl Iterator<Item = Region>> {
        let [now, before] = &self.past_skies;
        if (now.daylight, now.is_bright()) != (before.daylight, before.is_bright()) {
            return None;
        }
        // Under a bright sky only darkness decides what is lit, and under a dark one only light.
        let deciding = if now.is_bright() { &self.sums.darkness } else { &self.sums.light };
        let by_sky =
            (!now.lights_alike(before)).then(|| deciding.iter().map(|(key, _)| key.region()));
        Some(self.repainted.iter().copied().chain(by_sky.into_iter().flatten()))
    }

    /// Whether every tile of a chunk is lit: the sky is bright, and no darkness reaches the chunk.
    pub fn is_all_lit(&self, key: ChunkKey) -> bool {
        self.sky.is_bright() && self.sums.darkness.get(key).is_none()
    }

    /// The light and the darkness of a chunk, from all sides and row by row. A list is empty if all its tiles are black.
    #[cfg(feature = "bevy")]
    pub fn sums_in(&self, key: ChunkKey) -> [&[super::lamp::Colour]; 2] {
        let sums = self.sums.chunk(key);
        [sums.light, sums.darkness]
    }

    /// What the lamps give to a cell, from all sides.
    #[inline]
    pub fn lamp_light(&self, cell: IVec3) -> LampLight {
        self.sums.get(cell)
    }

    /// Of a wall, only what falls on the faces that are `shown` counts.
    pub fn lamp_light_on(
        &self,
        map: &Space<'_>,
        cell: IVec3,
        shown: impl FnOnce() -> Faces,
    ) -> LampLight {
        let from_all_sides = self.lamp_light(cell);
        if from_all_sides == LampLight::NONE || !map.is_wall(cell) {
            return from_all_sides;
        }
        self.lit_wall(map, cell, &mut Vec::new()).light_on(shown())
    }

    pub fn lamp_light_seen_by(
        &self,
        map: &Space<'_>,
        sight: &Sight,
        viewer: IVec3,
        cell: IVec3,
    ) -> LampLight {
        self.lamp_light_on(map, cell, || map.faces_reached(sight, viewer, cell))
    }

    /// Whether a cell in a viewer's line of sight is near or lit enough to make out.
    pub fn shows(
        &self,
        map: &Space<'_>,
        sight: &Sight,
        dark_radius: Option<u32>,
        viewer: IVec3,
        cell: IVec3,
    ) -> bool {
        self.sky.night_vision(sight, dark_radius).is_none_or(|near| near.reaches(map, viewer, cell))
            || self.sky.is_lit(self.lamp_light_seen_by(map, sight, viewer, cell))
    }

    /// Writes the level of each tile, from all sides.
    pub fn read_levels(&self, region: Region, levels: &mut [[u8; 3]]) {
        levels.fill(self.sky.ambient);
        for part in region.parts() {
            let sums = self.sums.chunk(part.key());
            for tile in if sums.is_black() { Bounds::EMPTY } else { part.area } {
                levels[region.area.index_inside(tile)] = self.sky.level(sums.get(tile));
            }
        }
    }

    /// Sorts some tiles of a chunk into lit, dark, and walls whose light depends on the side. All must be on the map.
    pub fn lit_tiles(&self, map: &Space<'_>, key: ChunkKey, tiles: &BitChunk) -> LitTiles {
        let (sums, is_bright) = (self.sums.chunk(key), self.sky.is_bright());
        let mut sorted = LitTiles::default();
        if sums.is_black() {
            return if is_bright { LitTiles { lit: tiles.clone(), ..sorted } } else { sorted };
        }
        for row in tiles.rows(key) {
            let (run, y) = (row.run(), ChunkKey::position_of(row.start.truncate()).1);
            sorted.lit.0[y] = run.bits_where(|tile| self.sky.is_lit(sums.get(tile)));
            // Light and darkness may cancel out in the sum, and yet fall on different faces.
            let darkened = if sums.has_darkness() {
                run.bits_where(|tile| sums.get(tile).is_darkened())
            } else {
                0
            };
            sorted.sided.0[y] = darkened | if is_bright { 0 } else { sorted.lit.0[y] };
        }
        sorted.sided = sorted.sided.intersection(&walls_in(map, key, sorted.sided.hull(key)));
        sorted.lit = sorted.lit.without(&sorted.sided);
        sorted
    }
}

/// The opaque tiles of an area, which lies on the map and in one chunk.
fn walls_in(map: &Space<'_>, key: ChunkKey, area: Bounds) -> BitChunk {
    let mut walls = BitChunk::default();
    if !area.is_empty() {
        let (x, y) = ChunkKey::position_of(area.min());
        let rows = &mut walls.0[y..][..area.height() as usize];
        map.on_storey(key.z, |map| map.reader.read_opaque(Raster::rows_of(area), rows));
        rows.iter_mut().for_each(|row| *row <<= x);
    }
    walls
}
