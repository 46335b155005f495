//! Files as people save them.

use gridsight::{IVec2, OpacityMap, TerrainMap};

use crate::maps::read;

fn map(picture: &str) -> TerrainMap {
    picture.replace('/', "\n").parse::<OpacityMap>().unwrap().into()
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for (text, walls, viewer) in [
        ("type octile\nheight 2\nwidth 3\nmap\n.@.\n@..", "@", None),
        (".#@\n#..", "#", Some(IVec2::new(2, 0))),
    ] {
        for ending in ["\n", "\r\n", "\r", "  \n"] {
            for (before, after) in [("", ""), ("\u{feff}", "\n"), ("\n", "\n\n")] {
                let text = format!("{before}{text}{after}").replace('\n', ending);
                for walls in [None, Some(walls)] {
                    let opened = read(text.as_bytes(), walls).unwrap();
                    assert_eq!(opened, (map(".#./#.."), viewer), "{text:?} with {walls:?}");
                }
            }
        }
    }
}

#[test]
fn where_a_space_is_floor_every_space_counts() {
    let opened = read(b"    \n X@\nX", Some("X")).unwrap();
    assert_eq!(opened, (map("..../.#../#..."), Some(IVec2::new(2, 1))));
    assert_eq!(read(b"X  \nX", Some("X")).unwrap().0, map("#../#.."));
}

#[test]
fn separated_values_are_refused() {
    for (separator, cause) in
        [(",", "commas"), (", ", "commas"), (";", "semicolons"), (" ", "spaces"), ("\t", "\\t")]
    {
        let error =
            read("1,0,1\n".repeat(3).replace(',', separator).as_bytes(), Some("1")).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert_eq!(read(b"T,,\n,,T", Some("T")).unwrap().0, map("#../..#"));
}

#[test]
fn a_grey_of_four_bits_is_an_elevation_up_to_15() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_depth(png::BitDepth::Four);
    encoder.write_header().unwrap().write_image_data(&[0x3f]).unwrap();
    let (map, _) = read(&bytes, None).unwrap();
    assert_eq!([0, 1].map(|x| map.elevation((x, 0))), [3, 15]);
}
