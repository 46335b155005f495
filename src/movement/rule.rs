//! The rule of movement. It is stated once, both for one tile and for 64 at a time.

use core::ops::{BitAnd, BitOr, Not};

use glam::IVec2;

use crate::sight::rule::ObstacleHeight;

/// When a creature may step diagonally. Hexagons have no diagonals, so there all four are the same.
///
/// A diagonal step passes between two *side* tiles. A side is *free* if the creature could go through it
/// in two straight steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagonals {
    /// Only the four straight steps.
    Never,
    /// A creature cuts no corner.
    IfBothSidesFree,
    /// A creature may cut a corner, but does not squeeze between two obstacles.
    IfOneSideFree,
    /// A creature also slips between two barred tiles. Where no side is free, a wall on any of the four
    /// edges around the corner still stops it.
    Always,
}

/// The steps in the map's own coordinates, in the order that breaks ties. A hexagon has the four straight
/// ones and two of the others.
pub(super) const STEPS: [IVec2; 8] = [
    IVec2::X,
    IVec2::Y,
    IVec2::NEG_X,
    IVec2::NEG_Y,
    IVec2::ONE,
    IVec2::NEG_ONE,
    IVec2::new(1, -1),
    IVec2::new(-1, 1),
];

/// For each of [`STEPS`], the index of the step that leads back.
pub(super) const STEP_BACK: [usize; 8] = [2, 3, 0, 1, 5, 4, 7, 6];

/// What the rule needs to know of the ground around a tile. Places are offsets from that tile.
pub(super) trait Surroundings {
    /// A `bool` for one tile, or a bit for each of 64. The default is "no".
    type Answer: Copy
        + Default
        + BitAnd<Output = Self::Answer>
        + BitOr<Output = Self::Answer>
        + Not<Output = Self::Answer>;

    /// Whether the place is on the map and not barred.
    fn is_open(&self, place: IVec2) -> Self::Answer;

    /// Whether the wall between two places that share a side is [too high](StepRule::is_too_high).
    fn is_wall_too_high(&self, from: IVec2, to: IVec2) -> Self::Answer;

    /// Whether the ground at `to` is above the [highest step](StepRule::highest_step_from).
    fn is_ground_too_high(&self, from: IVec2, to: IVec2) -> Self::Answer;
}

/// All of a `Movement` but its closure.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepRule {
    pub diagonals: Diagonals,
    pub straight_cost: u32,
    pub diagonal_cost: u32,
    pub max_climb: Option<u16>,
    pub is_reversed: bool,
}

impl StepRule {
    pub const fn new(diagonals: Diagonals) -> Self {
        Self { diagonals, straight_cost: 1, diagonal_cost: 1, max_climb: None, is_reversed: false }
    }

    /// Whether a creature on `ground` cannot get over a wall that reaches up to `top`.
    #[inline]
    pub fn is_too_high(&self, top: ObstacleHeight, ground: i16) -> bool {
        match self.max_climb {
            Some(climb) => top.0 > i32::from(ground) + i32::from(climb),
            None => top == ObstacleHeight::ENDLESS,
        }
    }

    /// The highest ground onto which a creature on `ground` can step.
    #[inline]
    pub fn highest_step_from(&self, ground: i16) -> i16 {
        ground.saturating_add_unsigned(self.max_climb.unwrap_or(u16::MAX))
    }

    /// The start and the end of a step as the creature walks it.
    #[inline]
    pub fn as_walked<T>(&self, from: T, to: T) -> (T, T) {
        if self.is_reversed { (to, from) } else { (from, to) }
    }

    /// What each of [`STEPS`] costs, before the cost of its tile.
    pub fn step_costs(&self, is_hex: bool) -> [u32; 8] {
        let has_diagonals = !is_hex && self.diagonals != Diagonals::Never;
        STEPS.map(|step| match has_diagonals && is_diagonal(step) {
            true => self.diagonal_cost,
            false => self.straight_cost,
        })
    }

    /// Whether one of [`STEPS`] is allowed. On hexagons, it must lead to a neighbour.
    // Inlined with a constant step, it comes down to a few operations on a plain board.
    #[inline(always)]
    pub fn allows<S: Surroundings>(&self, around: &S, step: IVec2, is_hex: bool) -> S::Answer {
        if is_hex || !is_diagonal(step) {
            return self.allows_across_edge(around, IVec2::ZERO, step);
        }
        let (first, second) = (step.with_y(0), step.with_x(0));
        let is_free = |side| {
            self.allows_across_edge(around, IVec2::ZERO, side)
                & self.allows_across_edge(around, side, step)
        };
        let has_wall =
            |side| self.is_walled(around, IVec2::ZERO, side) | self.is_walled(around, side, step);
        let gets_round_corner = match self.diagonals {
            Diagonals::Never => return S::Answer::default(),
            Diagonals::IfBothSidesFree => is_free(first) & is_free(second),
            Diagonals::IfOneSideFree => is_free(first) | is_free(second),
            Diagonals::Always => {
                is_free(first) | is_free(second) | !(has_wall(first) | has_wall(second))
            }
        };
        gets_round_corner & around.is_open(step) & !self.is_too_steep(around, IVec2::ZERO, step)
    }

    #[inline]
    fn allows_across_edge<S: Surroundings>(&self, around: &S, from: IVec2, to: IVec2) -> S::Answer {
        around.is_open(to)
            & !self.is_walled(around, from, to)
            & !self.is_too_steep(around, from, to)
    }

    #[inline]
    fn is_walled<S: Surroundings>(&self, around: &S, from: IVec2, to: IVec2) -> S::Answer {
        let (start, end) = self.as_walked(from, to);
        around.is_wall_too_high(start, end)
    }

    #[inline]
    fn is_too_steep<S: Surroundings>(&self, around: &S, from: IVec2, to: IVec2) -> S::Answer {
        let (start, end) = self.as_walked(from, to);
        around.is_ground_too_high(start, end)
    }
}

#[inline]
pub(super) fn is_diagonal(step: IVec2) -> bool {
    step.x != 0 && step.y != 0
}
