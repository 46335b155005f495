//! Watchers under ids that stay valid, and which of them need a new view.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// A slot, and how many watchers had left it when this one came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename = "Id"))]
pub(crate) struct WatcherId {
    slot: u32,
    generation: u32,
}

impl WatcherId {
    /// Packs any 64 bits into an id, which then names no slot. The plugin's aliases are such ids.
    #[cfg(feature = "bevy")]
    pub fn from_bits(bits: u64) -> Self {
        Self { slot: bits as u32, generation: (bits >> 32) as u32 }
    }

    #[inline]
    pub fn slot(self) -> u32 {
        self.slot
    }

    /// The slot and the generation, for a checksum.
    #[cfg(feature = "serde")]
    pub fn numbers(self) -> [u32; 2] {
        [self.slot, self.generation]
    }
}

#[derive(Clone, Debug)]
struct Slot<W> {
    generation: u32,
    watcher: Option<W>,
}

/// A slot is *dirty* from any change until its view has been recomputed.
#[derive(Clone, Debug)]
pub(crate) struct Slots<W> {
    slots: Vec<Slot<W>>,
    /// The lowest free slot is used first, so that a loaded game hands out the same ids as the one that was saved.
    free: BTreeSet<u32>,
    dirty: Vec<u32>,
    /// For each slot, whether it is in that list. It lies apart so that marking a crowd touches little memory.
    is_dirty: Vec<bool>,
}

impl<W> Default for Slots<W> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: BTreeSet::new(), dirty: Vec::new(), is_dirty: Vec::new() }
    }
}

impl<W> Slots<W> {
    /// From the generation and the watcher of every slot, as a save has them.
    #[cfg(feature = "serde")]
    pub fn from_saved(saved: impl Iterator<Item = (u32, Option<W>)>) -> Self {
        let mut slots = Self::default();
        for (generation, watcher) in saved {
            let slot = slots.push(generation);
            slots.fill(slot, watcher);
        }
        slots
    }

    /// The generation and the watcher of every slot, which is all that is not derived.
    pub fn saved(&self) -> impl Iterator<Item = (u32, Option<&W>)> {
        self.slots.iter().map(|slot| (slot.generation, slot.watcher.as_ref()))
    }

    /// The number of slots, empty ones included.
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn add(&mut self, watcher: W) -> WatcherId {
        let slot = self.free.pop_first().unwrap_or_else(|| self.push(0));
        self.fill(slot, Some(watcher));
        self.id_of(slot)
    }

    fn push(&mut self, generation: u32) -> u32 {
        self.slots.push(Slot { generation, watcher: None });
        self.is_dirty.push(false);
        u32::try_from(self.slots.len() - 1).expect("memory runs out long before 2^32 views")
    }

    fn fill(&mut self, slot: u32, watcher: Option<W>) {
        // A slot that has used up its generations is retired, so that no id ever comes twice.
        if watcher.is_none() && self.slots[slot as usize].generation < u32::MAX {
            self.free.insert(slot);
        }
        self.slots[slot as usize].watcher = watcher;
        self.mark(slot);
    }

    pub fn remove(&mut self, id: WatcherId) -> bool {
        let exists = self.get(id).is_some();
        if exists {
            self.slots[id.slot as usize].generation = id.generation.saturating_add(1);
            self.fill(id.slot, None);
        }
        exists
    }

    #[inline]
    pub fn id_of(&self, slot: u32) -> WatcherId {
        WatcherId { slot, generation: self.slots[slot as usize].generation }
    }

    #[inline]
    pub fn in_slot(&self, slot: u32) -> Option<&W> {
        self.slots[slot as usize].watcher.as_ref()
    }

    #[inline]
    pub fn in_slot_mut(&mut self, slot: u32) -> Option<&mut W> {
        self.slots[slot as usize].watcher.as_mut()
    }

    #[inline]
    pub fn get(&self, id: WatcherId) -> Option<&W> {
        let slot = self.slots.get(id.slot as usize)?;
        slot.watcher.as_ref().filter(|_| slot.generation == id.generation)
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
            self.mark(id.slot);
        }
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = (WatcherId, &W)> {
        (0..).zip(self.saved()).filter_map(|(slot, (generation, watcher))| {
            Some((WatcherId { slot, generation }, watcher?))
        })
    }

    /// Makes a slot dirty.
    #[inline]
    pub fn mark(&mut self, slot: u32) {
        if !core::mem::replace(&mut self.is_dirty[slot as usize], true) {
            self.dirty.push(slot);
        }
    }

    pub fn mark_all(&mut self) {
        (0..self.slots.len() as u32).for_each(|slot| self.mark(slot));
    }

    /// The dirty slots.
    #[inline]
    pub fn dirty(&self) -> &[u32] {
        &self.dirty
    }

    pub fn sort_dirty(&mut self) {
        self.dirty.sort_unstable();
    }

    /// Leaves no slot dirty. `cleaned` gets the list of those that were.
    pub fn clean(&mut self, cleaned: &mut Vec<u32>) {
        core::mem::swap(&mut self.dirty, cleaned);
        self.dirty.clear();
        cleaned.iter().for_each(|&slot| self.is_dirty[slot as usize] = false);
    }
}

/// The items at `slots`, which must be in rising order.
pub(crate) fn pick<'a, V>(items: &'a mut [V], slots: &[u32]) -> impl Iterator<Item = &'a mut V> {
    let (mut rest, mut passed) = (items.iter_mut(), 0);
    slots.iter().map(move |&slot| {
        let gap = slot - core::mem::replace(&mut passed, slot + 1);
        rest.nth(gap as usize).expect("the slots rise and are in range")
    })
}
