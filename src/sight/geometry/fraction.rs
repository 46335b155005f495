//! Slopes as exact fractions, where the fixed point of a [`Slope`](super::Slope) is not enough.

/// Columns per depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub numerator: i32,
    pub denominator: i32,
}

impl Fraction {
    /// The border between `column` and the column below it.
    #[inline]
    pub fn border(column: i32, depth: i32) -> Self {
        Self { numerator: 2 * column - 1, denominator: 2 * depth }
    }

    /// The corner that the diagonal step between two columns passes on its way to `depth`.
    #[inline]
    pub fn corner(from: i32, to: i32, depth: i32) -> Self {
        Self { numerator: from + to, denominator: 2 * depth - 1 }
    }

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        self.cross(other) < 0
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self.is_below(other) { other } else { self }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other.is_below(self) { other } else { self }
    }

    /// The column at `depth` of the ray a hair above this slope.
    #[inline]
    pub fn column_above(self, depth: i32) -> i32 {
        (2 * self.numerator * depth + self.denominator).div_euclid(2 * self.denominator)
    }

    /// The column at `depth` of the ray a hair below this slope.
    #[inline]
    pub fn column_below(self, depth: i32) -> i32 {
        (2 * self.numerator * depth + self.denominator - 1).div_euclid(2 * self.denominator)
    }

    /// How far this slope passes above the centre of a tile, in a unit of its own.
    #[inline]
    pub fn above_centre(self, column: i32, depth: i32) -> i64 {
        self.cross(Self { numerator: column, denominator: depth })
    }

    /// Adds `times` the numerator and the denominator of `other` to its own.
    pub(super) fn plus(self, times: i32, other: Self) -> Self {
        Self {
            numerator: self.numerator + times * other.numerator,
            denominator: self.denominator + times * other.denominator,
        }
    }

    pub(super) fn scaled(self, factor: i32) -> Self {
        Self { numerator: factor * self.numerator, denominator: factor * self.denominator }
    }

    /// Positive if `self` is the greater. It is 1 if no fraction with a smaller denominator than
    /// the sum of theirs lies between the two.
    #[inline]
    pub(super) fn cross(self, other: Self) -> i64 {
        i64::from(self.numerator) * i64::from(other.denominator)
            - i64::from(other.numerator) * i64::from(self.denominator)
    }
}
