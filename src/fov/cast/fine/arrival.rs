//! What fine beams report: which rays get to which tiles, and what they have met on the way.

use core::ops::RangeInclusive;

use crate::fov::read::StepKind;
use crate::sight::exposure::Sector;
use crate::sight::geometry::{Fraction, Quadrant, TargetTile};
use crate::sight::rule::{Corners, Occlusion, shows};

/// The rays between two slopes.
#[derive(Clone, Copy, Debug)]
pub(super) struct RayFan {
    pub low: Fraction,
    pub high: Fraction,
}

impl RayFan {
    /// The rays that pass through some columns at `depth`.
    #[inline]
    pub fn through(self, first: i32, last: i32, depth: i32) -> Self {
        Self {
            low: self.low.max(Fraction::border(first, depth)),
            high: self.high.min(Fraction::border(last + 1, depth)),
        }
    }

    /// The rays below a slope, and those above it. A part that is empty is left out.
    #[inline]
    fn split_at(self, slope: Fraction) -> [Option<Self>; 2] {
        [Self { high: self.high.min(slope), ..self }, Self { low: self.low.max(slope), ..self }]
            .map(|part| part.low.is_below(part.high).then_some(part))
    }

    /// Splits rays that are all in one tile by the step that they took into it, in rising order.
    #[inline]
    pub fn visit_steps(
        self,
        column: i32,
        depth: i32,
        corners: Corners,
        mut visit: impl FnMut(Self, StepKind),
    ) {
        let (first, last) = (self.low.column_above(depth - 1), self.high.column_below(depth - 1));
        for source in first..=last {
            let rays = if first == last { self } else { self.through(source, source, depth - 1) };
            // A block's lines run outward, as those of this quadrant do.
            let orders = Quadrant::PositiveY.step_orders(source, column);
            if source == column {
                visit(rays, StepKind::Straight);
            } else if corners != Corners::Solid {
                visit(rays, StepKind::Diagonal(orders[0]));
            } else {
                let parts = rays.split_at(Fraction::corner(source, column, depth));
                for (part, order) in parts.into_iter().zip(orders) {
                    part.into_iter().for_each(|part| visit(part, StepKind::Diagonal(order)));
                }
            }
        }
    }
}

/// Rays that reach the targets in one tile, or in a few neighbours that are all alike.
#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct Arrival {
    pub(super) rays: RayFan,
    pub first_column: i32,
    pub last_column: i32,
    pub ground: i16,
    pub is_opaque: bool,
    /// The horizon here is already raised above any low haze that would take a ray over the limit.
    pub occlusion: Occlusion,
}

impl Arrival {
    /// The columns that these rays show.
    #[inline]
    pub fn columns_seen(&self, depth: i32) -> RangeInclusive<i32> {
        let Self { rays, first_column, last_column, is_opaque, .. } = *self;
        let shows_first = shows(is_opaque, rays.low.above_centre(first_column, depth) <= 0);
        let shows_last = shows(is_opaque, rays.high.above_centre(last_column, depth) >= 0);
        first_column + i32::from(!shows_first)..=last_column - i32::from(!shows_last)
    }

    /// Those of the rays that cross one of its tiles.
    #[inline]
    pub fn sector_in(&self, target: &TargetTile) -> Sector {
        let crossing = |slope: Fraction| target.crossing(slope.numerator, slope.denominator);
        let mut sector = Sector::WHOLE;
        if target.column == self.first_column {
            sector.low = crossing(self.rays.low);
        }
        if target.column == self.last_column {
            sector.high = crossing(self.rays.high);
        }
        sector
    }
}

/// One depth of one quadrant.
pub(in crate::fov) struct FineLine<'a> {
    pub quadrant: Quadrant,
    pub depth: i32,
    /// In rising order. No ray is in two of them.
    pub arrivals: &'a [Arrival],
}

impl FineLine<'_> {
    /// The greatest column, either way, that belongs to this quadrant. Both quadrants of a diagonal see the
    /// same of it, so only one reports it.
    #[inline]
    pub fn half_width(&self) -> i32 {
        self.depth - i32::from(!self.quadrant.spans_rows())
    }
}
