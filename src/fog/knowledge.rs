//! The states of all tiles, and what the last update changed.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};

use glam::IVec2;

use super::{FogState, plane::Plane};
use crate::bits::Run;
use crate::map::Bounds;
use crate::watch::ChunkKey;

/// The lists of changes keep room for this many, and give back what one huge update took.
const MOST_SPARE_RUNS: usize = 1 << 15;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chunk {
    /// A part of `explored`.
    pub visible: Plane,
    /// Never empty.
    pub explored: Plane,
}

impl Chunk {
    #[inline]
    fn state(&self, tile: IVec2) -> FogState {
        const STATES: [FogState; 3] = [FogState::Unseen, FogState::Explored, FogState::Visible];
        STATES[usize::from(self.explored.contains(tile)) + usize::from(self.visible.contains(tile))]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Knowledge {
    chunks: BTreeMap<ChunkKey, Box<Chunk>>,
    pub explored_count: u64,
    /// Explored since the last update without being seen; the next reports them as discovered.
    revealed: BTreeMap<ChunkKey, Box<Plane>>,
    pub entered: Vec<Run>,
    pub left: Vec<Run>,
    pub discovered: Vec<Run>,
}

impl Knowledge {
    #[inline]
    pub fn state(&self, tile: IVec2) -> FogState {
        self.chunks.get(&ChunkKey::of(tile)).map_or(FogState::Unseen, |chunk| chunk.state(tile))
    }

    pub fn read_states(&self, area: Bounds, states: &mut [FogState]) {
        states.fill(FogState::Unseen);
        for key in ChunkKey::present_in(area, &self.chunks) {
            let chunk = &self.chunks[&key];
            for tile in area.intersection(key.bounds()) {
                states[area.index_of(tile)] = chunk.state(tile);
            }
        }
    }

    pub fn tiles(&self, plane: fn(&Chunk) -> &Plane) -> impl Iterator<Item = IVec2> {
        self.chunks().flat_map(move |(key, chunk)| plane(chunk).runs(key)).flatten()
    }

    pub fn chunks(&self) -> impl Iterator<Item = (ChunkKey, &Chunk)> {
        self.chunks.iter().map(|(&key, chunk)| (key, &**chunk))
    }

    #[cfg(feature = "serde")]
    pub fn revealed_in(&self, key: ChunkKey) -> Option<&Plane> {
        self.revealed.get(&key).map(|plane| &**plane)
    }

    /// Adds a chunk of which nothing was known.
    #[cfg(feature = "serde")]
    pub fn add_chunk(&mut self, key: ChunkKey, chunk: Chunk, revealed: Plane) {
        self.explored_count += chunk.explored.len();
        self.chunks.insert(key, Box::new(chunk));
        self.revealed.extend((!revealed.is_empty()).then_some((key, Box::new(revealed))));
    }

    /// The same explored tiles, of which none is visible.
    #[cfg(feature = "bevy")]
    pub fn without_sight(&self) -> Self {
        let (mut chunks, revealed) = (self.chunks.clone(), self.revealed.clone());
        chunks.values_mut().for_each(|chunk| chunk.visible = Plane::default());
        Self { chunks, revealed, explored_count: self.explored_count, ..Self::default() }
    }

    pub fn begin_update(&mut self) {
        for runs in [&mut self.entered, &mut self.left, &mut self.discovered] {
            runs.clear();
            runs.shrink_to(MOST_SPARE_RUNS);
        }
        while let Some((key, plane)) = self.revealed.pop_first() {
            self.discovered.extend(plane.runs(key));
        }
    }

    /// Within `area`, which lies in one chunk, exactly `seen` is visible now.
    pub fn see(&mut self, area: Bounds, seen: &Plane) {
        let key = ChunkKey::of(area.min());
        let inside = Plane::of_area(key, area);
        let seen = seen.combined(&inside, |seen, inside| seen & inside);
        let discovered = self.explore(key, &seen);
        self.discovered.extend(discovered.runs(key));
        if let Some(chunk) = self.chunks.get_mut(&key) {
            let before = chunk.visible.combined(&inside, |before, inside| before & inside);
            let changed = before.combined(&seen, |before, seen| before ^ seen);
            self.entered.extend(changed.combined(&seen, |changed, seen| changed & seen).runs(key));
            self.left
                .extend(changed.combined(&before, |changed, before| changed & before).runs(key));
            chunk.visible = chunk.visible.combined(&changed, |visible, changed| visible ^ changed);
        }
    }

    pub fn reveal(&mut self, key: ChunkKey, tiles: &Plane) {
        let discovered = self.explore(key, tiles);
        if !discovered.is_empty() {
            let revealed = self.revealed.entry(key).or_default();
            **revealed = revealed.combined(&discovered, |old, new| old | new);
        }
    }

    /// Returns the tiles that were not explored before.
    fn explore(&mut self, key: ChunkKey, tiles: &Plane) -> Plane {
        if tiles.is_empty() {
            return Plane::default();
        }
        let explored = &mut self.chunks.entry(key).or_default().explored;
        let discovered = tiles.combined(explored, |tiles, explored| tiles & !explored);
        *explored = explored.combined(tiles, |explored, tiles| explored | tiles);
        self.explored_count += discovered.len();
        discovered
    }

    pub fn forget(&mut self, area: Bounds) {
        for key in ChunkKey::present_in(area, &self.chunks) {
            let Some(mut chunk) = self.chunks.remove(&key) else { continue };
            let kept = Plane::of_area(key, area)
                .combined(&chunk.visible, |inside, visible| !inside | visible);
            self.explored_count -= chunk.explored.len();
            for plane in [&mut chunk.explored]
                .into_iter()
                .chain(self.revealed.get_mut(&key).map(|plane| &mut **plane))
            {
                *plane = plane.combined(&kept, |bits, kept| bits & kept);
            }
            self.explored_count += chunk.explored.len();
            if self.revealed.get(&key).is_some_and(|plane| plane.is_empty()) {
                self.revealed.remove(&key);
            }
            if !chunk.explored.is_empty() {
                self.chunks.insert(key, chunk);
            }
        }
    }
}
