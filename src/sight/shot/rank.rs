//! Which of two shots is the better.

use core::cmp::Reverse;

use super::{Obstacle, Shot, ShotOutcome};
use crate::map::{Lattice, Offset};

/// How far a target is from the eye: in steps, and then as the crow flies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TargetDistance {
    pub steps: i64,
    twice_squared: i128,
}

impl TargetDistance {
    pub fn new(lattice: Lattice, offset: Offset) -> Self {
        Self { steps: lattice.steps(offset), twice_squared: lattice.double_dot(offset, offset) }
    }

    /// The same for a target so many storeys up or down. Each storey counts as a step.
    pub fn and_storeys(self, storeys: u32) -> Self {
        Self {
            steps: self.steps + i64::from(storeys),
            twice_squared: self.twice_squared + 2 * i128::from(storeys).pow(2),
        }
    }
}

/// What is compared of a shot, on one storey or across several.
#[derive(Clone, Copy)]
pub(crate) struct ShotSummary {
    pub outcome: ShotOutcome,
    pub has_reached_target: bool,
    /// The steps that it falls short of its target.
    pub shortfall: i64,
    pub len: i32,
    pub free_len: i32,
    pub haze: u32,
    pub levels: [i32; 2],
}

/// Less is better, field by field. No field has a direction, so a mirror image ranks the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    has_missed: bool,
    /// Whether it would miss without creatures too.
    is_blocked_by_map: bool,
    is_unfired: bool,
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
    pub(super) fn new(shot: &Shot, is_blocked_by_map: bool, distance: TargetDistance) -> Self {
        let summary = ShotSummary {
            outcome: shot.outcome,
            has_reached_target: shot.has_reached_target,
            shortfall: (distance.steps + 1 - i64::from(shot.len)).max(0),
            len: shot.len,
            free_len: shot.free_len,
            haze: shot.haze,
            levels: [shot.trajectory.start, shot.trajectory.end],
        };
        Self::of_summary(summary, is_blocked_by_map, distance)
    }

    pub fn of_summary(
        shot: ShotSummary,
        is_blocked_by_map: bool,
        distance: TargetDistance,
    ) -> Self {
        Self {
            has_missed: !shot.has_reached_target,
            is_blocked_by_map,
            is_unfired: shot.outcome == ShotOutcome::OutsideCone,
            shortfall: shot.shortfall,
            distance,
            len: Reverse(shot.len),
            ending: order_of(shot.outcome),
            free_len: Reverse(shot.free_len),
            haze: shot.haze,
            levels: Reverse(shot.levels),
        }
    }

    /// Whether the shot would miss without creatures too.
    pub fn is_blocked_by_map(&self) -> bool {
        self.is_blocked_by_map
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
        ShotOutcome::Blocked(Obstacle::Floor(_)) => 11,
    }
}
