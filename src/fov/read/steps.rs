//! Which steps into the places of a block are shut, by walls, corners or cliffs. The rule is applied to a whole line at once.
//!
//! Rays run away from the eye, so a place has one straight step into it and one diagonal step:
//!
//! ```text
//!                left of the eye | its column | right of the eye
//!   nearer line      s   f       |            |       f   s        f: where a diagonal step starts
//!   this line        t   s       |            |       s   t        t: its end    s: its side tiles
//! ```
//!
//! So a diagonal step needs two neighbouring bits of two lines, and a shift brings them together.

use core::array::from_fn;

use glam::IVec2;

use super::Step;
use crate::bits::{bits_between, low_bits, pack_slice};
use crate::fov::view::Plane;
use crate::sight::geometry::StepOrder;
use crate::sight::rule::{CornerPath, Corners, is_cliff, shut_diagonal};

/// How a ray that runs away from the eye enters a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    Straight,
    Diagonal(StepOrder),
}

/// This holds in a block whose lines run away from the eye.
impl From<Step> for StepKind {
    #[inline]
    fn from(step: Step) -> Self {
        match step {
            Step::ForwardFirst => Self::Diagonal(StepOrder::YFirst),
            Step::AcrossFirst => Self::Diagonal(StepOrder::XFirst),
            Step::Straight => Self::Straight,
        }
    }
}

impl StepKind {
    /// The direction of the step into the place at `offset` from the eye.
    #[inline]
    pub fn direction(self, offset: IVec2) -> IVec2 {
        match self {
            Self::Diagonal(_) => offset.signum(),
            Self::Straight if offset.x.abs() > offset.y.abs() => offset.signum().with_y(0),
            Self::Straight => offset.signum().with_x(0),
        }
    }

    /// For a straight step, either will do.
    #[inline]
    pub fn order(self) -> StepOrder {
        if let Self::Diagonal(order) = self { order } else { StepOrder::YFirst }
    }
}

/// The planes of a block that can shut a step.
pub(super) struct Obstacles<'a> {
    pub opaque: &'a Plane,
    pub cliffs: &'a Cliffs,
    pub after_bit: &'a Plane,
    pub after_line: &'a Plane,
    pub hex_diagonals: Option<&'a Plane>,
    pub has_edge_walls: bool,
}

/// For each path round a corner, the places whose diagonal step has a cliff as that path's side tile.
#[derive(Debug, Default)]
pub(super) struct Cliffs {
    x_first: Plane,
    y_first: Plane,
    pub has_any: bool,
}

impl Cliffs {
    pub fn clear(&mut self) {
        if self.has_any {
            *self = Self::default();
        }
    }

    /// For sloped rays, in a block of `size` bits and lines. Bits without a diagonal step hold anything.
    pub fn find(&mut self, elevations: &[[i16; 64]], size: IVec2, eye: IVec2) {
        // Each line is padded by one tile at either end, so that all its neighbours are slices.
        let padded = |line: usize| {
            let mut padded = [0; 66];
            padded[1..65].copy_from_slice(&elevations[line]);
            padded
        };
        let len = (size.x as usize).next_multiple_of(16);
        // The inner neighbour is at the next bit left of the eye, and at the bit before right of it.
        let halves = [(2, bits_between(0, eye.x - 1)), (0, bits_between(eye.x + 1, 63))];
        for (line, nearer) in lines_with_nearer(size.y as usize, eye.y) {
            let (here, before) = (padded(line), padded(nearer));
            for (inner, half) in halves.into_iter().filter(|(_, half)| *half != 0) {
                let (from, to) = (&before[inner..][..64], &here[1..][..64]);
                let cliffs_in = |sides: &[i16]| {
                    let flags: [bool; 64] = from_fn(|bit| is_cliff(sides[bit], from[bit], to[bit]));
                    pack_slice(&flags[..len], |&is_cliff| is_cliff) & half
                };
                self.x_first[line] |= cliffs_in(&before[1..][..64]);
                self.y_first[line] |= cliffs_in(&here[inner..][..64]);
            }
        }
        self.has_any = true;
    }

    /// For level rays. Those never start or end a step above their level, so all that is `too_high` is a
    /// cliff.
    pub fn find_above_level(&mut self, too_high: &Plane, size: IVec2, eye: IVec2) {
        let (left, right) = (bits_between(0, eye.x - 1), bits_between(eye.x + 1, 63));
        for (line, nearer) in lines_with_nearer(size.y as usize, eye.y) {
            self.x_first[line] = too_high[nearer];
            self.y_first[line] = (too_high[line] >> 1 & left) | (too_high[line] << 1 & right);
        }
        self.has_any = true;
    }
}

/// Each line of a block that has a neighbour nearer to the eye, with that neighbour.
#[inline]
fn lines_with_nearer(lines: usize, eye_line: i32) -> impl Iterator<Item = (usize, usize)> {
    let eye_line = (eye_line.max(0) as usize).min(lines - 1);
    let before_eye = (0..eye_line).map(|line| (line, line + 1));
    before_eye.chain((eye_line + 1..lines).map(|line| (line, line - 1)))
}

/// For each kind of step, the places into which it is shut. Where a low wall or a cliff has a part in
/// that, it is shut only to some rays.
#[derive(Debug, Default)]
pub(crate) struct ShutSteps {
    pub straight: Plane,
    /// The two differ only under solid corners.
    pub x_first: Plane,
    pub y_first: Plane,
    pub has_straight: bool,
    pub has_diagonal: bool,
    /// Whether some corner lets rays pass on one side but not on the other.
    pub corners_matter: bool,
}

impl ShutSteps {
    #[inline]
    pub fn of_kind(&self, kind: StepKind) -> &Plane {
        match kind {
            StepKind::Straight => &self.straight,
            StepKind::Diagonal(StepOrder::XFirst) => &self.x_first,
            StepKind::Diagonal(StepOrder::YFirst) => &self.y_first,
        }
    }

    /// The places of a line into which any step is shut.
    #[inline]
    pub fn any(&self, line: usize) -> u64 {
        self.straight[line] | self.x_first[line] | self.y_first[line]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !(self.has_straight || self.has_diagonal)
    }

    pub(super) fn clear(&mut self) {
        if !self.is_empty() {
            *self = Self::default();
        }
    }

    /// Finds the steps that lie wholly within a block of `size` bits and lines. `self` must be empty.
    pub(super) fn find(
        &mut self,
        block: &Obstacles<'_>,
        corners: Corners,
        size: IVec2,
        eye: IVec2,
    ) {
        let lines = size.y as usize;
        if block.has_edge_walls {
            self.find_straight(block, lines, eye);
            self.has_straight = self.straight.has_any(lines);
        }
        // A copy of the loop for each common case lets the compiler turn it into short vector code.
        match (block.hex_diagonals, block.has_edge_walls, corners) {
            (Some(diagonals), ..) => (self.x_first, self.y_first) = (*diagonals, *diagonals),
            (_, false, Corners::Sealed) => {
                self.find_diagonal(block, false, Corners::Sealed, size, eye)
            }
            (_, false, _) => self.find_diagonal(block, false, Corners::Solid, size, eye),
            (_, true, Corners::Open) => self.find_diagonal(block, true, Corners::Open, size, eye),
            (_, true, Corners::Sealed) => {
                self.find_diagonal(block, true, Corners::Sealed, size, eye)
            }
            (_, true, Corners::Solid) => self.find_diagonal(block, true, Corners::Solid, size, eye),
        }
        self.corners_matter = corners == Corners::Solid
            && (0..lines).fold(0, |any, line| any | self.x_first[line] ^ self.y_first[line]) != 0;
        self.has_diagonal = self.corners_matter || self.y_first.has_any(lines);
    }

    /// Between the diagonals a straight step comes from the nearer line, and outside them from the
    /// nearer bit.
    fn find_straight(&mut self, block: &Obstacles<'_>, lines: usize, eye: IVec2) {
        for line in 0..lines {
            let from_nearer_line = match line as i32 - eye.y {
                ..=-1 => block.after_line[line],
                1.. if line > 0 => block.after_line[line - 1],
                _ => 0,
            };
            let depth = (line as i32 - eye.y).abs();
            let (left, right) = (eye.x - depth, eye.x + depth);
            self.straight[line] = (from_nearer_line & bits_between(left + 1, right - 1))
                | (block.after_bit[line] & bits_between(0, left - 1))
                | (block.after_bit[line] << 1 & bits_between(right + 1, 63));
        }
    }

    #[inline(always)]
    fn find_diagonal(
        &mut self,
        block: &Obstacles<'_>,
        has_edge_walls: bool,
        corners: Corners,
        size: IVec2,
        eye: IVec2,
    ) {
        // The outermost bit on the side of the eye has no neighbour in the block to come from.
        let left = bits_between(0, eye.x - 1) & low_bits(size.x as u32) >> 1;
        let right = bits_between(eye.x + 1, size.x - 1) & !1;
        let from_inner_tile = |bits: u64| (bits >> 1 & left) | (bits << 1 & right);
        let inner_edge = |after_bit: u64| (after_bit & left) | (after_bit << 1 & right);

        let walls = |plane: &Plane, line: usize| if has_edge_walls { plane[line] } else { 0 };

        let last = (size.y as usize - 1).min(block.opaque.len() - 1);
        let eye_line = (eye.y.max(0) as usize).min(last);
        // Each edge between two lines is crossed by the steps into the farther one.
        for (edges, farther) in [(0..eye_line, 0), (eye_line..last, 1)] {
            for edge in edges {
                let (line, nearer) = (edge + farther, edge + 1 - farther);
                let between = walls(block.after_line, edge);
                let y_first = CornerPath {
                    edge_wall: from_inner_tile(between) | inner_edge(walls(block.after_bit, line)),
                    side_tile: from_inner_tile(block.opaque[line]) | block.cliffs.y_first[line],
                };
                let x_first = CornerPath {
                    edge_wall: inner_edge(walls(block.after_bit, nearer)) | between,
                    side_tile: block.opaque[nearer] | block.cliffs.x_first[line],
                };
                let is_clear = !block.opaque[line];
                self.y_first[line] =
                    shut_diagonal(corners, y_first, x_first, is_clear) & (left | right);
                self.x_first[line] =
                    shut_diagonal(corners, x_first, y_first, is_clear) & (left | right);
            }
        }
    }
}
