//! Hexagons and wrapping.

use gridsight::{
    Bounds, FnMap, FogOfWar, HexLayout, IVec2, Light, Lighting, LineError, MapLayers, OpacityMap,
    RayCast, Sight, TileMap, Tiling, TilingError, Vec2, Wrap,
};
use proptest::prelude::*;

use crate::support::geometry::{Geometry, HEX_SIDES, wide};
use crate::support::world::{LAYOUTS, worlds};
use crate::support::{boxed, distinct, pairs, picture::Picture, seeded};

fn open(layout: HexLayout) -> impl TileMap {
    boxed(FnMap::new(Bounds::ENDLESS, |_| false).with_tiling(Tiling::hex(layout)).unwrap())
}

fn on(text: &str, tiling: impl Fn(Bounds) -> Tiling) -> Picture {
    let mut picture = Picture::new(text);
    picture.map.set_tiling(tiling(picture.map.bounds())).unwrap();
    picture
}

#[test]
fn known_views_on_hexagons() {
    for layout in LAYOUTS {
        assert_eq!(
            [3, 7].map(|radius| Sight::new(radius).fov(&open(layout), (-3, 5)).len()),
            [37, 169]
        );
        for side in HEX_SIDES {
            let cone = |(degrees, radius)| {
                Sight::new(radius)
                    .with_cone(side.as_vec2(), degrees)
                    .unwrap()
                    .fov(&open(layout), (4, -1))
                    .len()
            };
            assert_eq!([(60.0, 2), (120.0, 1)].map(cone), [5, 4]);
        }
    }
    for (map, seen) in [
        ("...../.@#../.....", "....?/.@#??/....?"),
        ("@#./.../...", "@#?/..?/..."),
        ("@.../#.../....", "@.../#.../???."),
    ] {
        assert_eq!(on(map, |_| Tiling::hex(HexLayout::OddRows)).seen_by(Sight::unlimited()), seen);
    }
}

#[test]
fn known_views_round_a_seam() {
    let cylinder = |bounds| Tiling::SQUARE.wrapping(bounds, Wrap::X).unwrap();
    assert_eq!(on("@.#.....", cylinder).seen_by(Sight::unlimited()), "@.#?....");
    let (picture, mut fog, mut lighting) =
        (on("@.......", cylinder), FogOfWar::new(), Lighting::new());
    assert_eq!(picture.seen_by(Sight::new(2)), "@..???..");
    fog.add_viewer((0, 0), Sight::new(2));
    lighting.add_light((0, 0), Light::new(Sight::new(2), [90; 3]));
    fog.update(&picture.map);
    lighting.update(&picture.map);
    assert!(fog.visible().map(|tile| tile.x).eq([0, 1, 2, 6, 7]));
    assert!((0..8).filter(|&x| lighting.is_lit((x, 0))).eq([0, 1, 2, 6, 7]));
    assert_eq!([6, 7].map(|x| lighting.level((x, 0))), [2, 1].map(|x| lighting.level((x, 0))));
}

#[test]
fn a_shot_tells_the_sides_that_it_met_on_hexagons_and_at_a_seam() {
    // (0, 0), (0, 1) and (1, 2) lie along the axial direction (0, 1).
    let hexagons = on("@../.../.#.", |_| Tiling::hex(HexLayout::OddRows));
    let cylinder = on("@.....#.", |bounds| Tiling::SQUARE.wrapping(bounds, Wrap::X).unwrap());
    for (map, path, normal) in [
        (hexagons.map, [(0, 0), (0, 1), (1, 2)], IVec2::NEG_Y),
        (cylinder.map, [(0, 0), (7, 0), (6, 0)], IVec2::X),
    ] {
        let bolt = Sight::new(5).line_of_fire_through(&map, path[0], path[1]);
        assert_eq!((pairs(bolt.path()), bolt.normal()), (path.to_vec(), Some(normal)));
        assert_eq!(bolt.edges(&map).next(), map.tiling().edge(path[0], path[1]));
    }
}

#[test]
fn a_wrap_that_cannot_work_names_its_cause() {
    let (rows, size) = (Tiling::hex(HexLayout::OddRows), Bounds::from_size);
    assert_eq!(
        Tiling::hex(HexLayout::Axial).wrapping(size(4, 4), Wrap::X),
        Err(TilingError::AxialWraps)
    );
    assert_eq!(Tiling::SQUARE.wrapping(size(9, 2), Wrap::Both), Err(TilingError::SideTooShort(2)));
    assert_eq!(Tiling::SQUARE.wrapping(Bounds::ENDLESS, Wrap::Y), Err(TilingError::EndlessSide));
    assert_eq!(rows.wrapping(size(4, 5), Wrap::Y), Err(TilingError::OddSide(5)));
    assert_eq!(
        Tiling::hex(HexLayout::EvenColumns).wrapping(size(5, 4), Wrap::X),
        Err(TilingError::OddSide(5))
    );

    let (tiling, mut map) = (
        rows.wrapping(size(5, 5), Wrap::X).unwrap(),
        Picture::new("...../...../...../...../.....").map,
    );
    let error = OpacityMap::new(size(5, 6)).with_tiling(tiling).err().unwrap();
    assert_eq!(
        error.to_string(),
        "the tiling wraps around [0, 0]..[5, 5], but the map spans [0, 0]..[5, 6]"
    );
    let seam = tiling.edge((4, 1), (0, 2)).unwrap();
    map.set_tiling(tiling).unwrap();
    map.set_low_wall(seam, 3);
    assert_eq!(map.set_tiling(rows), Err(TilingError::WallWithoutEdge(seam)));
    assert_eq!(
        RayCast::new(Vec2::ONE, Vec2::X).unwrap().first_hit(&map),
        Err(LineError::NotSquare)
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_tiling_knows_its_geometry(world in worlds(14), at in any::<(u16, u16)>(), radius in 0..9_u32) {
        let (tiling, geometry, a) = (world.tiling, Geometry::of(&world), world.tile_at(at));
        let steps = |b| geometry.courses(geometry.offsets(a, b)[0]).next().unwrap().depth as u32;
        let within = |least: u32, most: u32| distinct(world.bounds.tiles().filter(|&b| (least..=most).contains(&steps(b))));
        let on_map = |tile: &IVec2| tiling.wrap().is_some() || world.bounds.contains(*tile);
        prop_assert_eq!(distinct(tiling.disc(a, radius).filter(on_map)), within(0, radius));
        prop_assert_eq!(distinct(tiling.ring(a, radius).filter(on_map)), within(radius, radius));
        prop_assert_eq!(distinct(tiling.neighbours(a).filter(on_map)), within(1, 1));
        for b in world.bounds {
            prop_assert_eq!(tiling.distance(a, b), steps(b));
            prop_assert!(geometry.offsets(a, b).contains(&tiling.facing(a, b).as_ivec2()));
            prop_assert_eq!(tiling.edge(a, b).is_some(), geometry.length_squared(geometry.offsets(a, b)[0]) == 1);
            let line: Vec<_> = tiling.line(a, b).collect();
            prop_assert_eq!(pairs(tiling.line(b, a).rev()), pairs(line.iter().copied()));
            prop_assert_eq!((line.len() as u32, line[0], line[line.len() - 1]), (steps(b) + 1, a, b));
            prop_assert!(line.windows(2).all(|step| tiling.distance(step[0], step[1]) == 1));
        }
        if tiling.wrap().is_some() {
            let off = world.bounds.max();
            prop_assert_eq!(tiling.disc(off, radius).chain(tiling.line(a, off)).chain(tiling.line(off, a)).next(), None);
        }
    }

    #[test]
    fn an_area_is_wrapped_tile_for_tile(world in worlds(14), at in any::<(u16, u16)>(), radius in 0..9_u32) {
        let (area, geometry) = (Bounds::around(world.tile_at(at), radius), Geometry::of(&world));
        let on_map = world.tiling.wrap_area(area).flatten().filter(|&tile| world.bounds.contains(tile));
        let expected = area.tiles().filter_map(|tile| geometry.tile(wide(tile)));
        prop_assert_eq!(distinct(on_map), expected.map(Into::into).collect());
    }

    #[test]
    fn a_point_lies_in_the_tile_whose_centre_is_nearest(layout in 0..6_usize, point in (-9.0..9.0_f32, -9.0..9.0_f32)) {
        let (tiling, point) = (LAYOUTS.get(layout).copied().map_or(Tiling::SQUARE, Tiling::hex), Vec2::from(point));
        let tile = tiling.tile_at(point).unwrap();
        for other in tiling.neighbours(tile) {
            prop_assert!(tiling.centre(other).distance(point) >= tiling.centre(tile).distance(point) - 1e-4);
            prop_assert_eq!((tiling.centre(other).distance(tiling.centre(tile)) - 1.0).abs() < 1e-4, tiling.edge(tile, other).is_some());
        }
        prop_assert_eq!([Vec2::NAN, Vec2::splat(1e10)].map(|point| tiling.tile_at(point)), [None; 2]);
    }
}
