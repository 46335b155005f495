//! The search on boards, for distance maps and for paths.
//!
//! While all steps cost the same, a distance map is filled breadth first, in [`waves`] that move all tiles
//! of a board at once. Otherwise, or from the first dearer tile on, [`dijkstra`] goes tile by tile. With a [`Target`], that is A*.

mod dijkstra;
mod waves;

use alloc::vec::Vec;

use glam::IVec3;

use super::board::{
    Boards, MAX_BOARDS, NOT_JOINED, NOT_REACHED, TILES, TileSlot, side_step, side_towards,
    too_many_boards,
};
use super::path::Target;
use super::read::BoardReader;
use super::rule::{Diagonals, StepRule};
use crate::limit::LimitError;
use dijkstra::BucketQueue;

/// The tiles of one board that a wave has come to.
#[derive(Clone, Copy, Debug)]
struct WavePart {
    slot: u32,
    tiles: u64,
}

/// The tiles to which a wave steps, on the board at one side of another.
#[derive(Clone, Copy, Debug, Default)]
struct WaveArrival {
    from_slot: u32,
    side: u32,
    tiles: u64,
}

/// The lists of a search, which are kept for the next one.
#[derive(Debug, Default)]
pub(super) struct SearchMemory {
    /// The tiles that have a cost, but that the search has yet to spread from.
    pub starts: Vec<TileSlot>,
    wave: Vec<WavePart>,
    /// Its length only grows, and a wave uses as much of it as it needs.
    arrivals: Vec<WaveArrival>,
    /// The slots of the boards that the next wave has come to.
    next_wave: Vec<u32>,
    queue: BucketQueue,
    /// The [exits](super::board::Board::exits) of each board, as far as a search that goes tile by tile has needed them.
    exits: Vec<[u8; TILES]>,
}

pub(super) struct Search<'a> {
    pub boards: &'a mut Boards,
    memory: &'a mut SearchMemory,
    /// `None` if no move leads off the boards that exist.
    reader: Option<&'a BoardReader<'a>>,
    rule: StepRule,
    step_costs: [u32; 8],
    max_cost: u32,
    pub max_boards: u32,
}

impl<'a> Search<'a> {
    pub fn new(
        boards: &'a mut Boards,
        memory: &'a mut SearchMemory,
        reader: Option<&'a BoardReader<'a>>,
        rule: StepRule,
        max_cost: u32,
    ) -> Self {
        memory.starts.clear();
        memory.exits.clear();
        let step_costs = rule.step_costs(boards.shape.tiling.hex_layout().is_some());
        Self {
            boards,
            memory,
            reader,
            rule,
            step_costs,
            max_cost: max_cost.min(NOT_REACHED - 1),
            max_boards: MAX_BOARDS,
        }
    }

    /// Adds a place on the map as a source, unless its cost is above `max_cost`.
    pub fn add_source(&mut self, place: IVec3, cost: u32) -> Result<(), LimitError> {
        if cost <= self.max_cost {
            let tile = self.find_or_read(place)?;
            self.boards.board_mut(tile.slot()).sources |= 1 << tile.bit();
            self.start_at(tile, cost);
        }
        Ok(())
    }

    pub fn start_at(&mut self, tile: TileSlot, cost: u32) {
        let known = self.boards.distance(tile);
        if known == NOT_REACHED {
            self.memory.starts.push(tile);
        }
        self.boards.set_distance(tile, cost.min(known));
    }

    /// Spreads from the starts to every tile within the greatest cost, or else to the cheapest goal of a target, which it returns.
    pub fn run(&mut self, target: Option<&Target<'_>>) -> Result<Option<TileSlot>, LimitError> {
        // Two of a hexagon's steps are diagonal in the map's coordinates.
        let is_hex = self.boards.shape.tiling.hex_layout().is_some();
        if is_hex || self.rule.diagonals != Diagonals::Never {
            self.run_with::<8>(target)
        } else {
            self.run_with::<4>(target)
        }
    }

    /// With the first `N` steps.
    fn run_with<const N: usize>(
        &mut self,
        target: Option<&Target<'_>>,
    ) -> Result<Option<TileSlot>, LimitError> {
        let Some(&first) = self.memory.starts.first() else { return Ok(None) };
        let start_cost = self.boards.distance(first);
        let are_starts_level =
            self.memory.starts.iter().all(|&tile| self.boards.distance(tile) == start_cost);
        let are_steps_level = self.step_costs.iter().all(|&cost| cost == self.step_costs[0]);
        if are_starts_level && are_steps_level && target.is_none() {
            waves::spread::<N>(self, start_cost)?;
        }
        dijkstra::spread::<N>(self, target)
    }

    /// Finds a cell of the map, and reads its board if that is new.
    #[inline]
    pub fn find_or_read(&mut self, cell: IVec3) -> Result<TileSlot, LimitError> {
        let (key, bit) = self.boards.key_and_bit(cell);
        Ok(TileSlot::new(self.slot_of(key)?, bit))
    }

    #[inline]
    fn slot_of(&mut self, key: IVec3) -> Result<u32, LimitError> {
        match self.boards.slot_of(key) {
            Some(slot) => Ok(slot),
            None if self.boards.list.len() > self.max_boards as usize => Err(too_many_boards()),
            None => Ok(self
                .reader
                .expect("moves lead only to boards that exist")
                .add_board(self.boards, key)),
        }
    }

    /// The slot of the board on one side of another, to which an allowed step must lead.
    #[inline]
    fn follow(&mut self, slot: u32, side: usize) -> Result<u32, LimitError> {
        match self.boards.board(slot).beside[side] {
            NOT_JOINED => self.join(slot, side),
            joined => Ok(joined),
        }
    }

    #[cold]
    fn join(&mut self, slot: u32, side: usize) -> Result<u32, LimitError> {
        let step = side_step(side);
        let joined = self.slot_of(self.boards.key_beside(self.boards.board(slot).key, step))?;
        self.boards.board_mut(slot).beside[side] = joined;
        self.boards.board_mut(joined).beside[side_towards(-step)] = slot;
        Ok(joined)
    }
}
