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
