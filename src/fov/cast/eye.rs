//! The view from one eye: plan it, run the plan's kernel, and send beams on.

use alloc::boxed::Box;
use alloc::vec::Vec;

use glam::IVec2;

use super::beam::{BeamCast, BeamMemory, OutgoingRays};
use super::fans;
use super::fans::LitWedges;
use super::fine::FineSweep;
use super::plan::{Haze, Kernel, Plan, Sample, needs_only_fans, plan};
use super::tree::{HazeKernel, HorizonKernel};
use crate::bits::low_bits;
use crate::fov::caster::{TooLarge, ViewRequest};
use crate::fov::read::{HANDOVER, MAX_HILL_DEPTH, NearLines, ShutLines, Survey, read_stored};
use crate::fov::scene::{Scene, Viewport};
use crate::fov::view::{FOLDED_DEPTH, MAX_LINE_DEPTH, Strip, View};
use crate::fov::write::{
    Canvas, cut_lines, cut_rows_to_cone, finish_octants, report_reach, visit_touched,
};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::read::DynMap;
use crate::sight::rule::Corners;

/// Up to this radius, the first view makes room for any other.
const RESERVED_RADIUS: usize = 64;

/// The working memory of the kernels. A small plain view needs none, so it is made on first use.
#[derive(Debug, Default)]
pub(in crate::fov) struct EyeCaster(Option<Box<KernelMemory>>);

#[derive(Debug, Default)]
struct KernelMemory {
    beams: BeamMemory,
    shut: ShutLines,
    haze: HazeKernel,
    horizons: HorizonKernel,
    fine: FineSweep,
    canvas: Canvas,
    /// What the outline of a large view has touched.
    areas: Vec<Bounds>,
    reserved_radius: usize,
}

/// Bounds around the places that the rays of a view have touched.
type Touched = Result<Bounds, TooLarge>;

impl EyeCaster {
    /// Fills `view` with what is seen from `eye`, which is on the map: with tiles on a plane of squares, and else with
    /// places.
    #[inline(always)]
    pub fn cast(
        &mut self,
        map: &DynMap<'_>,
        eye: IVec2,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let Some(plane) = needs_only_fans(map, request.sight) else {
            return self.plan_and_cast(map, eye, request, view);
        };
        let (sight, radius) = (request.sight, request.sight.radius() as usize);
        let mut near = NearLines::new(radius);
        let lines = &mut near.lines;
        read_stored(plane, eye, radius, lines);
        let depth =
            fans::cast_plain(&mut lines[..radius], sight.corners() == Corners::Sealed, None);
        let on_map = Bounds::new(map.bounds.min() - eye, map.bounds.max() - eye);
        cut_lines(sight.range, on_map, sight.cone.as_ref(), &mut lines[..depth]);
        view.clear_strips();
        view.near.set(eye, depth, near.all(), request.needs_rows);
        if let Some(reach) = &mut request.reach {
            let places = sight.cone.map_or(Bounds::around(IVec2::ZERO, depth as u32), |cone| {
                cone.bounds(depth as i32)
            });
            reach(places.intersection(on_map).moved(eye));
        }
        Ok(())
    }

    #[inline(never)]
    fn plan_and_cast(
        &mut self,
        map: &DynMap<'_>,
        eye: IVec2,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let scene = &Scene::new(request.sight.rays_from(map, eye), request.sight);
        let depth = scene.viewport.depth();
        if depth > MAX_HILL_DEPTH {
            return self.cast_large(scene, request, view);
        }
        let area = scene.viewport.area_to(depth);
        let plan = plan(scene, Sample::Whole(&[area]));
        let touched = self.run(scene, &plan, area, request, view);
        let depends_on = touched.map(|touched| if plan.has_low_haze { area } else { touched });
        report(scene, depends_on, request, view)
    }

    /// Only casting tells what a large view covers, and surveying all of its range would make the view from a closet
    /// slow. So the view is first cast as an *outline*, by a plan from the tiles near the eye. If the tiles that the
    /// outline touches need another plan, the view is cast once more.
    #[inline(never)]
    fn cast_large(
        &mut self,
        scene: &Scene<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let outline = plan(scene, Sample::Near(scene.viewport.area_to(FOLDED_DEPTH)));
        let touched = self.run(scene, &outline, scene.viewport.extent, request, view);
        let (Ok(area), None) = (touched, outline.known) else {
            return report(scene, touched, request, view);
        };
        let areas = &mut self.memory().areas;
        areas.clear();
        visit_touched(area, view, &mut |area| areas.push(area));
        let exact = plan(scene, Sample::Whole(areas));
        if exact.is_met_by(&outline) {
            return report(scene, touched, request, view);
        }
        if exact.has_low_haze {
            report(scene, touched, request, view)?;
            return self.run(scene, &exact, area, request, view).map(drop);
        }
        let touched = self.run(scene, &exact, area, request, view);
        report(scene, touched, request, view)
    }

    /// Replaces `view` with what is seen by a plan. No ray that counts leaves `area`.
    #[inline(always)]
    fn run(
        &mut self,
        scene: &Scene<'_>,
        plan: &Plan,
        area: Bounds,
        request: &ViewRequest<'_>,
        view: &mut View,
    ) -> Touched {
        view.clear_strips();
        match plan.kernel {
            // On a plain map there is nothing to leave out, so the scene is used as it is.
            Kernel::Fans(survey) if plan.known == Some(Survey::Plain) => {
                self.cast_fans(&BeamCast { scene, known: plan.known, request }, survey, view)
            }
            _ => self.run_any(&plan.apply_to(scene), plan, area, request, view),
        }
    }

    /// Out of line, so that the commonest view stays short.
    #[inline(never)]
    fn run_any(
        &mut self,
        scene: &Scene<'_>,
        plan: &Plan,
        area: Bounds,
        request: &ViewRequest<'_>,
        view: &mut View,
    ) -> Touched {
        let beams = BeamCast { scene, known: plan.known, request };
        match plan.kernel {
            Kernel::Fans(survey) => return self.cast_fans(&beams, survey, view),
            Kernel::HazeSums(survey) => return self.memory().cast_haze(&beams, survey, view),
            Kernel::Beams => {
                let touched = beams.follow(None, &mut self.memory().beams, view)?;
                finish_octants(scene, request, &mut NearLines::new(0), view);
                return Ok(touched.hull(scene.viewport.area_to(0)));
            }
            Kernel::Horizons => {
                let KernelMemory { horizons, beams, .. } = self.memory();
                let mut near =
                    horizons.cast(scene, plan.haze != Haze::None, &mut beams.block, view);
                finish_octants(scene, request, &mut near, view);
                return Ok(area);
            }
            Kernel::Unobstructed => {
                view.clear();
                see_all(scene, request.most_strips, view)?;
            }
            Kernel::FineBeams(levels) => {
                let KernelMemory { fine, canvas, .. } = self.memory();
                fine.cast(scene, area, levels, canvas);
                canvas.copy_into(view);
            }
        }
        cut_rows_to_cone(scene, request.sight, view);
        Ok(area)
    }

    /// For a view whose tiles near the eye have this `survey`, and no haze that counts.
    #[inline(never)]
    fn cast_fans(&mut self, beams: &BeamCast<'_, '_>, survey: Survey, view: &mut View) -> Touched {
        let scene = beams.scene;
        let (terrain, corners) = (&scene.context.terrain, scene.context.rule.corners);
        let thin_walls = scene.packed.thin_walls().filter(|_| survey == Survey::Flat);
        let needs_block = survey != Survey::Plain && thin_walls.is_none();
        let thin_walls = thin_walls.filter(|_| !scene.packed.has_no_thin_walls());
        let plane = scene.packed.opaque.filter(|_| !needs_block);
        // The plan has surveyed no farther than a near square, unless it knows all of the view.
        let most =
            if plane.is_some() && beams.known.is_some() { MAX_LINE_DEPTH } else { FOLDED_DEPTH };
        let (depth, radius) =
            (NearLines::depth_for(scene, most), scene.viewport.range.radius() as usize);

        let (mut near, mut lit) = (NearLines::new(depth), LitWedges::default());
        match plane {
            Some(plane) => read_stored(plane, terrain.frame.eye, depth, &mut near.lines),
            None if needs_block => {}
            None => near.read_rows(scene, || self.memory().beams.block.spare_runs()),
        }
        let mut shut = None;
        if survey != Survey::Plain || corners == Corners::Solid {
            let memory = self.memory();
            let has_shut_steps = if needs_block {
                near.read_block(scene, survey, &mut memory.beams.block, &mut memory.shut)
            } else {
                near.find_shut_steps(
                    corners,
                    thin_walls.map(|planes| (planes, terrain.frame.eye)),
                    &mut memory.shut,
                )
            };
            // Beams need the diagonal's other lane, which only the fans for solid corners have.
            if corners == Corners::Solid && !has_shut_steps && radius > depth {
                memory.shut.lines.fill(Default::default());
            }
            shut = (has_shut_steps || (corners == Corners::Solid && radius > depth))
                .then_some(&memory.shut);
        }
        let (lines, outgoing) = (&mut near.lines[..depth], (radius > depth).then_some(&mut lit));
        near.depth = match (shut, corners) {
            (None, _) => fans::cast_plain(lines, corners == Corners::Sealed, outgoing),
            (Some(shut), Corners::Solid) => fans::cast_with_steps::<2>(lines, shut, outgoing),
            (Some(shut), _) => fans::cast_with_steps::<1>(lines, shut, outgoing),
        };

        let mut touched = scene.viewport.area_to(near.depth);
        if !lit.is_empty() {
            touched = touched.hull(beams.follow(Some(&lit), &mut self.memory().beams, view)?);
        }
        finish_octants(scene, beams.request, &mut near, view);
        Ok(touched)
    }

    /// Makes room in `view` and here for any view of plain squares, at a radius worth reserving for.
    #[inline]
    pub fn reserve(&mut self, sight: &Sight, view: &mut View) {
        let radius = (sight.radius() as usize).min(RESERVED_RADIUS);
        if radius < FOLDED_DEPTH || (radius == FOLDED_DEPTH && !sight.range.contains([16, 16])) {
            return;
        }
        self.reserve_beams(radius, view);
    }

    #[inline(never)]
    fn reserve_beams(&mut self, radius: usize, view: &mut View) {
        // A depth has one strip in each octant, and near the last it may take two.
        let strips = 8 * (radius - HANDOVER + radius.saturating_sub(46));
        if view.strips.capacity() < strips {
            view.clear();
            view.strips.reserve_exact(strips);
        }
        let memory = self.memory();
        if memory.reserved_radius < radius {
            memory.reserved_radius = radius;
            memory.beams.reserve(radius);
        }
    }

    #[inline]
    fn memory(&mut self) -> &mut KernelMemory {
        self.0.get_or_insert_default()
    }
}

impl KernelMemory {
    fn cast_haze(&mut self, beams: &BeamCast<'_, '_>, survey: Survey, view: &mut View) -> Touched {
        let (scene, block) = (beams.scene, &mut self.beams.block);
        let mut near = NearLines::new(NearLines::depth_for(scene, FOLDED_DEPTH));
        let mut touched = scene.viewport.area_to(near.depth);
        let shut = near.read_block(scene, survey, block, &mut self.shut).then_some(&self.shut);
        if let Some(wedges) = self.haze.cast(scene, block, &mut near, shut) {
            let wedges: &dyn OutgoingRays = &wedges;
            touched = touched.hull(beams.follow(Some(wedges), &mut self.beams, view)?);
        }
        finish_octants(scene, beams.request, &mut near, view);
        Ok(touched)
    }
}

/// Tells the request what the view depends on. A view that is too large is left empty.
#[inline(always)]
fn report(
    scene: &Scene<'_>,
    touched: Touched,
    request: &mut ViewRequest<'_>,
    view: &mut View,
) -> Result<(), TooLarge> {
    if let Some(reach) = &mut request.reach {
        report_reach(scene, touched.unwrap_or(scene.viewport.extent), view, *reach);
    }
    if touched.is_err() {
        *view = View::default();
    }
    touched.map(drop)
}

/// Fills `view` with every place in range, for a sight that nothing obstructs.
pub(super) fn see_all(
    scene: &Scene<'_>,
    most_strips: usize,
    view: &mut View,
) -> Result<(), TooLarge> {
    let Viewport { range, extent, origin, .. } = scene.viewport;
    let terrain = &scene.context.terrain;
    for y in extent.min().y..extent.max().y {
        let half_width = range.half_width(y.unsigned_abs()) as i32;
        let mut start = extent.min().x.max(-half_width);
        let mut end = extent.max().x.min(half_width + 1);
        if terrain.frame.is_hex() {
            let on_map = terrain.frame.places_in_hex_row(y, terrain.map.bounds);
            let within_row = |x: i64| x.clamp(start.into(), end.into()) as i32;
            (start, end) = (within_row(*on_map.start()), within_row(on_map.end() + 1));
        }
        view.strips.extend((start..end).step_by(64).map(|x| Strip {
            line: origin.y + y,
            first: origin.x + x,
            bits: low_bits((end - x).min(64) as u32),
        }));
        if view.strips.len() > most_strips {
            return Err(TooLarge);
        }
    }
    Ok(())
}
