//! The form of the terrain that a team knows, as a part of a saved `Perception`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use glam::IVec3;
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::fog::{halves_of, key_of, plane_of, read_explored};
use super::geometry::{add_bounds, add_links, add_tiling, check_links};
use crate::bitmap::{BitChunk, CHUNK_SIDE, ChunkKey};
use crate::map::{Blocks, Bounds, OneWay};
use crate::perception::{Ground, KnownChunk, KnownEdge, KnownTerrain};
use crate::space::Shape;

#[derive(Serialize, Deserialize)]
#[serde(rename = "KnownMap", expecting = "a saved known map")]
pub(super) struct KnownMapForm {
    shape: Shape,
    chunks: Vec<KnownChunkForm>,
    edges: Vec<KnownEdgeForm>,
    holes: Vec<HolesForm>,
    links: Vec<OneWay>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "KnownChunk", expecting = "a saved chunk of a known map")]
struct KnownChunkForm {
    origin: IVec3,
    #[serde(deserialize_with = "read_explored")]
    recorded: Vec<u32>,
    opaque: Vec<u32>,
    /// Where shots and steps differ from sight, since on most maps that is nowhere.
    unlike_for_shots: Vec<u32>,
    unlike_for_steps: Vec<u32>,
    /// The index in the chunk, the elevation, the haze and its height of each tile that is not plain.
    ground: Vec<(u16, i16, u8, u16)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "KnownEdge", expecting = "a saved edge of a known map")]
struct KnownEdgeForm {
    z: i32,
    tiles: [[i32; 2]; 2],
    blocks: Blocks,
    low_wall: u16,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Holes", expecting = "saved holes in a floor")]
struct HolesForm {
    origin: IVec3,
    #[serde(deserialize_with = "read_explored")]
    cells: Vec<u32>,
}

fn difference(a: &BitChunk, b: &BitChunk) -> BitChunk {
    BitChunk(core::array::from_fn(|y| a.0[y] ^ b.0[y]))
}

impl KnownMapForm {
    pub fn new(known: &KnownTerrain) -> Self {
        let edge_form = |(&(z, tiles), &KnownEdge { blocks, low_wall }): (&_, &_)| KnownEdgeForm {
            z,
            tiles,
            blocks,
            low_wall,
        };
        let holes_form = |(key, cells): (ChunkKey, _)| HolesForm {
            origin: key.origin().extend(key.z),
            cells: halves_of(cells),
        };
        Self {
            shape: known.shape,
            chunks: known
                .chunks
                .iter()
                .map(|(key, chunk)| KnownChunkForm::new(key, chunk))
                .collect(),
            edges: known.edges.iter().map(edge_form).collect(),
            holes: known.holes.iter().map(holes_form).collect(),
            links: known.link_table().iter().collect(),
        }
    }

    pub fn add_to(&self, sum: &mut Checksum) {
        let Shape { bounds, tiling, standing_height, lowest, end, storey_height } = self.shape;
        add_bounds(sum, bounds);
        add_tiling(sum, tiling);
        sum.add_numbers([standing_height.into(), lowest, end, storey_height.map_or(-1, i32::from)]);
        for chunk in &self.chunks {
            sum.add_numbers(chunk.origin.to_array());
            let planes =
                [&chunk.recorded, &chunk.opaque, &chunk.unlike_for_shots, &chunk.unlike_for_steps];
            planes.into_iter().for_each(|halves| sum.add_list(halves));
            for &(index, elevation, haze, haze_height) in &chunk.ground {
                sum.add_numbers::<i32>([
                    index.into(),
                    elevation.into(),
                    haze.into(),
                    haze_height.into(),
                ]);
            }
        }
        for KnownEdgeForm { z, tiles, blocks, low_wall } in &self.edges {
            sum.add_numbers(
                [*z, (*low_wall).into()].into_iter().chain(tiles.iter().flatten().copied()),
            );
            sum.add_numbers([blocks.sight, blocks.shots, blocks.steps]);
        }
        for holes in &self.holes {
            sum.add_numbers(holes.origin.to_array());
            sum.add_list(&holes.cells);
        }
        add_links(sum, &self.links);
    }

    pub fn restore(self) -> Result<KnownTerrain, String> {
        self.shape.tiling.check_fits(self.shape.bounds).map_err(|error| error.to_string())?;
        require(self.shape.storey_height != Some(0), "a storey has no height")?;
        let mut known = KnownTerrain::default();
        known.shape = self.shape;
        for chunk in self.chunks {
            let key = key_of(chunk.origin.truncate(), chunk.origin.z)?;
            known.insert(key, chunk.restore(key)?);
        }
        let edge = |KnownEdgeForm { z, tiles, blocks, low_wall }| {
            ((z, tiles), KnownEdge { blocks, low_wall })
        };
        known.edges = self.edges.into_iter().map(edge).collect();
        for HolesForm { origin, cells } in self.holes {
            known.holes.add_cells(key_of(origin.truncate(), origin.z)?, &plane_of(&cells)?);
        }
        check_links(&self.links, |cell| self.shape.storey_height.is_some() || cell.z == 0)?;
        self.links.into_iter().for_each(|link| known.link_table_mut().insert(link));
        Ok(known)
    }
}

impl KnownChunkForm {
    fn new(key: ChunkKey, chunk: &KnownChunk) -> Self {
        let [sight, shots, steps] = &chunk.blocks;
        let ground = (0..).zip(&chunk.ground).filter(|(_, ground)| **ground != Ground::PLAIN);
        Self {
            origin: key.origin().extend(key.z),
            recorded: halves_of(&chunk.recorded),
            opaque: halves_of(sight),
            unlike_for_shots: halves_of(&difference(sight, shots)),
            unlike_for_steps: halves_of(&difference(sight, steps)),
            ground: ground
                .map(|(index, ground)| (index, ground.elevation, ground.haze, ground.haze_height))
                .collect(),
        }
    }

    fn restore(&self, key: ChunkKey) -> Result<KnownChunk, String> {
        let (recorded, sight) = (plane_of(&self.recorded)?, plane_of(&self.opaque)?);
        require(!recorded.is_empty(), "a chunk is empty")?;
        require(
            recorded.without(&BitChunk::of_area(key, Bounds::ENDLESS)).is_empty(),
            "a tile is outside every map",
        )?;
        let shots = difference(&sight, &plane_of(&self.unlike_for_shots)?);
        let steps = difference(&sight, &plane_of(&self.unlike_for_steps)?);
        let mut chunk = KnownChunk { recorded, blocks: [sight, shots, steps], ground: Vec::new() };
        for &(index, elevation, haze, haze_height) in &self.ground {
            let [x, y] = [usize::from(index) % CHUNK_SIDE, usize::from(index) / CHUNK_SIDE];
            require(y < CHUNK_SIDE, "a tile is outside its chunk")?;
            chunk.set_ground((x as i32, y as i32).into(), Ground { elevation, haze, haze_height });
        }
        Ok(chunk)
    }
}
