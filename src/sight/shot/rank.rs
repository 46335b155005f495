//! Which of two shots is the better.

use core::cmp::Reverse;
use core::ops::Range;

use super::{Obstacle, Shot, ShotOutcome};
use crate::map::{Lattice, Offset};

/// How far a target is from the eye: in steps, and then as the crow flies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TargetDistance {
    pub steps: i64,
    twice_squared: i128,
}

impl TargetDistance {
    pub const ZERO: Self = Self { steps: 0, twice_squared: 0 };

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
    /// How far it ends from its target.
    pub steps_short: i64,
    pub storeys_short: u32,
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
    steps_short: i64,
}

/// How near an arc comes to its target, seen from above. Less is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nearness {
    pub has_missed: bool,
    is_blocked_by_map: bool,
    is_unfired: bool,
    steps_short: i64,
}

/// The lowest apex whose arc comes as near as that of `highest`. Without a ceiling, an arc clears all that a lower
/// one does, so halving the range finds it.
pub(crate) fn lowest_apex_as_near(highest: u16, nearness: impl Fn(u16) -> Option<Nearness>) -> u16 {
    let nearest = nearness(highest);
    first_apex_where(0..highest, |apex| nearness(apex) <= nearest)
}

/// The first of `apexes` that passes `test`, or else the end of the range. If one apex passes, all higher ones must pass too.
pub(crate) fn first_apex_where(mut apexes: Range<u16>, test: impl Fn(u16) -> bool) -> u16 {
    while !apexes.is_empty() {
        let middle = apexes.start.midpoint(apexes.end - 1);
        if test(middle) { apexes.end = middle } else { apexes.start = middle + 1 }
    }
    apexes.start
}

impl Rank {
    pub(super) fn new(shot: &Shot, is_blocked_by_map: bool, distance: TargetDistance) -> Self {
        let summary = ShotSummary {
            outcome: shot.outcome,
            has_reached_target: shot.has_reached_target,
            steps_short: (distance.steps + 1 - i64::from(shot.len)).max(0),
            storeys_short: 0,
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
            shortfall: shot.steps_short + i64::from(shot.storeys_short),
            distance,
            len: Reverse(shot.len),
            ending: order_of(shot.outcome),
            free_len: Reverse(shot.free_len),
            haze: shot.haze,
            levels: Reverse(shot.levels),
            steps_short: shot.steps_short,
        }
    }

    pub fn nearness(&self) -> Nearness {
        let Self { has_missed, is_blocked_by_map, is_unfired, steps_short, .. } = *self;
        Nearness { has_missed, is_blocked_by_map, is_unfired, steps_short }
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

    /// The same for shots that the map stops, whether or not there are creatures.
    pub fn beats_all_blocked_short_by(&self, steps: i64, distance: TargetDistance) -> bool {
        let own = (self.is_unfired, self.shortfall, self.distance);
        !self.is_blocked_by_map || own < (false, steps, distance)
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
