use glam::IVec2;

use super::TargetCoverage;
use crate::map::TileMap;
use crate::sight::geometry::TargetTile;
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{HeightMode, Occlusion, Pitch, RayContext, Terrain};
use crate::sight::settings::Sight;

/// A whole target, in the fixed point of shares.
const WHOLE: u64 = 1 << 24;

impl Sight {
    /// How much of the target shows, from 0 to 255; 0 exactly when it is not [seen](Self::can_see).
    ///
    /// The target is as wide as its tile and as tall as the [target height](Self::with_height), so
    /// a crate beside it hides its legs, and one beside the viewer hides nothing. A large body
    /// looks from its best tile. For a large target, use [`Aim::exposure`](crate::Aim::exposure).
    /// It takes time about in proportion to the distance.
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
        self.exposure_on(&DynMap::new(&map), viewer.into(), target.into())
    }

    fn exposure_on(&self, map: &DynMap<'_>, viewer: IVec2, target: IVec2) -> u8 {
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
            let context = self.rays_from(map, eye);
            let share_if_seen = |&target| {
                let seen = self.places_of(map, eye, target).filter(|&place| context.sees(place));
                seen.map(|place| share_shown(&context, place)).max()
            };
            if let Some(sum) = targets.iter().filter_map(share_if_seen).reduce(|a, b| a + b) {
                // What is seen at all never rounds to nothing.
                best = best.max(in_255ths(sum / count).max(1));
            }
            if best == u8::MAX {
                break;
            }
        }
        best
    }
}

/// Rounds to the nearest, and a half to the even one.
fn in_255ths(share: u64) -> u8 {
    // The last bits of a share hold only earlier rounding, so it is first rounded to 1,024ths of the
    // result. Then a true half is exactly 512, and goes up only from an odd result.
    let fine = (share * 255 + WHOLE / 2048) / (WHOLE / 1024);
    let is_odd = fine / 1024 % 2;
    ((fine + 511 + is_odd) / 1024) as u8
}

/// The share of the width times the height of a target that shows. Its place is seen.
fn share_shown(context: &RayContext<LocalMap<'_>>, place: IVec2) -> u64 {
    if place == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return WHOLE;
    }
    let target = TargetTile::new(place);
    let ground = context.terrain.elevation(place);
    let is_sloped = context.rule.mode == HeightMode::Sloped;
    let height = if is_sloped { context.rule.target_height.into() } else { 0 };
    let head = context.pitch_to(ground, target.depth);
    let feet = Pitch { rise: head.rise - height, ..head };

    let share_of_height = |occlusion: Occlusion| {
        if !context.reaches(occlusion, ground, target.depth) {
            return 0;
        }
        if height == 0 {
            return WHOLE;
        }
        // At the target, the horizon has risen by `rise * head.half_steps / run`. All terms are
        // multiplied by `run`, to keep them whole.
        let rise = i64::from(occlusion.horizon.rise);
        let run = i64::from(occlusion.horizon.half_steps);
        let above_horizon = i64::from(head.rise) * run - rise * i64::from(head.half_steps);
        (above_horizon as u64 * WHOLE / (run as u64 * height as u64)).min(WHOLE)
    };

    let mut shown = 0;
    let mut width = 0;
    for (sector, met) in TargetCoverage::above(context, &target, feet).sectors() {
        if !met.leaves_map {
            width += sector.width();
            shown += sector.width() * share_of_height(met.occlusion);
        }
    }
    shown / width
}
