//! Dijkstra's algorithm, for moves that differ in cost, and its bucket queue. With a target it is A*: a tile is then queued by
//! its cost plus the least that the rest of the way can cost.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use glam::IVec2;

use super::Search;
use crate::bits::set_bits;
use crate::limit::LimitError;
use crate::movement::board::{Board, NOT_JOINED, TileSlot};
use crate::movement::path::Target;
use crate::movement::rule::STEPS;

/// Spreads from the starts, by the first `N` steps. Returns the first goal that it comes to.
pub(super) fn spread<const N: usize>(
    search: &mut Search<'_>,
    target: Option<&Target<'_>>,
) -> Result<Option<TileSlot>, LimitError> {
    if search.memory.starts.is_empty() {
        return Ok(None);
    }
    // Tiles whose costs differ by less than the cheapest step cannot lower each other's cost, so they may share a bucket. That
    // does not hold in A*, where a step may leave the cost plus the estimate unchanged.
    let cheapest_step = search.step_costs.iter().copied().fold(u32::MAX, u32::min);
    search.memory.queue.reset(if target.is_some() { 1 } else { cheapest_step });
    while let Some(start) = search.memory.starts.pop() {
        enqueue(search, target, start, search.boards.distance(start));
    }
    while let Some((tile, priority)) = search.memory.queue.pop() {
        let (slot, bit) = (tile.slot(), tile.bit());
        let board = search.boards.board_mut(slot);
        // A tile is queued again whenever its cost falls, and the first time that it comes up counts.
        if board.reached >> bit & 1 != 0 {
            continue;
        }
        board.reached |= 1 << bit;
        let has_passages = board.with_passages >> bit & 1 != 0;
        if let Some(target) = target
            && priority == search.boards.distance(tile)
            && (target.is_goal)(search.boards.cell_of(tile))
        {
            return Ok(Some(tile));
        }
        while let Some(step) = offer_steps::<N>(search, target, tile) {
            search.follow(slot, search.boards.board(slot).side_of_step(bit, step))?;
        }
        if has_passages {
            offer_passages(search, target, tile)?;
        }
    }
    Ok(None)
}

#[inline(always)]
fn enqueue(search: &mut Search<'_>, target: Option<&Target<'_>>, tile: TileSlot, cost: u32) {
    search.boards.set_distance(tile, cost);
    let rest = match target {
        Some(target) => target.estimate.of(search.boards.cell_of(tile).truncate()),
        None => 0,
    };
    search.memory.queue.push((u64::from(cost) + rest).min(u32::MAX.into()) as u32, tile);
}

/// Offers each neighbour the way through `tile`. If a step leads to a board that is not joined yet, it stops and returns that step.
#[inline(always)]
fn offer_steps<const N: usize>(
    search: &mut Search<'_>,
    target: Option<&Target<'_>>,
    tile: TileSlot,
) -> Option<IVec2> {
    let Search { boards, memory, rule, step_costs, .. } = search;
    if memory.exits.len() <= tile.slot() as usize {
        memory.exits.extend(boards.list[memory.exits.len()..].iter().map(Board::exits));
    }
    let exits = memory.exits.as_flattened()[tile.index()];
    let (board, bit) = (boards.board(tile.slot()), tile.bit() as usize);
    let (around, own) = (board.steps_around(bit), u64::from(boards.distance(tile)));
    let distances = boards.distances.as_flattened();

    // Which steps lower a cost is hard to predict. So all are tested without a branch, and only then are the few good ones taken.
    let pays_for_next = boards.has_tile_costs() && !rule.is_reversed;
    let own_tile_cost = u64::from(if pays_for_next { 1 } else { boards.tile_cost(tile) });
    let mut lower = 0;
    if pays_for_next {
        let tile_costs = &boards.tile_costs.as_flattened()[..distances.len()];
        for index in (0..N).rev() {
            let next = board.tile_at(around[index]).index();
            lower = 2 * lower
                + u64::from(
                    own + u64::from(step_costs[index]) * u64::from(tile_costs[next])
                        < distances[next].into(),
                );
        }
    } else {
        for index in (0..N).rev() {
            let next = board.tile_at(around[index]).index();
            lower = 2 * lower
                + u64::from(
                    own + u64::from(step_costs[index]) * own_tile_cost < distances[next].into(),
                );
        }
    }

    for index in set_bits(lower & u64::from(exits)).map(|index| index as usize % N) {
        let next = search.boards.board(tile.slot()).tile_at(around[index]);
        let tile_cost =
            if pays_for_next { search.boards.tile_cost(next).into() } else { own_tile_cost };
        let offer = own + u64::from(search.step_costs[index]) * tile_cost;
        if offer > u64::from(search.max_cost) {
            continue;
        }
        if next.slot() == NOT_JOINED {
            return Some(STEPS[index]);
        }
        enqueue(search, target, next, offer as u32);
    }
    None
}

#[inline(never)]
fn offer_passages(
    search: &mut Search<'_>,
    target: Option<&Target<'_>>,
    tile: TileSlot,
) -> Result<(), LimitError> {
    for index in search.boards.passages_from(tile) {
        let passage = search.boards.passages[index];
        let next = search.find_or_read(passage.to)?;
        let (_, entered) = search.rule.as_walked(tile, next);
        let added = search
            .rule
            .straight_cost
            .saturating_mul(passage.length)
            .saturating_mul(search.boards.tile_cost(entered));
        let offer = search.boards.distance(tile).saturating_add(added);
        if search.boards.is_open(next)
            && offer <= search.max_cost
            && offer < search.boards.distance(next)
        {
            enqueue(search, target, next, offer);
        }
    }
    Ok(())
}

const RING_WORDS: usize = 16;
const RING_LEN: u32 = RING_WORDS as u32 * u64::BITS;

/// The index of no entry.
const END: u32 = 0;

/// Tiles, sorted into *buckets* by their cost, as in Dial's algorithm. Of one bucket, the newest tile comes first, which makes A*
/// follow one of many equal ways to its end.
#[derive(Debug, Default)]
pub(super) struct BucketQueue {
    /// A bucket spans 2 to this power of costs.
    span_shift: u32,
    /// The number of the bucket that is being emptied.
    current: u32,
    /// The first entry of each bucket from the current one on. Each lies at its number modulo the length.
    ring: Vec<u32>,
    /// A bit for each bucket of the ring that may have entries.
    filled: [u64; RING_WORDS],
    entries: Vec<Entry>,
    /// The first of the entries that are not in use.
    spare: u32,
    /// The tiles that were too far ahead for the ring, each after the number of its bucket.
    far: BinaryHeap<Reverse<(u32, TileSlot)>>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    tile: TileSlot,
    next: u32,
}

impl BucketQueue {
    /// Empties the queue. Tiles whose costs differ by less than `span` may then come out in any order.
    pub fn reset(&mut self, span: u32) {
        self.ring.resize(RING_LEN as usize, END);
        for (buckets, filled) in self.ring.chunks_mut(64).zip(&mut self.filled) {
            set_bits(core::mem::take(filled)).for_each(|bit| buckets[bit as usize] = END);
        }
        (self.span_shift, self.current, self.spare) = (span.ilog2(), 0, END);
        self.entries.clear();
        self.entries.push(Entry { tile: TileSlot::new(0, 0), next: END });
        self.far.clear();
    }

    /// `cost` must not lie before the current bucket.
    #[inline]
    pub fn push(&mut self, cost: u32, tile: TileSlot) {
        let bucket = cost >> self.span_shift;
        if bucket - self.current < RING_LEN {
            self.push_to_ring(bucket, tile);
        } else {
            self.far.push(Reverse((bucket, tile)));
        }
    }

    #[inline]
    fn push_to_ring(&mut self, bucket: u32, tile: TileSlot) {
        let place = (bucket % RING_LEN) as usize;
        let entry = Entry { tile, next: self.ring[place] };
        self.filled[place / 64] |= 1 << (place % 64);
        if self.spare == END {
            self.ring[place] = self.entries.len() as u32;
            self.entries.push(entry);
        } else {
            self.ring[place] = self.spare;
            self.spare = core::mem::replace(&mut self.entries[self.spare as usize], entry).next;
        }
    }

    /// A tile of the cheapest bucket, and the least cost of that bucket.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<(TileSlot, u32)> {
        if self.ring[(self.current % RING_LEN) as usize] == END {
            self.advance()?;
        }
        let first = &mut self.ring[(self.current % RING_LEN) as usize];
        let entry = &mut self.entries[*first as usize];
        (*first, entry.next, self.spare) = (entry.next, self.spare, *first);
        Some((entry.tile, self.current << self.span_shift))
    }

    /// Moves on from an empty bucket to the next that has entries, if there is one.
    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        let (word, bit) = ((self.current % RING_LEN / 64) as usize, self.current % 64);
        self.filled[word] &= !(1 << bit);
        let in_ring = match self.filled[word] >> bit {
            0 => (1..=RING_WORDS).find_map(|ahead| {
                let filled = self.filled[(word + ahead) % RING_WORDS];
                (filled != 0)
                    .then(|| self.current - bit + 64 * ahead as u32 + filled.trailing_zeros())
            }),
            rest => Some(self.current + rest.trailing_zeros()),
        };
        let far_ahead = self.far.peek().map(|&Reverse((bucket, _))| bucket);
        self.current = in_ring.into_iter().chain(far_ahead).min()?;
        while let Some(&Reverse((bucket, tile))) = self.far.peek()
            && bucket == self.current
        {
            self.far.pop();
            self.push_to_ring(bucket, tile);
        }
        Some(())
    }
}
