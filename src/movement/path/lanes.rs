//! Making a cheapest path straight.
//!
//! On a grid, many paths cost the same. A search finds one that takes all its diagonal steps first, or one that wanders. So each part
//! is replaced by the *lane* between its ends, which mixes two kinds of step evenly, wherever that can be walked at the same cost.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use glam::{IVec2, IVec3};

use crate::map::{Lattice, Tiling, delta, widen};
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
    /// Whether a trail may have links, climbs or drops.
    pub has_passages: bool,
    pub step_cost: S,
}

/// One of the two kinds of step in a lane. On hexagons it is axial.
#[derive(Clone, Copy)]
struct Stride {
    step: IVec2,
    count: i64,
}

/// The steps of a lane, as an iterator.
#[derive(Clone, Copy)]
struct Lane {
    usual: Stride,
    other: Stride,
    steps_left: i64,
    /// As in Bresenham's line.
    error: i64,
}

impl Iterator for Lane {
    type Item = IVec2;

    #[inline(always)]
    fn next(&mut self) -> Option<IVec2> {
        let double_len = 2 * (self.usual.count + self.other.count);
        self.steps_left -= 1;
        self.error += 2 * self.other.count;
        let takes_other = self.error >= double_len;
        self.error -= select_unpredictable(takes_other, double_len, 0);
        (self.steps_left >= 0).then_some(select_unpredictable(
            takes_other,
            self.other.step,
            self.usual.step,
        ))
    }
}

impl<S: FnMut(IVec3, IVec2) -> Option<u32>> Lanes<S> {
    /// Makes `route` a lane, if one can be walked.
    pub fn walk_straight(&mut self, from: IVec3, to: IVec3, route: &mut Route) -> Option<()> {
        let (lane, cost) = self.open_lane(from, self.strides(from, to), u32::MAX - 1)?;
        route.start_at(from);
        self.add_cells(from, lane, route);
        route.waypoints.extend((from != to).then_some(to));
        route.cost = cost;
        Some(())
    }

    /// Makes `route` a straight path with the ends and the cost of a cheapest one.
    pub fn straighten(&mut self, trail: &Trail, route: &mut Route) {
        route.start_at(trail[0].0);
        route.cells.reserve(trail.len());
        let mut start = 0;
        while start < trail.len() - 1 {
            let (end, lane) = self.longest_lane(&trail[start..], start == 0);
            match lane {
                Some(lane) => self.add_cells(trail[start].0, lane, route),
                None => {
                    route.cells.extend(trail[start + 1..=start + end].iter().map(|&(cell, _)| cell))
                }
            }
            start += end;
            route.waypoints.push(trail[start].0);
        }
        route.cost = trail[start].1;
    }

    /// How far along a trail one can go straight, and the lane to there if that differs from the trail.
    fn longest_lane(
        &mut self,
        trail: &[(IVec3, u32)],
        is_whole_path: bool,
    ) -> (usize, Option<Lane>) {
        let last = trail.len() - 1;
        // A path that gets round no obstacle must come out as one lane, even if its middle strays behind one.
        if let Some(lane) =
            is_whole_path.then(|| self.lane_instead_of(trail[0], trail[last])).flatten()
        {
            return (last, Some(lane));
        }
        // Try lanes to ever farther bends of the trail. Once one fails, bisect between it and the last good one until little is
        // left to gain.
        let (mut good, mut bad, mut best) = (self.end_of_run(trail, 0), None, None);
        while good < last && bad.is_none_or(|bad| bad - good > 1 + good / 3) {
            let next = match bad {
                None => self.end_of_run(trail, (good + good / 2).min(last - 1)),
                Some(bad) => good.midpoint(bad),
            };
            match self.lane_instead_of(trail[0], trail[next]) {
                Some(lane) => (good, best) = (next, Some(lane)),
                None => bad = Some(next),
            }
        }
        (good, best)
    }

    /// The index at which a trail stops repeating the step that it takes at `start`.
    #[inline]
    fn end_of_run(&self, trail: &[(IVec3, u32)], start: usize) -> usize {
        let step = |pair: &[(IVec3, u32)]| pair[1].0.wrapping_sub(pair[0].0);
        let first = step(&trail[start..]);
        let is_straight = self.tiling.is_square_plane() && !self.has_passages;
        start
            + 1
            + trail[start + 1..]
                .windows(2)
                .take_while(|pair| is_straight && step(pair) == first)
                .count()
    }

    /// A lane between two points of a cheapest path that costs no more than the path.
    #[inline]
    fn lane_instead_of(
        &mut self,
        (from, cost_before): (IVec3, u32),
        (to, cost_after): (IVec3, u32),
    ) -> Option<Lane> {
        let (strides, cost) = (self.strides(from, to), cost_after - cost_before);
        let cost_of = |Stride { step, count }| {
            let is_dear = is_diagonal(step) && self.tiling.lattice() == Lattice::Square;
            (count as u64).saturating_mul(
                if is_dear { self.rule.diagonal_cost } else { self.rule.straight_cost }.into(),
            )
        };
        let least = cost_of(strides[0]).saturating_add(cost_of(strides[1]));
        // A lane that would cost less than the cheapest path must be blocked.
        let may_cost_the_same =
            if self.is_even { least == cost.into() } else { least <= cost.into() };
        Some((from.z == to.z && may_cost_the_same).then(|| self.open_lane(from, strides, cost))??.0)
    }

    #[inline]
    fn strides(&self, from: IVec3, to: IVec3) -> [Stride; 2] {
        let (from, to) = (from.truncate(), to.truncate());
        let [x, y] = if self.tiling.is_square_plane() {
            delta(from, to)
        } else {
            self.tiling.offset(from, to)
        };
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

    /// The first of the two lanes that can be walked for at most some cost, with its cost. They differ where the line passes exactly
    /// between two tiles.
    fn open_lane(
        &mut self,
        from: IVec3,
        [usual, other]: [Stride; 2],
        most: u32,
    ) -> Option<(Lane, u32)> {
        let steps = usual.count + other.count;
        let can_tie = usual.count != 0
            && other.count != 0
            && other.count.trailing_zeros() < steps.trailing_zeros();
        let mut lanes = (0..=i64::from(can_tie)).map(|tie_break| Lane {
            usual,
            other,
            steps_left: steps,
            error: steps - tie_break,
        });
        lanes.find_map(|lane| {
            let (mut cell, mut cost) = (from, 0);
            for step in lane {
                let (step, next) = take_step(self.tiling, cell, step);
                cost += u64::from((self.step_cost)(cell, step)?);
                cell = (cost <= most.into()).then_some(next)?;
            }
            Some((lane, cost as u32))
        })
    }

    fn add_cells(&self, mut cell: IVec3, lane: Lane, route: &mut Route) {
        route.cells.reserve(lane.steps_left as usize);
        for step in lane {
            cell = take_step(self.tiling, cell, step).1;
            route.cells.push(cell);
        }
    }
}

/// A step of a lane in the map's coordinates, and the cell that it leads to if it is allowed.
#[inline(always)]
fn take_step(tiling: Tiling, cell: IVec3, step: IVec2) -> (IVec2, IVec3) {
    #[inline(never)]
    fn on_any_tiling(tiling: Tiling, tile: IVec2, step: IVec2) -> (IVec2, IVec2) {
        let moved = tiling.unwrapped(tile, widen(step));
        (
            [0, 1].map(|axis| (moved[axis] - i64::from(tile[axis])) as i32).into(),
            tiling.tile_of(moved).unwrap_or(tile),
        )
    }
    let tile = cell.truncate();
    let (step, next) = if tiling.is_square_plane() {
        (step, tile.wrapping_add(step))
    } else {
        on_any_tiling(tiling, tile, step)
    };
    (step, next.extend(cell.z))
}
