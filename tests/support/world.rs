//! Random maps and sights.

use gridsight::{Bounds, Corners, Edge, HexLayout, IVec2, RangeShape, TileMap, Tiling, Wrap};
use proptest::prelude::*;
use proptest::sample::select;

use super::geometry::{Geometry, HEX_SIDES};
use super::noise;
use super::oracle::{Mode, OracleMap, Rules};

pub const LAYOUTS: [HexLayout; 5] = [
    HexLayout::Axial,
    HexLayout::OddRows,
    HexLayout::EvenRows,
    HexLayout::OddColumns,
    HexLayout::EvenColumns,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relief {
    Flat,
    /// A few tiles stand out of flat ground, or lie below it.
    Bumps,
    /// Raised, with a few low bumps and shallow dips, which most rays pass over.
    Plateau,
    Rolling,
    Terraces,
    /// Each tile has a height of its own, so that many corners lie between two cliffs.
    Crags,
    /// The ends of `i16` and `u16`.
    Extreme,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Wall,
    Haze,
    ThinWall,
    LowWall,
    Bump,
    Pit,
}

/// One or two features of one kind. On a crowded map, a feature that the library overlooks is
/// hidden by the others, which send it down the careful path anyway.
#[derive(Clone, Copy, Debug)]
pub struct LoneFeatures {
    feature: Feature,
    /// The tile of each, and the neighbour across the edge that a thin or low wall stands on.
    spots: [(IVec2, Option<IVec2>); 2],
}

impl LoneFeatures {
    /// Each spot is a tile and the number of one of its sides. The two may be the same.
    pub fn new(world: &World, feature: Feature, spots: [(IVec2, usize); 2]) -> Self {
        let geometry = Geometry::of(world);
        let square_sides = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
        let sides = if geometry.layout.is_some() { &HEX_SIDES[..] } else { &square_sides };
        let spots =
            spots.map(|(tile, side)| (tile, geometry.moved(tile, sides[side % sides.len()])));
        Self { feature, spots }
    }
}

/// A map as a game would write it. It fails the test when asked about a tile or an edge that it lacks.
#[derive(Clone, Copy, Debug)]
pub struct World {
    pub bounds: Bounds,
    pub seed: u64,
    /// Each in tiles (or edges) per thousand.
    pub walls: u64,
    pub smoke: u64,
    pub fences: u64,
    pub low_walls: u64,
    /// The heights that its haze has, one in each tile.
    pub haze_heights: &'static [u16],
    pub relief: Relief,
    pub tiling: Tiling,
    pub lone: Option<LoneFeatures>,
}

impl World {
    pub fn pillars(bounds: Bounds, walls: u64) -> Self {
        Self {
            bounds,
            seed: 7,
            walls,
            smoke: 0,
            fences: 0,
            low_walls: 0,
            haze_heights: &[u16::MAX],
            relief: Relief::Flat,
            tiling: Tiling::SQUARE,
            lone: None,
        }
    }

    /// Only its opaque tiles, on squares.
    pub fn bare(self) -> Self {
        let lone = self.lone.filter(|lone| lone.feature == Feature::Wall);
        Self { seed: self.seed, lone, ..Self::pillars(self.bounds, self.walls) }
    }

    /// With fewer of all that is in the way.
    pub fn thinned(self, by: u64) -> Self {
        let [walls, smoke, fences, low_walls] =
            [self.walls, self.smoke, self.fences, self.low_walls].map(|odds| odds / by);
        Self { walls, smoke, fences, low_walls, ..self }
    }

    fn roll(&self, tile: IVec2, channel: u64) -> u64 {
        assert!(self.bounds.contains(tile), "the map was asked about {tile}");
        noise(self.seed, tile, channel) % 1000
    }

    fn has_lone(&self, feature: Feature, tile: IVec2) -> bool {
        let is_here = |lone: LoneFeatures| lone.spots.iter().any(|spot| spot.0 == tile);
        self.lone.is_some_and(|lone| lone.feature == feature && is_here(lone))
    }

    fn has_lone_between(&self, feature: Feature, a: IVec2, b: IVec2) -> bool {
        let is_here = |lone: LoneFeatures| {
            lone.spots.contains(&(a, Some(b))) || lone.spots.contains(&(b, Some(a)))
        };
        self.lone.is_some_and(|lone| lone.feature == feature && is_here(lone))
    }

    /// The same from either side.
    fn roll_edge(&self, a: IVec2, b: IVec2, channel: u64) -> u64 {
        let (a, b) = if (a.y, a.x) < (b.y, b.x) { (a, b) } else { (b, a) };
        assert!(self.bounds.contains(b), "the map was asked about the edge from {a} to {b}");
        self.roll(a, channel + 16 * u64::from((b.x & 15 | (b.y & 15) << 4) as u8))
    }

    fn tiles_of(&self, edge: Edge) -> [IVec2; 2] {
        let [a, b] = edge.tiles();
        assert!(
            a.manhattan_distance(b) == 1 || self.tiling.edge(a, b).is_some(),
            "{edge:?} is no edge"
        );
        [a, b]
    }

    /// The tile at two fractions of the map's size, out of 2^16.
    pub fn tile_at(&self, (x, y): (u16, u16)) -> IVec2 {
        let part = |size: u32, fraction: u16| ((size * u32::from(fraction)) >> 16) as i32;
        self.bounds.min() + IVec2::new(part(self.bounds.width(), x), part(self.bounds.height(), y))
    }
}

impl TileMap for World {
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.roll(tile, 0) < self.walls || self.has_lone(Feature::Wall, tile)
    }

    fn haze(&self, tile: IVec2) -> u8 {
        match self.smoke {
            _ if self.has_lone(Feature::Haze, tile) => 255,
            0 => 0,
            1000 => (self.roll(tile, 1) % 4) as u8,
            odds if self.roll(tile, 1) < odds => {
                [1, 40, 85, 128, 255][self.roll(tile, 2) as usize % 5]
            }
            _ => 0,
        }
    }

    fn haze_height(&self, tile: IVec2) -> u16 {
        match self.haze_heights {
            &[height] => height,
            heights => heights[self.roll(tile, 7) as usize % heights.len()],
        }
    }

    fn has_thin_wall(&self, edge: Edge) -> bool {
        (self.fences > 0 || self.lone.is_some()) && {
            let [a, b] = self.tiles_of(edge);
            self.has_thin_wall_between(a, b)
        }
    }

    fn low_wall(&self, edge: Edge) -> u16 {
        if self.low_walls == 0 && self.lone.is_none() {
            return 0;
        }
        let [a, b] = self.tiles_of(edge);
        self.low_wall_between(a, b)
    }

    fn elevation(&self, tile: IVec2) -> i16 {
        let wave = |at: i32, length: i32| (at.rem_euclid(2 * length) - length).abs() as i16;
        let rolling = || 2 * wave(tile.x, 7) + 3 * wave(tile.y ^ self.seed as i32 & 3, 5) - 14;
        match self.relief {
            _ if self.has_lone(Feature::Bump, tile) => 20,
            _ if self.has_lone(Feature::Pit, tile) => -20,
            Relief::Flat => 0,
            Relief::Bumps => {
                [10, 20, -10, 3].get(self.roll(tile, 6) as usize / 2).copied().unwrap_or(0)
            }
            Relief::Plateau => {
                40 + [2, 5, -3, 9, -12]
                    .get(self.roll(tile, 6) as usize)
                    .filter(|&&rise| rise > -9 || self.seed.is_multiple_of(2))
                    .unwrap_or(&0)
            }
            Relief::Rolling => rolling() + (self.roll(tile, 6) % 3) as i16,
            Relief::Terraces => rolling().div_euclid(10) * 10,
            Relief::Crags => {
                [5, 17, 18, 40, -10].get(self.roll(tile, 6) as usize / 60).copied().unwrap_or(0)
            }
            Relief::Extreme => [i16::MAX, i16::MAX - 1, 0]
                .get(self.roll(tile, 6) as usize / 30)
                .copied()
                .unwrap_or(i16::MIN),
        }
    }

    fn tiling(&self) -> Tiling {
        self.tiling
    }
}

impl OracleMap for World {
    fn has_thin_wall_between(&self, a: IVec2, b: IVec2) -> bool {
        (self.fences > 0 && self.roll_edge(a, b, 3) < self.fences)
            || self.has_lone_between(Feature::ThinWall, a, b)
    }

    fn low_wall_between(&self, a: IVec2, b: IVec2) -> u16 {
        if self.has_lone_between(Feature::LowWall, a, b) {
            return 17;
        }
        let heights =
            if self.relief == Relief::Extreme { [1, 65_534, 65_535] } else { [1, 10, 17] };
        let is_there = self.low_walls > 0 && self.roll_edge(a, b, 4) < self.low_walls;
        if is_there { heights[self.roll_edge(a, b, 5) as usize % 3] } else { 0 }
    }
}

/// On both sides of the heights of sights and of hills, and equal to them.
fn low_haze_heights() -> impl Strategy<Value = &'static [u16]> {
    select(vec![&[5][..], &[17], &[30], &[0, 10, 18, 25], &[12, u16::MAX], &[65_534, 40]])
}

/// Maps up to `side` tiles a side, anywhere in `i32`, on any tiling, from open ground to thickets.
pub fn worlds(side: i32) -> impl Strategy<Value = World> {
    // A lone feature is the more likely to matter the smaller its map is.
    prop_oneof![6 => mixed_worlds(side, 0.3), 1 => sparse_worlds(side), 2 => sparse_worlds(side.min(12))]
}

/// Open ground with just one or two features of one kind.
fn sparse_worlds(side: i32) -> impl Strategy<Value = World> {
    use Feature::*;
    let feature = select(vec![Wall, Haze, ThinWall, ThinWall, LowWall, LowWall, Bump, Pit]);
    let spot = || (any::<(u16, u16)>(), 0..12_usize);
    (mixed_worlds(side, 0.7), feature, spot(), proptest::option::of(spot())).prop_map(
        |(world, feature, first, second)| {
            let World { tiling, haze_heights, .. } = world;
            let open = World { tiling, haze_heights, ..World::pillars(world.bounds, 0) };
            let spots = [first, second.unwrap_or(first)].map(|(at, side)| (open.tile_at(at), side));
            World { lone: Some(LoneFeatures::new(&open, feature, spots)), ..open }
        },
    )
}

/// Features of all kinds at random. `wrap_odds` is the share of the maps that wrap if they can.
fn mixed_worlds(side: i32, wrap_odds: f64) -> impl Strategy<Value = World> {
    use Relief::*;
    let start = move || prop_oneof![6 => -70..70, 1 => Just(i32::MIN), 1 => Just(i32::MAX)];
    let size = move || prop_oneof![1 => 1..=side, 2 => side / 2..=side];
    let extra = || select(vec![0, 0, 0, 0, 3, 30, 200]);
    let smoke = select(vec![0, 0, 0, 0, 0, 3, 30, 200, 1000]);
    let smoke = (smoke, prop_oneof![Just(&[u16::MAX][..]), low_haze_heights()]);
    let obstacles =
        (select(vec![0, 3, 15, 50, 100, 300]), smoke, extra(), prop_oneof![Just(0), extra()]);
    let relief =
        select(vec![Flat, Flat, Flat, Flat, Plateau, Bumps, Rolling, Terraces, Crags, Extreme]);
    let layout = proptest::option::weighted(0.3, select(LAYOUTS.to_vec()));
    let wrap = proptest::option::weighted(wrap_odds, select(vec![Wrap::X, Wrap::Y, Wrap::Both]));
    ((start(), start()), (size(), size()), any::<u64>(), obstacles, relief, layout, wrap).prop_map(
        |(
            start,
            size,
            seed,
            (walls, (smoke, haze_heights), fences, low_walls),
            relief,
            layout,
            wrap,
        )| {
            let min = IVec2::from(start).min(IVec2::MAX - IVec2::from(size));
            let (bounds, flat) = (
                Bounds::new(min, min + IVec2::from(size)),
                layout.map_or(Tiling::SQUARE, Tiling::hex),
            );
            let tiling = wrap.and_then(|wrap| flat.wrapping(bounds, wrap).ok()).unwrap_or(flat);
            let lone = None;
            World {
                bounds,
                seed,
                walls,
                smoke,
                fences,
                low_walls,
                haze_heights,
                relief,
                tiling,
                lone,
            }
        },
    )
}

/// Radii on both sides of every word boundary and of every change of kernel.
fn radii() -> impl Strategy<Value = u32> {
    let boundaries = select(vec![7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 95, 96, 97, 16_384]);
    prop_oneof![1 => 0..40_u32, 2 => boundaries]
}

pub fn rules() -> impl Strategy<Value = Rules> {
    let shape = select(vec![
        RangeShape::Circle,
        RangeShape::Rounded,
        RangeShape::Square,
        RangeShape::Diamond,
    ]);
    let corners = select(vec![Corners::Open, Corners::Sealed, Corners::Sealed, Corners::Solid]);
    let haze_limit = select(vec![254, 255, 0, 127, 600, u32::MAX]);
    let facing =
        (-9..=9, -9..=9).prop_map(IVec2::from).prop_filter("a direction", |&v| v != IVec2::ZERO);
    let degrees = prop_oneof![0..=360_u32, select(vec![0, 10, 59, 60, 90, 180, 270])];
    let cone = (proptest::option::weighted(0.3, (facing, degrees)), prop::bool::weighted(0.3));
    let body = prop_oneof![5 => Just((1, 1)), 1 => (1..=3_u32, 1..=3_u32)];
    let height = || select(vec![0, 2, 10, 17, 17, 60, u16::MAX]);
    let heights = prop_oneof![height().prop_map(|height| (height, height)), (height(), height())];
    let mode = prop_oneof![12 => Just(Mode::Sloped), 4 => Just(Mode::ByLevels), 1 => Just(Mode::Unobstructed)];
    (radii(), shape, corners, haze_limit, cone, body, heights, mode).prop_map(
        |(radius, shape, corners, haze_limit, (cone, by_touch), body, heights, mode)| Rules {
            radius,
            shape,
            corners,
            haze_limit,
            cone,
            by_touch,
            body,
            heights,
            mode,
        },
    )
}

/// A map, a sight and a viewer on the map.
pub fn scenes(side: i32) -> impl Strategy<Value = (World, Rules, IVec2)> {
    (worlds(side), rules(), any::<(u16, u16)>())
        .prop_map(|(world, rules, at)| (world, rules, world.tile_at(at)))
}

/// Scenes in which there is enough low haze to matter.
pub fn smoky_scenes(side: i32) -> impl Strategy<Value = (World, Rules, IVec2)> {
    let heights = select(vec![(17, 17), (17, 4), (60, 17), (2, 40), (0, 0)]);
    (scenes(side), select(vec![30, 200, 500, 1000]), low_haze_heights(), heights).prop_map(
        |((world, rules, viewer), smoke, haze_heights, heights)| {
            (World { smoke, haze_heights, ..world }, Rules { heights, ..rules }, viewer)
        },
    )
}
