//! The kernel for any radius: beams go out through a quadrant, and meet each row of tiles as a word.
//!
//! A beam is followed until it ends or the band does, so that in the common case, a row without
//! walls, it stays in registers and every branch is predictable.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::band::{Band, Row};
use super::beams::{Beam, split_off_strip};
use super::far::Word;
use super::scratch::Scratch;
use crate::sight::{Quadrant, Range, Rule, Slope};
use crate::{Bounds, Sight, TileMap, line::delta};

/// Rows are read this many at a time: a tight loop, and little waste if the beams end.
const READ_AHEAD: usize = 8;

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

    /// Takes `scratch.present` through `depths` and appends what they see to `seen`.
    /// Returns bounds that hold every tile they touched.
    #[inline]
    pub fn run(
        &self,
        depths: RangeInclusive<i32>,
        scratch: &mut Scratch,
        seen: &mut Vec<Word>,
    ) -> Bounds {
        if self.quadrant.spans_rows() {
            self.run_as::<true>(depths, scratch, seen)
        } else {
            self.run_as::<false>(depths, scratch, seen)
        }
    }

    fn run_as<const ROWS: bool>(
        &self,
        depths: RangeInclusive<i32>,
        scratch: &mut Scratch,
        seen: &mut Vec<Word>,
    ) -> Bounds {
        let (mut depth, last_depth) = (depths.start() - 1, self.last_depth.min(*depths.end()));
        let (mut first, mut last) = (0, 0);
        while depth < last_depth {
            self.trim_to_cone(&mut scratch.present, depth + 1);
            let ([lowest, .., highest] | [lowest @ highest]) = scratch.present[..] else { break };
            let end = (depth - depth % Band::DEPTHS + Band::DEPTHS).min(last_depth);
            self.cross_band::<ROWS>(depth, end, scratch);
            depth = scratch.band.drain_into(self.quadrant, depth + 1, seen);
            scratch.arrived.drain(..).rev().for_each(|beam| beam.append_to(&mut scratch.present));
            first = first.min(lowest.low.column_above(depth));
            last = last.max(highest.high.column_below(depth));
        }
        // One column more on either side holds the side tiles of diagonal steps.
        let (first, last) = ((first - 1).max(self.columns.0), (last + 1).min(self.columns.1));
        Bounds::spanning(
            self.tile::<ROWS>(0, first),
            self.tile::<ROWS>(depth.min(self.last_depth), last),
        )
    }

    /// Follows the present beams, which have passed `depth`, and all their parts as far as `end`.
    #[inline(always)]
    fn cross_band<const ROWS: bool>(&self, depth: i32, end: i32, scratch: &mut Scratch) {
        let Scratch { present, arrived, band, half_widths } = scratch;
        let half_widths = half_widths.up_to(self.range, end);
        while let Some((others, hull)) = split_off_strip(present, end) {
            let (start, mut deepest) = (band.rows.len(), depth);
            let place = |passed: i32| start + (passed - depth) as usize;
            while present.len() > others
                && let Some(mut beam) = present.pop()
            {
                while let rows = &mut band.rows[place(beam.depth)..]
                    && self.follow::<ROWS>(&mut beam, rows, present)
                {
                    if beam.depth == end {
                        arrived.push(beam);
                        break;
                    }
                    let ahead = &half_widths[beam.depth as usize + 1..];
                    let hull = Beam { depth: beam.depth, ..hull };
                    self.read::<ROWS>(
                        self.map,
                        hull,
                        &ahead[..ahead.len().min(READ_AHEAD)],
                        &mut band.rows,
                    );
                }
                deepest = deepest.max(beam.depth);
            }
            band.rows.truncate(place(deepest));
            band.strips.push(start..band.rows.len());
        }
    }

    /// Appends the rows that `hull` comes to next, one for each of `half_widths`. As an argument,
    /// `map` is known not to change, so its fields are read once.
    #[inline(never)]
    fn read<const ROWS: bool>(
        &self,
        map: &M,
        hull: Beam,
        half_widths: &[i16],
        rows: &mut Vec<Row>,
    ) {
        let (sweep, start) = (Sweep { map, ..*self }, rows.len());
        rows.resize(start + half_widths.len(), Row::EMPTY);
        for ((row, &half_width), depth) in
            rows[start..].iter_mut().zip(half_widths).zip(hull.depth + 1..)
        {
            let half_width = i32::from(half_width);
            let columns = (self.columns.0.max(-half_width), self.columns.1.min(half_width));
            let (first, last) = Beam { depth, ..hull }.tiles_within(columns);
            if first > last {
                break;
            }
            let (tile, len) = (self.tile::<ROWS>(depth, first), (last - first + 1) as u32);
            let walls = if ROWS { map.opaque_row(tile, len) } else { map.opaque_column(tile, len) };
            let is_plain = sweep.is_plain::<ROWS>(depth, (first, last));
            *row = Row { first, last, walls, seen: 0, is_plain };
        }
    }

    /// Takes a beam through `rows`. Returns whether it came out; other parts of it go to `parts`.
    #[inline(always)]
    fn follow<const ROWS: bool>(
        &self,
        beam: &mut Beam,
        rows: &mut [Row],
        parts: &mut Vec<Beam>,
    ) -> bool {
        for row in rows {
            beam.depth += 1;
            let tiles = beam.tiles_within((row.first, row.last));
            if tiles.0 > tiles.1 {
                return false;
            }
            if !row.is_plain && !self.is_plain::<ROWS>(beam.depth, tiles) {
                self.cross_by_tiles::<ROWS>(*beam, tiles, row, parts);
                return false;
            }
            if !row.cross(beam, tiles, parts) {
                return false;
            }
        }
        true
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

    /// Asks the rule about each tile, once for each tile that the beam enters it from.
    #[inline(never)]
    fn cross_by_tiles<const ROWS: bool>(
        &self,
        beam: Beam,
        (first, last): (i32, i32),
        row: &mut Row,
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
                let is_seen = centres.contains(&column) || self.map.is_opaque(tile);
                row.seen |= u64::from(is_seen) << (column - row.first);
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

    /// Whether only opacity decides in the tiles `first..=last`, and in the steps into them.
    #[inline(always)]
    fn is_plain<const ROWS: bool>(&self, depth: i32, (first, last): (i32, i32)) -> bool {
        self.rule.is_decided_by_opacity(self.map, || {
            let (first, last) = (first - i32::from(first > 0), last + i32::from(last < 0));
            Bounds::spanning(self.tile::<ROWS>(depth - 1, first), self.tile::<ROWS>(depth, last))
        })
    }
}
