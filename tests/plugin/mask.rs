//! The image with one texel for each tile.

use bevy_asset::{AssetEvent, Assets};
use bevy_image::Image;

use super::render::drawing_app;
use super::*;

fn masked(map: impl TileMap + Send + Sync + 'static) -> App {
    let mut app = drawing_app(map);
    app.init_resource::<FogMask>().world_mut().remove_resource::<FogOverlay>();
    app
}

fn mask(app: &App) -> &FogMask {
    app.world().resource()
}

fn texel(app: &App, tile: impl Into<IVec2>) -> [u16; 4] {
    let image = app.world().resource::<Assets<Image>>().get(&mask(app).image()).unwrap();
    let texels = image.data.as_ref().unwrap().as_chunks::<8>().0;
    let channels = texels[mask(app).tiles().index_of(tile).unwrap()].as_chunks().0;
    std::array::from_fn(|channel| u16::from_le_bytes(channels[channel]))
}

/// Runs a frame, and draws the corridor as [`frame`] does.
fn states(app: &mut App) -> String {
    app.update();
    (0..9).map(|x| ['.', 'e', 'V'][usize::from(texel(app, (x, 0))[3])]).collect()
}

#[test]
fn the_mask_follows_moves_forgetting_teams_and_levels() {
    let mut app = masked(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    assert_eq!(states(&mut app), "VV.......");
    let first = mask(&app).restarts();
    insert(&mut app, scout, at(5));
    assert_eq!(states(&mut app), "ee..VVV..");
    fogs(&mut app).forget(RED, Bounds::from_size(1, 1));
    assert_eq!(states(&mut app), ".e..VVV..");
    assert_eq!(mask(&app).restarts(), first);

    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(states(&mut app), "....VVV..");
    let second = mask(&app).restarts();
    app.insert_resource(ShownTeam(BLUE));
    assert_eq!(states(&mut app), ".........");
    assert!(first != second && second != mask(&app).restarts());
    app.insert_resource(Spectator).update();
    assert!(mask(&app).tiles().is_empty());
}

#[test]
fn the_mask_holds_light_and_darkness_and_ignores_the_ambient_light() {
    let mut app = masked(corridor());
    spawn(app.insert_resource(Ambience::new([9; 3], 0)), (viewer(3, RED), at(0)));
    let lamp = Light::new(Sight::new(0), [200, 100, 1]);
    spawn(&mut app, (LightSource(lamp), at(1)));
    spawn(&mut app, (LightSource(lamp.darkening()), at(2)));
    spawn(&mut app, (LightSource(lamp), at(7)));
    (0..2).for_each(|_| app.update());
    let texels = [1, 2, 7].map(|x| texel(&app, (x, 0)));
    assert_eq!(texels, [[200, 100, 1, 2], [200 << 8, 100 << 8, 1 << 8, 2], [0; 4]]);

    drain::<AssetEvent<Image>>(&mut app);
    app.insert_resource(Ambience::new([50; 3], 0)).update();
    assert_eq!(drain::<AssetEvent<Image>>(&mut app), []);
}

#[test]
fn the_mask_of_a_huge_map_holds_its_middle_or_the_chosen_area() {
    let mut app = masked(boxed(FnMap::new(Bounds::new((-5000, 0), (5000, 3)), |_| false)));
    spawn(&mut app, (viewer(0, RED), at(4000)));
    app.update();
    assert_eq!(mask(&app).tiles(), Bounds::new((-1024, 0), (1024, 3)));
    let restarts = mask(&app).restarts();
    app.world_mut().resource_mut::<FogMask>().area = Some(Bounds::around((4000, 0), 5));
    app.update();
    assert_eq!(mask(&app).tiles(), Bounds::new((3995, 0), (4006, 3)));
    assert_eq!((texel(&app, (4000, 0))[3], mask(&app).restarts()), (2, restarts));
}

#[test]
fn an_area_off_the_map_holds_one_tile_and_one_across_a_seam_both_sides() {
    let bounds = Bounds::from_size(40, 20);
    let tiling = Tiling::SQUARE.wrapping(bounds, Wrap::X).unwrap();
    let mut app = masked(boxed(OpacityMap::new(bounds).with_tiling(tiling).unwrap()));
    for (centre, tiles) in [
        ((5, 99), Bounds::around((3, 19), 0)),
        ((0, 5), Bounds::new((0, 3), (40, 8))),
        ((50, 5), Bounds::around((10, 5), 2)),
    ] {
        app.world_mut().resource_mut::<FogMask>().area = Some(Bounds::around(centre, 2));
        app.update();
        assert_eq!(mask(&app).tiles(), tiles);
    }
}
