//! Breadth-first search, a board at a time. A *wave* is all tiles that have one cost.

use core::mem;

use super::state::{Search, WavePart};
use crate::bits::set_bits;
use crate::limit::LimitError;
use crate::movement::board::TileSlot;

/// Spreads from the starts, which all have `cost`. If it meets a tile that costs more than 1, it stops
/// there and leaves its last wave as the new starts.
pub(super) fn spread(search: &mut Search<'_>, mut cost: u32) -> Result<(), LimitError> {
    search.memory.next_wave.clear();
    while let Some(start) = search.memory.starts.pop() {
        arrive(search, start.slot(), 1 << start.bit());
    }
    loop {
        begin_wave(search, cost);
        let next_cost = cost.checked_add(search.step_costs[0]);
        let Some(next_cost) = next_cost.filter(|&cost| cost <= search.max_cost) else { break };
        for index in 0..search.memory.wave.len() {
            advance(search, search.memory.wave[index])?;
        }
        if search.boards.has_tile_costs() {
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
        let distances = &mut boards.distances[slot as usize];
        set_bits(tiles).for_each(|bit| distances[bit as usize] = cost);
        WavePart { slot, tiles }
    }));
    memory.next_wave.clear();
}

/// Takes every allowed step from one part of the wave.
#[inline]
fn advance(search: &mut Search<'_>, part: WavePart) -> Result<(), LimitError> {
    let by_link = search.boards.board(part.slot).spread(part.tiles);
    for (link, tiles) in by_link.into_iter().enumerate() {
        if tiles != 0 {
            let slot = search.follow(part.slot, link)?;
            arrive(search, slot, tiles);
        }
    }
    Ok(())
}

/// Adds those of `tiles` that are new to the next wave.
#[inline]
fn arrive(search: &mut Search<'_>, slot: u32, tiles: u64) {
    let board = search.boards.board_mut(slot);
    let new = tiles & !board.reached;
    if new != 0 && board.next_wave == 0 {
        search.memory.next_wave.push(slot);
    }
    board.reached |= new;
    board.next_wave |= new;
}

/// Drops the next wave, since some of its tiles may cost more than it took them to. The tiles of the
/// current wave have their right costs, and become the starts.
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
