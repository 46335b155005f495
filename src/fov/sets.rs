//! A view as a set of tiles: collecting one, and union, intersection and difference.

use alloc::vec::Vec;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub, SubAssign};

use glam::IVec2;

use super::Fov;
use super::view::{Strip, View};

impl Fov {
    /// From rows that are in rising order and do not overlap.
    pub(crate) fn from_rows(strips: Vec<Strip>) -> Self {
        Self { view: View::from_rows(strips), ..Self::default() }
    }

    /// The view as rows for [`from_rows`](Self::from_rows), each with bit 0 set. Equal views give the same rows.
    #[cfg(feature = "serde")]
    pub(crate) fn to_rows(&self) -> Vec<Strip> {
        // A union leaves only rows.
        (self | &Self::default()).view.strips
    }
}

/// Any set of tiles can be a view, such as those that a spell reveals.
///
/// ```
/// use gridsight::Fov;
///
/// let revealed: Fov = [(3, 1), (-70, 2), (3, 1)].into_iter().collect();
/// assert!(revealed.len() == 2 && revealed.contains((-70, 2)));
/// ```
impl<T: Into<IVec2>> FromIterator<T> for Fov {
    fn from_iter<I: IntoIterator<Item = T>>(tiles: I) -> Self {
        let mut tiles: Vec<IVec2> = tiles.into_iter().map(Into::into).collect();
        Self::from_rows(rows_of(&mut tiles))
    }
}

fn rows_of(tiles: &mut [IVec2]) -> Vec<Strip> {
    tiles.sort_unstable_by_key(|tile| (tile.y, tile.x));
    let mut rows: Vec<Strip> = Vec::new();
    for tile in tiles {
        match rows.last_mut() {
            Some(row) if row.line == tile.y && tile.x.abs_diff(row.first) < u64::BITS => {
                row.bits |= 1 << (tile.x - row.first);
            }
            _ => rows.push(Strip { line: tile.y, first: tile.x, bits: 1 }),
        }
    }
    rows
}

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
