//! Maps with a single wall on an edge. With nothing else near, a view that overlooks that one edge
//! takes a faster path, and sees through it.

use gridsight::{Bounds, Edge, FnMap, IVec2, MapLayers, Sight, TerrainMap, TileMap, Tiling, Wrap};

use crate::support::distinct;
use crate::support::oracle::Rules;
use crate::support::world::{Feature, LAYOUTS, LoneFeatures, World};

#[test]
fn a_thin_wall_half_way_round_the_world_hides_what_is_behind_it() {
    let bounds = Bounds::from_size(6, 1);
    let map = FnMap::new(bounds, |tile| tile.x == 0)
        .with_thin_walls(|edge| edge == Edge::between((3, 0), (4, 0)))
        .with_tiling(Tiling::SQUARE.wrapping(bounds, Wrap::X).unwrap())
        .unwrap();
    assert_eq!(distinct(&Sight::new(8).fov(&map, (1, 0))), [(0, 0), (1, 0), (2, 0), (3, 0)].into());
}

#[test]
fn every_edge_of_a_small_world_on_every_tiling() {
    let bounds = Bounds::new((-2, 1), (4, 7));
    let planes = [Tiling::SQUARE].into_iter().chain(LAYOUTS.map(Tiling::hex));
    let tilings = planes.flat_map(|plane| {
        let wrapped = [Wrap::X, Wrap::Y, Wrap::Both].map(|wrap| plane.wrapping(bounds, wrap));
        wrapped.into_iter().flatten().chain([plane])
    });
    let (rules, viewer) = (Rules::plain(8), IVec2::new(-1, 2));
    for tiling in tilings {
        let open = World { tiling, ..World::pillars(bounds, 0) };
        for (tile, side) in bounds.tiles().flat_map(|tile| [0, 1, 2].map(|side| (tile, side))) {
            let feature = [Feature::ThinWall, Feature::LowWall][((tile.x + tile.y) & 1) as usize];
            let lone = LoneFeatures::new(&open, feature, [(tile, side); 2]);
            let world = World { lone: Some(lone), ..open };
            let expected = rules.view(&world, viewer);
            for map in [&world as &dyn TileMap, &TerrainMap::from_map(&world).unwrap()] {
                assert_eq!(distinct(&rules.sight().fov(map, viewer)), expected, "on {world:?}");
            }
        }
    }
}
