//! Bounds, the ready maps, and maps from text.

mod support;

use std::{rc::Rc, sync::Arc};

use gridsight::ParseMapErrorKind::*;
use gridsight::{
    Bounds, Edge, FnMap, IVec2, Obstructed, OpacityMap, SliceMap, TerrainMap, TileMap,
};
use proptest::prelude::*;
use support::{pairs, seeded, world::worlds};

const PICTURE: &str = " .#\n#@\n\n.#.";
const MOVING_AI: &str = "type octile\nheight 2\nwidth 4\nmap\n@OT.\nGSW@";

fn rows(text: &str) -> String {
    let printed = format!("{:?}", text.parse::<OpacityMap>().unwrap());
    printed.lines().skip(1).collect::<Vec<_>>().join("/")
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
    assert_eq!((Bounds::ENDLESS.width(), Bounds::ENDLESS.is_endless()), (u32::MAX, true));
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
            let is_plain = area.tiles().all(|tile| world.haze(tile) == 0)
                && !terrain.thin_walls().any(|edge| edge.tiles().iter().all(|&tile| area.contains(tile)));
            prop_assert_eq!([terrain.is_plain(area), world.is_plain(area)], [is_plain; 2]);
        }
    }
}

#[test]
fn a_ragged_text_is_read_before_its_map_is_made() {
    let text = ".".repeat(30_000) + &"\n.".repeat(30_000) + "x";
    let heap = allocation_counter::measure(|| {
        let error = text.parse::<OpacityMap>().unwrap_err();
        assert_eq!((error.line, error.column), (30_001, 2));
    });
    assert!(heap.bytes_max < 4 << 20, "{heap:?}");
}
