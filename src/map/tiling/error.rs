//! Why a tiling is refused.

use core::fmt;

use crate::map::{Bounds, Edge};

/// Why a [`Tiling`](super::Tiling) cannot work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TilingError {
    /// An axial map is a rhombus, and does not wrap.
    AxialWraps,
    /// A side that wraps has this many tiles, which is fewer than 3.
    SideTooShort(u32),
    /// A side that wraps counts this odd number of staggered rows or columns.
    OddSide(u32),
    /// A side that wraps is endless.
    EndlessSide,
    /// The tiling wraps around other bounds than the map has.
    OtherBounds {
        /// The tiling's bounds.
        tiling: Bounds,
        /// The map's bounds.
        map: Bounds,
    },
    /// The map has a wall on this edge, which the tiling lacks.
    WallWithoutEdge(Edge),
}

impl fmt::Display for TilingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AxialWraps => {
                f.write_str("an axial map cannot wrap; use staggered rows or columns")
            }
            Self::SideTooShort(side) => {
                write!(f, "a side that wraps needs at least 3 tiles, not {side}")
            }
            Self::OddSide(side) => {
                write!(f, "staggered rows or columns wrap only in an even number, not {side}")
            }
            Self::EndlessSide => f.write_str("an endless side cannot wrap"),
            Self::OtherBounds { tiling, map } => write!(
                f,
                "the tiling wraps around {}..{}, but the map spans {}..{}",
                tiling.min(),
                tiling.max(),
                map.min(),
                map.max()
            ),
            Self::WallWithoutEdge(edge) => {
                let [a, b] = edge.tiles();
                write!(f, "a wall stands between {a} and {b}, which share no side in the tiling")
            }
        }
    }
}

impl core::error::Error for TilingError {}
