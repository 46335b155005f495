//! The eight octants around an eye, which the kernels cast side by side in the lanes of one vector.

use glam::IVec2;

/// The eighth of the plane between an axis and a diagonal, with coordinates of its own: *depth* grows along the
/// axis, and *column* from 0 on the axis to the depth on the diagonal.
///
/// In its number, 1 means negative y, 2 negative x, and 4 that depth runs along x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Octant(u8);

impl Octant {
    pub const ALL: [Self; 8] =
        [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7)];

    /// An axis or a diagonal lies in two octants. This is the one that [owns](Self::own_columns) the place.
    #[inline]
    pub fn of(place: IVec2) -> Self {
        let is_along_x = place.x.unsigned_abs() > place.y.unsigned_abs();
        Self(u8::from(place.y < 0) + 2 * u8::from(place.x < 0) + 4 * u8::from(is_along_x))
    }

    /// Its lane in a vector.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize % 8
    }

    #[inline]
    pub const fn is_along_x(self) -> bool {
        self.0 & 4 != 0
    }

    /// The axis of the map along which its columns run.
    #[inline]
    pub const fn column_axis(self) -> usize {
        self.is_along_x() as usize
    }

    /// Whether depth grows towards lesser tiles.
    #[inline]
    pub const fn is_backward(self) -> bool {
        self.0 >> self.column_axis() & 1 != 0
    }

    /// Whether the column grows towards lesser tiles.
    #[inline]
    pub const fn is_mirrored(self) -> bool {
        self.0 << self.column_axis() & 2 != 0
    }

    /// The octant on the other side of its diagonal.
    #[inline]
    pub const fn twin(self) -> Self {
        Self(self.0 ^ 4)
    }

    /// The octant on the other side of its axis.
    #[inline]
    pub const fn beyond_axis(self) -> Self {
        Self(self.0 ^ (2 >> self.column_axis()))
    }

    #[inline]
    pub const fn place(self, depth: i32, column: i32) -> IVec2 {
        let (x, y) = if self.is_along_x() { (depth, column) } else { (column, depth) };
        IVec2::new(if self.0 & 2 != 0 { -x } else { x }, if self.0 & 1 != 0 { -y } else { y })
    }

    /// The way in which depth grows.
    #[inline]
    pub const fn forward(self) -> IVec2 {
        self.place(1, 0)
    }

    /// The way in which the column grows.
    #[inline]
    pub const fn across(self) -> IVec2 {
        self.place(0, 1)
    }

    /// The greatest depth and the greatest column of the places from `min` to `max`, which hold the eye.
    #[inline]
    pub const fn room(self, min: IVec2, max: IVec2) -> (i32, i32) {
        let x = if self.0 & 2 != 0 { -min.x } else { max.x };
        let y = if self.0 & 1 != 0 { -min.y } else { max.y };
        if self.is_along_x() { (x, y) } else { (y, x) }
    }

    /// The first and the last column at a depth that a view stores with this octant, and not with a neighbour.
    #[inline]
    pub const fn own_columns(self, depth: i32) -> (i32, i32) {
        (self.is_mirrored() as i32, depth - self.is_along_x() as i32)
    }
}
