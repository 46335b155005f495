//! The kernel for any radius: beams go out through a quadrant, and each reads the tiles before it
//! as a word.
//!
//! A beam is followed until something splits it, so that in the common case, a row without walls,
//! it stays in registers and every branch is predictable.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::band::Band;
use super::beams::{Beam, Beams};
use super::far::Word;
use crate::bits::low_bits;
use crate::sight::{Quadrant, Range, Rule, Slope};
use crate::{Bounds, Sight, TileMap, line::delta};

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
        let Beams { present, arrived, words, half_widths } = beams;
        let (mut depth, last_depth) = (depths.start() - 1, self.last_depth.min(*depths.end()));
        let mut touched = (0, 0);
        while depth < last_depth {
            // A cone is trimmed before each band, the more closely the deeper it is.
            let rows =
                if self.cone.is_some() && depth < 15 { 2 * depth + 1 } else { Band::ROWS - 1 };
            let (start, end) = (depth + 1, ((depth + 1) | rows).min(last_depth));
            self.trim_to_cone(present, start);
            let ([lowest, .., highest] | [lowest @ highest]) = present[..] else { break };
            let columns_until = |end| {
                let first = lowest.low.column_above(start).min(lowest.low.column_above(end));
                let last = highest.high.column_below(start).max(highest.high.column_below(end));
                (
                    first.clamp(self.columns.0, self.columns.1),
                    last.clamp(self.columns.0, self.columns.1),
                )
            };
            let mut band = Band::new((start, end), columns_until(end), words);
            depth = self.cross_band::<ROWS>(self.map, start - 1, &mut band, present, arrived);
            band.drain_into(self.quadrant, half_widths.up_to(self.range, depth), seen);
            arrived.drain(..).rev().for_each(|beam| beam.append_to(present));
            let (first, last) = columns_until(depth);
            touched = (touched.0.min(first), touched.1.max(last));
        }
        // One column more on either side holds the side tiles of diagonal steps.
        let (first, last) =
            ((touched.0 - 1).max(self.columns.0), (touched.1 + 1).min(self.columns.1));
        Bounds::spanning(
            self.tile::<ROWS>(0, first),
            self.tile::<ROWS>(depth.min(self.last_depth), last),
        )
    }

    /// Follows `beams`, which have passed `depth`, and all their parts. Returns the last depth at
    /// which one met tiles. As an argument, `map` is known not to change, so its fields are read once.
    #[inline(never)]
    fn cross_band<const ROWS: bool>(
        &self,
        map: &M,
        depth: i32,
        band: &mut Band<'_>,
        beams: &mut Vec<Beam>,
        arrived: &mut Vec<Beam>,
    ) -> i32 {
        let (sweep, mut deepest) = (Sweep { map, ..*self }, depth);
        beams.iter_mut().for_each(|beam| beam.depth = depth);
        while let Some(beam) = beams.pop() {
            deepest = deepest.max(sweep.follow::<ROWS>(beam, band, beams, arrived));
        }
        deepest
    }

    /// Takes a beam on until it has arrived at the end of the band, or has split into `parts`.
    /// Returns the last depth at which it met tiles.
    #[inline(always)]
    fn follow<const ROWS: bool>(
        &self,
        mut beam: Beam,
        band: &mut Band<'_>,
        parts: &mut Vec<Beam>,
        arrived: &mut Vec<Beam>,
    ) -> i32 {
        let (first, last) = self.tiles_on_map(&beam);
        if !self.range.contains_from_square(beam.depth as u32, first.max(-last).max(0) as u32) {
            return beam.depth;
        }
        while beam.depth < band.last_depth {
            beam.depth += 1;
            let tiles = self.tiles_on_map(&beam);
            if tiles.0 > tiles.1 {
                return beam.depth - 1;
            }
            if !self
                .rule
                .is_decided_by_opacity(self.map, || self.area_of_steps::<ROWS>(beam.depth, tiles))
            {
                self.cross_by_tiles::<ROWS>(beam, tiles, band, parts);
                return beam.depth;
            }
            if !self.cross_by_words::<ROWS>(beam, tiles, band, parts) {
                return beam.depth;
            }
        }
        arrived.push(beam);
        beam.depth
    }

    /// The first and last column of a beam. A ray that has left the map never comes back, so
    /// nothing needs to remember that it left.
    #[inline(always)]
    fn tiles_on_map(&self, &Beam { low, high, depth, .. }: &Beam) -> (i32, i32) {
        (low.column_above(depth).max(self.columns.0), high.column_below(depth).min(self.columns.1))
    }

    /// Drops the rays that pass no tile from `depth` on whose centre is in the cone.
    fn trim_to_cone(&self, beams: &mut Vec<Beam>, depth: i32) {
        if let Some((low, high)) = self.cone {
            // Half a tile at `depth`, and the rounding of the cone's slopes, in 256ths.
            let margin = 128 / depth + 2;
            let (low, high) = (low.column_below(256) - margin, high.column_above(256) + margin);
            beams.retain_mut(|beam| {
                *beam = beam.within(Slope::new(low, 256), Slope::new(high, 256));
                beam.low < beam.high
            });
        }
    }

    /// Sees the opaque tiles that the beam touches and the clear ones whose centre it holds.
    /// Returns whether all were clear, and otherwise adds a part for each gap.
    #[inline(always)]
    fn cross_by_words<const ROWS: bool>(
        &self,
        beam: Beam,
        (first, last): (i32, i32),
        band: &mut Band<'_>,
        parts: &mut Vec<Beam>,
    ) -> bool {
        let depth = beam.depth;
        let centres = (beam.low.first_centre(depth), beam.high.last_centre(depth));
        let (mut start, mut gap_start, mut low) = (first, first, beam.low);
        loop {
            let end = last.min(start + 63);
            let (tile, len) = (self.tile::<ROWS>(depth, start), (end - start + 1) as u32);
            let mut walls = if ROWS {
                self.map.opaque_row(tile, len)
            } else {
                self.map.opaque_column(tile, len)
            };
            // Only the two outermost tiles can have their centre outside the beam.
            let centred =
                low_bits(len) >> u32::from(centres.1 < end) & !u64::from(centres.0 > start);
            band.mark(depth, start, walls | centred);

            while walls != 0 {
                // Adding the lowest bit carries through a run of walls into the gap behind it.
                let carried = walls.wrapping_add(walls & walls.wrapping_neg());
                let wall_start = start + walls.trailing_zeros() as i32;
                Beam { low, high: Slope::border(wall_start, depth), ..beam }
                    .push_if(wall_start > gap_start, parts);
                gap_start = start + carried.trailing_zeros() as i32;
                low = Slope::border(gap_start, depth);
                walls &= carried;
            }
            if end == last {
                break;
            }
            start = end + 1;
        }
        if gap_start != first {
            Beam { low, ..beam }.push_if(gap_start <= last, parts);
        }
        gap_start == first
    }

    /// Asks the rule about each tile, once for each tile that the beam enters it from.
    #[inline(never)]
    fn cross_by_tiles<const ROWS: bool>(
        &self,
        beam: Beam,
        (first, last): (i32, i32),
        band: &mut Band<'_>,
        parts: &mut Vec<Beam>,
    ) {
        let depth = beam.depth;
        // Haze that can never reach the limit would only split beams.
        let is_haze_harmless = self.rule.haze_limit / 255 >= self.range.radius();
        for column in first..=last {
            let (tile, entering) = (self.tile::<ROWS>(depth, column), beam.through(depth, column));
            let sources =
                entering.low.column_above(depth - 1)..=entering.high.column_below(depth - 1);
            for source in sources.clone() {
                if self.rule.step(self.map, self.tile::<ROWS>(depth - 1, source), tile).is_err() {
                    continue;
                }
                let rays = if sources.start() == sources.end() {
                    entering
                } else {
                    entering.through(depth - 1, source)
                };
                let centres = rays.low.first_centre(depth)..=rays.high.last_centre(depth);
                band.mark(
                    depth,
                    column,
                    u64::from(centres.contains(&column) || self.map.is_opaque(tile)),
                );
                if let Ok(haze) = self.rule.pass(self.map, tile, beam.haze) {
                    Beam { haze: if is_haze_harmless { 0 } else { haze }, ..rays }.append_to(parts);
                }
            }
        }
    }

    #[inline(always)]
    fn tile<const ROWS: bool>(&self, depth: i32, column: i32) -> IVec2 {
        let forward = self.quadrant.sign() * depth;
        self.origin + if ROWS { IVec2::new(column, forward) } else { IVec2::new(forward, column) }
    }

    /// The tiles `first..=last`, and those from which a ray steps into them.
    #[inline(always)]
    fn area_of_steps<const ROWS: bool>(&self, depth: i32, (first, last): (i32, i32)) -> Bounds {
        let (first, last) = (first - i32::from(first > 0), last + i32::from(last < 0));
        Bounds::spanning(self.tile::<ROWS>(depth - 1, first), self.tile::<ROWS>(depth, last))
    }
}
