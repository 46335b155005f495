//! Cones, with edges that are the same integers on every platform.

use glam::{DVec2, IVec2, Vec2};

use super::{Quadrant, SightError, Slope};
use crate::bits::bits_between;

/// The length of a direction's longer coordinate.
const UNIT: f64 = (1 << 30) as f64;

/// Each edge moves out by this angle, in degrees, so that a tile meant to be on it is inside
/// although the facing was rounded to `f32`. Off an axis or diagonal, the nearest tile in any
/// range is thirty times as far.
const MARGIN: f64 = 0.000_05;

/// The offsets within some angle of a facing, edges included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cone {
    facing: IVec2,
    degrees_bits: u32,
    /// The inward normals of the two edges.
    normals: [IVec2; 2],
    /// Up to half a turn a tile must be inside both edges; beyond that, inside either.
    is_convex: bool,
}

impl Cone {
    /// `None` for a full turn.
    pub fn new(facing: Vec2, degrees: f32) -> Result<Option<Self>, SightError> {
        if !facing.is_finite() || facing == Vec2::ZERO {
            return Err(SightError::BadFacing);
        }
        Self::from_integer_facing(to_integers(facing.as_dvec2()), degrees)
    }

    pub fn from_integer_facing(facing: IVec2, degrees: f32) -> Result<Option<Self>, SightError> {
        if facing.as_dvec2().abs().max_element() != UNIT {
            return Err(SightError::BadFacing);
        }
        if !(degrees.is_finite() && degrees >= 0.0) {
            return Err(SightError::BadConeWidth);
        }
        let half = f64::from(degrees) / 2.0 + MARGIN;
        if half >= 180.0 {
            return Ok(None);
        }
        let (sin, cos) = sin_cos(half.to_radians());
        let (along, across) = (facing.as_dvec2() * sin, facing.as_dvec2().perp() * cos);
        let normals = [along + across, along - across].map(to_integers);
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

    #[inline]
    pub fn contains(&self, offset: [i64; 2]) -> bool {
        self.combine(self.normals.map(|normal| u64::from(inward(normal, offset) >= 0))) != 0
    }

    /// Those of `bits` that are inside, where bit `i` stands for the offset `start + i * step`.
    #[inline]
    pub fn filter(&self, start: IVec2, step: IVec2, bits: u64) -> u64 {
        let wide = |v: IVec2| v.to_array().map(i64::from);
        bits & self.combine(self.normals.map(|normal| {
            let (first, gain) = (inward(normal, wide(start)), inward(normal, wide(step)));
            match (first >= 0, first + 63 * gain >= 0) {
                (true, true) => u64::MAX,
                (false, false) => 0,
                (true, false) => bits_between(0, (first / -gain) as i32),
                (false, true) => bits_between(((gain - first - 1) / gain) as i32, 63),
            }
        }))
    }

    #[inline]
    fn combine(&self, [a, b]: [u64; 2]) -> u64 {
        if self.is_convex { a & b } else { a | b }
    }

    /// The least and greatest slope of the cone in a quadrant, or `None` if it has no part there.
    pub fn slopes_in(&self, quadrant: Quadrant) -> Option<(Slope, Slope)> {
        let diagonals = [-1, 1].into_iter().filter_map(|column| {
            let offset = quadrant.offset(1, column).to_array().map(i64::from);
            self.contains(offset).then_some(Slope::new(column, 1))
        });
        let edges =
            [self.normals[0].perp(), -self.normals[1].perp()].into_iter().filter_map(|edge| {
                let (depth, column) = quadrant.coordinates((-edge).to_array().map(i64::from));
                (depth > column.abs())
                    .then(|| Slope::new((column >> 10) as i32, (depth >> 10) as i32))
            });
        diagonals.chain(edges).fold(None, |hull, slope| {
            let (low, high) = hull.unwrap_or((slope, slope));
            Some((low.min(slope), high.max(slope)))
        })
    }
}

/// Cannot overflow: a normal's coordinates are at most 2^30, and an offset's below 2^32.
#[inline]
fn inward(normal: IVec2, [x, y]: [i64; 2]) -> i64 {
    i64::from(normal.x) * x + i64::from(normal.y) * y
}

fn to_integers(direction: DVec2) -> IVec2 {
    (direction / direction.abs().max_element() * UNIT).as_ivec2()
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
