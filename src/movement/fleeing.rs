//! Turning a map that leads to its sources into one that leads away from them.

use super::board::{NOT_REACHED, TileSlot};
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
    /// Every tile in reach becomes a source. It starts at 6/5 of what its cost lacks of the greatest cost,
    /// rounded down. So a creature walks up to six steps to be five farther away.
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
        for (slot, board) in (0..).zip(&mut boards.list) {
            board.steps = self.steps_while_fleeing(slot);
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

    /// The steps of one board, without those that lead out of reach or spread from a source.
    fn steps_while_fleeing(&self, slot: u32) -> [u64; 8] {
        let board = self.boards.board(slot);
        let mut steps = [0; 8];
        for bit in set_bits(board.reached & !board.sources) {
            for (index, step) in STEPS.into_iter().enumerate() {
                let is_in_reach = || {
                    let (link, next_bit) = board.step_from(bit, step);
                    let next = self.boards.beside(slot, link).map(|slot| self.boards.board(slot));
                    next.is_some_and(|next| next.reached >> next_bit & 1 != 0)
                };
                steps[index] |=
                    u64::from(board.steps[index] >> bit & 1 != 0 && is_in_reach()) << bit;
            }
        }
        steps
    }
}
