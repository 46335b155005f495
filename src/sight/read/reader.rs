//! The calls through which the library reads a map of any type.
//!
//! A dynamic call costs about as much as reading one row. So a view makes one call for each plane
//! of a whole block, and the loop over its lines is compiled with the map.

use glam::IVec2;

use super::square_map::{self, SquareMap};
use super::{HazeTops, Relief};
use crate::bits::{low_bits, pack, set_bits, visit_set_bits_or_first};
use crate::line::Bresenham;
use crate::map::{BitPlane, Bounds, Edge, Packed, TileMap, Tiling};
use crate::sight::geometry::{Ray, Slope, StepOrder, TargetTile};
use crate::sight::rule::{ObstacleHeight, Passing, RayContext, Rule, Terrain, Traced};

/// A map whose type is hidden.
#[derive(Clone, Copy)]
pub(crate) struct DynMap<'a> {
    pub reader: &'a dyn MapReader,
    pub bounds: Bounds,
    pub tiling: Tiling,
    pub standing_height: u16,
    /// The opaque tiles of a stored map that has nothing else.
    pub plain: Option<&'a BitPlane>,
}

impl<'a> DynMap<'a> {
    /// Call it as `DynMap::new(&map)`, where `map` is a reference to a [`TileMap`].
    #[inline]
    pub fn new(reader: &'a dyn MapReader) -> Self {
        Self {
            reader,
            bounds: reader.map_bounds(),
            tiling: reader.map_tiling(),
            standing_height: reader.map_standing_height(),
            plain: reader.map_packed().plain(),
        }
    }

    /// Whether a tile is on the map and opaque.
    #[inline]
    pub fn is_wall(&self, tile: IVec2) -> bool {
        self.bounds.contains(tile) && self.reader.is_tile_opaque(tile)
    }
}

/// A map that several threads can read. Each makes its own [`DynMap`] of it.
pub(crate) type SyncReader<'a> = &'a (dyn MapReader + Sync);

/// A rectangle, as lines of up to 64 tiles. The slice that a call fills says how many lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Raster {
    /// The tile of bit 0 in the first line.
    pub start: IVec2,
    /// From one line to the next. Lines are rows if it points along y, and columns otherwise.
    pub next_line: IVec2,
    pub len: u32,
}

impl Raster {
    /// The rows of an area, from the least y.
    #[inline]
    pub fn rows_of(area: Bounds) -> Self {
        Self { start: area.min(), next_line: IVec2::Y, len: area.width() }
    }

    #[inline]
    pub fn has_rows(&self) -> bool {
        self.next_line.x == 0
    }

    /// From one bit of a line to the next.
    #[inline]
    pub fn next_bit(&self) -> IVec2 {
        if self.has_rows() { IVec2::X } else { IVec2::Y }
    }

    #[inline]
    pub fn tile(&self, bit: u32, line: usize) -> IVec2 {
        self.start + self.next_bit() * bit as i32 + self.next_line * line as i32
    }

    /// Of its first `lines`.
    #[inline]
    pub fn bounds(&self, lines: usize) -> Bounds {
        Bounds::spanning(self.start, self.tile(self.len - 1, lines - 1))
    }

    #[inline]
    pub fn moved(self, by: IVec2) -> Self {
        Self { start: self.start + by, ..self }
    }

    /// Its bits in a stored plane, which are read eight lines at a time.
    pub fn read_plane(&self, plane: &BitPlane, lines: &mut [u64]) {
        let cursor = plane.cursor(self.start, usize::from(!self.has_rows()), false);
        let sign = self.next_line.element_sum() as isize;
        let mut read = [[0; 8]; 4];
        for (lines, first) in lines.chunks_mut(32).zip((0..).step_by(32)) {
            cursor.moved(0, sign * first).read_lines(
                sign < 0,
                self.len,
                &mut read[..lines.len().div_ceil(8)],
            );
            let read = read.as_flattened().iter();
            lines.iter_mut().zip(read).for_each(|(line, read)| *line = read & low_bits(self.len));
        }
    }
}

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

/// Every tile and edge that a call names is on the map.
pub(crate) trait MapReader {
    fn map_bounds(&self) -> Bounds;
    fn map_tiling(&self) -> Tiling;
    fn map_standing_height(&self) -> u16;
    fn map_packed(&self) -> Packed<'_>;

    // What an area holds.

    /// See [`TileMap::is_plain`].
    fn is_area_plain(&self, area: Bounds) -> bool;
    /// For an area that is not empty. It may stop as soon as it spans more than `enough`.
    fn relief(&self, area: Bounds, enough: u32) -> Relief;
    fn has_area_low_walls(&self, area: Bounds) -> bool;
    /// Thin or low ones, on the edges that [`TileMap::has_low_walls`] asks about.
    fn has_area_edge_walls(&self, area: Bounds) -> bool;
    fn is_haze_at_most(&self, area: Bounds, most: u32) -> bool;
    /// See [`TileMap::has_low_haze`].
    fn has_area_low_haze(&self, area: Bounds) -> bool;
    fn haze_tops(&self, area: Bounds) -> HazeTops;

    // The planes of a block on a plane of squares.

    fn read_opaque(&self, raster: Raster, lines: &mut [u64]);
    /// Sets the values of the tiles with haze, and in a line without any, that of the first.
    fn read_haze(&self, raster: Raster, hazy: &mut [u64], values: &mut [[u8; 64]]);
    /// Raises each of `lines` to the most haze of any tile in that line.
    fn raise_to_most_haze(&self, raster: Raster, lines: &mut [u8]);
    fn read_elevations(&self, raster: Raster, lines: &mut [[i16; 64]]);
    /// Of the edges between each tile and its neighbour at `side`.
    fn read_thin_walls(&self, raster: Raster, side: IVec2, lines: &mut [u64]);
    /// Of the same edges. Leaves the heights of the edges without a low wall as they are.
    fn read_low_walls(
        &self,
        raster: Raster,
        side: IVec2,
        lines: &mut [u64],
        heights: &mut [[ObstacleHeight; 64]],
    );

    // Lists, for a block on hexagons or across a seam.

    /// Clears the bits of the clear tiles of each run, which lies along the axis `step`.
    fn clear_open_tiles(&self, runs: &[RunRequest], step: IVec2, lines: &mut [u64]);
    fn read_tiles(&self, tiles: &[Option<IVec2>], contents: &mut [TileContents]);
    fn read_edges(&self, edges: &[Option<Edge>], walls: &mut [ObstacleHeight]);

    // Single rays.

    fn is_tile_opaque(&self, tile: IVec2) -> bool;
    fn tile_elevation(&self, tile: IVec2) -> i16;
    fn tile_passing(&self, tile: IVec2) -> Passing;
    fn wall_on(&self, edge: Edge) -> ObstacleHeight;

    // Single rays on a plane of squares, with fewer calls.

    fn walls_round_corner(&self, from: IVec2, to: IVec2) -> [ObstacleHeight; 2];
    fn side_obstacle(&self, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight;
    fn slopes_past_opaque_tiles(&self, eye: IVec2, target: &TargetTile) -> Option<(Slope, Slope)>;
    fn trace(&self, rule: &Rule, eye: IVec2, ray: &Ray, target: IVec2) -> Traced;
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

    fn is_area_plain(&self, area: Bounds) -> bool {
        M::is_plain(self, area)
    }

    fn relief(&self, area: Bounds, enough: u32) -> Relief {
        if M::packed(self).is_level { Relief::level(0) } else { Relief::of(*self, area, enough) }
    }

    fn is_haze_at_most(&self, area: Bounds, most: u32) -> bool {
        if let Packed { hazy: Some(hazy), haze, .. } = M::packed(self) {
            let row = |y| {
                &haze[M::bounds(self).index_inside(area.min().with_y(y))..][..area.width() as usize]
            };
            let is_light = |y| u32::from(row(y).iter().copied().fold(0, u8::max)) <= most;
            return !hazy.any(area) || (most > 0 && (area.min().y..area.max().y).all(is_light));
        }
        // Unlike `all`, a fold has no early exit, so the compiler can vectorise it.
        let most_in_row = |y| {
            (area.min().x..area.max().x).map(|x| M::haze(self, IVec2::new(x, y))).fold(0, u8::max)
        };
        (area.min().y..area.max().y).all(|y| u32::from(most_in_row(y)) <= most)
    }

    fn has_area_low_haze(&self, area: Bounds) -> bool {
        M::has_low_haze(self, area)
    }

    fn haze_tops(&self, area: Bounds) -> HazeTops {
        HazeTops::of(*self, area)
    }

    fn has_area_low_walls(&self, area: Bounds) -> bool {
        M::has_low_walls(self, area)
    }

    fn has_area_edge_walls(&self, area: Bounds) -> bool {
        let is_open = |edge| !M::has_thin_wall(self, edge);
        let has_no_thin_walls =
            || M::packed(self).has_no_thin_walls() || M::tiling(self).all_edges(area, is_open);
        M::has_low_walls(self, area) || !has_no_thin_walls()
    }

    fn read_opaque(&self, raster: Raster, lines: &mut [u64]) {
        let Raster { mut start, next_line, len } = raster;
        if let Some(plane) = M::packed(self).opaque {
            raster.read_plane(plane, lines);
        } else if raster.has_rows() {
            for line in lines {
                *line = M::opaque_row(self, start, len);
                start.y = start.y.wrapping_add(next_line.y);
            }
        } else {
            for line in lines {
                *line = M::opaque_column(self, start, len);
                start.x = start.x.wrapping_add(next_line.x);
            }
        }
    }

    fn read_haze(&self, raster: Raster, hazy: &mut [u64], values: &mut [[u8; 64]]) {
        let mut start = raster.start;
        if let Packed { hazy: Some(plane), haze, .. } = M::packed(self) {
            let Some(plane) = plane.plane() else { return hazy.fill(0) };
            raster.read_plane(plane, hazy);
            let (bounds, width) = (plane.bounds(), plane.bounds().width() as usize);
            let stride = if raster.has_rows() { 1 } else { width };
            for (&hazy, values) in hazy.iter().zip(values) {
                let haze = &haze[bounds.index_inside(start)..];
                visit_set_bits_or_first(hazy, |bit| {
                    values[bit as usize] = haze[bit as usize * stride]
                });
                start = start.wrapping_add(raster.next_line);
            }
            return;
        }
        for (hazy, values) in hazy.iter_mut().zip(values) {
            if raster.has_rows() {
                *hazy = M::hazy_row(self, start, raster.len);
                visit_set_bits_or_first(*hazy, |bit| {
                    values[bit as usize] = M::haze(self, start + IVec2::X * bit as i32)
                });
            } else {
                *hazy = M::hazy_column(self, start, raster.len);
                visit_set_bits_or_first(*hazy, |bit| {
                    values[bit as usize] = M::haze(self, start + IVec2::Y * bit as i32)
                });
            }
            start = start.wrapping_add(raster.next_line);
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
                M::elevation_row(self, tile, elevations);
                continue;
            }
            for elevation in elevations {
                *elevation = M::elevation(self, tile);
                tile.y += 1;
            }
        }
    }

    fn read_thin_walls(&self, raster: Raster, side: IVec2, lines: &mut [u64]) {
        if let Some(planes) = M::packed(self).thin_walls {
            // A wall is stored with the lesser of its two tiles.
            let Some(plane) = planes[usize::from(side.x == 0)].plane() else {
                return lines.fill(0);
            };
            return raster.moved(side.min(IVec2::ZERO)).read_plane(plane, lines);
        }
        let corner = Edge::crossed(raster.start, raster.start + side);
        for (line, walls) in lines.iter_mut().enumerate() {
            let first = corner.moved(raster.next_line * line as i32);
            *walls = if raster.has_rows() {
                M::thin_wall_row(self, first, raster.len)
            } else {
                M::thin_wall_column(self, first, raster.len)
            };
        }
    }

    fn read_low_walls(
        &self,
        raster: Raster,
        side: IVec2,
        lines: &mut [u64],
        heights: &mut [[ObstacleHeight; 64]],
    ) {
        for (line, (walls, heights)) in lines.iter_mut().zip(heights).enumerate() {
            let start = raster.tile(0, line);
            let first = Edge::crossed(start, start + side);
            let edge = |bit: i32| first.moved(raster.next_bit() * bit);
            *walls = if raster.has_rows() {
                M::low_wall_row(self, first, raster.len)
            } else {
                pack(raster.len, |bit| M::low_wall(self, edge(bit)) != 0)
            };
            for bit in set_bits(*walls) {
                heights[bit as usize] = self.wall_on(edge(bit as i32));
            }
        }
    }

    fn clear_open_tiles(&self, runs: &[RunRequest], step: IVec2, lines: &mut [u64]) {
        for run in runs {
            let len = u32::from(run.len);
            let opaque = if step == IVec2::X {
                M::opaque_row(self, run.start, len)
            } else {
                M::opaque_column(self, run.start, len)
            };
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

    fn read_edges(&self, edges: &[Option<Edge>], walls: &mut [ObstacleHeight]) {
        for (&edge, wall) in edges.iter().zip(walls) {
            *wall = edge.map_or(ObstacleHeight::NONE, |edge| self.wall_on(edge));
        }
    }

    fn is_tile_opaque(&self, tile: IVec2) -> bool {
        M::is_opaque(self, tile)
    }

    fn tile_elevation(&self, tile: IVec2) -> i16 {
        M::elevation(self, tile)
    }

    fn tile_passing(&self, tile: IVec2) -> Passing {
        square_map::passing(*self, tile)
    }

    fn wall_on(&self, edge: Edge) -> ObstacleHeight {
        square_map::edge_wall(*self, edge)
    }

    fn walls_round_corner(&self, from: IVec2, to: IVec2) -> [ObstacleHeight; 2] {
        SquareMap { map: *self, eye: IVec2::ZERO }.walls_round_corner(from, to)
    }

    fn side_obstacle(&self, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight {
        SquareMap { map: *self, eye: IVec2::ZERO }.side_obstacle(step, order)
    }

    fn slopes_past_opaque_tiles(&self, eye: IVec2, target: &TargetTile) -> Option<(Slope, Slope)> {
        target.slopes_past(|place| M::is_opaque(self, eye + place)).ok()
    }

    fn trace(&self, rule: &Rule, eye: IVec2, ray: &Ray, target: IVec2) -> Traced {
        RayContext::new(SquareMap { map: *self, eye }, *rule).trace(*ray, target)
    }

    fn first_opaque(&self, mut line: Bresenham) -> Option<IVec2> {
        line.find(|&tile| M::is_opaque(self, tile))
    }
}
