//! Slopes in a fixed point that decides every case as exact fractions would.
//!
//! A slope is a fraction whose denominator is at most 2^15, stored less than 2^15 units off. So:
//!
//! - Two different fractions lie at least 2^18 units apart, and two equal ones at most 2^16.
//! - At a depth of up to 2^14, the error has grown to at most 2^29, whereas a ray is exactly on a
//!   border, a centre or a corner, or at least 2^32 units from it.
//!
//! `GAP` and `HAIR` lie between those pairs of bounds.

use core::cmp::Ordering;

use crate::bits::bits_below;

const FRACTION: u32 = 48;
const ONE: i64 = 1 << FRACTION;
const HALF: i64 = ONE / 2;

/// Slopes that differ by less are the same fraction.
const GAP: i64 = 1 << 17;

/// "A hair to one side": it decides the exact cases, and no others.
const HAIR: i64 = 1 << 31;

/// Columns per depth, from -1 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope(i64);

/// Which side of a slope a ray runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Below, Self::Above];

    #[inline]
    const fn hair(self) -> i64 {
        if matches!(self, Self::Above) { HAIR } else { -HAIR }
    }
}

impl Slope {
    pub const ZERO: Self = Self(0);
    pub const DIAGONAL: Self = Self(ONE);

    /// So little past the diagonal that rays keep to its tiles. It holds the diagonal's other lane.
    pub const PAST_DIAGONAL: Self = Self(ONE + (ONE >> 16));

    /// With a constant `depth`, or several slopes of one depth, this is only a multiplication.
    #[inline]
    pub const fn new(columns: i32, depth: i32) -> Self {
        Self(columns as i64 * (ONE as u64 / depth as u32 as u64) as i64)
    }

    /// For a target at any distance. Beyond all ranges, the last bits do not matter.
    pub fn towards(column: i64, depth: i64) -> Self {
        Self(((i128::from(column) << FRACTION) / i128::from(depth)) as i64)
    }

    /// The border between `column` and the column below it.
    #[inline]
    pub const fn border(column: i32, depth: i32) -> Self {
        Self::new(2 * column - 1, 2 * depth)
    }

    /// The corner that the diagonal step between two columns passes on its way to `depth`.
    #[inline]
    pub const fn corner(from: i32, to: i32, depth: i32) -> Self {
        Self::new(from + to, 2 * depth - 1)
    }

    #[inline]
    pub const fn is_below(self, other: Self) -> bool {
        self.0 + GAP < other.0
    }

    /// The order of the fractions that two slopes stand for.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        other.is_below(self).cmp(&self.is_below(other))
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline]
    pub const fn mirrored(self) -> Self {
        Self(-self.0)
    }

    /// This slope times `factor`, which is -1, 0 or 1, plus `whole`.
    #[inline]
    pub fn scaled(self, factor: i32, whole: i32) -> Self {
        Self(self.0 * i64::from(factor) + ONE * i64::from(whole))
    }

    /// This slope plus `times` the other.
    #[inline]
    pub fn plus(self, other: Self, times: i32) -> Self {
        Self(self.0 + other.0 * i64::from(times))
    }

    /// The column at `depth` of the ray a hair to one side of this slope.
    #[inline]
    pub fn column(self, side: Side, depth: i32) -> i32 {
        self.rounded(depth, HALF + side.hair())
    }

    /// The column of that ray half a step before `depth`.
    #[inline]
    pub fn column_half_way_to(self, side: Side, depth: i32) -> i32 {
        self.rounded(depth, HALF + side.hair() - self.0 / 2)
    }

    #[inline]
    pub fn column_above(self, depth: i32) -> i32 {
        self.column(Side::Above, depth)
    }

    #[inline]
    pub fn column_below(self, depth: i32) -> i32 {
        self.column(Side::Below, depth)
    }

    /// The least column whose centre is on or above this slope.
    #[inline]
    pub fn first_centre(self, depth: i32) -> i32 {
        self.rounded(depth, ONE - HAIR)
    }

    /// The greatest column whose centre is on or below this slope.
    #[inline]
    pub fn last_centre(self, depth: i32) -> i32 {
        self.rounded(depth, HAIR)
    }

    /// Follows the rays from this slope to `high` on from `depth`, with the column `first` as bit 0.
    #[inline]
    pub fn spans_to(self, high: Self, depth: i32, first: i32) -> RaySpans {
        let at = |slope: Self| ((slope.0 * i64::from(depth)) >> RaySpans::SHIFT) as u32;
        let first = (first as u32) << (FRACTION - RaySpans::SHIFT);
        RaySpans {
            low: at(self).wrapping_sub(first),
            high: at(high).wrapping_sub(first),
            low_slope: (self.0 >> RaySpans::SHIFT) as u32,
            high_slope: (high.0 >> RaySpans::SHIFT) as u32,
        }
    }

    /// The ray's position at `depth` plus `offset`, rounded down to a column.
    #[inline]
    fn rounded(self, depth: i32, offset: i64) -> i32 {
        ((self.0 * i64::from(depth) + offset) >> FRACTION) as i32
    }
}

/// Which tiles some rays meet at one depth, as the bits of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TilesMet {
    pub touched: u64,
    /// The tiles that have a lane among the rays.
    pub centred: u64,
}

/// Where some rays are, depth after depth, as long as they keep to the first 63 bits of a word.
///
/// Its numbers have the whole part in their top six bits, so a step in depth is one addition and one shift for each. In
/// 32 steps their last bits lose less than 2^28 units, which is still far from a `HAIR`.
pub(crate) struct RaySpans {
    low: u32,
    high: u32,
    low_slope: u32,
    high_slope: u32,
}

impl RaySpans {
    const SHIFT: u32 = FRACTION + 6 - 32;

    /// Moves on to the next depth.
    #[inline(always)]
    pub fn advance(&mut self) -> TilesMet {
        self.low = self.low.wrapping_add(self.low_slope);
        self.high = self.high.wrapping_add(self.high_slope);
        let (low, high) = (self.low, self.high);
        let below = |end: u32, offset: i64| {
            bits_below(end.wrapping_add((offset >> Self::SHIFT) as u32) >> 26)
        };
        TilesMet {
            touched: below(high, ONE + HALF - HAIR) - below(low, HALF + HAIR),
            centred: below(high, ONE + HAIR) - below(low, ONE - HAIR),
        }
    }
}

/// The borders between the tiles of one depth. They share one division, or near the eye a table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Borders(Slope);

impl Borders {
    #[inline]
    pub fn at(depth: i32) -> Self {
        static NEAR: [Slope; 256] = {
            let mut halves = [Slope::ZERO; 256];
            let mut depth = 1;
            while depth < 256 {
                halves[depth] = Slope::new(1, 2 * depth as i32);
                depth += 1;
            }
            halves
        };
        Self(NEAR.get(depth as usize).copied().unwrap_or_else(|| Slope::new(1, 2 * depth)))
    }

    /// The slope through the centre of `column`.
    #[inline]
    pub fn centre(self, column: i32) -> Slope {
        Slope(self.0.0 * i64::from(2 * column))
    }

    /// The border between `column` and the column below it.
    #[inline]
    pub fn below(self, column: i32) -> Slope {
        Slope(self.0.0 * i64::from(2 * column - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fractions with the largest denominators and errors, and small ones that tie often.
    fn fractions() -> impl Iterator<Item = (i64, i64)> + Clone {
        let denominators = (1..9).chain(32_760..=32_768).chain([16_383, 16_384, 24_576]);
        denominators.flat_map(|q| [1, q / 3, q / 2, q - 2, q - 1, 1 - q, -q / 2].map(|p| (p, q)))
    }

    #[test]
    fn slopes_keep_the_order_of_fractions() {
        for ((p, q), (r, s)) in fractions().flat_map(|a| fractions().map(move |b| (a, b))) {
            let (a, b) = (Slope::new(p as i32, q as i32), Slope::new(r as i32, s as i32));
            assert_eq!(a.is_below(b), p * s < r * q, "{p}/{q} and {r}/{s}");
        }
    }

    #[test]
    fn columns_are_those_of_fractions() {
        for (p, q) in fractions() {
            let slope = Slope::new(p as i32, q as i32);
            for depth in (1..40).chain(16_370..=16_384).chain([8191, 8192, 12_288]) {
                let (k, exact) = (i64::from(depth), |n: i64| n.div_euclid(2 * q) as i32);
                for (side, below) in [(Side::Below, 1), (Side::Above, 0)] {
                    assert_eq!(slope.column(side, depth), exact(2 * p * k + q - below));
                    let half_way = exact(p * (2 * k - 1) + q - below);
                    assert_eq!(slope.column_half_way_to(side, depth), half_way);
                }
                assert_eq!(slope.last_centre(depth), exact(2 * p * k));
                assert_eq!(slope.first_centre(depth), -exact(-2 * p * k));

                let first = slope.column_below(depth) - 1 - depth % 60;
                let bits = |low: i32, high: i32| (2 << (high - first)) - (1_u64 << (low - first));
                let touched = bits(exact(2 * p * k + q), exact(2 * p * k + q - 1));
                let centred = bits(-exact(-2 * p * k), exact(2 * p * k));
                let met = slope.spans_to(slope, depth - 1, first).advance();
                assert_eq!(met, TilesMet { touched, centred });
            }
        }
    }
}
