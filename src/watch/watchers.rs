use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use glam::IVec2;

use super::reach::Reach;
use super::reach_index::ReachIndex;
use crate::bitmap::ChunkKey;
use crate::fov::{Caster, Fov, ViewRequest, ViewSource, for_each_view};
use crate::limit::LimitError;
use crate::map::{Bounds, Tiling};
use crate::sight::Sight;
use crate::sight::read::{DynMap, SyncReader};

/// A slot, and how many watchers had left it when this one came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename = "Id"))]
pub(crate) struct WatcherId {
    slot: u32,
    generation: u32,
}

impl WatcherId {
    pub fn slot(self) -> u32 {
        self.slot
    }
}

/// A viewer or a light.
pub(crate) trait Watcher: Copy + PartialEq + Sync {
    /// A view that reaches into more chunks is refused, and stays empty.
    const MOST_CHUNKS: u64;

    fn sight(&self) -> &Sight;

    /// The tile that it looks from.
    fn eye(&self, tiling: Tiling) -> Option<IVec2>;
}

#[derive(Clone, Debug)]
struct Slot<W> {
    generation: u32,
    watcher: Option<W>,
    is_dirty: bool,
}

/// Watchers and their views. A change only marks what it can affect, and `refresh` does the work.
///
/// A mark goes only once its work is done, so after a panic the next refresh makes up for it.
#[derive(Clone, Debug)]
pub(crate) struct Watchers<W> {
    slots: Vec<Slot<W>>,
    views: Vec<Fov>,
    /// The lowest is used first, so that ids follow from what a save holds.
    free: BTreeSet<u32>,
    dirty: Vec<u32>,
    /// What was dirty at the last refresh.
    refreshed: Vec<u32>,
    /// The slots whose view was too large, and how many chunks it reached.
    refused: BTreeMap<u32, u64>,
    index: ReachIndex,
    /// Those of the map at the last refresh.
    shape: (Bounds, Tiling),
    caster: Caster,
}

impl<W> Default for Watchers<W> {
    fn default() -> Self {
        let (slots, views, free, dirty, refreshed, refused, index, shape, caster) =
            Default::default();
        Self { slots, views, free, dirty, refreshed, refused, index, shape, caster }
    }
}

impl<W: Watcher> Watchers<W> {
    pub fn add(&mut self, watcher: W) -> WatcherId {
        let slot = self.free.pop_first().unwrap_or_else(|| self.push_slot(0));
        self.fill_slot(slot, Some(watcher));
        self.id_of(slot)
    }

    /// From the generation and the watcher of every slot, as a save has them.
    #[cfg(feature = "serde")]
    pub fn from_slots(slots: impl Iterator<Item = (u32, Option<W>)>) -> Self {
        let mut watchers = Self::default();
        for (generation, watcher) in slots {
            let slot = watchers.push_slot(generation);
            watchers.fill_slot(slot, watcher);
        }
        watchers
    }

    fn push_slot(&mut self, generation: u32) -> u32 {
        self.slots.push(Slot { generation, watcher: None, is_dirty: false });
        self.views.push(Fov::default());
        self.index.push_slot();
        u32::try_from(self.slots.len() - 1).expect("memory runs out long before 2^32 views")
    }

    fn fill_slot(&mut self, slot: u32, watcher: Option<W>) {
        self.slots[slot as usize].watcher = watcher;
        // A slot that has used up its generations is retired, so that no id ever comes twice.
        if watcher.is_none() && self.slots[slot as usize].generation < u32::MAX {
            self.free.insert(slot);
        }
        mark(&mut self.slots, &mut self.dirty, slot);
    }

    fn id_of(&self, slot: u32) -> WatcherId {
        WatcherId { slot, generation: self.slots[slot as usize].generation }
    }

    pub fn remove(&mut self, id: WatcherId) -> bool {
        let exists = self.get(id).is_some();
        if exists {
            self.slots[id.slot as usize].generation = id.generation.saturating_add(1);
            self.views[id.slot as usize] = Fov::default();
            self.refused.remove(&id.slot);
            self.fill_slot(id.slot, None);
        }
        exists
    }

    #[inline]
    pub fn get(&self, id: WatcherId) -> Option<&W> {
        let slot = self.slots.get(id.slot as usize)?;
        slot.watcher.as_ref().filter(|_| slot.generation == id.generation)
    }

    pub fn view(&self, id: WatcherId) -> Option<&Fov> {
        self.get(id).map(|_| &self.views[id.slot as usize])
    }

    /// Gives one field of a watcher a new value. Returns whether the watcher exists.
    #[inline]
    pub fn set<V: PartialEq>(
        &mut self,
        id: WatcherId,
        field: impl FnOnce(&mut W) -> &mut V,
        value: V,
    ) -> bool {
        let slot =
            self.slots.get_mut(id.slot as usize).filter(|slot| slot.generation == id.generation);
        let Some(field) = slot.and_then(|slot| slot.watcher.as_mut()).map(field) else {
            return false;
        };
        if *field != value {
            *field = value;
            mark(&mut self.slots, &mut self.dirty, id.slot);
        }
        true
    }

    /// The generation and the watcher of every slot, which is all that is not derived.
    pub fn slots(&self) -> impl Iterator<Item = (u32, Option<&W>)> {
        self.slots.iter().map(|slot| (slot.generation, slot.watcher.as_ref()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (WatcherId, &W)> {
        (0..).zip(self.slots()).filter_map(|(slot, (generation, watcher))| {
            Some((WatcherId { slot, generation }, watcher?))
        })
    }

    /// The watchers whose view was too large, and why.
    pub fn refused(&self, quantity: &'static str) -> impl Iterator<Item = (WatcherId, LimitError)> {
        self.refused.iter().filter_map(move |(&slot, &chunks)| {
            Some((self.id_of(slot), LimitError::check(quantity, chunks, W::MOST_CHUNKS).err()?))
        })
    }

    /// What the view in a slot reaches of each chunk.
    pub fn areas_of_slot(&self, slot: u32) -> impl Iterator<Item = Bounds> {
        self.index.areas_of(slot)
    }

    /// Marks the watchers that a change in `area` can affect, if `cares` says so of their slot and them.
    pub fn area_changed(&mut self, area: Bounds, mut cares: impl FnMut(u32, &W) -> bool) {
        // If the map has another tiling by the next refresh, that recomputes every view anyway.
        let (_, tiling) = self.shape;
        let reaching = tiling.wrap_area(area).flat_map(|part| self.index.reaching(part));
        for slot in reaching.chain(self.refused.keys().copied()) {
            if self.slots[slot as usize]
                .watcher
                .as_ref()
                .is_some_and(|watcher| cares(slot, watcher))
            {
                mark(&mut self.slots, &mut self.dirty, slot);
            }
        }
    }

    /// Whether `refresh` has anything to do, or has left anything unsettled.
    pub fn is_stale(&self, map: &DynMap<'_>) -> bool {
        !self.dirty.is_empty() || !self.index.is_settled() || (map.bounds, map.tiling) != self.shape
    }

    /// The bounds of the map at the last refresh.
    pub fn map_bounds(&self) -> Bounds {
        self.shape.0
    }

    /// The watchers whose view may touch `area`, which lies in one chunk.
    #[inline]
    pub fn near(&self, area: Bounds) -> impl Iterator<Item = (WatcherId, &W, &Fov)> {
        self.index.reaching_in(ChunkKey::of(area.min()), area).filter_map(|slot| {
            Some((
                self.id_of(slot),
                self.slots[slot as usize].watcher.as_ref()?,
                &self.views[slot as usize],
            ))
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
        let DynMap { bounds, tiling, .. } = DynMap::new(map);
        if self.shape != (bounds, tiling) {
            self.shape = (bounds, tiling);
            (0..self.slots.len() as u32)
                .for_each(|slot| mark(&mut self.slots, &mut self.dirty, slot));
        }
        self.dirty.sort_unstable();
        let watcher_in = |slot: u32| self.slots[slot as usize].watcher.as_ref();
        let views = pick(&mut self.views, &self.dirty);
        let mut jobs: Vec<_> =
            views.map(|view| ViewJob { view, reach: Reach::default(), fits: true }).collect();
        let viewers = |index: usize| {
            let watcher = watcher_in(self.dirty[index])?;
            Some((watcher.eye(tiling)?, watcher.sight()))
        };
        let work =
            for_each_view(map, &mut self.caster, &mut jobs, viewers, |index, job, source| {
                job.run(source, watcher_in(self.dirty[index]), &trim);
            });

        self.index.expect_changes(self.dirty.len());
        core::mem::swap(&mut self.dirty, &mut self.refreshed);
        self.dirty.clear();
        for (&slot, ViewJob { mut reach, fits, .. }) in self.refreshed.iter().zip(jobs) {
            if !fits {
                let chunks = core::mem::take(&mut reach).chunk_count();
                self.refused.insert(slot, chunks.max(W::MOST_CHUNKS + 1));
            } else if !self.refused.is_empty() {
                self.refused.remove(&slot);
            }
            self.index.relink(slot, &reach);
            self.slots[slot as usize].is_dirty = false;
        }
        work
    }

    /// The slots that the last refresh has recomputed, with their watchers and views.
    pub fn refreshed(&self) -> impl Iterator<Item = (u32, Option<&W>, &Fov)> {
        self.refreshed.iter().map(|&slot| {
            (slot, self.slots[slot as usize].watcher.as_ref(), &self.views[slot as usize])
        })
    }

    /// Lends the views of rising `slots`. Where one changes, [mark](Self::mark_stale) that, unless it
    /// has just been refreshed.
    pub fn views_mut(&mut self, slots: &[u32]) -> impl Iterator<Item = (Option<&W>, &mut Fov)> {
        slots
            .iter()
            .map(|&slot| self.slots[slot as usize].watcher.as_ref())
            .zip(pick(&mut self.views, slots))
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
        mut source: ViewSource<'_>,
        watcher: Option<&W>,
        trim: impl Fn(&DynMap<'_>, &W, &mut Fov),
    ) {
        let map = source.map;
        let (Some(watcher), Some(request)) = (watcher, source.request()) else {
            return self.view.clear();
        };
        // A chunk holds at most a few strips of a view for each of its rows.
        let most_strips = usize::try_from(W::MOST_CHUNKS.saturating_mul(256)).unwrap_or(usize::MAX);
        let reach = &mut |area| self.reach.add(area);
        let mut request = ViewRequest { most_strips, reach: Some(reach), ..request };
        let is_cast = source.fill(self.view, &mut request).is_ok();
        self.reach.finish();
        self.fits = is_cast && self.reach.chunk_count() <= W::MOST_CHUNKS;
        if self.fits {
            trim(map, watcher, self.view);
        } else {
            *self.view = Fov::default();
        }
    }
}

#[inline]
fn mark<W>(slots: &mut [Slot<W>], dirty: &mut Vec<u32>, slot: u32) {
    if !core::mem::replace(&mut slots[slot as usize].is_dirty, true) {
        dirty.push(slot);
    }
}

/// The items at rising `indices`.
fn pick<'a, V>(items: &'a mut [V], indices: &[u32]) -> impl Iterator<Item = &'a mut V> {
    let (mut rest, mut passed) = (items.iter_mut(), 0);
    indices.iter().map(move |&index| {
        let gap = index - core::mem::replace(&mut passed, index + 1);
        rest.nth(gap as usize).expect("the indices rise and are in range")
    })
}
