//! The first ray of a line of sight, which settles nearly every question.
//!
//! This is the one walk that is compiled for each type of map, so it stays short.

use glam::IVec2;

use super::{HeightMode, RayContext, RayWalk, Terrain, shows};
use crate::sight::geometry::{Ray, Side, Slope};

/// What the lower of its two lanes tells about a target.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LaneVerdict {
    Seen,
    /// No ray that counts gets there. The lane ended in this place.
    Hidden(IVec2),
    /// The lane ended in this place, but another ray may get there.
    Undecided(IVec2),
}

impl<T: Terrain> RayContext<T> {
    /// For a place that is in range and on the map.
    #[inline(always)]
    pub fn try_lower_lane(&self, target: IVec2) -> LaneVerdict {
        let ground = self.terrain.elevation(target);
        if self.rule.mode == HeightMode::Unobstructed {
            return LaneVerdict::Seen;
        }
        if self.is_too_high(ground) {
            return LaneVerdict::Hidden(target);
        }
        let depth = target.abs().max_element();
        let lane = Ray::lane(target, Side::Below);
        let takes_any_ray = shows(self.terrain.is_opaque(target), false);
        let mut walk = RayWalk::new(self, lane, self.trajectory(ground, depth.into()));
        if walk.reach_target(|_| false) {
            return LaneVerdict::Seen;
        }

        // Most often a wall stopped the lane, and that wall and the tile beside it stop all rays
        // that count. Those spread over half a tile to either side, or are just the two lanes.
        let spread = Slope::new(takes_any_ray.into(), 2 * depth);
        let is_walled_off = walk.depth > 0
            && self.terrain.is_opaque(walk.place)
            && self.terrain.is_opaque(lane.place_beside(walk.place, spread, walk.depth));
        if is_walled_off {
            LaneVerdict::Hidden(walk.place)
        } else {
            LaneVerdict::Undecided(walk.place)
        }
    }
}
