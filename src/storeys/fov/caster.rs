//! Filling a view across storeys, one eye after another. An eye's *findings* are what it has seen and touched on each
//! storey so far.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec3;

use super::sweep::{StoreySweep, SweepMemory};
use super::walls::WallSearch;
use crate::bitmap::{Reach, Region};
use crate::bits::{Run, low_bits};
use crate::fov::{Assembly, Canvas, Caster, Fov, TooLarge, ViewRequest};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::read::{DynMap, Raster};
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::read::{DynStack, LocalStack, StackShape};

/// A view that is wanted.
pub(crate) struct ViewRequest3d<'a> {
    pub sight: &'a Sight,
    pub viewer: IVec3,
    /// Work on a view stops once it is certain to reach into more chunks than this, on all storeys together.
    pub most_chunks: u64,
    /// A callback that is given areas of storeys which together hold every cell whose change could change the view.
    pub reach: Option<&'a mut dyn FnMut(i32, Bounds)>,
}

/// Casts views across storeys. It holds only working memory, which each call starts afresh.
#[derive(Debug, Default)]
pub(crate) struct Caster3d {
    eye: EyeCaster3d,
    /// What one eye of a large body sees.
    part: ByStorey<Fov>,
}

/// A copy needs none of the working memory.
impl Clone for Caster3d {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Caster3d {
    /// If the view is too large, `view` is left with a part of it.
    pub fn fill(
        &mut self,
        stack: &DynStack<'_>,
        mut request: ViewRequest3d<'_>,
        view: &mut ByStorey<Fov>,
    ) -> Result<(), TooLarge> {
        let ViewRequest3d { sight, viewer, most_chunks, .. } = request;
        let sight_of_eye = sight.with_body(1, 1);
        view.reset(viewer.z);
        for (index, eye) in sight.eyes_3d(stack, viewer).enumerate() {
            let job = EyeJob { stack, sight: &sight_of_eye, eye, most_chunks };
            if index == 0 {
                self.eye.cast(job, view)?;
            } else {
                self.eye.cast(job, &mut self.part)?;
                self.part.iter().for_each(|(z, part)| *view.get_or_default(z) |= part);
            }
            if let Some(report) = &mut request.reach {
                for (z, storey) in self.eye.findings.iter() {
                    storey.reach.areas().for_each(|area| report(z, area));
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct EyeJob<'a> {
    stack: &'a DynStack<'a>,
    sight: &'a Sight,
    eye: IVec3,
    most_chunks: u64,
}

impl EyeJob<'_> {
    /// The storeys that are in range and on the map.
    fn storeys(&self) -> Range<i32> {
        self.stack.shape.storeys_around(self.eye.z, self.sight.vertical_reach())
    }
}

#[derive(Debug, Default)]
struct EyeCaster3d {
    flat: Caster,
    findings: Findings3d,
    sweep: SweepMemory,
    assembly: Assembly,
    walls: Vec<(i32, Run)>,
}

impl EyeCaster3d {
    fn cast(&mut self, job: EyeJob<'_>, view: &mut ByStorey<Fov>) -> Result<(), TooLarge> {
        let own = job.eye.z;
        view.reset(own);
        self.findings.reset(own);
        self.cast_own_storey(job, view.get_or_default(own))?;
        if job.sight.is_unobstructed() {
            return self.copy_to_all_storeys(job, view);
        }

        let storeys = job.storeys();
        let reach = &self.findings.get_or_default(own).reach;
        let [down, up] = [own.checked_sub(1), Some(own + 1)].map(|other| {
            let other = other.filter(|other| storeys.contains(other));
            other.map_or(Opening::None, |other| Opening::between(job.stack, own, other, reach))
        });
        if down.max(up) == Opening::None {
            return Ok(());
        }
        let open_storeys = |least: Opening| {
            let start = if down >= least { storeys.start } else { own };
            start..if up >= least { storeys.end } else { own + 1 }
        };
        if down.max(up) == Opening::Open {
            self.sweep(job, open_storeys(Opening::Open))?;
        }
        let canvas = self.findings.get_or_default(own).canvas(job.eye.truncate());
        canvas.add_view(&view.get_or_default(own).view);
        canvas.settle();
        self.add_walls(job, open_storeys(Opening::OntoWalls));

        for z in self.findings.used().filter(|&z| z != own) {
            if let Some(canvas) = self.findings.get_or_default(z).seen_mut() {
                canvas.copy_into(&mut view.get_or_default(z).view);
            }
        }
        Ok(())
    }

    fn cast_own_storey(&mut self, job: EyeJob<'_>, fov: &mut Fov) -> Result<(), TooLarge> {
        let EyeJob { stack, sight, eye, most_chunks } = job;
        let reach = &mut |area| self.findings.add_reach(&stack.shape, eye.z..eye.z + 1, area);
        let mut request = ViewRequest::new(sight, eye.truncate()).within_chunks(most_chunks);
        request.reach = Some(reach);
        request.needs_rows = true;
        stack.on_storey(eye.z, |map| self.flat.fill(map, &mut request, &mut fov.view))?;
        self.findings.check_chunks(most_chunks)
    }

    /// For a sight that nothing obstructs, once its own storey is cast.
    fn copy_to_all_storeys(
        &mut self,
        job: EyeJob<'_>,
        view: &mut ByStorey<Fov>,
    ) -> Result<(), TooLarge> {
        let reach = self.findings.get_or_default(job.eye.z).reach.clone();
        if reach.chunk_count().saturating_mul(job.storeys().len() as u64) > job.most_chunks {
            return Err(TooLarge);
        }
        let own = view.get_or_default(job.eye.z).clone();
        for z in job.storeys() {
            view.get_or_default(z).clone_from(&own);
            self.findings.get_or_default(z).reach.clone_from(&reach);
        }
        Ok(())
    }

    /// Leaves the clear cells seen on other storeys in the findings, as tiles.
    fn sweep(&mut self, job: EyeJob<'_>, storeys: Range<i32>) -> Result<(), TooLarge> {
        let rays = LocalStack::new(job.stack, job.sight, job.eye);
        StoreySweep::new(&rays, job.sight, storeys, job.most_chunks)
            .run(&mut self.sweep, &mut self.findings)?;
        for z in self.findings.used() {
            let storey = self.findings.get_or_default(z);
            let Some(canvas) = storey.seen_mut() else { continue };
            if !rays.frame.is_direct() {
                canvas.copy_into(&mut self.assembly.part);
                self.assembly.canvas.reset(job.eye.truncate());
                self.assembly.add_part(&rays.frame, job.sight, job.stack.bounds());
                core::mem::swap(canvas, &mut self.assembly.canvas);
            }
            canvas.settle();
        }
        Ok(())
    }

    fn add_walls(&mut self, EyeJob { stack, sight, eye, .. }: EyeJob<'_>, storeys: Range<i32>) {
        // The walls are kept apart until all are found, since only clear cells show their neighbours.
        self.walls.clear();
        let search = WallSearch { stack, sight, eye, findings: &self.findings };
        for z in self.findings.used().filter(|z| *z != eye.z && storeys.contains(z)) {
            search.find(z, &mut self.walls);
        }
        for &(z, row) in &self.walls {
            self.findings.get_or_default(z).canvas(eye.truncate()).add(row);
        }
    }
}

/// How well the eye's storey is shut off from a neighbouring one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Opening {
    /// By floors, so nothing is seen there.
    None,
    /// By floors and opaque cells, as among voxels. Only those cells are seen.
    OntoWalls,
    Open,
}

impl Opening {
    /// Between the storeys `own` and `other`, over all that the 2D view on `own` reaches.
    pub fn between(stack: &DynStack<'_>, own: i32, other: i32, reach: &Reach) -> Self {
        let mut widest = Self::None;
        for area in reach.areas() {
            let all = low_bits(area.width());
            let floors = stack.on_floors(own.max(other), |floors| opaque_rows(floors, area));
            let floors = &floors[..area.height() as usize];
            if floors.iter().all(|&row| row == all) {
                continue;
            }
            let walls = stack.on_storey(other, |map| opaque_rows(map, area));
            if floors.iter().zip(walls).any(|(floors, walls)| floors | walls != all) {
                return Self::Open;
            }
            widest = Self::OntoWalls;
        }
        widest
    }
}

/// The opaque tiles of an area of the map that is up to 64 tiles a side. The rows after its last are empty.
pub(super) fn opaque_rows(map: &DynMap<'_>, area: Bounds) -> [u64; 64] {
    let mut rows = [0; 64];
    map.reader.read_opaque(Raster::rows_of(area), &mut rows[..area.height() as usize]);
    rows
}

#[derive(Debug, Default)]
pub(super) struct StoreyFindings {
    /// The clear cells seen, and in the end the opaque ones too. It is only valid if `has_seen`.
    seen: Canvas,
    has_seen: bool,
    /// Holds each tile whose change could change the view, and so each opaque cell that may be seen.
    pub reach: Reach,
}

impl Reusable for StoreyFindings {
    fn reuse(&mut self) {
        self.has_seen = false;
        self.reach = Reach::default();
    }
}

impl StoreyFindings {
    pub fn seen(&self) -> Option<&Canvas> {
        self.has_seen.then_some(&self.seen)
    }

    pub fn seen_mut(&mut self) -> Option<&mut Canvas> {
        self.has_seen.then_some(&mut self.seen)
    }

    /// The canvas to add to. If it is new, it is laid around `centre`.
    pub fn canvas(&mut self, centre: glam::IVec2) -> &mut Canvas {
        if !core::mem::replace(&mut self.has_seen, true) {
            self.seen.reset(centre);
        }
        &mut self.seen
    }
}

pub(super) type Findings3d = ByStorey<StoreyFindings>;

impl Findings3d {
    /// Refuses a view that reaches into more than `most_chunks` chunks, on all storeys together.
    pub fn check_chunks(&mut self, most_chunks: u64) -> Result<(), TooLarge> {
        let mut chunks = 0;
        self.for_each_mut(|_, storey| {
            storey.reach.finish();
            chunks += storey.reach.chunk_count();
        });
        if chunks > most_chunks { Err(TooLarge) } else { Ok(()) }
    }

    /// Notes that rays have touched `area` on some storeys. The cells around those count too, since one of
    /// them is seen if it is opaque.
    pub fn add_reach(&mut self, shape: &StackShape, storeys: Range<i32>, area: Bounds) {
        let storeys = storeys.start.saturating_sub(1)..storeys.end.saturating_add(1);
        for part in shape.footprint.tiling.wrap_with_margin(area, 1) {
            let part = part.intersection(shape.footprint.bounds);
            for z in storeys.clone().filter(|&z| shape.has_storey(z) && !part.is_empty()) {
                self.get_or_default(z).reach.add(Region { area: part, z });
            }
        }
    }
}
