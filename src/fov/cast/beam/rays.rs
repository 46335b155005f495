//! A beam, and how the rays of another kernel become beams.

use alloc::vec::Vec;

use crate::fov::cast::octants::{Octet, beyond_diagonal, octants_of};
use crate::fov::read::StepKind;
use crate::sight::geometry::{Borders, Quadrant, Slope, StepOrder};
use crate::sight::rule::{Corners, Occlusion};

#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub occlusion: Occlusion,
    /// The last depth that it has come to.
    pub depth: i32,
}

impl Beam {
    /// Behind flat ground, where it has gathered `haze`.
    #[inline]
    pub fn new(low: Slope, high: Slope, haze: u32, depth: usize) -> Self {
        Self { low, high, occlusion: Occlusion { haze, ..Occlusion::NONE }, depth: depth as i32 }
    }

    /// The rays that are also between `low` and `high`.
    #[inline]
    pub fn within(self, low: Slope, high: Slope) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// The rays that pass through some columns at the beam's depth, whose `borders` these are.
    #[inline]
    pub fn through(self, borders: Borders, first_column: i32, end_column: i32) -> Self {
        self.within(borders.below(first_column), borders.below(end_column))
    }

    #[inline]
    fn mirrored(self) -> Self {
        Self { low: self.high.mirrored(), high: self.low.mirrored(), ..self }
    }

    #[inline]
    pub fn has_rays(&self) -> bool {
        self.low.is_below(self.high)
    }

    /// Whether one of the rays is a lane to this column at the beam's depth.
    #[inline]
    pub fn has_lane_to(&self, column: i32) -> bool {
        (self.low.first_centre(self.depth) <= column)
            & (column <= self.high.last_centre(self.depth))
    }

    /// Adds this beam to a rising list, as part of the last if it continues that one.
    #[inline]
    pub fn append_to(self, beams: &mut Vec<Self>) {
        debug_assert!(self.has_rays());
        if let Some(last) = beams.last_mut() {
            debug_assert!(!self.low.is_below(last.high));
            let is_alike = last.depth == self.depth && last.occlusion == self.occlusion;
            if !last.high.is_below(self.low) && is_alike {
                last.high = self.high;
                return;
            }
        }
        beams.push(self);
    }

    /// Splits the rays that have just entered one column by the step that they took, in rising order.
    /// The steps are those of a block whose lines run outward.
    #[inline]
    pub fn visit_steps(self, column: i32, corners: Corners, mut visit: impl FnMut(Self, StepKind)) {
        let passed = self.depth - 1;
        let (first_source, last_source) =
            (self.low.column_above(passed), self.high.column_below(passed));
        let mut visit_source = |rays: Self, source: i32| {
            if source == column {
                return visit(rays, StepKind::Straight);
            }
            if corners != Corners::Solid {
                return visit(rays, StepKind::Diagonal(StepOrder::YFirst));
            }
            let corner = Slope::corner(source, column, self.depth);
            let parts = [rays.within(rays.low, corner), rays.within(corner, rays.high)];
            let orders = Quadrant::PositiveY.step_orders(source, column);
            for (part, order) in parts.into_iter().zip(orders).filter(|(part, _)| part.has_rays()) {
                visit(part, StepKind::Diagonal(order));
            }
        };
        if first_source < last_source {
            let border = Slope::border(last_source, passed);
            visit_source(Self { high: border, ..self }, first_source);
            visit_source(Self { low: border, ..self }, last_source);
        } else {
            visit_source(self, first_source);
        }
    }
}

/// The rays that come out of a near square.
pub(in crate::fov) trait OutgoingRays {
    /// Of the square.
    fn depth(&self) -> usize;

    /// The octants in which any ray goes on.
    fn lit_octants(&self) -> Octet<bool>;

    /// Visits those of one octant, from its axis to its diagonal.
    fn visit_beams(&self, octant: usize, visit: &mut dyn FnMut(Beam));

    /// The haze of an octant's lane along its diagonal, unless that lane has ended.
    fn haze_on_diagonal(&self, octant: usize) -> Option<u32>;
}

/// Fills `beams` with those that set out in a quadrant, in rising order, and returns their depth.
/// Without a near square, all rays set out from the eye.
pub(super) fn first_beams(
    near: Option<&dyn OutgoingRays>,
    corners: Corners,
    quadrant: Quadrant,
    beams: &mut Vec<Beam>,
) -> i32 {
    beams.clear();
    let Some(near) = near else {
        beams.push(Beam::new(Slope::PAST_DIAGONAL.mirrored(), Slope::PAST_DIAGONAL, 0, 0));
        return 0;
    };
    let visit_octant = |octant: usize, visit: &mut dyn FnMut(Beam)| {
        near.visit_beams(octant, visit);
        // Only rows report a diagonal. Its two lanes go round solid corners on different sides, so
        // there the rows take the other lane along too.
        if corners == Corners::Solid
            && quadrant.spans_rows()
            && let Some(haze) = near.haze_on_diagonal(beyond_diagonal(octant))
        {
            visit(Beam::new(Slope::DIAGONAL, Slope::PAST_DIAGONAL, haze, near.depth()));
        }
    };
    let [negative, positive] = octants_of(quadrant);
    visit_octant(negative, &mut |beam| beams.push(beam.mirrored()));
    beams.reverse();
    visit_octant(positive, &mut |beam| beam.append_to(beams));
    near.depth() as i32
}
