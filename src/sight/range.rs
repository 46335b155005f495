/// Which tiles lie within a sight's radius `r`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum RangeShape {
    /// `dx² + dy² <= r²`.
    #[default]
    Circle,
    /// `dx² + dy² <= r² + r`: a circle without the lone tiles at its four tips.
    Rounded,
    /// `max(|dx|, |dy|) <= r`.
    Square,
    /// `|dx| + |dy| <= r`.
    Diamond,
}

impl RangeShape {
    pub(crate) const ALL: [Self; 4] = [Self::Circle, Self::Rounded, Self::Square, Self::Diamond];
}

/// A radius and its shape. A ray that has left a range never comes back into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Range {
    pub radius: u32,
    pub shape: RangeShape,
}

impl Range {
    #[inline]
    pub const fn contains(self, [x, y]: [i64; 2]) -> bool {
        let (x, y, radius) = (x.unsigned_abs(), y.unsigned_abs(), self.radius as u64);
        (x <= radius) & (y <= radius)
            && match self.shape {
                RangeShape::Circle => x * x + y * y <= radius * radius,
                RangeShape::Rounded => x * x + y * y <= radius * radius + radius,
                RangeShape::Square => true,
                RangeShape::Diamond => x + y <= radius,
            }
    }
}
