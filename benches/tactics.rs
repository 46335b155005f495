//! Threat maps, and haze that has a height.

use gridsight::{Bounds, Corners, HexLayout, IVec2, Sight, TerrainMap, Tiling};

use crate::fov::views;
use crate::height::{each, viewers};
use crate::maps::{self, Random};
use crate::measure::{Table, job};
use crate::scenes::town;

pub fn costs() {
    let hills = maps::hills();
    threat_maps(&hills);
    low_haze(&hills);
}

fn threat_maps(hills: &TerrainMap) {
    let mut table = Table::costs(
        "Asking for the exposure of each tile, against `read_exposures`",
        &["each tile"],
    );
    let (open, pillars) =
        (TerrainMap::new(Bounds::from_size(256, 256)), maps::scattered(256, 100).into());
    let maps = [
        ("open ground", &open),
        ("10% pillars", &pillars),
        ("a town", &town(256)),
        ("hills", hills),
    ];
    for ((name, map), radius) in
        maps.into_iter().flat_map(|map| [12, 24].map(|radius| (map, radius)))
    {
        let viewers = &viewers(map, radius, 50);
        let sight = Sight::new(radius).with_height(17).with_corners(Corners::Solid);
        let mut exposures = vec![0; (2 * radius as usize + 1).pow(2)];
        let in_bulk = job(move || {
            let rate = |&viewer: &IVec2| {
                sight.read_exposures(map, viewer, Bounds::around(viewer, radius), &mut exposures);
                u64::from(exposures[0])
            };
            viewers.iter().map(rate).sum()
        });
        let rate = |&viewer: &IVec2| {
            let tiles = Bounds::around(viewer, radius).tiles();
            tiles.map(|tile| u64::from(sight.exposure(map, viewer, tile))).sum()
        };
        table.row(
            &format!("{name}, radius {radius}"),
            viewers.len(),
            vec![in_bulk, each(viewers, rate)],
        );
    }
    table.finish();
}

fn low_haze(hills: &TerrainMap) {
    let mut table =
        Table::costs("A view with haze of height 30, against one with endless haze", &["low haze"]);
    let (flat, town) = (TerrainMap::new(Bounds::from_size(256, 256)), town(256));
    let mut roofs = flat.clone();
    for tile in flat.bounds().tiles().filter(|tile| tile.x % 12 < 8 && tile.y % 12 < 8) {
        roofs.set_elevation(tile, 30 + 30 * ((tile.x / 12 + tile.y / 12) % 3) as i16);
    }
    let mut hexagons = hills.clone();
    hexagons.set_tiling(Tiling::hex(HexLayout::OddRows)).expect("the map has no walls");
    let man = Sight::new(24).with_height(17);
    for (name, map, hazy_in_100, sight) in [
        ("smoke on flat ground", &flat, 3, man),
        ("the same, seen from a height of 60", &flat, 3, man.with_eye_height(60)),
        ("smoke in a town", &town, 3, man),
        ("smoke among roofs", &roofs, 3, man),
        ("smoke on hills", hills, 3, man),
        ("woods on hills", hills, 20, man),
        ("woods on hills of hexagons, radius 8", &hexagons, 20, man.with_radius(8)),
    ] {
        let (mut endless, mut random) = (map.clone(), Random(15));
        for tile in map.bounds().tiles().filter(|_| random.below(100) < hazy_in_100) {
            endless.set_haze(tile, 128);
        }
        let mut low = endless.clone();
        map.bounds().tiles().for_each(|tile| low.set_haze_height(tile, 30));
        let viewers = &viewers(map, 24, 200);
        table.row(
            name,
            viewers.len(),
            vec![views(&endless, viewers, sight), views(&low, viewers, sight)],
        );
    }
    table.finish();
}
