const FRACTION: u32 = 32;
const ONE: i64 = 1 << FRACTION;
const HALF: i64 = ONE / 2;

/// "A hair to one side". Slopes are fractions whose denominator is at most 2^15, so a ray is on a
/// tile's border or centre, or at least 2^17 units from it, while rounding moves it by about 2^15 at most.
/// A hair between the two decides the exact cases and no others.
const HAIR: i64 = 1 << 16;

/// Columns per depth, from -1 to 1, in a fixed point that is exact up to the largest radius.
///
/// Equal fractions give equal values, and different ones keep their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slope(i64);

/// Which side of a slope a ray runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Slope {
    pub const MIN: Self = Self(-ONE);
    pub const ZERO: Self = Self(0);
    pub const MAX: Self = Self(ONE);

    /// Rounds down. `columns` is at least `-2 * depth`.
    #[inline]
    pub const fn new(columns: i32, depth: i32) -> Self {
        let positive = ((columns + 2 * depth) as u64) << FRACTION;
        Self((positive / depth as u64) as i64 - 2 * ONE)
    }

    /// Several slopes for one division. They round as exact ones do, but may be a unit off, so
    /// they are not for comparing.
    #[inline]
    pub fn roughly([a, b, c]: [i32; 3], depth: i32) -> [Self; 3] {
        let reciprocal = ((1 << 62) / u64::from(depth as u32)) as i64;
        let slope = |columns| Self((i64::from(columns) * reciprocal) >> (62 - FRACTION));
        [slope(a), slope(b), slope(c)]
    }

    /// For a target beyond any range, at which the last bits do not matter.
    pub fn towards(column: i64, depth: i64) -> Self {
        Self((i128::from(column) << FRACTION).div_euclid(depth.into()) as i64)
    }

    /// The border between `column` and the column below it.
    #[inline]
    pub const fn border(column: i32, depth: i32) -> Self {
        Self::new(2 * column - 1, 2 * depth)
    }

    /// The order of slopes, for constant tables.
    pub const fn is_below(self, other: Self) -> bool {
        self.0 < other.0
    }

    /// The slope times `factor`, which is -1, 0 or 1, plus `whole`.
    #[inline]
    pub fn scaled(self, factor: i32, whole: i32) -> Self {
        Self(self.0 * i64::from(factor) + ONE * i64::from(whole))
    }

    #[inline]
    pub fn plus(self, other: Self, times: i32) -> Self {
        Self(self.0 + other.0 * i64::from(times))
    }

    /// The column at `depth` of the ray a hair to one side of this slope.
    #[inline]
    pub fn column(self, side: Side, depth: i32) -> i32 {
        self.rounded(depth, if side == Side::Above { HALF + HAIR } else { HALF - HAIR })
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

    #[inline]
    fn rounded(self, depth: i32, offset: i64) -> i32 {
        ((self.0 * i64::from(depth) + offset) >> FRACTION) as i32
    }
}
