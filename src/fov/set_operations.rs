//! Union, intersection and difference of views.

use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub, SubAssign};

use glam::IVec2;

use super::Fov;

impl Fov {
    /// Keeps the bits of each row that `keep` gives for the same row of `other`.
    fn filter_by(&mut self, other: &Self, keep: impl Fn(u64) -> u64) {
        // A union leaves only rows, which the canvas can be asked about.
        *self |= &Self::default();
        let canvas = self.caster.canvas();
        canvas.reset(IVec2::ZERO);
        canvas.add_view(&other.view);
        canvas.settle();
        self.view.filter_runs(|run| run.bits & keep(canvas.row(run.start)));
    }
}

/// Adds the other view's tiles.
impl BitOrAssign<&Self> for Fov {
    fn bitor_assign(&mut self, other: &Self) {
        let canvas = self.caster.canvas();
        canvas.reset(IVec2::ZERO);
        canvas.add_view(&self.view);
        canvas.add_view(&other.view);
        canvas.copy_into(&mut self.view);
    }
}

/// Keeps the tiles that the other view has too.
impl BitAndAssign<&Self> for Fov {
    fn bitand_assign(&mut self, other: &Self) {
        self.filter_by(other, |bits| bits);
    }
}

/// Drops the other view's tiles.
impl SubAssign<&Self> for Fov {
    fn sub_assign(&mut self, other: &Self) {
        self.filter_by(other, |bits| !bits);
    }
}

macro_rules! by_assigning {
    ($($operator:ident $method:ident $assign:ident),*) => {$(
        impl $operator for &Fov {
            type Output = Fov;

            fn $method(self, other: Self) -> Fov {
                let mut result = self.clone();
                result.$assign(other);
                Fov { view: result.view, ..Fov::default() }
            }
        }
    )*};
}

by_assigning!(BitOr bitor bitor_assign, BitAnd bitand bitand_assign, Sub sub sub_assign);
