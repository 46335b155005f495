//! A cone on squares, as the lines of octants meet it.
//!
//! The line of each edge runs through two opposite octants, at one slope. In the other six, all tiles lie on one side
//! of it.

use glam::IVec2;
use wide::u16x8;

use super::Octant;
use crate::bits::bits_between;

/// A slope of 1. It is also the longer coordinate of each direction of a cone.
const ONE: i64 = 1 << 30;

/// Holds the tiles whose centre is inside a [`Cone`](super::Cone), and those that the cone faces. It does not serve a
/// cone by touch.
#[derive(Clone, Copy)]
pub(crate) struct OctantCone {
    edges: [Edge; 2],
    is_convex: bool,
    /// Only for a narrow cone.
    facing: Option<Facing>,
}

#[derive(Clone, Copy)]
struct Edge {
    sides: &'static Sides,
    /// In the unit of [`ONE`]. The number is odd, so no tile lies right on the edge.
    slope: i64,
}

/// Two flags for each octant: a lane has all its bits set, or none.
struct Sides {
    is_axis_inside: u16x8,
    is_crossed: u16x8,
}

/// By the octant of the edge's inward normal.
static SIDES: [Sides; 8] = {
    let mut sides = [const { Sides { is_axis_inside: u16x8::ZERO, is_crossed: u16x8::ZERO } }; 8];
    let mut index = 0;
    while index < 8 {
        let inward = Octant::ALL[index].place(2, 1);
        let (mut is_axis_inside, mut is_crossed, mut lane) = ([0; 8], [0; 8], 0);
        while lane < 8 {
            let (axis, diagonal) = (Octant::ALL[lane].forward(), Octant::ALL[lane].place(1, 1));
            let holds_axis = inward.x * axis.x + inward.y * axis.y > 0;
            let holds_diagonal = inward.x * diagonal.x + inward.y * diagonal.y > 0;
            is_axis_inside[lane] = u16::MAX * holds_axis as u16;
            is_crossed[lane] = u16::MAX * (holds_axis != holds_diagonal) as u16;
            lane += 1;
        }
        sides[index] = Sides {
            is_axis_inside: u16x8::new(is_axis_inside),
            is_crossed: u16x8::new(is_crossed),
        };
        index += 1;
    }
    sides
};

/// The line of a cone's facing.
#[derive(Clone, Copy)]
pub(super) struct Facing {
    pub direction: IVec2,
    /// How far the line may pass beside a tile and still count as on it. This is multiplied by the tile's depth.
    pub margin: i64,
    /// Beyond this depth, the centres of the tiles on the line are all inside the cone.
    pub last_depth: i32,
}

impl Facing {
    /// The tiles of one line that the cone [faces](super::Cone::faces): each as its column, and the octants that hold
    /// it.
    #[inline(always)]
    fn visit_tiles(&self, depth: i32, mut visit: impl FnMut(i32, [Octant; 2])) {
        let (octant, slope) =
            (Octant::of(self.direction), i64::from(self.direction.abs().min_element()));
        let margin = self.margin * i64::from(depth);
        // In half tiles.
        let turn = |depth: i32, column: i32| ONE * i64::from(column) - slope * i64::from(depth);
        let below = (slope * i64::from(depth) / ONE) as i32;
        for column in [below, (below + 1).min(depth)] {
            let (last, other) = match column {
                0 => (turn(2 * depth, 1), octant.beyond_axis()),
                _ if column == depth => (turn(2 * depth - 1, 2 * column), octant.twin()),
                _ => (turn(2 * depth, 2 * column + 1), octant),
            };
            if turn(2 * depth, 2 * column - 1) <= margin && last >= -margin {
                visit(column, [octant, other]);
            }
        }
    }
}

impl Edge {
    #[inline]
    fn new(inward: IVec2) -> Self {
        Self { sides: &SIDES[Octant::of(inward).index()], slope: inward.abs().min_element().into() }
    }

    /// The first column at `depth` that lies beyond the edge, counting from the axis.
    #[inline]
    fn column_at(&self, depth: i32) -> i32 {
        ((self.slope * i64::from(depth)) >> ONE.ilog2()) as i32 + 1
    }

    /// Whether the axis of an octant is inside, and whether the edge runs through the octant.
    #[inline]
    fn sides_in(&self, octant: Octant) -> (bool, bool) {
        let lane = |lanes: &u16x8| lanes.as_array_ref()[octant.index()] != 0;
        (lane(&self.sides.is_axis_inside), lane(&self.sides.is_crossed))
    }
}

impl OctantCone {
    #[inline]
    pub(super) fn new([a, b]: [IVec2; 2], is_convex: bool, facing: Option<Facing>) -> Self {
        Self { edges: [Edge::new(a), Edge::new(b)], is_convex, facing }
    }

    /// Drops what is outside from the lines of all octants, from depth 1 on.
    #[inline]
    pub fn cut_lines(&self, lines: &mut [u16x8]) {
        let [a, b] = self.edges;
        // Beyond half a turn, a tile is outside only if it is outside both edges.
        let flip = u16x8::splat(if self.is_convex { 0 } else { u16::MAX });
        let [a_on_axis, b_on_axis] = [a.sides.is_axis_inside ^ flip, b.sides.is_axis_inside ^ flip];
        let last_faced = self.facing.map_or(0, |facing| facing.last_depth);
        for (line, depth) in lines.iter_mut().zip(1..) {
            let beyond =
                |edge: Edge| edge.sides.is_crossed << 1_u32 << (edge.column_at(depth) - 1).min(15);
            let mut inside = ((a_on_axis ^ beyond(a)) & (b_on_axis ^ beyond(b))) ^ flip;
            if let Some(facing) = self.facing.as_ref().filter(|_| depth <= last_faced) {
                facing.visit_tiles(depth, |column, octants| {
                    for octant in octants {
                        inside.as_array_mut()[octant.index()] |= 1_u16.unbounded_shl(column as u32);
                    }
                });
            }
            *line &= inside;
        }
    }

    /// The tiles of one line that are inside, where bit 0 is the column `first`.
    #[inline]
    pub fn columns_inside(&self, octant: Octant, depth: i32, first: i32) -> u64 {
        let inside = |edge: &Edge| {
            let (is_axis_inside, is_crossed) = edge.sides_in(octant);
            let beyond =
                if is_crossed { bits_between(edge.column_at(depth) - first, 63) } else { 0 };
            if is_axis_inside { !beyond } else { beyond }
        };
        let (a, b) = (inside(&self.edges[0]), inside(&self.edges[1]));
        (if self.is_convex { a & b } else { a | b }) | self.columns_faced(octant, depth, first)
    }

    #[inline]
    fn columns_faced(&self, octant: Octant, depth: i32, first: i32) -> u64 {
        let mut faced = 0;
        if let Some(facing) = self.facing.filter(|facing| depth <= facing.last_depth) {
            facing.visit_tiles(depth, |column, octants| {
                faced |=
                    u64::from(octants.contains(&octant)).unbounded_shl((column - first) as u32);
            });
        }
        faced
    }

    /// Whether an edge runs through an octant.
    #[inline]
    pub fn is_crossed(&self, octant: Octant) -> bool {
        self.edges.iter().any(|edge| edge.sides_in(octant).1)
    }

    /// The least and the greatest slope of the cone in an octant, in 256ths. `None` if it has no tile there from
    /// `depth` on.
    #[inline]
    pub fn slopes_in(&self, octant: Octant, depth: i32) -> Option<[i32; 2]> {
        const NONE: [i32; 2] = [i32::MAX, i32::MIN];
        let slopes = |edge: &Edge| match (edge.sides_in(octant), edge.column_at(256)) {
            ((true, false), _) => [0, 256],
            ((true, true), slope) => [0, slope],
            ((false, true), slope) => [slope - 1, 256],
            ((false, false), _) => NONE,
        };
        let hull = |a: [i32; 2], b: [i32; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let (a, b) = (slopes(&self.edges[0]), slopes(&self.edges[1]));
        let mut slopes = if self.is_convex { [a[0].max(b[0]), a[1].min(b[1])] } else { hull(a, b) };
        if slopes[0] > slopes[1] {
            slopes = NONE;
        }
        for (column, slope) in [(0, 0), (depth, 256)] {
            if self.columns_faced(octant, depth, column) & 1 != 0 {
                slopes = hull(slopes, [slope; 2]);
            }
        }
        (slopes != NONE).then_some(slopes)
    }
}
