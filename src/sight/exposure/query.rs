use glam::IVec2;

use super::TargetCoverage;
use super::share::{TargetSpan, WHOLE, exposure_of_seen};
use crate::map::{TileMap, Walls};
use crate::sight::geometry::TargetTile;
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{HeightMode, RayContext, RayTerrain};
use crate::sight::settings::Sight;

impl Sight {
    /// How much of the target a shot can hit, from 0 to 255; 0 exactly when the
    /// [line of fire](Self::line_of_fire) is not clear.
    ///
    /// The target is as wide as its tile and as tall as the [target height](Self::with_height), so
    /// a crate beside it hides its legs, and one beside the viewer hides nothing. A large body
    /// looks from its best tile. For a large target, use [`Aim::exposure`](crate::AimOf::exposure).
    /// It takes time about in proportion to the distance. For many targets, prefer
    /// [`read_exposures`](Self::read_exposures).
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#..\n.....".parse()?;
    /// let exposure = |target| Sight::new(8).exposure(&map, (0, 0), target);
    /// assert_eq!([(1, 1), (4, 1), (4, 0)].map(exposure), [255, 128, 0]);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    #[doc(alias = "cover")]
    pub fn exposure(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> u8 {
        self.exposure_on(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            viewer.into(),
            target.into(),
        )
    }

    pub(crate) fn exposure_on(&self, map: &DynMap<'_>, viewer: IVec2, target: IVec2) -> u8 {
        self.best_exposure(map, &mut self.eyes(map, viewer), &[target])
    }

    /// The greatest mean share of `targets` that one of `eyes` sees.
    pub(crate) fn best_exposure(
        &self,
        map: &DynMap<'_>,
        eyes: &mut dyn Iterator<Item = IVec2>,
        targets: &[IVec2],
    ) -> u8 {
        let count = targets.iter().filter(|&&target| map.bounds.contains(target)).count() as u64;
        let mut best = 0;
        for eye in eyes {
            let share_if_seen = |&target| self.share_seen(map, eye, target);
            if let Some(sum) = targets.iter().filter_map(share_if_seen).reduce(|a, b| a + b) {
                best = best.max(exposure_of_seen(sum / count));
            }
            if best == u8::MAX {
                break;
            }
        }
        best
    }

    /// The share of a target that shows to one eye on the map. `None` if it is not seen.
    pub(crate) fn share_seen(&self, map: &DynMap<'_>, eye: IVec2, target: IVec2) -> Option<u64> {
        let context = self.rays_from(map, eye);
        let seen = self.places_of(map, eye, target).filter(|&place| context.sees(place));
        seen.map(|place| share_shown(&context, place)).max()
    }
}

/// The share of the width times the height of a target that shows. Its place is seen.
fn share_shown(context: &RayContext<LocalMap<'_>>, place: IVec2) -> u64 {
    if place == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return WHOLE;
    }
    let target = TargetTile::new(place);
    let ground = context.terrain.elevation(place);
    let span = TargetSpan::new(context, ground, target.depth);

    let mut shown = 0;
    let mut width = 0;
    for (sector, met) in TargetCoverage::between(context, &target, span.feet, span.head).sectors() {
        if !met.leaves_map {
            width += sector.width();
            shown += sector.width() * span.share_shown(context, met.occlusion);
        }
    }
    shown / width
}
