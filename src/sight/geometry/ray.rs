//! Single rays, and the tile that they are aimed at.

use glam::IVec2;

use super::{Borders, Quadrant, Side, Slope};
use crate::map::Offset;

/// A ray from the eye, a hair to one side of a slope. At each depth it is in exactly one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    /// How far x and y move with each step in depth.
    pace: [Slope; 2],
    side: Side,
}

impl Ray {
    #[inline]
    pub fn new(quadrant: Quadrant, slope: Slope, side: Side) -> Self {
        let (forward, across) = (quadrant.forward(), quadrant.across());
        Self { pace: [slope.scaled(across.x, forward.x), slope.scaled(across.y, forward.y)], side }
    }

    /// A lane to a place in range: the ray that passes a hair to one side of its centre.
    #[inline]
    pub fn lane(place: IVec2, side: Side) -> Self {
        let borders = Borders::at(place.abs().max_element().max(1));
        Self { pace: [borders.centre(place.x), borders.centre(place.y)], side }
    }

    /// The two lanes towards a place at any distance.
    pub fn lanes(place: Offset) -> [Self; 2] {
        let depth = place[0].abs().max(place[1].abs()).max(1);
        let pace = place.map(|way| Slope::towards(way, depth));
        Side::BOTH.map(|side| Self { pace, side })
    }

    /// The ray on the other side of the same slope.
    pub fn twin(self) -> Self {
        let side = if self.side == Side::Below { Side::Above } else { Side::Below };
        Self { side, ..self }
    }

    #[inline]
    pub fn place(&self, depth: i32) -> IVec2 {
        IVec2::new(self.pace[0].column(self.side, depth), self.pace[1].column(self.side, depth))
    }

    /// A function from a depth to how far the ray has come along one axis.
    #[inline]
    pub fn columns(&self, axis: usize) -> impl Fn(i32) -> u32 + use<> {
        let (pace, side) = (self.pace[axis], self.side);
        move |depth| pace.column(side, depth).unsigned_abs()
    }

    /// The other place that the rays within `spread` of this lane touch at `depth`, where the lane
    /// is in `place`. If they touch no other, it is `place` again.
    #[inline]
    pub fn place_beside(&self, place: IVec2, spread: Slope, depth: i32) -> IVec2 {
        let outermost = |sign, side| {
            let pace = self.pace.map(|pace| pace.plus(spread, sign));
            Self { pace, side }.place(depth)
        };
        // In each coordinate one of the two equals `place`, and so cancels out against it.
        outermost(-1, Side::Above) ^ outermost(1, Side::Below) ^ place
    }

    /// How the ray goes round the corner, if its step to `depth` is diagonal.
    #[inline]
    pub fn step_order(&self, depth: i32) -> StepOrder {
        let [x_pace, y_pace] = self.pace.map(|pace| pace.max(pace.mirrored()));
        let (column_axis, across_first) =
            if y_pace.is_below(x_pace) { (1, StepOrder::YFirst) } else { (0, StepOrder::XFirst) };
        let pace = self.pace[column_axis];
        let has_changed_column_half_way =
            pace.column_half_way_to(self.side, depth) == pace.column(self.side, depth);
        if has_changed_column_half_way { across_first } else { across_first.other() }
    }
}

/// A place in range and on the map, in the coordinates of its quadrant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TargetTile {
    pub quadrant: Quadrant,
    pub depth: i32,
    pub column: i32,
}

impl TargetTile {
    #[inline]
    pub fn new(place: IVec2) -> Self {
        let quadrant = Quadrant::of(place);
        Self { quadrant, depth: quadrant.depth_of(place), column: quadrant.column_of(place) }
    }

    #[inline]
    pub fn place(&self) -> IVec2 {
        self.quadrant.place(self.depth, self.column)
    }

    /// The least and the greatest slope through the target.
    #[inline]
    pub fn borders(&self) -> (Slope, Slope) {
        (Slope::border(self.column, self.depth), Slope::border(self.column + 1, self.depth))
    }

    /// The least and the greatest slope through the target that no wall on the way cuts off. A wall
    /// is wider than the target, so it cuts rays off one end or the other. If none is left, the
    /// error is the depth of the last wall.
    #[inline]
    pub fn slopes_past(&self, is_wall: impl Fn(IVec2) -> bool) -> Result<(Slope, Slope), i32> {
        let (mut low, mut high) = self.borders();
        for depth in 1..self.depth {
            let (first, last) = (low.column_above(depth), high.column_below(depth));
            let is_wall = |column| is_wall(self.quadrant.place(depth, column));
            match (is_wall(first), is_wall(last)) {
                (true, true) => return Err(depth),
                (true, false) => low = Slope::border(last, depth),
                (false, true) => high = Slope::border(last, depth),
                (false, false) => {}
            }
        }
        Ok((low, high))
    }

    /// Whether the two lanes pass different tiles or, if `corners_matter`, different sides of a
    /// corner.
    ///
    /// They do if their slope runs exactly through a border or a corner. In lowest terms, a slope
    /// meets borders if its denominator is even, and corners if both of its terms are odd.
    #[inline]
    pub fn do_lanes_differ(&self, corners_matter: bool) -> bool {
        let (twos_in_depth, twos_in_column) =
            (self.depth.trailing_zeros(), self.column.trailing_zeros());
        twos_in_depth > twos_in_column || (corners_matter && twos_in_depth == twos_in_column)
    }
}

/// How a diagonal step goes round its corner: along x and then y, or along y and then x.
///
/// The tile that it passes on the way is its *side tile*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepOrder {
    XFirst,
    YFirst,
}

impl StepOrder {
    pub const BOTH: [Self; 2] = [Self::XFirst, Self::YFirst];

    #[inline]
    pub fn other(self) -> Self {
        if self == Self::XFirst { Self::YFirst } else { Self::XFirst }
    }

    #[inline]
    pub fn side_tile(self, from: IVec2, to: IVec2) -> IVec2 {
        if self == Self::XFirst { from.with_x(to.x) } else { from.with_y(to.y) }
    }
}
