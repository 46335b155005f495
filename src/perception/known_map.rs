//! What a team knows of the terrain, as a map for any query.

use core::ops::Range;

use glam::{IVec2, IVec3};

use super::known_terrain::{Ground, KnownChunk, KnownEdge, KnownTerrain, key_of};
use crate::bitmap::ChunkKey;
use crate::bits::low_bits;
use crate::map::{Bounds, Edge, Links, Packed, TileMap, Tiling, widen};
use crate::sight::read::DynMap;
use crate::space::Space;
use crate::storeys::{DynStack, TileMap3d};

/// A team's known terrain as a map of either kind. As a flat map, it stands for the storey `z`.
#[derive(Clone, Copy)]
pub(crate) struct KnownMap<'a> {
    pub known: &'a KnownTerrain,
    pub z: i32,
    /// The elevation of the tiles that are not recorded.
    pub unseen_elevation: i16,
}

impl KnownMap<'_> {
    #[inline]
    fn chunk(&self, tile: IVec2) -> Option<&KnownChunk> {
        self.known.chunks.get(ChunkKey::of(tile.extend(self.z))).map(|chunk| &**chunk)
    }

    /// Whether a tile blocks sight (`plane` 0), shots (1) or steps (2).
    #[inline]
    fn blocks(&self, tile: IVec2, plane: usize) -> bool {
        self.chunk(tile).is_some_and(|chunk| chunk.blocks[plane].contains(tile))
    }

    #[inline]
    fn ground(&self, tile: IVec2) -> Ground {
        self.chunk(tile).map_or(Ground::PLAIN, |chunk| chunk.ground(tile))
    }

    #[inline]
    fn edge(&self, edge: Edge) -> KnownEdge {
        self.known.edges.get(&key_of(edge, self.z)).copied().unwrap_or_default()
    }

    fn has_only_walls(&self) -> bool {
        self.unseen_elevation == 0 && !self.known.has_details && self.known.edges.is_empty()
    }
}

impl TileMap for KnownMap<'_> {
    fn bounds(&self) -> Bounds {
        self.known.shape.bounds
    }

    fn tiling(&self) -> Tiling {
        self.known.shape.tiling
    }

    fn standing_height(&self) -> u16 {
        self.known.shape.standing_height
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.blocks(tile, 0)
    }

    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.blocks(tile, 1)
    }

    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.blocks(tile, 2)
    }

    fn haze(&self, tile: IVec2) -> u8 {
        self.ground(tile).haze
    }

    fn haze_height(&self, tile: IVec2) -> u16 {
        self.ground(tile).haze_height
    }

    fn elevation(&self, tile: IVec2) -> i16 {
        let is_recorded = || self.chunk(tile).is_some_and(|chunk| chunk.recorded.contains(tile));
        if self.unseen_elevation == 0 || is_recorded() {
            self.ground(tile).elevation
        } else {
            self.unseen_elevation
        }
    }

    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.sight
    }

    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.shots
    }

    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.steps
    }

    fn low_wall(&self, edge: Edge) -> u16 {
        self.edge(edge).low_wall
    }

    fn links(&self) -> Option<&Links> {
        Some(&self.known.flat_links)
    }

    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.known.chunks.row_of(widen(start), self.z, |chunk| &chunk.blocks[0]) & low_bits(len)
    }

    fn packed(&self) -> Packed<'_> {
        if self.has_only_walls() { Packed::only_walls(None) } else { Packed::default() }
    }

    fn is_plain(&self, _: Bounds) -> bool {
        self.has_only_walls()
    }
}

impl TileMap3d for KnownMap<'_> {
    fn storeys(&self) -> Range<i32> {
        self.known.shape.storeys()
    }

    fn storey(&self, z: i32) -> impl TileMap {
        Self { z, ..*self }
    }

    fn storey_height(&self) -> u16 {
        self.known.shape.storey_height.unwrap_or(1)
    }

    fn standing_height(&self) -> u16 {
        self.known.shape.standing_height
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        !self.known.holes.contains(cell)
    }

    fn links(&self) -> Option<&Links<IVec3>> {
        Some(&self.known.stack_links)
    }
}

impl KnownMap<'_> {
    /// Lends it as the kind of map that it was recorded from.
    pub fn lend<R>(&self, job: impl FnOnce(&Space<'_>) -> R) -> R {
        match self.known.shape.storey_height {
            None => job(&Space::flat(DynMap::new(&self))),
            Some(_) => job(&Space::storeys(DynStack::new(&self, 0))),
        }
    }
}
