//! Reading storeys of any type: the calls that hide a map's type, and the map as the rays from one eye meet it. A
//! *stack* is a whole map of storeys.

use core::ops::Range;

use glam::{IVec2, IVec3};

use super::map::{FloorPlan, StoreyError, TileMap3d};
use super::rule::{Profile, RayEnds, RayStop, StackTerrain, trace};
use crate::limit::or_panic;
use crate::map::{Bounds, ChangeLog, LinkTable, TileMap, Tiling, Walls};
use crate::sight::Sight;
use crate::sight::geometry::{LocalFrame, Ray, StepOrder};
use crate::sight::read::{DynMap, LocalMap, SquareMap, passing};
use crate::sight::rule::{ObstacleHeight, Passing, RayContext, RayTerrain, Rule};

/// What is the same all over a map of storeys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StackShape {
    pub footprint: FloorPlan,
    pub lowest: i32,
    /// The z above the top storey.
    pub end: i32,
    pub storey_height: u16,
    pub standing_height: u16,
    /// The walls that the query is about.
    pub walls: Walls,
}

impl StackShape {
    /// It takes the footprint from the storey nearest to `z`, which a query is about to read anyway.
    #[inline]
    #[track_caller]
    pub fn of(map: &(impl TileMap3d + ?Sized), z: i32) -> Self {
        let (Range { start, end }, storey_height) = (map.storeys(), map.storey_height());
        assert!(storey_height > 0, "{}", StoreyError::ZeroHeight);
        if start >= end {
            return Self { storey_height, ..Self::default() };
        }
        let footprint = FloorPlan::of(&map.storey(z.clamp(start, end - 1)));
        Self {
            footprint,
            lowest: start,
            end,
            storey_height,
            standing_height: map.standing_height(),
            walls: Walls::Sight,
        }
    }

    #[inline]
    pub fn has_storey(&self, z: i32) -> bool {
        (self.lowest..self.end).contains(&z)
    }

    #[inline]
    pub fn contains(&self, cell: IVec3) -> bool {
        self.has_storey(cell.z) && self.footprint.bounds.contains(cell.truncate())
    }

    /// The storeys of the map that lie at most `reach` above or below `z`.
    pub fn storeys_around(&self, z: i32, reach: u32) -> Range<i32> {
        let end = z.saturating_add_unsigned(reach).saturating_add(1);
        z.saturating_sub_unsigned(reach).max(self.lowest)..end.min(self.end)
    }
}

/// A map of storeys whose type is hidden.
#[derive(Clone, Copy)]
pub(crate) struct DynStack<'a> {
    pub reader: &'a dyn StackReader,
    pub shape: StackShape,
}

/// A map that several threads can read. Each makes its own [`DynStack`] of it.
pub(crate) type SyncStack<'a> = &'a (dyn StackReader + Sync);

impl<'a> DynStack<'a> {
    /// Call it as `DynStack::new(&map, z)`, where `map` is a reference to a [`TileMap3d`], and `z` is a
    /// storey that the query is about.
    #[inline]
    pub fn new(reader: &'a dyn StackReader, z: i32) -> Self {
        Self { reader, shape: reader.shape(z) }
    }

    /// The same map, on which whatever blocks `walls` counts as an opaque cell or a thin wall.
    #[inline]
    pub fn with_walls(self, walls: Walls) -> Self {
        Self { shape: StackShape { walls, ..self.shape }, ..self }
    }

    /// The same map, without the storeys that lie more than `reach` above or below `z`.
    pub fn around(self, z: i32, reach: u32) -> Self {
        let Range { start: lowest, end } = self.shape.storeys_around(z, reach);
        Self { shape: StackShape { lowest, end, ..self.shape }, ..self }
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.shape.footprint.bounds
    }

    #[inline]
    pub fn tiling(&self) -> Tiling {
        self.shape.footprint.tiling
    }

    /// Lends one of the storeys to `job`. A game may make a storey on the fly, so it cannot be returned.
    #[inline]
    pub fn on_storey<R>(&self, z: i32, job: impl FnOnce(&DynMap<'_>) -> R) -> R {
        call_once(job, |job| self.reader.lend_storey(&self.shape, z, job))
    }

    /// The same for the floors under a storey, as a map in which a floor is an opaque tile.
    #[inline]
    pub fn on_floors<R>(&self, z: i32, job: impl FnOnce(&DynMap<'_>) -> R) -> R {
        call_once(job, |job| self.reader.lend_floors(&self.shape.footprint, z, job))
    }

    /// Whether a cell is on the map and opaque.
    pub fn is_wall(&self, cell: IVec3) -> bool {
        self.shape.has_storey(cell.z) && self.on_storey(cell.z, |map| map.is_wall(cell.truncate()))
    }

    /// Whether a cell on the map counts as a wall if it is the target.
    pub fn is_target_opaque(&self, cell: IVec3) -> bool {
        self.on_storey(cell.z, |map| map.reader.is_target_opaque(cell.truncate()))
    }

    /// Of a cell on the map.
    pub fn elevation(&self, cell: IVec3) -> i16 {
        self.on_storey(cell.z, |map| map.reader.tile_elevation(cell.truncate()))
    }
}

pub(crate) type MapJob<'a> = &'a mut dyn FnMut(&DynMap<'_>);

/// Runs a `FnOnce` with a result as a [`MapJob`], which is a `FnMut` without one.
#[inline]
fn call_once<R>(job: impl FnOnce(&DynMap<'_>) -> R, lend: impl FnOnce(MapJob<'_>)) -> R {
    let (mut job, mut result) = (Some(job), None);
    lend(&mut |map| result = job.take().map(|job| job(map)));
    result.expect("a map is lent exactly once")
}

/// Every cell and storey that a call names is on the map.
pub(crate) trait StackReader {
    fn shape(&self, z: i32) -> StackShape;
    fn lend_storey(&self, shape: &StackShape, z: i32, job: MapJob<'_>);
    fn lend_floors(&self, footprint: &FloorPlan, z: i32, job: MapJob<'_>);
    fn is_floor_under(&self, cell: IVec3) -> bool;
    fn log(&self) -> Option<&ChangeLog>;
    fn link_table(&self) -> Option<&LinkTable>;

    /// A whole ray on a plane of squares, in one call. See [`trace`]. `None` if the ray must go cell by cell.
    fn trace(
        &self,
        shape: &StackShape,
        rule: &Rule,
        eye: IVec2,
        ray: &Ray,
        profile: &Profile,
    ) -> Option<Result<u32, RayStop>>;
}

impl<M: TileMap3d + ?Sized> StackReader for &M {
    fn shape(&self, z: i32) -> StackShape {
        StackShape::of(*self, z)
    }

    fn lend_storey(&self, shape: &StackShape, z: i32, job: MapJob<'_>) {
        let storey = M::storey(self, z);
        or_panic(shape.footprint.check(z, &storey));
        job(&DynMap {
            standing_height: shape.standing_height,
            ..DynMap::new(&&storey).with_walls(shape.walls)
        });
    }

    fn lend_floors(&self, footprint: &FloorPlan, z: i32, job: MapJob<'_>) {
        or_panic(footprint.check(z, &M::storey(self, z)));
        job(&DynMap::new(&&Floors { map: *self, footprint, z }));
    }

    fn is_floor_under(&self, cell: IVec3) -> bool {
        M::has_floor(self, cell)
    }

    fn trace(
        &self,
        shape: &StackShape,
        rule: &Rule,
        eye: IVec2,
        ray: &Ray,
        profile: &Profile,
    ) -> Option<Result<u32, RayStop>> {
        let stack =
            SquareStack { map: *self, footprint: &shape.footprint, walls: shape.walls, eye };
        Some(trace(&stack, rule, ray, profile))
    }

    fn log(&self) -> Option<&ChangeLog> {
        M::changes(self)
    }

    fn link_table(&self) -> Option<&LinkTable> {
        M::links(self).map(|links| &links.table)
    }
}

/// The floors under one storey as a map, so that they are read as walls are, on any tiling.
struct Floors<'a, M: ?Sized> {
    map: &'a M,
    footprint: &'a FloorPlan,
    z: i32,
}

impl<M: TileMap3d + ?Sized> TileMap for Floors<'_, M> {
    fn bounds(&self) -> Bounds {
        self.footprint.bounds
    }

    fn tiling(&self) -> Tiling {
        self.footprint.tiling
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.map.has_floor(tile.extend(self.z))
    }

    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.map.floor_row(start.extend(self.z), len)
    }

    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        self.map.floor_column(start.extend(self.z), len)
    }
}

#[derive(Clone, Copy)]
pub(in crate::storeys) struct LocalStack<'a> {
    pub stack: &'a DynStack<'a>,
    pub frame: LocalFrame,
    pub rule: Rule,
    pub eye: IVec3,
    pub ends: RayEnds,
}

impl<'a> LocalStack<'a> {
    /// For an eye on the map.
    pub fn new(stack: &'a DynStack<'a>, sight: &Sight, eye: IVec3) -> Self {
        stack.on_storey(eye.z, |map| {
            let context = sight.rays_from(map, eye.truncate());
            let ends =
                RayEnds::new(&context.rule, stack.shape.storey_height, eye.z, context.eye_ground());
            Self { stack, frame: context.terrain.frame, rule: context.rule, eye, ends }
        })
    }

    /// Lends one storey to `job`.
    #[inline]
    pub fn on_storey<R>(&self, z: i32, job: impl FnOnce(&RayContext<LocalMap<'_>>) -> R) -> R {
        let frame = self.frame;
        self.stack.on_storey(z, |map| job(&RayContext::at_base(LocalMap { map, frame }, self.rule)))
    }

    /// The tile of any place, if it is on the map.
    #[inline]
    pub fn tile(&self, place: IVec2) -> Option<IVec2> {
        self.frame.tile(place).filter(|&tile| self.stack.bounds().contains(tile))
    }

    /// Follows a ray to a target in range and on the map. See [`trace`].
    pub fn trace(&self, ray: &Ray, profile: &Profile) -> Result<u32, RayStop> {
        let DynStack { reader, shape } = self.stack;
        let in_one_call = || reader.trace(shape, &self.rule, self.frame.eye, ray, profile);
        let traced = if self.frame.is_direct() { in_one_call() } else { None };
        traced.unwrap_or_else(|| trace(self, &self.rule, ray, profile))
    }
}

impl StackTerrain for LocalStack<'_> {
    /// Each storey is checked whenever it is lent.
    fn enter(&self, _: i32) {}

    fn step(
        &self,
        _: &Rule,
        z: i32,
        [from, to]: [IVec2; 2],
        order: impl FnOnce() -> StepOrder,
    ) -> ObstacleHeight {
        self.on_storey(z, |context| context.step(from, to, order))
    }

    fn passing(&self, z: i32, place: IVec2) -> Passing {
        self.on_storey(z, |context| context.terrain.passing(place))
    }

    fn has_floor(&self, z: i32, place: IVec2) -> bool {
        self.tile(place).is_none_or(|tile| self.stack.reader.is_floor_under(tile.extend(z)))
    }
}

/// A game's own type of map as rays meet it, where its storeys are planes of squares.
pub(in crate::storeys) struct SquareStack<'a, M: ?Sized> {
    pub map: &'a M,
    pub footprint: &'a FloorPlan,
    pub walls: Walls,
    pub eye: IVec2,
}

impl<M: TileMap3d + ?Sized> SquareStack<'_, M> {
    /// A storey that a query has not read before.
    #[inline(always)]
    pub fn checked_storey(&self, z: i32) -> impl TileMap {
        let storey = self.map.storey(z);
        or_panic(self.footprint.check(z, &storey));
        storey
    }
}

impl<M: TileMap3d + ?Sized> StackTerrain for SquareStack<'_, M> {
    #[inline(always)]
    fn enter(&self, z: i32) {
        self.checked_storey(z);
    }

    #[inline(always)]
    fn step(
        &self,
        rule: &Rule,
        z: i32,
        [from, to]: [IVec2; 2],
        order: impl FnOnce() -> StepOrder,
    ) -> ObstacleHeight {
        let terrain = SquareMap { map: &self.map.storey(z), walls: self.walls, eye: self.eye };
        RayContext::at_base(terrain, *rule).step(from, to, order)
    }

    #[inline(always)]
    fn passing(&self, z: i32, place: IVec2) -> Passing {
        passing(&self.map.storey(z), self.walls, self.eye + place)
    }

    #[inline(always)]
    fn has_floor(&self, z: i32, place: IVec2) -> bool {
        self.map.has_floor((self.eye + place).extend(z))
    }
}
