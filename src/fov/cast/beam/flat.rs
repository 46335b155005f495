//! How beams cross a patch in which no height matters.

use alloc::vec::Vec;

use super::patch::{BAND_DEPTHS, BandWords, Patch, SeenPatch};
use super::rays::Beam;
use crate::bits::{bits_below, set_bits};
use crate::fov::read::Block;
use crate::sight::geometry::Borders;
use crate::sight::rule::{Rule, shows};

/// A patch with its lines as words. Where the map or the range has ended, all is clear.
pub(super) struct FlatPatch<'a> {
    pub patch: &'a Patch,
    /// The tiles that end all rays.
    pub walls: &'a BandWords,
    /// `None` where only those do.
    pub marks: Option<MarkedTiles<'a>>,
}

/// The tiles of a patch that must be looked at on their own.
pub(super) struct MarkedTiles<'a> {
    /// Those into which some step is shut.
    pub with_steps: BandWords,
    /// Those whose haze counts.
    pub with_haze: BandWords,
    pub block: &'a Block,
    pub rule: &'a Rule,
}

impl FlatPatch<'_> {
    /// Takes the patch's beams off `beams`, and follows them and all their parts. Those that come
    /// through go to `arrived`, in falling order.
    #[inline(never)]
    pub fn cross(&self, beams: &mut Vec<Beam>, arrived: &mut Vec<Beam>, result: &mut SeenPatch) {
        let Patch { passed, first_column, first_beam, .. } = *self.patch;
        let depths = self.patch.depths.min(BAND_DEPTHS);
        let marked: BandWords = self.marks.as_ref().map_or([0; BAND_DEPTHS], |marks| {
            core::array::from_fn(|line| marks.with_steps[line] | marks.with_haze[line])
        });
        let stops: BandWords = core::array::from_fn(|line| self.walls[line] | marked[line]);
        let mut seen = [0; BAND_DEPTHS];
        let mut deepest = passed;

        while beams.len() > first_beam
            && let Some(mut beam) = beams.pop()
        {
            let mut line = (beam.depth - passed) as usize;
            let mut spans = beam.low.spans_to(beam.high, beam.depth, first_column);
            let has_come_through = loop {
                if line >= depths {
                    break true;
                }
                debug_assert!(self.holds(&beam, passed + 1 + line as i32));
                let met = spans.advance();
                if met.touched & stops[line] == 0 {
                    seen[line] |= shows(0, met.centred);
                    line += 1;
                    continue;
                }
                let here = line;
                line += 1;
                beam.depth = passed + line as i32;
                if met.touched & marked[here] != 0
                    && let Some(marks) = &self.marks
                {
                    seen[here] |= self.cross_marked_line(marks, beam, beams);
                    break false;
                }
                seen[here] |= shows(met.touched & stops[here], met.centred);
                // The highest part goes on at once, and the others wait in the list.
                let gaps = met.touched & !stops[here];
                let Some(highest) = self.split(beam, gaps, |part| beams.push(part)) else {
                    break false;
                };
                beam = highest;
                spans = beam.low.spans_to(beam.high, beam.depth, first_column);
            };
            beam.depth = passed + line as i32;
            deepest = deepest.max(beam.depth);
            if has_come_through {
                arrived.push(beam);
            }
        }
        result.seen = seen;
        result.deepest = deepest;
    }

    fn holds(&self, beam: &Beam, depth: i32) -> bool {
        let first = self.patch.first_column;
        first <= beam.low.column_above(depth) && beam.high.column_below(depth) < first + 63
    }

    /// The parts of a beam in each run of `gaps`. It returns the highest, and gives the others to
    /// `keep` in rising order.
    #[inline]
    fn split(&self, beam: Beam, mut gaps: u64, mut keep: impl FnMut(Beam)) -> Option<Beam> {
        let borders = Borders::at(beam.depth);
        let column_of = |bits: u64| self.patch.first_column + bits.trailing_zeros() as i32;
        while gaps != 0 {
            // Adding the lowest bit carries through a gap into the wall behind it.
            let carried = gaps + (gaps & gaps.wrapping_neg());
            let part = beam.through(borders, column_of(gaps), column_of(carried));
            gaps &= carried;
            if gaps == 0 {
                return Some(part);
            }
            keep(part);
        }
        None
    }

    /// Takes a beam through the line at its depth, appends its parts, and returns the tiles it sees.
    #[inline(never)]
    fn cross_marked_line(&self, marks: &MarkedTiles<'_>, beam: Beam, parts: &mut Vec<Beam>) -> u64 {
        let Patch { passed, first_column, .. } = *self.patch;
        let line = (beam.depth - passed - 1) as usize;
        let met = beam.low.spans_to(beam.high, beam.depth - 1, first_column).advance();
        let (walls, borders) = (self.walls[line], Borders::at(beam.depth));
        let marked = met.touched & (marks.with_steps[line] | marks.with_haze[line]);
        let append_gaps = |gaps: u64, parts: &mut Vec<Beam>| {
            if let Some(highest) = self.split(beam, gaps, |part| part.append_to(parts)) {
                highest.append_to(parts);
            }
        };

        let mut seen = shows(met.touched & walls, met.centred) & !marked;
        let mut gaps = met.touched & !marked & !walls;
        for bit in set_bits(marked) {
            append_gaps(gaps & bits_below(bit), parts);
            gaps &= !bits_below(bit);

            let has = |words: &BandWords| words[line] >> bit & 1 != 0;
            let column = first_column + bit as i32;
            let at = self.patch.in_block(beam.depth, column);
            let haze = if has(&marks.with_haze) { marks.block.haze_at(at) } else { 0 };
            let mut enter = |mut rays: Beam| {
                seen |= u64::from(shows(has(self.walls), rays.has_lane_to(column))) << bit;
                rays.occlusion.haze += u32::from(haze);
                if !has(self.walls) && !marks.rule.is_too_hazy(rays.occlusion.haze) {
                    rays.append_to(parts);
                }
            };
            let entering = beam.through(borders, column, column + 1);
            if has(&marks.with_steps) {
                entering.visit_steps(column, marks.rule.corners, |rays, kind| {
                    if !marks.block.steps.of_kind(kind).contains(at) {
                        enter(rays);
                    }
                });
            } else {
                enter(entering);
            }
        }
        append_gaps(gaps, parts);
        seen
    }
}
