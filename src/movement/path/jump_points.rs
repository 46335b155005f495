//! Jump point search (Harabor and Grastien, 2011 and 2014), for squares that all cost the same.
//!
//! A* would queue every tile. Of the many cheapest paths, this looks only at those that take their diagonal steps first, and:
//!
//! 1. Such a path turns only beside the corner of a wall. So a *jump* runs straight on to the next such *jump point*, and only that
//!    is queued. A jump that ends at a wall queues nothing.
//! 2. A straight jump finds its end among 62 tiles with one instruction, in the words of a [`Block`].
//! 3. A diagonal jump makes two straight jumps from each of its tiles, and queues their ends directly.
//! 4. A jump also ends where it would enter a block that has not been read. So the search reads no more of the map than A* would
//!    come to, even in the open.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use glam::{IVec2, IVec3};

use super::goal::Target;
use super::jump_blocks::{Block, BlockMemory, Blocks, Halt, SIDE, UNREAD};
use super::lanes::{Lanes, Route, Trail};
use crate::map::Tiling;
use crate::movement::read::BoardReader;
use crate::movement::rule::{Diagonals, STEPS, StepRule, is_diagonal};
use crate::movement::table::SlotTable;
use crate::sight::read::DynMap;
use crate::space::Kind;

/// The search shifts each cost left by this many bits, and adds 2 for each straight step and 3 for each diagonal one. That only
/// breaks ties, of which there would be too many if a diagonal cost exactly as much as one straight step, or as two.
const COST_SHIFT: u32 = 28;

/// The map, if jump point search suits the creature on it. The search may still halt with `Halt::RoughGround`.
pub(super) fn plain_map<'a>(reader: &'a BoardReader<'a>) -> Option<&'a DynMap<'a>> {
    let (Kind::Flat(map), rule) = (&reader.map.0, &reader.rule) else { return None };
    let are_costs_usual = rule.diagonal_cost < 1 << 14
        && (rule.diagonal_cost.div_ceil(2)..=rule.diagonal_cost).contains(&rule.straight_cost);
    let is_creature_plain = rule.diagonals != Diagonals::Never
        && !rule.is_large()
        && !rule.goes_through_walls
        && reader.cost_rows.is_none();
    (are_costs_usual
        && is_creature_plain
        && map.tiling.is_square_plane()
        && !reader.may_have_passages)
        .then_some(map)
}

#[derive(Debug, Default)]
pub(super) struct JumpMemory {
    blocks: BlockMemory,
    open: OpenPoints,
}

/// A point that has been queued.
#[derive(Clone, Copy, Debug)]
struct JumpPoint {
    point: IVec2,
    cost: u64,
    /// The slot of the jump point before it. The way from there takes its diagonal steps first.
    parent: u32,
    /// The last step of that way, and zero at the start.
    step: [i8; 2],
    is_done: bool,
}

/// The jump points, whose slots count from 1, and the queue of A*.
#[derive(Debug, Default)]
struct OpenPoints {
    list: Vec<JumpPoint>,
    table: SlotTable,
    /// Slots, by their cost and estimate together. Of equal ones, the newest comes first.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
    straight_cost: u64,
    diagonal_cost: u64,
    /// The corners of the points that may be goals.
    zone: [[i64; 2]; 2],
}

impl OpenPoints {
    #[inline(always)]
    fn offer(&mut self, offer: JumpPoint) {
        let list = &mut self.list;
        let slot = match self
            .table
            .find(offer.point.extend(0), |slot| list[slot as usize - 1].point.extend(0))
        {
            Some(slot) if list[slot as usize - 1].cost <= offer.cost => return,
            Some(slot) => {
                list[slot as usize - 1] = offer;
                slot
            }
            None => {
                list.push(offer);
                self.table.add(list.len() as u32, |slot| list[slot as usize - 1].point.extend(0));
                list.len() as u32
            }
        };
        let [first, last] = self.zone;
        let gap = |axis: usize| {
            (first[axis] - i64::from(offer.point[axis]))
                .max(i64::from(offer.point[axis]) - last[axis])
                .max(0) as u64
        };
        let (x, y) = (gap(0), gap(1));
        let total = offer.cost + self.straight_cost * x.abs_diff(y) + self.diagonal_cost * x.min(y);
        if total >> COST_SHIFT < u32::MAX.into() {
            self.queue.push((Reverse(total), slot));
        }
    }
}

pub(super) struct JumpSearch<'a> {
    blocks: Blocks<'a>,
    open: &'a mut OpenPoints,
    rule: StepRule,
}

impl<'a> JumpSearch<'a> {
    pub fn new(
        memory: &'a mut JumpMemory,
        map: &'a DynMap<'a>,
        rule: StepRule,
        target: &'a Target<'a>,
        start: IVec2,
        most_blocks: usize,
    ) -> Self {
        let (open, zone) = (&mut memory.open, target.estimate.zone);
        open.list.clear();
        open.table.clear();
        open.queue.clear();
        open.straight_cost = (u64::from(rule.straight_cost) << COST_SHIFT) + 2;
        open.diagonal_cost = (u64::from(rule.diagonal_cost) << COST_SHIFT) + 3;
        open.zone = [zone.first, zone.last]
            .map(|corner| [0, 1].map(|axis| corner[axis] - i64::from(start[axis])));
        Self {
            blocks: Blocks::new(&mut memory.blocks, map, rule, target, start, most_blocks),
            open,
            rule,
        }
    }

    /// Makes `route` a cheapest path to a goal. Returns whether there is one.
    pub fn find(
        &mut self,
        only_goal: Option<IVec3>,
        trail: &mut Trail,
        route: &mut Route,
    ) -> Result<bool, Halt> {
        // In the open, there is nothing to search for.
        let start = self.blocks.start.extend(0);
        if only_goal.is_some_and(|goal| self.lanes().walk_straight(start, goal, route).is_some()) {
            return Ok(true);
        }
        let Some(goal) = self.search()? else { return Ok(false) };
        self.trace_back(goal, trail);
        self.lanes().straighten(trail, route);
        Ok(true)
    }

    fn lanes(&mut self) -> Lanes<impl FnMut(IVec3, IVec2) -> Option<u32>> {
        let (blocks, rule) = (&mut self.blocks, self.rule);
        let step_cost = move |cell: IVec3, step: IVec2| {
            let point = cell.truncate().wrapping_sub(blocks.start);
            let slot = blocks.slot_at(point).ok()?;
            let block = blocks.get(slot);
            block
                .allows(rule.diagonals, point - block.corner, step)
                .then_some(if is_diagonal(step) { rule.diagonal_cost } else { rule.straight_cost })
        };
        Lanes { tiling: Tiling::SQUARE, rule, is_even: true, has_passages: false, step_cost }
    }

    /// Returns the slot of the goal.
    fn search(&mut self) -> Result<Option<u32>, Halt> {
        self.open.offer(JumpPoint {
            point: IVec2::ZERO,
            cost: 0,
            parent: 0,
            step: [0; 2],
            is_done: false,
        });
        while let Some((_, parent)) = self.open.queue.pop() {
            let popped = &mut self.open.list[parent as usize - 1];
            if core::mem::replace(&mut popped.is_done, true) {
                continue;
            }
            let JumpPoint { point, cost, step, .. } = *popped;
            let slot = self.blocks.slot_at(point)?;
            let block = self.blocks.get(slot);
            let at = point - block.corner;
            if block.is_goal(at) {
                return Ok(Some(parent));
            }
            let mut jump = Jump {
                blocks: &self.blocks,
                open: self.open,
                diagonals: self.rule.diagonals,
                parent,
            };
            jump.go_on(Spot { block, at, cost }, step.map(i32::from).into());
        }
        Ok(None)
    }

    fn trace_back(&self, goal: u32, trail: &mut Trail) {
        trail.clear();
        let mut current = self.open.list[goal as usize - 1];
        let (mut point, mut cost) = (current.point, (current.cost >> COST_SHIFT) as u32);
        loop {
            trail.push((self.blocks.start.wrapping_add(point).extend(0), cost));
            if point == IVec2::ZERO {
                return trail.reverse();
            }
            let parent = self.open.list[current.parent as usize - 1];
            // Going backwards, the straight steps come first.
            let rest = (point - parent.point).abs();
            let step = IVec2::select(
                rest.cmpeq(IVec2::splat(rest.max_element())),
                (point - parent.point).signum(),
                IVec2::ZERO,
            );
            point -= step;
            cost -=
                if is_diagonal(step) { self.rule.diagonal_cost } else { self.rule.straight_cost };
            if point == parent.point {
                current = parent;
            }
        }
    }
}

/// A tile of a block, and the cost of the way there.
#[derive(Clone, Copy)]
struct Spot<'a> {
    block: &'a Block,
    at: IVec2,
    cost: u64,
}

/// The jumps from one jump point.
struct Jump<'a> {
    blocks: &'a Blocks<'a>,
    open: &'a mut OpenPoints,
    diagonals: Diagonals,
    parent: u32,
}

impl<'a> Jump<'a> {
    /// Jumps on in the direction of the last step, and in each that a wall forces.
    #[inline(always)]
    fn go_on(&mut self, spot: Spot<'a>, step: IVec2) {
        let is_wall = |offset: IVec2| spot.block.is_wall(spot.at + offset);
        let cuts_corners = self.diagonals != Diagonals::IfBothSidesFree;
        if step == IVec2::ZERO {
            STEPS[..4].iter().for_each(|&step| self.straight(spot, step));
            STEPS[4..].iter().for_each(|&step| self.diagonal(spot, step));
        } else if is_diagonal(step) {
            for part in [step.with_y(0), step.with_x(0)] {
                self.straight(spot, part);
                if cuts_corners && is_wall(-part) {
                    self.diagonal(spot, step - 2 * part);
                }
            }
            self.diagonal(spot, step);
        } else {
            self.straight(spot, step);
            for side in [step.perp(), -step.perp()] {
                if cuts_corners && is_wall(side) {
                    self.diagonal(spot, step + side);
                } else if !cuts_corners && is_wall(side - step) && !is_wall(side) {
                    self.straight(spot, side);
                    self.diagonal(spot, step + side);
                }
            }
        }
    }

    #[inline(always)]
    fn straight(&mut self, Spot { mut block, at, cost }: Spot<'a>, step: IVec2) {
        let (axis, is_forwards) = (usize::from(step.x == 0), step.x + step.y > 0);
        let direction = axis + if is_forwards { 0 } else { 2 };
        let (line, mut bit) =
            if axis == 0 { (at.y as usize % 64, at.x) } else { (at.x as usize % 64, at.y) };
        let (origin, mut length) = (block.corner + at, 0);
        loop {
            let stops = block.stops[direction][line];
            let steps = 1 + if is_forwards {
                (stops >> (bit + 1)).trailing_zeros()
            } else {
                (stops << (64 - bit)).leading_zeros()
            } as i32;
            (bit, length) = (if is_forwards { bit + steps } else { bit - steps }, length + steps);
            if block.walls[axis][line] >> bit & 1 != 0 {
                return;
            }
            if (1..=SIDE).contains(&bit) || block.beside[direction] == UNREAD {
                return self.offer(
                    origin + step * length,
                    cost + self.open.straight_cost * length as u64,
                    step,
                );
            }
            // The next block knows whether the jump ends on its first tile, so that step is taken again.
            (block, bit, length) = (self.blocks.get(block.beside[direction]), 63 - bit, length - 1);
        }
    }

    #[inline(never)]
    fn diagonal(&mut self, mut spot: Spot<'a>, step: IVec2) {
        let (across, down) = (step.with_y(0), step.with_x(0));
        while spot.block.allows(self.diagonals, spot.at, step) {
            spot.at += step;
            spot.cost += self.open.diagonal_cost;
            if !self.enter_block(&mut spot)
                || spot.block.is_goal(spot.at)
                || self.is_turn_forced(spot, step)
            {
                return self.offer(spot.block.corner + spot.at, spot.cost, step);
            }
            self.straight(spot, across);
            self.straight(spot, down);
        }
    }

    /// Moves a spot that is on the border of its block into the block that it belongs to. Returns `false` if that is unread.
    #[inline(always)]
    fn enter_block(&self, spot: &mut Spot<'a>) -> bool {
        for axis in 0..2 {
            if !(1..=SIDE).contains(&spot.at[axis]) {
                let direction = if spot.at[axis] == 0 { axis + 2 } else { axis };
                if spot.block.beside[direction] == UNREAD {
                    return false;
                }
                spot.block = self.blocks.get(spot.block.beside[direction]);
                spot.at -= STEPS[direction] * SIDE;
            }
        }
        true
    }

    /// Only a creature that has cut a corner can have a reason to turn round it.
    #[inline(always)]
    fn is_turn_forced(&self, Spot { block, at, .. }: Spot<'a>, step: IVec2) -> bool {
        let forces = |part: IVec2| block.is_wall(at - part) && !block.is_wall(at + step - 2 * part);
        self.diagonals != Diagonals::IfBothSidesFree
            && (forces(step.with_y(0)) || forces(step.with_x(0)))
    }

    #[inline(never)]
    fn offer(&mut self, point: IVec2, cost: u64, step: IVec2) {
        self.open.offer(JumpPoint {
            point,
            cost,
            parent: self.parent,
            step: [step.x as i8, step.y as i8],
            is_done: false,
        });
    }
}
