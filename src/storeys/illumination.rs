//! What light needs to know of the rays to a cell: which faces of a wall they reach, and through how much haze.

use glam::IVec3;

use super::read::{DynStack, LocalStack};
use crate::sight::{Faces, Sight};

impl Sight {
    /// The faces by which a body sees an opaque cell on another storey.
    pub(crate) fn faces_reached_3d(
        &self,
        stack: &DynStack<'_>,
        viewer: IVec3,
        wall: IVec3,
    ) -> Faces {
        let is_in_range = |&eye: &IVec3| self.places_of_cell(stack, eye, wall).next().is_some();
        let mut eyes = self.eyes_3d(stack, viewer).filter(is_in_range);
        if self.is_unobstructed() && eyes.next().is_some() {
            return Faces::ALL;
        }
        let faces =
            eyes.flat_map(|eye| self.faces_in_sight(stack, eye, wall)).map(|face| {
                match face.normal.z {
                    1 => Faces::TOP,
                    -1 => Faces::BOTTOM,
                    _ => Faces::towards(face.normal.truncate()),
                }
            });
        faces.fold(Faces::NONE, Faces::union)
    }

    /// The least haze on any way by which a body sees a cell on another storey. `None` if it does not.
    pub(crate) fn haze_before_3d(
        &self,
        stack: &DynStack<'_>,
        viewer: IVec3,
        target: IVec3,
    ) -> Option<u32> {
        if self.is_unobstructed() {
            return Some(0);
        }
        let haze_from = |eye| {
            if !stack.is_wall(target) {
                return self.haze_to_clear_cell(stack, eye, target);
            }
            self.places_of_cell(stack, eye, target).next()?;
            let fronts = self.faces_in_sight(stack, eye, target).map(|face| face.front);
            fronts.filter_map(|front| self.haze_to_clear_cell(stack, eye, front)).min()
        };
        self.eyes_3d(stack, viewer).filter_map(haze_from).min()
    }

    fn haze_to_clear_cell(&self, stack: &DynStack<'_>, eye: IVec3, cell: IVec3) -> Option<u32> {
        if cell.z == eye.z {
            let one_eye = self.with_body(1, 1);
            return stack
                .on_storey(eye.z, |map| one_eye.haze_before(map, eye.truncate(), cell.truncate()));
        }
        let rays = LocalStack::new(stack, self, eye);
        let places = self.places_of_cell(stack, eye, cell);
        places.flat_map(|place| rays.haze_of_lanes(place, cell.z)).min()
    }
}
