//! Taking the beams of one octant outward, band by band.

use alloc::vec::Vec;

use super::flat::FlatPatch;
use super::hills::HillPatch;
use super::launch::{Beam, RangeLines};
use crate::bits::bits_below;
use crate::fov::caster::TooLarge;
use crate::fov::read::{Block, PATCH_LINES, Patch, PatchLines, PatchWords, Survey};
use crate::fov::scene::{Heights, Scene};
use crate::fov::view::Strip;
use crate::map::Bounds;
use crate::sight::geometry::{Borders, Octant, Slope};
use crate::sight::rule::Pitch;

/// The number of depths in a band. It is small, so that little is read in vain behind the last wall, and beams in
/// haze merge often.
const BAND: usize = 9;

/// The working memory of a sweep.
#[derive(Debug, Default)]
pub(in crate::fov) struct BeamMemory {
    /// The other kernels read the map through this block too, before the beams set out.
    pub block: Block,
    /// The beams that have come as far as the sweep, in rising order.
    pub present: Vec<Beam>,
    pub(super) arrived: Vec<Beam>,
    fronts: [Vec<Beam>; 2],
    /// A copy of the beams with their haze, kept while the sweep tries to go on without counting haze.
    saved: Vec<Beam>,
    pub(super) lines: PatchLines,
    pub(super) range: RangeLines,
    /// The tiles seen in the present patch. It is empty between patches.
    seen: PatchWords,
    /// The strips of a band, patch by patch.
    band: Vec<Strip>,
}

impl BeamMemory {
    /// Makes room for any view of this radius in which only opaque tiles end rays.
    pub fn reserve(&mut self, radius: usize) {
        for beams in [&mut self.present, &mut self.arrived] {
            // A wall or its corner leaves at most two beams in a tile.
            beams.reserve_exact(2 * radius + 4);
        }
        self.band.reserve_exact(2 * PATCH_LINES);
        self.range.reserve(radius.max(46) + PATCH_LINES);
    }
}

/// Beams on their way through one patch.
pub(super) struct Crossing<'a> {
    /// The patch's own are those from `first_beam` on, in rising order. They are taken off.
    pub beams: &'a mut Vec<Beam>,
    pub first_beam: usize,
    /// Those that come through are added here, in falling order.
    pub arrived: &'a mut Vec<Beam>,
    /// The tiles seen. Some of them may be out of range or off the map.
    pub seen: &'a mut PatchWords,
    /// The last line that any beam has come to.
    pub last_line: usize,
}

/// One octant of one view.
pub(super) struct Sweep<'a> {
    scene: &'a Scene<'a>,
    octant: Octant,
    /// What the plan knows of all of the view.
    known: Option<Survey>,
    most_strips: usize,
    /// The last depth and the last column that are within the radius and on the map.
    pub last_depth: i32,
    last_column: i32,
    /// The least and the greatest slope of the cone, in 256ths.
    cone: Option<[i32; 2]>,
}

/// How far a sweep has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The last depth that it has crossed, and the last column that it has read.
    depth: i32,
    column: i32,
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
    /// `None` if the cone has no tile in this octant beyond the depth `passed`.
    #[inline(always)]
    pub fn new(
        scene: &'a Scene<'a>,
        octant: Octant,
        passed: i32,
        known: Option<Survey>,
        most_strips: usize,
    ) -> Option<Self> {
        let cone = match scene.viewport.cone {
            Some(cone) => Some(cone.by_octants().slopes_in(octant, passed + 1)?),
            None => None,
        };
        let extent = scene.viewport.extent;
        let (last_depth, last_column) = octant.room(extent.min(), extent.max() - 1);
        Some(Self { scene, octant, known, most_strips, last_depth, last_column, cone })
    }

    /// Takes the present beams from the depth `passed` as far as `limit`, and returns bounds around
    /// every place that they touched. What they see is appended to `seen`, in rising order.
    #[inline(always)]
    pub fn run(
        &self,
        passed: i32,
        limit: i32,
        memory: &mut BeamMemory,
        seen: &mut Vec<Strip>,
    ) -> Result<Bounds, TooLarge> {
        let last = self.last_depth.min(limit);
        let mut progress = Progress { depth: passed, column: 0, haze_bound: None };
        // Whoever takes the beams on from an earlier depth needs their haze.
        let may_drop_haze =
            self.known.is_none() && self.scene.can_haze_end_rays() && last == self.last_depth;
        if self.follow(last, may_drop_haze, &mut progress, memory, seen)? == SweepEnd::Frayed {
            self.follow_frayed(&mut progress, memory, seen)?;
        }
        let far_corner = self.octant.place(progress.depth.min(self.last_depth), progress.column);
        Ok(Bounds::spanning(glam::IVec2::ZERO, far_corner))
    }

    /// Light haze *frays* beams: it splits them into a number that grows with the square of the depth. So this first
    /// goes on without counting haze, and adds up the haziest tile of each depth. If that sum passes the limit, it
    /// starts again and counts the haze.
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

    #[inline(never)]
    fn follow(
        &self,
        last_depth: i32,
        stops_if_frayed: bool,
        progress: &mut Progress,
        memory: &mut BeamMemory,
        seen: &mut Vec<Strip>,
    ) -> Result<SweepEnd, TooLarge> {
        while progress.depth < last_depth && !memory.present.is_empty() {
            if seen.len() > self.most_strips {
                return Err(TooLarge);
            }
            // Walls alone never leave this many beams.
            if stops_if_frayed && memory.present.len() > 2 * progress.depth as usize + 8 {
                return Ok(SweepEnd::Frayed);
            }
            self.cross_band(
                BAND.min((last_depth - progress.depth) as usize),
                progress,
                memory,
                seen,
            );
            if progress.haze_bound.is_some_and(|haze| self.scene.context.rule.is_too_hazy(haze)) {
                return Ok(SweepEnd::HazeMatters);
            }
            if progress.depth < self.last_depth {
                memory.arrived.iter().rev().for_each(|beam| beam.append_to(&mut memory.present));
            }
        }
        Ok(SweepEnd::Finished)
    }

    /// Takes the present beams on by `depths`, to the memory's `arrived`, and appends what they saw.
    #[inline(always)]
    fn cross_band(
        &self,
        depths: usize,
        progress: &mut Progress,
        memory: &mut BeamMemory,
        strips: &mut Vec<Strip>,
    ) {
        let BeamMemory { block, present, arrived, fronts, lines, range, seen, band, .. } = memory;
        let (scene, passed, start) = (self.scene, progress.depth, strips.len());
        let last_column = self.last_column.min(range.prepare(scene.viewport.range, passed));
        trim(present, passed + 1, last_column, self.cone);
        arrived.clear();

        let mut most_haze = progress.haze_bound.map(|_| [0; BAND]);
        let mut patch_count = 0;
        while let Some((first_beam, columns)) = split_off_patch(present, passed, depths) {
            let last_column = columns[1].min(last_column);
            let first_column = columns[0];
            let patch = &Patch { octant: self.octant, passed, depths, first_column, last_column };
            let in_range = range.of_patch(patch);
            let mut crossing = Crossing { beams: present, first_beam, arrived, seen, last_line: 0 };
            let is_over_hills = if self.known == Some(Survey::Plain) {
                lines.read(scene, patch, None, block);
                false
            } else {
                self.read(patch, &crossing.beams[first_beam..], most_haze.as_mut(), lines, block)
            };
            if is_over_hills {
                let (context, heights) = (scene.context.over(&*block), scene.viewport.heights);
                HillPatch { patch, context, in_range, heights }.cross(&mut crossing, fronts);
            } else {
                FlatPatch { patch, lines, in_range, block, rule: &scene.context.rule }
                    .cross(&mut crossing);
            }

            let is_only_patch = first_beam == 0 && patch_count == 0;
            let written = if is_only_patch { crossing.last_line } else { depths };
            write_patch(patch, crossing.seen, written, in_range, strips);
            patch_count += 1;
            progress.depth = progress.depth.max(passed + crossing.last_line as i32);
            progress.column = progress.column.max(last_column);
        }
        if patch_count > 1 {
            sort_band(&mut strips[start..], depths, band);
        }
        if let (Some(bound), Some(most_haze)) = (&mut progress.haze_bound, most_haze) {
            *bound += most_haze.into_iter().map(u32::from).sum::<u32>();
        }
    }

    /// Reads a patch that may have anything into `lines` and `block`, and returns whether height matters in it.
    /// Height also matters on flat ground behind hills.
    ///
    /// If `most_haze` is given, the `beams` do not count their haze, and it is raised to the worst tile of each
    /// depth instead.
    #[inline(never)]
    fn read(
        &self,
        patch: &Patch,
        beams: &[Beam],
        most_haze: Option<&mut [u8; BAND]>,
        lines: &mut PatchLines,
        block: &mut Block,
    ) -> bool {
        let (scene, places) = (self.scene, patch.places());
        let survey = scene.survey(places);
        let has_horizon = |beam: &Beam| beam.occlusion.horizon.rise != Pitch::DOWN.rise;
        let is_over_hills = survey == Survey::Hills
            || (scene.viewport.heights != Heights::Ignored && beams.iter().any(has_horizon));
        let thin_walls = scene
            .packed
            .thin_walls()
            .filter(|_| survey == Survey::Flat && scene.lacks_haze(places));
        if !is_over_hills && (survey == Survey::Plain || thin_walls.is_some()) {
            lines.read(scene, patch, thin_walls, block);
            return false;
        }

        // A survey calls harmless ground flat although it may be uneven. A beam with a horizon needs the true height
        // of each target.
        let needs_ground = is_over_hills && scene.viewport.heights != Heights::Exact;
        let survey = if needs_ground { Survey::Hills } else { survey };
        match most_haze {
            Some(most) => {
                block.read_most_haze(scene, patch.raster(), survey, &mut most[..patch.depths])
            }
            None => block.read_planes(scene, patch.raster(), patch.depths + 1, survey),
        }
        if is_over_hills {
            block.find_steps(scene.context.rule.corners, survey);
        } else {
            lines.copy_block(scene, patch, survey, block);
        }
        is_over_hills
    }
}

/// Drops the rays that are beyond `last_column` at `depth`, since they never come back, and those that pass no tile of
/// a cone from there on. Its `slopes` are in 256ths.
#[inline(always)]
pub(super) fn trim(beams: &mut Vec<Beam>, depth: i32, last_column: i32, slopes: Option<[i32; 2]>) {
    let mut keep_within = |low: Slope, high: Slope| {
        beams.retain_mut(|beam| {
            *beam = beam.within(low, high);
            beam.has_rays()
        });
    };
    if last_column < depth {
        keep_within(Slope::ZERO, Borders::at(depth).below(last_column + 1));
    }
    if let Some([low, high]) = slopes {
        // The width of a tile at `depth`, and the rounding of the cone's slopes.
        let margin = 256 / depth + 2;
        keep_within(Slope::new(low - margin, 256), Slope::new(high + margin, 256));
    }
}

/// Sets apart the highest of `beams` that stay within 63 columns for `depths` depths behind `passed`, cutting one
/// if need be. Returns the index of the first, and those columns. `None` if there are no beams.
#[inline(always)]
fn split_off_patch(beams: &mut Vec<Beam>, passed: i32, depths: usize) -> Option<(usize, [i32; 2])> {
    let last_column = beams.last()?.high.column_below(passed + depths as i32);
    let mut first_beam = 0;
    if beams[0].low.column_above(passed) < last_column - 62 {
        let floor = Slope::border(last_column - 62, passed);
        first_beam = beams.iter().rposition(|beam| beam.low.is_below(floor))? + 1;
        let cut = beams[first_beam - 1];
        if floor.is_below(cut.high) {
            beams[first_beam - 1].high = floor;
            beams.insert(first_beam, Beam { low: floor, ..cut });
        }
    }
    Some((first_beam, [beams[first_beam].low.column_above(passed), last_column]))
}

/// Appends a strip for each of the first `count` lines that beams have crossed, with the tiles that are in range
/// and belong to the octant. It leaves `seen` empty.
#[inline(always)]
fn write_patch(
    patch: &Patch,
    seen: &mut PatchWords,
    count: usize,
    in_range: &PatchWords,
    strips: &mut Vec<Strip>,
) {
    let Patch { octant, passed, first_column: first, last_column, .. } = *patch;
    let (first_own, last_own) = octant.own_columns(passed);
    let columns = bits_below((last_column + 1 - first) as u32) & !u64::from(first < first_own);
    // Rays never get beyond the diagonal, so only that may belong to another octant. It moves up with each depth.
    let mut not_own = 1_u64.unbounded_shl((last_own + 1 - first) as u32);
    let start = strips.len();
    strips.resize(start + count, Strip::default());
    for (strip, line) in strips[start..].iter_mut().zip(1..PATCH_LINES) {
        not_own <<= 1;
        let bits = core::mem::take(&mut seen[line]) & in_range[line] & columns & !not_own;
        *strip = Strip { line: passed + line as i32, first, bits };
    }
}

/// Puts the strips of a band in rising order, with no tile in two of them. They come patch by patch, from the
/// highest patch.
fn sort_band(strips: &mut [Strip], depths: usize, spare: &mut Vec<Strip>) {
    spare.clear();
    spare.extend_from_slice(strips);
    for (line, sorted) in strips.chunks_mut(spare.len() / depths).enumerate() {
        let mut patches = spare.chunks(depths).rev().map(|patch| patch[line]);
        let Some(mut lower) = patches.next() else { continue };
        for (slot, mut higher) in sorted.iter_mut().zip(patches) {
            let apart = (higher.first - lower.first) as u32;
            higher.bits |= lower.bits.unbounded_shr(apart);
            *slot = Strip { bits: lower.bits & !u64::MAX.unbounded_shl(apart), ..lower };
            lower = higher;
        }
        sorted[sorted.len() - 1] = lower;
    }
}
