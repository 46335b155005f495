use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use glam::IVec2;

use super::{ChunkKey, index::Index};
use crate::{Bounds, Fov, Sight, TileMap, parallel};

/// A slot, and how many watchers had left it when this one came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Id {
    slot: u32,
    generation: u32,
}

/// A viewer or a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watcher<T> {
    pub tile: IVec2,
    pub sight: Sight,
    pub extra: T,
}

#[derive(Clone, Debug)]
struct Slot<T> {
    generation: u32,
    watcher: Option<Watcher<T>>,
    is_dirty: bool,
}

/// Watchers and their views. A change only marks what it can affect, and `refresh` does the work.
#[derive(Clone, Debug)]
pub(crate) struct Watchers<T> {
    slots: Vec<Slot<T>>,
    views: Vec<Fov>,
    /// The lowest is used first, so that ids follow from what a save holds.
    free: BTreeSet<u32>,
    dirty: Vec<u32>,
    index: Index,
    map_bounds: Bounds,
}

impl<T> Default for Watchers<T> {
    fn default() -> Self {
        let (slots, views, free, dirty, index, map_bounds) = Default::default();
        Self { slots, views, free, dirty, index, map_bounds }
    }
}

impl<T: Copy + PartialEq + Sync> Watchers<T> {
    pub fn add(&mut self, watcher: Watcher<T>) -> Id {
        let slot = self.free.pop_first().unwrap_or_else(|| self.push_slot(0));
        self.fill_slot(slot, Some(watcher));
        Id { slot, generation: self.slots[slot as usize].generation }
    }

    /// Adds a slot as a save describes it.
    #[cfg(feature = "serde")]
    pub fn restore_slot(&mut self, generation: u32, watcher: Option<Watcher<T>>) {
        let slot = self.push_slot(generation);
        self.fill_slot(slot, watcher);
    }

    fn push_slot(&mut self, generation: u32) -> u32 {
        self.slots.push(Slot { generation, watcher: None, is_dirty: false });
        self.views.push(Fov::default());
        self.index.push_slot();
        u32::try_from(self.slots.len() - 1).expect("memory runs out long before 2^32 views")
    }

    fn fill_slot(&mut self, slot: u32, watcher: Option<Watcher<T>>) {
        self.slots[slot as usize].watcher = watcher;
        // A slot that has used up its generations is retired, so that no id ever comes twice.
        if watcher.is_none() && self.slots[slot as usize].generation < u32::MAX {
            self.free.insert(slot);
        }
        mark(&mut self.slots, &mut self.dirty, slot);
    }

    pub fn remove(&mut self, id: Id) -> bool {
        let exists = self.get(id).is_some();
        if exists {
            self.slots[id.slot as usize].generation = id.generation.saturating_add(1);
            self.views[id.slot as usize] = Fov::default();
            self.fill_slot(id.slot, None);
        }
        exists
    }

    #[inline]
    pub fn get(&self, id: Id) -> Option<&Watcher<T>> {
        let slot = self.slots.get(id.slot as usize)?;
        slot.watcher.as_ref().filter(|_| slot.generation == id.generation)
    }

    pub fn view(&self, id: Id) -> Option<&Fov> {
        self.get(id).map(|_| &self.views[id.slot as usize])
    }

    /// Gives one field of a watcher a new value. Returns whether the watcher exists.
    #[inline]
    pub fn set<V: PartialEq>(
        &mut self,
        id: Id,
        field: impl FnOnce(&mut Watcher<T>) -> &mut V,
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
    pub fn slots(&self) -> impl Iterator<Item = (u32, Option<&Watcher<T>>)> {
        self.slots.iter().map(|slot| (slot.generation, slot.watcher.as_ref()))
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> {
        let id = |(slot, (generation, watcher)): (u32, (u32, Option<_>))| {
            watcher.map(|_| Id { slot, generation })
        };
        (0..).zip(self.slots()).filter_map(id)
    }

    /// Marks the watchers that a change in `area` can affect, if `cares` says so.
    pub fn area_changed(&mut self, area: Bounds, cares: impl Fn(&T) -> bool) {
        for slot in self.index.reaching(area) {
            if self.slots[slot as usize].watcher.is_some_and(|watcher| cares(&watcher.extra)) {
                mark(&mut self.slots, &mut self.dirty, slot);
            }
        }
    }

    /// Whether `refresh` has anything to do.
    pub fn is_stale(&self, map: Bounds) -> bool {
        !self.dirty.is_empty() || map != self.map_bounds
    }

    /// The bounds of the map at the last refresh.
    pub fn map_bounds(&self) -> Bounds {
        self.map_bounds
    }

    /// The watchers whose view may touch `area`, which lies in one chunk.
    #[inline]
    pub fn near(&self, area: Bounds) -> impl Iterator<Item = (Id, &Watcher<T>, &Fov)> {
        self.index.reaching_in(ChunkKey::of(area.min()), area).filter_map(|index| {
            let (slot, view) = (&self.slots[index as usize], &self.views[index as usize]);
            Some((Id { slot: index, generation: slot.generation }, slot.watcher.as_ref()?, view))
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
    pub fn seeing(&self, tile: IVec2) -> impl Iterator<Item = (Id, &Watcher<T>)> {
        let near = self.near(Bounds::around(tile, 0));
        near.filter(move |(_, _, view)| view.contains(tile)).map(|(id, watcher, _)| (id, watcher))
    }

    /// Recomputes the marked views, and lets `finish` trim each.
    pub fn refresh(
        &mut self,
        map: &(impl TileMap + Sync + ?Sized),
        finish: impl Fn(&Watcher<T>, &mut Fov) + Sync,
    ) -> Refreshed {
        if core::mem::replace(&mut self.map_bounds, map.bounds()) != self.map_bounds {
            (0..self.slots.len() as u32)
                .for_each(|slot| mark(&mut self.slots, &mut self.dirty, slot));
        }
        // When a good part of all views changes, listing what each touched costs more than it saves.
        let is_wholesale = self.dirty.len() >= (self.slots.len() / 4).max(64);
        if is_wholesale {
            self.dirty.clear();
            self.dirty.extend(
                (0..).zip(&self.slots).filter(|(_, slot)| slot.is_dirty).map(|(index, _)| index),
            );
        } else {
            self.dirty.sort_unstable();
        }

        let watchers =
            self.dirty.iter().filter_map(|&slot| self.slots[slot as usize].watcher.as_ref());
        let work = Sight::work(watchers.map(|watcher| &watcher.sight));
        let mut jobs: Vec<_> =
            pick(&mut self.views, &self.dirty).map(|view| (view, Bounds::EMPTY)).collect();
        parallel::for_each(&mut jobs, work, |job, (view, reach)| {
            if let Some(watcher) = &self.slots[self.dirty[job] as usize].watcher {
                view.cast(map, &watcher.sight, watcher.tile);
                finish(watcher, view);
                *reach = view.reach();
            }
        });

        let mut areas = BTreeMap::new();
        for (index, (_, reach)) in self.dirty.drain(..).zip(jobs) {
            let before = self.index.relink(index, reach);
            for area in [before, reach].into_iter().filter(|_| !is_wholesale) {
                for key in ChunkKey::touching(area) {
                    let stale: &mut Bounds = areas.entry(key).or_default();
                    *stale = stale.hull(area.intersection(key.bounds()));
                }
            }
            self.slots[index as usize].is_dirty = false;
        }
        if is_wholesale {
            areas.extend(self.index.keys().map(|key| (key, key.bounds())));
        }
        areas.keys().for_each(|&key| self.index.prune(key));
        Refreshed { areas, work }
    }
}

/// What a refresh may have changed.
pub(crate) struct Refreshed {
    /// The part of each chunk.
    pub areas: BTreeMap<ChunkKey, Bounds>,
    pub work: u64,
}

impl Refreshed {
    /// Builds something for each area, on several threads if the refresh was large.
    pub fn rebuild<B: Send>(
        self,
        empty: impl Fn() -> B,
        build: impl Fn(Bounds, &mut B) + Sync,
    ) -> Vec<(Bounds, B)> {
        let mut built: Vec<_> = self.areas.into_values().map(|area| (area, empty())).collect();
        parallel::for_each(&mut built, self.work / 4, |_, (area, value)| build(*area, value));
        built
    }
}

#[inline]
fn mark<T>(slots: &mut [Slot<T>], dirty: &mut Vec<u32>, slot: u32) {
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
