//! One board, and where steps lead from it.

use glam::{IVec2, UVec2};

use crate::movement::rule::STEPS;

pub(crate) const SIDE: u32 = 8;
/// The tile in column `x` and row `y` is bit `8 * y + x`.
pub(crate) const TILES: usize = 64;

pub(crate) const FIRST_ROW: u64 = 0xff;
pub(crate) const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

/// A *link* numbers the 3 by 3 boards around one, row by row. This is the way to the board at a link.
#[inline]
pub(crate) fn link_step(link: usize) -> IVec2 {
    IVec2::new(link as i32 % 3 - 1, link as i32 / 3 - 1)
}

#[derive(Clone, Debug)]
pub(crate) struct Board {
    /// For each of [`STEPS`], the tiles from which it is allowed.
    pub steps: [u64; 8],
    /// The tiles that the game gave as sources.
    pub sources: u64,
    /// The tiles whose cost is final.
    pub reached: u64,
    /// The tiles that the wave now being made has come to.
    pub next_wave: u64,
    /// The slots of the boards around it, or [`NOT_LINKED`](Self::NOT_LINKED).
    pub links: [u32; 9],
    /// Its column and row among the boards.
    pub key: UVec2,
    /// Its own last column and row.
    pub last: UVec2,
    /// The last column of the board to its left, and the last row of the board above it.
    pub last_before: UVec2,
    /// Which list holds the costs of its tiles.
    pub tile_costs: u32,
}

impl Board {
    pub const NOT_LINKED: u32 = u32::MAX;
    pub const OWN_LINK: usize = 4;

    /// Where all allowed steps from `tiles` lead, as a set of tiles for each link.
    #[inline]
    pub fn spread(&self, tiles: u64) -> [u64; 9] {
        // Each step is a move along the row and then one along the column. Steps that share the second
        // move are put together before it.
        let mut by_rise = [[0; 3]; 3];
        for (step, allowed) in STEPS.into_iter().zip(self.steps) {
            let moved = self.move_along_rows(tiles & allowed, step.x);
            for (sum, part) in by_rise[(step.y + 1) as usize].iter_mut().zip(moved) {
                *sum |= part;
            }
        }
        let [going_up, level, going_down] = by_rise;
        let last_row = FIRST_ROW << (SIDE * self.last.y);
        let mut by_link = [0; 9];
        for column in 0..3 {
            let (up, down) = (going_up[column], going_down[column]);
            by_link[column] = (up & FIRST_ROW) << (SIDE * self.last_before.y);
            by_link[3 + column] = up >> SIDE | level[column] | (down & !last_row) << SIDE;
            by_link[6 + column] = down >> (SIDE * self.last.y);
        }
        by_link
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

    /// Where a step from the tile at `bit` leads: the link, and the bit on that board.
    #[inline]
    pub fn step_from(&self, bit: u32, step: IVec2) -> (usize, u32) {
        let moved = |at: u32, axis: usize| match step[axis] {
            -1 if at == 0 => (0, self.last_before[axis]),
            1 if at == self.last[axis] => (2, 0),
            by => (1, at.wrapping_add_signed(by)),
        };
        let (link_column, x) = moved(bit % SIDE, 0);
        let (link_row, y) = moved(bit / SIDE, 1);
        (3 * link_row + link_column, SIDE * y + x)
    }
}
