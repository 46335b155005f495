//! Filling a distance map.
//!
//! While all steps cost the same, the search is breadth first, and goes in [`waves`] that move all tiles
//! of a board at once. Otherwise, or from the first dearer tile on, [`dijkstra`] goes tile by tile.

mod dijkstra;
mod queue;
mod state;
mod waves;

use super::board::{NOT_REACHED, TileSlot};
use super::rule::Diagonals;
use super::source::DistanceSource;
use crate::limit::LimitError;
pub(super) use state::{Search, SearchMemory};

impl Search<'_> {
    /// Leaves out a source that is off the map, or that starts above the greatest cost.
    pub fn add_source(&mut self, source: DistanceSource) -> Result<(), LimitError> {
        if let Some(reader) = self.reader
            && self.boards.bounds.contains(source.tile)
            && source.cost <= self.max_cost
        {
            let (key, bit) = self.boards.key_and_bit(source.tile);
            let slot = reader.find_or_read(self.boards, key)?;
            self.boards.board_mut(slot).sources |= 1 << bit;
            self.start_at(TileSlot::new(slot, bit), source.cost);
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

    /// Spreads from the starts to every tile within the greatest cost.
    pub fn run(&mut self) -> Result<(), LimitError> {
        // Two of a hexagon's steps are diagonal in the map's coordinates.
        let is_hex = self.boards.tiling.hex_layout().is_some();
        if is_hex || self.rule.diagonals != Diagonals::Never {
            self.run_with::<8>()
        } else {
            self.run_with::<4>()
        }
    }

    /// With the first `N` steps.
    fn run_with<const N: usize>(&mut self) -> Result<(), LimitError> {
        let Some(&first) = self.memory.starts.first() else { return Ok(()) };
        let start_cost = self.boards.distance(first);
        let are_starts_level =
            self.memory.starts.iter().all(|&tile| self.boards.distance(tile) == start_cost);
        let are_steps_level = self.step_costs.iter().all(|&cost| cost == self.step_costs[0]);
        if are_starts_level && are_steps_level {
            waves::spread::<N>(self, start_cost)?;
        }
        dijkstra::spread::<N>(self)
    }
}
