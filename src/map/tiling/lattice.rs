//! Offsets between tiles, which are axial on hexagons whatever the layout.

use glam::IVec2;

use crate::map::widen;

/// The distance between two lines of hexagons whose neighbours lie 1 apart: `sqrt(3) / 2`.
pub(crate) const HEX_SPACING: f64 = 0.866_025_403_784_438_6;

/// The way from one tile to another, in a type wide enough for any two tiles.
pub(crate) type Offset = [i64; 2];

/// The shape of the tiles, which is all that is needed to work with offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lattice {
    Square,
    Hex,
}

impl Lattice {
    /// The offsets of the tiles that share a side, in turn around the tile.
    #[inline]
    pub const fn sides(self) -> &'static [IVec2] {
        const DOWN_LEFT: IVec2 = IVec2::new(-1, 1);
        const UP_RIGHT: IVec2 = IVec2::new(1, -1);
        match self {
            Self::Square => &[IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y],
            Self::Hex => &[IVec2::X, IVec2::Y, DOWN_LEFT, IVec2::NEG_X, IVec2::NEG_Y, UP_RIGHT],
        }
    }

    /// The steps that an offset takes; on squares a step may be diagonal.
    #[inline]
    pub fn steps(self, [x, y]: Offset) -> i64 {
        // The third cube coordinate of a hexagon is `-(x + y)`.
        let third = if self == Self::Hex { (x + y).abs() } else { 0 };
        x.abs().max(y.abs()).max(third)
    }

    /// Twice the true dot product, where neighbours lie 1 apart.
    #[inline]
    pub fn double_dot(self, a: Offset, b: Offset) -> i128 {
        let [ax, ay] = a.map(i128::from);
        let [bx, by] = b.map(i128::from);
        // The axes of hexagons meet at 60 degrees, so the mixed terms count `2 * cos(60) = 1` time.
        let mixed = if self == Self::Hex { ax * by + ay * bx } else { 0 };
        2 * (ax * bx + ay * by) + mixed
    }

    /// The points, in half tiles, between which rays pass through the tile at an offset: half-way
    /// to the tile before it and to the tile after it on its ring.
    pub fn ends_of_width(self, offset: Offset) -> [Offset; 2] {
        let [x, y] = offset;
        // The sign of this cross product says which way round the ring a step goes.
        let turn = |[dx, dy]: Offset| x * dy - y * dx;
        let sides = self.sides().iter().map(|side| widen(*side));
        let on_ring = sides.filter(|[dx, dy]| self.steps([x + dx, y + dy]) == self.steps(offset));
        [-1, 1].map(|sense| {
            let [dx, dy] = on_ring.clone().find(|&side| turn(side) * sense > 0).unwrap_or_default();
            [2 * x + dx, 2 * y + dy]
        })
    }

    /// Whether x must be sheared by y to treat this offset as one between squares.
    ///
    /// Four of a hexagon's sextants are octants of the square plane already. The other two, where
    /// both coordinates have one sign, each become an octant if x is sheared by y.
    #[inline]
    pub fn is_sheared(self, [x, y]: Offset) -> bool {
        self == Self::Hex && x.signum() * y.signum() > 0
    }
}
