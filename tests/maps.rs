//! Bounds, the ready maps, and maps from text.

use std::{rc::Rc, sync::Arc};

use crate::support::{pairs, seeded, world::worlds};
use gridsight::ParseMapErrorKind::*;
use gridsight::{
    Bounds, Diagonals, DistanceMap, Edge, FnMap, Fov, HexLayout, IVec2, MapLayers, Movement,
    Obstructed, OpacityMap, Sight, SliceMap, TerrainMap, TileCoordinates, TileMap, Tiling,
};
use proptest::prelude::*;

const PICTURE: &str = " .#\n#@\n\n.#.";
const MOVING_AI: &str = "type octile\nheight 2\nwidth 4\nmap\n@OT.\nGSW@";

fn rows(text: &str) -> String {
    let printed = format!("{:?}", text.parse::<OpacityMap>().unwrap());
    printed.lines().skip(1).collect::<Vec<_>>().join("/")
}

#[test]
fn the_water_of_a_moving_ai_map_bars_steps_but_not_sight() {
    let map: TerrainMap = "type octile\nheight 1\nwidth 3\nmap\n.W.".parse().unwrap();
    assert!(gridsight::Sight::new(2).can_see(&map, (0, 0), (2, 0)));
    let feet = gridsight::Movement::new(gridsight::Diagonals::Never);
    assert!(feet.find_path(&map, (0, 0), (2, 0)).is_err());
}

#[test]
fn both_formats_are_read() {
    assert_eq!(rows(PICTURE), "..#/#.#/###/.#.");
    assert_eq!(rows(MOVING_AI), "###./...#");
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for text in [PICTURE, MOVING_AI] {
        for ending in ["\n", "\r\n", "\r", "  \n", " \t\r\n", "\r\r\n"] {
            for (before, after) in [("", ""), ("\u{feff}", "\n"), ("\u{feff}\n \n", "\n\n \n")] {
                assert_eq!(
                    rows(&format!("{before}{text}{after}").replace('\n', ending)),
                    rows(text),
                    "{ending:?}"
                );
            }
        }
    }
}

#[test]
fn errors_name_line_column_and_cause() {
    let header = |size: &str, rows: &str| format!("type octile\n{size}\nmap\n{rows}");
    let huge = usize::MAX;
    for (text, line, column, kind) in [
        (String::new(), 1, 1, Empty),
        ("\u{feff} \r\n".into(), 1, 1, Empty),
        ("\r\nLevel 1\r\n##".into(), 2, 1, UnknownCharacter('L')),
        ("##\r#.é".into(), 2, 3, UnknownCharacter('é')),
        ("#\t#".into(), 1, 2, UnknownCharacter('\t')),
        (header("height 1\nwidth 2", ".#"), 5, 2, UnknownCharacter('#')),
        (header("height 2\nwidth 2", "..\n."), 6, 2, WrongWidth { declared: 2, found: 1 }),
        (header("height 1\nwidth 2", "..."), 5, 3, WrongWidth { declared: 2, found: 3 }),
        (header("height 1\nwidth 1", ".\n."), 6, 1, WrongHeight { declared: 1, found: 2 }),
        (
            header(&format!("height {huge}\nwidth 1"), "."),
            6,
            1,
            WrongHeight { declared: huge, found: 1 },
        ),
        (
            header("height -1\nwidth 1", "."),
            2,
            1,
            BadHeader { expected: "`height` and a number above 0" },
        ),
        ("type octile\nheight 1\nwidth 1".into(), 4, 1, BadHeader { expected: "`map`" }),
        (
            ".".repeat(40_000) + &"\n.".repeat(40_000),
            1,
            1,
            TooLarge { width: 40_000, height: 40_001 },
        ),
    ] {
        let error = text.parse::<OpacityMap>().unwrap_err();
        assert_eq!((error.line, error.column, error.kind), (line, column, kind));
    }
    assert_eq!(
        "#x".parse::<OpacityMap>().unwrap_err().to_string(),
        "line 1, column 2: unknown character 'x'"
    );
}

#[test]
fn bounds_hold_at_the_ends_of_i32() {
    assert_eq!(Bounds::ENDLESS.width(), u32::MAX);
    assert!(Bounds::ENDLESS.contains(IVec2::MIN) && !Bounds::ENDLESS.contains((i32::MAX, 0)));
    assert_eq!(Bounds::around((0, 0), u32::MAX), Bounds::ENDLESS);
    assert_eq!(pairs(Bounds::around(IVec2::MAX, 1)), [(i32::MAX - 1, i32::MAX - 1)]);
    assert_eq!(
        [Bounds::new((5, 5), (5, 9)), Bounds::new((9, 9), (0, 0)), Bounds::from_size(3, 0)],
        [Bounds::EMPTY; 3]
    );
    assert_eq!(Bounds::EMPTY.tiles().next(), None);
}

#[test]
fn a_tile_and_its_index_lead_to_each_other() {
    for min in [IVec2::new(-2, 5), IVec2::MIN, IVec2::MAX - 3] {
        let bounds = Bounds::new(min, min + IVec2::new(3, 2));
        for (index, tile) in bounds.tiles().enumerate() {
            assert_eq!((bounds.index_of(tile), bounds.tile_at(index)), (Some(index), Some(tile)));
        }
        assert_eq!((bounds.index_of(bounds.max()), bounds.tile_at(6)), (None, None));
    }
    assert_eq!((Bounds::EMPTY.index_of((0, 0)), Bounds::EMPTY.tile_at(0)), (None, None));
    let last = usize::try_from(Bounds::ENDLESS.area() - 1).ok();
    assert_eq!(Bounds::ENDLESS.index_of(IVec2::MAX - 1), last);
    assert_eq!(Bounds::ENDLESS.index_of(IVec2::MAX), None);
}

#[test]
fn an_endless_map_cannot_be_copied() {
    let error = TerrainMap::from_map(&FnMap::new(Bounds::ENDLESS, |_| false)).unwrap_err();
    assert!(error.to_string().ends_with("above the limit of 1073741824"), "{error}");
}

#[test]
#[should_panic = "tile [3, 0] is outside the map"]
fn editing_outside_the_map_panics() {
    OpacityMap::new(Bounds::from_size(3, 3)).set_opaque((3, 0), true);
}

#[test]
#[should_panic = "the slice has 5 tiles, but the bounds hold 6"]
fn a_slice_must_fill_its_bounds() {
    SliceMap::new(Bounds::from_size(3, 2), &[false; 5], |&tile| tile);
}

#[test]
#[should_panic = "share no side"]
fn an_edge_needs_neighbours() {
    let _ = Edge::between((i32::MIN, 0), (i32::MAX, 0));
}

#[test]
fn pointers_forward_every_provided_method() {
    struct Unusual;
    impl TileMap for Unusual {
        fn bounds(&self) -> Bounds {
            Bounds::from_size(9, 9)
        }
        fn is_opaque(&self, _: IVec2) -> bool {
            false
        }
        fn haze(&self, _: IVec2) -> u8 {
            7
        }
        fn has_thin_wall(&self, _: Edge) -> bool {
            true
        }
        fn elevation(&self, _: IVec2) -> i16 {
            -3
        }
        fn low_wall(&self, _: Edge) -> u16 {
            4
        }
        fn tiling(&self) -> Tiling {
            Tiling::hex(HexLayout::Axial)
        }
        fn opaque_row(&self, _: IVec2, _: u32) -> u64 {
            1
        }
        fn opaque_column(&self, _: IVec2, _: u32) -> u64 {
            2
        }
        fn is_plain(&self, _: Bounds) -> bool {
            true
        }
    }
    let (at, unique) = (IVec2::ZERO, &mut Unusual);
    let obstructed = Obstructed::new(Unusual, |_| false);
    let maps: [&dyn TileMap; 6] = [
        &&Unusual,
        &unique,
        &Box::new(Unusual),
        &Rc::new(Unusual),
        &Arc::new(Unusual),
        &obstructed,
    ];
    for map in maps {
        assert_eq!((map.haze(at), map.opaque_row(at, 2), map.opaque_column(at, 2)), (7, 1, 2));
        assert_eq!(
            (map.elevation(at), map.low_wall(Edge::between(at, (1, 0))), map.tiling()),
            (-3, 4, Unusual.tiling())
        );
        assert!(map.has_thin_wall(Edge::between(at, (1, 0))) && map.is_plain(map.bounds()));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn words_match_tiles_in_every_storage(world in worlds(140), at in any::<(u16, u16)>(), len in 1..=64_u32) {
        let tiles: Vec<_> = world.bounds.tiles().map(|tile| world.is_opaque(tile)).collect();
        let mut edited = OpacityMap::from_fn(world.bounds, |_| true);
        world.bounds.tiles().for_each(|tile| edited.set_opaque(tile, world.is_opaque(tile)));
        prop_assert_eq!(&edited, &OpacityMap::from_map(&world).unwrap());
        let (terrain, slice) = (TerrainMap::from_map(&world).unwrap(), SliceMap::new(world.bounds, &tiles, |&tile| tile));
        let obstructed = Obstructed::new(OpacityMap::new(world.bounds), |tile| world.is_opaque(tile));

        let start = world.tile_at(at);
        let size = (world.bounds.max() - start).min(IVec2::splat(len as i32));
        let word = |step: IVec2, len| (0..len).map(|i| u64::from(world.is_opaque(start + step * i)) << i).sum::<u64>();
        for map in [&world as &dyn TileMap, &edited, &terrain, &slice, &obstructed] {
            prop_assert_eq!(map.opaque_row(start, size.x as u32), word(IVec2::X, size.x));
            prop_assert_eq!(map.opaque_column(start, size.y as u32), word(IVec2::Y, size.y));
        }
        for area in [Bounds::new(start, start + size), Bounds::new(start, start + size.with_y(1))] {
            let walls = terrain.thin_walls().chain(terrain.low_walls().map(|(edge, _)| edge));
            let is_plain = area.tiles().all(|tile| world.haze(tile) == 0 && world.elevation(tile) == 0)
                && !walls.map(Edge::tiles).any(|tiles| tiles.iter().all(|&tile| area.contains(tile)));
            // On other tilings, either may also say no for a wall just behind the area.
            for answer in [terrain.is_plain(area), world.is_plain(area)] {
                prop_assert!(answer == is_plain || (!answer && world.tiling != Tiling::SQUARE));
            }
        }
    }
}

#[test]
fn a_layered_map_is_copy_and_debug_whatever_its_closures_are() {
    let map = FnMap::new(Bounds::from_size(4, 4), |_| false)
        .with_haze(|_| 1)
        .with_thin_walls(|_| true)
        .with_low_walls(|_| 2)
        .with_elevation(|_| 3)
        .with_tiling(Tiling::hex(HexLayout::OddRows))
        .unwrap();
    let copy = map;
    assert_eq!(TerrainMap::from_map(&copy), TerrainMap::from_map(&map));

    let printed = format!("{map:?}");
    for name in ["FnMap", "Layer", "OddRows"] {
        assert!(printed.contains(name), "{printed} lacks {name}");
    }
}

#[test]
fn a_layered_map_has_a_name_and_clones_what_its_closure_owns() {
    use gridsight::{Layer, Layered};

    fn hills(
        heights: Vec<i16>,
    ) -> Layered<OpacityMap, Layer<IVec2, i16, impl Fn(IVec2) -> i16 + Clone>> {
        OpacityMap::new(Bounds::from_size(2, 1))
            .with_elevation(move |tile| heights[tile.x as usize])
    }
    let original = hills(vec![0, 7]);
    let clone = original.clone();
    drop(original);
    assert_eq!(clone.elevation(IVec2::X), 7);
}

#[test]
fn a_layer_replaces_its_own_property_and_keeps_the_others() {
    /// Queries that read a map of 6 by 6 tiles in bulk.
    fn bulk_reads(map: &dyn TileMap) -> Vec<(Fov, DistanceMap)> {
        let (sight, feet) =
            (Sight::new(8).with_haze_limit(5), Movement::new(Diagonals::Never).with_max_climb(3));
        let from = |tile| (sight.fov(map, tile), feet.distances(map, [tile], 99).unwrap());
        map.bounds().tiles().map(from).collect()
    }
    fn check(layered: impl TileMap, expected: &TerrainMap) {
        assert_eq!(&TerrainMap::from_map(&layered).unwrap(), expected);
        assert_eq!(bulk_reads(&layered), bulk_reads(expected));
        assert!(!layered.is_plain(layered.bounds()));
    }
    let edge = Edge::between((1, 1), (1, 2));
    let terrain = |haze, thin_wall, low_wall, elevation| {
        let mut map = TerrainMap::new(Bounds::from_size(6, 6));
        map.set_opaque((1, 1), true);
        map.set_haze((1, 1), haze);
        map.set_thin_wall(edge, thin_wall);
        map.set_low_wall(edge, low_wall);
        map.set_elevation((1, 1), elevation);
        map
    };

    let full = terrain(9, true, 8, 7);
    check((&full).with_haze(|_| 0), &terrain(0, true, 8, 7));
    check((&full).with_thin_walls(|_| false), &terrain(9, false, 8, 7));
    check((&full).with_low_walls(|_| 0), &terrain(9, true, 0, 7));
    check((&full).with_elevation(|_| 0), &terrain(9, true, 8, 0));

    let bare = terrain(0, false, 0, 0);
    check((&bare).with_haze(|tile| full.haze(tile)), &terrain(9, false, 0, 0));
    check((&bare).with_thin_walls(|edge| full.has_thin_wall(edge)), &terrain(0, true, 0, 0));
    check((&bare).with_low_walls(|edge| full.low_wall(edge)), &terrain(0, false, 8, 0));
    check((&bare).with_elevation(|tile| full.elevation(tile)), &terrain(0, false, 0, 7));

    let hexagons = Tiling::hex(HexLayout::OddRows);
    let mut retiled = full.clone();
    retiled.set_tiling(hexagons).unwrap();
    check((&full).with_tiling(hexagons).unwrap(), &retiled);
}

#[test]
fn a_moving_ai_map_takes_a_legend_however_it_was_saved() {
    for text in [MOVING_AI.into(), format!("\u{feff}{MOVING_AI}\n").replace('\n', "\r")] {
        assert!(OpacityMap::is_moving_ai(&text));
        assert_eq!(OpacityMap::from_moving_ai(&text, |_, c| Some(c == 'T')), "..#.\n....".parse());
    }
    assert!(!OpacityMap::is_moving_ai(PICTURE));
    let error = OpacityMap::from_moving_ai("..#", |_, _| Some(false)).unwrap_err();
    assert_eq!(error.kind, BadHeader { expected: "`type octile`" });
}

#[test]
fn exact_rows_keep_every_space_and_blank_line() {
    for text in ["   \n o \n # \n   ", "\u{feff}\r\n o\r\n # \r\n\r\n", " \r o\r # \r\r"] {
        let mut orcs = Vec::new();
        let map = OpacityMap::from_text_exact(text, ' ', |tile, character| {
            orcs.extend((character == 'o').then_some(tile));
            Some(character == '#')
        });
        assert_eq!((map, orcs), ("...\n...\n.#.\n...".parse(), vec![IVec2::ONE]), "{text:?}");
    }
    let read =
        |text| OpacityMap::from_text_exact(text, '#', |_, c| "# ".contains(c).then_some(c == '#'));
    assert_eq!(read("  \n "), "..\n.#".parse());
    let errors = ["\n\n", " \n x"].map(|text| read(text).unwrap_err().to_string());
    assert_eq!(
        errors,
        ["line 1, column 1: the text is empty", "line 2, column 2: unknown character 'x'"]
    );
}

#[test]
fn a_file_of_another_kind_is_told_what_is_accepted() {
    for text in ["<?xml version=\"1.0\"?>", "1,0,0,1", "{ \"tiles\": [] }", "# Level one\n..#"] {
        let message = text.parse::<OpacityMap>().unwrap_err().to_string();
        assert!(message.contains("a map is a picture") && message.contains("legend"), "{message}");
    }
}

#[test]
fn coordinates_out_of_range_stay_off_every_map() {
    assert_eq!(
        [(3_usize, 4).to_tile(), [3_u16, 4].to_tile(), gridsight::glam::UVec2::new(3, 4).to_tile()],
        [IVec2::new(3, 4); 3]
    );
    let tiles =
        [(usize::MAX, 0).to_tile(), (0, 1_u32 << 31).to_tile(), (-1_i64 << 32, 0).to_tile()];
    assert!(tiles.iter().all(|&tile| !Bounds::ENDLESS.contains(tile)));
    assert_eq!(
        [(7, 8), (-1, 8), (7, 65_536)].map(|tile| <(u16, u16)>::from_tile(tile.into())),
        [Some((7, 8)), None, None]
    );
}

#[test]
fn a_terrain_map_pays_only_for_what_it_has() {
    let heap = allocation_counter::measure(|| {
        drop(TerrainMap::from_map(
            &OpacityMap::new(Bounds::from_size(256, 256)).with_elevation(|_| 0),
        ))
    });
    assert!(heap.bytes_max < 2 * 65_536 / 2 + 2048, "{heap:?}");
    let mut map = TerrainMap::new(Bounds::from_size(3, 3));
    [9, 0].into_iter().for_each(|ground| map.set_elevation((1, 1), ground));
    assert_eq!(map, TerrainMap::new(map.bounds()));
}
