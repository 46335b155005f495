//! Finishing a view that was cast in octants: cutting it to the range, the map and the cone, and finding the areas
//! that its rays have touched, on which the view depends.

use core::array::from_fn;

use glam::IVec2;
use wide::u16x8;

use crate::bits::{Run, bits_between};
use crate::fov::caster::ViewRequest;
use crate::fov::read::{HANDOVER, NearLines};
use crate::fov::scene::{Scene, Viewport};
use crate::fov::view::{MAX_LINE_DEPTH, View};
use crate::map::{Bounds, Lattice};
use crate::sight::Sight;
use crate::sight::geometry::{Cone, Octant, RangeShape, SightRange};
use crate::sight::rule::RayTerrain;

/// From this radius on, every shape holds all lines up to the handover.
const FULL_RADIUS: usize = 2 * HANDOVER;

/// The columns of each line that are in range, by shape and radius.
static IN_RANGE: [[[u16x8; MAX_LINE_DEPTH]; FULL_RADIUS + 1]; 4] = {
    let mut masks = [[[u16x8::ZERO; MAX_LINE_DEPTH]; FULL_RADIUS + 1]; 4];
    let mut index = 0;
    while index < 4 * (FULL_RADIUS + 1) {
        let (shape, radius) = (RangeShape::ALL[index % 4], index / 4);
        let mut depth = 1;
        while depth <= radius && depth <= MAX_LINE_DEPTH {
            let half_width =
                SightRange::new(radius as u32, shape).half_width(depth as u32) as usize;
            let last = if half_width < depth { half_width } else { depth };
            masks[shape as usize][radius][depth - 1] =
                u16x8::new([((2_u32 << last) - 1) as u16; 8]);
            depth += 1;
        }
        index += 1;
    }
    masks
};

/// Adds the lines `near` the eye to a view that has the strips beyond them, if any.
#[inline(always)]
pub(in crate::fov) fn finish_octants(
    scene: &Scene<'_>,
    request: &ViewRequest<'_>,
    near: &mut NearLines,
    view: &mut View,
) {
    let Viewport { range, extent, origin: eye, cone, .. } = scene.viewport;
    cut_lines(range, extent, cone, &mut near.lines[..near.depth]);
    if let Some(cone) = cone.filter(|_| !view.strips.is_empty()) {
        cut_strips_to_cone(cone, view);
    }
    view.near.set(eye, near.depth, near.all(), request.needs_rows);
    if request.sight.cone.is_some() && cone.is_none() {
        cut_rows_to_cone(scene, request.sight, view);
    }
}

/// Drops what lies outside the range, the `extent` of the map around the eye, or the cone.
#[inline(always)]
pub(in crate::fov) fn cut_lines(
    range: SightRange,
    extent: Bounds,
    cone: Option<&Cone>,
    lines: &mut [u16x8],
) {
    let in_range = &IN_RANGE[range.shape() as usize][(range.radius() as usize).min(FULL_RADIUS)];
    lines.iter_mut().zip(in_range).for_each(|(line, &in_range)| *line &= in_range);
    let (min, max) = (extent.min(), extent.max() - 1);
    if (-min).min(max).min_element() < lines.len() as i32 {
        cut_to_map(min, max, lines);
    }
    if let Some(cone) = cone {
        cut_to_cone(cone, lines);
    }
}

#[inline(never)]
fn cut_to_cone(cone: &Cone, lines: &mut [u16x8]) {
    cone.by_octants().cut_lines(lines);
}

#[inline(never)]
fn cut_to_map(min: IVec2, max: IVec2, lines: &mut [u16x8]) {
    let room = |index: usize| Octant::ALL[index].room(min, max);
    let mut depths_left = u16x8::new(from_fn(|index| room(index).0 as u16));
    let columns = u16x8::new(from_fn(|index| bits_between(0, room(index).1) as u16));
    for line in lines {
        *line &= columns & !depths_left.cmp_eq(u16x8::ZERO);
        depths_left = depths_left.saturating_sub(u16x8::splat(1));
    }
}

/// For strips in octants, and a cone that does not go by touch.
#[inline(never)]
pub(super) fn cut_strips_to_cone(cone: &Cone, view: &mut View) {
    let cone = cone.by_octants();
    for octant in Octant::ALL {
        let is_all_inside =
            || !cone.is_crossed(octant) && cone.columns_inside(octant, 1, 0) == u64::MAX;
        let strips = view.strips_of_mut(octant);
        if !(strips.is_empty() || is_all_inside()) {
            strips.iter_mut().for_each(|strip| {
                strip.bits &= cone.columns_inside(octant, strip.line, strip.first)
            });
        }
    }
}

/// Like [`cut_strips_to_cone`] for any cone and all of a view, but slower. On hexagons the cone is cut later, when
/// places become tiles.
#[inline(never)]
pub(in crate::fov) fn cut_rows_to_cone(scene: &Scene<'_>, sight: &Sight, view: &mut View) {
    if sight.cone.is_some() && !scene.context.terrain.is_hex() {
        let offsets =
            |run: Run| Run { start: run.start.wrapping_sub(scene.viewport.origin), ..run };
        view.filter_runs(|run| sight.bits_in_cone(Lattice::Square, offsets(run)));
    }
}

/// Up to this many places, one rectangle stands for all that a view has touched.
const DENSE_REACH: u64 = 1 << 16;

/// Tells `reach` of the tiles around the places that were `touched`.
#[inline]
pub(in crate::fov) fn report_reach(
    scene: &Scene<'_>,
    touched: Bounds,
    view: &View,
    reach: &mut dyn FnMut(Bounds),
) {
    let mut report = |places: Bounds| {
        scene.context.terrain.all_parts(places, |part| {
            reach(part);
            true
        });
    };
    if touched.area() <= DENSE_REACH || view.is_in_rows() {
        return report(touched);
    }
    visit_bands(touched, view, &mut report);
}

/// Visits areas that together hold every place which the rays of a view have touched, given bounds
/// around all those.
pub(in crate::fov) fn visit_touched(touched: Bounds, view: &View, visit: &mut dyn FnMut(Bounds)) {
    let is_dense = touched.area() <= DENSE_REACH.max(2 * 64 * view.strips.len() as u64);
    if is_dense { visit(touched) } else { visit_bands(touched, view, visit) }
}

/// Like [`visit_touched`], with areas that fit closely, since a large view may be a thin cross.
///
/// The beams leave a strip for each line that they have read. Strips that follow each other are joined
/// for as long as they fill a narrow band well.
fn visit_bands(touched: Bounds, view: &View, visit: &mut dyn FnMut(Bounds)) {
    let mut visit_band = |band: Bounds| {
        let places = band.expanded(1).intersection(touched);
        if !(band.is_empty() || places.is_empty()) {
            visit(places);
        }
    };
    let (mut band, mut strips_in_band) = (Bounds::around(IVec2::ZERO, MAX_LINE_DEPTH as u32), 0);
    for section in view.sections() {
        for strip in section.strips {
            let place = |column: i32| section.octant.place(strip.line, column);
            let strip = Bounds::spanning(place(strip.first), place(strip.first + 63));
            let joined = band.hull(strip);
            let is_well_filled = joined.area() <= 2 * 64 * (strips_in_band + 1);
            if is_well_filled && joined.width().min(joined.height()) <= 64 {
                (band, strips_in_band) = (joined, strips_in_band + 1);
            } else {
                visit_band(band);
                (band, strips_in_band) = (strip, 1);
            }
        }
    }
    visit_band(band);
}
