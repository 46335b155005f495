//! Breadth-first search, a board at a time. A *wave* is all tiles that have one cost.

use core::mem;

use super::{Search, SearchMemory, WaveArrival, WavePart};
use crate::bits::set_bits;
use crate::limit::LimitError;
use crate::movement::board::{Board, NOT_JOINED, TILES, TileSlot, side_step};
use crate::movement::rule::{STEPS, is_diagonal};

/// Spreads from the starts, which all have `cost`, by the first `N` steps. If it meets a passage, or a tile that costs more than
/// 1, it stops there and leaves its last wave as the new starts.
pub(super) fn spread<const N: usize>(
    search: &mut Search<'_>,
    mut cost: u32,
) -> Result<(), LimitError> {
    search.memory.next_wave.clear();
    while let Some(start) = search.memory.starts.pop() {
        if arrive(search.boards.board_mut(start.slot()), 1 << start.bit()) {
            search.memory.next_wave.push(start.slot());
        }
    }
    loop {
        begin_wave(search, cost);
        let next_cost = cost.checked_add(search.step_costs[0]);
        let Some(next_cost) = next_cost.filter(|&cost| cost <= search.max_cost) else { break };
        let count = list_arrivals::<N>(search);
        take_in_arrivals(search, count)?;
        if search.boards.is_uneven() {
            take_back_wave(search);
        }
        if search.memory.next_wave.is_empty() {
            break;
        }
        cost = next_cost;
    }
    Ok(())
}

/// Makes the next wave the current one, and gives its tiles their cost.
#[inline]
fn begin_wave(search: &mut Search<'_>, cost: u32) {
    let Search { boards, memory, .. } = search;
    memory.wave.clear();
    memory.wave.extend(memory.next_wave.iter().map(|&slot| {
        let tiles = mem::take(&mut boards.board_mut(slot).next_wave);
        fill(&mut boards.distances[slot as usize], tiles, cost);
        WavePart { slot, tiles }
    }));
    memory.next_wave.clear();
}

/// Gives `cost` to `tiles`, which must not be empty.
#[inline]
fn fill(distances: &mut [u32; TILES], mut tiles: u64, cost: u32) {
    // The number of tiles is hard to predict, so they are written four at a time. Writing the last tile again is cheaper than a
    // mispredicted branch.
    let last = 1 << tiles.ilog2();
    while tiles != 0 {
        for _ in 0..4 {
            distances[(tiles | last).trailing_zeros() as usize] = cost;
            tiles &= tiles.wrapping_sub(1);
        }
    }
}

/// Takes every allowed step from the wave, and returns how many arrivals that makes.
#[inline]
fn list_arrivals<const N: usize>(search: &mut Search<'_>) -> usize {
    let SearchMemory { wave, arrivals, .. } = search.memory;
    if arrivals.len() < 9 * wave.len() {
        arrivals.resize(9 * wave.len(), WaveArrival::default());
    }
    let mut count = 0;
    for part in wave {
        let by_side = search.boards.board(part.slot).spread::<N>(part.tiles);
        // To avoid a branch, each arrival is written, and then kept only if it has any tiles.
        let room = &mut arrivals[count..][..9];
        let mut kept = 0;
        for (side, tiles) in by_side.into_iter().enumerate() {
            if N == STEPS.len() || !is_diagonal(side_step(side)) {
                room[kept] = WaveArrival { from_slot: part.slot, side: side as u32, tiles };
                kept += usize::from(tiles != 0);
            }
        }
        count += kept;
    }
    count
}

/// Makes the next wave from the first `count` arrivals.
#[inline]
fn take_in_arrivals(search: &mut Search<'_>, count: usize) -> Result<(), LimitError> {
    search.memory.next_wave.resize(count, NOT_JOINED);
    let mut kept = 0;
    for index in 0..count {
        let WaveArrival { from_slot, side, tiles } = search.memory.arrivals[index];
        let slot = search.follow(from_slot, side as usize)?;
        search.memory.next_wave[kept] = slot;
        kept += usize::from(arrive(search.boards.board_mut(slot), tiles));
    }
    search.memory.next_wave.truncate(kept);
    Ok(())
}

/// Adds those of `tiles` that are new to the next wave. Returns whether they are its first on this board.
#[inline]
fn arrive(board: &mut Board, tiles: u64) -> bool {
    let new = tiles & !board.reached;
    let are_first = (new != 0) & (board.next_wave == 0);
    board.reached |= new;
    board.next_wave |= new;
    are_first
}

/// Drops the next wave, since some of its tiles may cost more than one plain step. The tiles of the current wave have their right
/// costs, and become the starts.
fn take_back_wave(search: &mut Search<'_>) {
    let Search { boards, memory, .. } = search;
    for slot in memory.next_wave.drain(..) {
        let board = boards.board_mut(slot);
        board.reached &= !mem::take(&mut board.next_wave);
    }
    for &WavePart { slot, tiles } in &memory.wave {
        boards.board_mut(slot).reached &= !tiles;
        memory.starts.extend(set_bits(tiles).map(|bit| TileSlot::new(slot, bit)));
    }
}
