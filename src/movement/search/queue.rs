//! The priority queue of Dijkstra's algorithm and of A*.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use crate::bits::set_bits;
use crate::movement::board::TileSlot;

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
    /// The order within `span` costs must not matter.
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
