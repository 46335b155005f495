//! The eight octants around an eye, which the kernels cast side by side in the lanes of one vector.

use core::hint::select_unpredictable;

use glam::IVec2;

use super::StepOrder;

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

/// The quarter of the plane between two diagonals, with coordinates of its own: *depth* grows
/// away from the eye, and *column* grows along x or y.
///
/// The diagonals count as part of the two quadrants that point along y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quadrant {
    NegativeY,
    PositiveY,
    NegativeX,
    PositiveX,
}

impl Quadrant {
    /// In the order in which a view stores their tiles: rows before columns, each rising.
    pub const ALL: [Self; 4] = [Self::NegativeY, Self::PositiveY, Self::NegativeX, Self::PositiveX];

    #[inline]
    pub fn of(place: IVec2) -> Self {
        // Without branches, which could not be predicted.
        let is_along_x = place.x.abs() > place.y.abs();
        let is_positive = select_unpredictable(is_along_x, place.x, place.y) >= 0;
        Self::ALL[2 * usize::from(is_along_x) + usize::from(is_positive)]
    }

    /// Whether the tiles of one depth lie in a row, not in a column.
    #[inline]
    pub const fn spans_rows(self) -> bool {
        matches!(self, Self::PositiveY | Self::NegativeY)
    }

    /// 1 if depth grows with x or y, and -1 if against it.
    #[inline]
    pub const fn sign(self) -> i32 {
        if matches!(self, Self::PositiveY | Self::PositiveX) { 1 } else { -1 }
    }

    /// The way in which depth grows.
    #[inline]
    pub const fn forward(self) -> IVec2 {
        IVec2::new(self.across().y * self.sign(), self.across().x * self.sign())
    }

    /// The way in which the column grows.
    #[inline]
    pub const fn across(self) -> IVec2 {
        if self.spans_rows() { IVec2::X } else { IVec2::Y }
    }

    #[inline]
    pub fn place(self, depth: i32, column: i32) -> IVec2 {
        let forward = self.sign() * depth;
        select_unpredictable(
            self.spans_rows(),
            IVec2::new(column, forward),
            IVec2::new(forward, column),
        )
    }

    /// The coordinate of a place or a tile along the axis on which depth runs.
    #[inline]
    pub fn line_of(self, place: IVec2) -> i32 {
        if self.spans_rows() { place.y } else { place.x }
    }

    /// Of any place, in this quadrant or not.
    #[inline]
    pub fn depth_of(self, place: IVec2) -> i32 {
        self.sign() * self.line_of(place)
    }

    /// Of any place, in this quadrant or not.
    #[inline]
    pub fn column_of(self, place: IVec2) -> i32 {
        if self.spans_rows() { place.x } else { place.y }
    }

    /// How the rays below the corner of a diagonal step between two columns go round it, and how
    /// those above it do.
    #[inline]
    pub fn step_orders(self, from_column: i32, to_column: i32) -> [StepOrder; 2] {
        let across_first = if self.spans_rows() { StepOrder::XFirst } else { StepOrder::YFirst };
        if to_column > from_column {
            [across_first.other(), across_first]
        } else {
            [across_first, across_first.other()]
        }
    }
}
