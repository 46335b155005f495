use alloc::{collections::BTreeMap, vec::Vec};

use super::ChunkKey;
use crate::Bounds;

/// For each chunk, the slots whose view reaches into it.
#[derive(Clone, Debug, Default)]
pub(super) struct Index(BTreeMap<ChunkKey, Vec<u32>>);

impl Index {
    pub fn slots_in(&self, key: ChunkKey) -> &[u32] {
        self.0.get(&key).map_or(&[], Vec::as_slice)
    }

    /// The slots that may reach `area`, some more than once.
    pub fn slots_near(&self, area: Bounds) -> impl Iterator<Item = u32> {
        ChunkKey::present_in(area, &self.0).into_iter().flat_map(|key| self.slots_in(key)).copied()
    }

    pub fn keys(&self) -> impl Iterator<Item = ChunkKey> {
        self.0.keys().copied()
    }

    /// Follows a slot whose reach changed. A chunk that it leaves stays until it is pruned.
    #[inline]
    pub fn relink(&mut self, slot: u32, before: Bounds, after: Bounds) {
        if ChunkKey::span(before) == ChunkKey::span(after) {
            return;
        }
        for key in ChunkKey::touching(before).filter(|key| !key.bounds().overlaps(after)) {
            if let Some(slots) = self.0.get_mut(&key)
                && let Some(place) = slots.iter().position(|&other| other == slot)
            {
                slots.swap_remove(place);
            }
        }
        for key in ChunkKey::touching(after).filter(|key| !key.bounds().overlaps(before)) {
            self.0.entry(key).or_default().push(slot);
        }
    }

    pub fn prune(&mut self, key: ChunkKey) {
        if self.slots_in(key).is_empty() {
            self.0.remove(&key);
        }
    }
}
