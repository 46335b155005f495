//! How much of a target shows.

use glam::IVec2;

use super::fan::Fan;
use super::ray::Target;
use super::search::look_at;
use super::{Mode, Outlook, Pitch, Sight, Toll};
use crate::map::TileMap;

/// A whole target, in the fixed point of shares.
const WHOLE: u64 = 1 << 24;

impl Sight {
    /// How much of the target shows, from 0 to 255; 0 exactly when it is not [seen](Self::can_see).
    ///
    /// The target is as wide as its tile and as tall as the [target height](Self::with_height), so
    /// a crate beside it hides its legs, and one beside the viewer hides nothing. A large body
    /// looks from its best tile. For a large target, use [`Aim::exposure`](super::Aim::exposure).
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
        self.best_exposure(map, self.body_tiles(map, viewer), &[target.into()])
    }

    /// The greatest mean share of `targets` that one of `eyes` sees.
    pub(super) fn best_exposure(
        &self,
        map: &(impl TileMap + ?Sized),
        eyes: impl Iterator<Item = IVec2>,
        targets: &[IVec2],
    ) -> u8 {
        let count = targets.iter().filter(|&&target| map.bounds().contains(target)).count() as u64;
        let mut best = 0;
        for eye in eyes {
            let outlook = Outlook::new(map, self, eye);
            let share_of = |&target| {
                self.places_of(map, eye, target)
                    .filter(|&place| look_at(map, self, eye, place).is_ok())
                    .map(|place| share(&outlook, place))
                    .max()
            };
            if let Some(sum) = targets.iter().filter_map(share_of).reduce(|a, b| a + b) {
                best = best.max(in_255ths(sum / count).max(1));
            }
            if best == u8::MAX {
                break;
            }
        }
        best
    }
}

/// To the nearest, and a half to the even one. The last bits of a share hold only rounding.
fn in_255ths(share: u64) -> u8 {
    let fine = (share * 255 + (WHOLE >> 11)) / (WHOLE >> 10);
    ((fine + 511 + (fine >> 10) % 2) >> 10) as u8
}

/// Of a place that is seen.
fn share<M: TileMap + ?Sized>(outlook: &Outlook<'_, M>, place: IVec2) -> u64 {
    if place == IVec2::ZERO || outlook.rule.mode == Mode::Unobstructed {
        return WHOLE;
    }
    let (target, ground) = (Target::new(place), outlook.chart.elevation(place));
    let head = outlook.arrival(ground) - outlook.eye_level;
    let height =
        if outlook.rule.mode == Mode::Sloped { outlook.rule.target_height.into() } else { 0 };
    let share_of_height = |toll: Toll| match (outlook.reaches(toll, ground, target.depth), height) {
        (false, _) => 0,
        (true, 0) => WHOLE,
        (true, _) => {
            let [rise, run] = [toll.horizon.rise, toll.horizon.half_steps].map(i64::from);
            let above_horizon = i64::from(head) * run - rise * 2 * i64::from(target.depth);
            (above_horizon as u64 * WHOLE / (run as u64 * height as u64)).min(WHOLE)
        }
    };

    let feet = Pitch { rise: head - height, half_steps: 2 * target.depth };
    let (mut shown, mut width) = (0, 0);
    for (sector, fate) in
        Fan::new(outlook, &target, feet).sectors().filter(|(_, fate)| !fate.leaves_map)
    {
        width += (sector.high - sector.low) as u64;
        shown += (sector.high - sector.low) as u64 * share_of_height(fate.toll);
    }
    shown / width
}
