//! One board, and where steps lead from it.

use glam::{IVec2, IVec3, UVec2};

use crate::movement::rule::STEPS;

pub(crate) const SIDE: u32 = 8;
/// The tile in column `x` and row `y` is bit `8 * y + x`.
pub(crate) const TILES: usize = 64;

pub(crate) const FIRST_ROW: u64 = 0xff;
pub(crate) const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

/// From the first tile of a board to the one at `bit`.
#[inline]
pub(crate) const fn offset_of(bit: u32) -> IVec2 {
    IVec2::new((bit % SIDE) as i32, (bit / SIDE) as i32)
}

/// A *side* numbers the 3 by 3 boards around one, row by row. This one is the board itself.
pub(crate) const OWN_SIDE: usize = 4;

/// The slot of an empty board that stands in for those not joined yet. So a search can look across any
/// border without a branch.
pub(crate) const NOT_JOINED: u32 = 0;

/// The way to the board on a side.
#[inline]
pub(crate) const fn side_step(side: usize) -> IVec2 {
    IVec2::new(side as i32 % 3 - 1, side as i32 / 3 - 1)
}

#[inline]
pub(crate) const fn side_towards(step: IVec2) -> usize {
    (3 * step.y + step.x + OWN_SIDE as i32) as usize
}

/// A tile of a board: 64 times the board's slot, plus the tile's bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TileSlot(u32);

impl TileSlot {
    #[inline]
    pub fn new(slot: u32, bit: u32) -> Self {
        Self(slot * TILES as u32 + bit)
    }

    #[inline]
    pub fn slot(self) -> u32 {
        self.0 / TILES as u32
    }

    #[inline]
    pub fn bit(self) -> u32 {
        self.0 % TILES as u32
    }

    /// In a list that has a value for each tile of each board.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Board {
    /// For each of [`STEPS`], the tiles from which it is allowed.
    pub steps: [u64; 8],
    /// The tiles that the creature can stand in.
    pub open: u64,
    /// The tiles in which a [`Passage`](super::Passage) starts.
    pub with_passages: u64,
    /// The tiles that the game gave as sources.
    pub sources: u64,
    /// The tiles whose cost is final.
    pub reached: u64,
    /// The tiles that the wave now being made has come to.
    pub next_wave: u64,
    /// The slots of the boards around it, or [`NOT_JOINED`] until a step has led there.
    pub beside: [u32; 9],
    /// Its column and row among the boards, and its storey.
    pub key: IVec3,
    /// Its own last column and row.
    pub last: UVec2,
    /// The last column of the board to its left, and the last row of the board above it.
    pub last_before: UVec2,
}

impl Board {
    /// Where the first `N` of [`STEPS`] lead from `tiles`, as a set of tiles for each side.
    #[inline]
    pub fn spread<const N: usize>(&self, tiles: u64) -> [u64; 9] {
        // Each step is a move along the row and then one along the column. Steps that share the second
        // move are put together before it.
        let mut by_rise = [[0; 3]; 3];
        for (step, allowed) in STEPS[..N].iter().zip(&self.steps) {
            let moved = self.move_along_rows(tiles & allowed, step.x);
            for (sum, part) in by_rise[(step.y + 1) as usize].iter_mut().zip(moved) {
                *sum |= part;
            }
        }
        let [going_up, level, going_down] = by_rise;
        let last_row = FIRST_ROW << (SIDE * self.last.y);
        let mut by_side = [0; 9];
        for column in 0..3 {
            let (up, down) = (going_up[column], going_down[column]);
            by_side[column] = (up & FIRST_ROW) << (SIDE * self.last_before.y);
            by_side[3 + column] = up >> SIDE | level[column] | (down & !last_row) << SIDE;
            by_side[6 + column] = down >> (SIDE * self.last.y);
        }
        by_side
    }

    /// `tiles` moved by -1, 0 or 1 along x: on the board to the left, on this one, and on the one to the
    /// right.
    #[inline]
    fn move_along_rows(&self, tiles: u64, by: i32) -> [u64; 3] {
        let last_column = FIRST_COLUMN << self.last.x;
        match by {
            -1 => [(tiles & FIRST_COLUMN) << self.last_before.x, (tiles & !FIRST_COLUMN) >> 1, 0],
            0 => [0, tiles, 0],
            _ => [0, (tiles & !last_column) << 1, (tiles & last_column) >> self.last.x],
        }
    }

    /// Where the first `N` of [`STEPS`] lead from the tile at `bit`, if they are allowed.
    #[inline]
    pub fn tiles_around<const N: usize>(&self, bit: u32) -> [TileSlot; N] {
        let columns = lines_around(bit % SIDE, self.last.x, self.last_before.x);
        let rows = lines_around(bit / SIDE, self.last.y, self.last_before.y);
        let mut tiles = [TileSlot(0); N];
        for (tile, step) in tiles.iter_mut().zip(STEPS) {
            let (column, row) = (columns[(step.x + 1) as usize], rows[(step.y + 1) as usize]);
            *tile = TileSlot::new(
                self.beside[3 * row.board + column.board],
                SIDE * row.line + column.line,
            );
        }
        tiles
    }

    /// The side to which a step from the tile at `bit` leads.
    pub fn side_of_step(&self, bit: u32, step: IVec2) -> usize {
        let to = offset_of(bit) + step;
        side_towards((to - to.clamp(IVec2::ZERO, self.last.as_ivec2())).signum())
    }
}

/// A row or a column on one of three boards in a line, of which board 1 is the middle one.
#[derive(Clone, Copy)]
struct BoardLine {
    board: usize,
    line: u32,
}

/// The row or column before `line`, that line itself, and the one after it.
#[inline]
fn lines_around(line: u32, last: u32, last_before: u32) -> [BoardLine; 3] {
    use core::hint::select_unpredictable;
    let (is_first, is_last) = (line == 0, line == last);
    let before = select_unpredictable(is_first, last_before, line.wrapping_sub(1));
    let after = select_unpredictable(is_last, 0, line + 1);
    [
        BoardLine { board: 1 - usize::from(is_first), line: before },
        BoardLine { board: 1, line },
        BoardLine { board: 1 + usize::from(is_last), line: after },
    ]
}
