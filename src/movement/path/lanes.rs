//! Making a cheapest path straight.
//!
//! On a grid, many paths cost the same. A search finds one that takes all its diagonal steps first, or one that wanders. So each part
//! is replaced by the *lane* between its ends, which mixes two kinds of step evenly, wherever that can be walked at the same cost.

use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use crate::map::{Lattice, Offset, Tiling, widen};
use crate::movement::rule::{Diagonals, StepRule, is_diagonal};

/// A path in cells.
#[derive(Debug, Default)]
pub(crate) struct Route {
    pub cells: Vec<IVec3>,
    pub waypoints: Vec<IVec3>,
    pub cost: u32,
}

impl Route {
    fn start_at(&mut self, cell: IVec3) {
        for list in [&mut self.cells, &mut self.waypoints] {
            list.clear();
            list.push(cell);
        }
        self.cost = 0;
    }
}

/// A path as a search has found it: each cell, with the cost up to there.
pub(super) type Trail = Vec<(IVec3, u32)>;

/// `S` gives the cost of a step from a cell by an offset in the map's coordinates, if that is allowed.
pub(super) struct Lanes<S> {
    pub tiling: Tiling,
    pub rule: StepRule,
    /// Whether all tiles cost 1.
    pub is_even: bool,
    pub step_cost: S,
}

/// One of the two kinds of step in a lane. On hexagons it is axial.
#[derive(Clone, Copy)]
struct Stride {
    step: IVec2,
    count: i64,
}

impl<S: FnMut(IVec3, IVec2) -> Option<u32>> Lanes<S> {
    /// Makes `route` a lane, if one can be walked.
    pub fn walk_straight(&mut self, from: IVec3, to: IVec3, route: &mut Route) -> Option<()> {
        route.start_at(from);
        route.cost = self.walk(from, self.strides(from, to), u32::MAX - 1, &mut route.cells)?;
        route.waypoints.extend((from != to).then_some(to));
        Some(())
    }

    /// Makes `route` a straight path with the ends and the cost of a cheapest one.
    pub fn straighten(&mut self, trail: &Trail, route: &mut Route) {
        route.start_at(trail[0].0);
        let (mut start, last) = (0, trail.len() - 1);
        while start < last {
            let mut is_lane_to = |end: usize| {
                let len = route.cells.len();
                let is_lane = self.replace(trail[start], trail[end], &mut route.cells);
                route.cells.truncate(len);
                is_lane
            };
            // A path that gets round no obstacle must come out as one lane, even if its middle strays behind one.
            let end = if start == 0 && is_lane_to(last) {
                last
            } else {
                farthest(start + 1, last, is_lane_to)
            };
            if end == start + 1 || !self.replace(trail[start], trail[end], &mut route.cells) {
                route.cells.extend(trail[start + 1..=end].iter().map(|&(cell, _)| cell));
            }
            route.waypoints.push(trail[end].0);
            start = end;
        }
        route.cost = trail[last].1;
    }

    /// Adds the cells of a lane between two points of a cheapest path, if one costs no more than the path.
    #[inline]
    fn replace(
        &mut self,
        (from, cost_before): (IVec3, u32),
        (to, cost_after): (IVec3, u32),
        cells: &mut Vec<IVec3>,
    ) -> bool {
        let (strides, cost) = (self.strides(from, to), cost_after - cost_before);
        let [straight, diagonal] =
            [self.rule.straight_cost, self.rule.diagonal_cost].map(u128::from);
        let is_dear = |step| is_diagonal(step) && self.tiling.lattice() == Lattice::Square;
        let least: u128 = strides
            .iter()
            .map(|stride| {
                stride.count as u128 * if is_dear(stride.step) { diagonal } else { straight }
            })
            .sum();
        // A lane that would cost less than the cheapest path must be blocked.
        let may_cost_the_same =
            if self.is_even { least == cost.into() } else { least <= cost.into() };
        from.z == to.z && may_cost_the_same && self.walk(from, strides, cost, cells).is_some()
    }

    #[inline]
    fn strides(&self, from: IVec3, to: IVec3) -> [Stride; 2] {
        let [x, y]: Offset = self.tiling.offset(from.truncate(), to.truncate());
        let way = IVec2::new(x.signum() as i32, y.signum() as i32);
        let takes_diagonals = match self.tiling.lattice() {
            Lattice::Hex => way.x != way.y,
            Lattice::Square => {
                self.rule.diagonals != Diagonals::Never
                    && self.rule.diagonal_cost.div_ceil(2) <= self.rule.straight_cost
            }
        };
        let [along_x, along_y] = [
            Stride { step: way.with_y(0), count: x.abs() },
            Stride { step: way.with_x(0), count: y.abs() },
        ];
        let [long, short] =
            if along_x.count >= along_y.count { [along_x, along_y] } else { [along_y, along_x] };
        if takes_diagonals {
            [Stride { count: long.count - short.count, ..long }, Stride { step: way, ..short }]
        } else {
            [long, short]
        }
    }

    /// Tries both lanes, which differ where the line passes exactly between two tiles. Adds the cells after `from`, and returns the cost.
    fn walk(
        &mut self,
        from: IVec3,
        [usual, other]: [Stride; 2],
        most: u32,
        cells: &mut Vec<IVec3>,
    ) -> Option<u32> {
        let (steps, len) = (usual.count + other.count, cells.len());
        let mut walk_lane = |tie_break: i64| {
            let (mut cell, mut cost, mut error) = (from, 0_u32, steps - tie_break);
            for _ in 0..steps {
                error += 2 * other.count;
                let takes_other = error >= 2 * steps;
                error -= if takes_other { 2 * steps } else { 0 };
                let step =
                    self.in_coordinates(cell, if takes_other { other.step } else { usual.step });
                let next = (self.step_cost)(cell, step)
                    .and_then(|added| cost.checked_add(added))
                    .filter(|&cost| cost <= most);
                let Some(next) = next.zip(self.tiling.shifted(cell.truncate(), step)) else {
                    cells.truncate(len);
                    return None;
                };
                (cost, cell) = (next.0, next.1.extend(cell.z));
                cells.push(cell);
            }
            Some(cost)
        };
        let can_tie = steps % 2 == 0 && usual.count != 0 && other.count != 0;
        walk_lane(0).or_else(|| can_tie.then(|| walk_lane(1))?)
    }

    #[inline]
    fn in_coordinates(&self, cell: IVec3, step: IVec2) -> IVec2 {
        if self.tiling.lattice() == Lattice::Square {
            return step;
        }
        let moved = self.tiling.unwrapped(cell.truncate(), widen(step));
        [0, 1].map(|axis| (moved[axis] - i64::from(cell[axis])) as i32).into()
    }
}

/// A number up to `last` that passes the test while the next does not, or `first`. It doubles its stride and then halves it.
fn farthest(first: usize, last: usize, mut passes: impl FnMut(usize) -> bool) -> usize {
    let (mut good, mut bad, mut stride) = (first, last + 1, 2);
    while bad - good > 1 {
        let next = if bad > last { (good + stride).min(last) } else { good.midpoint(bad) };
        if passes(next) { (good, stride) = (next, 2 * stride) } else { bad = next }
    }
    good
}
