//! Single rays, and the target that they are aimed at.

use glam::IVec2;

use super::slope::Side;
use super::toll::Climb;
use super::{Outlook, Quadrant, Slope, Way};
use crate::map::{Offset, TileMap};

#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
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

    /// A lane to a place in range.
    #[inline]
    pub fn lane(place: IVec2, side: Side) -> Self {
        let depth = place.abs().max_element().max(1);
        Self { pace: [Slope::new(place.x, depth), Slope::new(place.y, depth)], side }
    }

    /// The two lanes towards a place at any distance.
    pub fn lanes(place: Offset) -> [Self; 2] {
        let depth = place[0].abs().max(place[1].abs()).max(1);
        Side::BOTH.map(|side| Self { pace: place.map(|way| Slope::towards(way, depth)), side })
    }

    /// The ray on the other side of the same slope.
    pub fn twin(self) -> Self {
        Self { side: if self.side == Side::Below { Side::Above } else { Side::Below }, ..self }
    }

    #[inline]
    pub fn place(&self, depth: i32) -> IVec2 {
        IVec2::new(self.pace[0].column(self.side, depth), self.pace[1].column(self.side, depth))
    }

    /// The other place that the rays within `spread` of this lane touch at `depth`, where it is in
    /// `place`; or `place` again if there is none.
    #[inline]
    pub fn place_beside(&self, place: IVec2, spread: Slope, depth: i32) -> IVec2 {
        let edge = |sign, side| {
            Self { pace: self.pace.map(|pace| pace.plus(spread, sign)), side }.place(depth)
        };
        edge(-1, Side::Above) ^ edge(1, Side::Below) ^ place
    }

    /// The way round that the ray takes if its step to `depth` is diagonal: along the axis of the
    /// columns first if it has changed columns half-way through the step.
    #[inline]
    pub fn way(&self, depth: i32) -> Way {
        let [x, y] = self.pace.map(|pace| pace.max(pace.mirrored()));
        let (columns, way) = if y.is_below(x) { (1, Way::YFirst) } else { (0, Way::XFirst) };
        let pace = self.pace[columns];
        let has_changed =
            pace.column_half_way_to(self.side, depth) == pace.column(self.side, depth);
        if has_changed { way } else { way.other() }
    }

    /// Follows the ray until it reaches the depth at which `climb` ends. Returns the haze gathered
    /// before that, or else the depth of the last place reached.
    #[inline(always)]
    pub fn trace<M: TileMap + ?Sized>(
        &self,
        outlook: &Outlook<'_, M>,
        climb: Climb,
        is_taken: impl Fn(IVec2) -> bool,
    ) -> Result<u32, i32> {
        let (mut here, mut haze, last) = (IVec2::ZERO, 0, climb.depth as i32);
        let is_shut = |here, next, depth| {
            climb.is_below_on_the_way(outlook.step(here, next, || self.way(depth)), 2 * depth - 1)
        };
        for depth in 1..last {
            let next = self.place(depth);
            if is_shut(here, next, depth) {
                return Err(depth - 1);
            }
            let (top, added) = outlook.pass(next);
            (here, haze) = (next, haze + added);
            if climb.is_below_on_the_way(top, 2 * depth)
                || outlook.is_too_hazy(haze)
                || is_taken(here)
            {
                return Err(depth);
            }
        }
        if last > 0 && is_shut(here, self.place(last), last) { Err(last - 1) } else { Ok(haze) }
    }
}

/// A place in range and on the map, in the coordinates of its quadrant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub quadrant: Quadrant,
    pub depth: i32,
    pub column: i32,
}

impl Target {
    #[inline]
    pub fn new(place: IVec2) -> Self {
        let (quadrant, depth, column) = Quadrant::locate(place.to_array().map(i64::from));
        Self { quadrant, depth: depth as i32, column: column as i32 }
    }

    #[inline]
    pub fn place(&self) -> IVec2 {
        self.quadrant.offset(self.depth, self.column)
    }

    /// The least and the greatest slope through the target.
    #[inline]
    pub fn borders(&self) -> (Slope, Slope) {
        (Slope::border(self.column, self.depth), Slope::border(self.column + 1, self.depth))
    }
}
