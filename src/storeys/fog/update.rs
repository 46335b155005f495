//! An update: recompute the views that may have changed, and hand each storey its part of them.

use alloc::vec::Vec;

use super::fog_of_war::{FogOfWar3d, new_storey};
use crate::bitmap::{BitChunk, ChunkKey};
use crate::fog::{FogSource, FogViewer, ViewerId};
use crate::fov::Fov;
use crate::map::Bounds;
use crate::storeys::light::Lighting3d;
use crate::storeys::map::TileMap3d;
use crate::storeys::read::SyncStack;
use crate::storeys::watch::StoreyViews;

impl FogOfWar3d {
    /// Brings the fog up to date, on several [threads](crate#threads) if many views changed.
    ///
    /// Viewers with a [dark radius](Self::set_dark_radius) are in total darkness. If you have any, call
    /// [`update_lit`](Self::update_lit).
    pub fn update(&mut self, map: &(impl TileMap3d + Sync + ?Sized)) {
        self.update_on(&map, &Lighting3d::new());
    }

    /// Like [`update`](Self::update), where viewers with a [dark radius](Self::set_dark_radius) see by
    /// `lighting`. Update that first; the fog finds out what changed in it.
    pub fn update_lit(&mut self, map: &(impl TileMap3d + Sync + ?Sized), lighting: &Lighting3d) {
        self.update_on(&map, lighting);
    }

    fn update_on(&mut self, map: SyncStack<'_>, lighting: &Lighting3d) {
        let work = self.update_views(map, lighting);
        let mut storeys = core::mem::take(&mut self.unsettled);
        storeys.extend(self.viewers.stale_storeys());
        let work = work / storeys.len().max(1) as u64;
        for z in storeys {
            let fog = self.storeys.entry(z).or_insert_with(new_storey);
            let changed = fog.take_in(&[&StoreySource { views: self.viewers.on_storey(z), work }]);
            // A storey that has changed now has lists of changes, which the next update must empty.
            if !changed.is_empty() || !fog.changes().is_empty() {
                self.unsettled.insert(z);
            } else if fog.explored_count() == 0 {
                self.storeys.remove(&z);
            }
        }
        self.viewers.settle();
    }

    /// Returns a guess at the work.
    fn update_views(&mut self, map: SyncStack<'_>, lighting: &Lighting3d) -> u64 {
        lighting.visit_changes_since(&mut self.lit_by, |area, storeys| {
            self.viewers.area_changed(area, storeys, |viewer| viewer.dark_radius.is_some());
        });
        let is_all_lit = lighting.is_all_lit();
        self.viewers.refresh(map, |stack, viewer, view| {
            let FogViewer { tile, sight, dark_radius } = viewer.watcher;
            let Some(dark_radius) = dark_radius.filter(|_| !is_all_lit) else { return };
            view.storeys.for_each_mut(|z, fov| {
                fov.retain(|seen| {
                    lighting.shows(
                        stack,
                        &sight,
                        dark_radius,
                        tile.extend(viewer.z),
                        seen.extend(z),
                    )
                });
            });
        })
    }

    /// The viewers whose view would still be wrong after the next update, because a change of the map was
    /// not reported with [`map_changed`](Self::map_changed). Pass the lighting that you give to
    /// [`update_lit`](Self::update_lit), after its update, or `None` if you call [`update`](Self::update).
    ///
    /// This recomputes every view, so it is meant for tests and `debug_assert!`.
    #[must_use]
    pub fn stale_viewers(
        &self,
        map: &(impl TileMap3d + Sync + ?Sized),
        lighting: Option<&Lighting3d>,
    ) -> Vec<ViewerId> {
        self.stale_viewers_on(&map, lighting.unwrap_or(&Lighting3d::new()))
    }

    fn stale_viewers_on(&self, map: SyncStack<'_>, lighting: &Lighting3d) -> Vec<ViewerId> {
        let mut updated = self.clone();
        updated.update_views(map, lighting);
        let mut fresh = updated.clone();
        fresh.viewers.slots.mark_all();
        fresh.update_views(map, lighting);
        self.viewers().filter(|&id| updated.view(id) != fresh.view(id)).collect()
    }
}

/// What the viewers of all storeys see of one.
struct StoreySource<'a> {
    views: StoreyViews<'a, FogViewer>,
    work: u64,
}

impl FogSource for StoreySource<'_> {
    fn visit_changed_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.views.stale_areas().for_each(visit);
    }

    fn visit_all_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.views.chunks_reached().map(ChunkKey::bounds).for_each(visit);
    }

    fn add_seen(&self, area: Bounds, seen: &mut BitChunk) {
        let views = self.views.near(area).map(|(_, _, view)| view.storey(self.views.z));
        Fov::add_to_chunk(views, area, seen);
    }

    fn work(&self) -> u64 {
        // Adding a view up costs about a quarter of casting it.
        self.work / 4
    }
}
