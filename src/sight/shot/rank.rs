//! Which of two shots is the better.

use core::cmp::Reverse;

use super::{Obstacle, Shot, ShotOutcome};
use crate::map::{Lattice, Offset};

/// How far a target is from the eye: in steps, and then as the crow flies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TargetDistance {
    pub steps: i64,
    twice_squared: i128,
}

impl TargetDistance {
    pub fn new(lattice: Lattice, offset: Offset) -> Self {
        Self { steps: lattice.steps(offset), twice_squared: lattice.double_dot(offset, offset) }
    }
}

/// Less is better, field by field. No field has a direction, so a mirror image ranks the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    has_missed: bool,
    /// Whether it would miss without creatures too.
    is_blocked_by_map: bool,
    is_unfired: bool,
    /// The steps that it falls short of its target.
    shortfall: i64,
    distance: TargetDistance,
    /// The fields from here on settle ties, so that all the numbers of a shot are the same in a mirror.
    len: Reverse<i32>,
    ending: u8,
    free_len: Reverse<i32>,
    haze: u32,
    /// The levels of its two ends, which differ between the tiles of a large body.
    levels: Reverse<[i32; 2]>,
}

impl Rank {
    pub fn new(shot: &Shot, is_blocked_by_map: bool, distance: TargetDistance) -> Self {
        Self {
            has_missed: !shot.has_reached_target,
            is_blocked_by_map,
            is_unfired: shot.outcome == ShotOutcome::OutsideCone,
            shortfall: (distance.steps + 1 - i64::from(shot.len)).max(0),
            distance,
            len: Reverse(shot.len),
            ending: order_of(shot.outcome),
            free_len: Reverse(shot.free_len),
            haze: shot.haze,
            levels: Reverse([shot.trajectory.start, shot.trajectory.end]),
        }
    }

    /// Whether this is better than any shot that falls at least so many steps short of a target at
    /// `distance`.
    pub fn beats_all_short_by(&self, steps: i64, distance: TargetDistance) -> bool {
        !self.has_missed
            || (!self.is_blocked_by_map && (self.shortfall, self.distance) < (steps, distance))
    }

    /// Whether this is better than any shot at a target at `distance` can be.
    pub fn beats_all_at(&self, distance: TargetDistance) -> bool {
        !self.has_missed && self.distance < distance
    }
}

fn order_of(outcome: ShotOutcome) -> u8 {
    match outcome {
        ShotOutcome::Clear | ShotOutcome::OutsideCone => 0,
        ShotOutcome::OutOfRange => 1,
        ShotOutcome::OffMap => 2,
        ShotOutcome::Blocked(Obstacle::Edge(_)) => 3,
        ShotOutcome::Blocked(Obstacle::LowWall(_)) => 4,
        ShotOutcome::Blocked(Obstacle::Corner(..)) => 5,
        ShotOutcome::Blocked(Obstacle::Clipped(_)) => 6,
        ShotOutcome::Blocked(Obstacle::Haze(_)) => 7,
        ShotOutcome::Blocked(Obstacle::Tile(_)) => 8,
        ShotOutcome::Blocked(Obstacle::Ground(_)) => 9,
        ShotOutcome::Blocked(Obstacle::Creature(_)) => 10,
    }
}
