//! The trait through which the library reads any map of several storeys, and the checks that the storeys fit together.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

use glam::{IVec2, IVec3};

use crate::bits::pack;
use crate::limit::LimitError;
use crate::map::{Bounds, ChangeLog, Links, TileMap, Tiling};

/// A stack of ordinary maps, one for each storey, with floors between them.
///
/// A *cell* is a tile of one storey: `(x, y, z)`, with z upward. Elevations and heights count from the base of their
/// storey, and the ground and the low walls of a storey end at its top. Voxels are storeys of height 1 without
/// floors, so they need only the two required methods.
///
/// ```
/// use gridsight::{Bounds, FnMap, IVec2, Sight, TileMap, TileMap3d};
///
/// struct Voxels { solid: [[[bool; 16]; 16]; 16] }
///
/// impl TileMap3d for Voxels {
///     fn storeys(&self) -> std::ops::Range<i32> { 0..16 }
///
///     fn storey(&self, z: i32) -> impl TileMap {
///         let layer = &self.solid[z as usize];
///         FnMap::new(Bounds::from_size(16, 16), |at: IVec2| layer[at.y as usize][at.x as usize])
///     }
/// }
///
/// let mut world = Voxels { solid: [[[false; 16]; 16]; 16] };
/// world.solid[2][0][2] = true;
/// assert!(Sight::new(8).can_see_3d(&world, (0, 0, 0), (2, 0, 4)));
/// assert!(!Sight::new(8).can_see_3d(&world, (0, 0, 0), (4, 0, 4)));
/// ```
///
/// # Panics
/// All storeys must have the same bounds and tiling, and a height of at least 1. A query that comes to a
/// storey which breaks this panics, with a message that names the storey. For a map that comes from a
/// file, call [`check_storeys`](Self::check_storeys) once.
pub trait TileMap3d {
    /// The z of the storeys that exist. It may start below zero.
    fn storeys(&self) -> Range<i32>;

    /// One of the [storeys](Self::storeys). This is called for each step of a ray, so return a reference
    /// to a map, or a small view into your own data.
    fn storey(&self, z: i32) -> impl TileMap;

    /// How tall each storey is, in the unit of elevations and heights.
    #[inline]
    fn storey_height(&self) -> u16 {
        1
    }

    /// [How tall a creature is](TileMap::standing_height) on every storey: by default half a storey, rounded
    /// down. A query across storeys ignores what the storeys themselves say.
    #[inline]
    fn standing_height(&self) -> u16 {
        self.storey_height() / 2
    }

    /// Whether a floor lies under this cell, which is on the map. It is also the ceiling of the cell below.
    #[inline]
    fn has_floor(&self, _cell: IVec3) -> bool {
        false
    }

    /// Its stairs, ladders and lifts. The links of each storey count too.
    #[inline]
    fn links(&self) -> Option<&Links<IVec3>> {
        None
    }

    /// Where the map has been edited, as in [`TileMap::changes`]. The logs of the storeys themselves are not asked.
    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        None
    }

    /// The floors under `len` cells from `start` towards greater x, with `start` in bit 0. Overriding it
    /// only makes views faster. It has the contract of [`TileMap::opaque_row`].
    #[inline]
    fn floor_row(&self, start: IVec3, len: u32) -> u64 {
        pack(len, |i| self.has_floor(start.with_x(start.x + i)))
    }

    /// Like [`floor_row`](Self::floor_row), towards greater y.
    #[inline]
    fn floor_column(&self, start: IVec3, len: u32) -> u64 {
        pack(len, |i| self.has_floor(start.with_y(start.y + i)))
    }

    /// Checks that the storeys fit together. It looks at each cell once, unless the map is too large to
    /// [store](Bounds::MAX_STORED_TILES).
    ///
    /// # Errors
    /// If two storeys differ in their bounds or their tiling, if the height of a storey is 0, or if the ground
    /// or a low wall rises into the storey above.
    fn check_storeys(&self) -> Result<(), StoreyError> {
        check_floor_plans(self)?;
        check_heights(self)
    }
}

/// Checks what every query relies on: storeys have a height, and all have the same bounds and tiling.
pub(super) fn check_floor_plans(map: &(impl TileMap3d + ?Sized)) -> Result<(), StoreyError> {
    if map.storey_height() == 0 {
        return Err(StoreyError::ZeroHeight);
    }
    let mut storeys = map.storeys();
    let Some(lowest) = storeys.next() else { return Ok(()) };
    let footprint = FloorPlan::of(&map.storey(lowest));
    storeys.try_for_each(|z| footprint.check(z, &map.storey(z)))
}

/// Checks that no ground or low wall rises into the storey above, since a ray meets only what stands in the storey
/// that it is in. The top storey has no such limit.
pub(super) fn check_heights(map: &(impl TileMap3d + ?Sized)) -> Result<(), StoreyError> {
    let storey_height = map.storey_height();
    let below_top = map.storeys().start..map.storeys().end.saturating_sub(1);
    let storeys = below_top.len() as u64;
    for z in below_top {
        let storey = map.storey(z);
        if storey.bounds().area().saturating_mul(storeys) > Bounds::MAX_STORED_TILES {
            break;
        }
        if let Some((tile, top)) = first_above(&storey, storey_height.into()) {
            return Err(StoreyError::TooTall { cell: tile.extend(z), top, storey_height });
        }
    }
    Ok(())
}

/// The first tile whose ground or low wall reaches above `level`, and how high that reaches.
fn first_above(storey: &impl TileMap, level: i32) -> Option<(IVec2, i32)> {
    let bounds = storey.bounds();
    if bounds.is_empty() || storey.is_plain(bounds) {
        return None;
    }
    let ground = |tile: IVec2| i32::from(storey.elevation(tile));
    let low_walls = storey.tiling().edges(bounds).filter_map(|edge| {
        let (height, [a, b]) = (storey.low_wall(edge), edge.tiles());
        (height > 0).then(|| (a, ground(a).max(ground(b)) + i32::from(height)))
    });
    bounds.tiles().map(|tile| (tile, ground(tile))).chain(low_walls).find(|&(_, top)| top > level)
}

/// What all storeys of a map have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FloorPlan {
    pub bounds: Bounds,
    pub tiling: Tiling,
}

impl FloorPlan {
    #[inline]
    pub fn of(storey: &impl TileMap) -> Self {
        Self { bounds: storey.bounds(), tiling: storey.tiling() }
    }

    #[inline]
    pub fn check(&self, z: i32, storey: &impl TileMap) -> Result<(), StoreyError> {
        let found = storey.bounds();
        if found != self.bounds {
            return Err(StoreyError::DifferentBounds { z, found, expected: self.bounds });
        }
        if storey.tiling() != self.tiling {
            return Err(StoreyError::DifferentTiling { z });
        }
        Ok(())
    }
}

/// A pointer to a map is a map.
macro_rules! forward_pointers {
    ($($pointer:ty),*) => {$(
        #[warn(clippy::missing_trait_methods)]
        impl<M: TileMap3d + ?Sized> TileMap3d for $pointer {
            #[inline]
            fn storeys(&self) -> Range<i32> {
                M::storeys(self)
            }

            #[inline]
            fn storey(&self, z: i32) -> impl TileMap {
                M::storey(self, z)
            }

            #[inline]
            fn storey_height(&self) -> u16 {
                M::storey_height(self)
            }

            #[inline]
            fn standing_height(&self) -> u16 {
                M::standing_height(self)
            }

            #[inline]
            fn has_floor(&self, cell: IVec3) -> bool {
                M::has_floor(self, cell)
            }

            #[inline]
            fn links(&self) -> Option<&Links<IVec3>> {
                M::links(self)
            }

            #[inline]
            fn changes(&self) -> Option<&ChangeLog> {
                M::changes(self)
            }

            #[inline]
            fn floor_row(&self, start: IVec3, len: u32) -> u64 {
                M::floor_row(self, start, len)
            }

            #[inline]
            fn floor_column(&self, start: IVec3, len: u32) -> u64 {
                M::floor_column(self, start, len)
            }

            fn check_storeys(&self) -> Result<(), StoreyError> {
                M::check_storeys(self)
            }
        }
    )*};
}

forward_pointers!(&M, &mut M, Box<M>, Rc<M>, Arc<M>);

/// Why some storeys do not make a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoreyError {
    /// A storey has other bounds than the rest.
    #[non_exhaustive]
    DifferentBounds {
        /// The storey.
        z: i32,
        /// Its bounds.
        found: Bounds,
        /// The bounds of the storey that it was compared with.
        expected: Bounds,
    },
    /// A storey has another tiling than the rest.
    #[non_exhaustive]
    DifferentTiling {
        /// The storey.
        z: i32,
    },
    /// The ground of a cell, or a low wall beside it, rises into the storey above, where no ray would meet it.
    #[non_exhaustive]
    TooTall {
        /// The cell.
        cell: IVec3,
        /// How high the ground or the wall reaches.
        top: i32,
        /// How high a storey is.
        storey_height: u16,
    },
    /// The height of a storey is 0.
    ZeroHeight,
    /// There are too many storeys or cells to store, or the top storey lies beyond `i32`.
    TooLarge(LimitError),
}

impl fmt::Display for StoreyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DifferentBounds { z, found, expected } => write!(
                f,
                "all storeys need the same bounds, but storey {z} spans {}..{} and another {}..{}",
                found.min(),
                found.max(),
                expected.min(),
                expected.max()
            ),
            Self::DifferentTiling { z } => {
                write!(f, "all storeys need the same tiling, but that of storey {z} differs")
            }
            Self::TooTall { cell, top, storey_height } => write!(
                f,
                "the ground or a low wall of cell {cell} is {top} high, in a storey of {storey_height}; \
                 cut it off there, and build the rest of it in the storey above"
            ),
            Self::ZeroHeight => f.write_str("the height of a storey must be at least 1"),
            Self::TooLarge(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for StoreyError {}

impl From<LimitError> for StoreyError {
    fn from(error: LimitError) -> Self {
        Self::TooLarge(error)
    }
}
