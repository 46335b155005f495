//! Taking the beams of one quadrant outward, band by band.

use alloc::vec::Vec;

use super::flat::{FlatPatch, MarkedTiles};
use super::hills::HillPatch;
use super::patch::{BAND_DEPTHS, BandWords, Patch, SeenPatch};
use super::rays::Beam;
use crate::bits::bits_between;
use crate::fov::read::{Block, Survey, read_opaque};
use crate::fov::request::TooLarge;
use crate::fov::scene::{Heights, Scene};
use crate::fov::view::Strip;
use crate::map::Bounds;
use crate::sight::geometry::{Borders, Quadrant, SightRange, Slope};
use crate::sight::read::Raster;
use crate::sight::rule::{Corners, Pitch};

/// The working memory of a sweep.
#[derive(Debug, Default)]
pub(in crate::fov) struct BeamMemory {
    /// The other kernels read the map through it too, before the beams set out.
    pub block: Block,
    /// The beams that have come as far as the sweep, in rising order.
    pub present: Vec<Beam>,
    arrived: Vec<Beam>,
    fronts: [Vec<Beam>; 2],
    /// The beams with their haze, while the sweep tries to do without it.
    saved: Vec<Beam>,
    patches: Vec<SeenPatch>,
    half_widths: HalfWidths,
}

impl BeamMemory {
    /// Makes room for any view of this radius in which only opaque tiles end rays.
    pub fn reserve(&mut self, radius: usize) {
        for beams in [&mut self.present, &mut self.arrived] {
            beams.clear();
            // A wall or its corner leaves at most two beams in a tile.
            beams.reserve_exact(4 * radius + 4);
        }
        self.patches.clear();
        self.patches.reserve_exact(radius / 16 + 2);
        self.half_widths.by_depth.clear();
        self.half_widths.by_depth.reserve_exact(radius + 1 + BAND_DEPTHS);
    }
}

/// The greatest column in a range at each depth. Each takes a square root, so they are kept.
#[derive(Debug, Default)]
struct HalfWidths {
    range: Option<SightRange>,
    by_depth: Vec<i16>,
}

impl HalfWidths {
    #[inline]
    fn of_band(&mut self, range: SightRange, passed: i32) -> [i16; BAND_DEPTHS] {
        if self.range != Some(range) {
            self.range = Some(range);
            self.by_depth.clear();
        }
        while self.by_depth.len() <= passed as usize + BAND_DEPTHS {
            let depth = (self.by_depth.len() as u32).min(range.radius());
            self.by_depth.push(range.half_width(depth) as i16);
        }
        self.by_depth[passed as usize + 1..].as_chunks().0[0]
    }
}

/// One quadrant of one view.
pub(super) struct Sweep<'a> {
    scene: &'a Scene<'a>,
    quadrant: Quadrant,
    /// Whether the whole view is known to be plain.
    is_plain: bool,
    most_strips: usize,
    pub last_depth: i32,
    /// The outermost columns on the map.
    first_column: i32,
    last_column: i32,
    cone: Option<(Slope, Slope)>,
}

/// How far a sweep has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The last depth that it has crossed.
    depth: i32,
    /// The outermost columns that it has read.
    first_column: i32,
    last_column: i32,
    /// `Some` while beams do not count their haze. No ray has gathered more than this.
    haze_bound: Option<u32>,
}

/// Why a sweep has stopped.
#[derive(PartialEq)]
enum SweepEnd {
    Finished,
    /// Haze has split the beams into too many.
    Frayed,
    /// Haze that was not counted may have ended a ray.
    HazeMatters,
}

impl<'a> Sweep<'a> {
    /// `None` if the cone leaves this quadrant out.
    #[inline]
    pub fn new(
        scene: &'a Scene<'a>,
        quadrant: Quadrant,
        is_plain: bool,
        most_strips: usize,
    ) -> Option<Self> {
        let cone = match scene.viewport.cone {
            Some(cone) => Some(cone.slopes_in(quadrant)?),
            None => None,
        };
        let (min, max) = (scene.viewport.extent.min(), scene.viewport.extent.max() - 1);
        Some(Self {
            scene,
            quadrant,
            is_plain,
            most_strips,
            last_depth: quadrant.depth_of(min).max(quadrant.depth_of(max)),
            first_column: quadrant.column_of(min),
            last_column: quadrant.column_of(max),
            cone,
        })
    }

    /// Takes the present beams from the depth `passed` as far as `limit`, and returns bounds around
    /// every place that they touched.
    ///
    /// What they see is appended to `seen` depth by depth: in the order of a view's strips, or in the
    /// reverse of that where lines fall as depth grows.
    pub fn run(
        &self,
        passed: i32,
        limit: i32,
        memory: &mut BeamMemory,
        seen: &mut Vec<Strip>,
    ) -> Result<Bounds, TooLarge> {
        let last = self.last_depth.min(limit);
        let mut progress =
            Progress { depth: passed, first_column: 0, last_column: 0, haze_bound: None };
        // Whoever takes the beams on from an earlier depth needs their haze.
        let may_drop_haze = self.scene.can_haze_end_rays() && last == self.last_depth;
        if self.follow(last, may_drop_haze, &mut progress, memory, seen)? == SweepEnd::Frayed {
            self.follow_frayed(&mut progress, memory, seen)?;
        }
        let near_corner = self.quadrant.place(0, progress.first_column);
        let far_corner =
            self.quadrant.place(progress.depth.min(self.last_depth), progress.last_column);
        Ok(Bounds::spanning(near_corner, far_corner))
    }

    /// Light haze frays beams into a number that grows with the square of the depth. So this first
    /// tries without it, and adds up the worst tile of each depth to see whether that was right.
    #[cold]
    fn follow_frayed(
        &self,
        progress: &mut Progress,
        memory: &mut BeamMemory,
        seen: &mut Vec<Strip>,
    ) -> Result<(), TooLarge> {
        let (start, strip_count) = (*progress, seen.len());
        core::mem::swap(&mut memory.present, &mut memory.saved);
        memory.present.clear();
        for mut beam in memory.saved.iter().copied() {
            progress.haze_bound = progress.haze_bound.max(Some(beam.occlusion.haze));
            beam.occlusion.haze = 0;
            beam.append_to(&mut memory.present);
        }
        if self.follow(self.last_depth, false, progress, memory, seen)? == SweepEnd::HazeMatters {
            core::mem::swap(&mut memory.present, &mut memory.saved);
            seen.truncate(strip_count);
            *progress = start;
            self.follow(self.last_depth, false, progress, memory, seen)?;
        }
        Ok(())
    }

    fn follow(
        &self,
        last_depth: i32,
        stops_if_frayed: bool,
        progress: &mut Progress,
        memory: &mut BeamMemory,
        seen: &mut Vec<Strip>,
    ) -> Result<SweepEnd, TooLarge> {
        while progress.depth < last_depth {
            self.trim_to_cone(&mut memory.present, progress.depth + 1);
            if memory.present.is_empty() {
                break;
            }
            if seen.len() > self.most_strips {
                return Err(TooLarge);
            }
            // Walls alone never leave this many beams.
            if stops_if_frayed && memory.present.len() > 4 * progress.depth as usize + 16 {
                return Ok(SweepEnd::Frayed);
            }
            let passed = progress.depth;
            self.cross_band(((last_depth - passed) as usize).min(BAND_DEPTHS), progress, memory);
            self.write_band(&memory.patches, passed, (progress.depth - passed) as usize, seen);
            if progress.haze_bound.is_some_and(|haze| self.scene.context.rule.is_too_hazy(haze)) {
                return Ok(SweepEnd::HazeMatters);
            }
        }
        Ok(SweepEnd::Finished)
    }

    /// Takes the present beams on by `depths`, and leaves what they saw in the memory's patches.
    #[inline]
    fn cross_band(&self, depths: usize, progress: &mut Progress, memory: &mut BeamMemory) {
        let passed = progress.depth;
        let half_widths = memory.half_widths.of_band(self.scene.viewport.range, passed);
        // A ray that has left the map or the range never comes back.
        let first_column = self.first_column.max(-i32::from(half_widths[0]));
        let last_column = self.last_column.min(half_widths[0].into());
        if first_column >= -passed || last_column <= passed {
            let borders = Borders::at(passed + 1);
            keep_within(
                &mut memory.present,
                borders.below(first_column),
                borders.below(last_column + 1),
            );
        }

        memory.arrived.clear();
        memory.patches.clear();
        let mut most_haze = progress.haze_bound.map(|_| [0; BAND_DEPTHS]);
        while let Some(mut patch) = Patch::split_off(&mut memory.present, passed, depths) {
            patch.first_read = patch.first_read.max(first_column);
            patch.last_read = patch.last_read.min(last_column);
            let index = memory.patches.len();
            memory.patches.push(SeenPatch::nothing_in(&patch));
            self.cross_patch(&patch, &half_widths, most_haze.as_mut(), memory);
            let (higher, seen) = memory.patches.split_at_mut(index);
            // Both quadrants see the same of a diagonal, so only rows report it.
            seen[0].keep_within(&half_widths, passed + i32::from(self.quadrant.spans_rows()));
            if let Some(higher) = higher.last_mut() {
                higher.take_overlap(&mut seen[0]);
            }
            progress.depth = progress.depth.max(seen[0].deepest);
            progress.first_column = progress.first_column.min(patch.first_read);
            progress.last_column = progress.last_column.max(patch.last_read);
        }
        memory.arrived.iter().rev().for_each(|beam| beam.append_to(&mut memory.present));
        if let (Some(bound), Some(most_haze)) = (&mut progress.haze_bound, most_haze) {
            *bound += most_haze.into_iter().map(u32::from).sum::<u32>();
        }
    }

    /// Reads a patch and takes its beams across, into the last of the memory's patches.
    ///
    /// If `most_haze` is given, the beams do not count
    /// their haze, and it is raised to the worst tile of each depth instead.
    #[inline]
    fn cross_patch(
        &self,
        patch: &Patch,
        half_widths: &[i16; BAND_DEPTHS],
        most_haze: Option<&mut [u8; BAND_DEPTHS]>,
        memory: &mut BeamMemory,
    ) {
        let BeamMemory { block, present, arrived, fronts, patches, .. } = memory;
        let Some(result) = patches.last_mut() else { return };
        let context = &self.scene.context;
        // It begins one depth early, where the steps into the patch come from.
        let raster = Raster {
            start: self.quadrant.place(patch.passed, patch.first_read),
            next_line: self.quadrant.forward(),
            len: (patch.last_read - patch.first_read + 1) as u32,
        };
        let (survey, is_over_hills) = self.survey(patch, raster, present);
        let skipped = patch.first_read - patch.first_column;
        if survey == Survey::Plain && context.rule.corners == Corners::Open && !is_over_hills {
            let mut walls = [0; BAND_DEPTHS];
            let lines = &mut walls[..patch.depths];
            read_opaque(&context.terrain, raster.moved(raster.next_line), lines, || {
                block.spare_runs()
            });
            if skipped > 0 {
                walls = walls.map(|walls| walls << skipped);
            }
            return FlatPatch { patch, walls: &walls, marks: None }.cross(present, arrived, result);
        }

        let counts_haze = most_haze.is_none();
        match most_haze {
            Some(most) => {
                block.read_with_most_haze(self.scene, raster, survey, &mut most[..patch.depths])
            }
            None => block.read(self.scene, raster, patch.depths + 1, survey),
        }
        if is_over_hills {
            let context = context.over(&*block);
            return HillPatch {
                patch,
                context,
                half_widths,
                counts_haze,
                heights: self.scene.viewport.heights,
            }
            .cross(present, arrived, fronts, result);
        }
        let too_high = band_words(skipped, |line| block.hidden[line]);
        let marks = MarkedTiles {
            with_steps: band_words(skipped, |line| block.steps.any(line)),
            with_haze: band_words(skipped, |line| if counts_haze { block.hazy[line] } else { 0 }),
            block,
            rule: &context.rule,
        };
        let walls = band_words(skipped, |line| block.opaque[line] | block.hidden[line]);
        FlatPatch { patch, walls: &walls, marks: Some(marks) }.cross(present, arrived, result);
        result.seen.iter_mut().zip(too_high).for_each(|(seen, too_high)| *seen &= !too_high);
    }

    /// What a patch holds, and whether height matters in it. It also does on flat ground behind hills.
    #[inline]
    fn survey(&self, patch: &Patch, raster: Raster, beams: &[Beam]) -> (Survey, bool) {
        if self.is_plain {
            return (Survey::Plain, false);
        }
        let survey = self.scene.survey(raster.bounds(patch.depths + 1));
        let has_horizon = |beam: &Beam| beam.occlusion.horizon.rise != Pitch::DOWN.rise;
        let is_over_hills =
            survey == Survey::Hills || beams[patch.first_beam..].iter().any(has_horizon);
        // Ground that is only harmless is not level, and a beam with a horizon needs the true targets.
        let needs_ground = is_over_hills && self.scene.viewport.heights != Heights::Exact;
        (if needs_ground { Survey::Hills } else { survey }, is_over_hills)
    }

    /// Appends a strip for each of `depths` lines of each patch. The patches are in falling order.
    #[inline]
    fn write_band(&self, patches: &[SeenPatch], passed: i32, depths: usize, seen: &mut Vec<Strip>) {
        let (start, sign) = (seen.len(), self.quadrant.sign());
        let origin = self.scene.viewport.origin;
        let first_line = self.quadrant.line_of(origin) + sign * passed;
        seen.resize(start + depths * patches.len(), Strip::default());
        for (index, patch) in patches.iter().enumerate() {
            let skipped = (self.first_column - patch.first_column).max(0);
            let on_map = bits_between(0, self.last_column - patch.first_column);
            let first = self.quadrant.column_of(origin) + (patch.first_column + skipped);
            let mut line = first_line;
            let mut slot = start + if sign < 0 { index } else { patches.len() - 1 - index };
            for bits in &patch.seen[..depths] {
                line += sign;
                seen[slot] = Strip { line, first, bits: (bits & on_map) >> skipped };
                slot += patches.len();
            }
        }
    }

    /// Drops the rays that pass no tile of the cone from `depth` on.
    #[inline]
    fn trim_to_cone(&self, beams: &mut Vec<Beam>, depth: i32) {
        let Some((low, high)) = self.cone else { return };
        // In 256ths: the width of a tile at `depth`, and the rounding of the cone's slopes.
        let margin = 256 / depth + 2;
        let (low, high) = (low.column_below(256) - margin, high.column_above(256) + margin);
        keep_within(beams, Slope::new(low, 256), Slope::new(high, 256));
    }
}

/// The lines of a patch from those of its block, which begins one line earlier and `skipped` bits
/// later.
#[inline]
fn band_words(skipped: i32, of_line: impl Fn(usize) -> u64) -> BandWords {
    core::array::from_fn(|line| of_line(line + 1) << skipped)
}

#[inline]
fn keep_within(beams: &mut Vec<Beam>, low: Slope, high: Slope) {
    beams.retain_mut(|beam| {
        *beam = beam.within(low, high);
        beam.has_rays()
    });
}
