/// The fractions with a denominator up to `order`, rising, each in lowest terms.
///
/// Any two neighbours `p/q` and `r/s` have `r * q - p * s == 1`, so each follows from the two
/// before it.
pub(super) struct Farey {
    order: i32,
    present: (i32, i32),
    next: (i32, i32),
}

impl Farey {
    /// From `numerator / order` on.
    pub fn starting_at(numerator: i32, order: i32) -> Self {
        // Euclid's algorithm, keeping `remainder == a * order - b * numerator`. The last two
        // pairs are the fraction in lowest terms and a neighbour of it.
        let (mut older, mut newer) = ((order, (1, 0)), (numerator, (0, -1)));
        while newer.0 != 0 {
            let ((r0, (a0, b0)), (r1, (a1, b1))) = (older, newer);
            let quotient = r0.div_euclid(r1);
            (older, newer) =
                (newer, (r0 - quotient * r1, (a0 - quotient * a1, b0 - quotient * b1)));
        }
        let (divisor, (a, b)) = older;
        let (p, q) = (numerator / divisor.abs(), order / divisor.abs());
        let (a, b) = (a * divisor.signum(), b * divisor.signum());
        let times = (order - b).div_euclid(q);
        Self { order, present: (p, q), next: (a + times * p, b + times * q) }
    }

    /// The next numerator and denominator.
    pub fn advance(&mut self) -> (i32, i32) {
        let ((p, q), (r, s)) = (self.present, self.next);
        debug_assert_eq!(i64::from(r) * i64::from(q) - i64::from(p) * i64::from(s), 1);
        let times = (self.order + q) / s;
        (self.present, self.next) = ((r, s), (times * r - p, times * s - q));
        self.present
    }
}

#[cfg(test)]
mod tests {
    use super::Farey;

    #[test]
    fn each_fraction_is_the_least_above_the_last() {
        for (order, start) in (1..24).flat_map(|order| (-order..order).map(move |n| (order, n))) {
            let (mut farey, (mut p, mut q)) = (Farey::starting_at(start, order), (start, order));
            for _ in 0..12 {
                let above = (1..=order).map(|s: i32| ((p * s).div_euclid(q) + 1, s));
                (p, q) = above.min_by(|(a, b), (c, d)| (a * d).cmp(&(c * b))).unwrap();
                assert_eq!(farey.advance(), (p, q), "from {start}/{order}");
            }
        }
    }
}
