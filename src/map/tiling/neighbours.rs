//! What a game asks of a tiling: neighbours, distances, lines, rings, edges, and where tiles lie in the plane.

use glam::{DVec2, IVec2, Vec2};

use super::{HEX_SPACING, Tiling};
use crate::map::{Bounds, Edge, widen};

impl Tiling {
    /// The tiles one step away: eight squares or six hexagons.
    ///
    /// A tiling that does not wrap has no bounds, so this and the other lists of tiles may leave
    /// the map. If the tiling wraps, they hold only tiles of the map, each once, and are empty if a
    /// tile that you pass is off the map.
    pub fn neighbours<T: Into<IVec2>>(self, tile: T) -> impl Iterator<Item = IVec2> + use<T> {
        self.ring(tile, 1)
    }

    /// The number of steps between two tiles, the short way round. On squares a step may be
    /// diagonal. It saturates at `u32::MAX`.
    #[must_use]
    pub fn distance(self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> u32 {
        self.lattice().steps(self.offset(a.into(), b.into())).try_into().unwrap_or(u32::MAX)
    }

    /// The direction from one tile to another, as [`Sight::with_cone`](crate::Sight::with_cone)
    /// takes it: on hexagons, in axial coordinates. Zero if the two are the same.
    #[must_use]
    pub fn facing(self, from: impl Into<IVec2>, to: impl Into<IVec2>) -> Vec2 {
        self.offset(from.into(), to.into()).map(|way| way as f32).into()
    }

    /// A shortest line of neighbours, both ends included, with the same tiles from either end.
    ///
    /// Prefer this where a map may have hexagons or wrap. On squares that do not wrap, prefer
    /// [`Symmetric`](crate::Symmetric), which needs no division for each tile.
    pub fn line<A: Into<IVec2>, B: Into<IVec2>>(
        self,
        from: A,
        to: B,
    ) -> impl DoubleEndedIterator<Item = IVec2> + use<A, B> {
        let from = from.into();
        let to = to.into();
        let offset = self.offset(from, to);
        let steps = self.lattice().steps(offset);
        let last_step = if self.contains(from) && self.contains(to) { steps } else { -1 };
        // After this shear, a line of hexagons is a line of squares.
        let shear = i64::from(self.lattice().is_sheared(offset));
        let sheared = [offset[0] + shear * offset[1], offset[1]];
        (0..=last_step).filter_map(move |step| {
            // Ties go to the lesser coordinate, which is the same tile from both ends. If that tile
            // lies off a ragged border, the other one is taken.
            [Rounding::HalfDown, Rounding::HalfUp].into_iter().find_map(|rounding| {
                let [x, y] = sheared.map(|whole| rounding.fraction_of(whole, step, steps.max(1)));
                self.moved(from, [x - shear * y, y])
            })
        })
    }

    /// The tiles exactly `radius` steps from `centre`.
    ///
    /// On squares this is a square. For a round outline there, use [`Circle`](crate::Circle).
    pub fn ring<T: Into<IVec2>>(
        self,
        centre: T,
        radius: u32,
    ) -> impl Iterator<Item = IVec2> + use<T> {
        self.around(centre.into(), radius.into(), Fill::Outline)
    }

    /// The tiles up to `radius` steps from `centre`.
    pub fn disc<T: Into<IVec2>>(
        self,
        centre: T,
        radius: u32,
    ) -> impl Iterator<Item = IVec2> + use<T> {
        self.around(centre.into(), radius.into(), Fill::Solid)
    }

    /// The tiles of a ring or a disc, line by line. Positions here are in half tiles from `centre`.
    fn around(self, centre: IVec2, radius: i64, fill: Fill) -> impl Iterator<Item = IVec2> {
        let [along, across] = self.by_axis([0, 1]).map(|axis| self.extent(centre, radius, axis));
        // Lines lie two half tiles apart. The first is rounded up, and the last down.
        let first_line = (-radius).max((across.min + 1) >> 1);
        let last_line = radius.min(across.max >> 1);
        let lines = self.contains(centre).then_some(first_line..=last_line);

        lines.into_iter().flatten().flat_map(move |line| {
            // The shape spans `-end..=end` in this line. A hexagon narrows by half a tile a line.
            let end = if self.is_hex() { 2 * radius - line.abs() } else { 2 * radius };
            // Between its first and last line, an outline has only the two end tiles.
            let is_solid = fill == Fill::Solid || line.abs() == radius;
            let stride = if is_solid { 2 } else { 2 * end };
            // Tile `n` lies at `n * stride - end`. These are the first and last within `along`.
            let first = ((along.min + end).max(0) + stride - 1) / stride;
            let last = (end.min(along.max) + end).div_euclid(stride);
            (first..=last).filter_map(move |n| {
                let half_tiles = self.by_axis([n * stride - end, 2 * line]);
                self.moved(centre, self.offset_from_half_tiles(half_tiles))
            })
        })
    }

    /// How far a shape around `centre` may reach along one axis.
    fn extent(self, centre: IVec2, radius: i64, axis: usize) -> HalfTileRange {
        if self.wrap().is_none() {
            return HalfTileRange { min: -2 * radius, max: 2 * radius };
        }
        let side = i64::from([self.bounds.width(), self.bounds.height()][axis]);
        if self.wraps(axis) {
            // Half-way round in each direction. Of two copies that tie, only the one ahead counts.
            return HalfTileRange { min: 1 - side, max: side };
        }
        // From border to border, with room for the lines that are pushed half a tile.
        let border = self.half_tiles_of(self.bounds.min())[axis] - self.half_tiles_of(centre)[axis];
        HalfTileRange { min: border - 1, max: border + 2 * side }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fill {
    Outline,
    Solid,
}

/// Positions on one axis, both ends included.
#[derive(Clone, Copy)]
struct HalfTileRange {
    min: i64,
    max: i64,
}

/// Which way a number is rounded that lies exactly between two integers.
#[derive(Clone, Copy)]
enum Rounding {
    HalfDown,
    HalfUp,
}

impl Rounding {
    /// `whole * step / steps`, rounded to the nearest integer.
    #[inline]
    fn fraction_of(self, whole: i64, step: i64, steps: i64) -> i64 {
        // `floor(n / d + 1/2)` is `floor((2n + d) / 2d)`. Taking 1 off changes only exact halves.
        let bias = match self {
            Self::HalfDown => -1,
            Self::HalfUp => 0,
        };
        let numerator = i128::from(whole) * i128::from(step);
        let denominator = i128::from(steps);
        (2 * numerator + denominator + bias).div_euclid(2 * denominator) as i64
    }
}

impl Tiling {
    /// The edge between two tiles, or `None` if they share no side.
    ///
    /// Prefer this to [`Edge::between`] unless the map is always squares that do not wrap.
    #[must_use]
    pub fn edge(self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> Option<Edge> {
        let a = a.into();
        let b = b.into();
        if !self.contains(a) || !self.contains(b) {
            return None;
        }
        let offset = self.offset(a, b);
        let leads_to_b = |side: &IVec2| widen(*side) == offset;
        self.lattice().sides().iter().any(leads_to_b).then(|| Edge::crossed(a, b))
    }

    /// Every edge of a map with these bounds, once, row by row.
    pub(crate) fn edges(self, bounds: Bounds) -> impl Iterator<Item = Edge> {
        // The second half of a tile's sides are the first half of its neighbours' sides.
        let sides = self.lattice().sides();
        let forward_sides = &sides[..sides.len() / 2];
        bounds.tiles().flat_map(move |tile| {
            forward_sides
                .iter()
                .filter_map(move |side| self.moved(tile, widen(*side)))
                .filter(move |&neighbour| bounds.contains(neighbour))
                .map(move |neighbour| Edge::crossed(tile, neighbour))
        })
    }

    /// Whether `test` accepts every edge between two tiles of `area`, and every edge on a seam
    /// behind its last row or column.
    ///
    /// The loops are kept simple, so that the compiler removes them if `test` is always true.
    #[inline]
    pub(crate) fn all_edges(self, area: Bounds, test: impl Fn(Edge) -> bool) -> bool {
        area.all_tiles(|tile| {
            let next_x = self.next_coordinate(area, tile, 0);
            let next_y = self.next_coordinate(area, tile, 1);
            let test_diagonal = |(x, y)| test(self.diagonal_edge(tile, IVec2::new(x, y)));
            next_x.is_none_or(|x| test(Edge::crossed(tile, tile.with_x(x))))
                && next_y.is_none_or(|y| test(Edge::crossed(tile, tile.with_y(y))))
                && (!self.is_hex() || next_x.zip(next_y).is_none_or(test_diagonal))
        })
    }

    /// The coordinate that follows that of `tile` on one axis, if it is in `area` or across a seam.
    #[inline]
    fn next_coordinate(self, area: Bounds, tile: IVec2, axis: usize) -> Option<i32> {
        let next = tile[axis] + 1;
        if next < area.max()[axis] {
            Some(next)
        } else if self.wraps(axis) && next == self.bounds.max()[axis] {
            Some(self.bounds.min()[axis])
        } else {
            None
        }
    }

    /// Of the 2 by 2 hexagons from `first` to `last`, one diagonal pair shares an edge. Which pair
    /// does depends on the way that the second line is pushed.
    #[inline]
    fn diagonal_edge(self, first: IVec2, last: IVec2) -> Edge {
        let line = i64::from(first[self.line_axis()]);
        if self.stagger(line + 1) > self.stagger(line) {
            Edge::crossed(first.with_x(last.x), first.with_y(last.y))
        } else {
            Edge::crossed(first, last)
        }
    }
}

/// A point with a coordinate this large is refused. The limit lies far beyond `i32`, and keeps all sums within `i64`.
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
