//! The states of all tiles, and what the last update changed.

use alloc::{boxed::Box, vec::Vec};
use core::mem;

use glam::IVec2;

use super::FogState;
use crate::bitmap::{BitChunk, Bitmap, ChunkKey, ChunkMap};
use crate::bits::Run;
use crate::map::Bounds;

/// The lists of changes keep room for this many, and give back what one huge update took.
const MOST_SPARE_RUNS: usize = 1 << 15;

const MOST_FORGOTTEN_CHUNKS: usize = 64;

/// The two planes lie together, so that the state of a tile takes one search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct FogChunk {
    /// A part of `explored`.
    pub visible: BitChunk,
    /// Never empty.
    pub explored: BitChunk,
}

impl FogChunk {
    #[inline]
    fn state(&self, tile: IVec2) -> FogState {
        const STATES: [FogState; 3] = [FogState::Unseen, FogState::Explored, FogState::Visible];
        STATES[usize::from(self.explored.contains(tile)) + usize::from(self.visible.contains(tile))]
    }
}

/// All that a fog knows of one chunk, on its way into a save or another fog.
#[cfg(feature = "serde")]
pub(crate) struct ChunkRecord {
    pub key: ChunkKey,
    pub explored: BitChunk,
    pub visible: BitChunk,
    /// The tiles that the next update will list as discovered.
    pub revealed: BitChunk,
}

/// The rows whose state the last update changed. Each lies within one chunk.
#[derive(Clone, Debug, Default)]
pub(crate) struct FogChanges {
    pub entered: Vec<Run>,
    pub left: Vec<Run>,
    pub discovered: Vec<Run>,
    /// Made unseen before the update. It may have discovered them again.
    pub forgotten: Vec<Run>,
    /// Whether the lists do not tell all, as when the fog was reset before the update.
    pub is_restart: bool,
}

impl FogChanges {
    pub fn is_empty(&self) -> bool {
        let lists = [&self.entered, &self.left, &self.discovered, &self.forgotten];
        !self.is_restart && lists.iter().all(|rows| rows.is_empty())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Knowledge {
    chunks: ChunkMap<Box<FogChunk>>,
    pub explored_count: u64,
    /// Explored since the last update without being seen. The next reports them as discovered.
    revealed: Bitmap,
    /// Made unseen since the last update.
    forgotten: Bitmap,
    /// Whether the next update is a [restart](FogChanges::is_restart).
    pub has_restarted: bool,
    pub changes: FogChanges,
}

impl Knowledge {
    #[inline]
    pub fn state(&self, tile: IVec2) -> FogState {
        self.chunks.get(ChunkKey::of(tile)).map_or(FogState::Unseen, |chunk| chunk.state(tile))
    }

    pub fn read_states(&self, area: Bounds, states: &mut [FogState]) {
        states.fill(FogState::Unseen);
        for (key, chunk) in self.chunks.iter_in(area) {
            for tile in area.intersection(key.bounds()) {
                states[area.index_inside(tile)] = chunk.state(tile);
            }
        }
    }

    pub fn tiles(&self, plane: fn(&FogChunk) -> &BitChunk) -> impl Iterator<Item = IVec2> {
        self.chunks().flat_map(move |(key, chunk)| plane(chunk).runs(key)).flatten()
    }

    pub fn chunks(&self) -> impl Iterator<Item = (ChunkKey, &FogChunk)> {
        self.chunks.iter().map(|(key, chunk)| (key, &**chunk))
    }

    /// The chunks that have visible tiles.
    pub fn chunks_in_view(&self) -> impl Iterator<Item = ChunkKey> {
        self.chunks().filter(|(_, chunk)| !chunk.visible.is_empty()).map(|(key, _)| key)
    }

    pub fn begin_update(&mut self) {
        let FogChanges { entered, left, discovered, forgotten, is_restart } = &mut self.changes;
        for runs in [entered, left, discovered, forgotten] {
            runs.clear();
            runs.shrink_to(MOST_SPARE_RUNS);
        }
        *is_restart = mem::take(&mut self.has_restarted);
        move_into_list(&mut self.revealed, &mut self.changes.discovered);
        move_into_list(&mut self.forgotten, &mut self.changes.forgotten);
    }

    /// For a row that starts at the first column of its chunk.
    pub fn without_visible(&self, row: Run) -> Run {
        let (_, y) = ChunkKey::position_of(row.start);
        let visible =
            self.chunks.get(ChunkKey::of(row.start)).map_or(0, |chunk| chunk.visible.0[y]);
        Run { bits: row.bits & !visible, ..row }
    }

    /// Within `area`, which lies in one chunk, exactly `seen` is visible now.
    pub fn see(&mut self, area: Bounds, seen: &BitChunk) {
        let key = ChunkKey::of(area.min());
        let inside = BitChunk::of_area(key, area);
        let seen = seen.intersection(&inside);
        let discovered = self.explore(key, &seen);
        self.changes.discovered.extend(discovered.runs(key));
        let Some(chunk) = self.chunks.get_mut(key) else { return };
        let entered = seen.without(&chunk.visible);
        let left = chunk.visible.intersection(&inside).without(&seen);
        self.changes.entered.extend(entered.runs(key));
        self.changes.left.extend(left.runs(key));
        chunk.visible = chunk.visible.without(&left);
        chunk.visible.add(&entered);
    }

    pub fn reveal(&mut self, key: ChunkKey, tiles: &BitChunk) {
        let discovered = self.explore(key, tiles);
        if !discovered.is_empty() {
            self.revealed.get_or_default(key).add(&discovered);
        }
    }

    /// Returns the tiles that were not explored before.
    fn explore(&mut self, key: ChunkKey, tiles: &BitChunk) -> BitChunk {
        if tiles.is_empty() {
            return BitChunk::default();
        }
        let explored = &mut self.chunks.get_or_default(key).explored;
        let discovered = tiles.without(explored);
        explored.add(tiles);
        self.explored_count += discovered.len();
        discovered
    }

    /// Spares the visible tiles.
    pub fn forget(&mut self, area: Bounds) {
        for key in self.chunks.keys_in(area) {
            let Some(chunk) = self.chunks.get(key) else { continue };
            self.forget_tiles(key, &BitChunk::of_area(key, area).without(&chunk.visible));
        }
    }

    pub fn forget_tiles(&mut self, key: ChunkKey, tiles: &BitChunk) {
        let Some(chunk) = self.chunks.get_mut(key) else { return };
        let forgotten = chunk.explored.intersection(tiles);
        if forgotten.is_empty() {
            return;
        }
        self.explored_count -= forgotten.len();
        chunk.explored = chunk.explored.without(&forgotten);
        chunk.visible = chunk.visible.without(&forgotten);
        if chunk.explored.is_empty() {
            self.chunks.remove(key);
        }
        if let Some(revealed) = self.revealed.get_mut(key) {
            *revealed = revealed.without(&forgotten);
            if revealed.is_empty() {
                self.revealed.remove(key);
            }
        }
        self.note_forgotten(key, &forgotten);
    }

    /// A game may reveal and forget without end between two updates. So that the notes of that stay small,
    /// too many give way to a restart, whose delta is full.
    fn note_forgotten(&mut self, key: ChunkKey, tiles: &BitChunk) {
        self.has_restarted |= self.forgotten.len() >= MOST_FORGOTTEN_CHUNKS;
        if self.has_restarted {
            self.forgotten = Bitmap::default();
        } else {
            self.forgotten.get_or_default(key).add(tiles);
        }
    }
}

fn move_into_list(tiles: &mut Bitmap, list: &mut Vec<Run>) {
    if !tiles.is_empty() {
        mem::take(tiles).iter().for_each(|(key, chunk)| list.extend(chunk.runs(key)));
    }
}

#[cfg(feature = "serde")]
impl Knowledge {
    pub fn records(&self) -> impl Iterator<Item = ChunkRecord> {
        self.chunks().map(|(key, chunk)| ChunkRecord {
            key,
            explored: chunk.explored.clone(),
            visible: chunk.visible.clone(),
            revealed: self.revealed.get(key).cloned().unwrap_or_default(),
        })
    }

    /// Adds a chunk of which nothing was known.
    pub fn add_record(&mut self, ChunkRecord { key, explored, visible, revealed }: ChunkRecord) {
        self.explored_count += explored.len();
        **self.chunks.get_or_default(key) = FogChunk { visible, explored };
        if !revealed.is_empty() {
            *self.revealed.get_or_default(key) = revealed;
        }
    }
}
