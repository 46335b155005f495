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

/// The fractions with a denominator up to `order`, rising, each in lowest terms.
///
/// The cross product of any two neighbours is 1, so each fraction follows from the two before it.
pub(crate) struct Farey {
    order: i32,
    present: Fraction,
    next: Fraction,
}

impl Farey {
    /// From `numerator / order` on.
    pub fn starting_at(numerator: i32, order: i32) -> Self {
        // Euclid's algorithm, in which each remainder is the cross product of a fraction with the
        // start. The last remainder that is not zero is the greatest common divisor, so its
        // fraction is a neighbour of the start in lowest terms.
        let start = Fraction { numerator, denominator: order };
        let remainder = |fraction: Fraction| fraction.cross(start) as i32;
        let mut older = Fraction { numerator: 1, denominator: 0 };
        let mut newer = Fraction { numerator: 0, denominator: -1 };
        while remainder(newer) != 0 {
            let quotient = remainder(older).div_euclid(remainder(newer));
            (older, newer) = (newer, older.plus(-quotient, newer));
        }
        let divisor = remainder(older).abs();
        let present = Fraction { numerator: numerator / divisor, denominator: order / divisor };
        let above = older.scaled(remainder(older).signum());
        // Adding `present` keeps the cross product, and the largest denominator is the nearest.
        let times = (order - above.denominator).div_euclid(present.denominator);
        Self { order, present, next: above.plus(times, present) }
    }

    /// Moves on to the next fraction, and returns it.
    pub fn advance(&mut self) -> Fraction {
        debug_assert_eq!(self.next.cross(self.present), 1);
        let times = (self.order + self.present.denominator) / self.next.denominator;
        let after_next = self.present.scaled(-1).plus(times, self.next);
        self.present = self.next;
        self.next = after_next;
        self.present
    }
}

#[cfg(test)]
mod tests {
    use super::{Farey, Fraction};

    #[test]
    fn each_fraction_is_the_least_above_the_last() {
        for (order, start) in (1..24).flat_map(|order| (-order..order).map(move |n| (order, n))) {
            let (mut farey, (mut p, mut q)) = (Farey::starting_at(start, order), (start, order));
            for _ in 0..12 {
                let above = (1..=order).map(|s: i32| ((p * s).div_euclid(q) + 1, s));
                (p, q) = above.min_by(|(a, b), (c, d)| (a * d).cmp(&(c * b))).unwrap();
                let expected = Fraction { numerator: p, denominator: q };
                assert_eq!(farey.advance(), expected, "from {start}/{order}");
            }
        }
    }
}
