//! Turning a map that leads to its sources into one that leads away from them.

use super::board::{Board, NOT_REACHED, TileSlot, offset_of};
use super::distance_map::DistanceMap;
use super::rule::STEPS;
use super::search::Search;
use crate::bits::set_bits;

impl DistanceMap {
    /// A map of the same tiles whose [`downhill`](Self::downhill) leads away from this map's sources.
    ///
    /// Simply walking uphill ends in the nearest corner. On this map a creature gives up a little distance
    /// to get through a door and much farther away. It never steps onto a source. Where it is cornered or
    /// safest, there is no step downhill.
    ///
    /// ```
    /// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "..@......".parse()?;
    /// let from_hero = Movement::new(Diagonals::Never).distances(&map, [(2, 0)], 20)?.fleeing();
    /// assert_eq!(from_hero.path((3, 0)).last(), Some(IVec2::new(8, 0)));
    /// assert_eq!(from_hero.path((1, 0)).last(), Some(IVec2::new(0, 0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// Every tile in reach becomes a source. Its starting cost is `(greatest cost - its cost) * 6 / 5`,
    /// rounded down. So a creature walks up to six steps to end up five steps farther from the threat.
    #[must_use]
    #[doc(alias = "safety_map", alias = "flee")]
    pub fn fleeing(&self) -> Self {
        let mut fleeing = Self::new();
        self.fleeing_into(&mut fleeing);
        fleeing
    }

    /// Like [`fleeing`](Self::fleeing), replacing what `fleeing` held and reusing its memory.
    pub fn fleeing_into(&self, fleeing: &mut Self) {
        fleeing.clone_from(self);
        let Self { boards, rule, memory } = fleeing;
        boards.distances.as_flattened_mut().fill(NOT_REACHED);
        for board in &mut boards.list {
            self.keep_steps_within_reach(board);
            board.reached = 0;
        }

        let greatest = self.iter().map(|(_, cost)| cost).max().unwrap_or(0);
        let mut search = Search::new(boards, memory, None, *rule, u32::MAX);
        for (slot, board) in (0..).zip(&self.boards.list) {
            for tile in set_bits(board.reached).map(|bit| TileSlot::new(slot, bit)) {
                let lack = greatest - self.boards.distance(tile);
                search.start_at(tile, lack.saturating_add(lack / 5).min(NOT_REACHED - 1));
            }
        }
        // It reads no new board, so it cannot meet the limit on them.
        _ = search.run();
    }

    /// Drops the steps from a board of this map that lead out of reach, or spread from a source.
    fn keep_steps_within_reach(&self, board: &mut Board) {
        let first = self.boards.area_of(board.key).min();
        for (allowed, step) in board.steps.iter_mut().zip(STEPS) {
            let leads_out_of_reach = |&bit: &u32| {
                let next = self.boards.tiling.shifted(first + offset_of(bit), step);
                next.is_none_or(|next| self.get(next).is_none())
            };
            *allowed &= board.reached & !board.sources;
            for bit in set_bits(*allowed).filter(leads_out_of_reach) {
                *allowed ^= 1 << bit;
            }
        }
    }
}
