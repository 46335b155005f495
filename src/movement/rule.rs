//! The rule of a step on one storey, for 64 tiles at a time.

use glam::IVec2;

use crate::map::Bounds;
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

/// What the rule needs to know of the ground around 64 tiles. A place is an offset that is applied to all 64, and an answer has a
/// bit for each of them.
pub(super) trait Surroundings {
    /// Whether a creature can stand in the place.
    fn is_open(&self, place: IVec2) -> u64;

    /// Whether the wall between two places that share a side is [too high](StepRule::is_too_high).
    fn is_wall_too_high(&self, from: IVec2, to: IVec2) -> u64;

    /// Whether the ground is [too steep](StepRule::is_too_steep) from one place to the other.
    fn is_ground_too_steep(&self, from: IVec2, to: IVec2) -> u64;
}

/// All of a `Movement` but its closure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepRule {
    pub diagonals: Diagonals,
    pub straight_cost: u32,
    pub diagonal_cost: u32,
    pub max_climb: Option<u16>,
    pub max_drop: Option<u16>,
    /// Its width and height.
    pub body: IVec2,
    pub goes_through_walls: bool,
    pub is_reversed: bool,
}

impl StepRule {
    pub const fn new(diagonals: Diagonals) -> Self {
        Self {
            diagonals,
            straight_cost: 1,
            diagonal_cost: 1,
            max_climb: None,
            max_drop: None,
            body: IVec2::ONE,
            goes_through_walls: false,
            is_reversed: false,
        }
    }

    pub fn forwards(self) -> Self {
        Self { is_reversed: false, ..self }
    }

    /// The offset of each tile of the body from its place.
    pub fn body_offsets(&self) -> impl Iterator<Item = IVec2> + Clone + use<> {
        Bounds::new(IVec2::ZERO, self.body).tiles()
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.body != IVec2::ONE
    }

    #[inline]
    pub fn minds_height(&self) -> bool {
        self.max_climb.is_some() || self.max_drop.is_some()
    }

    /// How far the creature may climb and drop to another storey. `None` if the game has stated no height, and then it does not.
    /// Without a limit for drops, it can climb down what it can climb up.
    pub fn ledge_limits(&self) -> [Option<u16>; 2] {
        [self.max_climb, self.max_drop.or(self.max_climb)]
    }

    /// Whether a creature on `ground` cannot get over a wall that reaches up to `top`.
    #[inline]
    pub fn is_too_high(&self, top: ObstacleHeight, ground: i32) -> bool {
        if top == ObstacleHeight::ENDLESS {
            return !self.goes_through_walls;
        }
        self.max_climb.is_some_and(|climb| top.0 > ground + i32::from(climb))
    }

    /// Whether a step on one storey goes too far up or down.
    #[inline]
    pub fn is_too_steep(&self, rise: i32) -> bool {
        let [climb, drop] =
            [self.max_climb, self.max_drop].map(|limit| i32::from(limit.unwrap_or(u16::MAX)));
        (rise > climb) | (-rise > drop)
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
    pub(super) fn allows(&self, around: &impl Surroundings, step: IVec2, is_hex: bool) -> u64 {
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
            Diagonals::Never => return 0,
            Diagonals::IfBothSidesFree => is_free(first) & is_free(second),
            Diagonals::IfOneSideFree => is_free(first) | is_free(second),
            Diagonals::Always => {
                is_free(first) | is_free(second) | !(has_wall(first) | has_wall(second))
            }
        };
        gets_round_corner & around.is_open(step) & !self.is_cliff(around, IVec2::ZERO, step)
    }

    #[inline]
    fn allows_across_edge(&self, around: &impl Surroundings, from: IVec2, to: IVec2) -> u64 {
        around.is_open(to) & !self.is_walled(around, from, to) & !self.is_cliff(around, from, to)
    }

    #[inline]
    fn is_walled(&self, around: &impl Surroundings, from: IVec2, to: IVec2) -> u64 {
        let (start, end) = self.as_walked(from, to);
        around.is_wall_too_high(start, end)
    }

    #[inline]
    fn is_cliff(&self, around: &impl Surroundings, from: IVec2, to: IVec2) -> u64 {
        let (start, end) = self.as_walked(from, to);
        around.is_ground_too_steep(start, end)
    }
}

#[inline]
pub(super) fn is_diagonal(step: IVec2) -> bool {
    step.x != 0 && step.y != 0
}
