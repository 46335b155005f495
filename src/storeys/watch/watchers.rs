use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec3;

use super::storey_index::StoreyIndex;
use crate::bitmap::ChunkKey;
use crate::limit::LimitError;
use crate::map::{Bounds, Tiling};
use crate::parallel;
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::fov::{Caster3d, Fov3d, ViewRequest3d};
use crate::storeys::read::{DynStack, StackShape, SyncStack};
use crate::watch::{Reach, Slots, Watcher, WatcherId, pick};

/// A 2D viewer or light, and the storey that it stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OnStorey<W> {
    pub z: i32,
    pub watcher: W,
}

impl<W: Watcher> OnStorey<W> {
    /// The cell that it looks from.
    pub fn eye(&self, tiling: Tiling) -> Option<IVec3> {
        Some(self.watcher.eye(tiling)?.extend(self.z))
    }
}

impl Reusable for Reach {
    fn reuse(&mut self) {
        *self = Self::default();
    }
}

#[derive(Clone, Debug, Default)]
struct KeptView {
    view: Fov3d,
    /// The storeys whose index knows of it.
    linked: Range<i32>,
}

/// Watchers and their views. A change only marks what it can affect, and `refresh` does the work.
///
/// A mark goes only once its work is done, so after a panic the next refresh makes up for it.
#[derive(Clone, Debug)]
pub(in crate::storeys) struct Watchers3d<W> {
    pub slots: Slots<OnStorey<W>>,
    /// For the slots that the last refresh knew.
    views: Vec<KeptView>,
    /// For a watcher that has had no refresh yet.
    no_view: Fov3d,
    storeys: BTreeMap<i32, StoreyIndex>,
    /// The storeys on which views may have changed since they were last settled.
    stale_storeys: BTreeSet<i32>,
    /// The slots whose view was too large.
    refused: BTreeSet<u32>,
    /// That of the map at the last refresh.
    shape: StackShape,
    caster: Caster3d,
}

impl<W> Default for Watchers3d<W> {
    fn default() -> Self {
        let (slots, views, no_view, storeys, stale_storeys, refused, shape, caster) =
            Default::default();
        Self { slots, views, no_view, storeys, stale_storeys, refused, shape, caster }
    }
}

impl<W: Watcher> Watchers3d<W> {
    const MOST_CHUNKS: u64 =
        if W::MOST_CHUNKS < Fov3d::MAX_CHUNKS { W::MOST_CHUNKS } else { Fov3d::MAX_CHUNKS };

    #[cfg(feature = "serde")]
    pub fn from_slots(slots: impl Iterator<Item = (u32, Option<OnStorey<W>>)>) -> Self {
        Self { slots: Slots::from_saved(slots), ..Self::default() }
    }

    pub fn remove(&mut self, id: WatcherId) -> bool {
        let existed = self.slots.remove(id);
        if existed && let Some(kept) = self.views.get_mut(id.slot() as usize) {
            kept.view = Fov3d::default();
            self.refused.remove(&id.slot());
        }
        existed
    }

    pub fn view(&self, id: WatcherId) -> Option<&Fov3d> {
        self.slots.get(id)?;
        Some(self.views.get(id.slot() as usize).map_or(&self.no_view, |kept| &kept.view))
    }

    /// The watchers whose view was too large, and why.
    pub fn refused(&self, quantity: &'static str) -> impl Iterator<Item = (WatcherId, LimitError)> {
        let error = LimitError::beyond(quantity, Self::MOST_CHUNKS);
        self.refused.iter().map(move |&slot| (self.slots.id_of(slot), error))
    }

    /// Marks the watchers that a change in `area` on some storeys can affect, if `cares` says so of them.
    pub fn area_changed(&mut self, area: Bounds, storeys: Range<i32>, cares: impl Fn(&W) -> bool) {
        if storeys.is_empty() {
            return;
        }
        // If the map has another tiling by the next refresh, that recomputes every view anyway.
        let parts = self.shape.footprint.tiling.wrap_area(area);
        let indexes = self.storeys.range(storeys).map(|(_, index)| index);
        let reaching =
            indexes.flat_map(|index| parts.clone().flat_map(|part| index.reaching(part)));
        for slot in reaching.chain(self.refused.iter().copied()) {
            if self.slots.in_slot(slot).is_some_and(|on_storey| cares(&on_storey.watcher)) {
                self.slots.mark(slot);
            }
        }
    }

    /// The watchers that see a cell.
    pub fn seeing(&self, cell: IVec3) -> impl Iterator<Item = (WatcherId, &OnStorey<W>)> {
        let near = self.on_storey(cell.z).near(Bounds::around(cell.truncate(), 0));
        near.filter(move |(_, _, view)| view.contains(cell)).map(|(id, watcher, _)| (id, watcher))
    }

    /// Recomputes the marked views, and lets `trim` drop cells from each. Returns a guess at the work.
    pub fn refresh(
        &mut self,
        map: SyncStack<'_>,
        trim: impl Fn(&DynStack<'_>, &OnStorey<W>, &mut Fov3d) + Sync,
    ) -> u64 {
        let shape = map.shape(self.slots.iter().next().map_or(0, |(_, first)| first.z));
        if core::mem::replace(&mut self.shape, shape) != shape {
            self.slots.mark_all();
        }
        self.slots.sort_dirty();
        self.views.resize_with(self.slots.len(), KeptView::default);
        let watcher_of = |index: usize| self.slots.in_slot(self.slots.dirty()[index]);
        let mut jobs =
            Vec::from_iter(pick(&mut self.views, self.slots.dirty()).map(ViewJob3d::new));
        let work = (0..jobs.len()).filter_map(watcher_of).map(|on| work_of(&on.watcher)).sum();
        parallel::for_each(&mut jobs, work, &mut self.caster, |caster, index, job| {
            let stack = DynStack { reader: map, shape };
            if let Some(watcher) = watcher_of(index)
                && job.cast(&stack, caster, watcher)
            {
                trim(&stack, watcher, &mut job.kept.view);
            }
        });

        let mut slots = Vec::new();
        self.slots.clean(&mut slots);
        for (slot, ViewJob3d { kept, reach, is_refused }) in slots.into_iter().zip(jobs) {
            if is_refused {
                self.refused.insert(slot);
            } else {
                self.refused.remove(&slot);
            }
            let before = core::mem::replace(&mut kept.linked, reach.used());
            for z in before.filter(|z| !reach.used().contains(z)).chain(reach.used()) {
                let index = self.storeys.entry(z).or_default();
                index.relink(slot, reach.get(z).unwrap_or(&Reach::default()));
                self.stale_storeys.insert(z);
            }
        }
        work
    }

    /// The storeys on which refreshes may have changed a view since they were last settled.
    pub fn stale_storeys(&self) -> impl Iterator<Item = i32> {
        self.stale_storeys.iter().copied()
    }

    pub fn on_storey(&self, z: i32) -> StoreyViews<'_, W> {
        StoreyViews { watchers: self, index: self.storeys.get(&z), z }
    }

    pub fn shape(&self) -> StackShape {
        self.shape
    }

    /// Forgets what has changed, and the storeys that no view reaches any more.
    pub fn settle(&mut self) {
        for z in core::mem::take(&mut self.stale_storeys) {
            let Some(index) = self.storeys.get_mut(&z) else { continue };
            index.reaches.settle();
            if index.is_empty() {
                self.storeys.remove(&z);
            }
        }
    }
}

/// In tiles that might be visited, on the few storeys that a view usually comes to.
fn work_of(watcher: &impl Watcher) -> u64 {
    4 * u64::from(2 * watcher.sight().radius() + 1).pow(2)
}

/// What all watchers see of one storey.
#[derive(Clone, Copy)]
pub(in crate::storeys) struct StoreyViews<'a, W> {
    watchers: &'a Watchers3d<W>,
    index: Option<&'a StoreyIndex>,
    pub z: i32,
}

impl<'a, W: Copy> StoreyViews<'a, W> {
    /// The watchers whose view may touch `area`, which lies in one chunk.
    pub fn near(
        self,
        area: Bounds,
    ) -> impl Iterator<Item = (WatcherId, &'a OnStorey<W>, &'a Fov3d)> {
        let Watchers3d { slots, views, .. } = self.watchers;
        let near = self.index.into_iter().flat_map(move |index| index.near(area));
        near.filter_map(|slot| {
            Some((slots.id_of(slot), slots.in_slot(slot)?, &views[slot as usize].view))
        })
    }

    /// What refreshes may have changed of each chunk since they were last settled.
    pub fn stale_areas(self) -> impl Iterator<Item = Bounds> {
        self.index.into_iter().flat_map(|index| index.reaches.stale_areas())
    }

    pub fn chunks_reached(self) -> impl Iterator<Item = ChunkKey> {
        self.index.into_iter().flat_map(|index| index.reaches.chunks_reached())
    }
}

/// One view that is being recomputed.
struct ViewJob3d<'a> {
    kept: &'a mut KeptView,
    reach: ByStorey<Reach>,
    /// Whether it is too large to keep.
    is_refused: bool,
}

impl<'a> ViewJob3d<'a> {
    fn new(kept: &'a mut KeptView) -> Self {
        Self { kept, reach: ByStorey::default(), is_refused: false }
    }

    /// Returns whether there is a view to keep.
    fn cast<W: Watcher>(
        &mut self,
        stack: &DynStack<'_>,
        caster: &mut Caster3d,
        on: &OnStorey<W>,
    ) -> bool {
        let Some(viewer) = on.eye(stack.tiling()) else {
            self.kept.view = Fov3d::default();
            return false;
        };
        self.reach.reset(viewer.z);
        let reach = &mut |z, area| self.reach.get_or_default(z).add(area);
        let request = ViewRequest3d {
            sight: on.watcher.sight(),
            viewer,
            most_chunks: Watchers3d::<W>::MOST_CHUNKS,
            reach: Some(reach),
        };
        let is_cast = caster.fill(stack, request, &mut self.kept.view.storeys).is_ok();
        self.reach.for_each_mut(|_, reach| reach.finish());
        let chunks: u64 = self.reach.iter().map(|(_, reach)| reach.chunk_count()).sum();
        self.is_refused = !is_cast || chunks > Watchers3d::<W>::MOST_CHUNKS;
        if self.is_refused {
            (self.kept.view, self.reach, *caster) = Default::default();
        }
        !self.is_refused
    }
}
