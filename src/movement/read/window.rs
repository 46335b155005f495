//! The 10 by 10 tiles around a board.

use glam::IVec2;

use crate::map::{Bounds, Tiling};
use crate::movement::board::SIDE;
use crate::sight::read::DynMap;

pub(super) const WINDOW_SIDE: usize = SIDE as usize + 2;

/// A value for each tile of a window, as `[row][column]`. The board starts at `[1][1]`.
pub(super) type WindowValues<T> = [[T; WINDOW_SIDE]; WINDOW_SIDE];

#[derive(Clone, Copy)]
pub(super) struct BoardWindow {
    map: Bounds,
    tiling: Tiling,
    pub board: Bounds,
    /// The window's part of the map, or `None` if the window lies across a seam.
    pub area: Option<Bounds>,
}

impl BoardWindow {
    pub fn new(map: &DynMap<'_>, board: Bounds) -> Self {
        let is_on_seam = |axis: usize| {
            let is_first = board.min()[axis] == map.bounds.min()[axis];
            let is_last = board.max()[axis] == map.bounds.max()[axis];
            map.tiling.period(axis).is_some() && (is_first || is_last)
        };
        let area = board.expanded(1).intersection(map.bounds);
        let area = (!is_on_seam(0) && !is_on_seam(1)).then_some(area);
        Self { map: map.bounds, tiling: map.tiling, board, area }
    }

    /// The column and row of a tile of the [`area`](Self::area).
    #[inline]
    pub fn position_of(&self, tile: IVec2) -> (usize, usize) {
        let offset = tile - self.board.min() + 1;
        (offset.x as usize, offset.y as usize)
    }

    /// Each tile that is on the map, after its column and row.
    pub fn tiles(&self) -> impl Iterator<Item = (usize, usize, IVec2)> {
        let size = self.board.max() - self.board.min();
        Bounds::new(IVec2::NEG_ONE, size + 1).tiles().filter_map(|offset| {
            let tile = self.beside(self.board.min(), offset)?;
            Some(((offset.x + 1) as usize, (offset.y + 1) as usize, tile))
        })
    }

    /// The tile of the map at an offset from another.
    #[inline]
    pub fn beside(&self, tile: IVec2, offset: IVec2) -> Option<IVec2> {
        self.tiling.shifted(tile, offset).filter(|&tile| self.map.contains(tile))
    }
}

/// A bit for each tile of a window. It holds the first, the middle and the last 8 columns apart, with a
/// byte for each row, so that any board within it takes one shift.
#[derive(Clone, Copy, Default)]
pub(super) struct WindowMask([u128; 3]);

impl WindowMask {
    /// From a word for each row, with column 0 in bit 0.
    #[inline]
    pub fn from_rows(rows: &[u64; WINDOW_SIDE]) -> Self {
        let mut masks = [0; 3];
        for row in rows.iter().rev() {
            for (first_column, mask) in masks.iter_mut().enumerate() {
                *mask = *mask << SIDE | u128::from((row >> first_column) as u8);
            }
        }
        Self(masks)
    }

    /// For each tile of the board, the bit of the tile at `place` from it.
    #[inline]
    pub fn at(&self, place: IVec2) -> u64 {
        (self.0[(place.x + 1) as usize] >> (SIDE as i32 * (place.y + 1))) as u64
    }
}

/// The values of the 8 tiles that lie at `place` from those of one row of the board.
#[inline]
pub(super) fn row_at<T>(values: &WindowValues<T>, row: usize, place: IVec2) -> &[T] {
    &values[row + (place.y + 1) as usize][(place.x + 1) as usize..][..SIDE as usize]
}
