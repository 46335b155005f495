//! Which cells a team sees and has seen, and what the last update changed.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{boxed::Box, vec, vec::Vec};
use core::mem;

use glam::{IVec2, IVec3};

use super::delta::{Feed, Revisions};
use crate::bitmap::{BitChunk, Bitmap, ChunkKey, ChunkMap, Region, Row};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::parallel;
use crate::space::Shape;

/// What a team knows of a tile, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum FogState {
    /// Never seen, or forgotten.
    #[default]
    Unseen,
    /// Seen before or revealed, but not seen now.
    Explored,
    /// Seen by a viewer now.
    Visible,
}

/// Between updates, each list of changes keeps room for at most this many rows. So the memory of one huge update is given back.
const MOST_SPARE_ROWS: usize = 1 << 15;

const MOST_FORGOTTEN_CHUNKS: usize = 64;

/// The visible and the explored tiles of a chunk. They lie together, so that the state of a tile takes one search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FogChunk {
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
pub(crate) struct ChunkRecord {
    pub key: ChunkKey,
    pub explored: BitChunk,
    pub visible: BitChunk,
    /// The tiles that the next update will list as discovered.
    pub revealed: BitChunk,
}

/// The rows whose state the last update changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct FogChanges {
    pub entered: Vec<Row>,
    pub left: Vec<Row>,
    pub discovered: Vec<Row>,
    /// Made unseen before the update, which may have discovered them again.
    pub forgotten: Vec<Row>,
    /// Whether these lists miss some changes, as when the fog was reset before the update.
    pub is_restart: bool,
    /// Where the update has worked out the visible tiles anew. Each region lies in one chunk.
    pub reviewed: Vec<Region>,
}

/// What has happened since the last update, for the next one to deal with.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Explored without being seen.
    revealed: Bitmap,
    forgotten: Bitmap,
    /// The tiles that were visible when a server had them forgotten.
    pub hidden: Bitmap,
    /// What was revealed beyond the border of the last map. The next map may be larger.
    beyond_border: Vec<Region>,
    /// Whether the visible tiles must all be worked out anew.
    is_all_stale: bool,
    is_restart: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Exploration {
    chunks: ChunkMap<Box<FogChunk>>,
    /// The chunks that have visible tiles.
    in_view: BTreeSet<ChunkKey>,
    pub explored_count: u64,
    /// The shape of the map at the last update, if there has been one since the last reset.
    shape: Option<Shape>,
    pub(super) pending: Pending,
    pub changes: FogChanges,
    pub(super) revisions: Revisions,
    /// `None` unless this fog has applied a delta from a server.
    pub(super) feed: Option<Box<Feed>>,
}

// Reading.
impl Exploration {
    #[inline]
    pub fn state(&self, cell: IVec3) -> FogState {
        self.chunk(ChunkKey::of(cell))
            .map_or(FogState::Unseen, |chunk| chunk.state(cell.truncate()))
    }

    pub fn read_states(&self, region: Region, states: &mut [FogState]) {
        states.fill(FogState::Unseen);
        for (key, chunk) in self.chunks.iter_in(region) {
            for tile in region.area.intersection(key.bounds()) {
                states[region.area.index_inside(tile)] = chunk.state(tile);
            }
        }
    }

    #[inline]
    pub fn chunk(&self, key: ChunkKey) -> Option<&FogChunk> {
        self.chunks.get(key).map(|chunk| &**chunk)
    }

    pub fn chunks(&self) -> impl Iterator<Item = (ChunkKey, &FogChunk)> {
        self.chunks.iter().map(|(key, chunk)| (key, &**chunk))
    }

    /// The visible tiles of each chunk that has any.
    pub fn visible(&self) -> impl Iterator<Item = (ChunkKey, &BitChunk)> {
        self.in_view.iter().filter_map(|&key| Some((key, &self.chunk(key)?.visible)))
    }

    pub fn explored_cells(&self) -> impl Iterator<Item = IVec3> {
        self.chunks().flat_map(|(key, chunk)| chunk.explored.cells(key))
    }

    pub fn records(&self) -> impl Iterator<Item = ChunkRecord> {
        self.chunks().map(|(key, chunk)| ChunkRecord {
            key,
            explored: chunk.explored.clone(),
            visible: chunk.visible.clone(),
            revealed: self.pending.revealed.get(key).cloned().unwrap_or_default(),
        })
    }
}

// Changes that the game makes between two updates.
impl Exploration {
    /// Explores the part of `region` that lies on the map of the last update, or all of it if no map is known yet.
    pub fn reveal(&mut self, region: Region) -> Result<(), LimitError> {
        let parts = match self.shape {
            Some(shape) => Vec::from_iter(shape.parts_of(region)),
            None => vec![region],
        };
        let counted = |side: u32| u64::from(side.max(64));
        let area =
            parts.iter().map(|part| counted(part.area.width()) * counted(part.area.height()));
        let quantity = "the area to reveal, with each side counted as at least 64 tiles,";
        LimitError::check(quantity, area.fold(0, u64::saturating_add), Bounds::MAX_STORED_TILES)?;
        if parts != [region] {
            self.pending.beyond_border.push(region);
        }
        for part in parts.into_iter().flat_map(Region::parts) {
            self.reveal_chunk(part.key(), &BitChunk::of_area(part.key(), part.area));
        }
        Ok(())
    }

    pub fn reveal_cells(&mut self, cells: &mut dyn Iterator<Item = IVec3>) {
        let mut revealed = Bitmap::default();
        for cell in cells.filter(|cell| Bounds::ENDLESS.contains(cell.truncate())) {
            if self.shape.is_none_or(|shape| shape.contains(cell)) {
                revealed.get_or_default(ChunkKey::of(cell)).insert(cell.truncate());
            } else {
                // One cell is within any limit.
                _ = self.reveal(Region::of(cell));
            }
        }
        revealed.iter().for_each(|(key, tiles)| self.reveal_chunk(key, tiles));
    }

    pub fn reveal_chunk(&mut self, key: ChunkKey, tiles: &BitChunk) {
        let discovered = self.explore(key, tiles);
        self.pending.revealed.add_cells(key, &discovered);
    }

    pub fn learn_from(&mut self, ally: &Self) {
        ally.chunks().for_each(|(key, chunk)| self.reveal_chunk(key, &chunk.explored));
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

    /// Makes `region` unseen, except for its visible tiles. Returns the parts into which seams cut the region.
    pub fn forget(&mut self, region: Region) -> Vec<Region> {
        self.pending.beyond_border.clear();
        let tiling = self.shape.unwrap_or_default().tiling;
        let parts =
            Vec::from_iter(tiling.wrap_area(region.area).map(|area| Region { area, ..region }));
        for &Region { area, z } in &parts {
            for key in self.chunks.keys_in(area, z..=z) {
                let Some(chunk) = self.chunks.get(key) else { continue };
                self.forget_chunk(key, &BitChunk::of_area(key, area).without(&chunk.visible));
            }
        }
        parts
    }

    pub(super) fn forget_chunk(&mut self, key: ChunkKey, tiles: &BitChunk) {
        let forgotten = self.unexplore(key, tiles);
        // A game may reveal and forget without end between two updates. To keep `forgotten` small, it is dropped once it has too
        // many chunks, and the next update is a restart, whose delta is full.
        let pending = &mut self.pending;
        pending.is_restart |= pending.forgotten.len() >= MOST_FORGOTTEN_CHUNKS;
        if pending.is_restart {
            pending.forgotten = Bitmap::default();
        } else {
            pending.forgotten.add_cells(key, &forgotten);
        }
    }

    /// Returns the tiles that were explored before.
    fn unexplore(&mut self, key: ChunkKey, tiles: &BitChunk) -> BitChunk {
        let Some(chunk) = self.chunks.get_mut(key) else { return BitChunk::default() };
        let forgotten = chunk.explored.intersection(tiles);
        self.explored_count -= forgotten.len();
        chunk.explored = chunk.explored.without(tiles);
        chunk.visible = chunk.visible.without(tiles);
        if chunk.visible.is_empty() {
            self.in_view.remove(&key);
        }
        if chunk.explored.is_empty() {
            self.chunks.remove(key);
        }
        self.pending.revealed.remove_cells(key, tiles);
        forgotten
    }

    /// Forgets all, and then knows what `records` hold.
    pub fn reset_to(&mut self, records: impl IntoIterator<Item = ChunkRecord>) {
        *self = Self { revisions: self.revisions.without_delta(), ..Self::default() };
        self.restart();
        for ChunkRecord { key, explored, visible, revealed } in records {
            self.explored_count += explored.len();
            if !visible.is_empty() {
                self.in_view.insert(key);
            }
            **self.chunks.get_or_default(key) = FogChunk { visible, explored };
            self.pending.revealed.add_cells(key, &revealed);
        }
    }

    /// Has the next update work out all visible tiles anew, and makes its delta full.
    pub fn restart(&mut self) {
        self.pending.is_restart = true;
        self.mark_all_stale();
    }

    /// For when the viewers that count have changed, or the light that they all see by.
    pub fn mark_all_stale(&mut self) {
        self.pending.is_all_stale = true;
    }
}

/// The viewers of a team, as an update needs them.
pub(crate) trait Seeing: Sync {
    /// Visits regions that hold every tile which the viewers have begun or ceased to see since the last update. If
    /// `are_all_wanted`, the regions hold every tile which they see. Each region lies within one chunk.
    fn visit_regions(&self, are_all_wanted: bool, visit: &mut dyn FnMut(Region));

    /// Adds what they see of such a region to `seen`. It may add more of what they see in that chunk.
    fn add_seen(&self, region: Region, seen: &mut BitChunk);
}

// The update.
impl Exploration {
    /// Takes note of the map's shape. If that is new, what was revealed since the last update is cut or wrapped to fit it.
    pub fn follow_map(&mut self, shape: Shape) {
        let beyond_border = mem::take(&mut self.pending.beyond_border);
        // A game may pass an empty map in place of one that has yet to load.
        if shape.bounds.is_empty() {
            self.shape = None;
            return;
        }
        if self.shape.replace(shape) == Some(shape) {
            return;
        }
        for (key, revealed) in self.pending.revealed.clone().iter() {
            let off_map = revealed.without(&BitChunk::of_area(key, shape.bounds_on(key.z)));
            self.forget_chunk(key, &off_map);
            if shape.tiling.wrap().is_some() {
                self.reveal_cells(&mut off_map.cells(key));
            }
        }
        // An area that is too large for the new map stays as the old map has cut it.
        beyond_border.into_iter().for_each(|region| _ = self.reveal(region));
        self.pending.beyond_border.clear();
    }

    /// Has the next update make up for one that the map has cut short by a panic.
    pub fn recover(&mut self) {
        for (key, tiles) in Bitmap::from_iter(self.changes.discovered.drain(..)).iter() {
            let explored = self.chunks.get(key).map(|chunk| tiles.intersection(&chunk.explored));
            self.pending.revealed.add_cells(key, &explored.unwrap_or_default());
        }
        self.restart();
    }

    /// Makes exactly those tiles visible that `viewers` or a server see. `work` is a guess at what their new views have cost.
    pub fn update(&mut self, viewers: &dyn Seeing, work: u64) {
        let regions = self.stale_regions(viewers);
        let mut seen = vec![BitChunk::default(); regions.len()];
        // Adding a view up costs about a quarter of casting it.
        parallel::for_each(&mut seen, work / 4, &mut (), |(), index, seen| {
            viewers.add_seen(regions[index], seen);
            self.feed.iter().for_each(|feed| feed.add_seen(regions[index].key(), seen));
        });

        let Pending { revealed, forgotten, hidden, is_restart, .. } = mem::take(&mut self.pending);
        let changes = &mut self.changes;
        for rows in [
            &mut changes.entered,
            &mut changes.left,
            &mut changes.discovered,
            &mut changes.forgotten,
        ] {
            rows.clear();
            rows.shrink_to(MOST_SPARE_ROWS);
        }
        changes.is_restart = is_restart;
        revealed.iter().for_each(|(key, tiles)| changes.discovered.extend(tiles.rows(key)));
        forgotten.iter().for_each(|(key, tiles)| changes.forgotten.extend(tiles.rows(key)));
        regions.iter().zip(&seen).for_each(|(&region, seen)| self.see(region, seen));
        for (key, tiles) in hidden.iter() {
            let left =
                self.chunk(key).map_or_else(|| tiles.clone(), |now| tiles.without(&now.visible));
            self.changes.left.extend(left.rows(key));
        }
        self.changes.reviewed = regions;
        self.feed.iter_mut().for_each(|feed| feed.settle());
    }

    /// A region for each chunk in which the visible tiles may have changed.
    fn stale_regions(&self, viewers: &dyn Seeing) -> Vec<Region> {
        let mut stale = BTreeMap::<ChunkKey, Bounds>::new();
        let mut note = |region: Region| {
            let area = stale.entry(region.key()).or_default();
            *area = area.hull(region.area);
        };
        let is_all_stale = self.pending.is_all_stale;
        viewers.visit_regions(is_all_stale, &mut note);
        self.feed.iter().flat_map(|feed| feed.changed()).for_each(|key| note(key.region()));
        if is_all_stale {
            self.in_view.iter().for_each(|key| note(key.region()));
        }
        stale.into_iter().map(|(key, area)| Region { area, z: key.z }).collect()
    }

    /// Within `region`, which lies in one chunk, exactly `seen` is visible now.
    fn see(&mut self, region: Region, seen: &BitChunk) {
        let key = region.key();
        let inside = BitChunk::of_area(key, region.area);
        let seen = seen.intersection(&inside);
        self.discover(key, &seen);
        let Some(chunk) = self.chunks.get_mut(key) else { return };
        let entered = seen.without(&chunk.visible);
        let left = chunk.visible.intersection(&inside).without(&seen);
        self.changes.entered.extend(entered.rows(key));
        self.changes.left.extend(left.rows(key));
        let was_in_view = !chunk.visible.is_empty();
        chunk.visible = chunk.visible.without(&left);
        chunk.visible.add(&entered);
        if chunk.visible.is_empty() {
            self.in_view.remove(&key);
        } else if !was_in_view {
            self.in_view.insert(key);
        }
    }

    /// Explores some tiles as a part of the present update. Returns those that are new.
    pub fn discover(&mut self, key: ChunkKey, tiles: &BitChunk) -> BitChunk {
        let discovered = self.explore(key, tiles);
        self.changes.discovered.extend(discovered.rows(key));
        discovered
    }
}

/// Equal explorations have the same state in every cell.
impl PartialEq for Exploration {
    fn eq(&self, other: &Self) -> bool {
        self.chunks().eq(other.chunks())
    }
}
