use alloc::vec::Vec;

use crate::sight::Slope;

/// The rays between two slopes, which have all gathered the same haze.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub haze: u32,
    /// The last depth that it has passed.
    pub depth: i32,
}

impl Beam {
    pub const WHOLE_QUADRANT: Self = Self::clear(Slope::MIN, Slope::MAX, 0);

    #[inline]
    pub const fn clear(low: Slope, high: Slope, depth: i32) -> Self {
        Self { low, high, haze: 0, depth }
    }

    /// The rays that are also between `low` and `high`.
    #[inline]
    pub fn within(self, low: Slope, high: Slope) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// The rays that run through one tile.
    #[inline]
    pub fn through(self, depth: i32, column: i32) -> Self {
        self.within(Slope::border(column, depth), Slope::border(column + 1, depth))
    }

    /// The first and last of `columns` that it touches. A ray that has left the map or the range
    /// never comes back, so nothing needs to remember that it left.
    #[inline(always)]
    pub fn tiles_within(&self, columns: (i32, i32)) -> (i32, i32) {
        let (first, last) = (self.low.column_above(self.depth), self.high.column_below(self.depth));
        (first.max(columns.0), last.min(columns.1))
    }

    #[inline]
    pub fn is_continued_by(&self, other: &Self) -> bool {
        (self.high, self.haze, self.depth) == (other.low, other.haze, other.depth)
    }

    /// Adds this beam to a rising list, as part of the last if it continues that one.
    #[inline]
    pub fn append_to(self, beams: &mut Vec<Self>) {
        match beams.last_mut() {
            Some(last) if last.is_continued_by(&self) => last.high = self.high,
            _ => beams.push(self),
        }
    }
}

/// Sets apart the highest of `beams` that touch at most 64 tiles a row as far as `end`, cutting one
/// if need be. Returns the number of the others, and one beam around all of those set apart.
#[inline(always)]
pub(super) fn split_off_strip(beams: &mut Vec<Beam>, end: i32) -> Option<(usize, Beam)> {
    let high = beams.last()?.high;
    let (column, mut others) = (high.column_below(end) - 62, 0);
    if column > beams[0].low.column_above(end) {
        let floor = Slope::border(column, end);
        others = beams.iter().rposition(|beam| beam.low < floor)? + 1;
        let cut = beams[others - 1];
        if cut.high > floor {
            beams[others - 1].high = floor;
            beams.insert(others, Beam { low: floor, ..cut });
        }
    }
    Some((others, Beam { high, ..beams[others] }))
}
