//! The calls that use several threads: for one large view, and for many views.

use alloc::vec::Vec;

use glam::IVec2;

use super::caster::ViewRequest;
use super::{Caster, Fov};
use crate::map::{Bounds, TileMap};
use crate::parallel;
use crate::sight::Sight;
use crate::sight::read::{DynMap, Reader, SyncReader};

/// Computes the view of each (tile, sight) into `fovs`, in order, spreading the viewers over
/// [threads](crate#threads).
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
    fill_views(&map, &|index| (viewers[index].0.into(), &viewers[index].1), fovs);
}

/// `viewers` gives the tile and the sight for each index of `fovs`.
fn fill_views<'a>(
    map: SyncReader<'_>,
    viewers: &(dyn Fn(usize) -> (IVec2, &'a Sight) + Sync),
    fovs: &mut [Fov],
) {
    let Some(first) = fovs.first_mut() else { return };
    // The first view keeps the working memory from one call to the next.
    let mut caster = core::mem::take(&mut first.caster);
    let sights = |index| Some(viewers(index).1);
    for_each_view(map, &mut caster, fovs, sights, |index, fov, map, caster| {
        let (tile, sight) = viewers(index);
        _ = caster.fill(map, &mut ViewRequest::new(sight, tile), &mut fov.view);
    });
    fovs[0].caster = caster;
}

impl Sight {
    /// Like [`fov`](Self::fov), sharing the eight octants of one large view between [threads](crate#threads).
    ///
    /// Small views stay on the calling thread, as all do without the feature `rayon`.
    #[must_use]
    pub fn par_fov(&self, map: &(impl TileMap + Sync + ?Sized), viewer: impl Into<IVec2>) -> Fov {
        let request =
            ViewRequest { shared_map: Some(&map), ..ViewRequest::new(self, viewer.into()) };
        Fov::cast(&DynMap::new(&map), request)
    }
}

/// Calls `job` once for each item, with its index, the map and some working memory. `sights` says how large the view
/// of each item is, if it has one.
pub(super) fn for_each_view<'a, T: Send>(
    map: SyncReader<'_>,
    caster: &mut Caster,
    items: &mut [T],
    sights: impl Fn(usize) -> Option<&'a Sight>,
    job: impl Fn(usize, &mut T, &DynMap<'_>, &mut Caster) + Sync,
) {
    /// A tile on a hill or in haze costs at least as much as this many tiles of flat ground, and the guess should err
    /// on the high side.
    const CAUTION: u64 = 4;
    let DynMap { bounds, tiling, standing_height, plain, .. } = DynMap::new(map);
    let work = guess_work(bounds, items.len(), sights);
    parallel::for_each(items, CAUTION * work, caster, |caster, index, item| {
        job(
            index,
            item,
            &DynMap { reader: Reader::new(map), bounds, tiling, standing_height, plain },
            caster,
        );
    });
}

/// A guess at how many tiles the views of `count` viewers cover, added up over all their eyes.
pub(crate) fn guess_work<'a>(
    map: Bounds,
    count: usize,
    sights: impl Fn(usize) -> Option<&'a Sight>,
) -> u64 {
    /// Once this much is counted, the other viewers are taken to be like those so far.
    const ENOUGH: u64 = 1 << 15;
    /// More than any number of threads needs, and little enough to calculate with.
    const MOST: u64 = 1 << 36;
    let mut work = 0;
    for (index, counted) in (0..count).zip(1..) {
        let Some(sight) = sights(index) else { continue };
        let side = |of_map: u32| u64::from(of_map.min(2 * sight.radius().max(8) + 1));
        work += side(map.width()) * side(map.height()) * u64::from(sight.body_tile_count());
        if work >= ENOUGH {
            return (work.saturating_mul(count as u64) / counted).min(MOST);
        }
    }
    work
}
