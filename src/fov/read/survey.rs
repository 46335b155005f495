//! Asking what an area holds, so that only the planes which matter there are read.

use crate::fov::scene::{Heights, Scene};
use crate::map::Bounds;
use crate::sight::read::Relief;
use crate::sight::rule::HeightMode;

/// What may end rays in an area, beside opaque tiles and their corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Survey {
    /// Nothing.
    Plain,
    /// Haze and thin walls. The ground and the low walls stop no ray.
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
        let is_zero_flat = match self.viewport.heights {
            Heights::Exact => context.eye_ground() == 0,
            Heights::Above(floor) => floor >= 0,
            Heights::Ignored => true,
        };
        if is_zero_flat && is_plain() {
            return Survey::Plain;
        }
        let is_flat = match self.viewport.heights {
            Heights::Exact => self.relief(places, 0) == Relief::level(self.context.eye_ground()),
            Heights::Above(floor) => self.relief(places, u32::MAX).highest_top <= floor,
            Heights::Ignored => true,
        };
        if is_flat { Survey::Flat } else { Survey::Hills }
    }

    /// Whether `places` are known to have no haze that counts, without a look at their tiles.
    pub fn lacks_haze(&self, places: Bounds) -> bool {
        let tiles = places.moved(self.context.terrain.frame.eye);
        !self.can_haze_end_rays() || self.packed.hazy().is_some_and(|hazy| !hazy.any(tiles))
    }

    /// The search may stop as soon as the heights found span more than `enough`.
    pub fn relief(&self, places: Bounds, enough: u32) -> Relief {
        let (terrain, mut relief) = (&self.context.terrain, Relief::NONE);
        terrain.all_parts(places, |part| {
            relief = relief.union(terrain.map.reader.relief(part, enough));
            true
        });
        relief
    }
}
