//! What a terrain map says to queries, and how it is printed.

use alloc::vec::Vec;
use core::fmt;

use glam::IVec2;

use super::TerrainMap;
use crate::map::{Blocks, Bounds, Edge, Links, Packed, TileMap, Tiling, forward};

#[warn(clippy::missing_trait_methods)]
impl TileMap for TerrainMap {
    forward!(|this| this.opacity; bounds opacity standing_height changes);

    #[inline]
    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.is_opaque(tile) != self.details.unlike_tiles[0].get(tile)
    }

    #[inline]
    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.is_opaque(tile) != self.details.unlike_tiles[1].get(tile)
    }

    #[inline]
    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.has_thin_wall(edge) != self.is_edge_unlike(0, edge)
    }

    #[inline]
    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.has_thin_wall(edge) != self.is_edge_unlike(1, edge)
    }

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        Self::haze(self, tile)
    }

    #[inline]
    fn haze_height(&self, tile: IVec2) -> u16 {
        Self::haze_height(self, tile)
    }

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        Self::has_thin_wall(self, edge)
    }

    #[inline]
    fn elevation(&self, tile: IVec2) -> i16 {
        Self::elevation(self, tile)
    }

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        Self::low_wall(self, edge)
    }

    #[inline]
    fn tiling(&self) -> Tiling {
        self.tiling
    }

    #[inline]
    fn links(&self) -> Option<&Links> {
        Some(&self.links)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.opacity.packed().with_details(&self.details)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.details.block_counts.is_blank() || area.is_empty() || self.is_area_plain(area)
    }
}

impl fmt::Debug for TerrainMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let haze =
            self.bounds().tiles().zip(self.details.haze.values()).filter(|(_, haze)| **haze != 0);
        let haze_heights = self.bounds().tiles().zip(self.details.haze_heights.values());
        let haze_heights = haze_heights
            .map(|(tile, _)| (tile, self.haze_height(tile)))
            .filter(|&(_, height)| height != u16::MAX);
        f.debug_struct("TerrainMap")
            .field("opacity", &self.opacity)
            .field(
                "tile_blocks",
                &Vec::from_iter(
                    self.unlike_tiles().map(|tile| (tile, Blocks::of_tile(self, tile))),
                ),
            )
            .field(
                "edge_blocks",
                &Vec::from_iter(
                    self.unlike_edges().map(|edge| (edge.tiles(), Blocks::of_edge(self, edge))),
                ),
            )
            .field("tiling", &self.tiling)
            .field("standing_height", &self.standing_height())
            .field("haze", &haze.collect::<Vec<_>>())
            .field("haze_heights", &haze_heights.collect::<Vec<_>>())
            .field("thin_walls", &self.thin_walls().map(Edge::tiles).collect::<Vec<_>>())
            .field("low_walls", &self.low_walls().collect::<Vec<_>>())
            .field("links", &self.links)
            .field("elevation", &self.details.elevation.values())
            .finish()
    }
}
