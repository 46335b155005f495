//! Through how much haze rays arrive, which dims a light.

use glam::IVec2;

use super::fan::Fan;
use super::ray::{Ray, Target};
use super::slope::Side;
use super::{Mode, Outlook, Sight, shows};
use crate::map::TileMap;

impl Sight {
    /// The least haze that a ray which shows `target` has gathered.
    pub(crate) fn haze_before(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: IVec2,
        target: IVec2,
    ) -> Option<u32> {
        let from_eye = |eye| {
            let outlook = Outlook::new(map, self, eye);
            self.places_of(map, eye, target).filter_map(move |place| least_haze(&outlook, place))
        };
        self.body_tiles(map, viewer).flat_map(from_eye).min()
    }
}

fn least_haze<M: TileMap + ?Sized>(outlook: &Outlook<'_, M>, place: IVec2) -> Option<u32> {
    if place == IVec2::ZERO || outlook.rule.mode == Mode::Unobstructed {
        return Some(0);
    }
    let (target, ground) = (Target::new(place), outlook.chart.elevation(place));
    if shows(outlook.chart.is_opaque(place), false) {
        let fan = Fan::to_head(outlook, &target, ground);
        let tolls = fan.sectors().map(|(_, fate)| fate.toll);
        return tolls
            .filter(|&toll| outlook.reaches(toll, ground, target.depth))
            .map(|toll| toll.haze)
            .min();
    }
    let climb = outlook.climb(ground, target.depth.into());
    Side::BOTH
        .into_iter()
        .filter_map(|side| Ray::lane(place, side).trace(outlook, climb, |_| false).ok())
        .min()
}
