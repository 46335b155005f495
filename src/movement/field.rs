//! The result of a search, for tiles and cells alike: the ways back to its sources, and the ways away from them.

use alloc::vec::Vec;

use glam::IVec3;

use super::board::{Boards, NOT_REACHED, Passage, TILES, TileSlot};
use super::read::BoardReader;
use super::rule::{Diagonals, STEP_BACK, STEPS, StepRule};
use super::search::{Search, SearchMemory};
use crate::bits::set_bits;

#[derive(Debug)]
pub(super) struct Field {
    pub boards: Boards,
    pub rule: StepRule,
    /// The end and the index of each passage between two tiles in reach, sorted.
    arrivals: Vec<(TileSlot, u32)>,
    /// Only for fleeing, by slot: the *lack* of the refuge that each tile flees to. See [`Self::flee_from`].
    refuge_lacks: Vec<[u32; TILES]>,
    /// Kept only so that the next search can reuse it.
    memory: SearchMemory,
}

/// A move by which the search could come to a tile, from one with a lower cost.
#[derive(Clone, Copy)]
pub(super) struct WayIn {
    pub from: TileSlot,
    /// What the tile would cost by that move.
    pub cost: u64,
    /// Its index in [`STEPS`], or `None` for a passage.
    step: Option<usize>,
}

impl Default for Field {
    fn default() -> Self {
        let (boards, arrivals, refuge_lacks, memory) = Default::default();
        Self { boards, rule: StepRule::new(Diagonals::Never), arrivals, refuge_lacks, memory }
    }
}

impl Field {
    /// Forgets the last search, and starts one without sources.
    pub fn search<'a>(&'a mut self, reader: &'a BoardReader<'a>, max_cost: u32) -> Search<'a> {
        self.rule = reader.rule;
        self.boards.reset(reader.shape);
        self.arrivals.clear();
        self.refuge_lacks.clear();
        self.resume(reader, max_cost)
    }

    /// Goes on with the last search, in order to read more boards.
    pub fn resume<'a>(&'a mut self, reader: &'a BoardReader<'a>, max_cost: u32) -> Search<'a> {
        Search::new(&mut self.boards, &mut self.memory, Some(reader), reader.rule, max_cost)
    }

    /// Must follow a search before its ways are asked for.
    pub fn list_arrivals(&mut self) {
        self.arrivals.clear();
        for (index, passage) in (0..).zip(&self.boards.passages) {
            let end = self.find_reached(passage.to).filter(|&end| self.boards.is_open(end));
            self.arrivals
                .extend(end.filter(|_| self.is_reached(passage.from)).map(|end| (end, index)));
        }
        self.arrivals.sort_unstable();
    }

    /// Copies all but the working memory.
    pub fn copy_from(&mut self, source: &Self) {
        self.boards.copy_from(&source.boards);
        self.rule = source.rule;
        self.arrivals.clone_from(&source.arrivals);
        self.refuge_lacks.clone_from(&source.refuge_lacks);
    }

    #[inline]
    fn is_reached(&self, tile: TileSlot) -> bool {
        self.boards.board(tile.slot()).reached >> tile.bit() & 1 != 0
    }

    #[inline]
    pub fn find_reached(&self, cell: IVec3) -> Option<TileSlot> {
        self.boards.find(cell).filter(|&tile| self.is_reached(tile))
    }

    pub fn reached(&self) -> impl Iterator<Item = TileSlot> + Clone {
        (0..).zip(&self.boards.list).flat_map(|(slot, board)| {
            set_bits(board.reached).map(move |bit| TileSlot::new(slot, bit))
        })
    }

    /// The tile in reach that one of [`STEPS`] leads to, whether or not that step is allowed.
    #[inline]
    fn reached_beside(&self, tile: TileSlot, step: usize) -> Option<TileSlot> {
        let cell = self.boards.cell_of(tile);
        self.find_reached(
            self.boards.shape.tiling.shifted(cell.truncate(), STEPS[step])?.extend(cell.z),
        )
    }

    /// First the steps, in their order, and then the passages.
    pub fn ways_in(&self, tile: TileSlot) -> impl Iterator<Item = WayIn> {
        let Self { boards, rule, .. } = self;
        let way = move |from: TileSlot, cost: u32, step| {
            let added = u64::from(cost) * u64::from(boards.tile_cost(rule.as_walked(from, tile).1));
            WayIn { from, cost: u64::from(boards.distance(from)) + added, step }
        };
        let step_costs = rule.step_costs(boards.shape.tiling.hex_layout().is_some());
        let steps = (0..STEPS.len()).filter_map(move |step| {
            let from = self
                .reached_beside(tile, step)
                .filter(|&from| boards.allows(from, STEP_BACK[step]))?;
            Some(way(from, step_costs[step], Some(step)))
        });
        let arrivals =
            self.arrivals[self.arrivals.partition_point(|&(end, _)| end < tile)..].iter();
        let passages =
            arrivals.take_while(move |&&(end, _)| end == tile).map(move |&(_, index)| {
                let Passage { from, length, .. } = boards.passages[index as usize];
                way(from, rule.straight_cost.saturating_mul(length), None)
            });
        steps.chain(passages).filter(move |way| boards.distance(way.from) < boards.distance(tile))
    }

    /// The ways in that give the tile its cost. A source where ways end has none.
    pub fn cheapest_ways_in(&self, tile: TileSlot) -> impl Iterator<Item = WayIn> {
        self.ways_in(tile).filter(move |way| {
            way.cost == u64::from(self.boards.distance(tile))
                && self.lack_of(way.from) == self.lack_of(tile)
        })
    }

    /// Whether a creature in `tile` can go back along a way in. If the search went forwards, that way may be a drop.
    fn can_walk_back(&self, tile: TileSlot, way: &WayIn) -> bool {
        let boards = &self.boards;
        let leads_back = |index: usize| boards.passages[index].to == boards.cell_of(way.from);
        let has_move_back = || {
            way.step.is_some_and(|step| boards.allows(tile, step))
                || boards.passages_from(tile).any(leads_back)
        };
        boards.is_open(way.from) && (self.rule.is_reversed || has_move_back())
    }

    pub fn downhill(&self, tile: TileSlot) -> Option<TileSlot> {
        self.cheapest_ways_in(tile).find(|way| self.can_walk_back(tile, way)).map(|way| way.from)
    }

    /// The best lower neighbour that ranks after `last`, with its rank. The best has the least rank.
    pub fn lower_neighbour_after(
        &self,
        tile: TileSlot,
        last: Option<Rank>,
    ) -> Option<(Rank, TileSlot)> {
        let ranked = || {
            let ways = self.ways_in(tile).filter(|way| self.can_walk_back(tile, way)).enumerate();
            ways.map(|(order, way)| {
                let lack = self.lack_of(way.from);
                (Rank { cost: way.cost, fifths: lack % 5, lack, order }, way.from)
            })
        };
        // A step and a link may lead to the same tile.
        let is_best_way_there = |&(rank, from): &(Rank, TileSlot)| {
            self.arrivals.is_empty() || ranked().all(|(other, tile)| tile != from || other >= rank)
        };
        ranked().filter(|&(rank, _)| Some(rank) > last).filter(is_best_way_there).min()
    }

    #[inline]
    fn lack_of(&self, tile: TileSlot) -> u32 {
        self.refuge_lacks.as_flattened().get(tile.index()).copied().unwrap_or(0)
    }
}

/// Orders the ways down from a tile.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    cost: u64,
    /// For fleeing, what rounding has taken off the cost. Of two equally good refuges, the farther one lacks less.
    fifths: u32,
    lack: u32,
    order: usize,
}

// Fleeing.
impl Field {
    /// Makes this the field that leads away from the sources of `threat`. Every tile is a refuge, whose starting cost is 6/5 of
    /// its *lack*: how much nearer to the threat it is than the farthest tile.
    pub fn flee_from(&mut self, threat: &Self) {
        self.copy_from(threat);
        self.keep_moves_for_fleeing(threat);
        self.rule.is_reversed = true;
        self.boards.distances.as_flattened_mut().fill(NOT_REACHED);
        self.boards.list.iter_mut().for_each(|board| board.reached = 0);

        let greatest = threat.reached().map(|tile| threat.boards.distance(tile)).max().unwrap_or(0);
        let lack = |tile| greatest - threat.boards.distance(tile);
        let cost = |tile| lack(tile).saturating_add(lack(tile) / 5).min(NOT_REACHED - 1);
        let mut search = Search::new(&mut self.boards, &mut self.memory, None, self.rule, u32::MAX);
        threat.reached().for_each(|tile| search.start_at(tile, cost(tile)));
        // It reads no new board, so it cannot meet the limit on them.
        _ = search.run(None);
        self.list_arrivals();

        let mut refuges = core::mem::take(&mut self.memory.starts);
        refuges.extend(threat.reached().filter(|&tile| self.boards.distance(tile) == cost(tile)));
        refuges.sort_unstable_by_key(|&tile| core::cmp::Reverse((lack(tile) % 5, lack(tile))));
        self.choose_refuges(&mut refuges, &lack);
        self.memory.starts = refuges;
    }

    /// Keeps the moves between tiles in reach that do not end on a source, as a reversed search has them.
    fn keep_moves_for_fleeing(&mut self, threat: &Self) {
        let is_source =
            |tile: TileSlot| threat.boards.board(tile.slot()).sources >> tile.bit() & 1 != 0;
        self.boards
            .list
            .iter_mut()
            .for_each(|board| (board.steps, board.with_passages) = ([0; 8], 0));
        for tile in threat.reached() {
            for step in (0..STEPS.len()).filter(|&step| threat.boards.allows(tile, step)) {
                let Some(next) = threat.reached_beside(tile, step) else { continue };
                let (end, back) =
                    if threat.rule.is_reversed { (tile, step) } else { (next, STEP_BACK[step]) };
                self.boards.board_mut(end.slot()).steps[back] |=
                    u64::from(!is_source(end)) << end.bit();
            }
        }
        self.boards.passages.clear();
        for &(next, index) in &threat.arrivals {
            let Passage { from, length, .. } = threat.boards.passages[index as usize];
            let (start, end) = threat.rule.as_walked(from, next);
            let passage = Passage { from: end, to: threat.boards.cell_of(start), length };
            self.boards.passages.extend((!is_source(end)).then_some(passage));
        }
        self.boards.settle_passages(0);
    }

    /// Costs are whole numbers, so refuges that differ can tie. This gives each tile the best of those that it can reach at its
    /// cost. `stack` holds the refuges, with the best last.
    fn choose_refuges(&mut self, stack: &mut Vec<TileSlot>, lack_of: &dyn Fn(TileSlot) -> u32) {
        const UNCHOSEN: u32 = u32::MAX;
        self.refuge_lacks.clear();
        self.refuge_lacks.resize(self.boards.list.len(), [UNCHOSEN; TILES]);
        let step_costs = self.rule.step_costs(self.boards.shape.tiling.hex_layout().is_some());
        let (boards, lacks) = (&self.boards, self.refuge_lacks.as_flattened_mut());
        let mut refuges_left = stack.len();
        while let Some(tile) = stack.pop() {
            if stack.len() < refuges_left {
                refuges_left = stack.len();
                if lacks[tile.index()] != UNCHOSEN {
                    continue;
                }
                lacks[tile.index()] = lack_of(tile);
            }
            let board = boards.board(tile.slot());
            let around = board.steps_around(tile.bit() as usize).map(|end| board.tile_at(end));
            let steps = (0..STEPS.len())
                .filter(|&step| boards.allows(tile, step))
                .map(|step| (around[step], step_costs[step]));
            let passages = boards.passages[boards.passages_from(tile)].iter();
            let passages = passages.filter_map(|passage| {
                Some((
                    boards.find(passage.to)?,
                    self.rule.straight_cost.saturating_mul(passage.length),
                ))
            });
            for (next, cost) in steps.chain(passages) {
                let offer = u64::from(boards.distance(tile))
                    + u64::from(cost) * u64::from(boards.tile_cost(tile));
                if offer == u64::from(boards.distance(next)) && lacks[next.index()] == UNCHOSEN {
                    lacks[next.index()] = lacks[tile.index()];
                    stack.push(next);
                }
            }
        }
    }
}
