//! What each further rule costs, against plain sight on the same walls.

use gridsight::{Corners, Edge, IVec2, Sight, TerrainMap, Vec2};

use crate::fov::views;
use crate::maps::{self, Random, VIEWERS};
use crate::measure::{heading, race};

pub fn costs() {
    let columns = [
        "map",
        "radius",
        "plain ns",
        "TerrainMap, unused",
        "sealed",
        "2% haze",
        "2% thin walls",
        "30° cone",
        "90° cone",
        "180° cone",
        "2x2 body",
    ];
    heading("Time of a view with each rule, against plain sight", &columns);
    for (name, map) in maps::generated() {
        let (viewers, mut random) = (maps::viewers(&map, VIEWERS), Random(7));
        let [unused, mut hazy, mut fenced] = [(); 3].map(|()| TerrainMap::from(map.clone()));
        for tile in map.bounds() {
            hazy.set_haze(tile, if random.below(50) == 0 { 128 } else { 0 });
            for beside in [tile + IVec2::X, tile + IVec2::Y]
                .into_iter()
                .filter(|&tile| map.bounds().contains(tile))
            {
                fenced.set_thin_wall(Edge::between(tile, beside), random.below(50) == 0);
            }
        }
        for radius in [8, 32] {
            let sight = Sight::new(radius);
            let cone = |degrees| {
                views(
                    &map,
                    &viewers,
                    sight.with_cone(Vec2::new(3.0, 1.0), degrees).expect("a valid cone"),
                )
            };
            let [plain, others @ ..] = race([
                views(&map, &viewers, sight),
                views(&unused, &viewers, sight),
                views(&map, &viewers, sight.with_corners(Corners::Sealed)),
                views(&hazy, &viewers, sight),
                views(&fenced, &viewers, sight),
                cone(30.0),
                cone(90.0),
                cone(180.0),
                views(&map, &viewers, sight.with_body(2, 2)),
            ]);
            let others = others.map(|time| format!("{:.1}x", time / plain)).join(" | ");
            println!("| {name} | {radius} | {:.0} | {others} |", plain / VIEWERS as f64);
        }
    }
}
