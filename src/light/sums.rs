//! The light and the darkness in each tile, and how they are added up from lamps.

use alloc::{vec, vec::Vec};

use glam::IVec2;

use super::lamp::{Colour, Lamp, add};
use super::levels::Levels;
use super::painter::Painter;
use crate::bitmap::ChunkKey;
use crate::fov::Fov;
use crate::map::Bounds;
use crate::parallel;
use crate::sight::read::{DynMap, SyncReader};
use crate::watch::Watchers;

/// Lamps whose views are up to date: a lighting's own, or those of all storeys of a map.
///
/// Each area that is named here lies within one chunk.
pub(crate) trait LampViews: Sync {
    /// Adds each lamp that reaches the area of `sums` to them.
    fn paint(&self, sums: &mut AreaSums<'_>);

    /// Whether any light, or any darkness, reaches an area.
    fn is_reached(&self, area: Bounds, is_darkening: bool) -> bool;
}

pub(super) struct OwnLamps<'a> {
    pub lamps: &'a Watchers<Lamp>,
    pub map: SyncReader<'a>,
}

impl LampViews for OwnLamps<'_> {
    fn paint(&self, sums: &mut AreaSums<'_>) {
        let map = DynMap::new(self.map);
        self.lamps.near(sums.area).for_each(|(_, lamp, view)| sums.add_lamp(&map, lamp, view));
    }

    fn is_reached(&self, area: Bounds, is_darkening: bool) -> bool {
        self.lamps.near(area).any(|(_, lamp, _)| lamp.light.is_darkening() == is_darkening)
    }
}

/// The light and the darkness of one area while they are added up, row by row.
pub(crate) struct AreaSums<'a> {
    pub area: Bounds,
    /// Each is empty until a lamp of its kind comes.
    sums: &'a mut [Vec<Colour>; 2],
    painter: &'a mut Painter,
}

impl AreaSums<'_> {
    /// Adds a lamp on the same map, which sees `view`.
    #[inline]
    pub fn add_lamp(&mut self, map: &DynMap<'_>, lamp: &Lamp, view: &Fov) {
        let sum = sum_for(self.sums, lamp, self.area);
        self.painter.add(map, lamp, view, self.area, sum);
    }

    /// Adds a lamp that gives each tile of `view` the colour that `shine` says.
    pub fn add_tiles(&mut self, lamp: &Lamp, view: &Fov, shine: impl Fn(IVec2) -> Colour) {
        let (area, sum) = (self.area, sum_for(self.sums, lamp, self.area));
        view.visit_runs(area, |run| {
            run.for_each(|tile| {
                sum[area.index_inside(tile)] = add(sum[area.index_inside(tile)], shine(tile))
            });
        });
    }
}

#[inline]
fn sum_for<'a>(sums: &'a mut [Vec<Colour>; 2], lamp: &Lamp, area: Bounds) -> &'a mut [Colour] {
    let sum = &mut sums[usize::from(lamp.light.is_darkening())];
    sum.resize(area.area() as usize, [0; 4]);
    sum
}

#[derive(Clone, Default)]
pub(super) struct LightSums {
    pub light: Levels,
    pub darkness: Levels,
    painter: Painter,
}

impl LightSums {
    /// Adds up `areas` anew. `work_of_views` is a guess at what the views that changed there have cost.
    pub fn repaint(&mut self, areas: &[Bounds], lamps: &dyn LampViews, work_of_views: u64) {
        // In batches, so that a large light is never held twice.
        for batch in areas.chunks(256) {
            let mut sums: Vec<[Vec<Colour>; 2]> = vec![Default::default(); batch.len()];
            let work = 2 * work_of_views * batch.len() as u64 / areas.len() as u64;
            parallel::for_each(&mut sums, work, &mut self.painter, |painter, index, sums| {
                lamps.paint(&mut AreaSums { area: batch[index], sums, painter });
            });
            for (&area, [light, darkness]) in batch.iter().zip(sums) {
                store(lamps, false, area, light, &mut self.light);
                store(lamps, true, area, darkness, &mut self.darkness);
            }
        }
    }
}

/// Puts the sum of one kind of lamps in `area` into `levels`. A chunk that none of them reaches goes.
fn store(
    lamps: &dyn LampViews,
    is_darkening: bool,
    area: Bounds,
    sum: Vec<Colour>,
    levels: &mut Levels,
) {
    let key = ChunkKey::of(area.min());
    if !sum.is_empty() || (!levels.is_empty() && lamps.is_reached(key.bounds(), is_darkening)) {
        levels.store(area, sum);
    } else {
        levels.drop_chunk(key);
    }
}
