//! A *beam* is a bundle of rays that have all come through to the same storey. It has a range of slopes seen from
//! above, and a range of *gradients* seen from the side.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::sight::geometry::Slope;
use crate::sight::rule::Passing;

/// How steeply a ray climbs, as an exact fraction: the rise for each half step, in the unit of
/// [`FINE`](crate::storeys::rule::FINE).
#[derive(Clone, Copy, Debug)]
pub(super) struct Gradient {
    pub rise: i64,
    pub half_steps: i64,
}

impl Gradient {
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        (self.rise * other.half_steps).cmp(&(other.rise * self.half_steps))
    }

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        self.compare(other).is_lt()
    }
}

/// No ray of a beam has gathered less haze than `least`, or more than `most`.
///
/// Exact sums would split a beam at each tile of light haze. So a beam keeps only these bounds, and where they leave
/// the answer open, [closer ones](super::haze_sums) are worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct HazeBounds {
    pub least: u32,
    pub most: u32,
}

impl HazeBounds {
    /// Of one cell. Some rays may pass over haze that has a height.
    #[inline]
    pub fn of(passing: Passing) -> Self {
        let most = passing.haze.into();
        Self { least: if passing.has_endless_haze() { most } else { 0 }, most }
    }

    /// Of the rays that have met this or the other.
    #[inline]
    pub fn either(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// Undoes [`plus`](Self::plus).
    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self { least: self.least - other.least, most: self.most - other.most }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self { least: self.least + other.least, most: self.most + other.most }
    }

    /// Bounds for the rays of two beams together. `None` if those would be much looser.
    #[inline]
    fn joined(self, other: Self, limit: u32) -> Option<Self> {
        // Each quarter of the limit is one class, and all that is above the limit is another.
        let class = |bounds: Self| (4 * u64::from(bounds.most) / (u64::from(limit) + 1)).min(4);
        let is_alike = self.most == other.most || class(self) == class(other);
        is_alike.then(|| self.either(other))
    }
}

/// The storey that a beam is in, and the way that it goes: 1 for up and -1 for down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Heading {
    pub z: i32,
    pub way: i32,
}

/// All rays whose slope lies between two bounds, and whose gradient does too.
///
/// A ray on the border of two storeys is in the upper one, and a ray that grazes an obstacle passes over
/// it. So `lowest` always belongs to the beam, and `above` never does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam3d {
    pub low: Slope,
    pub high: Slope,
    pub lowest: Gradient,
    pub above: Gradient,
    pub haze: HazeBounds,
    pub heading: Heading,
}

impl Beam3d {
    #[inline]
    pub fn has_gradient(&self, gradient: Gradient) -> bool {
        !gradient.is_below(self.lowest) && gradient.is_below(self.above)
    }

    /// Its rays between two slopes.
    #[inline]
    pub fn between(&self, low: Slope, high: Slope) -> Option<Self> {
        let (low, high) = (self.low.max(low), self.high.min(high));
        low.is_below(high).then_some(Self { low, high, ..*self })
    }

    /// Its rays below a gradient, and the others.
    #[inline]
    pub fn split_at(&self, gradient: Gradient) -> [Option<Self>; 2] {
        if !self.lowest.is_below(gradient) {
            return [None, Some(*self)];
        }
        if !gradient.is_below(self.above) {
            return [Some(*self), None];
        }
        [Some(Self { above: gradient, ..*self }), Some(Self { lowest: gradient, ..*self })]
    }

    fn compare_slopes(&self, other: &Self) -> Ordering {
        self.low.compare(other.low).then(self.high.compare(other.high))
    }
}

/// Beams in the order in which they were added. It joins those that together make one beam.
#[derive(Debug, Default)]
pub(super) struct BeamList {
    pub beams: Vec<Beam3d>,
    pub haze_limit: u32,
}

impl BeamList {
    /// Adds a beam, or widens the last one if the two lie side by side.
    #[inline]
    pub fn push(&mut self, beam: Beam3d) {
        if let Some(last) = self.beams.last_mut()
            && last.high.compare(beam.low).is_eq()
            && last.heading == beam.heading
            && last.lowest.compare(beam.lowest).is_eq()
            && last.above.compare(beam.above).is_eq()
            && let Some(haze) = last.haze.joined(beam.haze, self.haze_limit)
        {
            (last.high, last.haze) = (beam.high, haze);
        } else {
            self.beams.push(beam);
        }
    }

    /// Joins the beams that lie one above the other. All have one heading.
    ///
    /// Rays come into a cell both by a step and through its floor or ceiling. Without this, even open air
    /// would leave a beam for each depth and each storey that they have passed.
    pub fn join_stacked(&mut self) {
        let beams = &mut self.beams[..];
        beams.sort_unstable_by(|a, b| a.compare_slopes(b).then_with(|| a.lowest.compare(b.lowest)));
        let mut kept: usize = 0;
        for index in 0..beams.len() {
            let beam = beams[index];
            if let Some(last) = kept.checked_sub(1).map(|last| &mut beams[last])
                && last.compare_slopes(&beam).is_eq()
                && last.above.compare(beam.lowest).is_eq()
                && let Some(haze) = last.haze.joined(beam.haze, self.haze_limit)
            {
                (last.above, last.haze) = (beam.above, haze);
            } else {
                beams[kept] = beam;
                kept += 1;
            }
        }
        self.beams.truncate(kept);
    }
}
