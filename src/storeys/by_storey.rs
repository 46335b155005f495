//! One value for each storey that a view has come to.

use alloc::vec::Vec;
use core::ops::Range;

/// A value that can be used again without giving up its memory.
pub(crate) trait Reusable: Default {
    /// Makes it as good as the default.
    fn reuse(&mut self);
}

/// A view spreads from the eye's storey, so the storeys in use are an unbroken range around that. The memory used
/// follows that range, however tall the map is.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByStorey<T> {
    centre: i32,
    used: Range<i32>,
    /// The centre, then one below, one above, two below, and so on.
    values: Vec<T>,
}

impl<T: Reusable> ByStorey<T> {
    /// Leaves no storey in use.
    pub fn reset(&mut self, centre: i32) {
        self.centre = centre;
        self.used = centre..centre;
    }

    /// The storeys in use.
    pub fn used(&self) -> Range<i32> {
        self.used.clone()
    }

    #[inline]
    fn index_of(&self, z: i32) -> usize {
        2 * z.abs_diff(self.centre) as usize - usize::from(z < self.centre)
    }

    #[inline]
    pub fn get(&self, z: i32) -> Option<&T> {
        self.used.contains(&z).then(|| &self.values[self.index_of(z)])
    }

    /// Takes this storey of the map into use, with all between it and the centre.
    #[inline]
    pub fn get_or_default(&mut self, z: i32) -> &mut T {
        if !self.used.contains(&z) {
            self.extend_to(z);
        }
        let index = self.index_of(z);
        &mut self.values[index]
    }

    #[inline(never)]
    fn extend_to(&mut self, z: i32) {
        let Range { start, end } = self.used();
        for z in (z..start).chain(end..z + 1) {
            let index = self.index_of(z);
            match self.values.get_mut(index) {
                Some(value) => value.reuse(),
                None => self.values.resize_with(index + 1, T::default),
            }
        }
        self.used = start.min(z)..end.max(z + 1);
    }

    /// Visits the storeys in use.
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(i32, &mut T)) {
        self.used().for_each(|z| visit(z, self.get_or_default(z)));
    }

    /// From the bottom up.
    pub fn iter(&self) -> impl Iterator<Item = (i32, &T)> + Clone {
        self.used().map(|z| (z, &self.values[self.index_of(z)]))
    }
}
