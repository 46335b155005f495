//! The view of a large body: the union of its eyes' views, without casting them all.
//!
//! A few scattered eyes see nearly all that any does. What they leave are *holes*, and once those are
//! few, or lie behind a wall, it is cheaper to ask the pair query about each.

use glam::IVec2;

use super::Caster;
use super::builder::Builder;
use super::caster::Request;
use crate::bits::{Run, low_bits};
use crate::map::{Bounds, Lattice, TileMap};
use crate::sight::Sight;

/// Up to this many eyes, all are cast.
const FEW_EYES: u64 = 16;

/// A run of a view costs about as much as this many steps of one ray.
const STEPS_PER_RUN: u64 = 24;

impl Builder {
    /// Adds what all eyes see. Returns `false` if that is too much.
    pub(super) fn add_body<M: TileMap + ?Sized>(
        &mut self,
        caster: &mut Caster,
        request: &mut Request<'_, '_, M>,
    ) -> bool {
        let Request { map, sight, viewer, .. } = *request;
        let eyes = sight.body_at(viewer).intersection(map.bounds());
        if eyes.area() <= FEW_EYES || !map.tiling().is_square_plane() {
            return sight
                .body_tiles(map, viewer)
                .all(|eye| self.add_eye(caster, request, eye).is_some());
        }
        let mut steps = 0;
        for (eye, done) in scattered(eyes).zip(1_u64..) {
            let Some(runs) = self.add_eye(caster, request, eye) else { return false };
            steps += runs as u64 * STEPS_PER_RUN;
            let steps_ahead = steps / done * eyes.area().saturating_sub(done);
            if done >= 4
                && done.is_power_of_two()
                && self.fill_holes(request, eyes, steps, steps_ahead)
            {
                break;
            }
        }
        true
    }

    /// Tries if that looks no dearer than `budget` steps, and gives up after `limit`.
    fn fill_holes<M: TileMap + ?Sized>(
        &mut self,
        request: &mut Request<'_, '_, M>,
        eyes: Bounds,
        budget: u64,
        mut limit: u64,
    ) -> bool {
        let Request { map, sight, .. } = *request;
        let area = eyes.expanded(sight.radius() as i32).intersection(map.bounds());
        if area.area() / 8 > budget {
            return false;
        }
        self.canvas.settle();
        let ray = u64::from(area.width().max(area.height()) / 2);
        let mut cost = 0;
        for holes in in_range(sight, eyes, area).filter_map(|run| self.holes(sight, eyes, run)) {
            cost += ray / 2;
            if !sight.is_wholly_hidden(map, eyes, holes.bounds()) {
                cost += 2 * ray * u64::from(holes.bits.count_ones());
            }
            if cost > (4 * budget).min(limit) {
                return false;
            }
        }

        if let Some(reach) = &mut request.reach {
            reach(area);
        }
        for run in in_range(sight, eyes, area) {
            let holes = self
                .holes(sight, eyes, run)
                .filter(|holes| !sight.is_wholly_hidden(map, eyes, holes.bounds()));
            let Some(holes) = holes else { continue };
            let mut tries = 0;
            let bits = holes.bits_where(|tile| sight.does_block_see(map, eyes, tile, &mut tries));
            self.canvas.add(Run { bits, ..holes });
            let Some(left) = limit.checked_sub(tries * ray) else { return false };
            limit = left;
        }
        true
    }

    fn holes(&self, sight: &Sight, eyes: Bounds, run: Run) -> Option<Run> {
        let bits = run.bits & !self.canvas.row(run.start);
        let cone = sight.cone.filter(|_| bits != 0 && !sight.is_cone_by_touch);
        Run {
            bits: cone.map_or(bits, |cone| {
                cone.filter_from_any(Lattice::Square, eyes, Run { bits, ..run })
            }),
            ..run
        }
        .trimmed()
    }
}

/// The corners, and then all tiles in an order that spreads them out.
fn scattered(eyes: Bounds) -> impl Iterator<Item = IVec2> {
    // An odd factor permutes the tiles of the largest body, and this one is near the golden ratio.
    let parts =
        (0..64 * 64).map(|index| index * 2531 % (64 * 64)).map(|at| IVec2::new(at % 64, at / 64));
    let size = eyes.max() - eyes.min();
    eyes.corners()
        .into_iter()
        .chain(parts.filter(move |part| part.cmplt(size).all()).map(move |part| eyes.min() + part))
}

/// The tiles of `area` that are in range of some eye.
fn in_range(sight: &Sight, eyes: Bounds, area: Bounds) -> impl Iterator<Item = Run> {
    (area.min().y..area.max().y).flat_map(move |y| {
        let depth = y.abs_diff(y.clamp(eyes.min().y, eyes.max().y - 1));
        let row = eyes.expanded(sight.range.half_width(depth) as i32);
        let (first, end) = (row.min().x.max(area.min().x), row.max().x.min(area.max().x));
        (first..end)
            .step_by(64)
            .map(move |x| Run::row(IVec2::new(x, y), low_bits((end - x).min(64) as u32)))
    })
}
