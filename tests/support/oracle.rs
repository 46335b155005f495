//! The rule of sight, written down as naively as the docs state it.

use gridsight::{Bounds, Corners, IVec2, RangeShape, Sight, TileMap};

use super::Tiles;
use super::geometry::{Geometry, Ray, wide};

/// A map as the oracle asks it. It names an edge by its two tiles, since only the library can make an
/// `Edge`, and would have to say for that which tiles are neighbours.
pub trait OracleMap: TileMap {
    fn has_thin_wall_between(&self, a: IVec2, b: IVec2) -> bool;
    fn low_wall_between(&self, a: IVec2, b: IVec2) -> u16;
}

/// A plane of squares that has only opaque tiles and elevation.
pub struct WallsAndHills<'a>(pub &'a dyn TileMap);

impl TileMap for WallsAndHills<'_> {
    fn bounds(&self) -> Bounds {
        self.0.bounds()
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.0.is_opaque(tile)
    }

    fn elevation(&self, tile: IVec2) -> i16 {
        self.0.elevation(tile)
    }
}

impl OracleMap for WallsAndHills<'_> {
    fn has_thin_wall_between(&self, _: IVec2, _: IVec2) -> bool {
        false
    }

    fn low_wall_between(&self, _: IVec2, _: IVec2) -> u16 {
        0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Sloped,
    ByLevels,
    Unobstructed,
}

/// What a shot has that a line of sight has not.
#[derive(Clone, Copy, Debug)]
pub struct Throw {
    /// `Some` for an arc.
    pub apex: Option<u16>,
    /// The height of the creature in a tile, or 0.
    pub creatures: fn(IVec2) -> u16,
}

impl Default for Throw {
    fn default() -> Self {
        Self { apex: None, creatures: |_| 0 }
    }
}

/// A sight in plain numbers, so that the oracle need not trust `Sight`.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub radius: u32,
    pub shape: RangeShape,
    pub corners: Corners,
    pub haze_limit: u32,
    pub cone: Option<(IVec2, u32)>,
    pub by_touch: bool,
    pub body: (u32, u32),
    /// Of the eye and of the target.
    pub heights: (u16, u16),
    pub mode: Mode,
}

impl Rules {
    /// The defaults, on a map of the default standing height.
    pub fn plain(radius: u32) -> Self {
        let (shape, corners, mode) = (RangeShape::Rounded, Corners::Sealed, Mode::Sloped);
        Self {
            radius,
            shape,
            corners,
            haze_limit: 254,
            cone: None,
            by_touch: false,
            body: (1, 1),
            heights: (2, 2),
            mode,
        }
    }

    pub fn sight(&self) -> Sight {
        self.sight_without_heights()
            .with_target_height(self.heights.1)
            .with_eye_height(self.heights.0)
    }

    pub fn sight_without_heights(&self) -> Sight {
        let sight = Sight::new(self.radius).with_shape(self.shape).with_corners(self.corners);
        let sight = sight.with_haze_limit(self.haze_limit).with_body(self.body.0, self.body.1);
        let sight = if self.by_touch { sight.cone_by_touch() } else { sight };
        let sight = match self.mode {
            Mode::Sloped => sight,
            Mode::ByLevels => sight.by_levels(),
            Mode::Unobstructed => sight.unobstructed(),
        };
        self.cone.map_or(sight, |(facing, degrees)| {
            sight.with_cone(facing.as_vec2(), degrees as f32).unwrap()
        })
    }

    /// These rules without what makes sight one-way, and the rules for looking back.
    pub fn mutual(self) -> [Self; 2] {
        let mode = if self.mode == Mode::ByLevels { Mode::Sloped } else { self.mode };
        let there = Self { cone: None, mode, ..self };
        [there, Self { heights: (self.heights.1, self.heights.0), ..there }]
    }

    pub fn view(&self, map: &dyn OracleMap, viewer: IVec2) -> Tiles {
        map.bounds().tiles().filter(|&tile| self.sees(map, viewer, tile)).map(Into::into).collect()
    }

    /// The tiles of a body whose corner is on the map, or near one that does not wrap.
    pub fn eyes(&self, map: &dyn TileMap, viewer: IVec2) -> impl Iterator<Item = IVec2> + use<> {
        let (geometry, [x, y], (width, height)) = (Geometry::of(map), wide(viewer), self.body);
        (0..width * height).filter_map(move |i| {
            geometry.tile([x + i64::from(i % width), y + i64::from(i / width)])
        })
    }

    /// Each eye, with the offset of each nearest copy of the target that range and cone accept.
    pub fn looks(&self, map: &dyn OracleMap, viewer: IVec2, target: IVec2) -> Vec<(IVec2, IVec2)> {
        let geometry = Geometry::of(map);
        let eyes = self.eyes(map, viewer).filter(|_| map.bounds().contains(target));
        let looks = eyes.flat_map(|eye| {
            geometry.offsets(eye, target).into_iter().map(move |offset| (eye, offset))
        });
        looks.filter(|&(_, offset)| self.covers(&geometry, offset)).collect()
    }

    pub fn sees(&self, map: &dyn OracleMap, viewer: IVec2, target: IVec2) -> bool {
        self.looks(map, viewer, target)
            .into_iter()
            .any(|(eye, offset)| self.showing(map, eye, offset).next().is_some())
    }

    /// The rays that show the tile at an offset.
    pub fn showing<'a>(
        &'a self,
        map: &'a dyn OracleMap,
        eye: IVec2,
        offset: IVec2,
    ) -> impl Iterator<Item = Ray> + 'a {
        let geometry = Geometry::of(map);
        let is_wall = map.is_opaque(geometry.moved(eye, offset).unwrap());
        let others = geometry
            .courses(offset)
            .filter(move |_| is_wall)
            .flat_map(|course| course.fan())
            .map(|(ray, _)| ray);
        let rays = geometry.courses(offset).flat_map(|course| course.lanes()).chain(others);
        rays.filter(move |ray| self.reaches(map, eye, ray, self.heights.1.into(), 1) == Some(true))
    }

    /// Whether range and cone accept an offset.
    pub fn covers(&self, geometry: &Geometry, offset: IVec2) -> bool {
        let ([x, y], r) = (wide(offset).map(i64::abs), i64::from(self.radius));
        let in_range = match self.shape {
            _ if geometry.layout.is_some() => x.max(y).max((offset.x + offset.y).abs().into()) <= r,
            RangeShape::Circle => x * x + y * y <= r * r,
            RangeShape::Rounded => x * x + y * y <= r * r + r,
            RangeShape::Square => x.max(y) <= r,
            RangeShape::Diamond => x + y <= r,
            other => panic!("the oracle does not know {other:?}"),
        };
        let in_cone = |(facing, degrees): (IVec2, u32)| {
            let turn_to = |to: [f64; 2]| {
                (geometry.angle(to) - geometry.angle(facing.as_dvec2().into()) + 540.0) % 360.0
                    - 180.0
            };
            // The documented margin for rounded facings.
            let is_inside = |turn: f64| turn.abs() <= f64::from(degrees) / 2.0 + 0.000_05;
            let is_touched = geometry.courses(offset).any(|course| {
                let aside = [(-0.5, course.column > 0), (0.5, course.column < course.depth)];
                let [a, b] = aside.map(|(half, is_in)| {
                    turn_to(
                        (offset.as_dvec2() + course.across.as_dvec2() * half * f64::from(is_in))
                            .into(),
                    )
                });
                is_inside(a) || is_inside(b) || (a * b < 0.0 && (a - b).abs() < 180.0)
            });
            let depth = geometry.courses(offset).next().map_or(0, |course| course.depth);
            let mut lanes = geometry.courses(facing).flat_map(|course| course.lanes());
            let is_faced = lanes.any(|lane| lane.offset(depth) == offset);
            is_inside(turn_to(offset.as_dvec2().into()))
                || is_faced
                || (self.by_touch && is_touched)
        };
        in_range && (offset == IVec2::ZERO || self.cone.is_none_or(in_cone))
    }

    /// Whether a ray gets to the point `height / scale` above its target. `None` if it leaves the map.
    pub fn reaches(
        &self,
        map: &dyn OracleMap,
        eye: IVec2,
        ray: &Ray,
        height: i64,
        scale: i64,
    ) -> Option<bool> {
        self.flies(map, eye, ray, (height, scale), &Throw::default())
    }

    /// The same for a shot, which may arc and meet creatures.
    pub fn flies(
        &self,
        map: &dyn OracleMap,
        eye: IVec2,
        ray: &Ray,
        (height, scale): (i64, i64),
        throw: &Throw,
    ) -> Option<bool> {
        let (geometry, n) = (Geometry::of(map), ray.course.depth);
        let at = |offset| geometry.moved(eye, offset);
        let path: Vec<IVec2> = (0..=n).map(|k| at(ray.offset(k))).collect::<Option<_>>()?;
        let ground = |tile: IVec2| i64::from(map.elevation(tile));
        let (target, start) = (path[n as usize], ground(eye) + i64::from(self.heights.0));
        let end = match self.mode {
            Mode::ByLevels if ground(target) > start => return Some(false),
            Mode::ByLevels => start * scale,
            Mode::Sloped | Mode::Unobstructed => ground(target) * scale + height,
        };
        let is_above = |top: i64, halves: i32| {
            let (done, left) = (i64::from(halves), i64::from(2 * n - halves));
            let arc = 4 * i64::from(throw.apex.unwrap_or(0)) * scale * done * left;
            top * scale * (done + left).pow(2)
                > (start * scale * left + end * done) * (done + left) + arc
        };
        let is_below_top = |tile: IVec2, height: u16, k: i32| {
            height == u16::MAX || is_above(ground(tile) + i64::from(height), 2 * k)
        };
        let between = || (1..n).map(|k| (k, path[k as usize]));
        let is_hit = |(k, tile): (i32, IVec2)| {
            let height = (throw.creatures)(tile);
            height > 0 && is_below_top(tile, height, k)
        };
        if between().any(is_hit) {
            return Some(false);
        }
        if self.mode == Mode::Unobstructed {
            return Some(true);
        }

        let is_step_blocked =
            |k: i32| self.is_step_blocked(map, eye, ray, k, &|top| is_above(top, 2 * k - 1));
        let haze_in = |tile: IVec2, k: i32| {
            let counts = throw.apex.is_none() && is_below_top(tile, map.haze_height(tile), k);
            if counts { u32::from(map.haze(tile)) } else { 0 }
        };
        Some(
            between().all(|(k, tile)| !map.is_opaque(tile) && !is_above(ground(tile), 2 * k))
                && between().map(|(k, tile)| haze_in(tile, k)).sum::<u32>() <= self.haze_limit
                && !(1..=n).any(is_step_blocked),
        )
    }

    /// Whether the step to depth `k` is shut to a ray that stays on the map. `is_above` says whether a level
    /// lies above the ray half-way through that step.
    pub fn is_step_blocked(
        &self,
        map: &dyn OracleMap,
        eye: IVec2,
        ray: &Ray,
        k: i32,
        is_above: &dyn Fn(i64) -> bool,
    ) -> bool {
        let geometry = Geometry::of(map);
        let at = |offset| geometry.moved(eye, offset).unwrap();
        let (from, to) = (at(ray.offset(k - 1)), at(ray.offset(k)));
        let is_closed = |a, b| {
            let low_wall = i64::from(map.low_wall_between(a, b));
            let ground = i64::from(map.elevation(a).max(map.elevation(b)));
            map.has_thin_wall_between(a, b) || (low_wall > 0 && is_above(ground + low_wall))
        };
        let Some(sides) = ray.sides(k).filter(|_| geometry.layout.is_none()) else {
            return is_closed(from, to);
        };
        let sides = sides.map(at);
        let fenced = sides.map(|side| is_closed(from, side) || is_closed(side, to));
        let is_cliff = |side: IVec2| {
            let ground = map.elevation(side);
            ground > map.elevation(from) && ground > map.elevation(to) && is_above(ground.into())
        };
        let walled = sides.map(|side| map.is_opaque(side) || is_cliff(side));
        let is_into_clear = !map.is_opaque(to);
        let both_ways_shut = (fenced[0] || walled[0]) && (fenced[1] || walled[1]);
        (both_ways_shut && (fenced[0] || fenced[1]))
            || (self.corners != Corners::Open && walled[0] && walled[1] && is_into_clear)
            || (self.corners == Corners::Solid && (fenced[0] || (walled[0] && is_into_clear)))
    }

    /// The share of the target that shows to the best eye, from 0 to 1. `None` if it is not seen.
    pub fn exposure(&self, map: &dyn OracleMap, viewer: IVec2, target: IVec2) -> Option<f64> {
        const STEPS: i64 = 1 << 12;
        let share = |(eye, offset): (IVec2, IVec2)| {
            self.showing(map, eye, offset).next()?;
            let (mut shown, mut all) = (0.0, 0.0);
            for (ray, width) in Geometry::of(map).courses(offset).flat_map(|course| course.fan()) {
                let reaches = |step: i64| {
                    self.reaches(map, eye, &ray, i64::from(self.heights.1) * step, STEPS)
                };
                if reaches(STEPS).is_some() {
                    // The least step of the target's height that the ray reaches, by bisection.
                    let lowest = (0..13).rev().fold(0, |step, bit| {
                        if reaches(step + (1 << bit) - 1) == Some(true) {
                            step
                        } else {
                            step + (1 << bit)
                        }
                    });
                    shown += width * (STEPS - lowest.min(STEPS)) as f64 / STEPS as f64;
                    all += width;
                }
            }
            Some(shown / all)
        };
        self.looks(map, viewer, target).into_iter().filter_map(share).reduce(f64::max)
    }
}
