//! The map as jump point search reads it: in blocks of 62 by 62 tiles, so that a row or a column with the tile before and after
//! it is one word. A block is read when the search first comes to it.

use alloc::vec::Vec;

use glam::IVec2;

use super::goal::Target;
use crate::bits::{low_bits, transpose};
use crate::map::Bounds;
use crate::movement::rule::{Diagonals, STEP_BACK, STEPS, StepRule};
use crate::movement::table::SlotTable;
use crate::sight::read::{DynMap, Raster};

pub(super) const SIDE: i32 = 62;

/// The slot of no block.
pub(super) const UNREAD: u32 = 0;

/// A word for each row, or for each column. The block's own tiles are lines and bits 1 to 62.
type Lines = [u64; 64];

#[derive(Clone, Debug)]
pub(super) struct Block {
    /// The point that is bit 0 of its row 0. Points count from the start of the search.
    pub corner: IVec2,
    /// By rows, and by columns. What is off the map is a wall.
    pub walls: [Lines; 2],
    /// By rows.
    pub goals: Lines,
    /// For each straight step, the tiles at which a jump in that direction ends.
    pub stops: [Lines; 4],
    /// For each straight step, the slot of the block that it leads to.
    pub beside: [u32; 4],
}

impl Block {
    /// Takes a column and a row of the block, from 0 to 63.
    #[inline(always)]
    pub fn is_wall(&self, at: IVec2) -> bool {
        self.walls[0][at.y as usize % 64] >> (at.x & 63) & 1 != 0
    }

    #[inline(always)]
    pub fn is_goal(&self, at: IVec2) -> bool {
        self.goals[at.y as usize % 64] >> (at.x & 63) & 1 != 0
    }

    /// From one of its own tiles.
    #[inline(always)]
    pub fn allows(&self, diagonals: Diagonals, at: IVec2, step: IVec2) -> bool {
        let (first, second) =
            (self.is_wall(at + step.with_y(0)), self.is_wall(at + step.with_x(0)));
        let is_corner_shut = match diagonals {
            Diagonals::IfBothSidesFree => first | second,
            Diagonals::IfOneSideFree => first & second,
            _ => false,
        };
        !(self.is_wall(at + step) | (is_corner_shut & (step.x != 0) & (step.y != 0)))
    }

    /// A jump ends at a wall, a goal, the border, and where a wall beside the line forces a turn.
    fn find_stops(&mut self, cuts_corners: bool, goals: [&Lines; 2]) {
        const BORDER: u64 = 1 | 1 << 63;
        for (axis, goals) in goals.into_iter().enumerate() {
            for (line, goals) in goals.iter().enumerate().take(63).skip(1) {
                let [before, walls, after] =
                    [line - 1, line, line + 1].map(|line| self.walls[axis][line]);
                // The tiles beside which a wall has just ended, going forwards and going backwards.
                let forwards = (before << 1 & !before) | (after << 1 & !after);
                let backwards = (before >> 1 & !before) | (after >> 1 & !after);
                // A creature that cuts corners turns one tile sooner.
                let (forwards, backwards) = if cuts_corners {
                    (forwards >> 1, backwards << 1)
                } else {
                    (forwards, backwards)
                };
                let always = walls | goals | BORDER;
                (self.stops[axis][line], self.stops[axis + 2][line]) =
                    (always | forwards, always | backwards);
            }
        }
    }
}

/// Why jump point search cannot go on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    /// More than barred tiles is in the way.
    RoughGround,
    TooManyBlocks,
}

/// The blocks of a search. Their slots count from 1.
#[derive(Debug, Default)]
pub(super) struct BlockMemory {
    list: Vec<Block>,
    table: SlotTable,
}

pub(super) struct Blocks<'a> {
    memory: &'a mut BlockMemory,
    map: &'a DynMap<'a>,
    rule: StepRule,
    target: &'a Target<'a>,
    /// The tile of the point (0, 0). It lies in the middle of a block, so that a short path needs only that one.
    pub start: IVec2,
    most: usize,
    /// The slot that was asked for last.
    last: u32,
}

impl<'a> Blocks<'a> {
    pub fn new(
        memory: &'a mut BlockMemory,
        map: &'a DynMap<'a>,
        rule: StepRule,
        target: &'a Target<'a>,
        start: IVec2,
        most: usize,
    ) -> Self {
        memory.list.clear();
        memory.table.clear();
        Self { memory, map, rule, target, start, most, last: UNREAD }
    }

    #[inline(always)]
    pub fn get(&self, slot: u32) -> &Block {
        &self.memory.list[slot as usize - 1]
    }

    /// The slot of the block that a point belongs to, which is read if it is new.
    #[inline(always)]
    pub fn slot_at(&mut self, point: IVec2) -> Result<u32, Halt> {
        let is_inside =
            |block: &Block| (point - block.corner - 1).as_uvec2().max_element() < SIDE as u32;
        if self.last == UNREAD || !is_inside(self.get(self.last)) {
            let corner = (point + SIDE / 2).div_euclid(IVec2::splat(SIDE)) * SIDE - SIDE / 2 - 1;
            self.last = match self.find(corner) {
                Some(slot) => slot,
                None => self.add(corner)?,
            };
        }
        Ok(self.last)
    }

    #[inline]
    fn find(&self, corner: IVec2) -> Option<u32> {
        self.memory.table.find(corner.extend(0), |slot| self.get(slot).corner.extend(0))
    }

    #[inline(never)]
    fn add(&mut self, corner: IVec2) -> Result<u32, Halt> {
        if self.memory.list.len() >= self.most {
            return Err(Halt::TooManyBlocks);
        }
        let (map, slot) = (self.map, self.memory.list.len() as u32 + 1);
        let area =
            Bounds::new(self.start.saturating_add(corner), self.start.saturating_add(corner + 64))
                .intersection(map.bounds);
        if map.reader.has_area_edge_walls(area)
            || (self.rule.minds_height() && !map.reader.is_area_plain(area))
        {
            return Err(Halt::RoughGround);
        }
        let beside: [_; 4] =
            core::array::from_fn(|step| self.find(corner + STEPS[step] * SIDE).unwrap_or(UNREAD));
        for (step, &other) in beside.iter().enumerate().filter(|&(_, &other)| other != UNREAD) {
            self.memory.list[other as usize - 1].beside[STEP_BACK[step]] = slot;
        }
        let BlockMemory { list, table } = &mut *self.memory;
        list.push(Block {
            corner,
            walls: [[u64::MAX; 64]; 2],
            goals: [0; 64],
            stops: [[0; 64]; 4],
            beside,
        });
        table.add(slot, |slot| list[slot as usize - 1].corner.extend(0));

        let block = &mut list[slot as usize - 1];
        let position = |tile: IVec2| tile.wrapping_sub(self.start) - corner;
        let first = position(area.min());
        let rows = &mut block.walls[0][first.y as usize..][..area.height() as usize];
        map.reader.read_opaque(Raster::rows_of(area), rows);
        rows.iter_mut().for_each(|row| *row = !((!*row & low_bits(area.width())) << first.x));
        block.walls[1] = block.walls[0];
        transpose(&mut block.walls[1]);

        let (mut goal_rows, mut goal_columns) = ([0; 64], [0; 64]);
        let tiles = self.target.estimate.zone.within(area).tiles();
        for at in tiles.filter(|tile| (self.target.is_goal)(tile.extend(0))).map(position) {
            goal_rows[at.y as usize] |= 1 << at.x;
            goal_columns[at.x as usize] |= 1 << at.y;
        }
        block.find_stops(
            self.rule.diagonals != Diagonals::IfBothSidesFree,
            [&goal_rows, &goal_columns],
        );
        block.goals = goal_rows;
        Ok(slot)
    }
}
