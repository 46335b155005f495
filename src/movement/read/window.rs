//! The 10 by 10 tiles around a board.

use core::array;
use core::ops::{BitAnd, BitOr, Not};

use glam::IVec2;

use crate::bits::low_bits;
use crate::map::{Bounds, Tiling};
use crate::movement::board::SIDE;
use crate::sight::read::{DynMap, Raster};
use crate::space::Shape;

pub(super) const WINDOW_SIDE: usize = SIDE as usize + 2;

/// A value for each tile of a window, as `[row][column]`. The board starts at `[1][1]`.
pub(super) type WindowValues<T> = [[T; WINDOW_SIDE]; WINDOW_SIDE];

/// A word for each row of a window, with column 0 in bit 0.
pub(super) type WindowRows = [u64; WINDOW_SIDE];

#[derive(Clone, Copy)]
pub(super) struct BoardWindow {
    map: Bounds,
    tiling: Tiling,
    board: Bounds,
    /// How far it is moved from the board, for another tile of a large body.
    shift: IVec2,
    /// The window's part of the map, or `None` if the window lies across a seam or off the map.
    pub area: Option<Bounds>,
}

impl BoardWindow {
    pub fn new(shape: &Shape, board: Bounds, shift: IVec2) -> Self {
        let (map, tiling) = (shape.bounds, shape.tiling);
        let whole = Bounds::new(
            board.min().saturating_add(shift - 1),
            board.max().saturating_add(shift + 1),
        );
        let is_on_seam = |axis: usize| {
            tiling.period(axis).is_some()
                && (whole.min()[axis] <= map.min()[axis] || whole.max()[axis] >= map.max()[axis])
        };
        let area = whole.intersection(map);
        let area = (!is_on_seam(0) && !is_on_seam(1) && !area.is_empty()).then_some(area);
        Self { map, tiling, board, shift, area }
    }

    /// The column and row of a tile of the [`area`](Self::area).
    #[inline]
    pub fn position_of(&self, tile: IVec2) -> (usize, usize) {
        let offset = tile - self.board.min() - self.shift + 1;
        (offset.x as usize, offset.y as usize)
    }

    /// Each tile that is on the map, after its column and row.
    pub fn tiles(&self) -> impl Iterator<Item = (usize, usize, IVec2)> {
        let size = self.board.max() - self.board.min();
        Bounds::new(IVec2::NEG_ONE, size + 1).tiles().filter_map(|offset| {
            let tile = self.beside(self.board.min(), self.shift + offset)?;
            Some(((offset.x + 1) as usize, (offset.y + 1) as usize, tile))
        })
    }

    /// The tile of the map at an offset from another.
    #[inline]
    pub fn beside(&self, tile: IVec2, offset: IVec2) -> Option<IVec2> {
        self.tiling.shifted(tile, offset).filter(|&tile| self.map.contains(tile))
    }

    /// The tiles that are on the map, and no walls of `map`. Without a map, none is a wall.
    pub fn read_clear(&self, map: Option<&DynMap<'_>>) -> WindowRows {
        let mut rows = [0; WINDOW_SIDE];
        let Some(area) = self.area else {
            for (column, row, tile) in self.tiles() {
                rows[row] |=
                    u64::from(map.is_none_or(|map| !map.reader.is_tile_opaque(tile))) << column;
            }
            return rows;
        };
        let (column, row) = self.position_of(area.min());
        let lines = &mut rows[row..][..area.height() as usize];
        if let Some(map) = map {
            map.reader.read_opaque(Raster::rows_of(area), lines);
        }
        for line in lines {
            *line = (!*line & low_bits(area.width())) << column;
        }
        rows
    }
}

/// A bit for each tile of a window. It holds the first, the middle and the last 8 columns apart, with a
/// byte for each row, so that any board within it takes one shift.
#[derive(Clone, Copy, Default)]
pub(super) struct WindowMask([u128; 3]);

impl WindowMask {
    pub const NONE: Self = Self([0; 3]);
    pub const ALL: Self = Self([u128::MAX; 3]);

    #[inline]
    pub fn from_rows(rows: &WindowRows) -> Self {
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

impl BitAnd for WindowMask {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|part| self.0[part] & other.0[part]))
    }
}

impl BitOr for WindowMask {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|part| self.0[part] | other.0[part]))
    }
}

impl Not for WindowMask {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|part| !part))
    }
}

/// The values of the 8 tiles that lie at `place` from those of one row of the board.
#[inline]
pub(super) fn row_at<T>(values: &WindowValues<T>, row: usize, place: IVec2) -> &[T] {
    &values[row + (place.y + 1) as usize][(place.x + 1) as usize..][..SIDE as usize]
}
