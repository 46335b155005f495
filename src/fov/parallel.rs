//! Views on several threads.

use alloc::vec::Vec;

use glam::IVec2;

use super::Fov;
use super::beams::Beam;
use super::cast::Survivors;
use super::far::{self, Word};
use super::scratch::Scratch;
use super::sweep::Sweep;
use crate::sight::{Quadrant, Slope};
use crate::{Bounds, Sight, TileMap, parallel};

/// Only casting tells whether a view is large, so the calling thread goes this far alone.
const SERIAL_DEPTH: i32 = 31;

/// A word of a beam costs about as much as this many tiles of a small view.
const TILES_PER_WORD: u64 = 16;

/// Computes the view of each (tile, sight) into `fovs`, in order, spreading the viewers over
/// rayon's threads.
///
/// `fovs` is resized to fit, and its views are reused. Small jobs stay on the calling thread, as
/// all do without the feature `rayon`.
///
/// ```
/// use gridsight::{OpacityMap, Sight, par_fovs};
///
/// let map: OpacityMap = "..#...".parse()?;
/// let mut fovs = Vec::new();
/// par_fovs(&map, &[((0, 0), Sight::new(8)), ((5, 0), Sight::new(1))], &mut fovs);
/// assert_eq!((fovs[0].len(), fovs[1].len()), (3, 2));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
pub fn par_fovs(
    map: &(impl TileMap + Sync + ?Sized),
    viewers: &[(impl Into<IVec2> + Copy + Sync, Sight)],
    fovs: &mut Vec<Fov>,
) {
    fovs.resize_with(viewers.len(), Fov::default);
    let work = Sight::work(viewers.iter().map(|(_, sight)| sight));
    parallel::for_each(fovs, work, |index, fov| {
        let (viewer, sight) = &viewers[index];
        sight.fov_into(map, *viewer, fov);
    });
}

impl Sight {
    /// Like [`fov`](Self::fov), splitting the rays of one large view between rayon's threads.
    ///
    /// Small views stay on the calling thread, as all do without the feature `rayon`.
    #[must_use]
    pub fn par_fov(&self, map: &(impl TileMap + Sync + ?Sized), viewer: impl Into<IVec2>) -> Fov {
        let mut fov = Fov::default();
        fov.cast_with(map, self, viewer.into(), |fov, survivors| {
            fov.par_cast_far(map, self, survivors);
        });
        fov
    }

    /// A guess at the tiles that views visit, as far as it takes to tell a large job from a small.
    /// Walls end most views long before a large radius.
    pub(crate) fn work<'a>(sights: impl Iterator<Item = &'a Self>) -> u64 {
        sights.take(2048).map(|sight| u64::from(2 * sight.radius().clamp(8, 32)).pow(2)).sum()
    }
}

/// A share of one quadrant's rays, and what they saw.
struct Sector<'a, M: ?Sized> {
    sweep: Sweep<'a, M>,
    scratch: Scratch,
    seen: Vec<Word>,
    touched: Bounds,
}

impl Fov {
    fn par_cast_far(
        &mut self,
        map: &(impl TileMap + Sync + ?Sized),
        sight: &Sight,
        survivors: &Survivors,
    ) {
        if sight.radius() <= 2 * SERIAL_DEPTH as u32 || parallel::threads() == 1 {
            return self.cast_far(map, sight, survivors);
        }
        // Twice as many sectors as this in each quadrant. More balance better, but cost more to merge.
        let shares = parallel::threads().next_power_of_two().min(32) as i32 / 2;
        let (mut sectors, mut work) = (Vec::new(), 0);
        for quadrant in Quadrant::ALL {
            let Some(sweep) = Sweep::new(map, sight, self.origin, quadrant) else { continue };
            survivors.beams_into(quadrant, &mut self.scratch.present);
            let touched =
                sweep.run(self.near.depth + 1..=SERIAL_DEPTH, &mut self.scratch, &mut self.far);
            self.reach = self.reach.hull(touched);
            work += sweep.words_ahead(SERIAL_DEPTH, &self.scratch.present) * TILES_PER_WORD;
            for share in -shares..shares {
                let (low, high) = (Slope::new(share, shares), Slope::new(share + 1, shares));
                let present = self.scratch.present.iter().map(|beam| beam.within(low, high));
                let present: Vec<Beam> = present.filter(|beam| beam.low < beam.high).collect();
                if !present.is_empty() {
                    let scratch = Scratch { present, ..Scratch::default() };
                    sectors.push(Sector {
                        sweep,
                        scratch,
                        seen: Vec::new(),
                        touched: Bounds::EMPTY,
                    });
                }
            }
        }

        parallel::for_each(&mut sectors, work, |_, sector| {
            sector.touched = sector.sweep.run(
                SERIAL_DEPTH + 1..=i32::MAX,
                &mut sector.scratch,
                &mut sector.seen,
            );
        });
        self.reach = sectors.iter().map(|sector| sector.touched).fold(self.reach, Bounds::hull);

        let nearer = core::mem::take(&mut self.far);
        let lists = sectors.iter().map(|sector| &sector.seen).chain([&nearer]);
        let mut merged = Vec::with_capacity(lists.clone().map(Vec::len).sum());
        for quadrant in Quadrant::ALL {
            far::merge(
                lists.clone().map(|list| far::in_quadrant(list, quadrant)).collect(),
                &mut merged,
            );
        }
        self.far = merged;
    }
}
