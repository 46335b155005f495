//! Sending beams through the four quadrants.

use super::rays::{OutgoingRays, first_beams};
use super::shares::{SERIAL_DEPTH, SharedCast};
use super::sweep::{BeamMemory, Sweep};
use crate::fov::cast::octants::octants_of;
use crate::fov::request::TooLarge;
use crate::fov::scene::Scene;
use crate::fov::view::View;
use crate::map::Bounds;
use crate::parallel;
use crate::sight::geometry::Quadrant;
use crate::sight::read::SyncReader;
use crate::sight::rule::Corners;

/// The part of a view that is left to the beams.
pub(in crate::fov) struct BeamCast<'a> {
    pub scene: &'a Scene<'a>,
    /// Whether the whole view is known to be plain.
    pub is_plain: bool,
    pub most_strips: usize,
    /// The map again, if the beams may be shared between threads.
    pub shared_map: Option<SyncReader<'a>>,
}

impl BeamCast<'_> {
    /// Adds what the rays that leave the near square see, or without one, all rays from the eye.
    /// Returns bounds around the places that they touched.
    pub fn follow(
        &self,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let Self { scene, is_plain, most_strips, shared_map } = *self;
        if let Some(map) = shared_map
            && scene.viewport.range.radius() > 2 * SERIAL_DEPTH as u32
            && parallel::threads() > 1
        {
            return SharedCast { scene, map, is_plain, most_strips }.follow(near, memory, view);
        }
        let mut touched = Bounds::EMPTY;
        let lit = near.map_or([true; 8], OutgoingRays::lit_octants);
        // A quadrant may have to follow the other lane of a diagonal.
        let is_solid = scene.context.rule.corners == Corners::Solid;
        for quadrant in Quadrant::ALL {
            let [negative, positive] = octants_of(quadrant);
            if !(lit[negative] | lit[positive] | is_solid) {
                continue;
            }
            let Some(sweep) = Sweep::new(scene, quadrant, is_plain, most_strips) else { continue };
            let passed =
                first_beams(near, scene.context.rule.corners, quadrant, &mut memory.present);
            if memory.present.is_empty() {
                continue;
            }
            let start = view.strips.len();
            touched = touched.hull(sweep.run(passed, i32::MAX, memory, &mut view.strips)?);
            if quadrant.sign() < 0 {
                view.strips[start..].reverse();
            }
            if quadrant.spans_rows() {
                view.row_strips = view.strips.len();
            }
        }
        Ok(touched)
    }
}
