//! [`Fov3d`], the public set of the cells seen, and the calls that fill it.

use alloc::boxed::Box;
use core::fmt;

use glam::IVec3;

use super::{Caster3d, ViewRequest3d};
use crate::fov::Fov;
use crate::limit::LimitError;
use crate::sight::Sight;
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::map::TileMap3d;
use crate::storeys::read::DynStack;

/// A field of view across storeys: one [`Fov`] for each.
///
/// Keep one and refill it with [`Sight::fov_3d_into`]. Two are equal when they hold the same cells.
///
/// ```
/// use gridsight::{Bounds, Sight, TerrainMap3d};
///
/// // A ceiling with a hole, right above the viewer.
/// let mut house = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// for x in [0, 1, 2, 4, 5, 6] {
///     house.set_floor((x, 0, 1), true);
/// }
/// let fov = Sight::new(8).with_height(17).fov_3d(&house, (3, 0, 0));
/// assert_eq!((fov.storey(0).len(), fov.storey(1).len()), (7, 3));
/// assert!(fov.contains((2, 0, 1)) && !fov.contains((1, 0, 1)));
/// ```
#[derive(Default)]
pub struct Fov3d {
    pub(crate) storeys: ByStorey<Fov>,
    is_refused: bool,
    /// Stands in for the storeys that the view has not come to.
    nothing: Fov,
    /// Working memory, kept for the next call that fills this view.
    caster: Option<Box<Caster3d>>,
}

impl Reusable for Fov {
    fn reuse(&mut self) {
        self.clear();
    }
}

impl Sight {
    /// The cells seen from `viewer`: exactly those for which [`can_see_3d`](Self::can_see_3d) is true.
    ///
    /// The time grows with the cells that are seen. Under an unbroken ceiling, it takes little longer
    /// than the 2D view of its storey. A view that is too large is [refused](Fov3d::refused).
    #[must_use]
    pub fn fov_3d(&self, map: &(impl TileMap3d + ?Sized), viewer: impl Into<IVec3>) -> Fov3d {
        let mut fov = Fov3d::default();
        self.fov_3d_into(map, viewer, &mut fov);
        fov.caster = None;
        fov
    }

    /// Like [`fov_3d`](Self::fov_3d), replacing what `fov` held and reusing its memory. Prefer it for a view
    /// that is computed again and again.
    pub fn fov_3d_into(
        &self,
        map: &(impl TileMap3d + ?Sized),
        viewer: impl Into<IVec3>,
        fov: &mut Fov3d,
    ) {
        let viewer = viewer.into();
        fov.refill(&DynStack::new(&map, viewer.z), self, viewer);
    }
}

impl Fov3d {
    /// The most chunks of 64 by 64 cells that a view reaches into, on all storeys together. That is enough for a radius
    /// of 256 on solid ground under an open sky, and for less where the space below is open too.
    pub const MAX_CHUNKS: u64 = 1 << 15;

    pub(crate) fn refill(&mut self, stack: &DynStack<'_>, sight: &Sight, viewer: IVec3) {
        let request = ViewRequest3d { sight, viewer, most_chunks: Self::MAX_CHUNKS, reach: None };
        self.is_refused = false;
        if self.caster.get_or_insert_default().fill(stack, request, &mut self.storeys).is_err() {
            *self = Self { is_refused: true, ..Self::default() };
        }
    }

    /// Drops the cells for which `keep` returns `false`.
    pub fn retain(&mut self, mut keep: impl FnMut(IVec3) -> bool) {
        for z in alloc::vec::Vec::from_iter(self.storeys().map(|(z, _)| z)) {
            self.storeys.get_or_default(z).retain(|tile| keep(tile.extend(z)));
        }
    }

    /// `Some` if the view would have been [too large](Self::MAX_CHUNKS), and is therefore empty. That happens
    /// to an unlimited sight in a large, open world.
    #[must_use]
    pub fn refused(&self) -> Option<LimitError> {
        let quantity = "the number of chunks in a view across storeys";
        self.is_refused.then(|| LimitError::beyond(quantity, Self::MAX_CHUNKS))
    }

    /// Whether `cell` is seen.
    #[inline]
    #[must_use]
    pub fn contains(&self, cell: impl Into<IVec3>) -> bool {
        let cell = cell.into();
        self.storey(cell.z).contains(cell.truncate())
    }

    /// The tiles seen on one storey. It is empty if the map has no such storey.
    #[inline]
    #[must_use]
    pub fn storey(&self, z: i32) -> &Fov {
        self.storeys.get(z).unwrap_or(&self.nothing)
    }

    /// The storeys on which anything is seen, from the bottom up.
    pub fn storeys(&self) -> impl Iterator<Item = (i32, &Fov)> + Clone {
        self.storeys.iter().filter(|(_, fov)| !fov.is_empty())
    }

    /// The cells seen, each once, from the bottom up.
    pub fn iter(&self) -> impl Iterator<Item = IVec3> + Clone {
        self.storeys.iter().flat_map(|(z, fov)| fov.iter().map(move |tile| tile.extend(z)))
    }

    /// The number of cells seen.
    #[must_use]
    pub fn len(&self) -> usize {
        self.storeys.iter().map(|(_, fov)| fov.len()).sum()
    }

    /// Whether nothing is seen, as from outside the map.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.storeys().next().is_none()
    }
}

/// Copies the cells, but not the working memory.
impl Clone for Fov3d {
    fn clone(&self) -> Self {
        Self { storeys: self.storeys.clone(), is_refused: self.is_refused, ..Self::default() }
    }
}

impl PartialEq for Fov3d {
    fn eq(&self, other: &Self) -> bool {
        self.storeys().eq(other.storeys())
    }
}

impl Eq for Fov3d {}

/// Prints the picture of each storey.
impl fmt::Debug for Fov3d {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(error) = self.refused() {
            return write!(f, "Fov3d that was refused: {error}");
        }
        write!(f, "Fov3d of {} cells", self.len())?;
        self.storeys().try_for_each(|(z, fov)| write!(f, "\nstorey {z}: {fov:?}"))
    }
}
