//! Following one ray of sight between two storeys, and the faces by which it sees an opaque cell.

use glam::{IVec2, IVec3};

use super::{CellPassage, Profile, RayHeight, StageVisitor};
use crate::map::{Edge, widen};
use crate::sight::geometry::{Ray, StepOrder};
use crate::sight::rule::{ObstacleHeight, Passing, Rule};
use crate::storeys::read::DynStack;

/// What the rule needs to know of storeys, by places.
pub(crate) trait StackTerrain {
    /// Checks that a storey fits the others. It is called before any storey but the eye's is read.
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

/// One face of a cell.
#[derive(Clone, Copy, Debug)]
pub(in crate::storeys) struct Face {
    /// The offset of the neighbour that it looks at, which is axial on hexagons.
    pub normal: IVec3,
    /// That neighbour, which is on the map.
    pub front: IVec3,
}

impl Face {
    /// The faces of a cell on the map, without those on the map's outside.
    pub fn all_of(stack: &DynStack<'_>, cell: IVec3) -> impl Iterator<Item = Self> {
        let tiling = stack.tiling();
        let sides = tiling.lattice().sides().iter().filter_map(move |&side| {
            let front = tiling.moved(cell.truncate(), widen(side))?.extend(cell.z);
            Some(Self { normal: side.extend(0), front })
        });
        let above_and_below = [IVec3::Z, IVec3::NEG_Z]
            .into_iter()
            .filter_map(move |normal| Some(Self { normal, front: cell.checked_add(normal)? }));
        // In a world that is one tile round, a cell is its own neighbour.
        let is_real = move |face: &Self| face.front != cell && stack.shape.contains(face.front);
        above_and_below.chain(sides).filter(is_real)
    }

    /// Whether a floor or a thin wall covers this face of `cell`.
    pub fn is_covered(self, stack: &DynStack<'_>, cell: IVec3) -> bool {
        if self.normal.z != 0 {
            return stack
                .on_floors(cell.z.max(self.front.z), |floors| floors.is_wall(cell.truncate()));
        }
        let edge = Edge::crossed(cell.truncate(), self.front.truncate());
        stack.on_storey(cell.z, |map| map.reader.wall_on(edge)) == ObstacleHeight::ENDLESS
    }
}

/// The faces of `wall` that an eye sees if it sees the cell in front of them: those that nothing covers,
/// and that look at a clear cell or at the eye's own. A top is seen only from above, and a bottom only from
/// below.
pub(in crate::storeys) fn open_faces(
    stack: &DynStack<'_>,
    eye: IVec3,
    wall: IVec3,
) -> impl Iterator<Item = Face> {
    Face::all_of(stack, wall).filter(move |face| {
        let is_turned_to_eye = face.normal.z == 0 || face.normal.z == eye.z.cmp(&wall.z) as i32;
        is_turned_to_eye
            && (face.front == eye || !stack.is_wall(face.front))
            && !face.is_covered(stack, wall)
    })
}
