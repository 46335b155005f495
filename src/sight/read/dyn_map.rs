//! A map whose type is hidden, together with the walls that a query is about: those that block sight, shots or steps.

use core::ops::Deref;

use glam::IVec2;

use super::{MapReader, Raster, RunRequest};
use crate::map::{BitPlane, Bounds, Edge, Packed, Tiling, Walls};
use crate::sight::geometry::{Ray, Slope, StepOrder, TargetTile};
use crate::sight::rule::{ObstacleHeight, Passing, Rule, Traced};

#[derive(Clone, Copy)]
pub(crate) struct DynMap<'a> {
    pub reader: Reader<'a>,
    pub bounds: Bounds,
    pub tiling: Tiling,
    pub standing_height: u16,
    /// The opaque tiles, if this is a stored map on which nothing else can end a ray.
    pub plain: Option<&'a BitPlane>,
}

impl<'a> DynMap<'a> {
    /// For sight. Call it as `DynMap::new(&map)`, where `map` is a reference to a [`TileMap`](crate::TileMap).
    #[inline]
    pub fn new(map: &'a dyn MapReader) -> Self {
        Self {
            reader: Reader::new(map),
            bounds: map.map_bounds(),
            tiling: map.map_tiling(),
            standing_height: map.map_standing_height(),
            plain: map.map_packed().plain(),
        }
    }

    /// The same map, on which whatever blocks `walls` counts as an opaque tile or a thin wall.
    #[inline]
    pub fn with_walls(self, walls: Walls) -> Self {
        let packed = self.reader.map.map_packed();
        if packed.is_alike(walls) {
            return self;
        }
        Self {
            reader: Reader { walls, ..self.reader },
            plain: packed.for_walls(walls).plain(),
            ..self
        }
    }

    /// Whether a tile is on the map and a wall.
    #[inline]
    pub fn is_wall(&self, tile: IVec2) -> bool {
        self.bounds.contains(tile) && self.reader.is_tile_opaque(tile)
    }
}

/// A map's reader, and the walls that are asked about. From here on, those are called opaque tiles and thin walls.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    map: &'a dyn MapReader,
    pub walls: Walls,
}

/// The calls that know nothing of walls go straight to the map.
impl<'a> Deref for Reader<'a> {
    type Target = dyn MapReader + 'a;

    #[inline]
    fn deref(&self) -> &Self::Target {
        self.map
    }
}

/// Writes methods that call those of [`MapReader`] with the walls filled in.
macro_rules! with_walls {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        pub fn $name(&self, $($argument: $type),*) -> $result {
            self.map.$name(self.walls, $($argument),*)
        }
    )*};
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(map: &'a dyn MapReader) -> Self {
        Self { map, walls: Walls::Sight }
    }

    #[inline]
    pub fn packed(&self) -> Packed<'a> {
        self.map.map_packed().for_walls(self.walls)
    }

    /// Whether a tile counts as a wall if it is [the target](Walls::as_targets).
    #[inline]
    pub fn is_target_opaque(&self, tile: IVec2) -> bool {
        self.map.is_tile_opaque(self.walls.as_targets(), tile)
    }

    with_walls! {
        fn is_area_plain(area: Bounds) -> bool;
        fn has_area_edge_walls(area: Bounds) -> bool;
        fn read_opaque(raster: Raster, lines: &mut [u64]) -> ();
        fn read_thin_walls(raster: Raster, side: IVec2, lines: &mut [u64]) -> ();
        fn read_low_walls(raster: Raster, side: IVec2, lines: &mut [u64], heights: &mut [[ObstacleHeight; 64]]) -> ();
        fn clear_open_tiles(runs: &[RunRequest], step: IVec2, lines: &mut [u64]) -> ();
        fn read_edges(edges: &[Option<Edge>], heights: &mut [ObstacleHeight]) -> ();
        fn is_tile_opaque(tile: IVec2) -> bool;
        fn tile_passing(tile: IVec2) -> Passing;
        fn wall_on(edge: Edge) -> ObstacleHeight;
        fn walls_round_corner(from: IVec2, to: IVec2) -> [ObstacleHeight; 2];
        fn side_obstacle(step: [IVec2; 2], order: StepOrder) -> ObstacleHeight;
        fn slopes_past_opaque_tiles(eye: IVec2, target: &TargetTile) -> Option<(Slope, Slope)>;
        fn trace(rule: &Rule, eye: IVec2, ray: &Ray, target: IVec2) -> Traced;
    }
}
