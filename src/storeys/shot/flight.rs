//! Following one ray across storeys as a shot.

use alloc::vec;

use glam::{IVec2, IVec3};

use super::Shot3d;
use crate::map::widen;
use crate::sight::geometry::{Ray, SightRange};
use crate::sight::rule::{ObstacleHeight, Passing, RayEnd};
use crate::sight::shot::Impact;
use crate::sight::{Obstacle, ShotOutcome};
use crate::storeys::read::LocalStack;
use crate::storeys::rule::{CellPassage, Profile, RayHeight, StackTerrain, StageVisitor};

/// The height of the creature in a cell, or 0 if it has none.
pub(crate) type CreatureHeights<'a> = &'a dyn Fn(IVec3) -> u16;

/// One eye's shot at one copy of a target, by whichever lane.
#[derive(Clone, Copy)]
pub(super) struct Flight3d<'a> {
    pub rays: LocalStack<'a>,
    pub profile: Profile,
    /// Where the shot ends, unless it is on its way to a target that can be reached.
    pub limits: FlightLimits,
    /// Whether the target is on the map and in range.
    pub can_be_reached: bool,
    pub flies_on: bool,
    /// `Some` for an arc.
    pub apex: Option<u16>,
    pub is_unobstructed: bool,
    pub creatures: Option<CreatureHeights<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct FlightLimits {
    pub range: SightRange,
    pub storeys: u32,
}

/// A shot, and the depth of its last cell.
pub(super) struct Flown {
    pub shot: Shot3d,
    pub depth: i32,
}

/// What stops a shot in one tile. Two of these are equal only if the same obstacle stops both shots.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stop {
    outcome: ShotOutcome,
    z: i32,
    /// Differs from `z` if the shot was stopped on its way up or down.
    next_z: i32,
}

impl Flight3d<'_> {
    /// An arc over this flight, which is straight.
    pub fn arcing(self, apex: u16) -> Self {
        let profile = self.profile.arcing(apex, self.rays.stack.shape.end - 1);
        Self { profile, apex: Some(apex), ..self }
    }

    /// What would stop the shot in its tile at `depth` or on its way out of it, if nothing stopped it
    /// before. That tile is on the map.
    pub fn stop_at(&self, ray: Ray, depth: i32) -> Option<Stop> {
        let height = self.profile.entering(depth);
        let cell = self.rays.tile(ray.place(depth))?.extend(height.z);
        if !self.rays.stack.shape.has_storey(cell.z) {
            return Some(Stop { outcome: ShotOutcome::OffMap, z: cell.z, next_z: cell.z });
        }
        let entry = (depth > 0).then_some(Entry::Sideways(height));
        let mut bullet =
            Bullet { flight: self, ray, shot: Shot3d::OFF_MAP, cell, next_z: cell.z, depth, entry };
        let ending = self.profile.follow_tiles(depth..=depth, &mut bullet).err();
        let ending = ending.or_else(|| (depth == self.profile.depth).then(|| bullet.arrive()))?;
        let stop = Stop { outcome: ending.outcome, z: bullet.cell.z, next_z: bullet.next_z };
        (stop.outcome != ShotOutcome::Clear).then_some(stop)
    }

    /// A shot that has not left the shooter's cell.
    pub fn unfired(&self, outcome: ShotOutcome) -> Shot3d {
        let path = vec![(self.rays.eye, self.height_in(self.rays.eye.z, self.profile.eye))];
        Shot3d { path, free_len: 1, apex: self.apex.unwrap_or(0), outcome, ..Shot3d::OFF_MAP }
    }

    pub fn along(&self, ray: Ray) -> Flown {
        let shot = self.unfired(ShotOutcome::Clear);
        let cell = self.rays.eye;
        let mut bullet =
            Bullet { flight: self, ray, shot, cell, next_z: cell.z, depth: 0, entry: None };
        let goes_anywhere = self.profile.depth > 0 || self.profile.target.z != cell.z;
        let flies_on = self.flies_on && goes_anywhere;
        let profile = if flies_on { self.profile.continued() } else { self.profile };
        let ending = profile.follow(&mut bullet).err().unwrap_or_else(|| bullet.arrive());
        bullet.shot.has_reached_target |= ending.outcome == ShotOutcome::Clear;
        let Bullet { shot, depth, .. } = bullet;
        // Only a shot that has come to the last storey that an `i32` can count has nowhere to fly on to.
        let has_run_out = flies_on && ending.outcome == ShotOutcome::Clear;
        let outcome = if has_run_out { ShotOutcome::OffMap } else { ending.outcome };
        Flown { shot: Shot3d { outcome, normal: ending.normal, ..shot }, depth }
    }

    /// The height nearest to `altitude` that lies in the storey `z`.
    pub fn height_in(&self, z: i32, altitude: RayHeight) -> f32 {
        let storey_height = f64::from(self.rays.stack.shape.storey_height);
        let base = f64::from(z) * storey_height;
        let above_base = match altitude.z.cmp(&z) {
            core::cmp::Ordering::Less => 0.0,
            core::cmp::Ordering::Equal => altitude.height(),
            core::cmp::Ordering::Greater => storey_height,
        };
        (base + above_base) as f32
    }
}

struct Ending {
    outcome: ShotOutcome,
    normal: Option<IVec3>,
}

impl Ending {
    const fn without_hit(outcome: ShotOutcome) -> Self {
        Self { outcome, normal: None }
    }

    const fn blocked(obstacle: Obstacle, normal: Option<IVec3>) -> Self {
        Self { outcome: ShotOutcome::Blocked(obstacle), normal }
    }
}

/// How a shot came into the cell that it is in.
#[derive(Clone, Copy)]
enum Entry {
    /// By a step at this altitude.
    Sideways(RayHeight),
    /// Through the top or the bottom, which has this normal.
    Upright(IVec3),
}

/// A shot on its way.
struct Bullet<'a> {
    flight: &'a Flight3d<'a>,
    ray: Ray,
    /// Its path holds the cells before `cell`, and `cell` too once that has been passed.
    shot: Shot3d,
    cell: IVec3,
    /// The storey of `cell`, or the one that it has failed to enter.
    next_z: i32,
    depth: i32,
    /// `None` in the shooter's cell.
    entry: Option<Entry>,
}

impl Bullet<'_> {
    fn place(&self) -> IVec2 {
        self.ray.place(self.depth)
    }

    /// The limits that apply now. `None` while the shot is on its way to a target in range.
    fn limits(&self) -> Option<FlightLimits> {
        (!self.flight.can_be_reached || self.shot.has_reached_target).then_some(self.flight.limits)
    }

    /// Ends the shot in its target's cell.
    fn arrive(&mut self) -> Ending {
        // A target that is off a map which wraps has the place of a real cell, but is not that cell.
        if !self.flight.can_be_reached {
            return Ending::without_hit(ShotOutcome::OffMap);
        }
        if self.entry.is_none() {
            return Ending::without_hit(ShotOutcome::Clear);
        }
        self.add_cell(self.flight.profile.target);
        if self.passing().is_opaque() {
            return Ending { outcome: ShotOutcome::Clear, normal: self.normal_of_entry() };
        }
        self.shot.free_len += 1;
        Ending::without_hit(ShotOutcome::Clear)
    }

    fn add_cell(&mut self, centre: RayHeight) {
        self.shot.path.push((self.cell, self.flight.height_in(self.cell.z, centre)));
    }

    fn passing(&self) -> Passing {
        if self.flight.is_unobstructed {
            return Passing::FREE;
        }
        self.flight.rays.passing(self.cell.z, self.place())
    }

    /// The normal of the face by which the shot has come into its cell.
    fn normal_of_entry(&self) -> Option<IVec3> {
        let rays = &self.flight.rays;
        match self.entry? {
            Entry::Upright(normal) => Some(normal),
            Entry::Sideways(altitude) => rays.on_storey(self.cell.z, |context| {
                let impact = Impact { context, trajectory: altitude.as_trajectory() };
                Some(impact.face_entered(self.ray, self.depth).normal(&rays.frame)?.extend(0))
            }),
        }
    }

    /// Whether this is an arc that has come into its cell above the ground, and so lands on it.
    fn comes_down_on(&self, ground: ObstacleHeight) -> bool {
        let is_above = match self.entry {
            Some(Entry::Sideways(altitude)) => !altitude.is_below(ground),
            Some(Entry::Upright(normal)) => normal == IVec3::Z,
            None => false,
        };
        is_above && self.flight.apex.is_some()
    }

    fn hits_creature(&self, passage: &CellPassage) -> bool {
        let height = self.flight.creatures.map_or(0, |height_of| height_of(self.cell));
        let top =
            || ObstacleHeight::standing_on(self.flight.rays.stack.elevation(self.cell), height);
        height > 0 && passage.is_below_top(top())
    }
}

impl StageVisitor for Bullet<'_> {
    type End = Ending;

    fn step(&mut self, depth: i32, altitude: RayHeight) -> Result<(), Ending> {
        let (Flight3d { rays, is_unobstructed, .. }, limits) = (self.flight, self.limits());
        let step @ [_, place] = [self.place(), self.ray.place(depth)];
        let is_in_range = |FlightLimits { range, .. }: FlightLimits| {
            range.contains(widen(place)) && rays.frame.is_nearest(place)
        };
        if !limits.is_none_or(is_in_range) {
            return Err(Ending::without_hit(ShotOutcome::OutOfRange));
        }
        let tile = rays.tile(place).ok_or(Ending::without_hit(ShotOutcome::OffMap))?;
        let order = || self.ray.step_order(depth);
        if !is_unobstructed && altitude.is_below(rays.step(&rays.rule, altitude.z, step, order)) {
            let (obstacle, surface) = rays.on_storey(altitude.z, |context| {
                Impact { context, trajectory: altitude.as_trajectory() }
                    .obstacle_in_step(self.ray, depth)
            });
            let normal = surface.normal(&rays.frame).map(|normal| normal.extend(0));
            return Err(Ending::blocked(obstacle, normal));
        }
        self.cell = tile.extend(altitude.z);
        self.depth = depth;
        self.entry = Some(Entry::Sideways(altitude));
        Ok(())
    }

    fn change_storey(&mut self, _: i32, from: i32, to: i32) -> Result<(), Ending> {
        let (Flight3d { rays, is_unobstructed, .. }, limits) = (self.flight, self.limits());
        self.next_z = to;
        if limits.is_some_and(|limits| rays.eye.z.abs_diff(to) > limits.storeys) {
            return Err(Ending::without_hit(ShotOutcome::OutOfRange));
        }
        let (upper, normal) = (from.max(to), IVec3::Z * (from - to));
        // The floor of the lowest storey stops a shot before it leaves the map.
        if !is_unobstructed
            && rays.stack.shape.has_storey(upper)
            && rays.has_floor(upper, self.place())
        {
            return Err(Ending::blocked(Obstacle::Floor(self.cell.with_z(upper)), Some(normal)));
        }
        if !rays.stack.shape.has_storey(to) {
            return Err(Ending::without_hit(ShotOutcome::OffMap));
        }
        self.cell.z = to;
        self.entry = Some(Entry::Upright(normal));
        Ok(())
    }

    fn pass(&mut self, passage: &CellPassage) -> Result<(), Ending> {
        let Flight3d { profile, can_be_reached, .. } = self.flight;
        let passage = &mut { *passage };
        if passage.depth == 0 && !self.shot.has_reached_target {
            // Flying on straight down has moved the ray's lower end. Up to the target, that must change nothing.
            passage.centre = profile.first_centre();
        }
        self.add_cell(passage.centre);
        // Only a shot that flies on passes through its target.
        self.shot.has_reached_target |=
            *can_be_reached && (self.depth, self.cell.z) == (profile.depth, profile.target.z);
        let (tile, passing) = (self.cell.truncate(), self.passing());
        let haze = match passage.meet(passing) {
            Ok(haze) => haze,
            Err(RayEnd::Ground) if self.comes_down_on(passing.obstacle) => {
                self.shot.free_len += 1;
                return Err(Ending::blocked(Obstacle::Ground(tile), None));
            }
            Err(RayEnd::Ground) => {
                return Err(Ending::blocked(Obstacle::Ground(tile), self.normal_of_entry()));
            }
            Err(_) => return Err(Ending::blocked(Obstacle::Tile(tile), self.normal_of_entry())),
        };
        self.shot.free_len += 1;
        if self.hits_creature(passage) {
            return Err(Ending::blocked(Obstacle::Creature(tile), self.normal_of_entry()));
        }
        self.shot.haze = self.shot.haze.saturating_add(haze);
        if self.flight.apex.is_none() && self.flight.rays.rule.is_too_hazy(self.shot.haze) {
            return Err(Ending::blocked(Obstacle::Haze(tile), None));
        }
        Ok(())
    }
}
