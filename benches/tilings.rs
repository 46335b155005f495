//! Hexagons and seams, against squares.

use std::hint::black_box;

use gridsight::{HexLayout, IVec2, MapLayers, Sight, Tiling, Wrap};
use hexx::Hex;

use crate::fov::views;
use crate::maps::{self, VIEWERS};
use crate::measure::{Table, job};

pub fn costs() {
    let mut table = Table::costs(
        "A view on hexagons, against one on squares",
        &["axial", "odd rows", "odd columns"],
    );
    for (name, map) in maps::three_kinds() {
        let viewers = &maps::viewers(&map, VIEWERS);
        let hexes = [HexLayout::Axial, HexLayout::OddRows, HexLayout::OddColumns]
            .map(|layout| (&map).with_tiling(Tiling::hex(layout)).expect("it does not wrap"));
        for radius in [8, 16, 32] {
            let jobs = hexes.iter().map(|hex| views(hex, viewers, Sight::new(radius)));
            table.row(
                &format!("{name}, radius {radius}"),
                VIEWERS,
                [views(&map, viewers, Sight::new(radius))].into_iter().chain(jobs).collect(),
            );
        }
    }
    table.finish();

    let mut table = Table::costs("A view across a seam, against one beside it", &["across"]);
    for (name, map) in maps::three_kinds() {
        let tiling =
            Tiling::SQUARE.wrapping(map.bounds(), Wrap::X).expect("the map is wide enough");
        let (world, floor) = (
            (&map).with_tiling(tiling).expect("the bounds are the map's"),
            maps::viewers(&map, 30_000),
        );
        for radius in [8, 16, 32] {
            let near = |x: i32| {
                Vec::from_iter(
                    floor
                        .iter()
                        .copied()
                        .filter(|&tile| tiling.distance(tile, tile.with_x(x)) < radius)
                        .cycle()
                        .take(VIEWERS),
                )
            };
            let places = [near(128), near(0)];
            table.row(
                &format!("{name}, radius {radius}"),
                VIEWERS,
                places.iter().map(|viewers| views(&world, viewers, Sight::new(radius))).collect(),
            );
        }
    }
    table.finish();

    let mut table = Table::costs("hexx's `range_fov`, against our view on hexagons", &["hexx"]);
    let map = maps::scattered(256, 100);
    let (hex, viewers) = (
        (&map).with_tiling(Tiling::hex(HexLayout::Axial)).expect("it does not wrap"),
        maps::viewers(&map, 200),
    );
    for radius in [8, 16, 32] {
        let theirs = |&IVec2 { x, y }: &_| {
            hexx::algorithms::range_fov(Hex::new(x, y), black_box(radius), |at| {
                map.is_opaque((at.x, at.y))
            })
            .len() as u64
        };
        let jobs = vec![
            views(&hex, &viewers, Sight::new(radius)),
            job(|| viewers.iter().map(theirs).sum()),
        ];
        table.row(&format!("pillars, radius {radius}"), viewers.len(), jobs);
    }
    table.finish();
}
