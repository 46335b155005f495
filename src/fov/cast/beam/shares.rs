//! Sharing the beams of one large view between threads.

use alloc::vec::Vec;

use super::rays::{Beam, OutgoingRays, first_beams};
use super::sweep::{BeamMemory, Sweep};
use crate::fov::request::TooLarge;
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::map::Bounds;
use crate::parallel;
use crate::sight::geometry::{Quadrant, Slope};
use crate::sight::read::{DynMap, LocalMap, SyncReader};
use crate::sight::rule::Pitch;

/// Only casting tells whether a view is large, so the calling thread goes this far alone.
pub(super) const SERIAL_DEPTH: i32 = 32;

/// A word of a beam costs about as much as this many tiles of a small view.
const TILES_PER_WORD: u64 = 16;

pub(super) struct SharedCast<'a> {
    pub scene: &'a Scene<'a>,
    pub map: SyncReader<'a>,
    pub is_plain: bool,
    pub most_strips: usize,
}

/// Some of one quadrant's rays, and what they saw.
struct Share {
    quadrant: Quadrant,
    beams: Vec<Beam>,
    seen: Vec<Strip>,
    touched: Result<Bounds, TooLarge>,
}

impl SharedCast<'_> {
    /// Gives the same view as following the beams on one thread, with its tiles in the same order.
    pub fn follow(
        &self,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let Self { scene, map, is_plain, most_strips } = *self;
        // More shares balance better, but cost more to merge.
        let shares_per_quadrant = parallel::threads().next_power_of_two().min(32);
        let mut shares = Vec::new();
        let mut work = 0;
        let mut touched = Bounds::EMPTY;
        for quadrant in Quadrant::ALL {
            let Some(sweep) = Sweep::new(scene, quadrant, is_plain, most_strips) else { continue };
            let passed =
                first_beams(near, scene.context.rule.corners, quadrant, &mut memory.present);
            let mut seen = Vec::new();
            touched = touched.hull(sweep.run(passed, SERIAL_DEPTH, memory, &mut seen)?);
            work += words_ahead(&memory.present, sweep.last_depth) * TILES_PER_WORD;
            for index in 0..shares_per_quadrant {
                let [low, high] =
                    [index, index + 1].map(|cut| slope_of_cut(cut, shares_per_quadrant));
                let parts = memory.present.iter().map(|beam| beam.within(low, high));
                let beams = parts.filter(Beam::has_rays).collect();
                let seen = core::mem::take(&mut seen);
                shares.push(Share { quadrant, beams, seen, touched: Ok(Bounds::EMPTY) });
            }
        }

        // A scene holds a map that is not known to be `Sync`, so each share rebuilds it.
        let (context, viewport) = (scene.context.over(scene.context.terrain.frame), scene.viewport);
        parallel::for_each(&mut shares, work, memory, |memory, _, share| {
            let terrain = LocalMap { map: &DynMap::new(map), frame: context.terrain };
            let scene = Scene { context: context.over(terrain), viewport };
            if let Some(sweep) = Sweep::new(&scene, share.quadrant, is_plain, most_strips) {
                core::mem::swap(&mut memory.present, &mut share.beams);
                share.touched = sweep.run(SERIAL_DEPTH, i32::MAX, memory, &mut share.seen);
            }
            if share.quadrant.sign() < 0 {
                share.seen.reverse();
            }
        });

        for share in &shares {
            touched = touched.hull(share.touched?);
        }
        merge_quadrants(&shares, shares_per_quadrant, view);
        Ok(touched)
    }
}

/// Where a quadrant is cut, if it is cut into `count` equal parts.
fn slope_of_cut(cut: usize, count: usize) -> Slope {
    match cut {
        0 => Slope::PAST_DIAGONAL.mirrored(),
        _ if cut == count => Slope::PAST_DIAGONAL,
        _ => Slope::new(2 * cut as i32 - count as i32, count as i32),
    }
}

/// The words that `beams` would read if nothing stopped them. Over hills each tile costs as much.
fn words_ahead(beams: &[Beam], last_depth: i32) -> u64 {
    let middle = SERIAL_DEPTH.midpoint(last_depth);
    let words = |beam: &Beam| {
        let width = beam.high.column_below(middle) - beam.low.column_above(middle);
        1 + if beam.occlusion.horizon == Pitch::DOWN { width / 64 } else { width }
    };
    beams.iter().map(words).sum::<i32>() as u64 * (last_depth - SERIAL_DEPTH).max(0) as u64
}

/// Merges the shares of each quadrant into its own part of the view, on several threads too.
fn merge_quadrants(shares: &[Share], shares_per_quadrant: usize, view: &mut View) {
    let count = |shares: &[Share]| shares.iter().map(|share| share.seen.len()).sum::<usize>();
    let (mut end, total) = (view.strips.len(), count(shares));
    view.strips.resize(end + total, Strip::default());
    let mut rest = &mut view.strips[end..];
    let mut quadrants = Vec::new();
    for shares in shares.chunks(shares_per_quadrant) {
        let (part, behind) = rest.split_at_mut(count(shares));
        end += part.len();
        if shares[0].quadrant.spans_rows() {
            view.row_strips = end;
        }
        quadrants.push((shares, part));
        rest = behind;
    }
    parallel::for_each(
        &mut quadrants,
        total as u64 * TILES_PER_WORD,
        &mut (),
        |(), _, (shares, part)| {
            merge(shares.iter().map(|share| &share.seen[..]).collect(), part);
        },
    );
}

/// Fills `merged` with the strips of neighbouring shares, line by line.
fn merge(mut lists: Vec<&[Strip]>, merged: &mut [Strip]) {
    let mut count = 0;
    while let Some(line) = lists.iter().filter_map(|list| Some(list.first()?.line)).min() {
        for list in &mut lists {
            while let [strip, rest @ ..] = list
                && strip.line == line
            {
                let mut strip = *strip;
                // Two shares may both have seen the tile between them.
                if let Some(last) = merged[..count].last_mut().filter(|last| last.line == line) {
                    let apart = strip.first.abs_diff(last.first);
                    let overlap = last.bits.unbounded_shr(apart);
                    strip.bits |= overlap;
                    last.bits ^= overlap.unbounded_shl(apart);
                }
                merged[count] = strip;
                count += 1;
                *list = rest;
            }
        }
    }
}
