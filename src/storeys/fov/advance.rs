//! Moving beams on by one depth. These are the stages of a [`Profile`](crate::storeys::rule::Profile), for
//! many rays at once:
//!
//! 1. A beam makes its step in the storey that it is in.
//! 2. It shows the cells that it has now entered, and passes through them.
//! 3. Those of its rays that are in another storey at the next step go through the floor or the ceiling,
//!    and then on from 2 in that storey.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec2;

use super::band::{BandStorey, StackBand};
use super::beam::{Beam3d, BeamList, Gradient, HazeBounds, Heading};
use crate::bits::{bits_between, runs_of_bits, set_bits};
use crate::fov::StepKind;
use crate::sight::geometry::{Borders, Slope, StepOrder};
use crate::sight::rule::{ObstacleHeight, RayContext, RayTerrain, Rule};
use crate::storeys::rule::{FINE, RayEnds};

/// One depth of a band. Its columns are the bits of a word.
#[derive(Clone, Copy)]
pub(super) struct BandLine {
    depth: i32,
    index: usize,
    first_column: i32,
    borders: Borders,
    /// The slopes through the first and the last column that is in range and on the map.
    limits: (Slope, Slope),
}

impl BandLine {
    /// `columns` are the first and the last that rays may pass.
    pub fn new(band: &StackBand<'_>, depth: i32, columns: (i32, i32)) -> Self {
        let borders = Borders::at(depth);
        Self {
            depth,
            index: (depth - band.area.passed) as usize,
            first_column: band.area.first_column,
            borders,
            limits: (borders.below(columns.0), borders.below(columns.1 + 1)),
        }
    }

    #[inline]
    fn touched_by(&self, beam: &Beam3d) -> u64 {
        self.bits(beam.low.column_above(self.depth), beam.high.column_below(self.depth))
    }

    /// The tiles that have a lane among the rays of `beam`.
    #[inline]
    fn centred_in(&self, beam: &Beam3d) -> u64 {
        self.bits(beam.low.first_centre(self.depth), beam.high.last_centre(self.depth))
    }

    #[inline]
    fn bits(&self, first_column: i32, last_column: i32) -> u64 {
        bits_between(first_column - self.first_column, last_column - self.first_column)
    }

    /// The rays of a beam that are in some tiles, which it touches.
    #[inline]
    fn part_in(&self, beam: &Beam3d, (first_bit, last_bit): (i32, i32)) -> Beam3d {
        // All rays are in the eye's own tile, which has no borders.
        if self.depth == 0 {
            return *beam;
        }
        let border = |bit| self.borders.below(self.first_column + bit);
        Beam3d {
            low: beam.low.max(border(first_bit)),
            high: beam.high.min(border(last_bit + 1)),
            ..*beam
        }
    }

    #[inline]
    fn at(&self, bit: u32) -> IVec2 {
        IVec2::new(bit as i32, self.index as i32)
    }

    /// The ways into the tile at `bit`, each with the slopes of the rays that take it, rising.
    #[inline]
    fn steps_into(&self, bit: u32) -> [(StepKind, Slope, Slope); 3] {
        let (column, depth) = (self.first_column + bit as i32, self.depth);
        let (low, high) = (self.borders.below(column), self.borders.below(column + 1));
        let [across_first, forward_first] =
            [StepOrder::XFirst, StepOrder::YFirst].map(StepKind::Diagonal);
        if column == 0 {
            return [
                (StepKind::Straight, low, high),
                (across_first, high, high),
                (forward_first, high, high),
            ];
        }
        // A diagonal step comes from the column nearer to the axis. The rays that were in this column
        // already step straight, and on the diagonal there are none.
        let corner = Slope::corner(column - column.signum(), column, depth);
        let is_on_diagonal = column.abs() == depth;
        if column > 0 {
            let straight = if is_on_diagonal { high } else { Borders::at(depth - 1).below(column) };
            [
                (forward_first, low, corner),
                (across_first, corner, straight),
                (StepKind::Straight, straight, high),
            ]
        } else {
            let straight =
                if is_on_diagonal { low } else { Borders::at(depth - 1).below(column + 1) };
            [
                (StepKind::Straight, low, straight),
                (across_first, straight, corner),
                (forward_first, corner, high),
            ]
        }
    }
}

/// The beams of one band, and the lists that they go through in one depth.
#[derive(Debug, Default)]
pub(super) struct BeamFront {
    /// Those that have passed the last depth: first all that go down, and then all that go up, each from
    /// the eye's storey outward.
    pub passed: BeamList,
    before: Vec<Beam3d>,
    /// Those that have entered their cells in the storey at hand.
    entered: BeamList,
    /// Those that go on to the next storey within this tile, unless there is a floor.
    leaving: BeamList,
}

impl BeamFront {
    pub fn start(&mut self, haze_limit: u32, beams: impl Iterator<Item = Beam3d>) {
        for list in [&mut self.passed, &mut self.entered, &mut self.leaving] {
            list.beams.clear();
            list.haze_limit = haze_limit;
        }
        self.passed.beams.extend(beams);
    }

    /// Takes the beams through one more depth. They end where they would leave `storeys`.
    pub fn advance(&mut self, band: &mut StackBand<'_>, line: BandLine, storeys: &Range<i32>) {
        core::mem::swap(&mut self.passed.beams, &mut self.before);
        self.passed.beams.clear();
        let mut waiting = &self.before[..];
        let (rule, ends) = (&band.rays.rule, &band.rays.ends);
        while let Some(heading) =
            self.entered.beams.first().or(waiting.first()).map(|beam| beam.heading)
        {
            let has_arrivals = !self.entered.beams.is_empty();
            let count = waiting.iter().take_while(|beam| beam.heading == heading).count();
            let (stepping, rest) = waiting.split_at(count);
            waiting = rest;

            let mut exits = Exits::new(ends, heading, line, &mut self.passed, &mut self.leaving);
            if line.depth == 0 && heading.z == ends.eye_z {
                // Nothing in the eye's own cell counts.
                stepping.iter().for_each(|&beam| exits.take(beam));
            } else {
                let storey = band.storey(heading.z);
                let mut cells = CellLine { storey, line, z: heading.z, rule, ends };
                stepping.iter().for_each(|beam| cells.step(beam, &mut self.entered));
                if has_arrivals {
                    self.entered.join_stacked();
                }
                for beam in self.entered.beams.drain(..) {
                    cells.show(&beam);
                    cells.pass(&beam, &mut exits);
                }
            }

            let next = Heading { z: heading.z.saturating_add(heading.way), ..heading };
            if !self.leaving.beams.is_empty() && next != heading && storeys.contains(&next.z) {
                let floors = band.floors(heading.z.max(next.z), line.index);
                for beam in &self.leaving.beams {
                    for gap in runs_of_bits(line.touched_by(beam) & !floors) {
                        self.entered.push(Beam3d { heading: next, ..line.part_in(beam, gap) });
                    }
                }
            }
            self.leaving.beams.clear();
        }
    }
}

/// Sorts the rays that have passed a cell by the storey in which they make their next step.
struct Exits<'a> {
    /// The gradient of the ray that is exactly between this storey and the next, half-way through that step.
    border: Gradient,
    is_rising: bool,
    staying: &'a mut BeamList,
    leaving: &'a mut BeamList,
}

impl<'a> Exits<'a> {
    fn new(
        ends: &RayEnds,
        heading: Heading,
        line: BandLine,
        staying: &'a mut BeamList,
        leaving: &'a mut BeamList,
    ) -> Self {
        let is_rising = heading.way > 0;
        let rise = ends.rise_to(heading.z, if is_rising { ends.storey_height } else { 0 });
        let border = Gradient { rise, half_steps: (2 * line.depth + 1).into() };
        Self { border, is_rising, staying, leaving }
    }

    #[inline]
    fn take(&mut self, beam: Beam3d) {
        let [below, above] = beam.split_at(self.border);
        let (stays, leaves) = if self.is_rising { (below, above) } else { (above, below) };
        if let Some(beam) = stays {
            self.staying.push(beam);
        }
        if let Some(beam) = leaves {
            self.leaving.push(beam);
        }
    }
}

/// The cells of one depth on one storey.
struct CellLine<'a> {
    storey: &'a mut BandStorey,
    line: BandLine,
    z: i32,
    rule: &'a Rule,
    ends: &'a RayEnds,
}

impl CellLine<'_> {
    /// The gradient of the ray that is at a level of this storey after so many half steps.
    #[inline]
    fn gradient_to(&self, level: i64, half_steps: i32) -> Gradient {
        Gradient { rise: self.ends.rise_to(self.z, level), half_steps: half_steps.into() }
    }

    /// An obstacle ends at the top of its storey.
    #[inline]
    fn level_of(&self, obstacle: ObstacleHeight) -> i64 {
        (i64::from(obstacle.0) * FINE).clamp(0, self.ends.storey_height)
    }

    /// Adds the rays of a beam that get through their step to `entered`.
    #[inline]
    fn step(&self, beam: &Beam3d, entered: &mut BeamList) {
        let (line, block) = (&self.line, &self.storey.block);
        let Some(mut rest) = beam.between(line.limits.0, line.limits.1) else { return };
        let context = RayContext::at_base((), *self.rule);
        for bit in set_bits(block.steps.any(line.index) & line.touched_by(&rest)) {
            for (kind, low, high) in line.steps_into(bit) {
                let Some(part) = rest.between(low, high) else { continue };
                let top = self.level_of(block.step_height(&context, line.at(bit), kind));
                let [Some(_stopped), over] =
                    part.split_at(self.gradient_to(top, 2 * line.depth - 1))
                else {
                    continue;
                };
                if let Some(before) = rest.between(rest.low, part.low) {
                    entered.push(before);
                }
                if let Some(over) = over {
                    entered.push(over);
                }
                rest.low = part.high;
            }
        }
        if rest.low.is_below(rest.high) {
            entered.push(rest);
        }
    }

    /// Marks the clear cells whose target is among the rays of a beam that has entered them.
    #[inline]
    fn show(&mut self, beam: &Beam3d) {
        let line = &self.line;
        // The eye's storey has its 2D view, and the cells straight up and down have rays of their own.
        if self.z == self.ends.eye_z || line.depth == 0 {
            return;
        }
        let has_target_on = |ground| {
            beam.has_gradient(self.gradient_to(self.ends.target_level(ground), 2 * line.depth))
        };
        let (block, uneven) = (&self.storey.block, self.storey.uneven[line.index]);
        let centred = line.centred_in(beam) & !block.opaque[line.index];
        let mut shown = if has_target_on(0) { centred & !uneven } else { 0 };
        for bit in set_bits(centred & uneven) {
            shown |= u64::from(has_target_on(block.elevation(line.at(bit)))) << bit;
        }
        let is_sure = !self.rule.is_too_hazy(beam.haze.most);
        let plane = if is_sure { &mut self.storey.seen } else { &mut self.storey.perhaps_seen };
        plane[line.index] |= shown;
    }

    /// Hands the rays of a beam that get through their cells to `exits`.
    #[inline]
    fn pass(&self, beam: &Beam3d, exits: &mut Exits<'_>) {
        let (line, block) = (&self.line, &self.storey.block);
        let touched = line.touched_by(beam);
        let (opaque, others) =
            (block.opaque[line.index], block.hazy[line.index] | self.storey.uneven[line.index]);
        if touched & (opaque | others) == 0 {
            return exits.take(*beam);
        }
        for run in runs_of_bits(touched & !opaque) {
            if bits_between(run.0, run.1) & others == 0 {
                exits.take(line.part_in(beam, run));
            } else {
                self.pass_haze_and_ground(beam, run, exits);
            }
        }
    }

    /// For a run of clear cells. It is cut wherever the ground changes, and around thick haze.
    fn pass_haze_and_ground(
        &self,
        beam: &Beam3d,
        (mut first, last): (i32, i32),
        exits: &mut Exits<'_>,
    ) {
        let (line, block) = (&self.line, &self.storey.block);
        while first <= last {
            let at = line.at(first as u32);
            let before_thick_haze =
                (self.storey.thick_haze[line.index] >> first).trailing_zeros() as i32;
            let len =
                block.level_run(at, before_thick_haze.clamp(1, last - first + 1) as usize) as i32;
            let run = (first, first + len - 1);
            first += len;

            let part =
                Beam3d { haze: beam.haze.plus(self.haze_of(run)), ..line.part_in(beam, run) };
            if self.rule.is_too_hazy(part.haze.least) {
                continue;
            }
            let ground = self.level_of(ObstacleHeight(block.elevation(at).into()));
            if ground == 0 || line.depth == 0 {
                exits.take(part);
                continue;
            }
            // The rays that pass the centre of the tile in the storey below do not meet this ground.
            let [under, _] = part.split_at(self.gradient_to(0, 2 * line.depth));
            let [_, over] = part.split_at(self.gradient_to(ground, 2 * line.depth));
            under.into_iter().chain(over).for_each(|beam| exits.take(beam));
        }
    }

    fn haze_of(&self, (first, last): (i32, i32)) -> HazeBounds {
        let (line, block) = (&self.line, &self.storey.block);
        if block.hazy[line.index] & bits_between(first, last) == 0 {
            return HazeBounds::default();
        }
        let values = (first..=last).map(|bit| u32::from(block.haze_at(line.at(bit as u32))));
        // Some rays may pass over haze that has a height.
        let least = if self.storey.has_low_haze { None } else { values.clone().min() };
        HazeBounds { least: least.unwrap_or(0), most: values.max().unwrap_or(0) }
    }
}
