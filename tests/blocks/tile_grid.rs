//! The map of a game's own tiles.

use gridsight::{Blocks, Bounds, IVec2, ParseMapErrorKind, Terrain, TerrainMap, TileGrid, TileMap};
use proptest::prelude::*;

use crate::support::seeded;

/// Whether it blocks sight, shots and steps; its haze and the height of that; and its elevation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Cell([bool; 3], u8, u16, i16);

const FLOOR: Cell = Cell([false; 3], 0, u16::MAX, 0);

impl Terrain for Cell {
    fn is_opaque(&self) -> bool {
        self.0[0]
    }

    fn blocks_shots(&self) -> bool {
        self.0[1]
    }

    fn blocks_steps(&self) -> bool {
        self.0[2]
    }

    fn haze(&self) -> u8 {
        self.1
    }

    fn haze_height(&self) -> u16 {
        self.2
    }

    fn elevation(&self) -> i16 {
        self.3
    }
}

const BOUNDS: Bounds = Bounds::from_size(5, 3);

fn edits() -> impl Strategy<Value = Vec<(IVec2, Cell)>> {
    let cell = any::<([bool; 3], u8, u16, i16)>().prop_map(|(a, b, c, d)| Cell(a, b, c, d));
    let tile = (0..5, 0..3).prop_map(IVec2::from);
    prop::collection::vec((tile, prop_oneof![cell, Just(FLOOR)]), 0..40)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_grid_answers_as_the_last_tile_set_in_each_place(edits in edits()) {
        let mut grid = TileGrid::new(BOUNDS, FLOOR);
        for &(tile, cell) in &edits {
            let old = grid[tile];
            prop_assert_eq!(grid.set(tile, cell), old);
        }
        let last = |tile| edits.iter().rfind(|edit| edit.0 == tile).map_or(FLOOR, |edit| edit.1);
        for tile in BOUNDS {
            let Blocks { sight, shots, steps } = Blocks::of_tile(&grid, tile);
            let read = Cell([sight, shots, steps], grid.haze(tile), grid.haze_height(tile), grid.elevation(tile));
            prop_assert_eq!([grid[tile], read], [last(tile); 2]);
        }
        prop_assert_eq!(grid, TileGrid::from_fn(BOUNDS, last));
    }

    #[cfg(feature = "serde")]
    #[test]
    fn a_grid_and_its_terrain_are_saved_whole(edits in edits(), [sight, shots, steps]: [bool; 3]) {
        let mut grid = TileGrid::new(BOUNDS, FLOOR);
        edits.into_iter().for_each(|(tile, cell)| _ = grid.set(tile, cell));
        let tiling = gridsight::Tiling::hex(gridsight::HexLayout::OddRows);
        grid.set_tiling(tiling).unwrap();
        grid.set_standing_height(17);
        grid.set_edge_blocks(tiling.edge((1, 1), (2, 2)).unwrap(), Blocks { sight, shots, steps });
        grid.set_low_wall(tiling.edge((0, 0), (1, 0)).unwrap(), 9);

        let saved = (grid.terrain().clone(), grid);
        prop_assert_eq!(&serde_json::from_str::<(TerrainMap, TileGrid<Cell>)>(&serde_json::to_string(&saved)?)?, &saved);
        prop_assert_eq!(&postcard::from_bytes::<(TerrainMap, TileGrid<Cell>)>(&postcard::to_allocvec(&saved)?)?, &saved);
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_grid_that_lacks_tiles_is_refused() {
    let mut save = serde_json::to_value(TileGrid::new(BOUNDS, FLOOR)).unwrap();
    save["tiles"].as_array_mut().unwrap().pop();
    let error = serde_json::from_value::<TileGrid<Cell>>(save).unwrap_err();
    assert!(error.to_string().contains("do not fill its bounds"), "{error}");
}

#[test]
fn text_gives_the_same_grid_however_it_was_saved() {
    let glass = Cell([false, true, true], 0, u16::MAX, 0);
    let legend = |_, character| match character {
        '.' => Some(FLOOR),
        '=' => Some(glass),
        _ => None,
    };
    let expected =
        TileGrid::from_fn(
            Bounds::from_size(2, 2),
            |tile| if tile == IVec2::X { glass } else { FLOOR },
        );
    for text in [".=\n..", "\u{feff}.=\r\n..\r\n", ".=\r..\r", ".=\n.\n"] {
        assert_eq!(TileGrid::from_text(text, '.', legend).as_ref(), Ok(&expected), "{text:?}");
        assert_eq!(
            text.replace("\n.\n", "\n..").parse::<TerrainMap>().as_ref(),
            Ok(expected.terrain())
        );
    }
    let error = TileGrid::from_text(".?", '.', legend).unwrap_err();
    assert!(matches!(error.kind, ParseMapErrorKind::UnknownCharacter { .. }), "{error}");
}
