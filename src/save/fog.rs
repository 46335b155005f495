use alloc::{string::String, vec::Vec};

use glam::IVec2;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Checksum, Version1, require, save_as, sight::SightForm};
use crate::fog::{Chunk, Plane};
use crate::watch::{ChunkKey, SIDE, Watcher};
use crate::{Bounds, FogOfWar, Memory, Sight};

save_as!(FogOfWar, FogForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogOfWar", expecting = "a saved FogOfWar")]
struct FogForm {
    version: Version1,
    slots: Vec<SlotForm>,
    chunks: Vec<ChunkForm>,
    checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Slot", expecting = "a saved Slot")]
struct SlotForm {
    generation: u32,
    viewer: Option<ViewerForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Viewer", expecting = "a saved Viewer")]
struct ViewerForm {
    tile: IVec2,
    sight: Sight,
    dark_radius: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Chunk", expecting = "a saved Chunk")]
struct ChunkForm {
    origin: IVec2,
    explored: Vec<u32>,
    visible: Vec<u32>,
    revealed: Vec<u32>,
}

/// Half a row is a number that every format holds exactly. An empty plane has none.
fn halves_of(plane: &Plane) -> Vec<u32> {
    let rows = if plane.is_empty() { &[] } else { &plane.0[..] };
    rows.iter().flat_map(|&row| [row as u32, (row >> 32) as u32]).collect()
}

fn plane_of(halves: &[u32]) -> Result<Plane, String> {
    require([0, 2 * SIDE].contains(&halves.len()), "a chunk does not have 64 rows")?;
    let half = |index: usize| halves.get(index).copied().map_or(0, u64::from);
    Ok(Plane(core::array::from_fn(|y| half(2 * y) | half(2 * y + 1) << 32)))
}

impl From<&FogOfWar> for FogForm {
    fn from(fog: &FogOfWar) -> Self {
        let viewer =
            |&Watcher { tile, sight, extra }: &_| ViewerForm { tile, sight, dark_radius: extra };
        let slots = fog
            .viewers
            .slots()
            .map(|(generation, watcher)| SlotForm { generation, viewer: watcher.map(viewer) });
        let chunks = fog.knowledge.chunks().map(|(key, chunk)| ChunkForm {
            origin: key.origin(),
            explored: halves_of(&chunk.explored),
            visible: halves_of(&chunk.visible),
            revealed: fog.knowledge.revealed_in(key).map_or(Vec::new(), halves_of),
        });
        let form = Self {
            version: Version1,
            slots: slots.collect(),
            chunks: chunks.collect(),
            checksum: 0,
        };
        Self { checksum: form.checksum().0, ..form }
    }
}

impl FogForm {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        for slot in &self.slots {
            sum.numbers([slot.generation]);
            if let Some(viewer) = &slot.viewer {
                sum.numbers(viewer.tile.to_array());
                SightForm::from(&viewer.sight).add_to(&mut sum);
                sum.numbers(viewer.dark_radius);
            }
        }
        for chunk in &self.chunks {
            sum.numbers(chunk.origin.to_array());
            for halves in [&chunk.explored, &chunk.visible, &chunk.revealed] {
                sum.numbers([halves.len() as u32].iter().chain(halves).copied());
            }
        }
        sum
    }

    fn restore(self) -> Result<FogOfWar, String> {
        let mut fog = FogOfWar::default();
        let mut last_key = None;
        for form in &self.chunks {
            let (key, chunk, revealed) = form.restore()?;
            require(last_key.replace(key) < Some(key), "the fog's chunks are out of order")?;
            fog.loaded.extend((!chunk.visible.is_empty()).then_some(key));
            fog.knowledge.add_chunk(key, chunk, revealed);
        }
        self.checksum().verify(self.checksum)?;
        for SlotForm { generation, viewer } in self.slots {
            let watcher = viewer.map(|ViewerForm { tile, sight, dark_radius }| Watcher {
                tile,
                sight,
                extra: dark_radius,
            });
            fog.viewers.restore_slot(generation, watcher);
        }
        Ok(fog)
    }
}

impl ChunkForm {
    fn restore(&self) -> Result<(ChunkKey, Chunk, Plane), String> {
        let key = ChunkKey::of(self.origin);
        require(key.origin() == self.origin, "a chunk's origin is not a multiple of 64")?;
        let (explored, visible) = (plane_of(&self.explored)?, plane_of(&self.visible)?);
        let revealed = plane_of(&self.revealed)?;

        let is_within = |part: &Plane, whole: &Plane| {
            part.combined(whole, |part, whole| part & !whole).is_empty()
        };
        require(!explored.is_empty(), "a chunk is empty")?;
        require(is_within(&visible, &explored), "a visible tile is not explored")?;
        require(is_within(&revealed, &explored), "a revealed tile is not explored")?;
        require(
            is_within(&explored, &Plane::of_area(key, Bounds::ENDLESS)),
            "a tile is outside every map",
        )?;
        Ok((key, Chunk { visible, explored }, revealed))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Memory", expecting = "a saved Memory")]
struct MemoryForm<T> {
    version: Version1,
    tiles: Vec<(IVec2, T)>,
}

impl<T: Serialize> Serialize for Memory<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        MemoryForm { version: Version1, tiles: self.iter().collect() }.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Memory<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut memory = Self::new();
        for (tile, value) in MemoryForm::<T>::deserialize(deserializer)?.tiles {
            require(memory.remember(tile, value).is_none(), "a tile is remembered twice")
                .map_err(D::Error::custom)?;
        }
        Ok(memory)
    }
}
