//! The kernel for any radius: beams of rays go out one depth at a time, and each reads the tiles
//! before it as a word.

use alloc::vec::Vec;
use core::{mem, ops::RangeInclusive};

use glam::IVec2;

use super::far::{Key, Word};
use crate::bits::{bits_between, low_bits};
use crate::sight::{Quadrant, Range, Rule, Slope};
use crate::{Bounds, Sight, TileMap, line::delta};

/// The rays between two slopes, which have all gathered the same haze.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub haze: u32,
}

impl Beam {
    pub const WHOLE_QUADRANT: Self = Self::clear(Slope::MIN, Slope::MAX);

    #[inline]
    pub const fn clear(low: Slope, high: Slope) -> Self {
        Self { low, high, haze: 0 }
    }

    /// The rays that are also between `low` and `high`.
    #[inline]
    pub fn within(self, low: Slope, high: Slope) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// The rays that run through one tile.
    fn through(self, depth: i32, column: i32) -> Self {
        match depth {
            0 => self,
            _ => self.within(Slope::border(column, depth), Slope::border(column + 1, depth)),
        }
    }

    /// Adds this beam to a rising list, as part of the last if it continues that one.
    #[inline]
    pub fn append_to(self, beams: &mut Vec<Self>) {
        match beams.last_mut() {
            Some(last) if last.high == self.low && last.haze == self.haze => last.high = self.high,
            _ => beams.push(self),
        }
    }
}

/// The beams at the present depth and at the next, both in rising order.
#[derive(Debug, Default)]
pub(super) struct Beams {
    pub present: Vec<Beam>,
    pub next: Vec<Beam>,
}

/// One quadrant of one view.
pub(super) struct Sweep<'a, M: ?Sized> {
    map: &'a M,
    origin: IVec2,
    quadrant: Quadrant,
    rule: Rule,
    range: Range,
    last_depth: i32,
    /// The first and last column on the map.
    columns: (i32, i32),
    cone: Option<(Slope, Slope)>,
}

impl<M: ?Sized> Copy for Sweep<'_, M> {}

impl<M: ?Sized> Clone for Sweep<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, M: TileMap + ?Sized> Sweep<'a, M> {
    /// `None` if the cone leaves this quadrant out.
    #[inline]
    pub fn new(map: &'a M, sight: &Sight, origin: IVec2, quadrant: Quadrant) -> Option<Self> {
        let cone = match &sight.cone {
            Some(cone) => Some(cone.slopes_in(quadrant)?),
            None => None,
        };
        let (bounds, radius) = (map.bounds(), i64::from(sight.radius()));
        let [(depth_a, first), (depth_b, last)] = [bounds.min(), bounds.max() - 1]
            .map(|corner| quadrant.coordinates(delta(origin, corner)));
        Some(Self {
            map,
            origin,
            quadrant,
            rule: sight.rule,
            range: sight.range,
            last_depth: depth_a.max(depth_b).min(radius) as i32,
            columns: (first.max(-radius) as i32, last.min(radius) as i32),
            cone,
        })
    }

    /// The words that `beams` would read behind `depth` if nothing stopped them.
    pub fn words_ahead(&self, depth: i32, beams: &[Beam]) -> u64 {
        let middle = depth.midpoint(self.last_depth);
        let words =
            |beam: &Beam| 1 + (beam.high.column_below(middle) - beam.low.column_above(middle)) / 64;
        beams.iter().map(words).sum::<i32>() as u64 * (self.last_depth - depth).max(0) as u64
    }

    /// Takes `beams.present` through `depths` and appends what they see to `seen`.
    /// Returns bounds that hold every tile they touched.
    #[inline]
    pub fn run(
        &self,
        depths: RangeInclusive<i32>,
        beams: &mut Beams,
        seen: &mut Vec<Word>,
    ) -> Bounds {
        if self.quadrant.spans_rows() {
            self.run_as::<true>(depths, beams, seen)
        } else {
            self.run_as::<false>(depths, beams, seen)
        }
    }

    fn run_as<const ROWS: bool>(
        &self,
        depths: RangeInclusive<i32>,
        beams: &mut Beams,
        seen: &mut Vec<Word>,
    ) -> Bounds {
        let Beams { mut present, mut next } = mem::take(beams);
        let (mut depth, last_depth) = (depths.start() - 1, self.last_depth.min(*depths.end()));
        let mut half_width = depth;
        let mut touched = (0, 0);
        while depth < last_depth && !present.is_empty() {
            depth += 1;
            half_width += 1;
            while !self.range.contains([depth.into(), half_width.into()]) {
                half_width -= 1;
            }
            let (min, max) = self.columns_at(depth, half_width);
            let mut row = Row::<ROWS>::new(self.quadrant, depth, seen);
            next.clear();
            for &beam in present.iter() {
                let first = beam.low.column_above(depth).max(min);
                let last = beam.high.column_below(depth).min(max);
                if first > last {
                    continue;
                }
                touched = (touched.0.min(first), touched.1.max(last));
                if self
                    .rule
                    .is_decided_by_opacity(self.map, self.area_of_steps::<ROWS>(depth, first, last))
                {
                    self.cross_by_words(beam, first, last, &mut row, &mut next);
                } else {
                    self.cross_by_tiles(beam, first, last, &mut row, &mut next);
                }
            }
            row.flush();
            mem::swap(&mut present, &mut next);
        }
        *beams = Beams { present, next };
        // One column more on either side holds the side tiles of diagonal steps.
        let (first, last) =
            ((touched.0 - 1).max(self.columns.0), (touched.1 + 1).min(self.columns.1));
        Bounds::spanning(
            self.tile::<ROWS>(0, first),
            self.tile::<ROWS>(depth.min(self.last_depth), last),
        )
    }

    /// The first and last column that a ray to some target can be in. A ray that has left them is
    /// of no use, so nothing needs to remember that it left.
    #[inline]
    fn columns_at(&self, depth: i32, half_width: i32) -> (i32, i32) {
        let (min, max) = (self.columns.0.max(-half_width), self.columns.1.min(half_width));
        match self.cone {
            Some((low, high)) => {
                (min.max(low.column_above(depth) - 1), max.min(high.column_below(depth) + 1))
            }
            None => (min, max),
        }
    }

    #[inline(always)]
    fn tile<const ROWS: bool>(&self, depth: i32, column: i32) -> IVec2 {
        let forward = self.quadrant.forward().element_sum() * depth;
        self.origin + if ROWS { IVec2::new(column, forward) } else { IVec2::new(forward, column) }
    }

    /// The tiles `first..=last`, and those from which a ray steps into them.
    #[inline(always)]
    fn area_of_steps<const ROWS: bool>(&self, depth: i32, first: i32, last: i32) -> Bounds {
        let (first, last) = (first - i32::from(first > 0), last + i32::from(last < 0));
        Bounds::spanning(self.tile::<ROWS>(depth - 1, first), self.tile::<ROWS>(depth, last))
    }

    /// Sees the opaque tiles that the beam touches and the clear ones whose centre it holds, and
    /// passes on a beam for each gap.
    #[inline(always)]
    fn cross_by_words<const ROWS: bool>(
        &self,
        beam: Beam,
        first: i32,
        last: i32,
        row: &mut Row<'_, ROWS>,
        next: &mut Vec<Beam>,
    ) {
        let depth = row.depth;
        let centres = (beam.low.first_centre(depth), beam.high.last_centre(depth));
        let (mut gap_start, mut low) = (first, beam.low);
        let mut start = first;
        loop {
            let len = ((last - start + 1) as u32).min(64 - Key::bit(start));
            let end = start + len as i32 - 1;
            let tile = self.tile::<ROWS>(depth, start);
            let mut walls = if ROWS {
                self.map.opaque_row(tile, len)
            } else {
                self.map.opaque_column(tile, len)
            };
            // Only the two outermost tiles can have their centre outside the beam.
            let centred =
                low_bits(len) >> u32::from(centres.1 < end) & !u64::from(centres.0 > start);
            row.mark(start, walls | centred);

            while walls != 0 {
                let lowest = walls & walls.wrapping_neg();
                let carried = walls.wrapping_add(lowest);
                let wall_start = start + walls.trailing_zeros() as i32;
                if wall_start > gap_start {
                    next.push(Beam { low, high: Slope::border(wall_start, depth), ..beam });
                }
                // Adding the lowest bit carries through the run of walls into the gap behind it.
                gap_start = start + carried.trailing_zeros() as i32;
                low = Slope::border(gap_start, depth);
                walls &= carried;
            }
            if end == last {
                break;
            }
            start = end + 1;
        }
        if gap_start <= last {
            next.push(Beam { low, ..beam });
        }
    }

    /// Asks the rule about each tile, once for each tile that the beam enters it from.
    #[inline(never)]
    fn cross_by_tiles<const ROWS: bool>(
        &self,
        beam: Beam,
        first: i32,
        last: i32,
        row: &mut Row<'_, ROWS>,
        next: &mut Vec<Beam>,
    ) {
        let depth = row.depth;
        // Haze that can never reach the limit would only split beams.
        let is_haze_harmless = self.rule.haze_limit / 255 >= self.range.radius;
        for column in first..=last {
            let (tile, entering) = (self.tile::<ROWS>(depth, column), beam.through(depth, column));
            for before in
                entering.low.column_above(depth - 1)..=entering.high.column_below(depth - 1)
            {
                if self.rule.step(self.map, self.tile::<ROWS>(depth - 1, before), tile).is_err() {
                    continue;
                }
                let rays = entering.through(depth - 1, before);
                let centres = rays.low.first_centre(depth)..=rays.high.last_centre(depth);
                row.mark(column, u64::from(centres.contains(&column) || self.map.is_opaque(tile)));
                if let Ok(haze) = self.rule.pass(self.map, tile, beam.haze) {
                    Beam { haze: if is_haze_harmless { 0 } else { haze }, ..rays }.append_to(next);
                }
            }
        }
    }
}

/// Gathers what is seen at one depth, from the least column up, into words.
struct Row<'a, const ROWS: bool> {
    quadrant: Quadrant,
    depth: i32,
    word: Word,
    seen: &'a mut Vec<Word>,
}

impl<'a, const ROWS: bool> Row<'a, ROWS> {
    #[inline(always)]
    fn new(quadrant: Quadrant, depth: i32, seen: &'a mut Vec<Word>) -> Self {
        Self { quadrant, depth, word: Word { key: Key::new(quadrant, depth, 0), bits: 0 }, seen }
    }

    /// Marks tiles from `column` on, within one word.
    #[inline(always)]
    fn mark(&mut self, column: i32, bits: u64) {
        let key = Key::new(self.quadrant, self.depth, column);
        if key != self.word.key {
            self.flush();
            self.word = Word { key, bits: 0 };
        }
        self.word.bits |= bits << Key::bit(column);
    }

    #[inline(always)]
    fn flush(&mut self) {
        if !ROWS {
            // All rays to a diagonal tile keep to the diagonal, so the other quadrant has it too.
            let (first, depth) = (i64::from(self.word.key.first_column()), i64::from(self.depth));
            self.word.bits &= bits_between(1 - depth - first, depth - 1 - first);
        }
        if self.word.bits != 0 {
            self.seen.push(self.word);
        }
    }
}
