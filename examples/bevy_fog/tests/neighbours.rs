//! The plugin beside the crates that games use it with.

use bevy::{prelude::*, scene::ScenePlugin};
use bevy_ecs_tilemap::prelude::*;
use bevy_gridsight::{TileShape, prelude::*};

#[test]
fn tiles_lie_where_bevy_ecs_tilemap_draws_them() {
    let (row, column) = (Vec2::new(26.0, 30.0), Vec2::new(30.0, 26.0));
    let layouts = [
        (TilemapType::Square, TileShape::Rectangle, row),
        (TilemapType::Isometric(IsoCoordSystem::Diamond), TileShape::Diamond, column),
        (TilemapType::Isometric(IsoCoordSystem::Staggered), TileShape::StaggeredDiamond, column),
        (TilemapType::Hexagon(HexCoordSystem::Row), TileShape::Hex(HexLayout::Axial), row),
        (TilemapType::Hexagon(HexCoordSystem::Column), TileShape::AxialHexColumns, column),
        (TilemapType::Hexagon(HexCoordSystem::RowOdd), TileShape::Hex(HexLayout::OddRows), row),
        (TilemapType::Hexagon(HexCoordSystem::RowEven), TileShape::Hex(HexLayout::EvenRows), row),
        (
            TilemapType::Hexagon(HexCoordSystem::ColumnOdd),
            TileShape::Hex(HexLayout::OddColumns),
            column,
        ),
        (
            TilemapType::Hexagon(HexCoordSystem::ColumnEven),
            TileShape::Hex(HexLayout::EvenColumns),
            column,
        ),
    ];
    for (kind, shape, size) in layouts {
        let layout = GridLayout::new(size).with_shape(shape).with_origin(-size.extend(0.0) / 2.0);
        for tile in Bounds::from_size(9, 9).tiles() {
            let theirs = TilePos::from(tile.as_uvec2()).center_in_world(
                &TilemapSize::new(9, 9),
                &size.into(),
                &size.into(),
                &kind,
                &TilemapAnchor::None,
            );
            assert!(layout.centre_of(tile).xy().distance(theirs) < 0.01, "{kind:?} {tile}");
            assert_eq!(layout.tile_at(theirs.extend(0.0) + 3.0), Some(tile), "{kind:?}");
        }
    }
}

#[test]
fn components_can_be_written_in_a_scene() {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default(), ScenePlugin));
    let scene = bsn! { Viewer::new(Sight::new(4), Team(3)) TilePosition({IVec2::ONE}) UnderFog };
    let unit = app.world_mut().spawn_scene(scene).unwrap();
    assert_eq!(unit.get::<Viewer>().unwrap().team, Team(3));
}

/// A name that the two preludes define differently fails to compile here.
#[deny(ambiguous_glob_reexports)]
pub mod both_preludes {
    pub use bevy::prelude::*;
    pub use bevy_gridsight::prelude::*;
}
