//! The light on a wall, which depends on the side that it is seen from.
//!
//! A lamp lights only the faces that its rays reach, and a viewer sees only the faces that its own rays reach. A lamp
//! counts for a viewer if the two share a face.

use alloc::vec::Vec;
use core::cell::LazyCell;

use glam::IVec3;

use super::lamp::{Colour, Lamp, add};
use super::{LampLight, Lights};
use crate::sight::{Faces, Sight};
use crate::space::Space;
use crate::watch::Watcher;

/// One wall, and the lamps that shine on it.
///
/// Finding the faces that rays reach is slow. In a crowd the first few lamps are enough to light the wall, so lamps are looked at
/// only as they are needed, and then kept for the next viewer.
pub(crate) struct LitWall<'a, L> {
    lights: &'a Lights,
    map: &'a Space<'a>,
    wall: IVec3,
    known: &'a mut Vec<LampOnWall>,
    others: L,
}

pub(crate) struct LampOnWall {
    lamp: Lamp,
    turned: Faces,
    /// The faces that it lights, and its colour there.
    shine: Option<(Faces, Colour)>,
}

impl Lights {
    /// `memory` is a scratch list, which is cleared first.
    pub fn lit_wall<'a>(
        &'a self,
        map: &'a Space<'a>,
        wall: IVec3,
        memory: &'a mut Vec<LampOnWall>,
    ) -> LitWall<'a, impl Iterator<Item = &'a Lamp>> {
        memory.clear();
        let others = self.lamps.seeing(wall).map(|(_, lamp)| lamp);
        LitWall { lights: self, map, wall, known: memory, others }
    }
}

impl<'a, L: Iterator<Item = &'a Lamp>> LitWall<'a, L> {
    /// The light that falls on the `shown` faces of the wall.
    pub fn light_on(&mut self, shown: Faces) -> LampLight {
        self.add_up(shown, || shown, |_| false)
    }

    /// Whether the wall is lit for a viewer who has it in view.
    pub fn is_lit_for(&mut self, sight: &Sight, viewer: IVec3) -> bool {
        let Self { lights, map, wall, .. } = *self;
        let is_darkened = lights.lamp_light(wall).is_darkened();
        let shown = LazyCell::new(|| map.faces_in_view(sight, viewer, wall));
        // Without darkness, more lamps can only make it brighter.
        let is_enough = |sum| !is_darkened && lights.sky.is_lit(sum);
        lights.sky.is_lit(self.add_up(
            map.faces_turned_to(sight, viewer, wall),
            || *shown,
            is_enough,
        ))
    }

    /// Adds the lamps that fall on the `shown` faces, which are among the `turned` ones, until the sum is enough.
    fn add_up(
        &mut self,
        turned: Faces,
        shown: impl Fn() -> Faces,
        is_enough: impl Fn(LampLight) -> bool,
    ) -> LampLight {
        let Self { map, wall, .. } = *self;
        let mut sum = LampLight::NONE;
        for index in 0.. {
            if index == self.known.len() {
                let Some(&lamp) = self.others.next() else { break };
                let turned = map.faces_turned_to(lamp.sight(), lamp.source(map.tiling()), wall);
                self.known.push(LampOnWall { lamp, turned, shine: None });
            }
            let LampOnWall { lamp, turned: lamp_turned, shine } = &mut self.known[index];
            if !lamp_turned.intersects(turned) {
                continue;
            }
            let (lit, colour) = *shine.get_or_insert_with(|| {
                (
                    map.faces_in_view(lamp.sight(), lamp.source(map.tiling()), wall),
                    lamp.shine(map, wall),
                )
            });
            if lit.intersects(turned) && lit.intersects(shown()) {
                let total =
                    if lamp.light.is_darkening() { &mut sum.darkness } else { &mut sum.light };
                *total = add(*total, colour);
                if is_enough(sum) {
                    break;
                }
            }
        }
        sum
    }
}
