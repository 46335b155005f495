//! The parts of a `TerrainMap`. Each takes no memory until it holds something.

use alloc::{vec, vec::Vec};
use core::hash::{Hash, Hasher};

use glam::IVec2;

use super::{Bounds, OpacityMap, TileMap};

/// A value for each tile, most of them the default.
#[derive(Clone, Default)]
pub(super) struct Layer<T> {
    values: Vec<T>,
    /// How many are not the default.
    count: usize,
}

impl<T: Copy + Default + PartialEq> Layer<T> {
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.count == 0
    }

    /// Row by row; none if all are the default.
    #[inline]
    pub fn values(&self) -> &[T] {
        if self.is_blank() { &[] } else { &self.values }
    }

    #[inline]
    pub fn get(&self, bounds: Bounds, tile: IVec2) -> T {
        if self.is_blank() || !bounds.contains(tile) {
            return T::default();
        }
        self.values[bounds.index_of(tile)]
    }

    /// `len` values from `start` towards greater x, all within `bounds`; none if all are the default.
    #[inline]
    pub fn row(&self, bounds: Bounds, start: IVec2, len: usize) -> &[T] {
        if self.is_blank() { &[] } else { &self.values[bounds.index_of(start)..][..len] }
    }

    /// Whether any value of `area`, a part of `bounds`, is not the default.
    #[inline]
    pub fn any(&self, bounds: Bounds, area: Bounds) -> bool {
        let row = |y| self.row(bounds, area.min().with_y(y), area.width() as usize);
        let is_set = |y| row(y).iter().fold(false, |any, &value| any | (value != T::default()));
        !self.is_blank() && (area.min().y..area.max().y).any(is_set)
    }

    /// Returns by how much the number of values that are not the default grew.
    pub fn set(&mut self, bounds: Bounds, tile: IVec2, value: T) -> i16 {
        let before = self.get(bounds, tile);
        if before == value {
            return 0;
        }
        if self.values.is_empty() {
            self.values = vec![T::default(); bounds.area() as usize];
        }
        self.values[bounds.index_of(tile)] = value;
        let growth = i16::from(value != T::default()) - i16::from(before != T::default());
        self.count = self.count.wrapping_add_signed(growth.into());
        growth
    }
}

impl<T: Copy + Default + PartialEq> PartialEq for Layer<T> {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl<T: Copy + Default + Eq> Eq for Layer<T> {}

impl<T: Copy + Default + PartialEq + Hash> Hash for Layer<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values().hash(state);
    }
}

/// A bit for each tile, most of them clear, that can be read by rows and by columns.
#[derive(Clone, Default)]
pub(super) struct BitLayer {
    bits: Option<OpacityMap>,
    count: usize,
}

impl BitLayer {
    #[inline]
    fn bits(&self) -> Option<&OpacityMap> {
        self.bits.as_ref().filter(|_| self.count != 0)
    }

    #[inline]
    pub fn is_blank(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub fn get(&self, tile: IVec2) -> bool {
        self.bits().is_some_and(|bits| bits.bounds().contains(tile) && bits.is_opaque(tile))
    }

    #[inline]
    pub fn row(&self, start: IVec2, len: u32) -> u64 {
        self.bits().map_or(0, |bits| bits.opaque_row(start, len))
    }

    #[inline]
    pub fn column(&self, start: IVec2, len: u32) -> u64 {
        self.bits().map_or(0, |bits| bits.opaque_column(start, len))
    }

    #[inline]
    pub fn any(&self, area: Bounds) -> bool {
        self.bits().is_some_and(|bits| bits.has_opaque_in(area))
    }

    /// Returns by how much the number of set bits grew.
    pub fn set(&mut self, bounds: Bounds, tile: IVec2, value: bool) -> i16 {
        let growth = i16::from(value) - i16::from(self.get(tile));
        if growth != 0 {
            self.bits.get_or_insert_with(|| OpacityMap::new(bounds)).set_opaque(tile, value);
            self.count = self.count.wrapping_add_signed(growth.into());
        }
        growth
    }
}

impl PartialEq for BitLayer {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for BitLayer {}

impl Hash for BitLayer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}
