//! Converting between tiles and the integer types that games use.

use glam::{IVec2, UVec2};

/// A game's own coordinates: a pair or an array of any integer type, or a `UVec2`.
///
/// A value that does not fit in `i32` gives a tile outside every map, where an `as` cast could give
/// one inside.
///
/// ```
/// use gridsight::{IVec2, OpacityMap, Sight, TileCoordinates};
///
/// let map: OpacityMap = "@..".parse()?;
/// let hero: (usize, usize) = (0, 0);
/// let fov = Sight::new(8).fov(&map, hero.to_tile());
/// let seen: Vec<(usize, usize)> = fov.iter().filter_map(TileCoordinates::from_tile).collect();
/// assert_eq!(seen, [(0, 0), (1, 0), (2, 0)]);
///
/// assert!(!fov.contains((1_u64 << 32, 0).to_tile()));
/// assert_eq!(<(u16, u16)>::from_tile(IVec2::new(-1, 0)), None);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
pub trait TileCoordinates: Sized {
    /// The tile. A coordinate that does not fit becomes `i32::MAX`, which lies outside every map.
    fn to_tile(self) -> IVec2;

    /// The coordinates of a tile, or `None` if they do not fit this type.
    fn from_tile(tile: IVec2) -> Option<Self>;
}

impl<T: TryInto<i32> + TryFrom<i32>> TileCoordinates for [T; 2] {
    #[inline]
    fn to_tile(self) -> IVec2 {
        self.map(|coordinate| coordinate.try_into().unwrap_or(i32::MAX)).into()
    }

    #[inline]
    fn from_tile(tile: IVec2) -> Option<Self> {
        Some([T::try_from(tile.x).ok()?, T::try_from(tile.y).ok()?])
    }
}

impl<T: TryInto<i32> + TryFrom<i32>> TileCoordinates for (T, T) {
    #[inline]
    fn to_tile(self) -> IVec2 {
        <[T; 2]>::from(self).to_tile()
    }

    #[inline]
    fn from_tile(tile: IVec2) -> Option<Self> {
        <[T; 2]>::from_tile(tile).map(Self::from)
    }
}

impl TileCoordinates for UVec2 {
    #[inline]
    fn to_tile(self) -> IVec2 {
        self.to_array().to_tile()
    }

    #[inline]
    fn from_tile(tile: IVec2) -> Option<Self> {
        <[u32; 2]>::from_tile(tile).map(Self::from)
    }
}
