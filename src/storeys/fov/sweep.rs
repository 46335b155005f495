//! Finding the clear cells that one eye sees on other storeys.
//!
//! Rays of different slopes never affect each other. So where the beams of a quadrant spread wider than a
//! block, they are cut into *fans* that each go on by themselves.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec2;

use super::advance::{BandLine, BeamFront};
use super::band::{BandArea, BandMemory, StackBand};
use super::beam::{Beam3d, Gradient, HazeBounds, Heading};
use super::caster::Findings3d;
use super::haze_sums::{HazeMemory, HazeSums};
use crate::bits::{Run, set_bits};
use crate::fov::{MAX_LINES, Scene, TooLarge};
use crate::map::{Bounds, Lattice};
use crate::sight::Sight;
use crate::sight::geometry::{Borders, Quadrant, SightRange, Slope};
use crate::sight::rule::RayTerrain;
use crate::storeys::read::LocalStack;
use crate::storeys::rule::StackTerrain;

/// Indoors most beams end within this many steps, so the first band is short.
const FIRST_BAND_DEPTH: i32 = 12;

#[derive(Debug, Default)]
pub(super) struct SweepMemory {
    band: BandMemory,
    front: BeamFront,
    haze: HazeMemory,
    /// The beams of the fans that wait, one fan after the other.
    waiting: Vec<Beam3d>,
    fans: Vec<WaitingFan>,
}

#[derive(Clone, Copy, Debug)]
struct WaitingFan {
    /// The depth that its beams have passed.
    passed: i32,
    first_beam: usize,
}

impl SweepMemory {
    fn add_fan(&mut self, passed: i32, part_of: impl Fn(&Beam3d) -> Option<Beam3d>) {
        let first_beam = self.waiting.len();
        self.waiting.extend(self.front.passed.beams.iter().filter_map(part_of));
        if self.waiting.len() > first_beam {
            self.fans.push(WaitingFan { passed, first_beam });
        }
    }
}

/// What the sweep from one eye needs. It adds what it sees to the findings: tiles on a plane of squares, and
/// otherwise places.
pub(super) struct StoreySweep<'a> {
    rays: &'a LocalStack<'a>,
    sight: &'a Sight,
    /// The storeys that rays may enter.
    storeys: Range<i32>,
    range: SightRange,
    /// The places that rays may pass.
    extent: Bounds,
    /// The offset that is added to each place on its way into the findings.
    origin: IVec2,
    most_chunks: u64,
    /// Counting the chunks takes time, so it is only done now and then.
    blocks_since_count: u64,
}

impl<'a> StoreySweep<'a> {
    pub fn new(
        rays: &'a LocalStack<'a>,
        sight: &'a Sight,
        storeys: Range<i32>,
        most_chunks: u64,
    ) -> Self {
        rays.on_storey(rays.eye.z, |context| {
            let viewport = Scene::new(*context, sight).viewport;
            let extent = viewport.area_to(viewport.depth());
            let (range, origin) = (viewport.range, viewport.origin);
            Self { rays, sight, storeys, range, extent, origin, most_chunks, blocks_since_count: 0 }
        })
    }

    pub fn run(
        mut self,
        memory: &mut SweepMemory,
        findings: &mut Findings3d,
    ) -> Result<(), TooLarge> {
        for way in [-1, 1] {
            self.look_along_shaft(way, findings);
        }
        memory.waiting.clear();
        memory.fans.clear();
        for quadrant in Quadrant::ALL {
            memory.front.start(self.rays.rule.haze_limit, self.first_beams(quadrant));
            memory.add_fan(0, |beam| Some(*beam));
            while let Some(WaitingFan { passed, first_beam }) = memory.fans.pop() {
                memory.front.start(self.rays.rule.haze_limit, memory.waiting.drain(first_beam..));
                self.follow_fan(quadrant, passed, memory, findings)?;
            }
        }
        findings.check_chunks(self.most_chunks)
    }

    /// Adds the cells straight above or below the eye.
    fn look_along_shaft(&self, way: i32, findings: &mut Findings3d) {
        let Self { rays, storeys, origin, .. } = self;
        let (mut z, mut haze) = (rays.eye.z, HazeBounds::default());
        while let Some(next) = z.checked_add(way).filter(|next| storeys.contains(next)) {
            findings.add_reach(
                &rays.stack.shape,
                next..next + 1,
                Bounds::around(rays.eye.truncate(), 0),
            );
            let passing = rays.passing(next, IVec2::ZERO);
            let is_shut = rays.has_floor(z.max(next), IVec2::ZERO) || passing.is_opaque();
            if is_shut || rays.rule.is_too_hazy(haze.least) {
                return;
            }
            z = next;
            if !rays.rule.is_too_hazy(haze.most)
                || rays.haze_of_lanes(IVec2::ZERO, z).next().is_some()
            {
                findings.get_or_default(z).canvas(*origin).add(Run::row(*origin, 1));
            }
            haze = haze.plus(HazeBounds::of(passing));
        }
    }

    fn last_depth(&self, quadrant: Quadrant) -> i32 {
        quadrant.depth_of(self.extent.min()).max(quadrant.depth_of(self.extent.max() - 1))
    }

    /// A beam down and a beam up, of the rays that can end on another storey.
    fn first_beams(&self, quadrant: Quadrant) -> impl Iterator<Item = Beam3d> {
        let ends = &self.rays.ends;
        let to_base_of = |z: i32, depth: i32| Gradient {
            rise: ends.rise_to(z, 0),
            half_steps: (2 * depth).into(),
        };
        let (own, farthest) = (ends.eye_z, self.last_depth(quadrant));
        let beam = |way, lowest, above| Beam3d {
            low: Slope::DIAGONAL.mirrored(),
            high: Slope::DIAGONAL,
            lowest,
            above,
            haze: HazeBounds::default(),
            heading: Heading { z: own, way },
        };
        let Range { start, end } = self.storeys;
        let down = (start < own).then(|| beam(-1, to_base_of(start, 1), to_base_of(own, farthest)));
        let up =
            (end > own + 1).then(|| beam(1, to_base_of(own + 1, farthest), to_base_of(end, 1)));
        down.into_iter().chain(up).filter(move |_| farthest > 0)
    }

    /// Takes the beams of the front through one band, or cuts them in two if they would not fit. What is
    /// left of them waits again.
    fn follow_fan(
        &mut self,
        quadrant: Quadrant,
        passed: i32,
        memory: &mut SweepMemory,
        findings: &mut Findings3d,
    ) -> Result<(), TooLarge> {
        let len = if passed == 0 { FIRST_BAND_DEPTH } else { MAX_LINES as i32 - 1 };
        let last_depth = self.last_depth(quadrant).min(passed + len);
        let beams = &memory.front.passed.beams;
        let low = beams.iter().fold(Slope::DIAGONAL, |low, beam| low.min(beam.low));
        let high = beams.iter().fold(Slope::DIAGONAL.mirrored(), |high, beam| high.max(beam.high));
        let (first_on_map, last_on_map) =
            (quadrant.column_of(self.extent.min()), quadrant.column_of(self.extent.max() - 1));
        let first_column =
            low.column_above(passed).min(low.column_above(last_depth)).max(first_on_map);
        let last_column =
            high.column_below(passed).max(high.column_below(last_depth)).min(last_on_map);
        if last_column - first_column >= 64 {
            let middle = low.column_above(last_depth).midpoint(high.column_below(last_depth));
            let cut = Borders::at(last_depth).below(middle);
            memory.add_fan(passed, |beam| beam.between(low, cut));
            memory.add_fan(passed, |beam| beam.between(cut, high));
            return Ok(());
        }

        let area = BandArea { quadrant, passed, last_depth, first_column, last_column };
        memory.band.storeys.reset(beams[0].heading.z);
        let mut band =
            StackBand { rays: self.rays, sight: self.sight, area, memory: &mut memory.band };
        // Only the first band has yet to take the rays through the eye's own tile.
        for depth in if passed == 0 { 0 } else { passed + 1 }..=last_depth {
            let half_width = self.range.half_width(depth as u32) as i32;
            let line = BandLine::new(
                &band,
                depth,
                (first_on_map.max(-half_width), last_on_map.min(half_width)),
            );
            memory.front.advance(&mut band, line, &self.storeys);
            if memory.front.passed.beams.is_empty() {
                break;
            }
        }
        if last_depth < self.last_depth(quadrant) {
            memory.add_fan(last_depth, |beam| Some(*beam));
        }
        self.settle_doubts(&area, [low, high], memory);
        self.write_band(&area, &memory.band, findings)
    }

    /// Decides for each cell of a band that is `perhaps_seen` whether it is seen. The band's rays lie between `slopes`.
    fn settle_doubts(&self, area: &BandArea, slopes: [Slope; 2], memory: &mut SweepMemory) {
        let (rays, raster, storeys) = (self.rays, area.raster(), &mut memory.band.storeys);
        let read = storeys.iter().filter(|(_, storey)| storey.is_read);
        let doubts = read.flat_map(|(_, storey)| storey.perhaps_seen[..area.lines()].iter());
        let doubts: u32 = doubts.filter(|&&bits| bits != 0).map(|bits| bits.count_ones()).sum();
        if doubts == 0 {
            return;
        }
        // The sums of a storey cost about as much as one ray for each column.
        let do_sums_pay = doubts as usize > raster.len as usize * storeys.used().len();
        let mut sums = do_sums_pay.then(|| HazeSums::new(rays, area, slopes, &mut memory.haze));
        storeys.for_each_mut(|z, storey| {
            for line in (1..area.lines()).filter(|_| storey.is_read) {
                for bit in set_bits(storey.perhaps_seen[line] & !storey.seen[line]) {
                    let place = raster.tile(bit, line);
                    let ground = (&storey.block).elevation(IVec2::new(bit as i32, line as i32));
                    let is_seen = match sums.as_mut().map(|sums| sums.bounds(place, z, ground)) {
                        Some(haze) if !rays.rule.is_too_hazy(haze.most) => true,
                        Some(haze) if rays.rule.is_too_hazy(haze.least) => false,
                        _ => rays.haze_of_lanes(place, z).next().is_some(),
                    };
                    storey.seen[line] |= u64::from(is_seen) << bit;
                }
            }
        });
    }

    /// Adds what was read and seen in a band to the findings.
    fn write_band(
        &mut self,
        area: &BandArea,
        band: &BandMemory,
        findings: &mut Findings3d,
    ) -> Result<(), TooLarge> {
        let (rays, raster, storeys) = (self.rays, area.raster(), band.storeys.used());
        self.blocks_since_count += storeys.len() as u64;
        if self.blocks_since_count > self.most_chunks / 4 {
            self.blocks_since_count = 0;
            findings.check_chunks(self.most_chunks)?;
        }
        rays.frame.all_parts(raster.bounds(area.lines()), rays.stack.bounds(), |part| {
            findings.add_reach(&rays.stack.shape, storeys.clone(), part);
            true
        });
        for (z, storey) in band.storeys.iter().filter(|(_, storey)| storey.is_read) {
            for line in (1..area.lines()).filter(|&line| storey.seen[line] != 0) {
                let (start, step) = (raster.tile(0, line), raster.next_bit());
                let mut places = Run { start, step, bits: storey.seen[line] };
                // On hexagons the cone is cut out once places are tiles again.
                if !rays.frame.is_hex() {
                    places.bits = self.sight.bits_in_cone(Lattice::Square, places);
                }
                let tiles = Run { start: start + self.origin, ..places };
                findings.get_or_default(z).canvas(self.origin).add(tiles);
            }
        }
        Ok(())
    }
}
