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
    /// The slots of the boards around it, or [`NOT_JOINED`] until a step has led there. Only the first nine are in use. With
    /// sixteen, an index needs no bounds check.
    pub beside: [u32; 16],
    /// Its column and row among the boards, and its storey.
    pub key: IVec3,
    /// Its own last column and row.
    pub last: UVec2,
    /// The last column of the board to its left, and the last row of the board above it.
    pub last_before: UVec2,
    /// Whether a step can cross a seam here, to or from a board that is not of full size.
    pub is_ragged: bool,
}

/// Where a step leads: to the board on a side, and a bit there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepEnd {
    side: u8,
    bit: u8,
}

impl StepEnd {
    /// From the tile at `bit`, on a board with this [`last`](Board::last) and [`last_before`](Board::last_before).
    const fn of_each_step(bit: usize, last: UVec2, last_before: UVec2) -> [Self; 8] {
        /// Which of three boards in a line a row or a column is on, and where on it.
        const fn place(line: i32, last: u32, last_before: u32) -> (i32, u32) {
            match line {
                -1 => (-1, last_before),
                _ if line > last as i32 => (1, 0),
                _ => (0, line as u32),
            }
        }
        let (tile, mut ends, mut index) = (offset_of(bit as u32), [Self { side: 0, bit: 0 }; 8], 0);
        while index < STEPS.len() {
            let (side_x, column) = place(tile.x + STEPS[index].x, last.x, last_before.x);
            let (side_y, row) = place(tile.y + STEPS[index].y, last.y, last_before.y);
            ends[index] = Self {
                side: side_towards(IVec2::new(side_x, side_y)) as u8,
                bit: (SIDE * row + column) as u8,
            };
            index += 1;
        }
        ends
    }
}

/// For each tile of a board that is of full size, as are those around it.
static USUAL_STEP_ENDS: [[StepEnd; 8]; TILES] = {
    let (full, mut bit) = (UVec2::splat(SIDE - 1), 0);
    let mut table = [StepEnd::of_each_step(0, full, full); TILES];
    while bit < TILES {
        table[bit] = StepEnd::of_each_step(bit, full, full);
        bit += 1;
    }
    table
};

impl Board {
    /// For each tile, a bit for each of [`STEPS`] that is allowed.
    pub fn exits(&self) -> [u8; TILES] {
        let mut exits = [0; TILES];
        for (row, exits) in exits.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            // A byte for each step, which is then mirrored in its diagonal, to have a byte for each tile.
            let mut bits = u64::from_le_bytes(core::array::from_fn(|step| {
                (self.steps[step] >> (8 * row)) as u8
            }));
            for (shift, mask) in [
                (7, 0x00aa_00aa_00aa_00aa),
                (14, 0x0000_cccc_0000_cccc),
                (28, 0x0000_0000_f0f0_f0f0),
            ] {
                let swap = (bits ^ bits >> shift) & mask;
                bits ^= swap ^ swap << shift;
            }
            *exits = bits.to_le_bytes();
        }
        exits
    }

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

    /// Where each of [`STEPS`] leads from the tile at `bit`, if it is allowed.
    #[inline(always)]
    pub fn steps_around(&self, bit: usize) -> [StepEnd; 8] {
        if self.is_ragged { self.ragged_steps_around(bit) } else { USUAL_STEP_ENDS[bit] }
    }

    #[inline(never)]
    fn ragged_steps_around(&self, bit: usize) -> [StepEnd; 8] {
        StepEnd::of_each_step(bit, self.last, self.last_before)
    }

    #[inline(always)]
    pub fn tile_at(&self, end: StepEnd) -> TileSlot {
        TileSlot::new(self.beside[usize::from(end.side) % 16], end.bit.into())
    }

    /// The side to which a step from the tile at `bit` leads.
    pub fn side_of_step(&self, bit: u32, step: IVec2) -> usize {
        let to = offset_of(bit) + step;
        side_towards((to - to.clamp(IVec2::ZERO, self.last.as_ivec2())).signum())
    }
}
