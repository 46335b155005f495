//! The range of a sight: a radius and its shape.

use crate::map::Lattice;

/// Which squares lie within a sight's radius `r`. On hexagons the radius counts steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum RangeShape {
    /// `dx² + dy² <= r²`: a strict circle. At radius 1 it leaves out the diagonal neighbours.
    Circle,
    /// `dx² + dy² <= r² + r`: a circle without the lone tiles at its four tips. At radius 1 it holds all eight
    /// neighbours.
    #[default]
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
pub(crate) struct SightRange {
    radius: u32,
    shape: RangeShape,
    /// Within the square of the radius, every shape is `x² + y² + cross * |xy| <= limit`, so one
    /// test without a branch serves them all. For a diamond that is `(|x| + |y|)² <= r²`.
    cross: u8,
    limit: u32,
}

impl SightRange {
    pub const fn new(radius: u32, shape: RangeShape) -> Self {
        let (cross, limit) = match shape {
            RangeShape::Circle => (0, radius * radius),
            RangeShape::Rounded => (0, radius * radius + radius),
            RangeShape::Square => (0, 2 * radius * radius),
            RangeShape::Diamond => (2, radius * radius),
        };
        Self { radius, shape, cross, limit }
    }

    /// The same range for places. On hexagons the radius counts steps.
    #[inline]
    pub const fn on(self, lattice: Lattice) -> Self {
        match lattice {
            Lattice::Square => self,
            Lattice::Hex => Self::new(self.radius, RangeShape::Square),
        }
    }

    #[inline]
    pub const fn radius(self) -> u32 {
        self.radius
    }

    #[inline]
    pub const fn shape(self) -> RangeShape {
        self.shape
    }

    #[inline]
    pub const fn contains(self, [x, y]: [i64; 2]) -> bool {
        let (x, y, radius) = (x.unsigned_abs(), y.unsigned_abs(), self.radius as u64);
        x <= radius && y <= radius && self.is_within_limit(x as u32, y as u32)
    }

    /// The greatest column that is in range at `depth`, which is at most the radius.
    #[inline]
    pub const fn half_width(self, depth: u32) -> u32 {
        match self.shape {
            RangeShape::Circle | RangeShape::Rounded => (self.limit - depth * depth).isqrt(),
            RangeShape::Square => self.radius,
            RangeShape::Diamond => self.radius - depth,
        }
    }

    /// For distances that are both at most the radius.
    #[inline]
    const fn is_within_limit(self, x: u32, y: u32) -> bool {
        x * x + y * (y + self.cross as u32 * x) <= self.limit
    }
}
