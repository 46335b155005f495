//! Tile-for-tile equality with the `symmetric-shadowcasting` crate.

use std::{env, fs};

use gridsight::{Corners, IVec2, OpacityMap, Sight};
use proptest::prelude::*;

use crate::support::{Tiles, distinct, noise, seeded, world::worlds};

fn check(map: &OpacityMap, viewer: IVec2) {
    let tile = |(x, y): (isize, isize)| (x as i32, y as i32);
    let mut expected = Tiles::new();
    symmetric_shadowcasting::compute_fov(
        (viewer.x as isize, viewer.y as isize),
        &mut |position| map.is_opaque(tile(position)),
        &mut |position| {
            expected.extend(Some(tile(position)).filter(|&tile| map.bounds().contains(tile)))
        },
    );
    let sight = Sight::unlimited().with_corners(Corners::Open);
    assert!(distinct(&sight.fov(map, viewer)) == expected, "from {viewer}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn on_random_maps(world in worlds(200), at in any::<(u16, u16)>()) {
        check(&OpacityMap::from_map(&world).unwrap(), world.tile_at(at));
    }
}

#[test]
#[ignore = "needs a folder of .map files in GRIDSIGHT_MAPS"]
fn on_the_maps_in_the_folder_that_gridsight_maps_names() {
    let folder = env::var_os("GRIDSIGHT_MAPS").expect("GRIDSIGHT_MAPS names a folder");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "map")).collect();
    assert!(!paths.is_empty(), "GRIDSIGHT_MAPS holds no .map file");
    for path in paths {
        let map: OpacityMap = fs::read_to_string(&path).unwrap().parse().unwrap();
        let mut floor: Vec<_> = map.bounds().tiles().filter(|&tile| !map.is_opaque(tile)).collect();
        floor.sort_by_key(|&tile| noise(0, tile, 0));
        eprintln!("{}", path.display());
        floor.iter().take(150).for_each(|&viewer| check(&map, viewer));
    }
}
