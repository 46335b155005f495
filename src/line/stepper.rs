//! The fixed-point steps behind `Bresenham` and `Symmetric`.

use glam::IVec2;

use super::delta;
use crate::Bounds;

/// Lines shorter than this share one reciprocal between both axes.
const SHORT: i64 = 1 << 20;

/// One coordinate in 64.64 fixed point. Its integer part is the tile, so a step is an addition
/// with carry and has no branch to mispredict.
#[derive(Clone, Copy, Debug)]
struct Coordinate {
    position: i128,
    step: i128,
}

impl Coordinate {
    /// Covers `distance` in `steps` steps, rounding to the nearest tile.
    #[inline]
    fn new(start: i32, distance: i64, steps: i64, ties_go_up: bool) -> Self {
        let (step, fraction) = if steps < SHORT {
            // The true position is a tie or at least 2^43 from one, and rounding errors add up
            // to less than 2^42. The nudge decides ties and nothing else.
            let reciprocal = i64::MAX / steps;
            let nudge: i128 = if ties_go_up { 1 << 42 } else { -(1 << 42) };
            (i128::from(2 * distance) * i128::from(reciprocal), (1 << 63) + nudge)
        } else {
            Self::long_step(distance, steps, ties_go_up)
        };
        Self { position: (i128::from(start) << 64) + fraction, step }
    }

    /// Positions are multiples of `1 / steps`. Rounding up errs by less than `steps + 1` units in
    /// all, which for any `steps` below 2^32 stays short of the next multiple.
    #[cold]
    fn long_step(distance: i64, steps: i64, ties_go_up: bool) -> (i128, i128) {
        let scale = |n: i64| -(-i128::from(n) << 64).div_euclid(i128::from(steps));
        (scale(distance), scale((steps - i64::from(!ties_go_up)) / 2))
    }

    #[inline]
    fn after(self, steps: u64) -> Self {
        Self { position: self.position + self.step * i128::from(steps), ..self }
    }

    #[inline]
    fn tile(self) -> i32 {
        (self.position >> 64) as i32
    }

    /// The first and last step at which the tile is in `min..max`.
    fn steps_within(self, min: i32, max: i32) -> (i128, i128) {
        let low = (i128::from(min) << 64) - self.position;
        let high = (i128::from(max) << 64) - 1 - self.position;
        let (near, far) = if self.step < 0 { (-high, -low) } else { (low, high) };
        match self.step.abs() {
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
}

impl Stepper {
    /// `ties_go_up` is given an axis's signed length, and says whether its ties round up.
    #[inline]
    pub fn new(from: IVec2, to: IVec2, ties_go_up: impl Fn(i64) -> bool) -> Self {
        let [dx, dy] = delta(from, to);
        let steps = dx.abs().max(dy.abs());
        Self {
            x: Coordinate::new(from.x, dx, steps.max(1), ties_go_up(dx)),
            y: Coordinate::new(from.y, dy, steps.max(1), ties_go_up(dy)),
            len: steps as u64 + 1,
        }
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn skip_front(&mut self, steps: u64) {
        let steps = steps.min(self.len);
        *self = Self { x: self.x.after(steps), y: self.y.after(steps), len: self.len - steps };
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
        self.x.position += self.x.step;
        self.y.position += self.y.step;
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
