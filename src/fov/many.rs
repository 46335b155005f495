//! Casting many views, on several threads.

use super::Caster;
use crate::map::Bounds;
use crate::parallel;
use crate::sight::Sight;
use crate::sight::read::{DynMap, Reader, SyncReader};

/// Calls `job` once for each item, with its index, the map and some working memory. `sights` says how large the view
/// of each item is, if it has one.
pub(super) fn for_each_view<'a, T: Send>(
    map: SyncReader<'_>,
    caster: &mut Caster,
    items: &mut [T],
    sights: impl Fn(usize) -> Option<&'a Sight>,
    job: impl Fn(usize, &mut T, &DynMap<'_>, &mut Caster) + Sync,
) {
    /// A tile on a hill or in haze costs at least this many on flat ground, and the guess should err on the high side.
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

/// The tiles of the map that are within range of `count` viewers.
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
