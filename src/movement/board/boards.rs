//! All boards of a distance map, with the costs of their tiles.

use alloc::vec::Vec;

use glam::{IVec2, UVec2};

use super::one_board::{Board, NOT_LINKED, OWN_LINK, SIDE, TILES, TileSlot};
use super::table::SlotTable;
use crate::limit::LimitError;
use crate::map::{Bounds, Tiling};

/// The distance of a tile that no way has come to.
pub(crate) const NOT_REACHED: u32 = u32::MAX;

/// They hold 33 million tiles, in about 220 MB without tile costs.
const MAX_BOARDS: u64 = 1 << 19;

/// A board's *slot* is its place in the order in which the search came to the boards. They count
/// from 1, after [`NOT_LINKED`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Boards {
    pub bounds: Bounds,
    pub tiling: Tiling,
    /// By slot.
    pub list: Vec<Board>,
    /// By slot.
    pub distances: Vec<[u32; TILES]>,
    /// By slot, up to the last board that has a tile which costs more than 1.
    tile_costs: Vec<[u32; TILES]>,
    table: SlotTable,
}

impl Boards {
    /// Empties it for a search on this map, and keeps its memory.
    pub fn reset(&mut self, bounds: Bounds, tiling: Tiling) {
        self.bounds = bounds;
        self.tiling = tiling;
        self.list.clear();
        self.list.push(Board::default());
        self.distances.clear();
        self.distances.push([NOT_REACHED; TILES]);
        self.tile_costs.clear();
        self.table.clear();
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.bounds = source.bounds;
        self.tiling = source.tiling;
        self.list.clone_from(&source.list);
        self.distances.clone_from(&source.distances);
        self.tile_costs.clone_from(&source.tile_costs);
        self.table.copy_from(&source.table);
    }

    /// The key of the board that holds a tile of the map, and the tile's bit there.
    #[inline]
    pub fn key_and_bit(&self, tile: IVec2) -> (UVec2, u32) {
        let offset = tile.wrapping_sub(self.bounds.min()).as_uvec2();
        (offset / SIDE, SIDE * (offset.y % SIDE) + offset.x % SIDE)
    }

    /// The tiles of the board with this key.
    pub fn area_of(&self, key: UVec2) -> Bounds {
        let first = self.bounds.min().wrapping_add_unsigned(key * SIDE);
        Bounds::new(first, first.saturating_add_unsigned(UVec2::splat(SIDE)).min(self.bounds.max()))
    }

    /// The key of the board one step from another, round any seam.
    pub fn key_beside(&self, key: UVec2, step: IVec2) -> UVec2 {
        let last = (self.last_offset() / SIDE).as_ivec2();
        let moved = key.as_ivec2() + step;
        let moved = IVec2::select(moved.cmpgt(last), IVec2::ZERO, moved);
        IVec2::select(moved.cmplt(IVec2::ZERO), last, moved).as_uvec2()
    }

    /// From the first tile of the map to its last.
    fn last_offset(&self) -> UVec2 {
        UVec2::new(self.bounds.width(), self.bounds.height()) - 1
    }

    #[inline]
    pub fn slot_of(&self, key: UVec2) -> Option<u32> {
        self.table.find(&self.list, key)
    }

    /// Adds a board that none of the others has the key of, and returns its slot. `tile_costs` is `None`
    /// if they are all 1.
    pub fn add(
        &mut self,
        key: UVec2,
        steps: [u64; 8],
        tile_costs: Option<&[u32; TILES]>,
    ) -> Result<u32, LimitError> {
        let slot = self.list.len() as u32;
        let quantity = "the number of blocks of 8 by 8 tiles that the distance map reaches";
        LimitError::check(quantity, slot.into(), MAX_BOARDS)?;

        // Only the boards at the far ends of the map can be smaller. They come before the first ones if
        // the map wraps.
        let (last_offset, full) = (self.last_offset(), UVec2::splat(SIDE - 1));
        let last = (last_offset - key * SIDE).min(full);
        let last_before = UVec2::select(key.cmpeq(UVec2::ZERO), last_offset % SIDE, full);
        let mut links = [NOT_LINKED; 9];
        links[OWN_LINK] = slot;
        self.list.push(Board { steps, links, key, last, last_before, ..Board::default() });
        if let Some(costs) = tile_costs {
            self.tile_costs.resize(slot as usize, [1; TILES]);
            self.tile_costs.push(*costs);
        }
        self.distances.push([NOT_REACHED; TILES]);
        self.table.add_last(&self.list);
        Ok(slot)
    }

    /// Whether any tile that has been read costs more than 1.
    #[inline]
    pub fn has_tile_costs(&self) -> bool {
        !self.tile_costs.is_empty()
    }

    #[inline]
    pub fn board(&self, slot: u32) -> &Board {
        &self.list[slot as usize]
    }

    #[inline]
    pub fn board_mut(&mut self, slot: u32) -> &mut Board {
        &mut self.list[slot as usize]
    }

    /// `None` if the tile is off the map, or on no board.
    #[inline]
    pub fn find(&self, tile: IVec2) -> Option<TileSlot> {
        let (key, bit) = self.bounds.contains(tile).then(|| self.key_and_bit(tile))?;
        Some(TileSlot::new(self.slot_of(key)?, bit))
    }

    #[inline]
    pub fn distance(&self, tile: TileSlot) -> u32 {
        self.distances.as_flattened()[tile.index()]
    }

    #[inline]
    pub fn set_distance(&mut self, tile: TileSlot, distance: u32) {
        self.distances.as_flattened_mut()[tile.index()] = distance;
    }

    /// 1 for a barred tile.
    #[inline]
    pub fn tile_cost(&self, tile: TileSlot) -> u32 {
        self.tile_costs.as_flattened().get(tile.index()).copied().unwrap_or(1)
    }
}
