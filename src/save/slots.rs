//! The list of slots in a saved fog, lighting or perception.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A slot as it is saved: a generation, and perhaps a viewer, a light or an actor.
pub(super) trait SlotForm: Clone {
    fn empty(generation: u32) -> Self;

    /// `None` if the slot is filled.
    fn generation_if_empty(&self) -> Option<u32>;
}

/// Slots, which are saved as a plain list. An empty slot takes two bytes in a compact format, so in memory it must not take the
/// room of a filled one, or a damaged save of a few megabytes would take gigabytes.
pub(super) struct SlotList<S> {
    /// For each slot; 0 where it is filled.
    generations: Vec<u32>,
    /// The filled slots, with their places in the list.
    filled: Vec<(usize, S)>,
}

impl<S: SlotForm> SlotList<S> {
    const EMPTY: Self = Self { generations: Vec::new(), filled: Vec::new() };

    fn push(&mut self, slot: S) {
        let generation = slot.generation_if_empty();
        if generation.is_none() {
            self.filled.push((self.generations.len(), slot));
        }
        self.generations.push(generation.unwrap_or(0));
    }

    pub fn iter(&self) -> impl Iterator<Item = S> {
        let mut filled = self.filled.iter().peekable();
        self.generations.iter().enumerate().map(move |(index, &generation)| {
            match filled.next_if(|(place, _)| *place == index) {
                Some((_, slot)) => slot.clone(),
                None => S::empty(generation),
            }
        })
    }
}

impl<S: SlotForm> FromIterator<S> for SlotList<S> {
    fn from_iter<I: IntoIterator<Item = S>>(slots: I) -> Self {
        let mut list = Self::EMPTY;
        slots.into_iter().for_each(|slot| list.push(slot));
        list
    }
}

impl<S: SlotForm + Serialize> Serialize for SlotList<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de, S: SlotForm + Deserialize<'de>> Deserialize<'de> for SlotList<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(SlotListVisitor(PhantomData))
    }
}

struct SlotListVisitor<S>(PhantomData<S>);

impl<'de, S: SlotForm + Deserialize<'de>> Visitor<'de> for SlotListVisitor<S> {
    type Value = SlotList<S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of slots")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<SlotList<S>, A::Error> {
        let mut list = SlotList::EMPTY;
        while let Some(slot) = seq.next_element()? {
            list.push(slot);
        }
        Ok(list)
    }
}
