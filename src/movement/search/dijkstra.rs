//! Dijkstra's algorithm, for steps that differ in cost.

use super::state::Search;
use crate::limit::LimitError;
use crate::movement::board::TileSlot;
use crate::movement::rule::STEPS;

/// Spreads from the starts.
pub(super) fn spread(search: &mut Search<'_>) -> Result<(), LimitError> {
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
            spread_from(search, search.memory.starts[index])?;
        }
    }
}

/// Offers each neighbour the way through `tile`.
#[inline]
fn spread_from(search: &mut Search<'_>, tile: TileSlot) -> Result<(), LimitError> {
    let (slot, bit) = (tile.slot(), tile.bit());
    let board = search.boards.board_mut(slot);
    // A tile is queued again whenever its cost falls, and the first time that it comes up counts.
    if board.reached >> bit & 1 != 0 {
        return Ok(());
    }
    board.reached |= 1 << bit;

    let own_distance = u64::from(search.boards.distance(tile));
    for (index, step) in STEPS.into_iter().enumerate() {
        let board = search.boards.board(slot);
        if board.steps[index] >> bit & 1 == 0 {
            continue;
        }
        let (link, next_bit) = board.step_from(bit, step);
        let next = TileSlot::new(search.follow(slot, link)?, next_bit);
        let (_, entered) = search.rule.as_walked(tile, next);
        let step_cost =
            u64::from(search.step_costs[index]) * u64::from(search.boards.tile_cost(entered));
        let distance = own_distance + step_cost;
        if distance < search.boards.distance(next).into() && distance <= search.max_cost.into() {
            search.boards.set_distance(next, distance as u32);
            search.memory.queue.push(distance as u32, next);
        }
    }
    Ok(())
}
