use core::fmt;

use glam::IVec3;

use crate::limit::LimitError;
use crate::map::Bounds;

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
