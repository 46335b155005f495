//! Storeys as the rays from one eye meet them: by places, whatever the tiling.

use glam::{IVec2, IVec3};

use super::DynStack;
use crate::sight::Sight;
use crate::sight::geometry::{LocalFrame, Ray, StepOrder};
use crate::sight::read::LocalMap;
use crate::sight::rule::{ObstacleHeight, Passing, RayContext, RayTerrain, Rule};
use crate::storeys::rule::{Profile, RayEnds, RayStop, StackTerrain, trace};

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
