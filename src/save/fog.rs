//! The form of a `FogOfWar`.

use alloc::{string::String, vec::Vec};

use glam::IVec2;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::sight::add_sight;
use super::slots::{SlotForm, SlotList};
use super::version::Version;
use crate::bitmap::{BitChunk, CHUNK_SIDE, ChunkKey};
use crate::fog::{ChunkRecord, FogOfWar, FogViewer};
use crate::map::Bounds;
use crate::sight::Sight;

save_versioned!(FogOfWar, FogForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogOfWar", expecting = "a saved FogOfWar")]
struct FogForm {
    #[serde(skip_deserializing)]
    version: Version,
    slots: SlotList<ViewerSlotForm>,
    chunks: Vec<ChunkForm>,
    checksum: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Slot", expecting = "a saved Slot")]
struct ViewerSlotForm {
    generation: u32,
    viewer: Option<ViewerForm>,
}

impl SlotForm for ViewerSlotForm {
    fn empty(generation: u32) -> Self {
        Self { generation, viewer: None }
    }

    fn generation_if_empty(&self) -> Option<u32> {
        self.viewer.is_none().then_some(self.generation)
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Viewer", expecting = "a saved Viewer")]
struct ViewerForm {
    tile: IVec2,
    sight: Sight,
    dark_radius: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Chunk", expecting = "a saved Chunk")]
pub(super) struct ChunkForm {
    origin: IVec2,
    #[serde(deserialize_with = "read_explored")]
    explored: Vec<u32>,
    visible: Vec<u32>,
    revealed: Vec<u32>,
}

/// Refuses a chunk without rows at once. It takes five bytes of a save, but far more memory.
pub(super) fn read_explored<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<u32>, D::Error> {
    let halves = Vec::deserialize(deserializer)?;
    require(!halves.is_empty(), "a chunk is empty").map_err(D::Error::custom)?;
    plane_of(&halves).map_err(D::Error::custom)?;
    Ok(halves)
}

/// Each row as two 32-bit halves, since not every format holds a 64-bit number exactly. An empty
/// plane is saved as no rows.
pub(super) fn halves_of(plane: &BitChunk) -> Vec<u32> {
    let rows = if plane.is_empty() { &[] } else { &plane.0[..] };
    rows.iter().flat_map(|&row| [row as u32, (row >> 32) as u32]).collect()
}

pub(super) fn plane_of(halves: &[u32]) -> Result<BitChunk, String> {
    require([0, 2 * CHUNK_SIDE].contains(&halves.len()), "a chunk does not have 64 rows")?;
    let half = |index: usize| halves.get(index).copied().map_or(0, u64::from);
    Ok(BitChunk(core::array::from_fn(|y| half(2 * y) | half(2 * y + 1) << 32)))
}

pub(super) fn key_of(origin: IVec2, z: i32) -> Result<ChunkKey, String> {
    let key = ChunkKey::of(origin.extend(z));
    require(key.origin() == origin, "a chunk's origin is not a multiple of 64")?;
    Ok(key)
}

impl From<&FogOfWar> for FogForm {
    fn from(fog: &FogOfWar) -> Self {
        let viewer_form = |&FogViewer { cell, sight, dark_radius, .. }: &_| ViewerForm {
            tile: cell.truncate(),
            sight,
            dark_radius,
        };
        let slots = fog.core.viewers.slots.saved().map(|(generation, viewer)| ViewerSlotForm {
            generation,
            viewer: viewer.map(viewer_form),
        });
        let chunks = fog.core.exploration.records().map(ChunkForm::new);
        let form = Self {
            version: Version::CURRENT,
            slots: slots.collect(),
            chunks: chunks.collect(),
            checksum: 0,
        };
        Self { checksum: form.checksum(form.version).value(), ..form }
    }
}

impl FogForm {
    fn checksum(&self, version: Version) -> Checksum {
        let mut sum = Checksum::new();
        for slot in self.slots.iter() {
            sum.add_numbers([slot.generation]);
            if let Some(viewer) = &slot.viewer {
                sum.add_numbers(viewer.tile.to_array());
                add_sight(&mut sum, &viewer.sight, version);
                sum.add_numbers(viewer.dark_radius);
            }
        }
        self.chunks.iter().for_each(|chunk| chunk.add_to(&mut sum));
        sum
    }
}

impl VersionedForm for FogForm {
    type Value = FogOfWar;

    const NAME: &'static str = "FogOfWar";
    const FIELDS: &'static [&'static str] = &["version", "slots", "chunks", "checksum"];

    fn restore(self, version: Version) -> Result<FogOfWar, String> {
        // A chunk takes more memory than its form, so none is kept before all has been checked.
        self.chunks.iter().try_for_each(|chunk| chunk.restore(0).map(drop))?;
        let keys = self.chunks.iter().map(|chunk| ChunkKey::of(chunk.origin.extend(0)));
        require(keys.is_sorted_by(|a, b| a < b), "the fog's chunks are out of order")?;
        self.checksum(version).verify(self.checksum)?;
        let viewer = |ViewerForm { tile, sight, dark_radius }| FogViewer {
            dark_radius,
            ..FogViewer::new(tile.extend(0), sight)
        };
        let slots = self.slots.iter().map(|slot| (slot.generation, slot.viewer.map(viewer)));
        Ok(FogOfWar::from_saved(slots, self.chunks.iter().flat_map(|chunk| chunk.restore(0))))
    }
}

impl ChunkForm {
    pub fn new(record: ChunkRecord) -> Self {
        Self {
            origin: record.key.origin(),
            explored: halves_of(&record.explored),
            visible: halves_of(&record.visible),
            revealed: halves_of(&record.revealed),
        }
    }

    pub fn add_to(&self, sum: &mut Checksum) {
        sum.add_numbers(self.origin.to_array());
        [&self.explored, &self.visible, &self.revealed]
            .into_iter()
            .for_each(|halves| sum.add_list(halves));
    }

    pub fn restore(&self, z: i32) -> Result<ChunkRecord, String> {
        let key = key_of(self.origin, z)?;
        let explored = plane_of(&self.explored)?;
        let visible = plane_of(&self.visible)?;
        let revealed = plane_of(&self.revealed)?;

        let is_within = |part: &BitChunk, whole: &BitChunk| part.without(whole).is_empty();
        require(!explored.is_empty(), "a chunk is empty")?;
        require(is_within(&visible, &explored), "a visible tile is not explored")?;
        require(is_within(&revealed, &explored), "a revealed tile is not explored")?;
        require(
            is_within(&explored, &BitChunk::of_area(key, Bounds::ENDLESS)),
            "a tile is outside every map",
        )?;
        Ok(ChunkRecord { key, explored, visible, revealed })
    }
}
