//! The view from one eye: read, choose a kernel, cast, and send beams on.

use alloc::boxed::Box;

use super::beam::{BeamCast, BeamMemory, OutgoingRays};
use super::fine::FineSweep;
use super::harmless::{cast_without_harmless, may_have_harmless};
use super::kernel::{Findings, Kernel, choose_kernel};
use super::low_haze::{HazeLevel, Places, cast_finely, has_low_haze};
use super::octants::{beyond_diagonal, octants_of};
use super::range_mask::cut_to_range;
use super::tree::{HazeKernel, HorizonKernel};
use super::unobstructed::see_all;
use super::wedge::{self, LitWedges};
use crate::fov::read::{Block, HillWindow, MAX_HILL_DEPTH, Survey, read_plain_square, read_square};
use crate::fov::request::{TooLarge, ViewRequest};
use crate::fov::scene::{Scene, Viewport};
use crate::fov::view::{Plane, View};
use crate::fov::write::{keep_cone, report_reach, visit_touched, write_quadrant};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::geometry::Quadrant;
use crate::sight::rule::{Corners, HeightMode, Terrain};

/// Up to this radius the large near square pays. Beyond it, the small one keeps closets cheap.
const LARGE_SQUARE_RADIUS: u32 = 255;

/// Up to this radius, the first view makes room for any other.
const RESERVED_RADIUS: usize = 64;

/// The working memory of the kernels. A small plain view needs none, so it is made on first use.
#[derive(Debug, Default)]
pub(in crate::fov) struct EyeCaster(Option<Box<KernelMemory>>);

#[derive(Debug, Default)]
struct KernelMemory {
    beams: BeamMemory,
    haze: HazeKernel,
    hills: HillWindow,
    horizons: HorizonKernel,
    fine: FineSweep,
    /// For a large view over low haze: the same view without any haze.
    clear_air: View,
    /// The radius and the corners that room was last made for.
    reserved_for: Option<(usize, Corners)>,
}

/// The square around the eye that the wedges and the sums of haze cover.
#[derive(Clone, Copy)]
struct NearArea {
    /// 8 or 16.
    depth: usize,
    /// The places of it that rays may pass.
    places: Bounds,
}

impl NearArea {
    #[inline]
    fn of(viewport: &Viewport<'_>) -> Self {
        // A narrow cone touches so few tiles that beams beat the large square.
        let is_large = (9..=LARGE_SQUARE_RADIUS).contains(&viewport.range.radius())
            && viewport.cone.is_none_or(|cone| cone.degrees() > 45.0);
        let depth = if is_large { 16 } else { 8 };
        Self { depth, places: viewport.area_to(depth) }
    }
}

impl EyeCaster {
    /// Fills `view`, which is empty, with the places that the eye sees, plus the scene's origin.
    #[inline(always)]
    pub fn cast(
        &mut self,
        scene: &Scene<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<(), TooLarge> {
        let touched = if scene.context.rule.mode == HeightMode::Unobstructed {
            see_all(scene, request.most_strips, view)
        } else {
            self.cast_rays(scene, request, view)
        };
        if let Some(reach) = &mut request.reach {
            report_reach(scene, touched.unwrap_or(scene.viewport.extent), view, *reach);
        }
        if touched.is_err() {
            *view = View::default();
            return Err(TooLarge);
        }
        // On hexagons the cone is cut out once places are tiles again.
        if request.sight.cone.is_some() && !scene.context.terrain.is_hex() {
            keep_cone(request.sight, scene.viewport.origin, view);
        }
        Ok(())
    }

    /// Returns bounds around the places that the result depends on, unless it has reported them itself.
    #[inline(always)]
    fn cast_rays(
        &mut self,
        scene: &Scene<'_>,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let near = NearArea::of(&scene.viewport);
        let near_survey = scene.survey(near.places);
        let whole_survey = survey_whole_view(scene, near, near_survey);
        let may_have_haze = whole_survey != Some(Survey::Plain) && scene.can_haze_end_rays();
        let is_small = scene.viewport.depth() <= MAX_HILL_DEPTH;
        if may_have_haze && is_small && has_low_haze(scene, &|visit| visit(scene.viewport.extent)) {
            return self.cast_small_over_low_haze(scene, near, request, view);
        }
        let touched = if may_have_harmless(scene, near_survey, whole_survey) {
            self.cast_leaving_out_harmless(scene, near, whole_survey, request, view)?
        } else {
            self.cast_surveyed(scene, near, (near_survey, whole_survey), request, view)?
        };
        if may_have_haze && !is_small {
            return self.correct_large_for_low_haze(scene, near, touched, request, view);
        }
        Ok(touched)
    }

    /// A small view can afford to look at all of its extent first, and so is cast only once.
    #[inline(never)]
    fn cast_small_over_low_haze(
        &mut self,
        scene: &Scene<'_>,
        near: NearArea,
        request: &ViewRequest<'_>,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let extent = scene.viewport.extent;
        match HazeLevel::of(scene, &|visit| visit(extent)) {
            HazeLevel::AboveAll => {
                self.cast_leaving_out_harmless(scene, near, None, request, view)?;
            }
            HazeLevel::BelowAll => {
                self.cast_leaving_out_harmless(&scene.in_clear_air(), near, None, request, view)?;
            }
            HazeLevel::AmongRays(heads) => {
                cast_finely(scene, extent, heads, &mut self.memory().fine, view);
            }
        }
        Ok(extent)
    }

    /// `view` has counted haze at any height, and has `touched` some places. If there is low haze among those,
    /// the true view depends on all that a view in clear air touches, so that is reported as its reach.
    #[inline(never)]
    fn correct_large_for_low_haze(
        &mut self,
        scene: &Scene<'_>,
        near: NearArea,
        touched: Bounds,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        if !has_low_haze(scene, &|visit| visit_touched(scene, touched, view, visit)) {
            return Ok(touched);
        }
        let mut clear_air = core::mem::take(&mut self.memory().clear_air);
        clear_air.clear();
        let touched = self.cast_leaving_out_harmless(
            &scene.in_clear_air(),
            near,
            None,
            request,
            &mut clear_air,
        )?;
        if let Some(reach) = &mut request.reach {
            report_reach(scene, touched, &clear_air, *reach);
        }
        let places: Places<'_> = &|visit| visit_touched(scene, touched, &clear_air, visit);
        match HazeLevel::of(scene, places) {
            HazeLevel::AboveAll => {}
            HazeLevel::BelowAll => view.copy_from(&clear_air),
            HazeLevel::AmongRays(heads) => {
                cast_finely(scene, touched, heads, &mut self.memory().fine, view);
            }
        }
        self.memory().clear_air = clear_air;
        Ok(Bounds::around((0, 0), 0))
    }

    #[inline(never)]
    fn cast_leaving_out_harmless(
        &mut self,
        scene: &Scene<'_>,
        near: NearArea,
        whole_survey: Option<Survey>,
        request: &ViewRequest<'_>,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        cast_without_harmless(scene, near.places, whole_survey, view, &mut |scene, view| {
            let near_survey = scene.survey(near.places);
            let surveys = (near_survey, survey_whole_view(scene, near, near_survey));
            self.cast_surveyed(scene, near, surveys, request, view)
        })
    }

    #[inline(always)]
    fn cast_surveyed(
        &mut self,
        scene: &Scene<'_>,
        near: NearArea,
        (near_survey, whole_survey): (Survey, Option<Survey>),
        request: &ViewRequest<'_>,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let findings = if near_survey == Survey::Hills || whole_survey == Some(Survey::Hills) {
            self.read_hills(scene)
        } else {
            self.read_near_square(scene, near, near_survey, &mut view.near)
        };

        let beams = BeamCast {
            scene,
            is_plain: whole_survey == Some(Survey::Plain),
            most_strips: request.most_strips,
            shared_map: request.shared_map,
        };
        let mut lit = LitWedges::new(near.depth);
        match choose_kernel(findings) {
            Kernel::Wedges => wedge::cast_plain(&mut view.near, scene.viewport.range, &mut lit),
            Kernel::WedgesWithSteps => {
                wedge::cast_with_steps(&mut view.near, &self.memory().beams.block.steps, &mut lit);
            }
            Kernel::HazeSums => {
                return self.memory().cast_haze(&beams, near, view);
            }
            Kernel::Horizons => return Ok(self.memory().cast_horizons(scene, view)),
            Kernel::Beams => {
                view.set_only(scene.viewport.origin);
                let touched = beams.follow(None, &mut self.memory().beams, view)?;
                return Ok(touched.hull(Bounds::around((0, 0), 0)));
            }
        }
        if near_survey != Survey::Plain {
            drop_hidden(&self.memory().beams.block, &mut view.near);
        }
        if !finish_near_square(scene, near, &lit, view) {
            return Ok(near.places);
        }
        Ok(beams.follow(Some(&lit), &mut self.memory().beams, view)?.hull(near.places))
    }

    /// Fills `walls` with the places that end all rays.
    #[inline(always)]
    fn read_near_square(
        &mut self,
        scene: &Scene<'_>,
        near: NearArea,
        survey: Survey,
        walls: &mut Plane,
    ) -> Findings {
        if survey == Survey::Plain && scene.context.rule.corners == Corners::Open {
            read_plain_square(scene, near.depth, near.places, walls, || {
                self.memory().beams.block.spare_runs()
            });
            return Findings::Flat {
                has_haze: false,
                has_shut_steps: false,
                corners_matter: false,
            };
        }
        let block = &mut self.memory().beams.block;
        read_square(scene, near.depth, near.places, survey, block, walls);
        Findings::Flat {
            has_haze: block.has_haze,
            has_shut_steps: !block.steps.is_empty(),
            corners_matter: block.steps.corners_matter,
        }
    }

    fn read_hills(&mut self, scene: &Scene<'_>) -> Findings {
        if scene.viewport.depth() > MAX_HILL_DEPTH {
            return Findings::Hills { has_haze: false, fits_window: false };
        }
        let KernelMemory { hills, beams, .. } = self.memory();
        hills.read(scene, &mut beams.block);
        Findings::Hills {
            has_haze: hills.has_haze,
            fits_window: HorizonKernel::is_exact_for(hills),
        }
    }

    /// Makes room in `view` and here for any view of plain squares, at a radius worth reserving for.
    #[inline]
    pub fn reserve(&mut self, sight: &Sight, view: &mut View) {
        let radius = (sight.radius() as usize).min(RESERVED_RADIUS);
        let needs_beams = radius > 16 || (radius > 8 && sight.cone.is_some());
        if !needs_beams && sight.corners() == Corners::Open {
            return;
        }
        // A depth has one strip in each quadrant, and beyond 30 it may take three.
        let strips = if needs_beams { 4 * (radius + 2 * radius.saturating_sub(30)) } else { 0 };
        if view.strips.capacity() < strips {
            view.clear();
            view.strips.reserve_exact(strips);
        }
        let memory = self.memory();
        if memory.reserved_for != Some((radius, sight.corners())) {
            memory.reserved_for = Some((radius, sight.corners()));
            memory.beams.reserve(radius);
            if sight.corners() == Corners::Solid {
                memory.haze.reserve();
            }
        }
    }

    #[inline]
    fn memory(&mut self) -> &mut KernelMemory {
        self.0.get_or_insert_default()
    }
}

impl KernelMemory {
    fn cast_haze(
        &mut self,
        beams: &BeamCast<'_>,
        near: NearArea,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let (scene, block, rows) = (beams.scene, &self.beams.block, &mut view.near);
        let wedges = if near.depth == 8 {
            self.haze.cast::<8>(scene, block, near.places, rows)
        } else {
            self.haze.cast::<16>(scene, block, near.places, rows)
        };
        drop_hidden(block, rows);
        if !finish_near_square(scene, near, &wedges, view) {
            return Ok(near.places);
        }
        Ok(beams.follow(Some(&wedges), &mut self.beams, view)?.hull(near.places))
    }

    fn cast_horizons(&mut self, scene: &Scene<'_>, view: &mut View) -> Bounds {
        self.horizons.cast(scene, &self.hills);
        view.set_only(scene.viewport.origin);
        for quadrant in Quadrant::ALL {
            // The two lanes of a diagonal lie in different octants, and either shows its tiles.
            let seen_in = |octant: usize, depth: usize| {
                let on_diagonal = self.horizons.is_seen(beyond_diagonal(octant), depth, depth);
                self.horizons.seen_at(depth, octant) | u128::from(on_diagonal) << depth
            };
            let [negative, positive] = octants_of(quadrant);
            let seen = |depth| [seen_in(negative, depth), seen_in(positive, depth)];
            write_quadrant(&scene.viewport, quadrant, seen, view);
        }
        scene.viewport.extent
    }
}

/// Surveys all of a view that is small enough for the horizon kernel, since that is much faster on
/// hills than beams are. Of a larger view, the beams survey what they come to.
#[inline(always)]
fn survey_whole_view(scene: &Scene<'_>, near: NearArea, near_survey: Survey) -> Option<Survey> {
    let viewport = &scene.viewport;
    if viewport.range.radius() as usize <= near.depth {
        return Some(near_survey);
    }
    if viewport.depth() > MAX_HILL_DEPTH {
        return None;
    }
    match near_survey {
        Survey::Plain => Some(scene.survey(viewport.area_to(viewport.depth()))),
        Survey::Flat => Some(scene.survey_ground(viewport.area_to(viewport.depth()))),
        Survey::Terraces | Survey::Hills => None,
    }
}

/// Takes the places that are never seen out of a kernel's result.
fn drop_hidden(block: &Block, seen: &mut Plane) {
    if block.has_hidden {
        seen.iter_mut().zip(block.hidden.iter()).for_each(|(seen, hidden)| *seen &= !hidden);
    }
}

/// Makes the rows that a kernel has left the near square of the view. Returns whether rays go on.
#[inline(always)]
fn finish_near_square(
    scene: &Scene<'_>,
    near: NearArea,
    outgoing: &impl OutgoingRays,
    view: &mut View,
) -> bool {
    let Viewport { range, origin, .. } = scene.viewport;
    cut_to_range(&mut view.near, near.depth, near.places, range);
    view.corner = origin.wrapping_sub([near.depth as i32; 2].into());
    view.near_len = 2 * near.depth + 1;
    range.radius() as usize > near.depth && outgoing.lit_octants() != [false; 8]
}
