//! Which views reach where on one storey.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::bitmap::ChunkKey;
use crate::map::Bounds;
use crate::watch::{Reach, ReachIndex};

/// Most watchers of a tall map never reach a given storey. So the index has slots of its own, called
/// *seats*, and its size follows the views that do.
#[derive(Clone, Debug, Default)]
pub(super) struct StoreyIndex {
    pub reaches: ReachIndex,
    seat_of_slot: BTreeMap<u32, u32>,
    slot_in_seat: Vec<u32>,
    free_seats: Vec<u32>,
}

impl StoreyIndex {
    /// Follows a slot whose view has changed. Its reach here may be empty.
    pub fn relink(&mut self, slot: u32, reach: &Reach) {
        if !reach.hull.is_empty() {
            let seat = self.seat_for(slot);
            self.reaches.relink(seat, reach);
        } else if let Some(seat) = self.seat_of_slot.remove(&slot) {
            self.reaches.relink(seat, reach);
            self.free_seats.push(seat);
        }
    }

    fn seat_for(&mut self, slot: u32) -> u32 {
        *self.seat_of_slot.entry(slot).or_insert_with(|| {
            let seat = self.free_seats.pop().unwrap_or_else(|| {
                self.reaches.push_slot();
                self.slot_in_seat.push(slot);
                self.slot_in_seat.len() as u32 - 1
            });
            self.slot_in_seat[seat as usize] = slot;
            seat
        })
    }

    pub fn is_empty(&self) -> bool {
        self.seat_of_slot.is_empty()
    }

    /// The slots that reach `area`, some more than once.
    pub fn reaching(&self, area: Bounds) -> impl Iterator<Item = u32> {
        self.reaches.reaching(area).map(|seat| self.slot_in_seat[seat as usize])
    }

    /// The slots that reach an area of one chunk.
    pub fn near(&self, area: Bounds) -> impl Iterator<Item = u32> {
        let seats = self.reaches.reaching_in(ChunkKey::of(area.min()), area);
        seats.map(|seat| self.slot_in_seat[seat as usize])
    }
}
