//! Beams on a stored map without haze or heights, in a range whose octants fit in a word.
//!
//! That is the commonest use of beams, and it needs little of what a [sweep](super::sweep) does. Each band is one patch
//! from the axis on, and is long, since a stored map is cheap to read.

use super::flat::FlatPatch;
use super::launch::OutgoingRays;
use super::sweep::{BeamMemory, Crossing, trim};
use crate::bits::bits_below;
use crate::fov::read::{HANDOVER, PATCH_LINES, Patch, PatchWords, Survey};
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::map::{BitPlane, Bounds, LazyPlane};
use crate::sight::geometry::Octant;

/// The depth at which the first band ends and the second begins. No third is needed.
const SECOND_BAND: i32 = (HANDOVER + PATCH_LINES - 1) as i32;

pub(super) struct StoredSweep<'a> {
    scene: &'a Scene<'a>,
    opaque: &'a BitPlane,
    thin_walls: Option<&'a [LazyPlane; 3]>,
}

impl<'a> StoredSweep<'a> {
    /// `None` unless the view is of this kind, going by what its plan has made `known`.
    #[inline]
    pub fn new(scene: &'a Scene<'a>, known: Option<Survey>) -> Option<Self> {
        let thin_walls = match known? {
            Survey::Plain => None,
            _ => Some(scene.packed.thin_walls()?).filter(|_| !scene.packed.has_no_thin_walls()),
        };
        // The rays that are in range in the second band stay within 63 columns to its end.
        let range = scene.viewport.range;
        let fits = range.radius() <= 64 && !range.contains([i64::from(SECOND_BAND); 2]);
        Some(Self { scene, opaque: scene.packed.opaque.filter(|_| fits)?, thin_walls })
    }

    /// Follows the `near` rays on from the handover, and adds what they see to `view`. Returns bounds around the
    /// places that they touched.
    #[inline(always)]
    pub fn run(&self, near: &dyn OutgoingRays, memory: &mut BeamMemory, view: &mut View) -> Bounds {
        let viewport = &self.scene.viewport;
        let (min, max) = (viewport.extent.min(), viewport.extent.max() - 1);
        let cone = viewport.cone.map(|cone| cone.by_octants());
        let second_column = memory.range.prepare(viewport.range, SECOND_BAND);
        let (mut low, mut high) = (glam::IVec2::ZERO, glam::IVec2::ZERO);
        for octant in Octant::ALL {
            let slopes = match cone.map(|cone| cone.slopes_in(octant, HANDOVER as i32 + 1)) {
                Some(None) => continue,
                slopes => slopes.flatten(),
            };
            memory.present.clear();
            near.add_beams(octant, &mut memory.present);
            if slopes.is_some() {
                trim(&mut memory.present, HANDOVER as i32 + 1, i32::MAX, slopes);
            }
            let (last_depth, last_column) = octant.room(min, max);
            if memory.present.is_empty() || last_depth <= HANDOVER as i32 {
                continue;
            }
            let band = |passed: i32| {
                let depths = (last_depth - passed).min(PATCH_LINES as i32 - 1);
                let last_column = last_column.min(passed + depths).min(62);
                Patch { octant, passed, depths: depths as usize, first_column: 0, last_column }
            };
            let highest = memory.present[memory.present.len() - 1].high;
            let mut depth = self.cross(&band(HANDOVER as i32), memory, view);
            if last_depth > SECOND_BAND && !memory.arrived.is_empty() {
                memory.present.extend(memory.arrived.iter().rev());
                trim(&mut memory.present, SECOND_BAND + 1, last_column.min(second_column), slopes);
                depth = self.cross(&band(SECOND_BAND), memory, view);
            }
            view.end_octant(viewport.origin, octant);
            let corner = octant.place(depth, last_column.min(highest.column_below(depth)));
            (low, high) = (low.min(corner), high.max(corner));
        }
        Bounds::spanning(low, high)
    }

    /// Takes the present beams through a patch, and appends what they see. Returns the last depth that any came to.
    #[inline(always)]
    fn cross(&self, patch: &Patch, memory: &mut BeamMemory, view: &mut View) -> i32 {
        let BeamMemory { block, present, arrived, lines, range, .. } = memory;
        lines.read_stored(self.scene, patch, self.opaque, self.thin_walls);
        arrived.clear();
        let (in_range, own) = range.beside_axis(patch);
        let seen = &mut PatchWords::default();
        let mut crossing = Crossing { beams: present, first_beam: 0, arrived, seen, last_line: 0 };
        FlatPatch { patch, lines, in_range, block, rule: &self.scene.context.rule }
            .cross(&mut crossing);

        let (passed, count) = (patch.passed, crossing.last_line.min(PATCH_LINES - 1));
        let columns =
            bits_below(patch.last_column as u32 + 1) & !u64::from(patch.octant.is_mirrored());
        let seen = &*crossing.seen;
        view.strips.extend((1..count + 1).map(move |line| Strip {
            line: passed + line as i32,
            first: 0,
            bits: seen[line % PATCH_LINES] & own[line % PATCH_LINES] & columns,
        }));
        passed + count as i32
    }
}
