//! Seeing over haze that has a height.
//!
//! The other kernels count haze at any height. Where such a view has met low haze, the true view lies
//! between it and the view in clear air. Mostly it is one of those two, since the haze is above all rays or
//! below them all. Otherwise fine beams cast it.

use super::fine::{FineLine, FineSweep};
use super::harmless::is_haze_harmless_in;
use crate::bits::bits_between;
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::fov::write::visit_touched;
use crate::map::Bounds;
use crate::sight::read::{HazeTops, Relief};
use crate::sight::rule::ObstacleHeight;

/// Whether low haze may have hidden anything from a view, given bounds around all that it has touched.
pub(super) fn has_met_low_haze(scene: &Scene<'_>, touched: Bounds, view: &View) -> bool {
    let (terrain, mut has_met) = (&scene.context.terrain, false);
    visit_touched(scene, touched, view, &mut |places| {
        has_met = has_met
            || !terrain.all_parts(places, |part| !terrain.map.reader.has_area_low_haze(part));
    });
    has_met && !is_haze_harmless_in(scene, touched, view)
}

#[derive(Debug, Default)]
pub(super) struct LowHazeCaster {
    /// The view without any haze.
    pub clear_air: View,
    sweep: FineSweep,
}

impl LowHazeCaster {
    /// Turns `view`, which counts haze at any height, into the true one. `touched` is bounds around all that
    /// the view in clear air has touched.
    pub fn correct(&mut self, scene: &Scene<'_>, touched: Bounds, view: &mut View) {
        let (context, terrain) = (&scene.context, &scene.context.terrain);
        let (mut relief, mut tops) = (Relief::NONE, HazeTops::NONE);
        visit_touched(scene, touched, &self.clear_air, &mut |places| {
            relief = relief.union(scene.relief(places, u32::MAX));
            terrain.all_parts(places, |part| {
                tops = tops.union(terrain.map.reader.haze_tops(part));
                true
            });
        });
        let highest_ray = context.eye_level.max(context.arrival_level(relief.highest_ground()));
        let lowest_ray = context.floor_of_rays(relief.lowest_ground);
        if tops.highest <= ObstacleHeight(lowest_ray) {
            view.copy_from(&self.clear_air);
        } else if tops.lowest <= ObstacleHeight(highest_ray) {
            let places = touched.intersection(scene.viewport.extent);
            self.cast_finely(scene, places, relief.highest_ground(), view);
        }
    }

    fn cast_finely(&mut self, scene: &Scene<'_>, places: Bounds, highest: i16, view: &mut View) {
        view.set_only(scene.viewport.origin);
        self.sweep.run(scene, places, highest, &mut |line| {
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
