//! Following one ray of sight between two storeys.

use glam::IVec2;

use super::{CellPassage, Profile, RayHeight, StageVisitor};
use crate::sight::geometry::{Ray, StepOrder};
use crate::sight::rule::{ObstacleHeight, Passing, Rule};

/// What the rule needs to know of storeys, by places.
pub(crate) trait StackTerrain {
    /// Is called before a storey other than the eye's is read, to check that it fits.
    fn enter(&self, z: i32);

    /// See [`RayContext::step`](crate::sight::rule::RayContext::step).
    fn step(
        &self,
        rule: &Rule,
        z: i32,
        step: [IVec2; 2],
        order: impl FnOnce() -> StepOrder,
    ) -> ObstacleHeight;

    fn passing(&self, z: i32, place: IVec2) -> Passing;

    fn has_floor(&self, z: i32, place: IVec2) -> bool;
}

/// Why a ray did not get to its target.
#[derive(Clone, Copy)]
pub(crate) enum RayStop {
    /// A floor, an opaque cell or the ground at this depth, which stops any ray in the same place.
    InTile(i32),
    /// A step or the haze, which depend on the way that the ray has come.
    OnWay,
}

/// The haze that a ray gathers on its way to a target in range and on the map.
#[inline(always)]
pub(in crate::storeys) fn trace(
    terrain: &impl StackTerrain,
    rule: &Rule,
    ray: &Ray,
    profile: &Profile,
) -> Result<u32, RayStop> {
    let mut tracer = Tracer { terrain, rule, ray, place: IVec2::ZERO, haze: 0 };
    profile.follow(&mut tracer).map(|()| tracer.haze)
}

struct Tracer<'a, T> {
    terrain: &'a T,
    rule: &'a Rule,
    ray: &'a Ray,
    place: IVec2,
    haze: u32,
}

impl<T: StackTerrain> StageVisitor for Tracer<'_, T> {
    type End = RayStop;

    #[inline(always)]
    fn step(&mut self, depth: i32, altitude: RayHeight) -> Result<(), RayStop> {
        let step = [self.place, self.ray.place(depth)];
        self.place = step[1];
        let obstacle =
            self.terrain.step(self.rule, altitude.z, step, || self.ray.step_order(depth));
        if altitude.is_below(obstacle) { Err(RayStop::OnWay) } else { Ok(()) }
    }

    #[inline(always)]
    fn change_storey(&mut self, depth: i32, from: i32, to: i32) -> Result<(), RayStop> {
        self.terrain.enter(to);
        if self.terrain.has_floor(from.max(to), self.place) {
            Err(RayStop::InTile(depth))
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn pass(&mut self, passage: &CellPassage) -> Result<(), RayStop> {
        self.haze += passage
            .meet(self.terrain.passing(passage.z, self.place))
            .map_err(|_| RayStop::InTile(passage.depth))?;
        if self.rule.is_too_hazy(self.haze) { Err(RayStop::OnWay) } else { Ok(()) }
    }
}
