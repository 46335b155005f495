//! Finding the lowest arc that gets to a target, or else the lowest of those that come nearest.
//!
//! Under a ceiling a higher arc can fail where a lower one gets through, so halving alone will not do. The
//! search flies an arc, and then looks for the next higher one that gets past the tile in which that ended.
//! Looking at one tile is quick however high the arc flies. And each obstacle stops one unbroken range of
//! apexes, so if the same one stops two arcs, it stops all between.

use alloc::vec::Vec;

use glam::IVec3;

use super::choice::{CellPairing, Shooter};
use super::flight::{Flight3d, Stop};
use crate::sight::geometry::Ray;
use crate::sight::shot::{Nearness, first_apex_where, lowest_apex_as_near};

/// The apex up to `highest` of the best arc from any of `shooters` at any of `targets`. `shooter` must have no apex
/// of its own.
pub(crate) fn best_apex<'a>(
    shooter: Shooter<'a>,
    shooters: &'a [IVec3],
    targets: &'a [IVec3],
    highest: u16,
) -> u16 {
    let (mut best, mut candidates): (Option<(Nearness, u16)>, _) = (None, Vec::new());
    for pairing in shooter.pairings(shooters, targets) {
        // Once an arc gets there, only a lower one can be better.
        let highest = best.filter(|(near, _)| !near.has_missed).map_or(highest, |(_, apex)| apex);
        let faces = shooter.faces(pairing, &shooter.flight(pairing));
        let to_fronts = faces.flat_map(|face| shooter.pairings_of(pairing.eye, face.front));
        for way in to_fronts.chain([pairing]) {
            add_best_apexes(shooter, way, highest, &mut candidates);
        }
        let rated =
            candidates.drain(..).filter_map(|apex| Some((nearness(shooter, pairing, apex)?, apex)));
        best = rated.chain(best).min();
    }
    best.map_or(0, |(_, apex)| apex)
}

fn nearness(shooter: Shooter<'_>, pairing: CellPairing, apex: u16) -> Option<Nearness> {
    let shots = Shooter { apex: Some(apex), ..shooter }.shots(pairing);
    shots.iter().map(|(rank, _)| rank.nearness()).min()
}

/// Adds the best apex of the arcs that keep to one storey, and that of each lane of the higher ones.
fn add_best_apexes(shooter: Shooter<'_>, pairing: CellPairing, highest: u16, best: &mut Vec<u16>) {
    let leaves_storey = |apex| !Shooter { apex: Some(apex), ..shooter }.is_on_one_storey(pairing);
    let first_to_leave =
        leaves_storey(highest).then(|| first_apex_where(0..highest, leaves_storey));
    if let Some(last_to_stay) = first_to_leave.map_or(Some(highest), |apex| apex.checked_sub(1)) {
        best.push(lowest_apex_as_near(last_to_stay, |apex| nearness(shooter, pairing, apex)));
    }
    if let Some(lowest) = first_to_leave {
        let straight = shooter.flight(pairing);
        let arcs = shooter.lanes(pairing, &straight).map(|lane| Arcs { straight, lane, highest });
        best.push(lowest);
        best.extend(arcs.map(|arcs| arcs.farthest_from(lowest)));
    }
}

/// The arcs along one lane.
struct Arcs<'a> {
    straight: Flight3d<'a>,
    lane: Ray,
    highest: u16,
}

/// An apex, and what stops its arc in one tile.
#[derive(Clone, Copy)]
struct Probe {
    apex: u16,
    stop: Option<Stop>,
}

impl Arcs<'_> {
    /// The first apex from `lowest` on of those whose arc gets farthest.
    fn farthest_from(&self, lowest: u16) -> u16 {
        let (mut apex, mut best, mut best_depth) = (lowest, lowest, 0);
        loop {
            let flown = self.straight.arcing(apex).along(self.lane);
            if flown.shot.is_clear() {
                return apex;
            }
            if flown.depth > best_depth {
                (best, best_depth) = (apex, flown.depth);
            }
            let [low, high] = [apex, self.highest].map(|apex| self.probe(apex, flown.depth));
            let Some(next) = self.first_past(flown.depth, low, high) else { return best };
            apex = next;
        }
    }

    fn probe(&self, apex: u16, depth: i32) -> Probe {
        Probe { apex, stop: self.straight.arcing(apex).stop_at(self.lane, depth) }
    }

    /// The first apex above `low` and up to `high` whose arc gets past the tile at `depth`. That of `low`
    /// does not.
    fn first_past(&self, depth: i32, low: Probe, high: Probe) -> Option<u16> {
        if low.stop == high.stop {
            return None;
        }
        if high.apex - low.apex == 1 {
            return high.stop.is_none().then_some(high.apex);
        }
        let middle = self.probe(low.apex.midpoint(high.apex), depth);
        self.first_past(depth, low, middle).or_else(|| self.first_past(depth, middle, high))
    }
}
