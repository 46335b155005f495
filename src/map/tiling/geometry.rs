//! What a game asks of a tiling, beside sight.

use glam::{DVec2, IVec2, Vec2};

use super::{HEX_SPACING, Tiling};

impl Tiling {
    /// The tiles one step away: eight squares or six hexagons.
    ///
    /// This and the other lists of tiles know no bounds unless the tiling wraps. Then they hold
    /// only tiles of the map, each once, and none if a tile that they are given is off it.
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
    pub fn line<A: Into<IVec2>, B: Into<IVec2>>(
        self,
        from: A,
        to: B,
    ) -> impl DoubleEndedIterator<Item = IVec2> + use<A, B> {
        let (from, to) = (from.into(), to.into());
        let offset = self.offset(from, to);
        let (steps, shear) = (self.lattice().steps(offset), self.lattice().is_sheared(offset));
        let (last, shear) =
            (if self.holds(from) && self.holds(to) { steps } else { -1 }, i64::from(shear));
        (0..=last).filter_map(move |step| {
            // Ties go to the lesser coordinate, which is the same tile from both ends, unless that
            // lies off a ragged border.
            [1, 0].into_iter().find_map(|hair| {
                let [x, y] = [offset[0] + shear * offset[1], offset[1]].map(|way| {
                    let steps = i128::from(steps.max(1));
                    (2 * i128::from(way) * i128::from(step) + steps - hair).div_euclid(2 * steps)
                        as i64
                });
                self.moved(from, [x - shear * y, y])
            })
        })
    }

    /// The tiles exactly `radius` steps from `centre`.
    pub fn ring<T: Into<IVec2>>(
        self,
        centre: T,
        radius: u32,
    ) -> impl Iterator<Item = IVec2> + use<T> {
        self.around(centre.into(), radius.into(), false)
    }

    /// The tiles up to `radius` steps from `centre`.
    pub fn disc<T: Into<IVec2>>(
        self,
        centre: T,
        radius: u32,
    ) -> impl Iterator<Item = IVec2> + use<T> {
        self.around(centre.into(), radius.into(), true)
    }

    fn around(self, centre: IVec2, radius: i64, is_filled: bool) -> impl Iterator<Item = IVec2> {
        // In half tiles. Of two copies that tie, only the one ahead counts.
        let limits = self.by_axis([0, 1]).map(|axis| {
            let (at, origin) = (self.halves_of(centre)[axis], self.halves_of(self.bounds.min()));
            let side = i64::from([self.bounds.width(), self.bounds.height()][axis]);
            match self.wrap {
                Some(_) if self.wraps(axis) => (1 - side, side),
                Some(_) => (origin[axis] - at - 1, origin[axis] - at + 2 * side),
                None => (-2 * radius, 2 * radius),
            }
        });
        let lines = (-radius).max((limits[1].0 + 1) >> 1)..=radius.min(limits[1].1 >> 1);
        lines.take_while(move |_| self.holds(centre)).flat_map(move |line| {
            let end = 2 * radius - if self.layout.is_some() { line.abs() } else { 0 };
            let stride = if is_filled || line.abs() == radius { 2 } else { 2 * end };
            let skipped = ((limits[0].0 + end).max(0) + stride - 1) / stride;
            (skipped..=(end.min(limits[0].1) + end).div_euclid(stride)).filter_map(move |count| {
                let halves = self.by_axis([count * stride - end, 2 * line]);
                self.moved(centre, self.offset_of_halves(halves))
            })
        })
    }

    /// The centre of a tile in a plane where tiles that share a side lie 1 apart, and tile (0, 0)
    /// has its centre at (0.5, 0.5). Axial hexagons lie in rows.
    #[must_use]
    #[doc(alias = "center")]
    pub fn centre(self, tile: impl Into<IVec2>) -> Vec2 {
        let halves = DVec2::from(self.halves_of(tile.into()).map(|half| half as f64));
        (halves / 2.0 * self.spacing() + 0.5).as_vec2()
    }

    /// The tile at a point of that plane, round any seam. `None` if the point is not finite or lies
    /// beyond `i32`, or past a side of a wrapping map that has no seam.
    #[must_use]
    pub fn tile_at(self, point: impl Into<Vec2>) -> Option<IVec2> {
        self.tile_of(self.unwrapped_at(point.into().as_dvec2())?)
    }

    pub(crate) fn unwrapped_at(self, point: DVec2) -> Option<[i64; 2]> {
        if !point.abs().cmplt(DVec2::splat((1_u64 << 40) as f64)).all() {
            return None;
        }
        let [along, line] = self.by_axis(((point - 0.5) / self.spacing()).to_array());
        let nearest_in = |line_number: i64| {
            let along = along - self.stagger(line_number) as f64 / 2.0;
            let tile = DVec2::splat(along + 0.5).floor().x;
            let miss = DVec2::new(along - tile, (line - line_number as f64) * HEX_SPACING);
            (miss.length_squared(), self.by_axis([tile as i64, line_number]))
        };
        let [before, nearest] = DVec2::new(line, line + 0.5).floor().to_array().map(|n| n as i64);
        if self.layout.is_none() {
            return Some(nearest_in(nearest).1);
        }
        let (first, second) = (nearest_in(before), nearest_in(before + 1));
        Some(if first.0 < second.0 { first.1 } else { second.1 })
    }

    /// How far apart columns and rows lie.
    pub(crate) fn spacing(self) -> DVec2 {
        self.by_axis([1.0, if self.layout.is_some() { HEX_SPACING } else { 1.0 }]).into()
    }
}
