//! The two kinds of position, and the maps that have them.

use core::fmt::Debug;
use core::hash::Hash;

use glam::{IVec2, IVec3};

use super::{AnyShot, KeptView, SharedSpace, Space};
use crate::bitmap::Region;
use crate::fov::Fov;
use crate::map::{Bounds, TileMap};
use crate::sight::Shot;
use crate::sight::read::DynMap;
use crate::storeys::{DynStack, Fov3d, Shot3d, TileMap3d};

/// A tile of a flat map, which is an [`IVec2`], or a cell of a map of storeys, which is an [`IVec3`].
///
/// Fog, light, perception and aim work alike for both. You need this trait only to write code that does too.
pub trait Place: sealed::Place + Copy + Debug + Eq + Hash + Send + Sync + 'static {
    /// A rectangle: [`Bounds`] on a flat map, and `(Bounds, z)` on one storey of several.
    type Area: sealed::Area + Copy + Debug + Eq;
    /// [`Fov`] or [`Fov3d`].
    type View: sealed::View + Clone + Debug + Default + Eq + Send + Sync;
    /// [`Shot`] or [`Shot3d`].
    type Shot: sealed::Shot + Clone + Debug + Eq;
}

impl Place for IVec2 {
    type Area = Bounds;
    type View = Fov;
    type Shot = Shot;
}

impl Place for IVec3 {
    type Area = (Bounds, i32);
    type View = Fov3d;
    type Shot = Shot3d;
}

/// A map with this kind of [`Place`]: every [`TileMap`] is a map of tiles, and every [`TileMap3d`] a map of cells.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a map of `{P}`",
    note = "a type that takes tiles needs a `TileMap`, and one that ends in `3d` needs a `TileMap3d`"
)]
pub trait MapOf<P>: sealed::MapOf<P> {}

impl<M: TileMap + ?Sized> MapOf<IVec2> for M {}
impl<M: TileMap3d + ?Sized> MapOf<IVec3> for M {}

/// The conversions behind the public traits. No other crate can name these traits, so none can implement them.
mod sealed {
    use super::{AnyShot, IVec3, KeptView, Region, SharedSpace, Space};

    pub trait Place {
        const HAS_STOREYS: bool;
        fn into_cell(self) -> IVec3;
        fn from_cell(cell: IVec3) -> Self;
    }

    pub trait Area {
        fn into_region(self) -> Region;
        fn from_region(region: Region) -> Self;
    }

    pub trait View {
        fn from_kept(view: &KeptView) -> Option<&Self>;
    }

    pub trait Shot: Sized {
        fn from_any(shot: AnyShot) -> Option<Self>;
    }

    pub trait MapOf<P> {
        fn space<'a>(map: &'a &Self) -> Space<'a>;

        fn shared_space<'a>(map: &'a &Self) -> SharedSpace<'a>
        where
            Self: Sync;
    }
}

impl sealed::Place for IVec2 {
    const HAS_STOREYS: bool = false;

    #[inline]
    fn into_cell(self) -> IVec3 {
        self.extend(0)
    }

    #[inline]
    fn from_cell(cell: IVec3) -> Self {
        cell.truncate()
    }
}

impl sealed::Place for IVec3 {
    const HAS_STOREYS: bool = true;

    #[inline]
    fn into_cell(self) -> Self {
        self
    }

    #[inline]
    fn from_cell(cell: Self) -> Self {
        cell
    }
}

impl sealed::Area for Bounds {
    fn into_region(self) -> Region {
        Region { area: self, z: 0 }
    }

    fn from_region(region: Region) -> Self {
        region.area
    }
}

impl sealed::Area for (Bounds, i32) {
    fn into_region(self) -> Region {
        Region { area: self.0, z: self.1 }
    }

    fn from_region(Region { area, z }: Region) -> Self {
        (area, z)
    }
}

impl sealed::View for Fov {
    fn from_kept(view: &KeptView) -> Option<&Self> {
        if let KeptView::Flat(view) = view { Some(view) } else { None }
    }
}

impl sealed::View for Fov3d {
    fn from_kept(view: &KeptView) -> Option<&Self> {
        if let KeptView::Storeys(view) = view { Some(view) } else { None }
    }
}

impl sealed::Shot for Shot {
    fn from_any(shot: AnyShot) -> Option<Self> {
        if let AnyShot::Flat(shot) = shot { Some(shot) } else { None }
    }
}

impl sealed::Shot for Shot3d {
    fn from_any(shot: AnyShot) -> Option<Self> {
        if let AnyShot::Storeys(shot) = shot { Some(shot) } else { None }
    }
}

impl<M: TileMap + ?Sized> sealed::MapOf<IVec2> for M {
    #[inline]
    fn space<'a>(map: &'a &Self) -> Space<'a> {
        Space::flat(DynMap::new(map))
    }

    #[inline]
    fn shared_space<'a>(map: &'a &Self) -> SharedSpace<'a>
    where
        Self: Sync,
    {
        SharedSpace::flat(map)
    }
}

impl<M: TileMap3d + ?Sized> sealed::MapOf<IVec3> for M {
    #[inline]
    fn space<'a>(map: &'a &Self) -> Space<'a> {
        Space::storeys(DynStack::new(map, 0))
    }

    #[inline]
    fn shared_space<'a>(map: &'a &Self) -> SharedSpace<'a>
    where
        Self: Sync,
    {
        SharedSpace::storeys(map)
    }
}

/// For the methods of the sealed traits that a bound does not bring into scope.
pub(crate) use sealed::{Area as AreaExt, Shot as ShotExt, View as ViewExt};
