//! Seeing over haze that has a height.
//!
//! The other kernels count haze at any height. Mostly that is right, or it is right to leave the haze out,
//! since it is above all rays or below them all. Otherwise fine beams cast the view.

use super::fine::{FineLine, FineSweep, TargetLevels};
use super::harmless::{is_haze_at_most, most_harmless_haze};
use crate::bits::bits_between;
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::map::Bounds;
use crate::sight::read::{HazeTops, Relief};
use crate::sight::rule::ObstacleHeight;

/// Visits areas that together hold some places.
pub(super) type Places<'a> = &'a dyn Fn(&mut dyn FnMut(Bounds));

/// Where the tops of the haze lie, beside the rays that stay within some places.
#[derive(Clone, Copy, Debug)]
pub(super) enum HazeLevel {
    AboveAll,
    BelowAll,
    /// The rays run to these levels.
    AmongRays(TargetLevels),
}

/// Whether any haze of `places` has a height, and there is enough haze to end a ray.
pub(super) fn has_low_haze(scene: &Scene<'_>, places: Places<'_>) -> bool {
    let (terrain, mut has_any, mut is_dense) = (&scene.context.terrain, false, false);
    places(&mut |area| {
        has_any =
            has_any || !terrain.all_parts(area, |part| !terrain.map.reader.has_area_low_haze(part));
    });
    if has_any {
        let most = most_harmless_haze(scene);
        places(&mut |area| is_dense = is_dense || !is_haze_at_most(scene, area, most));
    }
    is_dense
}

impl HazeLevel {
    pub fn of(scene: &Scene<'_>, places: Places<'_>) -> Self {
        let (context, terrain) = (&scene.context, &scene.context.terrain);
        let (mut relief, mut tops) = (Relief::NONE, HazeTops::NONE);
        places(&mut |area| {
            relief = relief.union(scene.relief(area, u32::MAX));
            terrain.all_parts(area, |part| {
                tops = tops.union(terrain.map.reader.haze_tops(part));
                true
            });
        });
        let heads = TargetLevels {
            lowest: context.arrival_level(relief.lowest_ground),
            highest: context.arrival_level(relief.highest_ground()),
        };
        if tops.lowest > ObstacleHeight(context.eye_level.max(heads.highest)) {
            Self::AboveAll
        } else if tops.highest <= ObstacleHeight(context.eye_level.min(heads.lowest)) {
            Self::BelowAll
        } else {
            Self::AmongRays(heads)
        }
    }
}

/// Replaces `view` with what is seen of `places`, where the rays run to `heads`.
pub(super) fn cast_finely(
    scene: &Scene<'_>,
    places: Bounds,
    heads: TargetLevels,
    sweep: &mut FineSweep,
    view: &mut View,
) {
    view.set_only(scene.viewport.origin);
    sweep.run(scene, places, heads, &mut |line| {
        write_line(scene, &line, view);
        if line.quadrant.spans_rows() {
            view.row_strips = view.strips.len();
        }
    });
    // In two of the quadrants, lines fall as depth grows.
    let (rows, columns) = view.strips.split_at_mut(view.row_strips);
    for strips in [rows, columns] {
        strips.sort_unstable_by_key(|strip| (strip.line, strip.first));
    }
}

/// Appends strips for the tiles that are seen in one line.
fn write_line(scene: &Scene<'_>, line: &FineLine<'_>, view: &mut View) {
    let (quadrant, origin) = (line.quadrant, scene.viewport.origin);
    let coordinate = quadrant.line_of(origin) + quadrant.sign() * line.depth;
    // The column of bit 0 in the last strip, once this line has one.
    let mut strip_start = None;
    for arrival in line.arrivals {
        let seen = arrival.columns_seen(line.depth);
        let mut first = (*seen.start()).max(-line.half_width());
        let last = (*seen.end()).min(line.half_width());
        while first <= last {
            let start = strip_start.filter(|&start| first - start < 64).unwrap_or_else(|| {
                let first_tile = quadrant.column_of(origin) + first;
                view.strips.push(Strip { line: coordinate, first: first_tile, bits: 0 });
                first
            });
            strip_start = Some(start);
            if let Some(strip) = view.strips.last_mut() {
                strip.bits |= bits_between(first - start, last - start);
            }
            first = start + 64;
        }
    }
}
