//! Sending beams through the eight octants, on one thread or on several.

use alloc::vec::Vec;

use super::rays::{Beam, OutgoingRays};
use super::stored::StoredSweep;
use super::sweep::{BeamMemory, Sweep};
use crate::fov::read::{HANDOVER, Survey};
use crate::fov::request::{TooLarge, ViewRequest};
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::map::Bounds;
use crate::parallel;
use crate::sight::geometry::{Octant, Slope};
use crate::sight::read::{DynMap, LocalMap, SyncReader};
use crate::sight::rule::Pitch;

/// Only casting tells whether a view is large, so the calling thread goes this far alone.
const SERIAL_DEPTH: i32 = 46;

/// A word of a beam costs about as much as this many tiles of a small view.
const TILES_PER_WORD: u64 = 16;

/// The part of a view that is left to the beams.
pub(in crate::fov) struct BeamCast<'a, 'r> {
    pub scene: &'a Scene<'a>,
    /// What the plan knows of all of the view.
    pub known: Option<Survey>,
    pub request: &'a ViewRequest<'r>,
}

/// One octant that waits for a thread.
struct Share {
    octant: Octant,
    beams: Vec<Beam>,
    seen: Vec<Strip>,
    touched: Result<Bounds, TooLarge>,
}

impl BeamCast<'_, '_> {
    /// Adds what the rays see that go on from the handover, or without those, all rays from the eye.
    /// Returns bounds around the places that they touched.
    #[inline(never)]
    pub fn follow(
        &self,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let viewport = &self.scene.viewport;
        if let Some((sweep, near)) = StoredSweep::new(self.scene, self.known).zip(near) {
            return Ok(sweep.run(near, memory, view));
        }
        if let Some(map) = self.request.shared_map
            && viewport.range.radius() > 2 * SERIAL_DEPTH as u32
            && parallel::threads() > 1
        {
            return self.share(map, near, memory, view);
        }
        let mut touched = Bounds::EMPTY;
        for octant in Octant::ALL {
            if let Some((sweep, passed)) = self.start(near, octant, &mut memory.present) {
                touched = touched.hull(sweep.run(passed, i32::MAX, memory, &mut view.strips)?);
                view.end_octant(viewport.origin, octant);
            }
        }
        Ok(touched)
    }

    /// Fills `beams` with those that set out in an octant, and returns their sweep and their depth. `None` if
    /// there are none.
    #[inline(always)]
    fn start(
        &self,
        near: Option<&dyn OutgoingRays>,
        octant: Octant,
        beams: &mut Vec<Beam>,
    ) -> Option<(Sweep<'_>, i32)> {
        let passed = if near.is_some() { HANDOVER as i32 } else { 0 };
        let sweep = Sweep::new(self.scene, octant, passed, self.known, self.request.most_strips)?;
        beams.clear();
        match near {
            Some(near) => near.add_beams(octant, beams),
            None => beams.push(Beam::new(Slope::ZERO, Slope::PAST_DIAGONAL, 0, 0)),
        }
        (!beams.is_empty()).then_some((sweep, passed))
    }

    /// Gives the same view as one thread does, with its tiles in the same order.
    #[cold]
    fn share(
        &self,
        map: SyncReader<'_>,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let (mut shares, mut work, mut touched) = (Vec::new(), 0, Bounds::EMPTY);
        for octant in Octant::ALL {
            let Some((sweep, passed)) = self.start(near, octant, &mut memory.present) else {
                continue;
            };
            let mut seen = Vec::new();
            touched = touched.hull(sweep.run(passed, SERIAL_DEPTH, memory, &mut seen)?);
            work += words_ahead(&memory.present, sweep.last_depth) * TILES_PER_WORD;
            shares.push(Share {
                octant,
                beams: memory.present.clone(),
                seen,
                touched: Ok(Bounds::EMPTY),
            });
        }

        // A scene holds a map that is not known to be `Sync`, so each share rebuilds it.
        let Scene { context, viewport, packed } = *self.scene;
        let context = context.over(context.terrain.frame);
        let (known, most_strips) = (self.known, self.request.most_strips);
        parallel::for_each(&mut shares, work, memory, |memory, _, share| {
            let terrain = LocalMap { map: &DynMap::new(map), frame: context.terrain };
            let scene = Scene { context: context.over(terrain), viewport, packed };
            if let Some(sweep) = Sweep::new(&scene, share.octant, SERIAL_DEPTH, known, most_strips)
            {
                memory.present.clone_from(&share.beams);
                share.touched = sweep.run(SERIAL_DEPTH, i32::MAX, memory, &mut share.seen);
            }
        });

        view.strips.reserve(shares.iter().map(|share| share.seen.len()).sum());
        for share in shares {
            touched = touched.hull(share.touched?);
            view.strips.extend(share.seen);
            view.end_octant(viewport.origin, share.octant);
        }
        Ok(touched)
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
