//! Random maps and sights.

use gridsight::{Bounds, Corners, Edge, IVec2, RangeShape, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use super::{noise, oracle::Rules};

/// A map as a game would write it. It fails the test when asked about a tile outside it.
#[derive(Clone, Copy, Debug)]
pub struct World {
    pub bounds: Bounds,
    pub seed: u64,
    /// Each in tiles (or edges) per thousand.
    pub walls: u64,
    pub smoke: u64,
    pub fences: u64,
}

impl World {
    pub fn pillars(bounds: Bounds, walls: u64) -> Self {
        Self { bounds, seed: 7, walls, smoke: 0, fences: 0 }
    }

    fn roll(&self, tile: IVec2, channel: u64) -> u64 {
        assert!(self.bounds.contains(tile), "the map was asked about {tile}");
        noise(self.seed, tile, channel) % 1000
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
        self.roll(tile, 0) < self.walls
    }

    fn haze(&self, tile: IVec2) -> u8 {
        if self.roll(tile, 1) < self.smoke {
            [1, 40, 85, 128, 255][self.roll(tile, 2) as usize % 5]
        } else {
            0
        }
    }

    fn has_thin_wall(&self, edge: Edge) -> bool {
        let [low, high] = edge.tiles();
        assert!(self.bounds.contains(high), "the map was asked about {edge:?}");
        self.roll(low, 3 + u64::from(edge.is_vertical())) < self.fences
    }
}

/// Maps up to `side` tiles a side, anywhere in `i32`, from open ground to thickets.
pub fn worlds(side: i32) -> impl Strategy<Value = World> {
    let start = move || prop_oneof![6 => -70..70, 1 => Just(i32::MIN), 1 => Just(i32::MAX)];
    let size = move || prop_oneof![1 => 1..=side, 2 => side / 2..=side];
    let extra = || select(vec![0, 0, 0, 3, 30, 200]);
    let walls = select(vec![0, 3, 15, 50, 100, 300]);
    ((start(), start()), (size(), size()), any::<u64>(), walls, extra(), extra()).prop_map(
        |(start, size, seed, walls, smoke, fences)| {
            let min = IVec2::from(start).min(IVec2::MAX - IVec2::from(size));
            World { bounds: Bounds::new(min, min + IVec2::from(size)), seed, walls, smoke, fences }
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
    let corners = select(vec![Corners::Open, Corners::Open, Corners::Sealed]);
    let haze_limit = select(vec![255, 255, 0, 127, 600, u32::MAX]);
    let facing =
        (-9..=9, -9..=9).prop_map(IVec2::from).prop_filter("a direction", |&v| v != IVec2::ZERO);
    let degrees = prop_oneof![0..=360_u32, select(vec![0, 90, 180, 270])];
    let cone = proptest::option::weighted(0.3, (facing, degrees));
    let body = prop_oneof![5 => Just((1, 1)), 1 => (1..=3_u32, 1..=3_u32)];
    (radii(), shape, corners, haze_limit, cone, body).prop_map(
        |(radius, shape, corners, haze_limit, cone, body)| Rules {
            radius,
            shape,
            corners,
            haze_limit,
            cone,
            body,
        },
    )
}

/// A map, a sight and a viewer on the map.
pub fn scenes(side: i32) -> impl Strategy<Value = (World, Rules, IVec2)> {
    (worlds(side), rules(), any::<(u16, u16)>())
        .prop_map(|(world, rules, at)| (world, rules, world.tile_at(at)))
}
