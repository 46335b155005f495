//! Tilings and rays, written down as naively as docs/rules.md states them.

use gridsight::{Bounds, HexLayout, IVec2, TileMap, Wrap};

/// The axial offsets of a hexagon's neighbours.
pub const HEX_SIDES: [IVec2; 6] =
    [IVec2::X, IVec2::Y, IVec2::new(-1, 1), IVec2::NEG_X, IVec2::NEG_Y, IVec2::new(1, -1)];

#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub bounds: Bounds,
    pub layout: Option<HexLayout>,
    wraps: [bool; 2],
}

impl Geometry {
    pub fn of(map: &dyn TileMap) -> Self {
        let wrap = map.tiling().wrap().map(|(_, wrap)| wrap);
        let wraps = [Wrap::X, Wrap::Y].map(|axis| wrap == Some(axis) || wrap == Some(Wrap::Both));
        Self { bounds: map.bounds(), layout: map.tiling().hex_layout(), wraps }
    }

    /// What is taken from a tile's coordinates to make them axial.
    fn stagger(&self, [x, y]: [i64; 2]) -> [i64; 2] {
        match self.layout {
            Some(HexLayout::OddRows) => [y.div_euclid(2), 0],
            Some(HexLayout::EvenRows) => [(y + 1).div_euclid(2), 0],
            Some(HexLayout::OddColumns) => [0, x.div_euclid(2)],
            Some(HexLayout::EvenColumns) => [0, (x + 1).div_euclid(2)],
            _ => [0, 0],
        }
    }

    pub fn axial(&self, tile: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| tile[axis] - self.stagger(tile)[axis])
    }

    fn size(&self) -> [i64; 2] {
        [self.bounds.width(), self.bounds.height()].map(i64::from)
    }

    /// The tile of the map with these coordinates, round any seam.
    pub fn tile(&self, at: [i64; 2]) -> Option<IVec2> {
        let [x, y] = [0, 1].map(|axis| {
            let min = i64::from(self.bounds.min()[axis]);
            if self.wraps[axis] {
                min + (at[axis] - min).rem_euclid(self.size()[axis])
            } else {
                at[axis]
            }
        });
        Some(IVec2::new(x.try_into().ok()?, y.try_into().ok()?))
            .filter(|&tile| self.bounds.contains(tile))
    }

    /// The tile of the map at an axial offset from another.
    pub fn moved(&self, tile: IVec2, offset: IVec2) -> Option<IVec2> {
        let axial = [0, 1].map(|axis| self.axial(wide(tile))[axis] + i64::from(offset[axis]));
        self.tile([0, 1].map(|axis| axial[axis] + self.stagger(axial)[axis]))
    }

    /// The offsets of the copies of `to` that are nearest to `from`.
    pub fn offsets(&self, from: IVec2, to: IVec2) -> Vec<IVec2> {
        let copies = |axis: usize| if self.wraps[axis] { -1..2 } else { 0..1 };
        let mut offsets = Vec::new();
        for laps in copies(0).flat_map(|x| copies(1).map(move |y| [x, y])) {
            let copy =
                self.axial([0, 1].map(|axis| wide(to)[axis] + laps[axis] * self.size()[axis]));
            offsets.push(IVec2::from(
                [0, 1].map(|axis| (copy[axis] - self.axial(wide(from))[axis]) as i32),
            ));
        }
        let nearest = offsets.iter().map(|&offset| self.length_squared(offset)).min();
        offsets.retain(|&offset| Some(self.length_squared(offset)) == nearest);
        offsets
    }

    pub fn length_squared(&self, offset: IVec2) -> i64 {
        let [x, y] = wide(offset);
        x * x + y * y + if self.layout.is_some() { x * y } else { 0 }
    }

    /// The true direction of an offset, in degrees.
    pub fn angle(&self, [x, y]: [f64; 2]) -> f64 {
        let (x, y) =
            if self.layout.is_some() { (x + y / 2.0, y * 0.75_f64.sqrt()) } else { (x, y) };
        y.atan2(x).to_degrees()
    }

    /// The octants or sextants that hold an offset: two on a border between them.
    pub fn courses(&self, offset: IVec2) -> impl Iterator<Item = Course> + use<> {
        let octant = |index: usize| {
            let forward = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y][index / 2];
            (forward, forward.perp() * (index as i32 % 2 * 2 - 1))
        };
        let sextant =
            |index: usize| (HEX_SIDES[index], HEX_SIDES[(index + 1) % 6] - HEX_SIDES[index]);
        let is_hex = self.layout.is_some();
        (0..if is_hex { 6 } else { 8 }).filter_map(move |index| {
            let (forward, across) = if is_hex { sextant(index) } else { octant(index) };
            let sense = forward.perp_dot(across);
            let (depth, column) =
                (offset.perp_dot(across) * sense, forward.perp_dot(offset) * sense);
            (0..=depth).contains(&column).then_some(Course { forward, across, depth, column })
        })
    }
}

pub fn wide(tile: IVec2) -> [i64; 2] {
    [tile.x.into(), tile.y.into()]
}

/// The way to a target, in one octant or sextant.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub forward: IVec2,
    pub across: IVec2,
    pub depth: i32,
    pub column: i32,
}

/// The ray a hair above or below the slope `columns / depths`.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub course: Course,
    slope: (i64, i64),
    is_below: bool,
}

impl Course {
    /// The lanes that lie in this octant.
    pub fn lanes(self) -> impl Iterator<Item = Ray> {
        let slope = (self.column.into(), self.depth.max(1).into());
        let sides = [(true, self.column > 0), (false, self.column < self.depth.max(1))];
        sides.into_iter().filter(|side| side.1).map(move |(is_below, _)| Ray {
            course: self,
            slope,
            is_below,
        })
    }

    /// One ray for each stretch of slopes through the target that meets no border or corner, with the
    /// width of that stretch.
    pub fn fan(self) -> Vec<(Ray, f64)> {
        let (depth, column) = (i64::from(self.depth.max(1)), i64::from(self.column));
        let (low, high) =
            (((2 * column - 1).max(0), 2 * depth), ((2 * column + 1).min(2 * depth), 2 * depth));
        let order = |(a, b): (i64, i64), (c, d): (i64, i64)| (a * d).cmp(&(c * b));
        let mut slopes = vec![low, high];
        for halves in 1..=2 * depth {
            let near = column * halves / depth / 2;
            let odd = (near - 1..=near + 1).map(|m| (2 * m + 1, halves));
            slopes.extend(
                odd.filter(|&slope| order(low, slope).is_lt() && order(slope, high).is_lt()),
            );
        }
        slopes.sort_by(|&a, &b| order(a, b));
        slopes.dedup_by(|a, b| order(*a, *b).is_eq());
        let value = |(columns, depths): (i64, i64)| columns as f64 / depths as f64;
        let ray = |slope| Ray { course: self, slope, is_below: false };
        slopes.windows(2).map(|ends| (ray(ends[0]), value(ends[1]) - value(ends[0]))).collect()
    }
}

impl Ray {
    fn column(&self, half_steps: i32) -> i32 {
        let (columns, depths) = self.slope;
        (columns * i64::from(half_steps) + depths - i64::from(self.is_below)).div_euclid(2 * depths)
            as i32
    }

    pub fn offset(&self, depth: i32) -> IVec2 {
        self.course.forward * depth + self.course.across * self.column(2 * depth)
    }

    /// For a diagonal step to `depth`: the side tile that the ray passes, and the other one.
    pub fn sides(&self, depth: i32) -> Option<[IVec2; 2]> {
        let (from, Course { forward, across, .. }) = (self.offset(depth - 1), self.course);
        (self.column(2 * depth) != self.column(2 * depth - 2)).then(|| {
            let has_crossed = self.column(2 * depth - 1) == self.column(2 * depth);
            if has_crossed {
                [from + across, from + forward]
            } else {
                [from + forward, from + across]
            }
        })
    }
}
