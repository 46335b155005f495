//! The calls through which the library reads a map of any type.
//!
//! A dynamic call costs about as much as reading one row. So a view makes one call for each plane
//! of a whole block, and the loop over its lines is compiled with the map.

use glam::IVec2;

use super::local_map;
use super::local_map::{SightWalls, SquareMap};
use super::{HazeTops, Raster, Relief};
use crate::bits::{low_bits, pack, set_bits, visit_set_bits_or_first};
use crate::line::Bresenham;
use crate::map::{Bounds, Edge, LazyPlane, Packed, TileMap, Tiling, Walls, bulk};
use crate::sight::geometry::{Ray, Slope, StepOrder, TargetTile};
use crate::sight::rule::{
    Corners, ObstacleHeight, Passing, RayContext, RayTerrain, Rule, Traced, trace_plain,
};

/// A map that several threads can read. Each makes its own [`DynMap`](super::DynMap) of it.
pub(crate) type SyncReader<'a> = &'a (dyn MapReader + Sync);

/// Up to 64 tiles of a row or a column whose opacity is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunRequest {
    pub start: IVec2,
    pub len: u8,
    /// The line that it is a part of, and its first bit there.
    pub line: u8,
    pub first_bit: u8,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TileContents {
    pub elevation: i16,
    pub haze: u8,
}

/// Every tile and edge that a call names is on the map. Where it takes `walls`, those stand for the opaque tiles and the
/// thin walls.
pub(crate) trait MapReader {
    fn map_bounds(&self) -> Bounds;
    fn map_tiling(&self) -> Tiling;
    fn map_standing_height(&self) -> u16;
    fn map_packed(&self) -> Packed<'_>;
    /// For what is too rare to need a call of its own.
    fn as_map(&self) -> &dyn TileMap;

    // What an area holds.

    /// See [`TileMap::is_plain`].
    fn is_area_plain(&self, walls: Walls, area: Bounds) -> bool;
    /// For an area that is not empty. The search may stop as soon as the heights found span more than `enough`.
    fn relief(&self, area: Bounds, enough: u32) -> Relief;
    fn has_area_low_walls(&self, area: Bounds) -> bool;
    /// Whether there is a thin or a low wall on any of the edges that [`bulk::has_low_walls`] asks about.
    fn has_area_edge_walls(&self, walls: Walls, area: Bounds) -> bool;
    fn is_haze_at_most(&self, area: Bounds, most: u32) -> bool;
    fn has_area_low_haze(&self, area: Bounds) -> bool;
    fn haze_tops(&self, area: Bounds) -> HazeTops;

    // The planes of a block on a plane of squares.

    fn read_opaque(&self, walls: Walls, raster: Raster, lines: &mut [u64]);
    /// Marks the tiles with haze in `hazy`, and writes their haze to `values`. In a line without haze it may write
    /// the first value too.
    fn read_haze(&self, raster: Raster, hazy: &mut [u64], values: &mut [[u8; 64]]);
    /// Raises each of `lines` to the most haze of any tile in that line.
    fn raise_to_most_haze(&self, raster: Raster, lines: &mut [u8]);
    fn read_elevations(&self, raster: Raster, lines: &mut [[i16; 64]]);
    /// Marks the thin walls on the edges between each tile and its neighbour at `side`.
    fn read_thin_walls(&self, walls: Walls, raster: Raster, side: IVec2, lines: &mut [u64]);
    /// Marks the low walls on the same edges. Leaves the heights of the edges without a low wall as they are.
    fn read_low_walls(
        &self,
        walls: Walls,
        raster: Raster,
        side: IVec2,
        lines: &mut [u64],
        heights: &mut [[ObstacleHeight; 64]],
    );

    // Lists, for a block on hexagons or across a seam.

    /// Clears the bits of the clear tiles of each run, which lies along the axis `step`.
    fn clear_open_tiles(&self, walls: Walls, runs: &[RunRequest], step: IVec2, lines: &mut [u64]);
    fn read_tiles(&self, tiles: &[Option<IVec2>], contents: &mut [TileContents]);
    fn read_edges(&self, walls: Walls, edges: &[Option<Edge>], heights: &mut [ObstacleHeight]);

    // Single rays.

    fn is_tile_opaque(&self, walls: Walls, tile: IVec2) -> bool;
    fn tile_elevation(&self, tile: IVec2) -> i16;
    fn tile_passing(&self, walls: Walls, tile: IVec2) -> Passing;
    fn wall_on(&self, walls: Walls, edge: Edge) -> ObstacleHeight;

    // Single rays on a plane of squares, with fewer calls.

    fn walls_round_corner(&self, walls: Walls, from: IVec2, to: IVec2) -> [ObstacleHeight; 2];
    fn side_obstacle(&self, walls: Walls, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight;
    fn slopes_past_opaque_tiles(
        &self,
        walls: Walls,
        eye: IVec2,
        target: &TargetTile,
    ) -> Option<(Slope, Slope)>;
    fn trace(&self, walls: Walls, rule: &Rule, eye: IVec2, ray: &Ray, target: IVec2) -> Traced;
    fn first_opaque(&self, line: Bresenham) -> Option<IVec2>;
}

// A reference has a size whatever it refers to, so it can always stand behind `dyn`.
impl<M: TileMap + ?Sized> MapReader for &M {
    #[inline]
    fn map_bounds(&self) -> Bounds {
        M::bounds(self)
    }

    #[inline]
    fn map_tiling(&self) -> Tiling {
        M::tiling(self)
    }

    #[inline]
    fn map_standing_height(&self) -> u16 {
        M::standing_height(self)
    }

    #[inline]
    fn map_packed(&self) -> Packed<'_> {
        M::packed(self)
    }

    fn as_map(&self) -> &dyn TileMap {
        self
    }

    fn is_area_plain(&self, walls: Walls, area: Bounds) -> bool {
        let are_edges_open =
            || M::packed(self).has_alike_edges(walls) || !bulk::has_edge_walls(*self, walls, area);
        M::is_plain(self, area) && are_edges_open()
    }

    fn relief(&self, area: Bounds, enough: u32) -> Relief {
        Relief::of(*self, area, enough)
    }

    fn is_haze_at_most(&self, area: Bounds, most: u32) -> bool {
        bulk::is_haze_at_most(*self, area, most)
    }

    fn has_area_low_haze(&self, area: Bounds) -> bool {
        bulk::has_low_haze(*self, area)
    }

    fn haze_tops(&self, area: Bounds) -> HazeTops {
        HazeTops::of(*self, area)
    }

    fn has_area_low_walls(&self, area: Bounds) -> bool {
        bulk::has_low_walls(*self, area)
    }

    fn has_area_edge_walls(&self, walls: Walls, area: Bounds) -> bool {
        bulk::has_low_walls(*self, area) || bulk::has_edge_walls(*self, walls, area)
    }

    fn read_opaque(&self, walls: Walls, raster: Raster, lines: &mut [u64]) {
        if let Some(plane) = M::packed(self).for_walls(walls).opaque {
            return raster.read_plane(plane, lines);
        }
        // Views of a game's own map spend most of their time in this loop, so it has no other case in it.
        if walls == Walls::Sight {
            return raster
                .fill(lines, |start, axis| bulk::opaque_run(*self, start, axis, raster.len));
        }
        raster.fill(lines, |start, axis| bulk::wall_run(*self, walls, start, axis, raster.len));
    }

    fn read_haze(&self, raster: Raster, hazy: &mut [u64], values: &mut [[u8; 64]]) {
        let packed = M::packed(self);
        match packed.hazy().map(LazyPlane::plane) {
            Some(None) => return hazy.fill(0),
            Some(Some(plane)) => raster.read_plane(plane, hazy),
            None => raster.fill(hazy, |start, axis| bulk::hazy_run(*self, start, axis, raster.len)),
        }
        let (bounds, next_bit) = (M::bounds(self), raster.next_bit());
        let stride = if raster.has_rows() { 1 } else { bounds.width() as usize };
        for (line, (&hazy, values)) in hazy.iter().zip(values).enumerate() {
            let start = raster.tile(0, line);
            let stored = packed.haze().map(|grid| &grid.values()[bounds.index_inside(start)..]);
            visit_set_bits_or_first(hazy, |bit| {
                values[bit as usize] = match stored {
                    Some(haze) => haze[bit as usize * stride],
                    None => M::haze(self, start + next_bit * bit as i32),
                };
            });
        }
    }

    fn raise_to_most_haze(&self, raster: Raster, lines: &mut [u8]) {
        let len = raster.len as i32;
        for (line, most) in lines.iter_mut().enumerate() {
            let start = raster.tile(0, line);
            *most = if raster.has_rows() {
                (start.x..start.x + len)
                    .map(|x| M::haze(self, start.with_x(x)))
                    .fold(*most, u8::max)
            } else {
                (start.y..start.y + len)
                    .map(|y| M::haze(self, start.with_y(y)))
                    .fold(*most, u8::max)
            };
        }
    }

    fn read_elevations(&self, raster: Raster, lines: &mut [[i16; 64]]) {
        for (line, elevations) in lines.iter_mut().enumerate() {
            let mut tile = raster.tile(0, line);
            let elevations = &mut elevations[..raster.len as usize];
            if raster.has_rows() {
                bulk::elevation_row(*self, tile, elevations);
                continue;
            }
            for elevation in elevations {
                *elevation = M::elevation(self, tile);
                tile.y += 1;
            }
        }
    }

    fn read_thin_walls(&self, walls: Walls, raster: Raster, side: IVec2, lines: &mut [u64]) {
        if let Some(planes) = M::packed(self).for_walls(walls).thin_walls() {
            // A wall is stored with the lesser of its two tiles.
            let Some(plane) = planes[usize::from(side.x == 0)].plane() else {
                return lines.fill(0);
            };
            return raster.moved(side.min(IVec2::ZERO)).read_plane(plane, lines);
        }
        let first = |start: IVec2| Edge::crossed(start, start + side);
        raster.fill(lines, |start, axis| {
            bulk::edge_wall_run(*self, walls, first(start), axis, raster.len)
        });
    }

    fn read_low_walls(
        &self,
        walls: Walls,
        raster: Raster,
        side: IVec2,
        lines: &mut [u64],
        heights: &mut [[ObstacleHeight; 64]],
    ) {
        for (line, (low_walls, heights)) in lines.iter_mut().zip(heights).enumerate() {
            let start = raster.tile(0, line);
            let first = Edge::crossed(start, start + side);
            let edge = |bit: i32| first.moved(raster.next_bit() * bit);
            *low_walls = if raster.has_rows() {
                bulk::low_wall_row(*self, first, raster.len)
            } else {
                pack(raster.len, |bit| M::low_wall(self, edge(bit)) != 0)
            };
            for bit in set_bits(*low_walls) {
                heights[bit as usize] = self.wall_on(walls, edge(bit as i32));
            }
        }
    }

    fn clear_open_tiles(&self, walls: Walls, runs: &[RunRequest], step: IVec2, lines: &mut [u64]) {
        for run in runs {
            let len = u32::from(run.len);
            let opaque = bulk::wall_run(*self, walls, run.start, usize::from(step.x == 0), len);
            let open = low_bits(len) & !opaque;
            lines[usize::from(run.line)] &= !(open << run.first_bit);
        }
    }

    fn read_tiles(&self, tiles: &[Option<IVec2>], contents: &mut [TileContents]) {
        for (&tile, contents) in tiles.iter().zip(contents) {
            *contents = tile.map_or_else(TileContents::default, |tile| TileContents {
                elevation: M::elevation(self, tile),
                haze: M::haze(self, tile),
            });
        }
    }

    fn read_edges(&self, walls: Walls, edges: &[Option<Edge>], heights: &mut [ObstacleHeight]) {
        for (&edge, wall) in edges.iter().zip(heights) {
            *wall = edge.map_or(ObstacleHeight::NONE, |edge| self.wall_on(walls, edge));
        }
    }

    fn is_tile_opaque(&self, walls: Walls, tile: IVec2) -> bool {
        walls.include_tile(*self, tile)
    }

    fn tile_elevation(&self, tile: IVec2) -> i16 {
        M::elevation(self, tile)
    }

    fn tile_passing(&self, walls: Walls, tile: IVec2) -> Passing {
        local_map::passing(*self, walls, tile)
    }

    fn wall_on(&self, walls: Walls, edge: Edge) -> ObstacleHeight {
        local_map::edge_wall(*self, walls, edge)
    }

    fn walls_round_corner(&self, walls: Walls, from: IVec2, to: IVec2) -> [ObstacleHeight; 2] {
        let (map, eye) = (*self, IVec2::ZERO);
        match walls {
            Walls::Sight => SquareMap { map, walls: SightWalls, eye }.walls_round_corner(from, to),
            _ => SquareMap { map, walls, eye }.walls_round_corner(from, to),
        }
    }

    fn side_obstacle(&self, walls: Walls, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight {
        SquareMap { map: *self, walls, eye: IVec2::ZERO }.side_obstacle(step, order)
    }

    fn slopes_past_opaque_tiles(
        &self,
        walls: Walls,
        eye: IVec2,
        target: &TargetTile,
    ) -> Option<(Slope, Slope)> {
        target.slopes_past(|place| walls.include_tile(*self, eye + place)).ok()
    }

    fn trace(&self, walls: Walls, rule: &Rule, eye: IVec2, ray: &Ray, target: IVec2) -> Traced {
        match M::packed(self).for_walls(walls).plain().filter(|_| rule.corners != Corners::Solid) {
            Some(opaque) => trace_plain(opaque, rule.corners, eye, ray, target),
            None if walls == Walls::Sight => {
                RayContext::new(SquareMap { map: *self, walls: SightWalls, eye }, *rule)
                    .trace(*ray, target)
            }
            None => {
                RayContext::new(SquareMap { map: *self, walls, eye }, *rule).trace(*ray, target)
            }
        }
    }

    fn first_opaque(&self, mut line: Bresenham) -> Option<IVec2> {
        line.find(|&tile| M::is_opaque(self, tile))
    }
}
