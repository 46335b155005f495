//! Neighbours, distances, lines, rings and discs on any tiling.

use glam::{IVec2, Vec2};

use super::Tiling;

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
