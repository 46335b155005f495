//! The priority queue of Dijkstra's algorithm.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use crate::movement::board::TileSlot;

const RING_LEN: u32 = u64::BITS;

/// Tiles, sorted into *buckets* by their cost, as in Dial's algorithm.
///
/// A bucket spans no more than the cheapest step. So no tile can lower the cost of another in its own
/// bucket, and a bucket needs no order.
#[derive(Debug, Default)]
pub(super) struct BucketQueue {
    /// A bucket spans 2 to this power of costs.
    span_shift: u32,
    /// The number of the bucket that was taken last.
    current: u32,
    /// The buckets from the current one on. Each lies at its number modulo the length.
    ring: Vec<Vec<TileSlot>>,
    /// A bit for each bucket of the ring that is not empty.
    filled: u64,
    /// The tiles that were too far ahead for the ring, each after the number of its bucket.
    far: BinaryHeap<Reverse<(u32, TileSlot)>>,
}

impl BucketQueue {
    pub fn reset(&mut self, cheapest_step: u32) {
        self.span_shift = cheapest_step.ilog2();
        self.current = 0;
        self.ring.resize_with(RING_LEN as usize, Vec::new);
        self.ring.iter_mut().for_each(Vec::clear);
        self.filled = 0;
        self.far.clear();
    }

    /// `cost` must not lie before the current bucket.
    #[inline]
    pub fn push(&mut self, cost: u32, tile: TileSlot) {
        let bucket = cost >> self.span_shift;
        if bucket - self.current < RING_LEN {
            self.ring[(bucket % RING_LEN) as usize].push(tile);
            self.filled |= 1 << (bucket % RING_LEN);
        } else {
            self.far.push(Reverse((bucket, tile)));
        }
    }

    /// Moves the cheapest bucket into `tiles`, which is empty only if the queue was.
    #[inline]
    pub fn take_bucket(&mut self, tiles: &mut Vec<TileSlot>) {
        tiles.clear();
        let ahead = self.filled.rotate_right(self.current % RING_LEN).trailing_zeros();
        let in_ring = (self.filled != 0).then(|| self.current + ahead);
        let far_ahead = self.far.peek().map(|&Reverse((bucket, _))| bucket);
        let Some(next) = in_ring.into_iter().chain(far_ahead).min() else { return };

        self.current = next;
        tiles.append(&mut self.ring[(next % RING_LEN) as usize]);
        self.filled &= !(1 << (next % RING_LEN));
        while let Some(&Reverse((bucket, tile))) = self.far.peek()
            && bucket == next
        {
            tiles.push(tile);
            self.far.pop();
        }
    }
}
