//! A set of tiles within one chunk.

use glam::{IVec2, IVec3};

use super::{CHUNK_SIDE, ChunkKey, Row};
use crate::bits::{bits_between, pack_slice, shifted, transpose};
use crate::map::Bounds;

/// One bit for each tile of a chunk, one word a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BitChunk(pub [u64; CHUNK_SIDE]);

impl Default for BitChunk {
    fn default() -> Self {
        Self([0; CHUNK_SIDE])
    }
}

impl BitChunk {
    /// The tiles of `area` that lie in the chunk.
    pub fn of_area(key: ChunkKey, area: Bounds) -> Self {
        let area = area.intersection(key.bounds());
        let (x, y) = ChunkKey::position_of(area.min());
        let row = bits_between(x as i32, x as i32 + area.width() as i32 - 1);
        let mut chunk = Self::default();
        chunk.0[y..][..area.height() as usize].fill(row);
        chunk
    }

    /// Adds a row of up to 64 tiles, whose `start` counts from the chunk's origin. Tiles outside the chunk are dropped.
    #[inline]
    pub fn add_row(&mut self, start: IVec2, bits: u64) {
        if let Some(row) = self.0.get_mut(start.y as usize) {
            *row |= shifted(bits, start.x);
        }
    }

    /// The same for several rows, one after another.
    #[inline]
    pub fn add_rows(&mut self, start: IVec2, rows: &[u64]) {
        if start.x.unsigned_abs() >= CHUNK_SIDE as u32 {
            return;
        }
        let (left, right) = (start.x.max(0), (-start.x).max(0));
        let own_rows = self.0.iter_mut().skip(start.y.max(0) as usize);
        let rows = rows.iter().skip(start.y.min(0).unsigned_abs() as usize);
        own_rows.zip(rows).for_each(|(own, row)| *own |= row << left >> right);
    }

    /// The same tiles, mirrored in the diagonal.
    pub fn transposed(&self) -> Self {
        let mut rows = self.0;
        transpose(&mut rows);
        Self(rows)
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        Self(core::array::from_fn(|y| self.0[y] & other.0[y]))
    }

    /// The tiles that `other` lacks.
    #[inline]
    pub fn without(&self, other: &Self) -> Self {
        Self(core::array::from_fn(|y| self.0[y] & !other.0[y]))
    }

    #[inline]
    pub fn contains(&self, tile: IVec2) -> bool {
        let (x, y) = ChunkKey::position_of(tile);
        self.0[y] >> x & 1 != 0
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|row| u64::from(row.count_ones())).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, row| any | row) == 0
    }

    /// A bit for each row that is not empty.
    pub fn used_rows(&self) -> u64 {
        // Narrow numbers are quicker to compare.
        pack_slice(&self.0.map(|row| (row | row >> 32) as u32), |&row| row != 0)
    }

    /// The rows that are not empty.
    pub fn rows(&self, key: ChunkKey) -> impl Iterator<Item = Row> {
        let rows = (0..).zip(&self.0).filter(|(_, bits)| **bits != 0);
        rows.map(move |(y, &bits)| Row { start: (key.origin() + IVec2::Y * y).extend(key.z), bits })
    }

    pub fn cells(&self, key: ChunkKey) -> impl Iterator<Item = IVec3> {
        self.rows(key).flat_map(Row::cells)
    }

    /// The smallest bounds that hold its tiles.
    pub fn hull(&self, key: ChunkKey) -> Bounds {
        let (rows, columns) = (self.used_rows(), self.0.iter().fold(0, |all, row| all | row));
        if rows == 0 {
            return Bounds::EMPTY;
        }
        let tile = |x: u32, y: u32| key.origin() + IVec2::new(x as i32, y as i32);
        Bounds::spanning(
            tile(columns.trailing_zeros(), rows.trailing_zeros()),
            tile(columns.ilog2(), rows.ilog2()),
        )
    }

    #[inline]
    pub fn insert(&mut self, tile: IVec2) {
        let (x, y) = ChunkKey::position_of(tile);
        self.0[y] |= 1 << x;
    }
}
