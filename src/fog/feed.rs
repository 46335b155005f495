//! What a client's fog has been told by its server.

use alloc::collections::BTreeSet;

use super::revision::Revision;
use super::source::FogSource;
use crate::bitmap::{BitChunk, Bitmap, ChunkKey};
use crate::map::Bounds;

/// The tiles that the server's fog sees. They are a source beside the client's own viewers.
#[derive(Clone, Debug, Default)]
pub(super) struct Feed {
    /// That of the last delta.
    pub revision: Revision,
    visible: Bitmap,
    /// Where the fog has yet to take the deltas in.
    changed: BTreeSet<ChunkKey>,
}

impl Feed {
    pub fn show(&mut self, key: ChunkKey, tiles: &BitChunk) {
        self.visible.get_or_default(key).add(tiles);
        self.changed.insert(key);
    }

    pub fn hide(&mut self, key: ChunkKey, tiles: &BitChunk) {
        self.changed.insert(key);
        let Some(visible) = self.visible.get_mut(key) else { return };
        *visible = visible.without(tiles);
        if visible.is_empty() {
            self.visible.remove(key);
        }
    }

    pub fn hide_all(&mut self) {
        self.changed.extend(core::mem::take(&mut self.visible).iter().map(|(key, _)| key));
    }

    pub fn settle(&mut self) {
        self.changed.clear();
    }
}

impl FogSource for Feed {
    fn visit_changed_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.changed.iter().for_each(|key| visit(key.bounds()));
    }

    fn visit_all_areas(&self, visit: &mut dyn FnMut(Bounds)) {
        self.visible.iter().for_each(|(key, _)| visit(key.bounds()));
    }

    fn add_seen(&self, area: Bounds, seen: &mut BitChunk) {
        if let Some(visible) = self.visible.get(ChunkKey::of(area.min())) {
            seen.add(visible);
        }
    }

    fn work(&self) -> u64 {
        0
    }
}
