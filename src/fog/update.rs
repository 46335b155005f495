//! An update, in its three steps.
//!
//! 1. [`update_views`](FogOfWar::update_views) recomputes the fog's own views. Only this step reads
//!    the map.
//! 2. [`take_in`](FogOfWar::take_in) makes visible what those and any other sources see.
//! 3. [`finish_update`](FogOfWar::finish_update) forgets which views have changed.
//!
//! Fogs that are sources to each other all take one step before any takes the next.

use alloc::{collections::BTreeMap, vec::Vec};
use core::cell::LazyCell;

use super::FogOfWar;
use super::source::FogSource;
use crate::bitmap::{BitChunk, ChunkKey};
use crate::fov::Fov;
use crate::light::{Bookmark, Lighting};
use crate::map::{Bounds, TileMap};
use crate::parallel;
use crate::sight::read::{DynMap, SyncReader};

impl FogOfWar {
    /// Brings the fog up to date, on several [threads](crate#threads) if many views changed.
    ///
    /// Viewers with a [dark radius](Self::set_dark_radius) are in total darkness. If you have any,
    /// call [`update_lit`](Self::update_lit).
    pub fn update(&mut self, map: &(impl TileMap + Sync + ?Sized)) {
        self.update_alone(&map, None);
    }

    /// Like [`update`](Self::update), where viewers with a [dark radius](Self::set_dark_radius)
    /// see by `lighting`. Update that first; the fog finds out what changed in it.
    pub fn update_lit(&mut self, map: &(impl TileMap + Sync + ?Sized), lighting: &Lighting) {
        self.update_alone(&map, Some(lighting));
    }

    fn update_alone(&mut self, map: SyncReader<'_>, lighting: Option<&Lighting>) {
        self.update_views(map, lighting);
        self.take_in(&[]);
        self.finish_update();
    }

    /// Without a lighting it is totally dark.
    pub(crate) fn update_views(&mut self, map: SyncReader<'_>, lighting: Option<&Lighting>) {
        let mut light_changed = |area| self.darkness.light_changed(&mut self.viewers, area);
        if let Some(lighting) = lighting {
            lighting.changes_since(&mut self.lit_by).for_each(light_changed);
        } else if core::mem::take(&mut self.lit_by) != Bookmark::default() {
            light_changed(Bounds::ENDLESS);
        }
        let no_light = LazyCell::new(Lighting::new);
        let lighting = || lighting.unwrap_or_else(|| &no_light);
        self.work = 0;
        if self.viewers.is_stale(&DynMap::new(map)) {
            self.work = self.viewers.refresh(map, |_, _, _| {});
            self.darkness.views_refreshed(&self.viewers, lighting());
        }
        if self.darkness.has_work() {
            self.darkness.mask_views(&mut self.viewers, map, lighting());
        }
    }

    /// Notes that the next update has other sources than the last, so that what they report as
    /// changed is not enough.
    pub(crate) fn sources_changed(&mut self) {
        self.has_new_sources = true;
    }

    /// Makes exactly those tiles visible that its own viewers, its server or `others` see. Returns areas that hold
    /// every tile whose state this may have changed.
    pub(crate) fn take_in(&mut self, others: &[&dyn FogSource]) -> Vec<Bounds> {
        self.knowledge.begin_update();
        let sources = || {
            let feed = self.feed.as_deref().map(|feed| feed as &dyn FogSource);
            others.iter().copied().chain([self as &dyn FogSource]).chain(feed)
        };

        let mut stale_areas = BTreeMap::<ChunkKey, Bounds>::new();
        let mut note = |area: Bounds| {
            let stale = stale_areas.entry(ChunkKey::of(area.min())).or_default();
            *stale = stale.hull(area);
        };
        sources().for_each(|source| source.visit_changed_areas(&mut note));
        if self.has_new_sources {
            sources().for_each(|source| source.visit_all_areas(&mut note));
            self.knowledge.chunks_in_view().for_each(|key| note(key.bounds()));
        }

        let areas: Vec<Bounds> = stale_areas.into_values().collect();
        let mut seen = alloc::vec![BitChunk::default(); areas.len()];
        let work = sources().map(FogSource::work).sum();
        parallel::for_each(&mut seen, work, &mut (), |(), index, seen| {
            sources().for_each(|source| source.add_seen(areas[index], seen));
        });
        areas.iter().zip(&seen).for_each(|(&area, seen)| self.knowledge.see(area, seen));
        self.has_new_sources = false;
        self.feed.iter_mut().for_each(|feed| feed.settle());
        self.revisions.count(&self.knowledge.changes);
        areas
    }

    pub(crate) fn finish_update(&mut self) {
        self.viewers.settle();
    }
}

/// A fog passes on what its own viewers see, but not what it has from other sources.
impl FogSource for FogOfWar {
    fn visit_changed_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.viewers.stale_areas().for_each(visit);
    }

    fn visit_all_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.viewers.chunks_reached().map(ChunkKey::bounds).for_each(visit);
    }

    fn add_seen(&self, area: Bounds, seen: &mut BitChunk) {
        Fov::add_to_chunk(self.viewers.views_near(area), area, seen);
    }

    fn work(&self) -> u64 {
        // Adding a view up costs about a quarter of casting it.
        self.work / 4
    }
}
