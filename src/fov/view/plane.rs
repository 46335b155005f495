use core::ops::{Deref, DerefMut};

use glam::IVec2;

/// The rows of the largest near square.
pub(crate) const MAX_LINES: usize = 33;

/// One bit for each place of a block or a near square, one word a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plane(pub [u64; MAX_LINES]);

impl Plane {
    /// Whether the bit `at.x` of the line `at.y` is set.
    #[inline]
    pub fn contains(&self, at: IVec2) -> bool {
        self[at.y as usize] >> at.x & 1 != 0
    }

    /// The middle column of a near square, with the first line as bit 0.
    #[inline]
    pub fn middle_column<const DEPTH: usize>(&self) -> u64 {
        // The bits are gathered where they stand, and shifted down once at the end.
        let lines = self[..2 * DEPTH + 1].iter().rev();
        lines.fold(0, |column, line| 2 * column + (line & 1 << DEPTH)) >> DEPTH
    }

    /// Whether any bit of the first `lines` is set.
    #[inline]
    pub fn has_any(&self, lines: usize) -> bool {
        self[..lines].iter().fold(0, |any, bits| any | bits) != 0
    }
}

impl Default for Plane {
    fn default() -> Self {
        Self([0; MAX_LINES])
    }
}

impl Deref for Plane {
    type Target = [u64; MAX_LINES];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Plane {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
