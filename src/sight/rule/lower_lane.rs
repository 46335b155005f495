//! The first ray of a line of sight, which settles nearly every question.
//!
//! This is compiled for each type of map, so it stays short.

use glam::IVec2;

use super::{HeightMode, RayContext, RayTerrain, Stopped, Traced, shows};
use crate::sight::geometry::{Borders, Ray, Side};

/// What the lower of its two lanes tells about a target.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LaneVerdict {
    Seen,
    /// No ray that counts gets there. The lane ended in this place.
    Hidden(IVec2),
    /// The lane ended in this place, but another ray may get there.
    Undecided(IVec2),
}

impl<T: RayTerrain> RayContext<T> {
    /// For a place that is in range and on the map. `trace` follows a ray to that place.
    #[inline(always)]
    pub fn try_lower_lane(&self, target: IVec2, trace: impl FnOnce(Ray) -> Traced) -> LaneVerdict {
        match self.rule.mode {
            HeightMode::Unobstructed => return LaneVerdict::Seen,
            HeightMode::ByLevels if self.is_too_high(self.terrain.elevation(target)) => {
                return LaneVerdict::Hidden(target);
            }
            _ => {}
        }
        let lane = Ray::lane(target, Side::Below);
        let takes_any_ray = shows(self.terrain.is_target_opaque(target), false);
        let Err(Stopped { depth, .. }) = trace(lane) else { return LaneVerdict::Seen };

        // Most often a wall stopped the lane, and that wall and the tile beside it stop all rays
        // that count. Those spread over half a tile to either side, or are just the two lanes.
        let end = lane.place(depth);
        let spread =
            Borders::at(target.abs().max_element()).below(1).scaled(takes_any_ray.into(), 0);
        let is_walled_off = depth > 0
            && self.terrain.is_opaque(end)
            && self.terrain.is_opaque(lane.place_beside(end, spread, depth));
        if is_walled_off { LaneVerdict::Hidden(end) } else { LaneVerdict::Undecided(end) }
    }
}
