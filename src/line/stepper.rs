//! The fixed-point steps behind `Bresenham` and `Symmetric`, in two dimensions or in three.

use core::{array, cmp::Ordering, ops::RangeInclusive};

/// Lines shorter than this are exact with 32 bits of fraction.
const SHORT_LINE_LIMIT: i64 = 1 << 14;

const NO_STEPS: RangeInclusive<i128> = RangeInclusive::new(1, 0);

/// A number in 32.64 fixed point. Only long lines need the last 32 bits.
#[derive(Clone, Copy, Debug)]
struct FixedPoint {
    /// The integer part and the first 32 bits of the fraction.
    high: i64,
    low: u32,
}

impl FixedPoint {
    /// Wraps for the position behind a line's last tile, which is never read.
    #[inline]
    fn new(value: i128) -> Self {
        Self { high: (value >> 32) as i64, low: value as u32 }
    }

    #[inline]
    fn get(self) -> i128 {
        i128::from(self.high) << 32 | i128::from(self.low)
    }
}

/// One coordinate. Its integer part is the tile, so a step is an addition and has no branch to
/// mispredict.
#[derive(Clone, Copy, Debug)]
struct Coordinate {
    position: FixedPoint,
    step: FixedPoint,
}

impl Coordinate {
    /// Covers `distance` in `steps` steps, rounding to the nearest tile.
    ///
    /// A unit is 2^-32 of a tile. The true position is a multiple of `1 / steps`, so with fewer
    /// than 2^14 steps it is either a tie or at least 2^17 units from one. Rounding errors add up
    /// to less than 2^15 units. So a nudge of 2^16 units decides ties and nothing else.
    #[inline]
    fn short(start: i32, distance: i64, steps: i64, ties_go_up: bool) -> Self {
        // `1 / steps` with 62 bits of fraction, so that all axes share one division.
        let reciprocal = ((1 << 62) / steps.max(1) as u64) as i64;
        let half_tile = 1 << 31;
        let nudge = if ties_go_up { 1 << 16 } else { -(1 << 16) };
        Self {
            position: FixedPoint { high: (i64::from(start) << 32) + half_tile + nudge, low: 0 },
            step: FixedPoint { high: (distance * reciprocal) >> 30, low: 0 },
        }
    }

    /// Like [`short`](Self::short), with a unit of 2^-64 of a tile.
    ///
    /// True positions are multiples of `1 / steps`. The start and the step are both rounded up,
    /// which errs by less than `steps + 1` units in all. For any `steps` below 2^32, that stays
    /// short of the next multiple.
    #[cold]
    fn long(start: i32, distance: i64, steps: i64, ties_go_up: bool) -> Self {
        let over_steps = |n: i64| div_ceil(i128::from(n) << 64, steps.into());
        // Half a tile in multiples of `1 / steps`, or just under half if ties go down.
        let half_tile = if ties_go_up { steps / 2 } else { (steps - 1) / 2 };
        let position = (i128::from(start) << 64) + over_steps(half_tile);
        Self { position: FixedPoint::new(position), step: FixedPoint::new(over_steps(distance)) }
    }

    #[inline]
    fn after(self, steps: u64) -> Self {
        Self {
            position: FixedPoint::new(self.position.get() + self.step.get() * i128::from(steps)),
            ..self
        }
    }

    #[inline]
    fn advance(&mut self, is_long: bool) {
        self.position.high = self.position.high.wrapping_add(self.step.high);
        if is_long {
            let (low, carry) = self.position.low.overflowing_add(self.step.low);
            self.position.low = low;
            self.position.high = self.position.high.wrapping_add(carry.into());
        }
    }

    #[inline]
    fn tile(self) -> i32 {
        (self.position.high >> 32) as i32
    }

    /// The steps at which the tile is in `min..max`.
    fn steps_within(self, min: i32, max: i32) -> RangeInclusive<i128> {
        let position = self.position.get();
        let step = self.step.get();
        // Solves `low <= n * step <= high` for `n`.
        let low = (i128::from(min) << 64) - position;
        let high = (i128::from(max) << 64) - 1 - position;
        match step.cmp(&0) {
            Ordering::Greater => div_ceil(low, step)..=high.div_euclid(step),
            Ordering::Less => div_ceil(-high, -step)..=(-low).div_euclid(-step),
            Ordering::Equal if low <= 0 && high >= 0 => 0..=i128::MAX,
            Ordering::Equal => NO_STEPS,
        }
    }
}

/// Divides by a positive number, rounding up.
#[inline]
fn div_ceil(numerator: i128, denominator: i128) -> i128 {
    -(-numerator).div_euclid(denominator)
}

/// One tile for each step along the major axis, exact over all of `i32`.
#[derive(Clone, Debug)]
pub(crate) struct Stepper<const AXES: usize> {
    axes: [Coordinate; AXES],
    len: u64,
    /// The same for a whole loop, so the compiler makes one loop for each case.
    is_long: bool,
}

impl<const AXES: usize> Stepper<AXES> {
    /// `ties_go_up` is given an axis's signed length, and says whether its ties round up.
    #[inline]
    pub fn new(from: [i32; AXES], to: [i32; AXES], ties_go_up: impl Fn(i64) -> bool) -> Self {
        let distances: [i64; AXES] =
            array::from_fn(|axis| i64::from(to[axis]) - i64::from(from[axis]));
        let steps = distances.iter().fold(0, |longest, distance| distance.abs().max(longest));
        let ties_go_up = distances.map(ties_go_up);
        let is_long = steps >= SHORT_LINE_LIMIT;
        // With one branch for all axes, those of a short line stay in registers.
        let axes = if is_long {
            array::from_fn(|i| Coordinate::long(from[i], distances[i], steps, ties_go_up[i]))
        } else {
            array::from_fn(|i| Coordinate::short(from[i], distances[i], steps, ties_go_up[i]))
        };
        Self { axes, len: steps as u64 + 1, is_long }
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn skip_front(&mut self, steps: u64) {
        let steps = steps.min(self.len);
        self.axes = self.axes.map(|axis| axis.after(steps));
        self.len -= steps;
    }

    #[inline]
    pub fn skip_back(&mut self, steps: u64) {
        self.len = self.len.saturating_sub(steps);
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<[i32; AXES]> {
        if self.len == 0 {
            return None;
        }
        let tile = self.axes.map(Coordinate::tile);
        self.axes.iter_mut().for_each(|axis| axis.advance(self.is_long));
        self.len -= 1;
        Some(tile)
    }

    #[inline]
    pub fn pop_back(&mut self) -> Option<[i32; AXES]> {
        self.len = self.len.checked_sub(1)?;
        Some(self.axes.map(|axis| axis.after(self.len).tile()))
    }

    /// Keeps the remaining tiles from `min` up to, but without, `max`.
    pub fn clip(&mut self, min: [i32; AXES], max: [i32; AXES]) {
        let (mut first, mut last) = (0, i128::MAX);
        for (axis, coordinate) in self.axes.iter().enumerate() {
            let steps = coordinate.steps_within(min[axis], max[axis]);
            first = first.max(*steps.start());
            last = last.min(*steps.end());
        }
        let len = i128::from(self.len);
        self.len = (last.clamp(-1, len - 1) + 1) as u64;
        self.skip_front(first.clamp(0, len) as u64);
    }
}

/// Implements the iterator traits for a line whose field `stepper` does the work.
macro_rules! iterate_by_stepper {
    ($line:ty, $item:ty) => {
        impl Iterator for $line {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.stepper.pop_front().map(Into::into)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                $crate::line::exact_hint(self.stepper.len())
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$item> {
                self.stepper.skip_front(n as u64);
                self.next()
            }

            #[inline]
            fn count(self) -> usize {
                self.len()
            }

            #[inline]
            fn last(mut self) -> Option<$item> {
                self.next_back()
            }
        }

        impl DoubleEndedIterator for $line {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.stepper.pop_back().map(Into::into)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$item> {
                self.stepper.skip_back(n as u64);
                self.next_back()
            }
        }

        /// Where `usize` has 32 bits, `len` panics for a line of 2^32 tiles.
        impl ExactSizeIterator for $line {}

        impl core::iter::FusedIterator for $line {}
    };
}

pub(crate) use iterate_by_stepper;
