//! Where the wall on an edge is stored: in one of three grids, by the direction of the edge.

use glam::IVec2;

use crate::map::{Bounds, Edge, Tiling};

/// The grid for the edge between a tile and the next one along x.
const AFTER_X: usize = 0;
/// The grid for the edge between a tile and the next one along y.
const AFTER_Y: usize = 1;
/// The grid for diagonal edges. Any 2 by 2 hexagons have an edge on just one of their diagonals.
const DIAGONAL: usize = 2;

/// The place of one edge in the three grids.
#[derive(Clone, Copy)]
pub(in crate::map) struct EdgeSlot {
    pub grid: usize,
    /// The least corner of the rectangle around the edge's two tiles. Across a seam, that corner
    /// is in the last row or column.
    pub tile: IVec2,
}

impl EdgeSlot {
    /// `None` unless a map with these bounds and this tiling has the edge.
    #[inline]
    pub fn of(edge: Edge, bounds: Bounds, tiling: &Tiling) -> Option<Self> {
        let [low, high] = edge.tiles();
        if !(bounds.contains(low) && bounds.contains(high)) {
            return None;
        }
        match (high - low).to_array() {
            [1, 0] => Some(Self { grid: AFTER_X, tile: low }),
            [0, 1] => Some(Self { grid: AFTER_Y, tile: low }),
            _ => Self::of_diagonal_or_seam(low, high, tiling),
        }
    }

    /// The slot of an edge whose tiles are known to lie side by side in a row or a column.
    #[inline]
    pub fn of_straight(edge: Edge) -> Self {
        let grid = if edge.is_vertical() { AFTER_X } else { AFTER_Y };
        Self { grid, tile: edge.tiles()[0] }
    }

    /// Marked cold, so that it is not inlined into the test for a wall on a straight edge.
    #[cold]
    #[inline]
    fn of_diagonal_or_seam(low: IVec2, high: IVec2, tiling: &Tiling) -> Option<Self> {
        tiling.edge(low, high)?;
        let apart = (high - low).abs();
        let grid = match apart.to_array() {
            [_, 0] => AFTER_X,
            [0, _] => AFTER_Y,
            _ => DIAGONAL,
        };
        let crosses_seam = apart.cmpgt(IVec2::ONE);
        Some(Self { grid, tile: IVec2::select(crosses_seam, low.max(high), low.min(high)) })
    }

    /// For each grid, the tiles whose slots hold the edges within `area`.
    #[inline]
    pub fn areas(area: Bounds, tiling: &Tiling) -> [Bounds; 3] {
        // On a plane of squares, the edges after the last row and column lead out of the area.
        // On other tilings they count too, since they may lie on a seam.
        let trim = i32::from(tiling.is_square_plane());
        let mut areas = [area; 3];
        areas[AFTER_X] = Bounds::new(area.min(), area.max() - trim * IVec2::X);
        areas[AFTER_Y] = Bounds::new(area.min(), area.max() - trim * IVec2::Y);
        areas
    }
}
