//! The view of a body: the union of its eyes' views, without casting them all if they are many.
//!
//! A few scattered eyes see nearly all that any does. The tiles in range that they leave are *holes*.
//! Once those are few, or lie behind a wall, it is cheaper to ask for a line of sight to each.
//!
//! Costs are counted in steps of one ray.

use glam::IVec2;

use super::cast::{EyeCaster, needs_only_fans};
use super::caster::{TooLarge, ViewRequest};
use super::view::{NEAR_ROWS, NearRows, View};
use super::write::Assembly;
use crate::bits::{Run, low_bits};
use crate::map::{Bounds, Lattice};
use crate::sight::Sight;
use crate::sight::read::{DynMap, LocalMap};

/// Up to this many eyes, all are cast.
const FEW_EYES: u64 = 16;

/// What one row or strip of a view costs, in steps of one ray.
const STEPS_PER_RUN: u64 = 12;

pub(super) struct BodyCast<'a> {
    pub map: &'a DynMap<'a>,
    pub caster: &'a mut EyeCaster,
    pub assembly: &'a mut Assembly,
}

/// How an attempt to settle the holes has ended.
#[derive(PartialEq)]
enum Holes {
    Settled,
    TooDear,
}

impl BodyCast<'_> {
    /// Fills `view` without the canvas, if each eye sees only a near square, and those fit in one. Returns whether
    /// it did.
    pub fn unite_small_views(
        &mut self,
        request: &mut ViewRequest<'_>,
        view: &mut View,
    ) -> Result<bool, TooLarge> {
        let (sight, map) = (request.sight, self.map);
        let eyes = sight.body_at(request.viewer).intersection(map.bounds);
        let half = NearRows::depth_for(sight.radius() as usize);
        let is_small = sight.body_tile_count() <= FEW_EYES as u32
            && 2 * half + eyes.width().max(eyes.height()) as usize <= NEAR_ROWS
            && !eyes.is_empty();
        if !(is_small && needs_only_fans(map, sight).is_some()) {
            return Ok(false);
        }
        let near = view.near.rows_mut();
        (near.corner, near.len) = (eyes.min().wrapping_sub(IVec2::splat(half as i32)), 0);
        for eye in eyes {
            self.caster.cast(map, eye, request, &mut self.assembly.part)?;
            near.add(self.assembly.part.near.rows_mut());
        }
        Ok(true)
    }

    /// Adds what all eyes see to the assembly's canvas.
    pub fn add_all_eyes(&mut self, request: &mut ViewRequest<'_>) -> Result<(), TooLarge> {
        let ViewRequest { sight, viewer, .. } = *request;
        let eyes = sight.body_at(viewer).intersection(self.map.bounds);
        if eyes.area() <= FEW_EYES || !self.map.tiling.is_square_plane() {
            let count = sight.body_tile_count().into();
            return self.add_eyes(request, &mut sight.eyes(self.map, viewer), count).map(drop);
        }
        let mut order = scattered(eyes);
        let (mut done, mut all_runs) = (0, 0);
        // The corners come twice in that order.
        let count = eyes.area() + 4;
        loop {
            // Each attempt to settle the holes costs up to a few times the work so far, so they come ever more rarely.
            let next = if done == 0 { 4 } else { done.min(count - done) };
            let runs = self.add_eyes(request, &mut order, next)?;
            done += next;
            all_runs += runs;
            let spent = all_runs * STEPS_PER_RUN;
            let cost_of_other_eyes = spent / done * eyes.area().saturating_sub(done);
            if done == count
                || self.settle_holes(request, eyes, spent, cost_of_other_eyes) == Holes::Settled
            {
                return Ok(());
            }
        }
    }

    /// Adds up to `count` eyes. Returns about how many runs their views had.
    fn add_eyes(
        &mut self,
        request: &mut ViewRequest<'_>,
        eyes: &mut dyn Iterator<Item = IVec2>,
        count: u64,
    ) -> Result<u64, TooLarge> {
        let mut runs = 0;
        for eye in eyes.take(count as usize) {
            self.add_eye(request, eye)?;
            let part = &self.assembly.part;
            runs += (part.near.with_rows(|near| near.len) + part.strips.len()) as u64;
        }
        Ok(runs)
    }

    fn add_eye(&mut self, request: &mut ViewRequest<'_>, eye: IVec2) -> Result<(), TooLarge> {
        let sight = request.sight;
        self.caster.cast(self.map, eye, request, &mut self.assembly.part)?;
        self.assembly.add_part(
            &LocalMap::new(self.map, eye, sight.radius()).frame,
            sight,
            self.map.bounds,
        );
        Ok(())
    }

    /// Asks for a line of sight to each hole, if that looks about as cheap as what was `spent` on eyes. Gives up once
    /// it has cost more than `limit`.
    fn settle_holes(
        &mut self,
        request: &mut ViewRequest<'_>,
        eyes: Bounds,
        spent: u64,
        limit: u64,
    ) -> Holes {
        let (sight, map) = (request.sight, self.map);
        let area = eyes.expanded(sight.radius() as i32).intersection(map.bounds);
        let ray_cost = u64::from(area.width().max(area.height()) / 2);
        let cost_of_finding_holes = area.area() / 8;
        if cost_of_finding_holes > spent {
            return Holes::TooDear;
        }
        self.assembly.canvas.settle();
        let mut estimate = 0;
        for holes in in_range(sight, eyes, area).filter_map(|run| self.holes_in(sight, eyes, run)) {
            estimate += ray_cost / 2;
            if !sight.is_wholly_hidden(map, eyes, holes.bounds()) {
                estimate += 2 * ray_cost * u64::from(holes.bits.count_ones());
            }
            if estimate > limit.min(4 * spent) {
                return Holes::TooDear;
            }
        }

        if let Some(reach) = &mut request.reach {
            reach(area);
        }
        let mut rays = 0;
        for run in in_range(sight, eyes, area) {
            let Some(holes) = self.holes_in(sight, eyes, run) else { continue };
            if sight.is_wholly_hidden(map, eyes, holes.bounds()) {
                continue;
            }
            let bits = holes.bits_where(|tile| sight.does_any_eye_see(map, eyes, tile, &mut rays));
            self.assembly.canvas.add(Run { bits, ..holes });
            if rays * ray_cost > limit {
                return Holes::TooDear;
            }
        }
        Holes::Settled
    }

    /// The tiles of a row that no eye has seen so far, though some eye's cone may hold them.
    fn holes_in(&self, sight: &Sight, eyes: Bounds, row: Run) -> Option<Run> {
        let mut holes = Run { bits: row.bits & !self.assembly.canvas.row(row.start), ..row };
        if let Some(cone) = &sight.cone
            && holes.bits != 0
            && sight.has_no_fringe()
        {
            holes.bits = cone.filter_from_any(Lattice::Square, eyes, holes);
        }
        holes.trimmed()
    }
}

/// The corners, and then all tiles in an order that spreads them out.
fn scattered(eyes: Bounds) -> impl Iterator<Item = IVec2> {
    const SIDE: i32 = Sight::MAX_BODY_SIDE as i32;
    // An odd factor permutes the tiles of the largest body. This one is near their number over the
    // golden ratio, which leaves the most even gaps.
    let indices = (0..SIDE * SIDE).map(|index| index * 2531 % (SIDE * SIDE));
    let size = eyes.max() - eyes.min();
    let parts = indices.map(|index| IVec2::new(index % SIDE, index / SIDE));
    let tiles = parts.filter(move |part| part.cmplt(size).all()).map(move |part| eyes.min() + part);
    eyes.corners().into_iter().chain(tiles)
}

/// The tiles of `area` that are in range of some eye, as rows.
fn in_range(sight: &Sight, eyes: Bounds, area: Bounds) -> impl Iterator<Item = Run> {
    (area.min().y..area.max().y).flat_map(move |y| {
        let depth = y.abs_diff(y.clamp(eyes.min().y, eyes.max().y - 1));
        let reached = eyes.expanded(sight.range.half_width(depth) as i32);
        let (start, end) = (reached.min().x.max(area.min().x), reached.max().x.min(area.max().x));
        let row_from = move |x| Run::row(IVec2::new(x, y), low_bits((end - x).min(64) as u32));
        (start..end).step_by(64).map(row_from)
    })
}
