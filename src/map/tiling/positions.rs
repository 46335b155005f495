//! From tiles to points in the plane and back.

use glam::{DVec2, IVec2, Vec2};

use super::{HEX_SPACING, Tiling};

/// Points are refused from here on. It lies far beyond `i32`, and keeps all sums within `i64`.
const MAX_COORDINATE: f64 = (1_u64 << 40) as f64;

impl Tiling {
    /// The centre of a tile in a plane where tiles that share a side lie 1 apart, and tile (0, 0)
    /// has its centre at (0.5, 0.5). Axial hexagons lie in rows.
    #[must_use]
    #[doc(alias = "center")]
    pub fn centre(self, tile: impl Into<IVec2>) -> Vec2 {
        let half_tiles = DVec2::from(self.half_tiles_of(tile.into()).map(|half| half as f64));
        (half_tiles / 2.0 * self.spacing() + 0.5).as_vec2()
    }

    /// The tile at a point in the plane of [`centre`](Self::centre). A point across a seam wraps.
    ///
    /// `None` if the point is not finite, lies beyond `i32`, or lies past a side of a wrapping map
    /// that has no seam.
    #[must_use]
    pub fn tile_at(self, point: impl Into<Vec2>) -> Option<IVec2> {
        self.tile_of(self.unwrapped_at(point.into().as_dvec2())?)
    }

    /// The coordinates of the tile at a point, as if the world did not wrap.
    pub(crate) fn unwrapped_at(self, point: DVec2) -> Option<[i64; 2]> {
        if !point.abs().cmplt(DVec2::splat(MAX_COORDINATE)).all() {
            return None;
        }
        let [along, across] = self.by_axis(((point - 0.5) / self.spacing()).to_array());
        if !self.is_hex() {
            let nearest_line = floor(across + 0.5) as i64;
            return Some(self.nearest_centre(along, across, nearest_line).coordinates);
        }
        // A point is in the hexagon with the nearest centre, which is in one of the two lines
        // that the point lies between.
        let line = floor(across) as i64;
        let before = self.nearest_centre(along, across, line);
        let after = self.nearest_centre(along, across, line + 1);
        let nearest = if before.distance_squared < after.distance_squared { before } else { after };
        Some(nearest.coordinates)
    }

    /// The tile of `line` whose centre is nearest to a point, given in tiles and in lines.
    fn nearest_centre(self, along: f64, across: f64, line: i64) -> NearestCentre {
        let along = along - self.stagger(line) as f64 / 2.0;
        let tile = floor(along + 0.5);
        let from_centre = DVec2::new(along - tile, (across - line as f64) * HEX_SPACING);
        NearestCentre {
            coordinates: self.by_axis([tile as i64, line]),
            distance_squared: from_centre.length_squared(),
        }
    }

    /// How far apart columns and rows lie.
    pub(crate) fn spacing(self) -> DVec2 {
        self.by_axis([1.0, if self.is_hex() { HEX_SPACING } else { 1.0 }]).into()
    }
}

struct NearestCentre {
    coordinates: [i64; 2],
    /// From the point to the centre, if the tiles are hexagons.
    distance_squared: f64,
}

/// `f64::floor` needs `std`, so this borrows glam's.
#[inline]
fn floor(value: f64) -> f64 {
    DVec2::splat(value).floor().x
}
