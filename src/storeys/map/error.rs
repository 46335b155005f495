use core::fmt;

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
