//! A set of watchers with their views, and the recasting of those that a change has marked.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use glam::IVec3;

use super::reach_index::ReachIndex;
use super::slots::{Slots, WatcherId, pick};
use crate::bitmap::{ChunkKey, Reach, Region};
use crate::fov::{Caster, Fov, ViewRequest, guess_work};
use crate::limit::LimitError;
use crate::map::Tiling;
use crate::parallel;
use crate::sight::Sight;
use crate::space::{Edits, KeptView, Kind, SharedSpace, Space};
use crate::storeys::{Caster3d, Fov3d, ViewRequest3d};

/// A viewer or a light.
pub(crate) trait Watcher: Copy + PartialEq + Sync {
    /// A view that reaches into more chunks is refused, and stays empty. Across storeys, the limit of a [`Fov3d`] holds too.
    const MOST_CHUNKS: u64;

    fn sight(&self) -> &Sight;

    /// The cell that it looks from.
    fn eye(&self, tiling: Tiling) -> Option<IVec3>;

    /// Changes a view that has just been cast, or its reach.
    #[inline]
    fn finish_view(&self, _map: &Space<'_>, _view: &mut KeptView, _reach: &mut Reach) {}
}

/// Watchers and their views. A change only marks what it can affect, and `refresh` does the work.
///
/// A mark is removed only once its work is done, so after a panic the next refresh does that work.
#[derive(Clone, Debug)]
pub(crate) struct Watchers<W> {
    pub slots: Slots<W>,
    views: Vec<KeptView>,
    /// The slots of the last refresh. This list and that of the dirty slots are swapped, so that neither is allocated again.
    refreshed: Vec<u32>,
    /// The slots whose view was too large.
    refused: BTreeSet<u32>,
    /// The limit at the last refresh.
    most_chunks: u64,
    index: ReachIndex,
    casters: Casters,
}

/// The working memory of one thread.
#[derive(Clone, Debug, Default)]
struct Casters {
    flat: Caster,
    storeys: Option<Box<Caster3d>>,
}

impl<W> Default for Watchers<W> {
    fn default() -> Self {
        let (slots, views, refreshed, refused, most_chunks, index, casters) = Default::default();
        Self { slots, views, refreshed, refused, most_chunks, index, casters }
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

    /// Gives each new slot an empty view, and an entry in the index.
    fn make_room(&mut self) {
        while self.views.len() < self.slots.len() {
            self.views.push(KeptView::default());
            self.index.push_slot();
        }
    }

    pub fn remove(&mut self, id: WatcherId) -> bool {
        let existed = self.slots.remove(id);
        if existed {
            self.views[id.slot() as usize] = KeptView::default();
            self.refused.remove(&id.slot());
        }
        existed
    }

    /// Adds, changes or removes the watcher of an actor, whose id is `id`.
    pub fn follow_owner(&mut self, id: &mut Option<WatcherId>, watcher: Option<W>) {
        match (*id, watcher) {
            (Some(id), Some(watcher)) => _ = self.slots.set(id, |own| own, watcher),
            (None, Some(watcher)) => *id = Some(self.add(watcher)),
            (_, None) => _ = id.take().map(|id| self.remove(id)),
        }
    }

    pub fn view(&self, id: WatcherId) -> Option<&KeptView> {
        self.slots.get(id).map(|_| &self.views[id.slot() as usize])
    }

    /// The watchers whose view was too large, and why.
    pub fn refused(&self, quantity: &'static str) -> impl Iterator<Item = (WatcherId, LimitError)> {
        let error = LimitError::beyond(quantity, self.most_chunks);
        self.refused.iter().map(move |&slot| (self.slots.id_of(slot), error))
    }

    /// Marks the watchers that some edits of the map can affect.
    pub fn follow(&mut self, edits: &Edits) {
        if edits.is_everywhere {
            return self.slots.mark_all();
        }
        for (area, storeys) in &edits.areas {
            let reaching = self.index.reaching(*area, storeys.clone());
            reaching.chain(self.refused.iter().copied()).for_each(|slot| self.slots.mark(slot));
        }
    }

    /// The watchers whose view may touch `region`, which lies in one chunk, and what they see of its storey.
    #[inline]
    pub fn near(&self, region: Region) -> impl Iterator<Item = (WatcherId, &W, &Fov)> {
        self.index.reaching_in(region.key(), region.area).filter_map(move |slot| {
            let view = self.views[slot as usize].storey(region.z);
            Some((self.slots.id_of(slot), self.slots.in_slot(slot)?, view))
        })
    }

    /// Like `near`, but only the views.
    #[inline]
    pub fn views_near(&self, region: Region) -> impl Iterator<Item = &Fov> {
        let slots = self.index.reaching_in(region.key(), region.area);
        slots.map(move |slot| self.views[slot as usize].storey(region.z))
    }

    /// The watchers that see `cell`.
    #[inline]
    pub fn seeing(&self, cell: IVec3) -> impl Iterator<Item = (WatcherId, &W)> {
        let near = self.near(Region::of(cell));
        near.filter(move |(_, _, view)| view.contains(cell.truncate()))
            .map(|(id, watcher, _)| (id, watcher))
    }

    /// Recomputes the marked views. Returns a guess at the work, in tiles.
    pub fn refresh(&mut self, map: &SharedSpace<'_>) -> u64 {
        /// A tile on a hill or in haze costs at least this many on flat ground, and the guess should err on the high side.
        const CAUTION: u64 = 4;
        if self.slots.dirty().is_empty() {
            return 0;
        }
        let shape = map.bare().shape();
        let has_storeys = shape.storey_height.is_some();
        let most_chunks =
            if has_storeys { W::MOST_CHUNKS.min(Fov3d::MAX_CHUNKS) } else { W::MOST_CHUNKS };
        self.most_chunks = most_chunks;

        self.slots.sort_dirty();
        let watcher_of = |index: usize| self.slots.in_slot(self.slots.dirty()[index]);
        let views = pick(&mut self.views, self.slots.dirty());
        let mut jobs =
            Vec::from_iter(views.map(|view| ViewJob { view, reach: Reach::default(), fits: true }));
        let work = guess_work(shape.bounds, jobs.len(), |index| Some(watcher_of(index)?.sight()));
        parallel::for_each(&mut jobs, CAUTION * work, &mut self.casters, |casters, index, job| {
            map.lend(|map| job.run(map, casters, watcher_of(index), most_chunks));
        });

        self.slots.clean(&mut self.refreshed);
        self.index.expect_changes(self.refreshed.len());
        for (&slot, ViewJob { reach, fits, .. }) in self.refreshed.iter().zip(jobs) {
            if !fits {
                self.refused.insert(slot);
            } else if !self.refused.is_empty() {
                self.refused.remove(&slot);
            }
            self.index.relink(slot, &reach);
        }
        work
    }

    /// Notes that what the views show may have changed in `region`, which lies in one chunk.
    pub fn mark_stale(&mut self, region: Region) {
        self.index.mark_region(region);
    }

    /// The part of each chunk in which the views may have changed since the last call of `settle`.
    pub fn stale_regions(&self) -> impl Iterator<Item = Region> {
        self.index.stale_regions()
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
    view: &'a mut KeptView,
    reach: Reach,
    /// Whether it is small enough to keep.
    fits: bool,
}

impl ViewJob<'_> {
    #[inline]
    fn run<W: Watcher>(
        &mut self,
        map: &Space<'_>,
        casters: &mut Casters,
        watcher: Option<&W>,
        most_chunks: u64,
    ) {
        let Some((watcher, eye)) =
            watcher.and_then(|watcher| Some((watcher, watcher.eye(map.tiling())?)))
        else {
            return self.view.for_each_storey(Fov::clear);
        };
        let is_cast = self.cast(map, casters, watcher.sight(), eye, most_chunks);
        if is_cast {
            watcher.finish_view(map, self.view, &mut self.reach);
        }
        self.reach.finish();
        self.fits = is_cast && self.reach.chunk_count() <= most_chunks;
        if !self.fits {
            (*self.view, self.reach, *casters) = Default::default();
        }
    }

    /// Returns `false` if the view is too large.
    #[inline]
    fn cast(
        &mut self,
        map: &Space<'_>,
        casters: &mut Casters,
        sight: &Sight,
        eye: IVec3,
        most_chunks: u64,
    ) -> bool {
        match (&map.0, &mut *self.view) {
            (Kind::Flat(_), KeptView::Flat(fov)) if eye.z != 0 => {
                fov.clear();
                true
            }
            (Kind::Flat(map), KeptView::Flat(fov)) => {
                let reach = &mut |area| self.reach.add(Region { area, z: 0 });
                let request = ViewRequest::new(sight, eye.truncate()).within_chunks(most_chunks);
                let mut request = ViewRequest { reach: Some(reach), needs_rows: true, ..request };
                casters.flat.fill(map, &mut request, &mut fov.view).is_ok()
            }
            (Kind::Storeys(stack), KeptView::Storeys(fov)) => {
                let reach = &mut |z, area| self.reach.add(Region { area, z });
                let request = ViewRequest3d { sight, viewer: eye, most_chunks, reach: Some(reach) };
                casters
                    .storeys
                    .get_or_insert_default()
                    .fill(stack, request, &mut fov.storeys)
                    .is_ok()
            }
            _ => self.cast_as_other_kind(map, casters, sight, eye, most_chunks),
        }
    }

    #[cold]
    fn cast_as_other_kind(
        &mut self,
        map: &Space<'_>,
        casters: &mut Casters,
        sight: &Sight,
        eye: IVec3,
        most_chunks: u64,
    ) -> bool {
        *self.view = match map.0 {
            Kind::Flat(_) => KeptView::default(),
            Kind::Storeys(_) => KeptView::Storeys(Default::default()),
        };
        self.cast(map, casters, sight, eye, most_chunks)
    }
}
