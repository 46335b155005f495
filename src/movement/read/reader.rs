//! Making the boards that a search comes to.

use core::array;

use glam::{IVec2, UVec2};

use super::obstacles::AmongObstacles;
use super::window::{BoardWindow, WINDOW_SIDE, WindowMask, WindowValues, row_at};
use crate::bits::{low_bits, pack_slice};
use crate::limit::LimitError;
use crate::movement::board::{Boards, FIRST_COLUMN, FIRST_ROW, SIDE, TILES};
use crate::movement::rule::{STEPS, StepRule, Surroundings};
use crate::sight::read::{DynMap, Raster};

/// Fills a slice with the costs of the tiles from one towards greater x, where 0 is a barred tile.
pub(crate) type CostRows<'a> = &'a dyn Fn(IVec2, &mut [u32]);

pub(crate) struct BoardReader<'a> {
    map: DynMap<'a>,
    rule: StepRule,
    /// `None` if the map bars tiles, and all others cost 1.
    cost_rows: Option<CostRows<'a>>,
    /// On hexagons: for each of [`STEPS`], the tiles of a board from which it leads to a neighbour.
    hex_steps: Option<[u64; 8]>,
}

impl<'a> BoardReader<'a> {
    pub fn new(map: DynMap<'a>, rule: StepRule, cost_rows: Option<CostRows<'a>>) -> Self {
        let hex_steps = map.tiling.hex_layout().map(|_| hex_steps(&map));
        Self { map, rule, cost_rows, hex_steps }
    }

    /// The slot of the board with this key, which is read if it is new.
    pub fn find_or_read(&self, boards: &mut Boards, key: UVec2) -> Result<u32, LimitError> {
        if let Some(slot) = boards.slot_of(key) {
            return Ok(slot);
        }
        let window = BoardWindow::new(&self.map, boards.area_of(key));
        let Some(cost_rows) = self.cost_rows else {
            return boards.add(key, self.steps(&window, &self.read_clear_tiles(&window)), None);
        };
        let costs = read_costs(cost_rows, &window);
        let open = costs.each_ref().map(|row| pack_slice(row, |&cost| cost != 0));
        boards.add(key, self.steps(&window, &open), costs_on_board(&costs).as_ref())
    }

    fn read_clear_tiles(&self, window: &BoardWindow) -> [u64; WINDOW_SIDE] {
        let mut rows = [0; WINDOW_SIDE];
        let Some(area) = window.area else {
            for (column, row, tile) in window.tiles() {
                rows[row] |= u64::from(!self.map.reader.is_tile_opaque(tile)) << column;
            }
            return rows;
        };
        let (column, row) = window.position_of(area.min());
        let lines = &mut rows[row..][..area.height() as usize];
        self.map.reader.read_opaque(Raster::rows_of(area), lines);
        for line in lines {
            *line = (!*line & low_bits(area.width())) << column;
        }
        rows
    }

    /// For each of [`STEPS`], the tiles of the board from which it is allowed.
    fn steps(&self, window: &BoardWindow, open: &[u64; WINDOW_SIDE]) -> [u64; 8] {
        let open = WindowMask::from_rows(open);
        if window.area.is_some_and(|area| self.map.reader.is_area_plain(area)) {
            self.steps_among(&OnPlainGround { open })
        } else {
            self.steps_among(&AmongObstacles::read(&self.map, &self.rule, window, open))
        }
    }

    #[inline]
    fn steps_among(&self, around: &impl Surroundings<Answer = u64>) -> [u64; 8] {
        let mut steps = self.hex_steps.unwrap_or([u64::MAX; 8]);
        for (tiles, step) in steps.iter_mut().zip(STEPS) {
            *tiles &= self.rule.allows(around, step, self.hex_steps.is_some());
        }
        steps
    }
}

/// A hexagon's neighbours depend only on whether its line is odd or even. Boards start an even number
/// of lines apart, so all have the same pattern.
fn hex_steps(map: &DynMap<'_>) -> [u64; 8] {
    const EVEN_ROWS: u64 = FIRST_ROW * 0x0001_0001_0001_0001;
    const EVEN_COLUMNS: u64 = FIRST_COLUMN * 0x55;
    let even_lines = if map.tiling.line_axis() == 1 { EVEN_ROWS } else { EVEN_COLUMNS };
    STEPS.map(|step| {
        let tiles_if = |tile, tiles| if map.tiling.shares_side(tile, step) { tiles } else { 0 };
        tiles_if(map.bounds.min(), even_lines) | tiles_if(map.bounds.min() + 1, !even_lines)
    })
}

fn read_costs(cost_rows: CostRows<'_>, window: &BoardWindow) -> WindowValues<u32> {
    let mut costs = WindowValues::default();
    let Some(area) = window.area else {
        for (column, row, tile) in window.tiles() {
            cost_rows(tile, &mut costs[row][column..=column]);
        }
        return costs;
    };
    for y in area.min().y..area.max().y {
        let start = area.min().with_y(y);
        let (column, row) = window.position_of(start);
        cost_rows(start, &mut costs[row][column..][..area.width() as usize]);
    }
    costs
}

/// With 1 for a barred tile. `None` if all are 1.
fn costs_on_board(costs: &WindowValues<u32>) -> Option<[u32; TILES]> {
    let any_bits = costs.as_flattened().iter().fold(0, |any, cost| any | cost);
    let cost_at = |bit: usize| row_at(costs, bit / SIDE as usize, IVec2::ZERO)[bit % SIDE as usize];
    (any_bits > 1).then(|| array::from_fn(|bit| cost_at(bit).max(1)))
}

/// A window in which only barred tiles are in the way.
struct OnPlainGround {
    open: WindowMask,
}

impl Surroundings for OnPlainGround {
    type Answer = u64;

    #[inline]
    fn is_open(&self, place: IVec2) -> u64 {
        self.open.at(place)
    }

    #[inline]
    fn is_wall_too_high(&self, _from: IVec2, _to: IVec2) -> u64 {
        0
    }

    #[inline]
    fn is_ground_too_high(&self, _from: IVec2, _to: IVec2) -> u64 {
        0
    }
}
