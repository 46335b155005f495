//! Sight over real ground, and what a tactics game asks there.

use std::hint::black_box;

use gridsight::{Bounds, Corners, Edge, IVec2, OpacityMap, Sight, TerrainMap};

use crate::fov::views;
use crate::maps::{self, Random};
use crate::measure::{Job, Table, job};

/// Viewers whose window of this radius lies on the map.
pub fn viewers(map: &TerrainMap, radius: u32, count: usize) -> Vec<IVec2> {
    let (mut random, middle) = (Random(9), map.bounds().max() / 2);
    (0..count).map(|_| middle + random.offset(middle.min_element() as u32 - radius - 1)).collect()
}

/// The windows are cut out beforehand, so the peer is not charged for that.
#[cfg(feature = "xdraw")]
fn xdraw<'a>(map: &TerrainMap, viewers: &[IVec2], radius: u32, height: u16) -> Job<'a> {
    use surtgis_algorithms::terrain::{ViewshedParams, viewshed_xdraw};
    let (radius, side) = (radius as usize, 2 * radius as usize + 1);
    let window = |&viewer: &IVec2| {
        let ground = Bounds::around(viewer, radius as u32)
            .tiles()
            .map(|tile| f64::from(map.elevation(tile)));
        surtgis_core::Raster::from_vec(ground.collect(), side, side).expect("the window is square")
    };
    let (windows, mut wanted) =
        (Vec::from_iter(viewers.iter().map(window)), ViewshedParams::default());
    (wanted.observer_row, wanted.observer_col, wanted.max_radius) = (radius, radius, radius);
    (wanted.observer_height, wanted.target_height) = (height.into(), height.into());
    job(move || {
        windows
            .iter()
            .map(|window| u64::from(black_box(viewshed_xdraw(window, wanted.clone())).is_ok()))
            .sum()
    })
}

pub fn costs() {
    let hills = maps::hills();
    #[cfg(feature = "xdraw")]
    for radii in [&[8, 16, 32, 64][..], &[256]] {
        let mut table = Table::costs(
            "Against our view over hills",
            &["surtgis's XDraw", "open corners, which no cliff closes"],
        );
        for (height, &radius) in
            [2, 30].into_iter().flat_map(|height| radii.iter().map(move |radius| (height, radius)))
        {
            let viewers = viewers(&hills, radius, 3200 / radius as usize);
            let jobs = vec![
                views(&hills, &viewers, Sight::new(radius).with_height(height)),
                xdraw(&hills, &viewers, radius, height),
                views(
                    &hills,
                    &viewers,
                    Sight::new(radius).with_height(height).with_corners(Corners::Open),
                ),
            ];
            table.row(&format!("height {height}, radius {radius}"), viewers.len(), jobs);
        }
        table.finish();
    }

    let (flat, mut terraces, mut field) =
        (OpacityMap::new(hills.bounds()), hills.clone(), hills.clone());
    let mut random = Random(10);
    for tile in Bounds::new((0, 0), hills.bounds().max() - 1) {
        terraces.set_elevation(tile, hills.elevation(tile) / 50);
        field.set_opaque(tile, random.below(50) == 0);
        field.set_low_wall(
            Edge::between(tile, tile + IVec2::X),
            if random.below(25) == 0 { 1 } else { 0 },
        );
    }
    let columns = [
        "terraces by levels",
        "hills",
        "hills with open corners",
        "with low walls and pillars",
        "and solid corners",
    ];
    let mut table = Table::costs("A view with height, against one of flat open ground", &columns);
    for radius in [8, 16, 32, 64] {
        let (viewers, sight) = (&viewers(&hills, radius, 500), Sight::new(radius));
        let jobs = vec![
            views(&flat, viewers, sight),
            views(&terraces, viewers, sight.by_levels()),
            views(&hills, viewers, sight),
            views(&hills, viewers, sight.with_corners(Corners::Open)),
            views(&field, viewers, sight),
            views(&field, viewers, sight.with_corners(Corners::Solid)),
        ];
        table.row(&format!("radius {radius}"), viewers.len(), jobs);
    }
    table.finish();

    let columns = [
        "`can_see` over hills",
        "`exposure`, flat",
        "`exposure` over hills",
        "`line_of_fire` over hills",
    ];
    let mut table =
        Table::costs("A pair query that is clear, against `can_see` on flat ground", &columns);
    for distance in [8, 32, 128] {
        let sight = Sight::unlimited().with_height(30);
        let pairs = viewers(&hills, distance, 20_000)
            .into_iter()
            .map(|a| (a, a + IVec2::new(distance as i32, random.below(distance))));
        let pairs = &Vec::from_iter(pairs.filter(|&(a, b)| sight.can_see(&hills, a, b)).take(1000));
        let jobs = vec![
            each(pairs, |&(a, b)| sight.can_see(&flat, a, b).into()),
            each(pairs, |&(a, b)| sight.can_see(&hills, a, b).into()),
            each(pairs, |&(a, b)| sight.exposure(&flat, a, b).into()),
            each(pairs, |&(a, b)| sight.exposure(&hills, a, b).into()),
            each(pairs, |&(a, b)| sight.line_of_fire(&hills, a, b).path().len() as u64),
        ];
        table.row(&format!("distance {distance}"), pairs.len(), jobs);
    }
    table.finish();
}

pub fn each<'a, T>(inputs: &'a [T], query: impl Fn(&T) -> u64 + 'a) -> Job<'a> {
    job(move || black_box(inputs).iter().map(&query).sum())
}
