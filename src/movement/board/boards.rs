//! All boards of a search, with the costs of their tiles and the passages that start in them.

use alloc::vec::Vec;

use glam::{IVec2, IVec3, UVec2};

use super::one_board::{Board, NOT_JOINED, OWN_SIDE, SIDE, TILES, TileSlot, offset_of};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::movement::table::SlotTable;
use crate::space::Shape;

/// The distance of a tile that no way has come to.
pub(crate) const NOT_REACHED: u32 = u32::MAX;

/// The most boards that a search may reach. They hold 33 million tiles, in about 270 MB without tile costs.
pub(crate) const MAX_BOARDS: u32 = 1 << 19;

pub(crate) fn too_many_boards() -> LimitError {
    LimitError::beyond(
        "the number of blocks of 8 by 8 tiles that the search reaches",
        MAX_BOARDS.into(),
    )
}

/// A move other than a step on one storey: a link, a climb or a drop. It leads the way that the search goes, and can be taken if
/// its end is open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub from: TileSlot,
    pub to: IVec3,
    /// In straight steps.
    pub length: u32,
}

/// A board's *slot* is its place in the order in which the search came to the boards. They count
/// from 1, after [`NOT_JOINED`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Boards {
    pub shape: Shape,
    /// By slot.
    pub list: Vec<Board>,
    /// By slot.
    pub distances: Vec<[u32; TILES]>,
    /// By slot. It is empty as long as no tile costs more than 1.
    pub tile_costs: Vec<[u32; TILES]>,
    /// Sorted by their starts.
    pub passages: Vec<Passage>,
    table: SlotTable,
}

impl Boards {
    /// Empties it for a search on this map, and keeps its memory.
    pub fn reset(&mut self, shape: Shape) {
        self.shape = shape;
        self.list.clear();
        self.list.push(Board::default());
        self.distances.clear();
        self.distances.push([NOT_REACHED; TILES]);
        self.tile_costs.clear();
        self.passages.clear();
        self.table.clear();
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.shape = source.shape;
        self.list.clone_from(&source.list);
        self.distances.clone_from(&source.distances);
        self.tile_costs.clone_from(&source.tile_costs);
        self.passages.clone_from(&source.passages);
        self.table.copy_from(&source.table);
    }

    /// The key of the board that holds a cell of the map, and the cell's bit there.
    #[inline]
    pub fn key_and_bit(&self, cell: IVec3) -> (IVec3, u32) {
        let offset = cell.truncate().wrapping_sub(self.shape.bounds.min()).as_uvec2();
        ((offset / SIDE).as_ivec2().extend(cell.z), SIDE * (offset.y % SIDE) + offset.x % SIDE)
    }

    #[inline]
    fn first_tile(&self, key: IVec3) -> IVec2 {
        self.shape.bounds.min().wrapping_add_unsigned(key.truncate().as_uvec2() * SIDE)
    }

    /// The tiles of the board with this key.
    pub fn area_of(&self, key: IVec3) -> Bounds {
        let first = self.first_tile(key);
        Bounds::new(
            first,
            first.saturating_add_unsigned(UVec2::splat(SIDE)).min(self.shape.bounds.max()),
        )
    }

    #[inline]
    pub fn cell_of(&self, tile: TileSlot) -> IVec3 {
        let key = self.board(tile.slot()).key;
        (self.first_tile(key) + offset_of(tile.bit())).extend(key.z)
    }

    /// The key of the board one step from another, round any seam.
    pub fn key_beside(&self, key: IVec3, step: IVec2) -> IVec3 {
        let last = (self.last_offset() / SIDE).as_ivec2();
        let moved = key.truncate() + step;
        let moved = IVec2::select(moved.cmpgt(last), IVec2::ZERO, moved);
        IVec2::select(moved.cmplt(IVec2::ZERO), last, moved).extend(key.z)
    }

    /// From the first tile of the map to its last.
    fn last_offset(&self) -> UVec2 {
        UVec2::new(self.shape.bounds.width(), self.shape.bounds.height()) - 1
    }

    #[inline]
    pub fn slot_of(&self, key: IVec3) -> Option<u32> {
        self.table.find(key, |slot| self.board(slot).key)
    }

    /// Adds a board that none of the others has the key of, and returns its slot. `tile_costs` is `None`
    /// if they are all 1.
    pub fn add(
        &mut self,
        key: IVec3,
        steps: [u64; 8],
        open: u64,
        tile_costs: Option<&[u32; TILES]>,
    ) -> u32 {
        // Only the boards at the far ends of the map can be smaller. They come before the first ones if
        // the map wraps.
        let (last_offset, full, place) =
            (self.last_offset(), UVec2::splat(SIDE - 1), key.truncate().as_uvec2());
        let last = (last_offset - place * SIDE).min(full);
        let last_before = UVec2::select(place.cmpeq(UVec2::ZERO), last_offset % SIDE, full);
        let is_ragged = self.shape.tiling.wrap().is_some() && (last != full || last_before != full);
        let (slot, mut beside) = (self.list.len() as u32, [NOT_JOINED; 16]);
        beside[OWN_SIDE] = slot;
        self.list.push(Board {
            steps,
            open,
            beside,
            key,
            last,
            last_before,
            is_ragged,
            ..Board::default()
        });
        if tile_costs.is_some() || self.has_tile_costs() {
            self.tile_costs.resize(slot as usize, [1; TILES]);
            self.tile_costs.push(*tile_costs.unwrap_or(&[1; TILES]));
        }
        self.distances.push([NOT_REACHED; TILES]);
        self.table.add(slot, |slot| self.list[slot as usize].key);
        slot
    }

    /// Sorts the passages from this index on, which are new, and marks the tiles that they start in.
    pub fn settle_passages(&mut self, first_new: usize) {
        self.passages[first_new..]
            .sort_unstable_by_key(|passage| (passage.from, passage.to.to_array(), passage.length));
        for passage in &self.passages[first_new..] {
            self.list[passage.from.slot() as usize].with_passages |= 1 << passage.from.bit();
        }
    }

    /// The indices of the passages that start in a tile.
    pub fn passages_from(&self, tile: TileSlot) -> core::ops::Range<usize> {
        let first = self.passages.partition_point(|passage| passage.from < tile);
        first
            ..first
                + self.passages[first..].iter().take_while(|passage| passage.from == tile).count()
    }

    /// Whether any tile that has been read costs more than 1.
    #[inline]
    pub fn has_tile_costs(&self) -> bool {
        !self.tile_costs.is_empty()
    }

    /// Whether what has been read has more to it than steps at their usual costs.
    #[inline]
    pub fn is_uneven(&self) -> bool {
        self.has_tile_costs() || !self.passages.is_empty()
    }

    #[inline]
    pub fn board(&self, slot: u32) -> &Board {
        &self.list[slot as usize]
    }

    #[inline]
    pub fn board_mut(&mut self, slot: u32) -> &mut Board {
        &mut self.list[slot as usize]
    }

    /// `None` if the cell is off the map, or on no board.
    #[inline]
    pub fn find(&self, cell: IVec3) -> Option<TileSlot> {
        let (key, bit) =
            self.shape.bounds.contains(cell.truncate()).then(|| self.key_and_bit(cell))?;
        Some(TileSlot::new(self.slot_of(key)?, bit))
    }

    #[inline]
    pub fn is_open(&self, tile: TileSlot) -> bool {
        self.board(tile.slot()).open >> tile.bit() & 1 != 0
    }

    /// Whether a step from `tile` is allowed. `step` is an index into `STEPS`.
    #[inline]
    pub fn allows(&self, tile: TileSlot, step: usize) -> bool {
        self.board(tile.slot()).steps[step] >> tile.bit() & 1 != 0
    }

    #[inline]
    pub fn distance(&self, tile: TileSlot) -> u32 {
        self.distances.as_flattened()[tile.index()]
    }

    #[inline]
    pub fn set_distance(&mut self, tile: TileSlot, distance: u32) {
        self.distances.as_flattened_mut()[tile.index()] = distance;
    }

    /// What a step into the tile is multiplied by. That is 1 for a barred tile.
    #[inline]
    pub fn tile_cost(&self, tile: TileSlot) -> u32 {
        self.tile_costs.as_flattened().get(tile.index()).copied().unwrap_or(1)
    }
}
