//! A beam, and how the rays of another kernel become beams.

use alloc::vec::Vec;

use crate::fov::read::Step;
use crate::sight::geometry::{Borders, Octant, Slope};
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
    #[inline(always)]
    pub fn visit_steps(self, column: i32, corners: Corners, mut visit: impl FnMut(Self, Step)) {
        let passed = self.depth - 1;
        let straight = match (self.low.column_above(passed), self.high.column_below(passed)) {
            (first, _) if first == column => return visit(self, Step::Straight),
            (_, last) if last == column => Borders::at(passed).below(column),
            _ => self.high,
        };
        let corner = if corners == Corners::Solid {
            Slope::corner(column - 1, column, self.depth)
        } else {
            self.low
        };
        let mut visit_part = |low: Slope, high: Slope, step: Step| {
            let rays = self.within(low, high);
            if rays.has_rays() {
                visit(rays, step);
            }
        };
        visit_part(self.low, corner, Step::ForwardFirst);
        visit_part(corner, straight, Step::AcrossFirst);
        visit_part(straight, self.high, Step::Straight);
    }
}

/// The rays that another kernel has taken as far as the handover.
pub(in crate::fov) trait OutgoingRays {
    /// Appends those of one octant, from its axis to its diagonal.
    fn add_beams(&self, octant: Octant, beams: &mut Vec<Beam>);
}
