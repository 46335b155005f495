//! The layouts of hexagons, against the crate that most games have them from.

use gridsight::HexLayout::{Axial, EvenColumns, EvenRows, OddColumns, OddRows};
use gridsight::{Bounds, IVec2, Tiling};
use hexx::{Hex, HexOrientation::*, OffsetHexMode::*};

#[test]
fn layouts_and_distances_are_those_of_hexx() {
    for (layout, mode) in [Axial, OddRows, EvenRows, OddColumns, EvenColumns].into_iter().zip([
        None,
        Some((Odd, Pointy)),
        Some((Even, Pointy)),
        Some((Odd, Flat)),
        Some((Even, Flat)),
    ]) {
        let hex = |IVec2 { x, y }| {
            mode.map_or(Hex::new(x, y), |(mode, turn)| {
                Hex::from_offset_coordinates([x, y], mode, turn)
            })
        };
        let (tiling, area) = (Tiling::hex(layout), Bounds::around((0, 0), 4));
        for (a, b) in area.tiles().flat_map(|a| area.tiles().map(move |b| (a, b))) {
            assert_eq!(tiling.distance(a, b), hex(a).unsigned_distance_to(hex(b)), "{layout:?}");
            assert_eq!(tiling.facing(a, b).to_array(), (hex(b) - hex(a)).to_array_f32());
        }
    }
}
