//! What both ways of searching work on.

use alloc::vec::Vec;

use super::queue::BucketQueue;
use crate::limit::LimitError;
use crate::movement::board::{Boards, NOT_LINKED, NOT_REACHED, TileSlot, link_step, link_towards};
use crate::movement::read::BoardReader;
use crate::movement::rule::StepRule;

/// The tiles of one board that a wave has come to.
#[derive(Clone, Copy, Debug)]
pub(super) struct WavePart {
    pub slot: u32,
    pub tiles: u64,
}

/// The tiles to which a wave steps, on the board at one link of another.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WaveArrival {
    pub from_slot: u32,
    pub link: u32,
    pub tiles: u64,
}

/// The lists of a search, which are kept for the next one.
#[derive(Debug, Default)]
pub(crate) struct SearchMemory {
    /// The tiles that have a cost, but that the search has yet to spread from.
    pub(super) starts: Vec<TileSlot>,
    pub(super) wave: Vec<WavePart>,
    /// Its length only grows, and a wave uses as much of it as it needs.
    pub(super) arrivals: Vec<WaveArrival>,
    /// The slots of the boards that the next wave has come to.
    pub(super) next_wave: Vec<u32>,
    pub(super) queue: BucketQueue,
}

pub(crate) struct Search<'a> {
    pub(super) boards: &'a mut Boards,
    pub(super) memory: &'a mut SearchMemory,
    /// `None` if no step leads off the boards that exist.
    pub(super) reader: Option<&'a BoardReader<'a>>,
    pub(super) rule: StepRule,
    pub(super) step_costs: [u32; 8],
    pub(super) max_cost: u32,
}

impl<'a> Search<'a> {
    pub(in crate::movement) fn new(
        boards: &'a mut Boards,
        memory: &'a mut SearchMemory,
        reader: Option<&'a BoardReader<'a>>,
        rule: StepRule,
        max_cost: u32,
    ) -> Self {
        memory.starts.clear();
        let step_costs = rule.step_costs(boards.tiling.hex_layout().is_some());
        Self { boards, memory, reader, rule, step_costs, max_cost: max_cost.min(NOT_REACHED - 1) }
    }

    /// The slot of the board at a link, to which an allowed step must lead.
    #[inline]
    pub(super) fn follow(&mut self, slot: u32, link: usize) -> Result<u32, LimitError> {
        match self.boards.board(slot).links[link] {
            NOT_LINKED => self.make_link(slot, link),
            linked => Ok(linked),
        }
    }

    #[cold]
    fn make_link(&mut self, slot: u32, link: usize) -> Result<u32, LimitError> {
        let step = link_step(link);
        let key = self.boards.key_beside(self.boards.board(slot).key, step);
        let linked = match self.reader {
            Some(reader) => reader.find_or_read(self.boards, key)?,
            None => self.boards.slot_of(key).expect("steps lead only to boards that exist"),
        };
        self.boards.board_mut(slot).links[link] = linked;
        self.boards.board_mut(linked).links[link_towards(-step)] = slot;
        Ok(linked)
    }
}
