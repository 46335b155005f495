//! The fixed-point steps behind `Bresenham` and `Symmetric`.

use glam::IVec2;

use crate::map::{Bounds, delta};

/// Lines shorter than this are exact with 32 bits of fraction.
const SHORT: i64 = 1 << 14;

/// A number in 32.64 fixed point. Only long lines need the last 32 bits.
#[derive(Clone, Copy, Debug)]
struct Fixed {
    high: i64,
    low: u32,
}

impl Fixed {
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
    position: Fixed,
    step: Fixed,
}

impl Coordinate {
    /// Covers `distance` in `steps` steps, rounding to the nearest tile.
    ///
    /// The true position is a tie or at least 2^17 units from one, and rounding errors add up to
    /// less than 2^15. The nudge decides ties and nothing else.
    #[inline]
    fn short(start: i32, distance: i64, steps: i64, ties_go_up: bool) -> Self {
        let reciprocal = ((1 << 62) / steps.max(1) as u64) as i64;
        let nudge = if ties_go_up { 1 << 16 } else { -(1 << 16) };
        Self {
            position: Fixed { high: (i64::from(start) << 32) + (1 << 31) + nudge, low: 0 },
            step: Fixed { high: (distance * reciprocal) >> 30, low: 0 },
        }
    }

    /// Positions are multiples of `1 / steps`. Rounding up errs by less than `steps + 1` units in
    /// all, which for any `steps` below 2^32 stays short of the next multiple.
    #[cold]
    fn long(start: i32, distance: i64, steps: i64, ties_go_up: bool) -> Self {
        let scale = |n: i64| -(-i128::from(n) << 64).div_euclid(i128::from(steps));
        let position = (i128::from(start) << 64) + scale((steps - i64::from(!ties_go_up)) / 2);
        Self { position: Fixed::new(position), step: Fixed::new(scale(distance)) }
    }

    #[inline]
    fn after(self, steps: u64) -> Self {
        Self {
            position: Fixed::new(self.position.get() + self.step.get() * i128::from(steps)),
            ..self
        }
    }

    #[inline]
    fn advance(&mut self, is_long: bool) {
        let (position, step) = (&mut self.position, self.step);
        position.high = position.high.wrapping_add(step.high);
        if is_long {
            let carry;
            (position.low, carry) = position.low.overflowing_add(step.low);
            position.high = position.high.wrapping_add(carry.into());
        }
    }

    #[inline]
    fn tile(self) -> i32 {
        (self.position.high >> 32) as i32
    }

    /// The first and last step at which the tile is in `min..max`.
    fn steps_within(self, min: i32, max: i32) -> (i128, i128) {
        let (position, step) = (self.position.get(), self.step.get());
        let low = (i128::from(min) << 64) - position;
        let high = (i128::from(max) << 64) - 1 - position;
        let (near, far) = if step < 0 { (-high, -low) } else { (low, high) };
        match step.abs() {
            0 if near <= 0 && far >= 0 => (0, i128::MAX),
            0 => (1, 0),
            step => (-(-near).div_euclid(step), far.div_euclid(step)),
        }
    }
}

/// One tile for each step along the major axis, exact over all of `i32`.
#[derive(Clone, Debug)]
pub(super) struct Stepper {
    x: Coordinate,
    y: Coordinate,
    len: u64,
    /// The same for a whole loop, so the compiler makes one loop for each case.
    is_long: bool,
}

impl Stepper {
    /// `ties_go_up` is given an axis's signed length, and says whether its ties round up.
    #[inline]
    pub fn new(from: IVec2, to: IVec2, ties_go_up: impl Fn(i64) -> bool) -> Self {
        let [dx, dy] = delta(from, to);
        let steps = dx.abs().max(dy.abs());
        let is_long = steps >= SHORT;
        let coordinate = |start, distance| match is_long {
            true => Coordinate::long(start, distance, steps, ties_go_up(distance)),
            false => Coordinate::short(start, distance, steps, ties_go_up(distance)),
        };
        Self {
            x: coordinate(from.x, dx),
            y: coordinate(from.y, dy),
            len: steps as u64 + 1,
            is_long,
        }
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn skip_front(&mut self, steps: u64) {
        let steps = steps.min(self.len);
        (self.x, self.y, self.len) = (self.x.after(steps), self.y.after(steps), self.len - steps);
    }

    #[inline]
    pub fn skip_back(&mut self, steps: u64) {
        self.len = self.len.saturating_sub(steps);
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<IVec2> {
        if self.len == 0 {
            return None;
        }
        let tile = IVec2::new(self.x.tile(), self.y.tile());
        self.x.advance(self.is_long);
        self.y.advance(self.is_long);
        self.len -= 1;
        Some(tile)
    }

    #[inline]
    pub fn pop_back(&mut self) -> Option<IVec2> {
        self.len = self.len.checked_sub(1)?;
        Some(IVec2::new(self.x.after(self.len).tile(), self.y.after(self.len).tile()))
    }

    pub fn clip(&mut self, bounds: Bounds) {
        let (first_x, last_x) = self.x.steps_within(bounds.min().x, bounds.max().x);
        let (first_y, last_y) = self.y.steps_within(bounds.min().y, bounds.max().y);
        let len = i128::from(self.len);
        self.len = (last_x.min(last_y).clamp(-1, len - 1) + 1) as u64;
        self.skip_front(first_x.max(first_y).clamp(0, len) as u64);
    }
}

/// The iterator traits of a walker whose field `stepper` does the work.
macro_rules! iterate_by_stepper {
    ($walker:ty) => {
        impl Iterator for $walker {
            type Item = IVec2;

            #[inline]
            fn next(&mut self) -> Option<IVec2> {
                self.stepper.pop_front()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                super::exact_hint(self.stepper.len())
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<IVec2> {
                self.stepper.skip_front(n as u64);
                self.next()
            }

            #[inline]
            fn count(self) -> usize {
                self.len()
            }

            #[inline]
            fn last(mut self) -> Option<IVec2> {
                self.next_back()
            }
        }

        impl DoubleEndedIterator for $walker {
            #[inline]
            fn next_back(&mut self) -> Option<IVec2> {
                self.stepper.pop_back()
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<IVec2> {
                self.stepper.skip_back(n as u64);
                self.next_back()
            }
        }

        /// Where `usize` has 32 bits, `len` panics for a line of 2^32 tiles.
        impl ExactSizeIterator for $walker {}

        impl core::iter::FusedIterator for $walker {}
    };
}

pub(super) use iterate_by_stepper;
