//! doryen-fov, shadowcast, adam_fov_rs and hexx.

use coord_2d::{ICoord, UCoord};
use doryen_fov::{FovAlgorithm, FovRecursiveShadowCasting, FovRestrictive, MapData};
use gridsight::{Bounds, FnMap, HexLayout, IVec2, MapLayers, RangeShape, Sight, Tiling};
use shadowcast::vision_distance;

use crate::{BOUNDS, MIDDLE, Tiles, open_ground, seen_on_open_ground};

fn doryen(mut algorithm: impl FovAlgorithm, radius: u32) -> Tiles {
    let mut map = MapData::new(BOUNDS.width() as usize, BOUNDS.height() as usize);
    map.transparent.fill(true);
    algorithm.compute_fov(&mut map, MIDDLE.x as usize, MIDDLE.y as usize, radius as usize, true);
    BOUNDS.tiles().filter(|tile| map.is_in_fov(tile.x as usize, tile.y as usize)).collect()
}

#[test]
fn doryen_has_a_circle_or_a_square_and_zero_for_no_limit() {
    for radius in 1..14 {
        let circle = Sight::new(radius).with_shape(RangeShape::Circle);
        let square = circle.with_shape(RangeShape::Square);
        assert_eq!(doryen(FovRecursiveShadowCasting::new(), radius), seen_on_open_ground(circle));
        assert_eq!(doryen(FovRestrictive::new(), radius), seen_on_open_ground(square));
    }
    assert_eq!(
        doryen(FovRecursiveShadowCasting::new(), 0),
        seen_on_open_ground(Sight::unlimited())
    );
}

/// A grid in which every tile has the same opacity, but for the viewer's.
struct Mist(u8);

impl shadowcast::InputGrid for Mist {
    type Grid = ();
    type Opacity = u8;

    fn size(&self, (): &()) -> UCoord {
        UCoord::new(BOUNDS.width(), BOUNDS.height())
    }

    fn get_opacity(&self, (): &(), _: ICoord) -> u8 {
        self.0
    }
}

fn shadowcast(mist: Mist, range: impl shadowcast::VisionDistance, visibility: u8) -> Tiles {
    let mut seen = Tiles::new();
    let (viewer, mut context) = (ICoord::new(MIDDLE.x, MIDDLE.y), shadowcast::Context::default());
    context.for_each_visible(viewer, &mist, &(), range, visibility, |tile, _, _| {
        seen.insert(IVec2::new(tile.x, tile.y));
    });
    seen
}

#[test]
fn shadowcast_has_our_range_shapes() {
    for radius in 1..14 {
        let ours = |shape| seen_on_open_ground(Sight::new(radius).with_shape(shape));
        let theirs = [
            shadowcast(Mist(0), vision_distance::Circle::new(radius), 255),
            shadowcast(Mist(0), vision_distance::Square::new(radius), 255),
            shadowcast(Mist(0), vision_distance::Diamond::new(radius), 255),
        ];
        assert_eq!(theirs, [RangeShape::Circle, RangeShape::Square, RangeShape::Diamond].map(ours));
    }
}

#[test]
fn the_visibility_of_shadowcast_is_one_above_the_haze_limit() {
    for (opacity, visibility) in [(50, 200), (50, 201), (85, 255), (255, 255)] {
        let sight = Sight::new(13)
            .with_shape(RangeShape::Circle)
            .with_haze_limit(u32::from(visibility) - 1);
        let ours: Tiles = sight.fov(&open_ground().with_haze(|_| opacity), MIDDLE).iter().collect();
        let theirs = shadowcast(Mist(opacity), vision_distance::Circle::new(13), visibility);
        assert_eq!(ours, theirs, "opacity {opacity} of {visibility}");
    }
}

#[test]
fn adam_fov_has_our_circle_and_points_of_another_glam() {
    for radius in 0..14 {
        let mut theirs = Tiles::new();
        let size = [BOUNDS.width(), BOUNDS.height()];
        let mark = |tile: adam_fov_rs::IVec2| _ = theirs.insert(tile.to_array().into());
        adam_fov_rs::compute_fov(MIDDLE.to_array(), radius as usize, size, |_| false, mark);
        let circle = Sight::new(radius).with_shape(RangeShape::Circle);
        assert_eq!(theirs, seen_on_open_ground(circle));
    }
}

#[test]
fn hexx_has_our_range_and_leaves_out_the_walls() {
    let tile_of = |hex: hexx::Hex| IVec2::new(hex.x, hex.y);
    let tiling = Tiling::hex(HexLayout::Axial);
    for radius in 0..9 {
        let is_wall = |tile: IVec2| tiling.distance(IVec2::ZERO, tile) == 6;
        let map = FnMap::new(Bounds::ENDLESS, is_wall).with_tiling(tiling).unwrap();
        let ours = Sight::new(radius).fov(&map, (0, 0));
        let theirs =
            hexx::algorithms::range_fov(hexx::Hex::ZERO, radius, |hex| is_wall(tile_of(hex)));
        let floor: Tiles = ours.iter().filter(|&tile| !is_wall(tile)).collect();
        assert_eq!(floor, theirs.into_iter().map(tile_of).collect());
        assert_eq!(ours.len() > floor.len(), radius >= 6);
    }
}
