//! Cones, with edges that are the same integers on every platform.

use glam::{DVec2, IVec2, Vec2};

use super::octant_cone::{Facing, OctantCone};
use crate::bits::{Run, bits_between};
use crate::map::{Bounds, HEX_SPACING, Lattice, Offset};

/// The length of a direction's longer coordinate.
const UNIT: f64 = (1 << 30) as f64;

/// Each edge moves out by this angle, in degrees, so that a tile meant to be on it is inside although the facing was
/// rounded to `f32`. That adds no tile beside an edge along an axis or a diagonal: in any range, the nearest one is
/// thirty times as far off.
const MARGIN: f64 = 0.000_05;

/// [`MARGIN`] is about `2^-MARGIN_SHIFT` radians.
const MARGIN_SHIFT: u32 = 20;

/// No tile on the line of a facing has its centre more than 30 degrees to one side. So a cone of this width
/// holds them all.
const GAPLESS_DEGREES: f32 = 60.0;

/// Which of its two settings makes a cone impossible.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ConeError {
    Facing,
    Width,
}

/// The offsets within some angle of a facing, edges included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cone {
    facing: IVec2,
    degrees_bits: u32,
    /// The inward normals of the two edges: for offsets on squares, and for axial ones.
    normals: [[IVec2; 2]; 2],
    /// Up to half a turn a tile must be inside both edges; beyond that, inside either.
    is_convex: bool,
}

impl Cone {
    /// `None` for a full turn.
    pub fn new(facing: Vec2, degrees: f32) -> Result<Option<Self>, ConeError> {
        if !facing.is_finite() || facing == Vec2::ZERO {
            return Err(ConeError::Facing);
        }
        Self::from_integer_facing(to_integers(facing.as_dvec2()), degrees)
    }

    pub fn from_integer_facing(facing: IVec2, degrees: f32) -> Result<Option<Self>, ConeError> {
        if facing.as_dvec2().abs().max_element() != UNIT {
            return Err(ConeError::Facing);
        }
        if !(degrees.is_finite() && degrees >= 0.0) {
            return Err(ConeError::Width);
        }
        let half = f64::from(degrees) / 2.0 + MARGIN;
        if half >= 180.0 {
            return Ok(None);
        }
        let (sin, cos) = sin_cos(half.to_radians());
        // Each basis takes a lattice's offsets to true ones, and its transpose takes normals back.
        let normals = [DVec2::Y, DVec2::new(0.5, HEX_SPACING)].map(|y_axis| {
            let ahead = DVec2::X * f64::from(facing.x) + y_axis * f64::from(facing.y);
            let (along, across) = (ahead * sin, ahead.perp() * cos);
            [along + across, along - across]
                .map(|normal| with_odd_slope(to_integers(DVec2::new(normal.x, normal.dot(y_axis)))))
        });
        Ok(Some(Self {
            facing,
            degrees_bits: degrees.abs().to_bits(),
            normals,
            is_convex: half < 90.0,
        }))
    }

    pub fn facing(&self) -> IVec2 {
        self.facing
    }

    pub fn degrees(&self) -> f32 {
        f32::from_bits(self.degrees_bits)
    }

    /// Whether the direction of an offset is inside.
    #[inline]
    pub fn contains(&self, lattice: Lattice, offset: Offset) -> bool {
        let normals = self.normals[lattice as usize];
        self.combine(normals.map(|normal| u64::from(inward(normal, offset) >= 0))) != 0
    }

    /// Whether a ray of the cone passes through the tile at an offset: one at either end of the
    /// tile's width, or else the facing, if the whole cone fits between those.
    pub fn touches(&self, lattice: Lattice, offset: Offset) -> bool {
        let [first, last] = lattice.ends_of_width(offset);
        let turn = |end| inward(self.facing.perp(), end);
        self.contains(lattice, first)
            || self.contains(lattice, last)
            || (turn(first) <= 0 && turn(last) >= 0)
    }

    /// Whether the cone is so narrow that a tile which it [faces](Self::faces) may have its centre outside.
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.degrees() < GAPLESS_DEGREES
    }

    /// Whether the tile at an offset is on one of the two lanes along the facing.
    pub fn faces(&self, lattice: Lattice, offset: Offset) -> bool {
        let [first, last] = lattice.ends_of_width(offset);
        let turn = |end| inward(self.facing.perp(), end);
        // The ends count half tiles, and the facing is one `UNIT` long.
        let margin = (i128::from(2 * lattice.steps(offset)) * UNIT as i128) >> MARGIN_SHIFT;
        turn(first) <= margin && turn(last) >= -margin
    }

    /// The bits of a run of offsets whose centre is inside.
    #[inline(always)]
    pub fn filter(&self, lattice: Lattice, run: Run) -> u64 {
        let inside = |normal| bits_inside(normal, run.start, run.step);
        let [a, b] = self.normals[lattice as usize];
        run.bits & self.combine([inside(a), inside(b)])
    }

    /// The bits of a run of tiles whose centre may be inside the cone of some tile of `eyes`.
    pub fn filter_from_any(&self, lattice: Lattice, eyes: Bounds, run: Run) -> u64 {
        let inside = |normal| {
            eyes.corners()
                .iter()
                .fold(0, |bits, eye| bits | bits_inside(normal, run.start - eye, run.step))
        };
        run.bits & self.combine(self.normals[lattice as usize].map(inside))
    }

    /// Bounds around the offsets that rays pass, out to `depth`, on their way to the centres in the cone and
    /// to the tiles that it faces.
    #[inline]
    pub fn bounds(&self, depth: i32) -> Bounds {
        let [a, b] = self.edges();
        let reach = |axis: IVec2| {
            if self.contains(Lattice::Square, [axis.x.into(), axis.y.into()]) {
                return depth;
            }
            // The cone's edges reach farthest. An edge moves by its coordinate over `UNIT` with each
            // depth; the shifts divide by `UNIT` in two halves, so that the product fits. One is
            // added since a ray is in tiles less than one from the line to its target's centre, and
            // one more if that centre may lie outside.
            let pace = a.dot(axis).max(b.dot(axis)).max(0) >> 15;
            (((pace * depth) >> 15) + 1 + i32::from(self.is_narrow())).min(depth)
        };
        let before = IVec2::new(reach(IVec2::NEG_X), reach(IVec2::NEG_Y));
        let after = IVec2::new(reach(IVec2::X), reach(IVec2::Y));
        Bounds::new(-before, after + 1)
    }

    /// The directions of the two edges, on squares.
    #[inline]
    fn edges(&self) -> [IVec2; 2] {
        let [a, b] = self.normals[Lattice::Square as usize];
        [-a.perp(), b.perp()]
    }

    #[inline]
    fn combine(&self, [a, b]: [u64; 2]) -> u64 {
        if self.is_convex { a & b } else { a | b }
    }

    /// The same cone on squares, in the form that cuts the lines of octants.
    #[inline]
    pub fn by_octants(&self) -> OctantCone {
        let facing = self.is_narrow().then(|| Facing {
            direction: self.facing,
            margin: (2 * UNIT as i64) >> MARGIN_SHIFT,
            // A tile on the line has its centre at most `30 / depth` degrees to one side.
            last_depth: (GAPLESS_DEGREES / self.degrees()) as i32,
        });
        OctantCone::new(self.normals[Lattice::Square as usize], self.is_convex, facing)
    }
}

/// The bits `i` for which `start + i * step` is inside one edge.
///
/// That is where `first + i * gain >= 0`: from some bit on if `gain` is positive, and up to some bit
/// if it is negative.
#[inline(always)]
fn bits_inside(normal: IVec2, start: IVec2, step: IVec2) -> u64 {
    let first = inward(normal, [start.x.into(), start.y.into()]) as i64;
    let gain = i64::from(normal.dot(step));
    let Some(spare) = first.checked_div_euclid(gain.abs()) else {
        return if first >= 0 { u64::MAX } else { 0 };
    };
    let spare = spare.clamp(-64, 64) as i32;
    if gain > 0 { bits_between(-spare, 63) } else { bits_between(0, spare) }
}

/// How far an offset lies inside an edge, on any scale; negative outside it.
#[inline]
fn inward(normal: IVec2, [x, y]: Offset) -> i128 {
    i128::from(normal.x) * i128::from(x) + i128::from(normal.y) * i128::from(y)
}

fn to_integers(direction: DVec2) -> IVec2 {
    (direction / direction.abs().max_element() * UNIT).as_ivec2()
}

/// Makes the shorter coordinate of a direction odd, so that no tile in range lies exactly on its line. That turns it
/// by far less than [`MARGIN`].
fn with_odd_slope(mut direction: IVec2) -> IVec2 {
    let axis = usize::from(direction.x.abs() > direction.y.abs());
    let shorter = &mut direction[axis];
    let odd = (shorter.abs() | 1).min(UNIT as i32 - 1);
    *shorter = if *shorter < 0 { -odd } else { odd };
    direction
}

/// By the power series, for angles up to half a turn. The four basic operations round alike
/// everywhere, whereas the platforms' own `sin` and `cos` differ.
fn sin_cos(radians: f64) -> (f64, f64) {
    let (mut sin, mut cos) = (1.0, 1.0);
    for n in (1..=12).rev() {
        let n = f64::from(2 * n);
        sin = 1.0 - sin * (radians * radians / (n * (n + 1.0)));
        cos = 1.0 - cos * (radians * radians / (n * (n - 1.0)));
    }
    (sin * radians, cos)
}
