//! A ray from the side: the storeys, floors and cells that it comes to, whichever lane it takes.
//!
//! ```text
//!             tile 0   tile 1   tile 2
//!   z = 2   |        |        |   b    |     The ray makes its first step in storey 0, and its
//!           +--------+--------+-/------+     second in storey 1. In tile 1 it passes two cells and
//!   z = 1   |        |     /  /        |     the floor between them. In tile 2 it passes the cell
//!           +--------+-/------+--------+     below the target, and the target's floor.
//!   z = 0   |   a    /        |        |
//! ```

use core::ops::RangeInclusive;

use crate::sight::Sight;
use crate::sight::rule::{ObstacleHeight, Passing, RayEnd, Rule, Trajectory};

/// How high a ray is at one point of its way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RayHeight {
    pub z: i32,
    /// Above the base of that storey, in parts of which `unit` make one unit of height.
    above_base: i64,
    unit: i64,
}

impl RayHeight {
    /// Whether an obstacle in the same storey stops the ray. A ray that grazes it passes.
    #[inline]
    pub fn is_below(self, obstacle: ObstacleHeight) -> bool {
        self.above_base < i64::from(obstacle.0) * self.unit
    }

    /// A level ray that the same obstacles stop, for the 2D code that names them.
    pub fn as_trajectory(self) -> Trajectory {
        let level = (self.above_base / self.unit) as i32;
        Trajectory { start: level, end: level, depth: 1, apex: 0 }
    }

    /// Above the base of its storey, for drawing.
    pub fn height(self) -> f64 {
        self.above_base as f64 / self.unit as f64
    }
}

/// A ray's way through one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellPassage {
    pub depth: i32,
    pub z: i32,
    /// Where the ray is at the centre of the tile, which may be in another storey.
    pub centre: RayHeight,
    is_between_ends: bool,
    storey_height: i64,
}

impl CellPassage {
    /// The haze that the ray gathers in the cell, or why it ends there.
    #[inline(always)]
    pub fn meet(&self, passing: Passing) -> Result<u32, RayEnd> {
        if passing.is_opaque() {
            return Err(RayEnd::Opaque);
        }
        let meets_ground = self.is_between_ends && self.centre.z == self.z;
        if meets_ground && self.centre.is_below(passing.obstacle) {
            return Err(RayEnd::Ground);
        }
        let is_in_haze = passing.haze != 0 && self.is_below_top(passing.haze_top);
        Ok(if is_in_haze { passing.haze.into() } else { 0 })
    }

    /// Whether haze or a creature in the cell reaches above the ray at the centre of the tile.
    pub fn is_below_top(&self, top: ObstacleHeight) -> bool {
        let base = (i64::from(self.z) - i64::from(self.centre.z)) * self.storey_height;
        let limit = i64::from(ObstacleHeight::ENDLESS.0);
        let from_centre_storey = (base + i64::from(top.0)).clamp(-limit, limit);
        top == ObstacleHeight::ENDLESS
            || self.centre.is_below(ObstacleHeight(from_centre_storey as i32))
    }
}

/// Follows the stages of a ray. An error ends the ray.
pub(crate) trait StageVisitor {
    type End;

    /// The ray steps into the tile at `depth`, and is at `altitude` half-way.
    fn step(&mut self, depth: i32, altitude: RayHeight) -> Result<(), Self::End>;

    /// In the tile at `depth`, it goes from one storey to the next, where there may be a floor.
    fn change_storey(&mut self, depth: i32, from: i32, to: i32) -> Result<(), Self::End>;

    /// It passes through the cell that it has just entered, which is not that of the target.
    fn pass(&mut self, passage: &CellPassage) -> Result<(), Self::End>;
}

/// The height of a ray all along its way, in exact integers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub eye: RayHeight,
    pub target: RayHeight,
    /// The steps from the eye to the target.
    pub depth: i32,
    /// What the first half step adds to the altitude, and by how much less each further one adds.
    rise: i64,
    bend: i64,
    storey_height: i64,
    /// An arc stays in this storey however high it flies.
    top_z: i32,
}

impl Profile {
    /// Up to this many steps and storeys, no product overflows.
    pub const MAX_SPAN: i64 = 1 << 16;

    /// A straight ray to a `level` of the storey `z`.
    #[inline]
    pub fn new(ends: &RayEnds, depth: i32, z: i32, level: i64) -> Self {
        // With all levels multiplied by the number of half steps, each of those adds a whole number.
        let half_steps = i64::from(2 * depth).max(1);
        let altitude =
            |z, level| RayHeight { z, above_base: level * half_steps, unit: FINE * half_steps };
        Self {
            eye: altitude(ends.eye_z, ends.eye_level),
            target: altitude(z, level),
            depth,
            rise: ends.rise_to(z, level),
            bend: 0,
            storey_height: ends.storey_height / FINE,
            top_z: i32::MAX,
        }
    }

    /// An arc over this straight ray, on a map whose top storey is `top_z`.
    pub fn arcing(self, apex: u16, top_z: i32) -> Self {
        // After `h` of `all` half steps, the arc adds `4 * apex * h * (all - h) / all²`. Multiplying the
        // levels by `all` once more makes that whole. `h * (all - h)` grows by `all - 1` in the first
        // half step, and by 2 less in each further one.
        let all = i64::from(2 * self.depth).max(1);
        let scaled = |RayHeight { z, above_base, unit }| RayHeight {
            z,
            above_base: above_base * all,
            unit: unit * all,
        };
        let lift = 4 * i64::from(apex) * FINE;
        Self {
            eye: scaled(self.eye),
            target: scaled(self.target),
            rise: self.rise * all + lift * (all - 1),
            bend: 2 * lift,
            top_z: top_z.max(self.target.z),
            ..self
        }
    }

    /// The same ray, going on far beyond its target and any range.
    pub fn continued(self) -> Self {
        if self.depth > 0 {
            return Self { depth: Self::MAX_SPAN as i32 * 2, ..self };
        }
        let storeys = (self.target.z.cmp(&self.eye.z) as i32) * Self::MAX_SPAN as i32;
        Self {
            target: RayHeight { z: self.target.z.saturating_add(storeys), ..self.target },
            ..self
        }
    }

    #[inline]
    fn climb(&self) -> Climb<'_> {
        Climb {
            profile: self,
            at: self.eye,
            rise: self.rise,
            storey: self.storey_height * self.eye.unit,
        }
    }

    /// The ray on its way into the tile at `depth`: half a step before it, or at the eye.
    #[inline]
    fn climb_into(&self, depth: i32) -> Climb<'_> {
        let start = self.climb();
        if depth == 0 {
            return start;
        }
        let half_steps = i128::from(2 * depth - 1);
        let risen = half_steps * i128::from(self.rise)
            - i128::from(self.bend) * (half_steps * (half_steps - 1) / 2);
        let above_base = i128::from(self.eye.above_base) + risen;
        let (z, storey) = (i128::from(self.eye.z), i128::from(start.storey));
        let storeys = above_base.div_euclid(storey).min(i128::from(self.top_z) - z);
        let (z, above_base) = ((z + storeys) as i32, (above_base - storeys * storey) as i64);
        let rise = self.rise - self.bend * half_steps as i64;
        Climb { at: RayHeight { z, above_base, ..self.eye }, rise, ..start }
    }

    /// How high the ray is at the centre of the eye's tile. Straight up or down, the lower end stands for the centre,
    /// so that both ways agree.
    #[inline]
    pub fn first_centre(&self) -> RayHeight {
        let is_shaft_down = self.depth == 0 && self.target.z < self.eye.z;
        if is_shaft_down { self.target } else { self.eye }
    }

    /// How high the ray is as it enters the tile at `depth`.
    pub fn entering(&self, depth: i32) -> RayHeight {
        self.climb_into(depth).at
    }

    /// For a straight ray to another storey: the depth of the tile in which it leaves the eye's storey, and
    /// the z of the floor that it meets there.
    #[inline]
    pub fn first_floor(&self) -> (i32, i32) {
        (self.depth_of_floor(0), self.eye.z + i32::from(self.rise > 0))
    }

    /// For such a ray: the depth of the tile in which it changes storeys, when it has done so `count` times
    /// before.
    #[inline]
    pub fn depth_of_floor(&self, count: u32) -> i32 {
        let RayHeight { above_base, unit, .. } = self.eye;
        let storey = self.storey_height * unit;
        // On its way up the ray has left once it is at the top, and on its way down once it is below the base.
        let room = if self.rise > 0 { storey - above_base - 1 } else { above_base };
        let half_steps = (room + i64::from(count) * storey) / self.rise.abs() + 1;
        (half_steps / 2) as i32
    }

    /// Whether the ray is in the eye's storey all the way.
    pub fn stays_on_storey(&self) -> bool {
        let mut climb = self.climb();
        self.target.z == self.eye.z
            && (0..2 * self.depth).all(|_| climb.half_step().z == self.eye.z)
    }

    /// Tells `visitor` of each stage in turn, until it ends the ray or the ray is in the target's cell.
    #[inline(always)]
    pub fn follow<V: StageVisitor>(&self, visitor: &mut V) -> Result<(), V::End> {
        self.follow_tiles(0..=self.depth, visitor)
    }

    /// The same for the stages in the tiles at some depths, with the step out of each.
    #[inline(always)]
    pub fn follow_tiles<V: StageVisitor>(
        &self,
        depths: RangeInclusive<i32>,
        visitor: &mut V,
    ) -> Result<(), V::End> {
        let mut climb = self.climb_into(*depths.start());
        let mut z = climb.at.z;
        let first_centre = self.first_centre();
        for depth in *depths.start()..*depths.end() + 1 {
            let centre = if depth == 0 { first_centre } else { climb.half_step() };
            let is_last = depth == self.depth;
            let exit = if is_last { self.target } else { climb.half_step() };
            // In each tile but the eye's, a step has brought the ray into a new cell.
            let mut is_in_new_cell = depth > 0;
            // An arc can turn at the centre, so it goes there first.
            let mut goal = centre.z;
            loop {
                if is_last && z == exit.z {
                    return Ok(());
                }
                if is_in_new_cell {
                    let is_between_ends = depth > 0 && !is_last;
                    let storey_height = self.storey_height;
                    visitor.pass(&CellPassage {
                        depth,
                        z,
                        centre,
                        is_between_ends,
                        storey_height,
                    })?;
                }
                if z == goal {
                    goal = exit.z;
                }
                if z == goal {
                    break;
                }
                let next = if z < goal { z + 1 } else { z - 1 };
                visitor.change_storey(depth, z, next)?;
                (z, is_in_new_cell) = (next, true);
            }
            visitor.step(depth + 1, exit)?;
        }
        Ok(())
    }
}

/// A ray on its way along a profile.
struct Climb<'a> {
    profile: &'a Profile,
    at: RayHeight,
    /// What the next half step adds.
    rise: i64,
    /// The height of a storey, in the parts of `at`.
    storey: i64,
}

impl Climb<'_> {
    /// Goes on by half a step. Mostly that changes the storey by at most one, which takes no division.
    #[inline(always)]
    fn half_step(&mut self) -> RayHeight {
        let (at, storey) = (&mut self.at, self.storey);
        at.above_base += self.rise;
        self.rise -= self.profile.bend;
        if !(0..storey).contains(&at.above_base) {
            let storeys = match at.above_base {
                above if (storey..2 * storey).contains(&above) => 1,
                above if (-storey..0).contains(&above) => -1,
                above => above.div_euclid(storey),
            };
            let storeys = storeys.min(i64::from(self.profile.top_z) - i64::from(at.z));
            at.z = (i64::from(at.z) + storeys) as i32;
            at.above_base -= storeys * storey;
        }
        *at
    }
}

/// A *level* is a height in parts of which this many make one unit. So half a storey is a whole number of levels, and
/// so is each height at which exposure measures a target that is half a storey tall.
pub(in crate::storeys) const FINE: i64 = 128;

/// The levels of one eye and of its targets. Each counts from the base of its own storey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RayEnds {
    pub eye_z: i32,
    pub eye_level: i64,
    /// Above the target's ground.
    pub target_height: i64,
    pub storey_height: i64,
}

impl RayEnds {
    #[inline]
    pub fn new(rule: &Rule, storey_height: u16, eye_z: i32, eye_ground: i16) -> Self {
        let storey_height = i64::from(storey_height) * FINE;
        // With both heights 0, as among voxels, a ray would run along the floor. So it takes the middle.
        let [eye_height, target_height] = match [rule.eye_height, rule.target_height] {
            [0, 0] => [storey_height / 2; 2],
            heights => heights.map(|height| i64::from(height) * FINE),
        };
        let ends = Self { eye_z, eye_level: 0, target_height, storey_height };
        Self { eye_level: ends.level(eye_ground, eye_height), ..ends }
    }

    /// The level of the point `height` above some ground, kept within its storey.
    #[inline]
    pub fn level(&self, ground: i16, height: i64) -> i64 {
        (i64::from(ground) * FINE + height).min(self.storey_height - FINE / 2).max(0)
    }

    /// The level of the top of a target on this ground.
    #[inline]
    pub fn target_level(&self, ground: i16) -> i64 {
        self.level(ground, self.target_height)
    }

    /// How far a level of the storey `z` lies above the eye.
    #[inline]
    pub fn rise_to(&self, z: i32, level: i64) -> i64 {
        (i64::from(z) - i64::from(self.eye_z)) * self.storey_height + level - self.eye_level
    }
}

impl Sight {
    /// How many storeys up and down the sight reaches.
    #[inline]
    pub(in crate::storeys) fn vertical_reach(&self) -> u32 {
        if self.is_by_levels() { 0 } else { self.radius() }
    }
}
