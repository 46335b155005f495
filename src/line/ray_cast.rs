//! Rays from any point, in floats.

use core::{cmp::Ordering, iter::FusedIterator};

use glam::{DVec2, IVec2, Vec2};

use super::{LineError, cursor::Cursor};
use crate::map::{Bounds, Edge, TileMap};

/// How many tiles around a map a clipped ray keeps. Clipping rounds, so it may start the ray in a
/// wrong tile. The ray finds its true tiles again within this margin.
pub(crate) const CLIP_MARGIN: f64 = 2.0;

/// A tile that a [`RayCast`] enters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The tile.
    pub tile: IVec2,
    /// How far the ray has come when it enters, in tiles.
    pub distance: f32,
    /// The outward normal of the face entered; zero for the tile that the ray starts in.
    pub normal: IVec2,
}

/// Where a [`RayCast`] first meets a tile or an edge that blocks shots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// That tile, or the tile behind the thin wall.
    pub tile: IVec2,
    /// The point of impact.
    pub point: Vec2,
    /// The normal of the surface, towards the ray; zero if the ray starts in a wall.
    pub normal: IVec2,
    /// The distance to `point`, in tiles.
    pub distance: f32,
    /// The thin wall, if that is what was hit.
    pub thin_wall: Option<Edge>,
}

/// The tiles that a ray from any point crosses, for bullets, picking and raycasters.
///
/// Tile (x, y) covers `x..x + 1` by `y..y + 1`, so its centre is at (x + 0.5, y + 0.5). At an
/// exact corner the ray touches both side tiles, so it never slips between two walls. Without a
/// greatest distance it runs to the end of `i32`.
///
/// The ray is exact for the floats given, but beyond 2^23 an `f32` cannot hold a tile's centre.
/// That far out, shift the map so that the ray starts near (0, 0).
///
/// ```
/// use gridsight::{IVec2, OpacityMap, RayCast, Vec2};
///
/// let map: OpacityMap = "...#".parse()?;
/// let hit = RayCast::new((-10.0, 0.5), Vec2::X)?.first_hit(&map)?.unwrap();
/// assert_eq!((hit.tile, hit.normal, hit.distance), (IVec2::new(3, 0), IVec2::NEG_X, 13.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct RayCast {
    origin: DVec2,
    /// Not normalised: rounding it would move the ray off the corners that it passes exactly.
    direction: DVec2,
    /// The length of `direction`.
    speed: f64,
    /// When the ray ends. At the time `t`, the ray is at `origin + t * direction`.
    last_time: f64,
    /// The tile to report next.
    cursor: Cursor,
    /// When the ray enters that tile.
    time: f64,
    /// The unit step by which the ray enters that tile; zero for the first.
    entry: IVec2,
}

impl RayCast {
    /// The ray from `origin` along `direction`, which may have any length.
    ///
    /// # Errors
    /// If the origin is not finite and within `i32`, or the direction is zero or not finite.
    pub fn new(origin: impl Into<Vec2>, direction: impl Into<Vec2>) -> Result<Self, LineError> {
        Self::from_parts(checked_point(origin.into())?, direction.into().as_dvec2(), f64::INFINITY)
    }

    /// The segment from `from` to `to`. A tile that it only reaches at `to` is included, whereas a
    /// [`Dda`](super::Dda) ends in the tile that holds `to`.
    ///
    /// # Errors
    /// If a point is not finite and within `i32`, or the two are the same.
    pub fn between(from: impl Into<Vec2>, to: impl Into<Vec2>) -> Result<Self, LineError> {
        let from = checked_point(from.into())?;
        let to = checked_point(to.into())?;
        Self::from_parts(from, to - from, 1.0)
    }

    fn from_parts(origin: DVec2, direction: DVec2, last_time: f64) -> Result<Self, LineError> {
        if !direction.is_finite() || direction == DVec2::ZERO {
            return Err(LineError::BadDirection);
        }
        let sign_of = |c: f64| i32::from(c > 0.0) - i32::from(c < 0.0);
        let sign = IVec2::new(sign_of(direction.x), sign_of(direction.y));
        let cursor = Cursor::new(origin.floor().as_ivec2(), sign);
        let speed = direction.length();
        Ok(Self { origin, direction, speed, last_time, cursor, time: 0.0, entry: IVec2::ZERO })
    }

    /// Ends the ray `distance` tiles from its origin, unless it ends sooner.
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

    /// The first tile or edge on the ray that blocks shots. A ray from outside the map enters it in
    /// constant time. One that starts on a wall's face and leads away, as a ricochet does, does
    /// not hit that wall. Height and haze play no part.
    ///
    /// # Errors
    /// If the map is endless and the ray is too, or if the map has hexagons or wraps.
    pub fn first_hit(mut self, map: &(impl TileMap + ?Sized)) -> Result<Option<Hit>, LineError> {
        if !map.tiling().is_square_plane() {
            return Err(LineError::NotSquare);
        }
        let bounds = map.bounds();
        if bounds.is_endless() && self.last_time.is_infinite() {
            return Err(LineError::Endless);
        }
        self.leave_start_border();
        self.clip_near(bounds);
        // The last two tiles. Across a corner, the ray comes from both of them.
        let mut behind = [None; 2];
        while self.is_running() {
            let tile = self.cursor.tile;
            if bounds.contains(tile) {
                for from in behind.into_iter().flatten() {
                    let thin_wall =
                        Edge::try_between(from, tile).filter(|&edge| map.edge_blocks_shots(edge));
                    if thin_wall.is_some() {
                        return Ok(Some(self.hit(from - tile, thin_wall)));
                    }
                }
                if map.blocks_shots(tile) {
                    return Ok(Some(self.hit(-self.entry, None)));
                }
            }
            behind = [bounds.contains(tile).then_some(tile), behind[0]];
            self.advance();
        }
        Ok(None)
    }

    fn hit(&self, normal: IVec2, thin_wall: Option<Edge>) -> Hit {
        let tile = self.cursor.tile;
        let point = self.origin + self.direction * self.time;
        let point = point.clamp(tile.as_dvec2(), tile.as_dvec2() + 1.0).as_vec2();
        Hit { tile, point, normal, distance: self.distance(), thin_wall }
    }

    /// Moves a ray that starts on a border into the tile that it is heading for.
    fn leave_start_border(&mut self) {
        if self.entry == IVec2::ZERO {
            // A point on a border belongs to the tile after it, so only a ray that heads towards
            // lesser coordinates leaves at once.
            let leaves = [0, 1].map(|axis| i32::from(self.time_to_border(axis) == 0.0));
            self.cursor.tile = self.cursor.tile.saturating_sub(leaves.into());
        }
    }

    /// Cuts the ray down to `bounds` and the [`CLIP_MARGIN`] around them.
    fn clip_near(&mut self, bounds: Bounds) {
        let min = bounds.min().as_dvec2() - CLIP_MARGIN;
        let max = bounds.max().as_dvec2() + CLIP_MARGIN;
        let mut first_time = self.time;
        for axis in 0..2 {
            let low = min[axis] - self.origin[axis];
            let high = max[axis] - self.origin[axis];
            if self.cursor.sign[axis] != 0 {
                let time_at_low = low / self.direction[axis];
                let time_at_high = high / self.direction[axis];
                first_time = first_time.max(time_at_low.min(time_at_high));
                self.last_time = self.last_time.min(time_at_low.max(time_at_high));
            } else if low > 0.0 || high < 0.0 {
                self.stop();
            }
        }
        if first_time > self.time {
            let tile = (self.origin + self.direction * first_time).floor().as_ivec2();
            self.cursor = Cursor::new(tile, self.cursor.sign);
            self.time = first_time;
        }
    }

    fn is_running(&self) -> bool {
        self.time <= self.last_time
    }

    fn stop(&mut self) {
        self.last_time = f64::NEG_INFINITY;
    }

    fn distance(&self) -> f32 {
        (self.time * self.speed) as f32
    }

    /// When the ray leaves the current tile on one axis. This is measured from the origin each
    /// time, so rounding errors do not add up.
    fn time_to_border(&self, axis: usize) -> f64 {
        let sign = self.cursor.sign[axis];
        if sign == 0 {
            return f64::INFINITY;
        }
        let border = f64::from(self.cursor.tile[axis]) + f64::from(sign.max(0));
        ((border - self.origin[axis]) / self.direction[axis]).abs()
    }

    fn advance(&mut self) {
        let mut order = Ordering::Equal;
        if !self.cursor.is_rounding_corner() {
            let x_time = self.time_to_border(0);
            let y_time = self.time_to_border(1);
            order = x_time.total_cmp(&y_time);
            self.time = x_time.min(y_time);
        }
        let before = self.cursor.tile;
        self.entry = self.cursor.advance(order);
        let has_left_i32 = before.chebyshev_distance(self.cursor.tile) > 1;
        if has_left_i32 {
            self.stop();
        }
    }
}

fn checked_point(point: Vec2) -> Result<DVec2, LineError> {
    let point = point.as_dvec2();
    let is_inside = point.cmpge(IVec2::MIN.as_dvec2()) & point.cmple(IVec2::MAX.as_dvec2());
    is_inside.all().then_some(point).ok_or(LineError::BadPoint)
}

impl Iterator for RayCast {
    type Item = Crossing;

    fn next(&mut self) -> Option<Crossing> {
        if !self.is_running() {
            return None;
        }
        let crossing =
            Crossing { tile: self.cursor.tile, distance: self.distance(), normal: -self.entry };
        self.advance();
        Some(crossing)
    }
}

impl FusedIterator for RayCast {}
