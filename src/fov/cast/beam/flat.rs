//! How beams cross a patch in which no height matters.

use alloc::vec::Vec;

use super::launch::Beam;
use super::sweep::Crossing;
use crate::bits::{bits_below, set_bits};
use crate::fov::read::{Block, PATCH_LINES, Patch, PatchLines, PatchWords};
use crate::sight::geometry::{Borders, RaySpans, TilesMet};
use crate::sight::rule::{Rule, shows};

pub(super) struct FlatPatch<'a> {
    pub patch: &'a Patch,
    pub lines: &'a PatchLines,
    pub in_range: &'a PatchWords,
    /// Says how much haze each hazy tile has.
    pub block: &'a Block,
    pub rule: &'a Rule,
}

impl FlatPatch<'_> {
    /// Follows the beams of a crossing, and all their parts.
    #[inline(always)]
    pub fn cross(&self, crossing: &mut Crossing<'_>) {
        if self.lines.has_marks {
            self.follow::<true>(crossing)
        } else {
            self.follow::<false>(crossing)
        }
    }

    #[inline(never)]
    fn follow<const HAS_MARKS: bool>(&self, crossing: &mut Crossing<'_>) {
        let Patch { passed, first_column, .. } = *self.patch;
        let last_line = self.patch.depths.min(PATCH_LINES - 1);
        let Crossing { beams, first_beam, arrived, seen, last_line: deepest } = crossing;
        let (lines, in_range, seen) = (self.lines, self.in_range, &mut **seen);
        let on_map = bits_below((self.patch.last_column + 1 - first_column) as u32);
        let mut reached = 0;

        while beams.len() > *first_beam
            && let Some(mut beam) = beams.pop()
        {
            let mut line = (beam.depth - passed) as usize;
            loop {
                let mut spans = beam.low.spans_to(beam.high, beam.depth, first_column);
                let Some(met) =
                    pass_free_lines(&mut spans, &mut line, last_line, &lines.stops, seen)
                else {
                    arrived.push(Beam { depth: passed + line as i32, ..beam });
                    break;
                };
                let (line, walls) = (line % PATCH_LINES, lines.walls[line % PATCH_LINES]);
                beam.depth = passed + line as i32;
                // A ray that has left the map or the range never comes back.
                let touched = met.touched & in_range[line] & on_map;
                if HAS_MARKS && touched & lines.marked[line] != 0 {
                    seen[line] |= self.cross_marked_line(beam, touched, met.centred, beams);
                    break;
                }
                seen[line] |= shows(touched & walls, met.centred & !lines.stops[line]);
                // The highest part goes on at once, and the others wait in the list.
                let gaps = touched & !lines.stops[line];
                let Some(highest) = self.split(beam, gaps, |part| beams.push(part)) else { break };
                beam = highest;
            }
            reached = reached.max(line);
        }
        *deepest = reached;
    }

    /// The parts of a beam in each run of `gaps`. It returns the highest, and gives the others to
    /// `keep` in rising order.
    #[inline(always)]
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
    fn cross_marked_line(
        &self,
        beam: Beam,
        touched: u64,
        centred: u64,
        parts: &mut Vec<Beam>,
    ) -> u64 {
        let line = (beam.depth - self.patch.passed) as usize;
        let (walls, shut) =
            (self.lines.walls[line], self.lines.shut.each_ref().map(|steps| steps[line]));
        let marked = self.lines.marked[line];
        let append_gaps = |gaps: u64, parts: &mut Vec<Beam>| {
            if let Some(highest) = self.split(beam, gaps, |part| part.append_to(parts)) {
                highest.append_to(parts);
            }
        };

        let wholly_shut = shut[0] & shut[1] & shut[2];
        let mut seen = shows(touched & walls, centred) & !marked;
        let mut gaps = touched & !marked & !walls;
        for bit in set_bits(touched & marked & !wholly_shut) {
            append_gaps(gaps & bits_below(bit), parts);
            gaps &= !bits_below(bit);

            let has = |word: u64| word >> bit & 1 != 0;
            let column = self.patch.first_column + bit as i32;
            let at = || self.patch.in_block(beam.depth, column);
            let haze = if has(self.lines.hazy[line]) { self.block.haze_at(at()) } else { 0 };
            let mut enter = |mut rays: Beam| {
                seen |= u64::from(shows(has(walls), rays.has_lane_to(column))) << bit;
                rays.occlusion.haze += u32::from(haze);
                if !has(walls) && !self.rule.is_too_hazy(rays.occlusion.haze) {
                    rays.append_to(parts);
                }
            };
            let entering = beam.through(Borders::at(beam.depth), column, column + 1);
            if has(shut[0] | shut[1] | shut[2]) {
                entering.visit_steps(column, self.rule.corners, |rays, step| {
                    if !has(shut[step as usize]) {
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

/// Takes a beam on from `line` until it touches one of the `stops`, and returns what it meets there. `None` if it
/// gets through the `last` line.
#[inline(always)]
fn pass_free_lines(
    spans: &mut RaySpans,
    line: &mut usize,
    last: usize,
    stops: &PatchWords,
    seen: &mut PatchWords,
) -> Option<TilesMet> {
    while *line < last {
        *line += 1;
        let met = spans.advance();
        if met.touched & stops[*line] != 0 {
            return Some(met);
        }
        seen[*line] |= met.centred;
    }
    None
}
