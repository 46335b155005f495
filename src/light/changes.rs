//! Where a lighting has changed, for any number of fogs that each catch up in their own time.

use alloc::{collections::BTreeMap, vec::Vec};

use crate::bitmap::ChunkKey;
use crate::map::Bounds;
use crate::stamp::Stamp;

/// The log is tidied when it has grown by this much, or has doubled.
const ROOM: usize = 1 << 12;

/// One state of one lighting. The default is total darkness that has never changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bookmark {
    lighting: Stamp,
    version: u64,
}

#[derive(Debug, Default)]
pub(super) struct ChangeLog {
    now: Bookmark,
    /// Since any version before this one, everything may have changed.
    oldest: u64,
    /// Parts of chunks, and the rising versions in which they changed.
    log: Vec<(u64, Bounds)>,
    tidied_len: usize,
}

/// A copy goes its own way, so bookmarks in the original do not count for it.
impl Clone for ChangeLog {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        if self.now != copy.now {
            copy.note_everything();
        }
        copy
    }
}

impl ChangeLog {
    pub fn note_everything(&mut self) {
        self.note([]);
        self.oldest = self.now.version;
        self.log = Vec::new();
        self.tidied_len = 0;
    }

    /// Each area lies in one chunk.
    pub fn note(&mut self, areas: impl IntoIterator<Item = Bounds>) {
        if self.now == Bookmark::default() {
            self.now.lighting = Stamp::fresh();
        }
        if self.log.len() > ROOM.max(2 * self.tidied_len) {
            self.tidy();
        }
        self.now.version += 1;
        self.log.extend(areas.into_iter().map(|area| (self.now.version, area)));
    }

    /// Merges the entries of each chunk in the older half. If that frees little, as when lights travel
    /// through an endless world, the oldest go.
    fn tidy(&mut self) {
        let newer = self.log.split_off(self.log.len() / 2);
        let mut merged = BTreeMap::<_, (u64, Bounds)>::new();
        for (version, area) in self.log.drain(..) {
            let entry = merged.entry(ChunkKey::of(area.min())).or_default();
            *entry = (version, entry.1.hull(area));
        }
        self.log.extend(merged.into_values());
        self.log.sort_by_key(|&(version, _)| version);
        if let Some((dropped, _)) =
            self.log.drain(..self.log.len().saturating_sub(16 * ROOM)).next_back()
        {
            self.oldest = self.oldest.max(dropped);
        }
        self.log.extend(newer);
        self.tidied_len = self.log.len();
    }

    /// Areas that hold all that has changed since `bookmark`, which then marks the present.
    pub fn since(&self, bookmark: &mut Bookmark) -> impl Iterator<Item = Bounds> {
        let then = core::mem::replace(bookmark, self.now);
        let is_known = then.lighting == self.now.lighting && then.version >= self.oldest;
        let entries = if is_known { &self.log[..] } else { &[] };
        let newer = &entries[entries.partition_point(|&(version, _)| version <= then.version)..];
        let everywhere = (!is_known).then_some(Bounds::ENDLESS);
        newer.iter().map(|&(_, area)| area).chain(everywhere)
    }
}
