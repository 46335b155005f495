//! Asking what an area holds, so that only the planes which matter there are read.

use crate::fov::scene::Scene;
use crate::map::Bounds;
use crate::sight::rule::HeightMode;

/// What may end rays in an area, beside opaque tiles and their corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fov) enum Survey {
    /// Nothing.
    Plain,
    /// Haze and thin walls. All ground is as high as that under the eye, and so stops no ray.
    Flat,
    /// Anything, for a sight that goes by levels. Its rays are level, so each height either ends them
    /// all or none.
    Terraces,
    /// Anything, for sloped rays.
    Hills,
}

impl Scene<'_> {
    #[inline(always)]
    pub fn survey(&self, places: Bounds) -> Survey {
        let (context, terrain) = (&self.context, &self.context.terrain);
        let reader = terrain.map.reader;
        let is_plain = || terrain.all_parts(places, |part| reader.is_area_plain(part));
        if context.rule.mode == HeightMode::ByLevels {
            return if !context.is_too_high(0) && is_plain() {
                Survey::Plain
            } else {
                Survey::Terraces
            };
        }
        if context.eye_ground() == 0 && is_plain() {
            return Survey::Plain;
        }
        self.survey_ground(places)
    }

    /// For sloped rays, where the places are known not to be plain.
    pub fn survey_ground(&self, places: Bounds) -> Survey {
        let (terrain, ground) = (&self.context.terrain, self.context.eye_ground());
        let reader = terrain.map.reader;
        let is_flat =
            |part| reader.is_area_at_elevation(part, ground) && !reader.has_area_low_walls(part);
        if terrain.all_parts(places, is_flat) { Survey::Flat } else { Survey::Hills }
    }
}
