//! A grid that takes no memory until a value is set in it.

use alloc::{vec, vec::Vec};
use core::hash::{Hash, Hasher};

use glam::IVec2;

use crate::map::Bounds;

/// A value for each tile, most of them the default. The owner keeps the bounds.
#[derive(Clone)]
pub(crate) struct LazyGrid<T> {
    values: Vec<T>,
    /// How many values are not the default.
    count: usize,
}

impl<T: Copy + Default + PartialEq> LazyGrid<T> {
    pub const BLANK: Self = Self { values: Vec::new(), count: 0 };

    /// Whether all values are the default.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.count == 0
    }

    /// The values row by row, or an empty slice if all are the default.
    #[inline]
    pub fn values(&self) -> &[T] {
        if self.is_blank() { &[] } else { &self.values }
    }

    #[inline]
    pub fn get(&self, bounds: Bounds, tile: IVec2) -> T {
        if self.is_blank() || !bounds.contains(tile) {
            return T::default();
        }
        self.values[bounds.index_inside(tile)]
    }

    /// `len` values from `start` towards greater x, all within `bounds`. The slice is empty if the
    /// whole grid is blank.
    #[inline]
    pub fn row(&self, bounds: Bounds, start: IVec2, len: usize) -> &[T] {
        if self.is_blank() { &[] } else { &self.values[bounds.index_inside(start)..][..len] }
    }

    /// Whether any value of `area`, a part of `bounds`, is not the default.
    #[inline]
    pub fn any(&self, bounds: Bounds, area: Bounds) -> bool {
        let row = |y| self.row(bounds, area.min().with_y(y), area.width() as usize);
        // Unlike `any`, a fold has no early exit, so the compiler can vectorise it.
        let is_set = |y| row(y).iter().fold(false, |any, &value| any | (value != T::default()));
        !self.is_blank() && (area.min().y..area.max().y).any(is_set)
    }

    /// Sets a value, and returns the change in the number of values that are not the default.
    pub fn set(&mut self, bounds: Bounds, tile: IVec2, value: T) -> i16 {
        let before = self.get(bounds, tile);
        if before == value {
            return 0;
        }
        if self.values.is_empty() {
            self.values = vec![T::default(); bounds.area() as usize];
        }
        self.values[bounds.index_inside(tile)] = value;
        let change = i16::from(value != T::default()) - i16::from(before != T::default());
        self.count = self.count.wrapping_add_signed(change.into());
        change
    }
}

impl<T: Copy + Default + PartialEq> PartialEq for LazyGrid<T> {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl<T: Copy + Default + Eq> Eq for LazyGrid<T> {}

impl<T: Copy + Default + PartialEq + Hash> Hash for LazyGrid<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values().hash(state);
    }
}
