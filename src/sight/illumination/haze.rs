use glam::IVec2;

use crate::sight::exposure::TargetCoverage;
use crate::sight::geometry::{Ray, Side, TargetTile};
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{HeightMode, RayContext, RayTerrain, shows};
use crate::sight::settings::Sight;

impl Sight {
    /// The least haze that a ray which shows `target` has gathered. `None` if there is no such ray.
    pub(crate) fn haze_before(
        &self,
        map: &DynMap<'_>,
        viewer: IVec2,
        target: IVec2,
    ) -> Option<u32> {
        let from_eye = |eye| {
            let context = self.rays_from(map, eye);
            self.places_of(map, eye, target).filter_map(move |place| least_haze(&context, place))
        };
        self.eyes(map, viewer).flat_map(from_eye).min()
    }
}

fn least_haze(context: &RayContext<LocalMap<'_>>, place: IVec2) -> Option<u32> {
    if place == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return Some(0);
    }
    let target = TargetTile::new(place);
    let ground = context.terrain.elevation(place);
    if shows(context.terrain.is_opaque(place), false) {
        let coverage = TargetCoverage::of_head(context, &target, ground);
        let all = coverage.sectors().map(|(_, cover)| cover.occlusion);
        let arriving = all.filter(|&occlusion| context.reaches(occlusion, ground, target.depth));
        return arriving.map(|occlusion| occlusion.haze).min();
    }
    let haze_of_lane = |side| context.trace_on_map(Ray::lane(place, side), place).ok();
    Side::BOTH.into_iter().filter_map(haze_of_lane).min()
}
