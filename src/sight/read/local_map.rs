//! A map as the rays from one eye meet it: by places, whatever its tiling.

use glam::IVec2;

use super::DynMap;
use crate::limit::or_panic;
use crate::map::{Bounds, Edge, Offset, TileMap, Tiling, Walls, bulk, delta};
use crate::sight::geometry::{LocalFrame, Ray, StepOrder};
use crate::sight::rule::{
    ObstacleHeight, Passing, RayContext, RayTerrain, Traced, side_obstacle, walls_round_corner,
};

/// A map around one eye. On squares, callers keep within the [extent](Self::extent), which rays between two tiles of
/// the map never leave. On hexagons the border is ragged, and places that are no tile read as opaque.
#[derive(Clone, Copy)]
pub(crate) struct LocalMap<'a> {
    pub map: &'a DynMap<'a>,
    pub frame: LocalFrame,
}

impl<'a> LocalMap<'a> {
    /// For rays of up to `radius` steps.
    #[inline]
    pub fn new(map: &'a DynMap<'a>, eye: IVec2, radius: u32) -> Self {
        if Self::is_plane_near(map, eye, radius) {
            return Self::on_plane(map, eye);
        }
        Self { map, frame: LocalFrame { eye, tiling: map.tiling } }
    }

    /// Whether rays of up to `radius` steps meet only squares and no seam.
    #[inline]
    pub fn is_plane_near(map: &DynMap<'_>, eye: IVec2, radius: u32) -> bool {
        map.tiling.is_square_plane() || is_as_good_as_plane(map, eye, radius)
    }

    /// For an eye for which [`is_plane_near`](Self::is_plane_near) holds.
    #[inline]
    pub fn on_plane(map: &'a DynMap<'a>, eye: IVec2) -> Self {
        Self { map, frame: LocalFrame { eye, tiling: Tiling::SQUARE } }
    }

    /// The places within `radius` that can be seen; on hexagons, some more.
    #[inline]
    pub fn extent(&self, radius: u32) -> Bounds {
        let LocalFrame { eye, tiling } = self.frame;
        let mut before = delta(self.map.bounds.min(), eye);
        let mut after = delta(eye, self.map.bounds.max() - 1);
        if !self.frame.is_direct() {
            for axis in 0..2 {
                if let Some(period) = tiling.period(axis) {
                    before[axis] = i64::from(period / 2);
                    after[axis] = i64::from(period / 2);
                }
            }
        }
        if self.frame.is_hex() {
            // Rows are sheared, so a row may reach as far as the map's width and height together.
            let steps = before[0].max(after[0]) + before[1].max(after[1]) + 1;
            before = [steps, before[tiling.line_axis()]];
            after = [steps, after[tiling.line_axis()]];
        }
        let cut = |way: Offset| IVec2::from(way.map(|way| way.min(radius.into()) as i32));
        Bounds::new(-cut(before), cut(after) + 1)
    }

    /// The tile of a place within the extent.
    #[inline]
    pub fn tile(&self, place: IVec2) -> Option<IVec2> {
        if self.frame.is_direct() { Some(self.frame.eye + place) } else { self.checked_tile(place) }
    }

    /// The tile of any place.
    #[inline]
    pub fn checked_tile(&self, place: IVec2) -> Option<IVec2> {
        self.frame.tile(place).filter(|&tile| self.map.bounds.contains(tile))
    }

    /// The edge between two places that are neighbours on the map.
    #[inline]
    pub fn edge(&self, a: IVec2, b: IVec2) -> Option<Edge> {
        Self::edge_between(self.tile(a), self.tile(b))
    }

    /// Like [`edge`](Self::edge), given the tiles of the two places. On hexagons two places can be one tile.
    #[inline]
    pub fn edge_between(a: Option<IVec2>, b: Option<IVec2>) -> Option<Edge> {
        let (a, b) = (a?, b?);
        (a != b).then(|| Edge::crossed(a, b))
    }

    /// Whether `test` accepts each of a few areas of the map that together hold `places`.
    #[inline(always)]
    pub fn all_parts(&self, places: Bounds, test: impl FnMut(Bounds) -> bool) -> bool {
        self.frame.all_parts(places, self.map.bounds, test)
    }
}

/// Far from its seams, a world of squares is as good as a plane.
fn is_as_good_as_plane(map: &DynMap<'_>, eye: IVec2, radius: u32) -> bool {
    or_panic(map.tiling.check_fits(map.bounds));
    let near = Bounds::around(eye, radius + 1).intersection(map.bounds);
    let is_far_from_seams = near.width().min(near.height()) == 2 * radius + 3;
    is_far_from_seams && map.tiling.hex_layout().is_none()
}

impl RayContext<LocalMap<'_>> {
    /// Like [`trace`](Self::trace). Where it can, it makes one dynamic call for the whole ray,
    /// and not several for each tile.
    #[inline]
    pub fn trace_on_map(&self, ray: Ray, target: IVec2) -> Traced {
        let LocalMap { map, frame } = &self.terrain;
        if frame.is_direct() {
            return map.reader.trace(&self.rule, frame.eye, &ray, target);
        }
        self.trace_tile_by_tile(ray, target)
    }

    /// The one copy of [`trace`](Self::trace) that goes tile by tile.
    #[inline(never)]
    fn trace_tile_by_tile(&self, ray: Ray, target: IVec2) -> Traced {
        self.trace(ray, target)
    }
}

impl RayTerrain for LocalMap<'_> {
    #[inline]
    fn is_hex(&self) -> bool {
        self.frame.is_hex()
    }

    #[inline]
    fn is_opaque(&self, place: IVec2) -> bool {
        self.tile(place).is_none_or(|tile| self.map.reader.is_tile_opaque(tile))
    }

    #[inline]
    fn is_target_opaque(&self, place: IVec2) -> bool {
        self.tile(place).is_none_or(|tile| self.map.reader.is_target_opaque(tile))
    }

    #[inline]
    fn elevation(&self, place: IVec2) -> i16 {
        self.tile(place).map_or(0, |tile| self.map.reader.tile_elevation(tile))
    }

    #[inline]
    fn passing(&self, place: IVec2) -> Passing {
        self.tile(place).map_or(Passing::OPAQUE, |tile| self.map.reader.tile_passing(tile))
    }

    #[inline]
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight {
        self.edge(a, b).map_or(ObstacleHeight::NONE, |edge| self.map.reader.wall_on(edge))
    }

    #[inline]
    fn walls_round_corner(&self, from: IVec2, to: IVec2) -> [ObstacleHeight; 2] {
        if self.frame.is_direct() {
            return self.map.reader.walls_round_corner(self.frame.eye + from, self.frame.eye + to);
        }
        walls_round_corner(from, to, |a, b| self.edge_wall(a, b))
    }

    #[inline]
    fn side_obstacle(&self, step: [IVec2; 2], order: StepOrder) -> ObstacleHeight {
        // A straight step has no side tiles, and here finding that out is quicker than looking.
        if step[0].cmpeq(step[1]).any() {
            return ObstacleHeight::NONE;
        }
        if self.frame.is_direct() {
            return self.map.reader.side_obstacle(step.map(|place| self.frame.eye + place), order);
        }
        side_obstacle(self, step, order)
    }
}

/// A game's own type of map as rays meet it, where it is a plane of squares.
pub(crate) struct SquareMap<'a, M: ?Sized, W> {
    pub map: &'a M,
    /// [`Walls`], or [`SightWalls`].
    pub walls: W,
    pub eye: IVec2,
}

/// [`Walls::Sight`] as a type, so that the loop of a line of sight is compiled without the others.
#[derive(Clone, Copy)]
pub(crate) struct SightWalls;

impl From<SightWalls> for Walls {
    #[inline(always)]
    fn from(_: SightWalls) -> Self {
        Self::Sight
    }
}

impl<M: TileMap + ?Sized, W: Copy + Into<Walls>> RayTerrain for SquareMap<'_, M, W> {
    #[inline]
    fn is_hex(&self) -> bool {
        false
    }

    #[inline(always)]
    fn is_opaque(&self, place: IVec2) -> bool {
        self.walls.into().include_tile(self.map, self.eye + place)
    }

    #[inline]
    fn is_target_opaque(&self, place: IVec2) -> bool {
        self.walls.into().as_targets().include_tile(self.map, self.eye + place)
    }

    #[inline]
    fn elevation(&self, place: IVec2) -> i16 {
        self.map.elevation(self.eye + place)
    }

    #[inline]
    fn passing(&self, place: IVec2) -> Passing {
        passing(self.map, self.walls.into(), self.eye + place)
    }

    #[inline]
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight {
        let edge = Edge::crossed(self.eye + a, self.eye + b);
        if bulk::is_straight_edge_closed(self.map, self.walls.into(), edge) {
            ObstacleHeight::ENDLESS
        } else {
            low_wall_top(self.map, edge)
        }
    }

    #[inline(always)]
    fn may_have_edge_walls(&self) -> bool {
        self.map.packed().may_have_edge_walls(self.walls.into())
    }
}

#[inline(always)]
pub(crate) fn passing(map: &(impl TileMap + ?Sized), walls: Walls, tile: IVec2) -> Passing {
    if walls.include_tile(map, tile) {
        return Passing::OPAQUE;
    }
    let (ground, haze) = (map.elevation(tile), map.haze(tile));
    let haze_height = if haze == 0 { u16::MAX } else { map.haze_height(tile) };
    Passing {
        haze_top: ObstacleHeight::standing_on(ground, haze_height),
        ..Passing::clear(ground, haze)
    }
}

#[inline(always)]
pub(super) fn edge_wall(map: &(impl TileMap + ?Sized), walls: Walls, edge: Edge) -> ObstacleHeight {
    if walls.include_edge(map, edge) { ObstacleHeight::ENDLESS } else { low_wall_top(map, edge) }
}

/// A low wall stands on the higher of its two tiles.
#[inline(always)]
fn low_wall_top(map: &(impl TileMap + ?Sized), edge: Edge) -> ObstacleHeight {
    let [a, b] = edge.tiles();
    match map.low_wall(edge) {
        0 => ObstacleHeight::NONE,
        height => {
            let ground = map.elevation(a).max(map.elevation(b));
            ObstacleHeight(i32::from(ground) + i32::from(height))
        }
    }
}
