//! Following a segment from one tile border to the next.

use core::{cmp::Ordering, hint::select_unpredictable};

use glam::IVec2;

/// The tile that a segment has got to. Through an exact corner it visits both side tiles, the one
/// along x first, and then the tile across.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub tile: IVec2,
    /// The sign of the segment's direction on each axis.
    pub sign: IVec2,
    corner: CornerStage,
}

/// How far a cursor has got on its way round an exact corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CornerStage {
    NotAtCorner,
    /// In the side tile along y. The tile across the corner is next.
    SecondSide,
    /// In the side tile along x. The side tile along y is next.
    FirstSide,
}

impl Cursor {
    #[inline]
    pub fn new(tile: IVec2, sign: IVec2) -> Self {
        Self { tile, sign, corner: CornerStage::NotAtCorner }
    }

    #[inline]
    pub fn is_rounding_corner(&self) -> bool {
        self.corner != CornerStage::NotAtCorner
    }

    /// Moves to the next tile. `x_against_y` is `Less` if the segment meets the next x border
    /// before the next y border. Returns the unit step across the border by which the new tile is
    /// entered.
    ///
    /// Steps wrap at the ends of `i32`, where every caller stops.
    #[inline]
    pub fn advance(&mut self, x_against_y: Ordering) -> IVec2 {
        let along_x = self.sign.with_y(0);
        let along_y = self.sign.with_x(0);
        if !self.is_rounding_corner() && x_against_y.is_ne() {
            let step = select_unpredictable(x_against_y.is_lt(), along_x, along_y);
            self.tile = self.tile.wrapping_add(step);
            return step;
        }
        match self.corner {
            CornerStage::NotAtCorner => {
                self.tile = self.tile.wrapping_add(along_x);
                self.corner = CornerStage::FirstSide;
                along_x
            }
            CornerStage::FirstSide => {
                self.tile = self.tile.wrapping_add(along_y - along_x);
                self.corner = CornerStage::SecondSide;
                along_y
            }
            CornerStage::SecondSide => {
                self.tile = self.tile.wrapping_add(along_x);
                self.corner = CornerStage::NotAtCorner;
                along_x
            }
        }
    }
}
