//! Maps that add one thing to another map.

use glam::IVec2;

use super::{Bounds, Edge, TileMap, Tiling, TilingError, forward};

/// Gives any map haze, thin walls, low walls or elevation from a closure, or puts it on a tiling.
///
/// Each replaces what the map had of that kind, and keeps all else. To go on editing a map, add the
/// layers to a reference to it for each query, or use a [`TerrainMap`](super::TerrainMap).
///
/// ```
/// use gridsight::{Bounds, MapLayers, Sight, SliceMap};
///
/// let (tiles, heights) = ([false; 4], [0, 0, 30, 0]);
/// let map = SliceMap::new(Bounds::from_size(4, 1), &tiles, |&wall| wall)
///     .with_elevation(|tile| heights[tile.x as usize])
///     .with_haze(|tile| if tile.x == 1 { 100 } else { 0 });
/// assert_eq!(Sight::new(8).with_height(17).fov(&map, (0, 0)).len(), 3);
/// ```
pub trait MapLayers: TileMap + Sized {
    /// This map with the [haze](TileMap::haze) that the closure gives.
    fn with_haze(self, haze: impl Fn(IVec2) -> u8) -> impl TileMap {
        Hazy { map: self, haze }
    }

    /// This map with [thin walls](TileMap::has_thin_wall) where the closure says so.
    fn with_thin_walls(self, has_thin_wall: impl Fn(Edge) -> bool) -> impl TileMap {
        ThinWalled { map: self, has_thin_wall }
    }

    /// This map with the [low walls](TileMap::low_wall) that the closure gives.
    fn with_low_walls(self, low_wall: impl Fn(Edge) -> u16) -> impl TileMap {
        LowWalled { map: self, low_wall }
    }

    /// This map with the [elevation](TileMap::elevation) that the closure gives.
    fn with_elevation(self, elevation: impl Fn(IVec2) -> i16) -> impl TileMap {
        Elevated { map: self, elevation }
    }

    /// This map on another [tiling](TileMap::tiling).
    ///
    /// Its thin and low walls are then also asked about edges on a seam, or between hexagons that
    /// are diagonal in its coordinates. So it must look at both [tiles](Edge::tiles) of an edge.
    ///
    /// # Errors
    /// If the tiling wraps around other bounds than the map has.
    fn with_tiling(self, tiling: Tiling) -> Result<impl TileMap, TilingError> {
        tiling.check_fits(self.bounds())?;
        Ok(Retiled { map: self, tiling })
    }
}

impl<M: TileMap> MapLayers for M {}

struct Hazy<M, F> {
    map: M,
    haze: F,
}

impl<M: TileMap, F: Fn(IVec2) -> u8> TileMap for Hazy<M, F> {
    forward!(|this| this.map; bounds opacity thin_walls low_walls elevation tiling);

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        (self.haze)(tile)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && area.all_tiles(|tile| self.haze(tile) == 0)
    }
}

struct ThinWalled<M, F> {
    map: M,
    has_thin_wall: F,
}

impl<M: TileMap, F: Fn(Edge) -> bool> TileMap for ThinWalled<M, F> {
    forward!(|this| this.map; bounds opacity haze low_walls elevation tiling);

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        (self.has_thin_wall)(edge)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.tiling().all_edges(area, |edge| !self.has_thin_wall(edge))
    }
}

struct LowWalled<M, F> {
    map: M,
    low_wall: F,
}

impl<M: TileMap, F: Fn(Edge) -> u16> TileMap for LowWalled<M, F> {
    forward!(|this| this.map; bounds opacity haze thin_walls elevation tiling);

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        (self.low_wall)(edge)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.tiling().all_edges(area, |edge| self.low_wall(edge) == 0)
    }
}

struct Elevated<M, F> {
    map: M,
    elevation: F,
}

impl<M: TileMap, F: Fn(IVec2) -> i16> TileMap for Elevated<M, F> {
    forward!(|this| this.map; bounds opacity haze thin_walls low_walls tiling);

    #[inline]
    fn elevation(&self, tile: IVec2) -> i16 {
        (self.elevation)(tile)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && area.all_tiles(|tile| self.elevation(tile) == 0)
    }
}

struct Retiled<M> {
    map: M,
    tiling: Tiling,
}

impl<M: TileMap> TileMap for Retiled<M> {
    forward!(|this| this.map; bounds opacity haze thin_walls elevation);

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        self.map.low_wall(edge)
    }

    #[inline]
    fn tiling(&self) -> Tiling {
        self.tiling
    }

    /// The inner map knows nothing of the edges that the tiling adds.
    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area)
            && self
                .tiling
                .all_edges(area, |edge| !self.has_thin_wall(edge) && self.low_wall(edge) == 0)
    }
}
