//! An index from each chunk to the views that reach it, and to the part of it in which a view has changed. In this file a *cell*
//! is the entry for one chunk, and not a tile of a storey.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::bitmap::{ChunkKey, ChunkMap, Reach, Region};
use crate::bits::set_bits;
use crate::map::Bounds;

/// One chunk that some view reaches, or did until now.
#[derive(Clone, Debug)]
struct IndexCell {
    key: ChunkKey,
    members: Vec<Member>,
    /// Holds all that has changed here since the index was last settled.
    stale: Bounds,
}

/// A view that reaches a cell.
#[derive(Clone, Copy, Debug)]
struct Member {
    slot: u32,
    /// Which of that view's links leads here.
    link: u32,
}

/// A cell, and a place among its members. Links and members point at each other, so that a view
/// leaves a crowd in constant time.
#[derive(Clone, Copy, Debug)]
struct Link {
    cell: u32,
    place: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReachIndex {
    by_key: ChunkMap<u32>,
    cells: Vec<IndexCell>,
    unused_cells: Vec<u32>,
    stale_cells: Vec<u32>,
    /// Whether every cell is stale all over, so that a view which stays in its chunks needs no marks.
    is_all_stale: bool,
    /// Whether any view has reached another storey than 0.
    has_storeys: bool,
    /// The hull of each slot's reach. They are packed closely, so that going through a cell's members is quick.
    hulls: Vec<Bounds>,
    links: Vec<Vec<Link>>,
}

impl ReachIndex {
    pub fn push_slot(&mut self) {
        self.hulls.push(Bounds::EMPTY);
        self.links.push(Vec::new());
    }

    /// The slots that reach `area` on some storeys, some more than once.
    pub fn reaching(
        &self,
        area: Bounds,
        storeys: RangeInclusive<i32>,
    ) -> impl Iterator<Item = u32> {
        let keys = self.by_key.keys_in(area, storeys);
        keys.into_iter().flat_map(move |key| self.reaching_in(key, area))
    }

    /// The slots that reach `area` in one chunk. They are tested 64 at a time, with no branch to mispredict.
    #[inline]
    pub fn reaching_in(&self, key: ChunkKey, area: Bounds) -> impl Iterator<Item = u32> {
        let members =
            self.by_key.get(key).map_or(&[][..], |&cell| &self.cells[cell as usize].members);
        let is_whole_chunk = area == key.bounds();
        members.chunks(64).flat_map(move |members| {
            let reaches =
                |member: &Member| is_whole_chunk || self.hulls[member.slot as usize].overlaps(area);
            let bits =
                members.iter().rev().fold(0, |bits, member| 2 * bits + u64::from(reaches(member)));
            set_bits(bits).map(|bit| members[bit as usize].slot)
        })
    }

    /// Must be told how many slots are about to be relinked. If that is most of a dense crowd, their marks
    /// would cover nearly everything, and marking everything at once is much quicker.
    pub fn expect_changes(&mut self, count: usize) {
        const VIEWS_THAT_COVER_A_CHUNK: usize = 32;
        self.is_all_stale =
            2 * count >= self.hulls.len() && count >= VIEWS_THAT_COVER_A_CHUNK * self.cells.len();
        if self.is_all_stale {
            for cell in 0..self.cells.len() {
                if !self.cells[cell].members.is_empty() {
                    self.mark(cell as u32, Bounds::ENDLESS);
                }
            }
        }
    }

    /// Follows a slot whose view has changed.
    #[inline]
    pub fn relink(&mut self, slot: u32, reach: &Reach) {
        let before = core::mem::replace(&mut self.hulls[slot as usize], reach.hull);
        let span = ChunkKey::span(before);
        let links = self.links[slot as usize].len();
        let is_on_same_storey = |link: &Link| self.cells[link.cell as usize].key.z == reach.z;
        let is_flat = !self.has_storeys && reach.z == 0;
        let has_same_chunks = reach.is_dense()
            && span == ChunkKey::span(reach.hull)
            && span.area() == links as u64
            && (is_flat || self.links[slot as usize].iter().all(is_on_same_storey));
        if has_same_chunks && self.is_all_stale {
            return;
        }
        for link in 0..links {
            let cell = self.links[slot as usize][link].cell;
            self.mark(cell, if has_same_chunks { before.hull(reach.hull) } else { before });
        }
        if !has_same_chunks {
            self.move_to(slot, reach);
        }
    }

    #[inline(never)]
    fn move_to(&mut self, slot: u32, reach: &Reach) {
        let mut links = core::mem::take(&mut self.links[slot as usize]);
        for Link { cell, place } in links.drain(..) {
            let members = &mut self.cells[cell as usize].members;
            members.swap_remove(place as usize);
            if let Some(moved) = members.get(place as usize) {
                self.links[moved.slot as usize][moved.link as usize].place = place;
            }
        }
        for (key, link) in reach.chunks().zip(0..) {
            self.has_storeys |= key.z != 0;
            let cell = self.cell_of(key);
            links.push(Link { cell, place: self.cells[cell as usize].members.len() as u32 });
            self.cells[cell as usize].members.push(Member { slot, link });
            self.mark(cell, reach.hull);
        }
        links.shrink_to(4 * links.len());
        self.links[slot as usize] = links;
    }

    fn cell_of(&mut self, key: ChunkKey) -> u32 {
        *self.by_key.get_or_insert_with(key, || {
            if let Some(cell) = self.unused_cells.pop() {
                self.cells[cell as usize].key = key;
                return cell;
            }
            self.cells.push(IndexCell { key, members: Vec::new(), stale: Bounds::EMPTY });
            self.cells.len() as u32 - 1
        })
    }

    /// Marks a region as stale, unless no view reaches its chunk. It must lie in one chunk.
    pub fn mark_region(&mut self, region: Region) {
        if let Some(&cell) = self.by_key.get(region.key()) {
            self.mark(cell, region.area);
        }
    }

    #[inline]
    fn mark(&mut self, index: u32, area: Bounds) {
        let cell = &mut self.cells[index as usize];
        if cell.stale.is_empty() {
            self.stale_cells.push(index);
        }
        cell.stale = cell.stale.hull(area.intersection(cell.key.bounds()));
    }

    /// What has changed of each chunk.
    pub fn stale_regions(&self) -> impl Iterator<Item = Region> {
        let cells = self.stale_cells.iter().map(|&cell| &self.cells[cell as usize]);
        cells.map(|cell| Region { area: cell.stale, z: cell.key.z })
    }

    pub fn chunks_reached(&self) -> impl Iterator<Item = ChunkKey> {
        self.by_key.iter().map(|(key, _)| key)
    }

    /// Forgets what has changed, and the chunks that no view reaches any more.
    pub fn settle(&mut self) {
        for index in self.stale_cells.drain(..) {
            let cell = &mut self.cells[index as usize];
            cell.stale = Bounds::EMPTY;
            if cell.members.is_empty() {
                cell.members = Vec::new();
                self.by_key.remove(cell.key);
                self.unused_cells.push(index);
            }
        }
        if self.by_key.is_empty() {
            (self.cells, self.unused_cells, self.stale_cells) = Default::default();
        }
    }
}
