//! Rays from any point in space, in floats, and the cursor that takes any segment from cell to cell.

use core::iter::FusedIterator;

use glam::{DVec3, IVec3, Vec3};

use crate::line::LineError;

/// A cell that a [`RayCast3d`] enters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing3d {
    /// The cell.
    pub cell: IVec3,
    /// How far the ray has come when it enters, in cells.
    pub distance: f32,
    /// The outward normal of the face entered; zero for the cell that the ray starts in.
    pub normal: IVec3,
}

/// The cells that a ray from any point crosses, for picking voxels: a [`RayCast`](crate::RayCast) in three
/// dimensions.
///
/// Cell (x, y, z) is the cube from there to (x + 1, y + 1, z + 1). If your storeys are taller than their
/// tiles are wide, divide the z of the origin and of the direction by that ratio. Through an exact edge or
/// corner the ray touches all cells around it, so it never slips between two voxels. Without a greatest
/// distance it runs to the end of `i32`.
///
/// ```
/// use gridsight::{Bounds, IVec3, RayCast3d, TerrainMap3d, Vec3};
///
/// let mut world = TerrainMap3d::new(Bounds::from_size(8, 8), 0..8, 1);
/// world.set_opaque((3, 3, 2), true);
/// let hit = RayCast3d::new((3.5, 3.5, 100.0), Vec3::NEG_Z)?.first_hit(&world)?.unwrap();
/// let (to_dig, to_build) = (hit.cell, hit.cell + hit.normal);
/// assert_eq!((to_dig, to_build), (IVec3::new(3, 3, 2), IVec3::new(3, 3, 3)));
/// # Ok::<(), gridsight::LineError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
#[doc(alias = "voxel_traversal")]
pub struct RayCast3d {
    pub(super) origin: DVec3,
    /// Not normalised: rounding it would move the ray off the corners that it passes exactly.
    pub(super) direction: DVec3,
    /// The length of `direction`.
    speed: f64,
    /// When the ray ends. At the time `t`, the ray is at `origin + t * direction`.
    pub(super) last_time: f64,
    /// The cell to report next.
    pub(super) cursor: CellCursor,
    /// When the ray enters that cell.
    pub(super) time: f64,
    /// The next border on each axis, and when the ray meets it. Each time is
    /// worked out from the origin, so rounding errors do not add up.
    borders: DVec3,
    pub(super) border_times: DVec3,
}

impl RayCast3d {
    /// The ray from `origin` along `direction`, which may have any length.
    ///
    /// # Errors
    /// If the origin is not finite and within `i32`, or the direction is zero or not finite.
    #[inline]
    pub fn new(origin: impl Into<Vec3>, direction: impl Into<Vec3>) -> Result<Self, LineError> {
        Self::from_parts(checked_point(origin.into())?, direction.into().as_dvec3(), f64::INFINITY)
    }

    /// The segment from `from` to `to`. A cell that it only reaches at `to` is included.
    ///
    /// # Errors
    /// If a point is not finite and within `i32`, or the two are the same.
    #[inline]
    pub fn between(from: impl Into<Vec3>, to: impl Into<Vec3>) -> Result<Self, LineError> {
        let from = checked_point(from.into())?;
        let to = checked_point(to.into())?;
        Self::from_parts(from, to - from, 1.0)
    }

    fn from_parts(origin: DVec3, direction: DVec3, last_time: f64) -> Result<Self, LineError> {
        if !direction.is_finite() || direction == DVec3::ZERO {
            return Err(LineError::BadDirection);
        }
        let sign = direction.to_array().map(|way| i32::from(way > 0.0) - i32::from(way < 0.0));
        let mut ray = Self {
            origin,
            direction,
            speed: direction.length(),
            last_time,
            cursor: CellCursor::new(IVec3::ZERO, sign.into()),
            time: 0.0,
            borders: DVec3::ZERO,
            border_times: DVec3::ZERO,
        };
        ray.jump_to(origin.floor().as_ivec3());
        Ok(ray)
    }

    /// Ends the ray `distance` cells from its origin, unless it ends sooner.
    ///
    /// # Errors
    /// If `distance` is negative or not finite.
    pub fn with_max_distance(mut self, distance: f32) -> Result<Self, LineError> {
        if !(distance.is_finite() && distance >= 0.0) {
            return Err(LineError::BadDistance);
        }
        self.last_time = self.last_time.min(f64::from(distance) / self.speed);
        Ok(self)
    }

    /// Puts the ray into a cell, as if it had started there.
    pub(super) fn jump_to(&mut self, cell: IVec3) {
        let sign = self.cursor.sign;
        self.cursor = CellCursor::new(cell, sign);
        self.borders = cell.as_dvec3() + sign.max(IVec3::ZERO).as_dvec3();
        for axis in 0..3 {
            self.border_times[axis] =
                if sign[axis] == 0 { f64::INFINITY } else { self.time_of_border(axis) };
        }
    }

    #[inline]
    fn time_of_border(&self, axis: usize) -> f64 {
        ((self.borders[axis] - self.origin[axis]) / self.direction[axis]).abs()
    }

    #[inline]
    pub(super) fn is_running(&self) -> bool {
        self.time <= self.last_time
    }

    #[inline]
    pub(super) fn stop(&mut self) {
        self.last_time = f64::NEG_INFINITY;
    }

    #[inline]
    pub(super) fn crossing(&self) -> Crossing3d {
        Crossing3d {
            cell: self.cursor.cell(),
            distance: (self.time * self.speed) as f32,
            normal: -self.cursor.sign * self.cursor.crossed.first().units(),
        }
    }

    #[inline]
    pub(super) fn advance(&mut self) {
        if !self.cursor.go_round_corner() {
            self.time = self.border_times.min_element();
            let is_next = self.border_times.to_array().map(|time| time == self.time);
            self.cursor.cross(AxisSet::new(is_next));
            for axis in (0..3).filter(|&axis| is_next[axis]) {
                self.borders[axis] += f64::from(self.cursor.sign[axis]);
                self.border_times[axis] = self.time_of_border(axis);
            }
        }
        if self.cursor.has_wrapped() {
            self.stop();
        }
    }
}

fn checked_point(point: Vec3) -> Result<DVec3, LineError> {
    let point = point.as_dvec3();
    let is_inside = point.cmpge(IVec3::MIN.as_dvec3()) & point.cmple(IVec3::MAX.as_dvec3());
    is_inside.all().then_some(point).ok_or(LineError::BadPoint)
}

impl Iterator for RayCast3d {
    type Item = Crossing3d;

    #[inline]
    fn next(&mut self) -> Option<Crossing3d> {
        if !self.is_running() {
            return None;
        }
        let crossing = self.crossing();
        self.advance();
        Some(crossing)
    }
}

impl FusedIterator for RayCast3d {}

/// Some of the three axes, with x in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct AxisSet(u8);

impl AxisSet {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn new([x, y, z]: [bool; 3]) -> Self {
        Self(u8::from(x) | u8::from(y) << 1 | u8::from(z) << 2)
    }

    #[inline]
    pub fn contains(self, axis: usize) -> bool {
        self.0 >> axis & 1 != 0
    }

    /// The first of them, unless there is none.
    #[inline]
    pub fn first(self) -> Self {
        Self(self.0 & self.0.wrapping_neg())
    }

    /// 1 on these axes, and 0 on the others.
    #[inline]
    pub fn units(self) -> IVec3 {
        [0, 1, 2].map(|axis| i32::from(self.contains(axis))).into()
    }

    /// The next subset of `whole`, counting in binary. Subtracting `whole` adds 1 and carries through the bits that it lacks.
    #[inline]
    fn next_part_of(self, whole: Self) -> Self {
        Self(self.0.wrapping_sub(whole.0) & whole.0)
    }
}

/// The cell that a segment has got to.
///
/// Where the segment crosses two or three borders at once, the cursor visits every cell around that edge
/// or corner. It takes them in the order x, y, xy, z, xz, yz, xyz, which is its own reverse from the other
/// end, and which in a plane is the order of the 2D walkers.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellCursor {
    /// The cell before the last crossing.
    before: IVec3,
    /// The sign of the segment's direction on each axis.
    pub sign: IVec3,
    /// The borders of that crossing, and those of them that lie between `before` and the cursor.
    crossing: AxisSet,
    pub crossed: AxisSet,
}

impl CellCursor {
    #[inline]
    pub fn new(cell: IVec3, sign: IVec3) -> Self {
        Self { before: cell, sign, crossing: AxisSet::NONE, crossed: AxisSet::NONE }
    }

    /// The cell wraps at the ends of `i32`, where every caller stops.
    #[inline]
    pub fn cell(&self) -> IVec3 {
        self.before.wrapping_add(self.sign * self.crossed.units())
    }

    /// Whether the cursor has wrapped round the ends of `i32`.
    #[inline]
    pub fn has_wrapped(&self) -> bool {
        self.before.checked_add(self.sign * self.crossed.units()).is_none()
    }

    /// Moves to the next cell around an edge or a corner, and returns `true`, if there is one.
    #[inline]
    pub fn go_round_corner(&mut self) -> bool {
        let has_more = self.crossed != self.crossing;
        if has_more {
            self.crossed = self.crossed.next_part_of(self.crossing);
        }
        has_more
    }

    /// Moves to the first cell of a crossing of these borders.
    #[inline]
    pub fn cross(&mut self, borders: AxisSet) {
        *self = Self { before: self.cell(), crossing: borders, crossed: borders.first(), ..*self };
    }
}
