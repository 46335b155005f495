//! Dijkstra's algorithm, for steps that differ in cost.

use glam::IVec2;

use super::state::Search;
use crate::bits::set_bits;
use crate::limit::LimitError;
use crate::movement::board::{NOT_LINKED, TileSlot};
use crate::movement::rule::STEPS;

/// Spreads from the starts, by the first `N` steps.
pub(super) fn spread<const N: usize>(search: &mut Search<'_>) -> Result<(), LimitError> {
    if search.memory.starts.is_empty() {
        return Ok(());
    }
    let Search { boards, memory, step_costs, .. } = search;
    memory.queue.reset(step_costs.iter().copied().fold(u32::MAX, u32::min));
    for &tile in &memory.starts {
        memory.queue.push(boards.distance(tile), tile);
    }
    loop {
        search.memory.queue.take_bucket(&mut search.memory.starts);
        if search.memory.starts.is_empty() {
            return Ok(());
        }
        for index in 0..search.memory.starts.len() {
            spread_from::<N>(search, search.memory.starts[index])?;
        }
    }
}

/// Offers each neighbour the way through `tile`.
#[inline]
fn spread_from<const N: usize>(search: &mut Search<'_>, tile: TileSlot) -> Result<(), LimitError> {
    let (slot, bit) = (tile.slot(), tile.bit());
    let board = search.boards.board_mut(slot);
    // A tile is queued again whenever its cost falls, and the first time that it comes up counts.
    if board.reached >> bit & 1 != 0 {
        return Ok(());
    }
    board.reached |= 1 << bit;
    while let Some(step) = offer_ways::<N>(search, tile) {
        search.follow(slot, search.boards.board(slot).link_of_step(bit, step))?;
    }
    Ok(())
}

/// If a step leads to a board that is not linked yet, it stops and returns that step.
#[inline]
fn offer_ways<const N: usize>(search: &mut Search<'_>, tile: TileSlot) -> Option<IVec2> {
    let (slot, bit) = (tile.slot(), tile.bit());
    // Which steps are allowed, and which lower a cost, is hard to predict. So all are worked out without
    // a branch, and only then are the few good ones taken.
    let Search { boards, memory, rule, step_costs, max_cost, .. } = search;
    let board = boards.board(slot);
    let around = board.tiles_around::<N>(bit);
    let mut offers = [u64::from(boards.distance(tile)); N];
    if boards.has_tile_costs() {
        for (index, offer) in offers.iter_mut().enumerate() {
            let (_, entered) = rule.as_walked(tile, around[index]);
            *offer += u64::from(step_costs[index]) * u64::from(boards.tile_cost(entered));
        }
    } else {
        offers.iter_mut().zip(step_costs).for_each(|(offer, cost)| *offer += u64::from(*cost));
    }
    let mut good_steps = 0;
    for index in (0..N).rev() {
        let is_lower = offers[index] < boards.distance(around[index]).into();
        good_steps = 2 * good_steps + (board.steps[index] >> bit & u64::from(is_lower));
    }
    for index in set_bits(good_steps).map(|index| index as usize % N) {
        let (next, offer) = (around[index], offers[index]);
        if offer > u64::from(*max_cost) {
            continue;
        }
        if next.slot() == NOT_LINKED {
            return Some(STEPS[index]);
        }
        boards.set_distance(next, offer as u32);
        memory.queue.push(offer as u32, next);
    }
    None
}
