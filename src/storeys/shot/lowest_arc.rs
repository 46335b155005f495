//! Finding the lowest arc that gets to a target.
//!
//! Under a ceiling a higher arc can fail where a lower one gets through, so halving alone will not do.
//! But each obstacle stops one unbroken range of apexes. So if the same obstacles stop two arcs, they stop
//! all between, and the search need only look where the obstacles change.

use alloc::vec::Vec;

use glam::IVec3;

use super::choice::{CellPairing, Shooter};
use crate::sight::ShotOutcome;

/// What becomes of the arcs of one apex.
#[derive(PartialEq)]
enum ArcFate {
    Clear,
    /// By the 2D rule, under which all lower arcs fail too.
    StoppedOnStorey,
    /// For each lane, what stopped it and in which cell.
    Stopped(Vec<(ShotOutcome, Option<IVec3>)>),
}

/// The lowest apex up to `highest` at which an arc from any of `shooters` gets to any of `targets`.
pub(super) fn lowest_apex<'a>(
    shooter: Shooter<'a>,
    shooters: &'a [IVec3],
    targets: &'a [IVec3],
    highest: u16,
) -> Option<u16> {
    shooter.pairings(shooters, targets).fold(None, |lowest, pairing| {
        let search = ApexSearch { shooter, pairing };
        let (at_zero, highest) = (search.fate(0), lowest.unwrap_or(highest));
        if at_zero == ArcFate::Clear {
            return Some(0);
        }
        search.lowest_between((0, &at_zero), (highest, &search.fate(highest))).or(lowest)
    })
}

struct ApexSearch<'a> {
    shooter: Shooter<'a>,
    pairing: CellPairing,
}

impl ApexSearch<'_> {
    fn fate(&self, apex: u16) -> ArcFate {
        let shooter = Shooter { apex: Some(apex), ..self.shooter };
        let shots = shooter.shots(self.pairing);
        if shots.iter().any(|(_, shot)| shot.is_clear()) {
            return ArcFate::Clear;
        }
        if shooter.is_on_one_storey(self.pairing) {
            return ArcFate::StoppedOnStorey;
        }
        ArcFate::Stopped(
            shots.iter().map(|(_, shot)| (shot.outcome(), shot.path().next_back())).collect(),
        )
    }

    /// The lowest clear apex above `low`, which is not clear, and up to `high`.
    fn lowest_between(&self, low: (u16, &ArcFate), high: (u16, &ArcFate)) -> Option<u16> {
        if low.1 == high.1 {
            return None;
        }
        if high.0 - low.0 <= 1 {
            return (*high.1 == ArcFate::Clear).then_some(high.0);
        }
        let apex = low.0.midpoint(high.0);
        let middle = (apex, &self.fate(apex));
        self.lowest_between(low, middle).or_else(|| self.lowest_between(middle, high))
    }
}
