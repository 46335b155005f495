//! All boards of a distance map, with the costs of their tiles.

use alloc::vec::Vec;

use glam::{IVec2, UVec2};

use super::one_board::{Board, SIDE, TILES, link_step};
use super::table::SlotTable;
use crate::limit::LimitError;
use crate::map::{Bounds, Tiling};

/// The distance of a tile that no way has come to.
pub(crate) const NOT_REACHED: u32 = u32::MAX;

/// They take about 200 MB, and hold 33 million tiles.
const MAX_BOARDS: u64 = 1 << 19;

/// A tile of a board: 64 times the board's slot, plus the tile's bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TileSlot(u32);

impl TileSlot {
    #[inline]
    pub fn new(slot: u32, bit: u32) -> Self {
        Self(slot * TILES as u32 + bit)
    }

    #[inline]
    pub fn slot(self) -> u32 {
        self.0 / TILES as u32
    }

    #[inline]
    pub fn bit(self) -> u32 {
        self.0 % TILES as u32
    }
}

/// A board's *slot* is its place in the order in which the search came to the boards.
#[derive(Clone, Debug, Default)]
pub(crate) struct Boards {
    pub bounds: Bounds,
    pub tiling: Tiling,
    /// By slot.
    pub list: Vec<Board>,
    /// By slot.
    pub distances: Vec<[u32; TILES]>,
    /// The first of these is shared by all boards whose tiles all cost 1.
    tile_costs: Vec<[u32; TILES]>,
    table: SlotTable,
}

impl Boards {
    /// Empties it for a search on this map, and keeps its memory.
    pub fn reset(&mut self, bounds: Bounds, tiling: Tiling) {
        self.bounds = bounds;
        self.tiling = tiling;
        self.list.clear();
        self.distances.clear();
        self.tile_costs.clear();
        self.tile_costs.push([1; TILES]);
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
        let count = self.last_offset() / SIDE + 1;
        (key + count).wrapping_add_signed(step) % count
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
        LimitError::check(quantity, u64::from(slot) + 1, MAX_BOARDS)?;

        let last_of = |key: UVec2| (self.last_offset() - key * SIDE).min(UVec2::splat(SIDE - 1));
        let mut links = [Board::NOT_LINKED; 9];
        links[Board::OWN_LINK] = slot;
        self.list.push(Board {
            steps,
            sources: 0,
            reached: 0,
            next_wave: 0,
            links,
            key,
            last: last_of(key),
            last_before: last_of(self.key_beside(key, IVec2::NEG_ONE)),
            tile_costs: if tile_costs.is_some() { self.tile_costs.len() as u32 } else { 0 },
        });
        self.tile_costs.extend(tile_costs);
        self.distances.push([NOT_REACHED; TILES]);
        self.table.add_last(&self.list);
        Ok(slot)
    }

    /// Whether any tile that has been read costs more than 1.
    #[inline]
    pub fn has_tile_costs(&self) -> bool {
        self.tile_costs.len() > 1
    }

    #[inline]
    pub fn board(&self, slot: u32) -> &Board {
        &self.list[slot as usize]
    }

    #[inline]
    pub fn board_mut(&mut self, slot: u32) -> &mut Board {
        &mut self.list[slot as usize]
    }

    /// The board at a link of another, if it exists.
    #[inline]
    pub fn beside(&self, slot: u32, link: usize) -> Option<u32> {
        let board = self.board(slot);
        match board.links[link] {
            Board::NOT_LINKED => self.slot_of(self.key_beside(board.key, link_step(link))),
            linked => Some(linked),
        }
    }

    /// `None` if the tile is off the map, or on no board.
    #[inline]
    pub fn find(&self, tile: IVec2) -> Option<TileSlot> {
        let (key, bit) = self.bounds.contains(tile).then(|| self.key_and_bit(tile))?;
        Some(TileSlot::new(self.slot_of(key)?, bit))
    }

    #[inline]
    pub fn distance(&self, tile: TileSlot) -> u32 {
        self.distances.as_flattened()[tile.0 as usize]
    }

    #[inline]
    pub fn set_distance(&mut self, tile: TileSlot, distance: u32) {
        self.distances.as_flattened_mut()[tile.0 as usize] = distance;
    }

    /// 1 for a barred tile.
    #[inline]
    pub fn tile_cost(&self, tile: TileSlot) -> u32 {
        self.tile_costs[self.board(tile.slot()).tile_costs as usize][tile.bit() as usize]
    }
}
