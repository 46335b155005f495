//! Maps in, views out. `@` is the viewer, `#` opaque, `~` has haze 128, `?` is not seen.

use gridsight::{
    Bounds, Corners, Edge, Fov, IVec2, OpacityMap, RangeShape, Sight, TerrainMap, Vec2,
};

use crate::support::{Tiles, distinct, picture::Picture};

#[track_caller]
fn check(sight: Sight, map: &str, expected: &str) {
    let picture = Picture::new(&map.replace('/', "\n"));
    assert_eq!(picture.seen_by(sight).replace('\n', "/"), expected);
}

fn open() -> Sight {
    Sight::unlimited().with_corners(Corners::Open)
}

fn open_ground(sight: Sight) -> Tiles {
    distinct(&sight.fov(&OpacityMap::new(Bounds::around((0, 0), 70)), (0, 0)))
}

#[test]
fn one_whole_lane_must_be_clear() {
    for (map, expected) in [
        ("@####/.....", "@#???/...??"),
        (".####/....@", "?####/....@"),
        ("@.#../.....", "@.#??/....."),
        ("@..../..#..", "@..../..#?."),
        ("@..../..##.", "@..../..##?"),
        ("@..../.#.#./.....", "@..../.#.#?/..???"),
        ("@#.../...../...#.", "@#???/...??/...#?"),
        ("...#@/...../.#...", "???#@/??.../?#..."),
    ] {
        check(Sight::unlimited(), map, expected);
    }
}

#[test]
fn sealed_corners_close_diagonal_gaps_but_not_rooms() {
    check(open(), "@#./#../...", "@#?/#../?..");
    check(Sight::unlimited(), "@#./#../...", "@#?/#??/???");
    check(Sight::unlimited(), "#####/#...#/#.@.#/#####", "#####/#...#/#.@.#/#####");
}

#[test]
fn walls_have_no_holes() {
    let corridor = "###############/#......@......#/###############";
    check(Sight::unlimited(), corridor, corridor);
    let Picture { map, viewer, .. } = Picture::new(&corridor.replace('/', "\n"));
    for radius in 2..=9 {
        let in_range = map
            .bounds()
            .tiles()
            .filter(|tile| tile.distance_squared(viewer) <= radius * radius + radius);
        assert_eq!(distinct(&Sight::new(radius as u32).fov(&map, viewer)), distinct(in_range));
    }
}

#[test]
fn haze_adds_up_against_the_limit() {
    check(Sight::unlimited(), "@.~.~..", "@.~.~??");
    check(Sight::unlimited().with_haze_limit(256), "@.~.~..", "@.~.~..");
    check(Sight::unlimited().with_haze_limit(127), "@.~.~..", "@.~????");
}

#[test]
fn thin_walls() {
    for (closed_rows, expected) in [(0..3, "@.??\n..??\n..??"), (0..1, "@.??\n....\n....")] {
        let mut picture = Picture::new("@...\n....\n....");
        for y in closed_rows {
            picture.map.set_thin_wall(Edge::between((1, y), (2, y)), true);
        }
        assert_eq!(picture.seen_by(Sight::unlimited()), expected);
    }
}

#[test]
fn open_maps_are_seen_whole_from_every_tile() {
    for (width, height) in [(9, 2), (2, 9), (3, 3), (1, 1), (130, 3), (3, 130)] {
        let map = TerrainMap::new(Bounds::from_size(width, height));
        for viewer in map.bounds() {
            assert_eq!(distinct(&Sight::unlimited().fov(&map, viewer)), distinct(map.bounds()));
        }
    }
}

#[test]
fn range_shapes() {
    use RangeShape::*;
    let counts = [Circle, Rounded, Square, Diamond]
        .map(|shape| open_ground(Sight::new(5).with_shape(shape)).len());
    assert_eq!(counts, [81, 97, 121, 61]);
    assert_eq!(open_ground(Sight::new(0)), Tiles::from([(0, 0)]));
}

#[test]
fn right_angled_cones_hold_their_edges_exactly() {
    for facing in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y, IVec2::new(2, 1)] {
        let circle = open_ground(Sight::new(60));
        let part = |keep: fn(i32, i32) -> bool| -> Tiles {
            let keep = |&&tile: &&(i32, i32)| {
                keep(facing.dot(tile.into()), facing.perp_dot(tile.into()).abs())
            };
            circle.iter().filter(keep).copied().collect()
        };
        let cone =
            |degrees| open_ground(Sight::new(60).with_cone(facing.as_vec2(), degrees).unwrap());
        // The lanes along (2, 1) are half a tile to either side at every other depth.
        let on_lanes = if facing.x == 2 {
            part(|ahead, aside| ahead >= 0 && aside <= 1)
        } else {
            part(|ahead, aside| ahead >= 0 && aside == 0)
        };
        assert_eq!(cone(0.0), on_lanes);
        assert_eq!(cone(90.0), part(|ahead, aside| ahead >= aside));
        assert_eq!(cone(180.0), part(|ahead, _| ahead >= 0));
        assert_eq!(cone(270.0), part(|ahead, aside| ahead >= -aside));
    }
}

#[test]
fn a_facing_from_an_angle_keeps_its_edge_tiles() {
    for quarter_turns in 0..8_u8 {
        let facing = Vec2::from_angle(f32::from(quarter_turns) * std::f32::consts::FRAC_PI_2);
        let [rounded, exact] =
            [facing, facing.round()].map(|facing| Sight::new(60).with_cone(facing, 90.0).unwrap());
        assert_eq!(open_ground(rounded), open_ground(exact));
    }
}

#[test]
fn cones_compare_by_meaning() {
    let sight = Sight::new(8);
    assert_eq!(sight.with_cone((3.0, 1.0), 360.0), Ok(sight));
    assert_eq!(sight.with_facing(Vec2::Y), Ok(sight));
    assert_eq!(
        sight.with_cone(Vec2::X, 70.0).unwrap().with_facing((0.0, 5.0)),
        sight.with_cone(Vec2::Y, 70.0)
    );
}

#[test]
fn a_viewer_outside_the_map_leaves_no_stale_view() {
    let map = OpacityMap::new(Bounds::from_size(50, 50));
    let mut fov = Sight::new(30).fov(&map, (1, 1));
    Sight::new(30).fov_into(&map, (-1, 0), &mut fov);
    assert_eq!((fov.len(), fov.contains((1, 1)), fov.contains((-1, 0))), (0, false, false));
    assert_eq!(fov, Fov::default());
}

#[test]
fn a_view_prints_as_a_picture() {
    let cross = Sight::new(1).with_shape(RangeShape::Circle);
    let fov = cross.fov(&OpacityMap::new(Bounds::from_size(3, 2)), (1, 0));
    assert_eq!(format!("{fov:?}"), "Fov of 4 tiles in [0, 0]..[3, 2]\n...\n?.?");
}

#[test]
fn solid_corners() {
    let (open, solid) = (open(), Sight::unlimited().with_corners(Corners::Solid));
    let mut fenced = Picture::new("@../...");
    fenced.map.set_thin_wall(Edge::between((1, 0), (1, 1)), true);
    assert_eq!([open, solid].map(|sight| fenced.seen_by(sight)), ["@../...", "@../..?"]);
    assert_eq!(
        [open, solid].map(|sight| Picture::new("@#./...").seen_by(sight)),
        ["@#?/...", "@#?/..?"]
    );
    assert_eq!(Picture::new("@#./.../...").seen_by(solid), "@#?/..?/...");
    assert_eq!(Picture::new("@#./#../...").seen_by(solid), "@#?/#??/???");
    for room in ["#####/#...#/#.@.#/#####", "###############/#......@......#/###############"] {
        assert_eq!(Picture::new(room).seen_by(solid), room);
    }
}

#[test]
fn a_cone_by_touch_is_in_one_piece() {
    let map = OpacityMap::new(Bounds::around((0, 0), 12));
    let shotgun = Sight::new(6).with_cone(Vec2::X, 60.0).unwrap();
    let sides = |sight: Sight| [(1, -1), (1, 1)].map(|tile| sight.can_see(&map, (0, 0), tile));
    assert_eq!([shotgun, shotgun.cone_by_touch()].map(sides), [[false; 2], [true; 2]]);
    for (turn, degrees) in
        (0..200).flat_map(|turn| [0.0, 3.0, 30.0].map(|degrees| (turn as f32, degrees)))
    {
        let fov = Sight::new(12)
            .with_cone(Vec2::from_angle(turn), degrees)
            .unwrap()
            .cone_by_touch()
            .fov(&map, (0, 0));
        let is_nearer = |a: IVec2, b: IVec2| a.abs().max_element() < b.abs().max_element();
        let is_joined = |tile| {
            Bounds::around(tile, 1)
                .tiles()
                .any(|other| is_nearer(other, tile) && fov.contains(other))
        };
        assert!(
            fov.len() > 8 && fov.iter().all(|tile| tile == IVec2::ZERO || is_joined(tile)),
            "{fov:?}"
        );
    }
}
