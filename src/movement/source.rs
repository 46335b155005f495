//! Where a distance map starts.

use glam::IVec2;

/// A tile from which a distance map spreads, and the cost that it starts with.
///
/// You seldom name this type. Pass a tile, which starts at 0, or a pair of a tile and a cost:
///
/// ```
/// use gridsight::{Diagonals, Movement, OpacityMap};
///
/// // Gold is worth a detour of two steps more than bread.
/// let map: OpacityMap = ".....".parse()?;
/// let (gold, bread) = ((0, 0), (4, 0));
/// let loot = Movement::new(Diagonals::Never).distances(&map, [(gold, 0), (bread, 2)], 20)?;
/// assert_eq!([0, 1, 2, 3, 4].map(|x| loot.get((x, 0))), [0, 1, 2, 3, 2].map(Some));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DistanceSource {
    pub(super) tile: IVec2,
    pub(super) cost: u32,
}

impl<T: Into<IVec2>> From<(T, u32)> for DistanceSource {
    #[inline]
    fn from((tile, cost): (T, u32)) -> Self {
        Self { tile: tile.into(), cost }
    }
}

impl From<IVec2> for DistanceSource {
    #[inline]
    fn from(tile: IVec2) -> Self {
        Self { tile, cost: 0 }
    }
}

impl From<(i32, i32)> for DistanceSource {
    #[inline]
    fn from(tile: (i32, i32)) -> Self {
        IVec2::from(tile).into()
    }
}

impl From<[i32; 2]> for DistanceSource {
    #[inline]
    fn from(tile: [i32; 2]) -> Self {
        IVec2::from(tile).into()
    }
}
