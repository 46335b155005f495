use core::hint::select_unpredictable;

use glam::IVec2;

use super::StepOrder;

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
