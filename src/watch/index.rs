use alloc::{collections::BTreeMap, vec::Vec};

use super::ChunkKey;
use crate::{Bounds, bits::set_bits};

/// Which views reach where.
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// For each chunk, the slots whose view reaches into it.
    chunks: BTreeMap<ChunkKey, Vec<u32>>,
    /// For each slot, packed closely so that going through a chunk's slots is quick.
    reaches: Vec<Bounds>,
}

impl Index {
    pub fn push_slot(&mut self) {
        self.reaches.push(Bounds::EMPTY);
    }

    /// The slots that reach `area`, some more than once.
    pub fn reaching(&self, area: Bounds) -> impl Iterator<Item = u32> {
        let keys = ChunkKey::present_in(area, &self.chunks);
        keys.into_iter().flat_map(move |key| self.reaching_in(key, area))
    }

    /// Those of one chunk. They are tested 64 at a time, with no branch to mispredict.
    #[inline]
    pub fn reaching_in(&self, key: ChunkKey, area: Bounds) -> impl Iterator<Item = u32> {
        self.chunks.get(&key).into_iter().flat_map(|slots| slots.chunks(64)).flat_map(
            move |slots| {
                let reaches = |slot: &u32| self.reaches[*slot as usize].overlaps(area);
                let bits =
                    slots.iter().rev().fold(0, |bits, slot| 2 * bits + u64::from(reaches(slot)));
                set_bits(bits).map(|bit| slots[bit as usize])
            },
        )
    }

    pub fn keys(&self) -> impl Iterator<Item = ChunkKey> {
        self.chunks.keys().copied()
    }

    /// Follows a slot whose reach changed. Returns the reach before. A chunk that it leaves stays
    /// until it is pruned.
    #[inline]
    pub fn relink(&mut self, slot: u32, after: Bounds) -> Bounds {
        let before = core::mem::replace(&mut self.reaches[slot as usize], after);
        if ChunkKey::span(before) == ChunkKey::span(after) {
            return before;
        }
        for key in ChunkKey::touching(before).filter(|key| !key.bounds().overlaps(after)) {
            if let Some(slots) = self.chunks.get_mut(&key)
                && let Some(place) = slots.iter().position(|&other| other == slot)
            {
                slots.swap_remove(place);
            }
        }
        for key in ChunkKey::touching(after).filter(|key| !key.bounds().overlaps(before)) {
            self.chunks.entry(key).or_default().push(slot);
        }
        before
    }

    pub fn prune(&mut self, key: ChunkKey) {
        if self.chunks.get(&key).is_some_and(Vec::is_empty) {
            self.chunks.remove(&key);
        }
    }
}
