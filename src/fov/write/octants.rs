//! Finishing a view that was cast in octants: cutting it to the range, the map and the cone.

use core::array::from_fn;

use glam::IVec2;
use wide::u16x8;

use super::cone::{cut_rows_to_cone, cut_strips_to_cone};
use crate::bits::bits_between;
use crate::fov::read::{HANDOVER, NearLines};
use crate::fov::request::ViewRequest;
use crate::fov::scene::{Scene, Viewport};
use crate::fov::view::MAX_LINE_DEPTH;
use crate::fov::view::View;
use crate::map::Bounds;
use crate::sight::geometry::{Cone, Octant, RangeShape, SightRange};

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
