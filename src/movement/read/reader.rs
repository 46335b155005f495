//! Where a creature can stand on a board, and which steps it can take there.

use alloc::vec::Vec;
use core::array;

use glam::{IVec2, IVec3};

use super::obstacles::{AmongObstacles, OnPlainGround, astride_walls};
use super::window::{BoardWindow, WindowMask, WindowRows, WindowValues, row_at};
use crate::bits::set_bits;
use crate::limit::or_panic;
use crate::map::{Bounds, Tiling, Walls};
use crate::movement::board::{Boards, FIRST_COLUMN, FIRST_ROW, Passage, SIDE, TILES, TileSlot};
use crate::movement::rule::{STEPS, StepRule, Surroundings};
use crate::sight::read::DynMap;
use crate::space::{Kind, Shape, Space};

/// Asks a game's closure about some cells of a row. It takes the row's first cell, a bit for each cell to ask about, and a slice
/// of costs. It raises each such cell's element to the cell's cost, and returns the bits of the cells that are not barred.
pub(crate) type CostRows<'a> = &'a dyn Fn(IVec3, u64, &mut [u32]) -> u64;

/// Makes [`CostRows`] of a closure, so that there is one dynamic call for each row and not for each tile.
pub(crate) fn cost_rows(
    cost_of: impl Fn(IVec3) -> Option<u32>,
) -> impl Fn(IVec3, u64, &mut [u32]) -> u64 {
    move |first, asked, costs| {
        let mut free = asked;
        for bit in set_bits(asked) {
            let cost = cost_of(first + IVec3::X * bit as i32);
            costs[bit as usize] = costs[bit as usize].max(cost.unwrap_or(0));
            free ^= u64::from(cost.is_none()) << bit;
        }
        free
    }
}

/// One creature on one map.
#[derive(Clone, Copy)]
pub(crate) struct BoardReader<'a> {
    /// Its walls are what blocks steps.
    pub map: Space<'a>,
    pub shape: Shape,
    pub rule: StepRule,
    /// `None` if all tiles cost 1.
    pub cost_rows: Option<CostRows<'a>>,
    pub may_have_passages: bool,
}

/// What a board allows. Each bit stands for the whole body, with its place in that tile.
pub(super) struct Reading {
    /// For each of [`STEPS`], the tiles from which it is allowed.
    pub steps: [u64; 8],
    /// Where the creature can stand.
    pub open: WindowMask,
    /// Where the creature has room and no floor, so that it can pass on its way up or down.
    pub shaft: WindowMask,
    /// `None` without a closure.
    costs: Option<WindowValues<u32>>,
}

impl<'a> BoardReader<'a> {
    pub fn new(map: Space<'a>, rule: StepRule, cost_rows: Option<CostRows<'a>>) -> Self {
        let shape = map.shape();
        or_panic(shape.tiling.check_fits(shape.bounds));
        let mut may_have_passages = shape.storey_height.is_some();
        if !may_have_passages {
            map.visit_links(0, |_, _| may_have_passages = true);
        }
        Self { map: map.with_walls(Walls::Steps), shape, rule, cost_rows, may_have_passages }
    }

    /// The cell at an offset from another, round any seam. `None` off the map.
    #[inline]
    pub fn shifted(&self, cell: IVec3, offset: IVec2) -> Option<IVec3> {
        let moved = self.shape.tiling.shifted(cell.truncate(), offset)?.extend(cell.z);
        self.shape.contains(moved).then_some(moved)
    }

    /// Whether the whole body is on the map.
    pub fn is_on_map(&self, place: IVec3) -> bool {
        self.shape.contains(place) && self.shifted(place, self.rule.body - 1).is_some()
    }

    /// The places on the map in which the body covers a cell of it.
    pub fn places_covering(&self, cell: IVec3) -> impl Iterator<Item = IVec3> + Clone {
        let places = self.rule.body_offsets().filter_map(move |offset| self.shifted(cell, -offset));
        places.filter(move |&place| self.shape.contains(cell) && self.is_on_map(place))
    }

    /// Reads the board with this key, which is new, and returns its slot.
    pub(in crate::movement) fn add_board(&self, boards: &mut Boards, key: IVec3) -> u32 {
        let area = boards.area_of(key);
        let reading = self.read(area, key.z);
        let costs = reading.costs.as_ref().and_then(costs_on_board);
        let slot = boards.add(key, reading.steps, reading.open.at(IVec2::ZERO), costs.as_ref());
        if !self.may_have_passages {
            return slot;
        }
        let first_new = boards.passages.len();
        self.visit_passages(area, key.z, &reading, &mut |from, to, length| {
            let from = TileSlot::new(slot, boards.key_and_bit(from).1);
            boards.passages.push(Passage { from, to, length });
        });
        boards.settle_passages(first_new);
        slot
    }

    /// Each place that one move leads to, with the least that it costs.
    pub fn moves_from(&self, from: IVec3) -> Vec<(IVec3, u32)> {
        let mut moves = Vec::with_capacity(STEPS.len());
        if !self.is_on_map(from) {
            return moves;
        }
        let area = Bounds::around(from.truncate(), 0);
        let here = self.read(area, from.z);
        let cost_into = |far: u32| self.rule.as_walked(here.cost_at(IVec2::ZERO), far).1;
        let step_costs = self.rule.step_costs(self.shape.tiling.hex_layout().is_some());
        for (index, step) in
            STEPS.into_iter().enumerate().filter(|&(index, _)| here.steps[index] & 1 != 0)
        {
            let cost = step_costs[index].saturating_mul(cost_into(here.cost_at(step)));
            moves.extend(self.shifted(from, step).map(|to| (to, cost)));
        }
        self.visit_passages(area, from.z, &here, &mut |_, to, length| {
            let Some(far) = self.cost_to_stand(to) else { return };
            let cost =
                self.rule.straight_cost.saturating_mul(length).saturating_mul(cost_into(far));
            match moves.iter_mut().find(|(known, _)| *known == to) {
                Some((_, known)) => *known = cost.min(*known),
                None => moves.push((to, cost)),
            }
        });
        moves
    }

    /// The cost of a place on the map. `None` if the creature cannot stand there.
    pub fn cost_to_stand(&self, place: IVec3) -> Option<u32> {
        let reading = self.read(Bounds::around(place.truncate(), 0), place.z);
        (reading.open.at(IVec2::ZERO) & 1 != 0).then(|| reading.cost_at(IVec2::ZERO))
    }

    /// Reads up to 8 by 8 tiles of the map.
    #[inline]
    pub(super) fn read(&self, board: Bounds, z: i32) -> Reading {
        let (mut steps, mut costs) = (side_steps(self.shape.tiling, board, u64::MAX), None);
        let (mut open, mut shaft, mut has_any_footing) =
            (WindowMask::ALL, WindowMask::ALL, WindowMask::NONE);
        let may_overhang = self.may_overhang();
        self.map.on_storey(z, |map| {
            for shift in self.rule.body_offsets() {
                let window = BoardWindow::new(&self.shape, board, shift);
                let clear = WindowMask::from_rows(&self.read_clear(map, &window, z, &mut costs));
                let (floors, solid_below) = self.read_footing(&window, z);
                let free = if may_overhang { clear } else { clear & (floors | solid_below) };
                self.keep_allowed(&mut steps, map, &window, free);
                (open, shaft) = (open & free, shaft & clear & !floors);
                has_any_footing = has_any_footing | floors | solid_below;
            }
            if self.rule.is_large() {
                let fits = if self.rule.goes_through_walls {
                    WindowMask::ALL
                } else {
                    !astride_walls(map, board, self.rule.body)
                };
                (open, shaft) = (open & has_any_footing & fits, shaft & fits);
                steps.iter_mut().zip(STEPS).for_each(|(tiles, step)| *tiles &= open.at(step));
            }
        });
        Reading { steps, open, shaft, costs }
    }

    /// A large body that steps onto a ledge is still partly over the ground below. So if it can climb or drop a whole storey, one
    /// of its tiles is enough to stand on.
    fn may_overhang(&self) -> bool {
        let farthest = self.rule.max_climb.max(self.rule.max_drop);
        self.rule.is_large()
            && self.shape.storey_height.is_some_and(|height| farthest >= Some(height))
    }

    /// The tiles that neither the map nor the closure bars.
    fn read_clear(
        &self,
        map: &DynMap<'_>,
        window: &BoardWindow,
        z: i32,
        costs: &mut Option<WindowValues<u32>>,
    ) -> WindowRows {
        let mut rows = window.read_clear(Some(map).filter(|_| !self.rule.goes_through_walls));
        let Some(cost_rows) = self.cost_rows else { return rows };
        let costs = costs.get_or_insert_default();
        let mut ask = |column: usize, row: usize, first: IVec2, mask: u64| {
            let asked = rows[row] >> column & mask;
            rows[row] ^=
                (asked ^ cost_rows(first.extend(z), asked, &mut costs[row][column..])) << column;
        };
        match window.area {
            Some(area) => {
                for first in (area.min().y..area.max().y).map(|y| area.min().with_y(y)) {
                    let (column, row) = window.position_of(first);
                    ask(column, row, first, u64::MAX);
                }
            }
            None => window.tiles().for_each(|(column, row, tile)| ask(column, row, tile, 1)),
        }
        rows
    }

    /// The tiles that have a floor, and those above a cell that blocks both shots and steps. All of the lowest storey has a floor.
    #[inline]
    fn read_footing(&self, window: &BoardWindow, z: i32) -> (WindowMask, WindowMask) {
        let stack = match self.map.0 {
            Kind::Storeys(stack) if z > self.shape.lowest => stack,
            _ => return (WindowMask::ALL, WindowMask::NONE),
        };
        let clear_on = |map: &DynMap<'_>| window.read_clear(Some(map));
        let floorless = stack.on_floors(z, clear_on);
        if floorless.iter().all(|&row| row == 0) {
            return (WindowMask::ALL, WindowMask::NONE);
        }
        let [for_steps, for_shots] = [Walls::Steps, Walls::BlindShots].map(|walls| {
            WindowMask::from_rows(&stack.with_walls(walls).on_storey(z - 1, clear_on))
        });
        (!WindowMask::from_rows(&floorless), !(for_steps | for_shots))
    }

    /// Drops the steps that one tile of the body cannot take.
    fn keep_allowed(
        &self,
        steps: &mut [u64; 8],
        map: &DynMap<'_>,
        window: &BoardWindow,
        open: WindowMask,
    ) {
        if window.area.is_some_and(|area| map.reader.is_area_plain(area)) {
            self.keep_allowed_among(steps, &OnPlainGround { open });
        } else {
            self.keep_allowed_among(steps, &AmongObstacles::read(map, &self.rule, window, open));
        }
    }

    #[inline]
    fn keep_allowed_among(&self, steps: &mut [u64; 8], around: &impl Surroundings) {
        let is_hex = self.shape.tiling.hex_layout().is_some();
        for (tiles, step) in steps.iter_mut().zip(STEPS) {
            *tiles &= self.rule.allows(around, step, is_hex);
        }
    }
}

impl Reading {
    /// At an offset from the board's first tile. 1 for a barred place.
    fn cost_at(&self, place: IVec2) -> u32 {
        self.costs.as_ref().map_or(1, |costs| row_at(costs, 0, place)[0].max(1))
    }
}

/// For each of [`STEPS`], the tiles of a board from which it leads across a side. The diagonals of squares get `on_diagonals`.
pub(super) fn side_steps(tiling: Tiling, board: Bounds, on_diagonals: u64) -> [u64; 8] {
    const EVEN_ROWS: u64 = FIRST_ROW * 0x0001_0001_0001_0001;
    const EVEN_COLUMNS: u64 = FIRST_COLUMN * 0x55;
    if tiling.hex_layout().is_none() {
        return array::from_fn(|step| if step < 4 { u64::MAX } else { on_diagonals });
    }
    // A hexagon's neighbours depend only on whether its line is odd or even.
    let even_lines = if tiling.line_axis() == 1 { EVEN_ROWS } else { EVEN_COLUMNS };
    STEPS.map(|step| {
        let tiles_if = |tile, tiles| if tiling.shares_side(tile, step) { tiles } else { 0 };
        tiles_if(board.min(), even_lines) | tiles_if(board.min() + 1, !even_lines)
    })
}

/// The cost of each tile of the board, with 1 for a barred tile. `None` if all are 1.
fn costs_on_board(costs: &WindowValues<u32>) -> Option<[u32; TILES]> {
    let any_bits = costs.as_flattened().iter().fold(0, |any, cost| any | cost);
    let cost_at = |bit: usize| row_at(costs, bit / SIDE as usize, IVec2::ZERO)[bit % SIDE as usize];
    (any_bits > 1).then(|| array::from_fn(|bit| cost_at(bit).max(1)))
}
