//! The search for a ray that shows a target when its lower lane does not.
//!
//! The rays to one tile spread less than a tile wide, so at each depth they touch at most two.

use glam::IVec2;

use crate::sight::geometry::{Ray, Side, Slope, TargetTile};
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{Corners, LaneVerdict, RayContext, RayTerrain, shows};
use crate::sight::settings::Sight;

impl Sight {
    /// Whether one eye on the map sees a tile.
    pub(crate) fn does_eye_see(&self, map: &DynMap<'_>, eye: IVec2, target: IVec2) -> bool {
        self.places_of(map, eye, target).any(|place| self.rays_from(map, eye).sees(place))
    }

    pub(super) fn does_other_ray_show(&self, map: &DynMap<'_>, eye: IVec2, place: IVec2) -> bool {
        self.rays_from(map, eye).does_other_ray_show(place)
    }
}

impl RayContext<LocalMap<'_>> {
    /// Whether a place in range and on the map is seen.
    pub(crate) fn sees(&self, place: IVec2) -> bool {
        self.look_at(place).is_ok()
    }

    /// The same, with the place where the lower lane ended as the error.
    pub(super) fn look_at(&self, place: IVec2) -> Result<(), IVec2> {
        match self.try_lower_lane(place, |lane| self.trace_on_map(lane, place)) {
            LaneVerdict::Seen => Ok(()),
            LaneVerdict::Undecided(_) if self.does_other_ray_show(place) => Ok(()),
            LaneVerdict::Undecided(end) | LaneVerdict::Hidden(end) => Err(end),
        }
    }

    #[inline]
    fn does_other_ray_show(&self, place: IVec2) -> bool {
        let target = TargetTile::new(place);
        if target.do_lanes_differ(self.rule.corners == Corners::Solid)
            && self.trace_on_map(Ray::lane(place, Side::Above), place).is_ok()
        {
            return true;
        }
        shows(self.terrain.is_target_opaque(place), false)
            && self.ray_beside_lanes(&target).is_some()
    }

    /// Any ray that reaches a target whose lanes do not.
    pub(crate) fn ray_beside_lanes(&self, target: &TargetTile) -> Option<Ray> {
        // On an axis or a diagonal, all rays meet the same things as the lanes do.
        if target.column == 0 || target.column.abs() == target.depth {
            return None;
        }
        let (low, high) = self.slopes_past_opaque_tiles(target)?;
        let nearest = if Slope::new(target.column, target.depth).is_below(high) {
            Ray::new(target.quadrant, low, Side::Above)
        } else {
            Ray::new(target.quadrant, high, Side::Below)
        };
        if self.trace_on_map(nearest, target.place()).is_ok() {
            return Some(nearest);
        }
        // Other obstacles than opaque tiles can leave any set of rays.
        self.open_rays(*target).next().map(|(ray, _)| ray)
    }

    fn slopes_past_opaque_tiles(&self, target: &TargetTile) -> Option<(Slope, Slope)> {
        let LocalMap { map, frame } = &self.terrain;
        if frame.is_direct() {
            return map.reader.slopes_past_opaque_tiles(frame.eye, target);
        }
        target.slopes_past(|place| self.terrain.is_opaque(place)).ok()
    }
}
