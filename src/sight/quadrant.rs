use core::hint::select_unpredictable;

use glam::IVec2;

use super::Way;

/// The quarter of the plane between two diagonals, with coordinates of its own: *depth* grows
/// away from the viewer, and *column* grows along x or y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quadrant(u8);

impl Quadrant {
    /// Towards +y, -y, +x and -x. The diagonals count as part of the first two.
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// Towards -y, +y, -x and +x.
    pub const IN_RISING_ORDER: [Self; 4] = [Self(1), Self(0), Self(3), Self(2)];

    /// The quadrant, depth and column of an offset from the viewer.
    #[inline]
    pub fn locate([x, y]: [i64; 2]) -> (Self, i64, i64) {
        let along_x = x.abs() > y.abs();
        let forward = select_unpredictable(along_x, x, y);
        let column = select_unpredictable(along_x, y, x);
        (Self(2 * u8::from(along_x) + u8::from(forward < 0)), forward.abs(), column)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether the tiles of one depth lie in a row of the map, not in a column.
    #[inline]
    pub const fn spans_rows(self) -> bool {
        self.0 < 2
    }

    /// 1 if depth grows with x or y, and -1 if against it.
    #[inline]
    pub const fn sign(self) -> i32 {
        1 - 2 * (self.0 % 2) as i32
    }

    #[inline]
    pub const fn forward(self) -> IVec2 {
        IVec2::new(self.across().y * self.sign(), self.across().x * self.sign())
    }

    #[inline]
    pub const fn across(self) -> IVec2 {
        let along_x = (self.0 / 2) as i32;
        IVec2::new(1 - along_x, along_x)
    }

    #[inline]
    pub fn offset(self, depth: i32, column: i32) -> IVec2 {
        self.forward() * depth + self.across() * column
    }

    /// The way round of a diagonal step that changes columns before it changes depths.
    #[inline]
    pub const fn across_first(self) -> Way {
        if self.spans_rows() { Way::XFirst } else { Way::YFirst }
    }

    /// The ways round of the rays below the corner between two columns, and of those above it.
    #[inline]
    pub fn ways(self, from: i32, to: i32) -> [Way; 2] {
        let way = self.across_first();
        if to > from { [way.other(), way] } else { [way, way.other()] }
    }

    /// The depth and column of any offset, in this quadrant or not.
    #[inline]
    pub fn coordinates(self, [x, y]: [i64; 2]) -> (i64, i64) {
        let (forward, column) = if self.spans_rows() { (y, x) } else { (x, y) };
        (forward * i64::from(self.sign()), column)
    }
}
