use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use glam::IVec2;

use super::reach::Reach;
use super::reach_index::ReachIndex;
use super::slots::{Slots, WatcherId, pick};
use crate::bitmap::ChunkKey;
use crate::fov::{Caster, Fov, ViewRequest, for_each_view};
use crate::limit::LimitError;
use crate::map::{Bounds, Tiling};
use crate::sight::Sight;
use crate::sight::read::{DynMap, SyncReader};

/// A viewer or a light.
pub(crate) trait Watcher: Copy + PartialEq + Sync {
    /// A view that reaches into more chunks is refused, and stays empty.
    const MOST_CHUNKS: u64;

    fn sight(&self) -> &Sight;

    /// The tile that it looks from.
    fn eye(&self, tiling: Tiling) -> Option<IVec2>;
}

/// Watchers and their views. A change only marks what it can affect, and `refresh` does the work.
///
/// A mark goes only once its work is done, so after a panic the next refresh makes up for it.
#[derive(Clone, Debug)]
pub(crate) struct Watchers<W> {
    slots: Slots<W>,
    views: Vec<Fov>,
    /// What was dirty at the last refresh.
    refreshed: Vec<u32>,
    /// The slots whose view was too large, and how many chunks it reached.
    refused: BTreeMap<u32, u64>,
    index: ReachIndex,
    /// The bounds, the tiling and the standing height of the map at the last refresh.
    shape: (Bounds, Tiling, u16),
    caster: Caster,
}

impl<W> Default for Watchers<W> {
    fn default() -> Self {
        let (slots, views, refreshed, refused, index, shape, caster) = Default::default();
        Self { slots, views, refreshed, refused, index, shape, caster }
    }
}

impl<W: Watcher> Watchers<W> {
    pub fn add(&mut self, watcher: W) -> WatcherId {
        let id = self.slots.add(watcher);
        self.make_room();
        id
    }

    /// From the generation and the watcher of every slot, as a save has them.
    #[cfg(feature = "serde")]
    pub fn from_slots(slots: impl Iterator<Item = (u32, Option<W>)>) -> Self {
        let mut watchers = Self { slots: Slots::from_saved(slots), ..Self::default() };
        watchers.make_room();
        watchers
    }

    /// For the views of new slots.
    fn make_room(&mut self) {
        while self.views.len() < self.slots.len() {
            self.views.push(Fov::default());
            self.index.push_slot();
        }
    }

    pub fn remove(&mut self, id: WatcherId) -> bool {
        let existed = self.slots.remove(id);
        if existed {
            self.views[id.slot() as usize] = Fov::default();
            self.refused.remove(&id.slot());
        }
        existed
    }

    #[inline]
    pub fn get(&self, id: WatcherId) -> Option<&W> {
        self.slots.get(id)
    }

    pub fn view(&self, id: WatcherId) -> Option<&Fov> {
        self.get(id).map(|_| &self.views[id.slot() as usize])
    }

    /// Gives one field of a watcher a new value. Returns whether the watcher exists.
    #[inline]
    pub fn set<V: PartialEq>(
        &mut self,
        id: WatcherId,
        field: impl FnOnce(&mut W) -> &mut V,
        value: V,
    ) -> bool {
        self.slots.set(id, field, value)
    }

    /// The generation and the watcher of every slot, which is all that is not derived.
    pub fn slots(&self) -> impl Iterator<Item = (u32, Option<&W>)> {
        self.slots.saved()
    }

    pub fn iter(&self) -> impl Iterator<Item = (WatcherId, &W)> {
        self.slots.iter()
    }

    /// The watchers whose view was too large, and why.
    pub fn refused(&self, quantity: &'static str) -> impl Iterator<Item = (WatcherId, LimitError)> {
        self.refused.iter().filter_map(move |(&slot, &chunks)| {
            Some((
                self.slots.id_of(slot),
                LimitError::check(quantity, chunks, W::MOST_CHUNKS).err()?,
            ))
        })
    }

    /// What the view in a slot reaches of each chunk.
    pub fn areas_of_slot(&self, slot: u32) -> impl Iterator<Item = Bounds> {
        self.index.areas_of(slot)
    }

    /// Marks the watchers that a change in `area` can affect, if `cares` says so of their slot and them.
    pub fn area_changed(&mut self, area: Bounds, mut cares: impl FnMut(u32, &W) -> bool) {
        // If the map has another tiling by the next refresh, that recomputes every view anyway.
        let (_, tiling, _) = self.shape;
        let reaching = tiling.wrap_area(area).flat_map(|part| self.index.reaching(part));
        for slot in reaching.chain(self.refused.keys().copied()) {
            if self.slots.in_slot(slot).is_some_and(|watcher| cares(slot, watcher)) {
                self.slots.mark(slot);
            }
        }
    }

    /// Whether `refresh` has anything to do, or has left anything unsettled.
    pub fn is_stale(&self, map: &DynMap<'_>) -> bool {
        !self.slots.dirty().is_empty()
            || !self.index.is_settled()
            || (map.bounds, map.tiling, map.standing_height) != self.shape
    }

    /// The bounds of the map at the last refresh.
    pub fn map_bounds(&self) -> Bounds {
        self.shape.0
    }

    /// The watchers whose view may touch `area`, which lies in one chunk.
    #[inline]
    pub fn near(&self, area: Bounds) -> impl Iterator<Item = (WatcherId, &W, &Fov)> {
        self.index.reaching_in(ChunkKey::of(area.min()), area).filter_map(|slot| {
            Some((self.slots.id_of(slot), self.slots.in_slot(slot)?, &self.views[slot as usize]))
        })
    }

    /// Just their views.
    #[inline]
    pub fn views_near(&self, area: Bounds) -> impl Iterator<Item = &Fov> {
        self.index
            .reaching_in(ChunkKey::of(area.min()), area)
            .map(|slot| &self.views[slot as usize])
    }

    /// The watchers that see `tile`.
    pub fn seeing(&self, tile: IVec2) -> impl Iterator<Item = (WatcherId, &W)> {
        let near = self.near(Bounds::around(tile, 0));
        near.filter(move |(_, _, view)| view.contains(tile)).map(|(id, watcher, _)| (id, watcher))
    }

    /// Recomputes the marked views, and lets `trim` drop tiles from each. Returns a guess at the work.
    pub fn refresh(
        &mut self,
        map: SyncReader<'_>,
        trim: impl Fn(&DynMap<'_>, &W, &mut Fov) + Sync,
    ) -> u64 {
        let DynMap { bounds, tiling, standing_height, .. } = DynMap::new(map);
        if self.shape != (bounds, tiling, standing_height) {
            self.shape = (bounds, tiling, standing_height);
            self.slots.mark_all();
        }
        self.slots.sort_dirty();
        let watcher_of = |index: usize| self.slots.in_slot(self.slots.dirty()[index]);
        let views = pick(&mut self.views, self.slots.dirty());
        let mut jobs: Vec<_> =
            views.map(|view| ViewJob { view, reach: Reach::default(), fits: true }).collect();
        let sights = |index: usize| Some(watcher_of(index)?.sight());
        let work =
            for_each_view(map, &mut self.caster, &mut jobs, sights, |index, job, map, caster| {
                job.run(map, caster, watcher_of(index), &trim);
            });

        self.slots.clean(&mut self.refreshed);
        self.index.expect_changes(self.refreshed.len());
        for (&slot, ViewJob { mut reach, fits, .. }) in self.refreshed.iter().zip(jobs) {
            if !fits {
                let chunks = core::mem::take(&mut reach).chunk_count();
                self.refused.insert(slot, chunks.max(W::MOST_CHUNKS + 1));
            } else if !self.refused.is_empty() {
                self.refused.remove(&slot);
            }
            self.index.relink(slot, &reach);
        }
        work
    }

    /// The slots that the last refresh has recomputed, with their watchers and views.
    pub fn refreshed(&self) -> impl Iterator<Item = (u32, Option<&W>, &Fov)> {
        self.refreshed
            .iter()
            .map(|&slot| (slot, self.slots.in_slot(slot), &self.views[slot as usize]))
    }

    /// Lends the views of rising `slots`. Where one changes, [mark](Self::mark_stale) that, unless it
    /// has just been refreshed.
    pub fn views_mut(&mut self, slots: &[u32]) -> impl Iterator<Item = (Option<&W>, &mut Fov)> {
        slots.iter().map(|&slot| self.slots.in_slot(slot)).zip(pick(&mut self.views, slots))
    }

    /// Notes that views have changed in `area`, which lies in one chunk.
    pub fn mark_stale(&mut self, area: Bounds) {
        self.index.mark_area(area);
    }

    /// What refreshes may have changed of each chunk since they were last settled.
    pub fn stale_areas(&self) -> impl Iterator<Item = Bounds> {
        self.index.stale_areas()
    }

    pub fn chunks_reached(&self) -> impl Iterator<Item = ChunkKey> {
        self.index.chunks_reached()
    }

    pub fn settle(&mut self) {
        self.index.settle();
    }
}

/// One view that is being recomputed.
struct ViewJob<'a> {
    view: &'a mut Fov,
    reach: Reach,
    /// Whether it is small enough to keep.
    fits: bool,
}

impl ViewJob<'_> {
    #[inline]
    fn run<W: Watcher>(
        &mut self,
        map: &DynMap<'_>,
        caster: &mut Caster,
        watcher: Option<&W>,
        trim: impl Fn(&DynMap<'_>, &W, &mut Fov),
    ) {
        let Some((watcher, eye)) =
            watcher.and_then(|watcher| Some((watcher, watcher.eye(map.tiling)?)))
        else {
            return self.view.clear();
        };
        let reach = &mut |area| self.reach.add(area);
        let request = ViewRequest::new(watcher.sight(), eye).within_chunks(W::MOST_CHUNKS);
        let mut request = ViewRequest { reach: Some(reach), needs_rows: true, ..request };
        let is_cast = caster.fill(map, &mut request, &mut self.view.view).is_ok();
        self.reach.finish();
        self.fits = is_cast && self.reach.chunk_count() <= W::MOST_CHUNKS;
        if self.fits {
            trim(map, watcher, self.view);
        } else {
            *self.view = Fov::default();
        }
    }
}
