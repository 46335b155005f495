//! Line of sight from a large body, without trying each of its eyes.

use core::ops::RangeInclusive;

use glam::IVec2;

use crate::bits::low_bits;
use crate::line::Bresenham;
use crate::map::{Bounds, Lattice, delta};
use crate::sight::read::{DynMap, Raster};
use crate::sight::rule::shows;
use crate::sight::settings::Sight;

impl Sight {
    pub(crate) fn does_body_see(&self, map: &DynMap<'_>, viewer: IVec2, target: IVec2) -> bool {
        if !map.tiling.is_square_plane() {
            return self.eyes(map, viewer).any(|eye| self.does_eye_see(map, eye, target));
        }
        let eyes = self.body_at(viewer).intersection(map.bounds);
        !eyes.is_empty()
            && map.bounds.contains(target)
            && self.does_any_eye_see(map, eyes, target, &mut 0)
    }

    /// Tries the nearest eye. Where that is stopped, a wall often stands before all the others too;
    /// if not, each half of the eyes is asked. It adds the eyes that it has tried to `tries`.
    ///
    /// The map is a plane of squares.
    pub(crate) fn does_any_eye_see(
        &self,
        map: &DynMap<'_>,
        eyes: Bounds,
        target: IVec2,
        tries: &mut u64,
    ) -> bool {
        *tries += 1;
        let eye = nearest_eye(eyes, target);
        if !self.range.contains(delta(eye, target)) {
            return false;
        }
        if self.is_in_cone(Lattice::Square, delta(eye, target)) {
            let Err(end) = self.rays_from(map, eye).look_at(target - eye) else { return true };
            if eyes.area() > 2 && is_hidden_by_wall_on_way(map, eyes, target, eye + end) {
                return false;
            }
        }
        let does_half_see = |half| self.does_any_eye_see(map, half, target, tries);
        eyes.area() > 1 && eyes.halves().into_iter().any(does_half_see)
    }

    /// Whether one straight wall hides all of `targets`, a part of one row, from all of `eyes`.
    ///
    /// Both lie on a plane of squares, and within twice the largest radius of each other.
    pub(crate) fn is_wholly_hidden(&self, map: &DynMap<'_>, eyes: Bounds, targets: Bounds) -> bool {
        let first = targets.min();
        let eye = nearest_eye(eyes, first);
        if !self.range.contains(delta(eye, first)) {
            return false;
        }
        let look = self.rays_from(map, eye).look_at(first - eye);
        look.is_err_and(|end| is_walled_off(map, eyes, targets, eye + end))
    }
}

fn nearest_eye(eyes: Bounds, target: IVec2) -> IVec2 {
    target.clamp(eyes.min(), eyes.max() - 1)
}

/// Tries the last wall on the way from the nearest eye, which is the likeliest to hide the target
/// from all eyes, and then the first.
fn is_hidden_by_wall_on_way(map: &DynMap<'_>, eyes: Bounds, target: IVec2, first: IVec2) -> bool {
    let mut way_back = Bresenham::new(target, nearest_eye(eyes, target));
    way_back.next();
    let hides_target = |wall| is_walled_off(map, eyes, Bounds::around(target, 0), wall);
    map.reader.first_opaque(way_back).is_some_and(hides_target) || hides_target(first)
}

/// Whether the row or the column through `wall` is opaque wherever a ray from `eyes` to `targets`
/// can cross it. The targets are up to 64 tiles of one row.
fn is_walled_off(map: &DynMap<'_>, eyes: Bounds, targets: Bounds, wall: IVec2) -> bool {
    let mut opaque_targets = [0];
    map.reader.read_opaque(Raster::rows_of(targets), &mut opaque_targets);
    // Rays leave from centres, and arrive at centres too, or anywhere in a target that is opaque.
    let starts = HalfTileBox::around(eyes, wall, 0);
    let stops = HalfTileBox::around(targets, wall, shows(opaque_targets[0] != 0, false).into());
    let hull = eyes.hull(targets);
    (0..2).any(|along| {
        let Some(crossed) = tiles_crossed(starts, stops, along) else { return false };
        let on_line = |offset: i64| {
            let at = i64::from(wall[along]) + offset;
            at.clamp(hull.min()[along].into(), (hull.max()[along] - 1).into()) as i32
        };
        is_line_opaque(map, wall, along, on_line(*crossed.start())..=on_line(*crossed.end()))
    })
}

/// A box of points, in half tiles from the centre of a wall. Both corners are inside it.
#[derive(Clone, Copy)]
struct HalfTileBox {
    min: [i64; 2],
    max: [i64; 2],
}

impl HalfTileBox {
    /// The centres of some tiles, and `margin` half tiles around them.
    fn around(tiles: Bounds, wall: IVec2, margin: i64) -> Self {
        Self {
            min: delta(wall, tiles.min()).map(|way| 2 * way - margin),
            max: delta(wall, tiles.max() - 1).map(|way| 2 * way + margin),
        }
    }
}

/// The tiles of the wall's line along an axis in which rays from `starts` to `stops` can cross it,
/// as offsets from the wall. `None` unless the line lies between the two boxes.
fn tiles_crossed(
    starts: HalfTileBox,
    stops: HalfTileBox,
    along: usize,
) -> Option<RangeInclusive<i64>> {
    let across = 1 - along;
    let is_between = |a: HalfTileBox, b: HalfTileBox| a.max[across] < 0 && 0 < b.min[across];
    if !is_between(starts, stops) && !is_between(stops, starts) {
        return None;
    }
    // The outermost rays run between corners of the boxes.
    let (mut first, mut last) = (i64::MAX, i64::MIN);
    for before in [starts.min[across].abs(), starts.max[across].abs()] {
        for behind in [stops.min[across].abs(), stops.max[across].abs()] {
            // A ray crosses the line at the mean of its ends, each weighted by the other's distance
            // from the line. It is in the nearest tile there, and at a tie it may be in either.
            let length = before + behind;
            let lowest = starts.min[along] * behind + stops.min[along] * before;
            let highest = starts.max[along] * behind + stops.max[along] * before;
            first = first.min((lowest + length - 1).div_euclid(2 * length));
            last = last.max((highest + length).div_euclid(2 * length));
        }
    }
    Some(first..=last)
}

/// Whether the tiles at some coordinates of the line through `wall` are all opaque.
fn is_line_opaque(map: &DynMap<'_>, wall: IVec2, along: usize, span: RangeInclusive<i32>) -> bool {
    let last = *span.end();
    span.step_by(64).all(|first| {
        let mut start = wall;
        start[along] = first;
        let len = (last - first + 1).min(64) as u32;
        let mut opaque = [0];
        map.reader
            .read_opaque(Raster { start, next_line: IVec2::AXES[1 - along], len }, &mut opaque);
        opaque[0] == low_bits(len)
    })
}
