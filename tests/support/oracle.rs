//! The rule of sight, written down as naively as it is stated in docs/sight.md.

use gridsight::{Corners, Edge, IVec2, RangeShape, Sight, TileMap};

use super::Tiles;

/// A sight in plain numbers, so that the oracle need not trust `Sight`.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub radius: u32,
    pub shape: RangeShape,
    pub corners: Corners,
    pub haze_limit: u32,
    pub cone: Option<(IVec2, u32)>,
    pub body: (u32, u32),
}

impl Rules {
    pub fn plain(radius: u32) -> Self {
        let (shape, corners) = (RangeShape::Circle, Corners::Open);
        Self { radius, shape, corners, haze_limit: 255, cone: None, body: (1, 1) }
    }

    pub fn sight(&self) -> Sight {
        let sight = Sight::new(self.radius).with_shape(self.shape).with_corners(self.corners);
        let sight = sight.with_haze_limit(self.haze_limit).with_body(self.body.0, self.body.1);
        self.cone.map_or(sight, |(facing, degrees)| {
            sight.with_cone(facing.as_vec2(), degrees as f32).unwrap()
        })
    }

    pub fn view(&self, map: &dyn TileMap, viewer: IVec2) -> Tiles {
        map.bounds().tiles().filter(|&tile| self.sees(map, viewer, tile)).map(Into::into).collect()
    }

    pub fn sees(&self, map: &dyn TileMap, viewer: IVec2, target: IVec2) -> bool {
        let (width, height) = (self.body.0 as i32, self.body.1 as i32);
        let mut eyes = (0..width * height)
            .filter_map(|i| viewer.checked_add(IVec2::new(i % width, i / width)));
        eyes.any(|eye| {
            map.bounds().contains(eye)
                && map.bounds().contains(target)
                && self.covers(target - eye)
                && rays(eye, target, map.is_opaque(target)).any(|path| self.reaches(map, &path))
        })
    }

    /// Whether range and cone accept an offset.
    pub fn covers(&self, offset: IVec2) -> bool {
        let (x, y, r) =
            (i64::from(offset.x).abs(), i64::from(offset.y).abs(), i64::from(self.radius));
        let in_range = match self.shape {
            RangeShape::Circle => x * x + y * y <= r * r,
            RangeShape::Rounded => x * x + y * y <= r * r + r,
            RangeShape::Square => x.max(y) <= r,
            RangeShape::Diamond => x + y <= r,
            other => panic!("the oracle does not know {other:?}"),
        };
        let in_cone = |(facing, degrees): (IVec2, u32)| {
            let angle = f64::from(facing.perp_dot(offset)).atan2(facing.dot(offset).into());
            // The documented margin for rounded facings.
            angle.abs().to_degrees() <= f64::from(degrees) / 2.0 + 0.000_05
        };
        in_range && (offset == IVec2::ZERO || self.cone.is_none_or(in_cone))
    }

    /// Whether a ray along `path` gets to its last tile.
    pub fn reaches(&self, map: &dyn TileMap, path: &[IVec2]) -> bool {
        let between = path.get(1..path.len() - 1).unwrap_or_default();
        between.iter().all(|&tile| !map.is_opaque(tile))
            && between.iter().map(|&tile| u32::from(map.haze(tile))).sum::<u32>() <= self.haze_limit
            && path.windows(2).all(|step| !self.is_step_blocked(map, step[0], step[1]))
    }

    fn is_step_blocked(&self, map: &dyn TileMap, from: IVec2, to: IVec2) -> bool {
        let closed = |a, b| map.has_thin_wall(Edge::between(a, b));
        if from.x == to.x || from.y == to.y {
            return closed(from, to);
        }
        let sides = [IVec2::new(from.x, to.y), IVec2::new(to.x, from.y)];
        let fenced = sides.map(|side| closed(from, side) || closed(side, to));
        let walled = sides.map(|side| map.is_opaque(side));
        let both_ways_shut = (fenced[0] || walled[0]) && (fenced[1] || walled[1]);
        let neither_fenced = !fenced[0] && !fenced[1];
        both_ways_shut && (!neither_fenced || self.corners == Corners::Sealed && !map.is_opaque(to))
    }
}

/// The two lanes and, if `all`, a ray on either side of every slope at which some tile changes.
pub fn rays(eye: IVec2, target: IVec2, all: bool) -> impl Iterator<Item = Vec<IVec2>> {
    let offset = target - eye;
    let (forward, across) = if offset.x.abs() >= offset.y.abs() {
        (IVec2::X * offset.x.signum(), IVec2::Y)
    } else {
        (IVec2::Y * offset.y.signum(), IVec2::X)
    };
    let (depth, column) = (offset.dot(forward), offset.dot(across));

    let mut slopes = vec![(column, depth.max(1))];
    for k in (1..=depth).filter(|_| all) {
        let near = column * k / depth;
        let borders = (near - 1..=near + 2).map(|m| (2 * m - 1, 2 * k));
        slopes.extend(borders.filter(|(p, q)| p.abs() < *q));
    }
    let sided = slopes.into_iter().flat_map(|slope| [(slope, 0), (slope, 1)]);
    let column_at =
        |((p, q), below): ((i32, i32), i32), k: i32| (2 * p * k + q - below).div_euclid(2 * q);
    sided.filter(move |&ray| depth == 0 || column_at(ray, depth) == column).map(move |ray| {
        (0..=depth).map(|k| eye + (forward * k + across * column_at(ray, k))).collect()
    })
}
