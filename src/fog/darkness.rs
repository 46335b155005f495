//! Taking what is too dark out of the views of the viewers who need light.
//!
//! Views are cast without regard to light, and then masked. When the light changes, a small view is
//! simply cast again. A large one is also kept unmasked, so that only the changed area is redone.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::viewer::FogViewer;
use crate::bitmap::{BitChunk, ChunkKey, ChunkMap};
use crate::fov::Fov;
use crate::light::{DarkViewer, LightMask, Lighting, MaskPart};
use crate::map::Bounds;
use crate::parallel;
use crate::sight::read::{DynMap, SyncReader};
use crate::watch::Watchers;

/// Up to this radius, casting a view again is as quick as keeping a second copy of it.
const SMALL_RADIUS: u32 = 24;

/// A tile of a mask costs about as much as this many tiles of a small view.
const COST_OF_MASKED_TILE: u64 = 16;

/// Viewers are named by their slots. What is to be done stays listed until it is done, so after a
/// panic the next update makes up for it.
#[derive(Clone, Default)]
pub(super) struct Darkness {
    unmasked_views: BTreeMap<u32, Fov>,
    /// The viewers to be masked, with the areas to be masked again. No areas stands for the whole view.
    pending: BTreeMap<u32, Vec<Bounds>>,
}

impl Darkness {
    /// Notes that what is lit may have changed in `area`, which lies in one chunk or is endless.
    pub fn light_changed(&mut self, viewers: &mut Watchers<FogViewer>, area: Bounds) {
        if area == Bounds::ENDLESS {
            return viewers.area_changed(area, |_, viewer| viewer.dark_radius.is_some());
        }
        viewers.area_changed(area, |slot, viewer| {
            if !self.unmasked_views.contains_key(&slot) {
                return viewer.dark_radius.is_some();
            }
            let is_pending_whole = self.pending.get(&slot).is_some_and(Vec::is_empty);
            if !is_pending_whole {
                self.pending.entry(slot).or_default().push(area);
            }
            false
        });
    }

    /// Takes over the views that have just been cast.
    pub fn views_refreshed(&mut self, viewers: &Watchers<FogViewer>, lighting: &Lighting) {
        let is_all_lit = lighting.is_all_lit();
        for (slot, viewer, view) in viewers.refreshed() {
            let viewer = viewer.filter(|viewer| viewer.dark_radius.is_some() && !is_all_lit);
            if viewer.is_some_and(|viewer| viewer.sight.radius() > SMALL_RADIUS) {
                self.unmasked_views.entry(slot).or_default().clone_from(view);
            } else {
                self.unmasked_views.remove(&slot);
            }
            if viewer.is_some() {
                self.pending.insert(slot, Vec::new());
            } else {
                self.pending.remove(&slot);
            }
        }
    }

    pub fn has_work(&self) -> bool {
        !self.pending.is_empty()
    }

    pub fn mask_views(
        &mut self,
        viewers: &mut Watchers<FogViewer>,
        map: SyncReader<'_>,
        lighting: &Lighting,
    ) {
        let mask = self.make_mask(viewers, map, lighting);
        self.pending.values().flatten().for_each(|&area| viewers.mark_stale(area));

        let slots = Vec::from_iter(self.pending.keys().copied());
        let mut jobs = Vec::from_iter(viewers.views_mut(&slots).zip(&self.pending));
        let work = jobs.len() as u64 * 17 * 17;
        parallel::for_each(&mut jobs, work, &mut (), |(), _, ((viewer, view), (slot, areas))| {
            let Some(FogViewer { tile, sight, dark_radius: Some(dark_radius) }) = viewer else {
                return;
            };
            let map = DynMap::new(map);
            let filter =
                mask.filter_for(&map, DarkViewer { tile: *tile, sight, dark_radius: *dark_radius });
            match self.unmasked_views.get(slot) {
                Some(unmasked) if areas.is_empty() => {
                    view.clone_from(unmasked);
                    view.filter_runs(filter);
                }
                Some(unmasked) => {
                    areas.iter().for_each(|&area| view.refilter(unmasked, area, &filter))
                }
                None => view.filter_runs(filter),
            }
        });
        self.pending.clear();
    }

    /// For the tiles that the pending viewers see, where they are to be masked.
    fn make_mask<'a>(
        &self,
        viewers: &Watchers<FogViewer>,
        map: SyncReader<'_>,
        lighting: &'a Lighting,
    ) -> LightMask<'a> {
        let mut hulls = ChunkMap::<Bounds>::default();
        let mut note = |area: Bounds| {
            let key = ChunkKey::of(area.min());
            if lighting.has_sources_in(key) {
                let hull = hulls.get_or_default(key);
                *hull = hull.hull(area);
            }
        };
        for (&slot, areas) in &self.pending {
            if areas.is_empty() {
                viewers.areas_of_slot(slot).for_each(&mut note);
            }
            areas.iter().copied().for_each(&mut note);
        }

        let areas = Vec::from_iter(hulls.iter().map(|(_, &area)| area));
        let work = areas.iter().map(|area| area.area()).sum::<u64>() * COST_OF_MASKED_TILE;
        let mut parts = Vec::from_iter(areas.iter().map(|_| MaskPart::default()));
        parallel::for_each(&mut parts, work, &mut (), |(), index, part| {
            let (area, mut wanted) = (areas[index], BitChunk::default());
            let dark = viewers.near(area).filter(|(_, viewer, _)| viewer.dark_radius.is_some());
            let views =
                dark.map(|(id, _, view)| self.unmasked_views.get(&id.slot()).unwrap_or(view));
            Fov::add_to_chunk(views, area, &mut wanted);
            *part = lighting.mask_part(&DynMap::new(map), area, &wanted);
        });
        LightMask::new(lighting, parts)
    }
}
