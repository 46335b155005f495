//! The fog's picture: every shape and edge, seams, light and the texture.

use bevy_asset::{AssetEvent, Assets};
use bevy_image::Image;
use bevy_sprite::Sprite;

use super::render::{EXPLORED, UNSEEN, VISIBLE, colour_at, colour_at_point, drawing_app};
use super::*;
use crate::support::noise;

fn texel_at(app: &App, point: Vec3) -> [u8; 4] {
    let texture = app.world().resource::<FogTexture>();
    let image = app.world().resource::<Assets<Image>>().get(&texture.image()).unwrap();
    let texel = (texture.uv_from_world().transform_point3(point).truncate().fract_gl()
        * image.size_f32())
    .as_uvec2();
    image.data.as_ref().unwrap()[4 * (texel.y * image.width() + texel.x) as usize..][..4]
        .try_into()
        .unwrap()
}

fn styled(map: impl TileMap + Send + Sync + 'static, edges: FogEdges) -> App {
    let mut app = drawing_app(map);
    let style = app.world().resource::<FogOverlay>().with_edges(edges);
    app.insert_resource(style).insert_resource(FogTexture::new(style));
    app
}

#[test]
fn every_centre_has_its_tiles_colour_in_every_shape_with_every_edge() {
    use TileShape::*;
    let (bounds, rows) = (Bounds::new((-7, -4), (7, 6)), HexLayout::OddRows);
    for shape in [
        Rectangle,
        Diamond,
        StaggeredDiamond,
        Hex(rows),
        Hex(HexLayout::EvenColumns),
        AxialHexColumns,
    ] {
        for edges in [FogEdges::Hard, FogEdges::Soft, FogEdges::Smooth] {
            let tiling = if shape == Hex(rows) {
                Tiling::hex(rows).wrapping(bounds, Wrap::X).unwrap()
            } else {
                Tiling::SQUARE
            };
            let mut app = styled(
                boxed(
                    FnMap::new(bounds, |tile| noise(1, tile, 0).is_multiple_of(6))
                        .with_tiling(tiling)
                        .unwrap(),
                ),
                edges,
            );
            let layout = GridLayout::new(Vec2::new(3.0, 2.0))
                .with_shape(shape)
                .with_origin(Vec3::splat(5.0))
                .with_y_axis(TileYAxis::NegY);
            let scout = spawn(app.insert_resource(layout), (viewer(5, RED), at(0)));
            app.update();
            insert(&mut app, scout, at(5));
            app.update();
            for tile in bounds {
                let expected =
                    [UNSEEN, EXPLORED, VISIBLE][fogs(&mut app).state(RED, tile) as usize];
                // A hair aside, since some centres lie on the border between two pages.
                let copy = layout
                    .centre_of(tile + IVec2::X * if tiling == Tiling::SQUARE { 0 } else { 14 })
                    + 0.001;
                assert_eq!(
                    [colour_at_point(&mut app, copy), texel_at(&app, copy)],
                    [expected; 2],
                    "{shape:?}, {edges:?}, at {tile}"
                );
            }
        }
    }
}

#[test]
fn a_smooth_diagonal_is_straight_across_pages() {
    let mut app = styled(OpacityMap::new(Bounds::from_size(128, 128)), FogEdges::Smooth);
    fogs(&mut app)
        .reveal_tiles(RED, Bounds::from_size(128, 128).tiles().filter(|tile| tile.x < tile.y));
    app.update();
    for aside in [0.25, 0.5, 0.75] {
        let blues = Vec::from_iter(
            (240..272)
                .map(|step| step as f32 / 4.0 + 0.01)
                .map(|x| colour_at_point(&mut app, Vec3::new(x, x + aside, 0.0))[2]),
        );
        let (least, most) = (*blues.iter().min().unwrap(), *blues.iter().max().unwrap());
        // A staircase would swing over the whole range.
        assert!(0 < least && most < 255 && most - least < 255 / 8, "{blues:?}");
    }
}

#[test]
fn light_is_drawn_in_its_colour_and_a_still_frame_uploads_nothing() {
    let mut app = styled(corridor(), FogEdges::Hard);
    app.insert_resource(Ambience::new([0; 3], 0));
    spawn(&mut app, (viewer(8, RED), at(0)));
    let lamp = |colour| LightSource(Light::new(Sight::new(0), colour));
    spawn(&mut app, (lamp([255; 3]), at(1)));
    spawn(&mut app, (lamp([0, 255, 0]), at(2)));
    (0..3).for_each(|_| app.update());
    let [white, green, dark] = [1, 2, 3].map(|x| colour_at(&mut app, (x, 0)));
    assert!(
        white[3] == 0
            && green[1] > 100
            && green[0] == 0
            && dark[..3] == [0; 3]
            && dark[3] > green[3],
        "{white:?} {green:?} {dark:?}"
    );
    drain::<AssetEvent<Image>>(&mut app);
    app.update();
    assert_eq!(drain::<AssetEvent<Image>>(&mut app), []);
}

#[test]
fn the_overlay_comes_back_and_a_spectator_has_none() {
    let mut app = styled(corridor(), FogEdges::Soft);
    app.update();
    for sprite in
        Vec::from_iter(app.world_mut().query_filtered::<Entity, With<Sprite>>().iter(app.world()))
    {
        app.world_mut().despawn(sprite);
    }
    app.update();
    assert_eq!(colour_at(&mut app, (3, 0)), UNSEEN);
    app.insert_resource(Spectator).update();
    assert_eq!(
        (
            app.world_mut().query::<&FogOverlaySprite>().iter(app.world()).count(),
            texel_at(&app, Vec3::X)[3]
        ),
        (0, 0)
    );
}

#[test]
fn the_plugin_puts_no_order_between_bevys_own_sets() {
    use bevy_asset::AssetEventSystems;
    use bevy_camera::visibility::VisibilitySystems::VisibilityPropagate;
    use bevy_transform::TransformSystems::Propagate;
    let orders: [fn(&mut App) -> &mut App; 3] = [
        |app| app.configure_sets(bevy_app::PostUpdate, AssetEventSystems.before(Propagate)),
        |app| {
            app.configure_sets(bevy_app::PostUpdate, AssetEventSystems.after(VisibilityPropagate))
        },
        |app| {
            app.configure_sets(
                bevy_app::PostUpdate,
                AssetEventSystems.after(Propagate).before(VisibilityPropagate),
            )
        },
    ];
    for order in orders {
        let mut app = drawing_app(corridor());
        order(&mut app).update();
        assert_eq!(colour_at(&mut app, (3, 0)), UNSEEN);
    }
}

#[test]
fn a_texture_of_a_part_ends_in_unseen_ground() {
    for edges in [FogEdges::Hard, FogEdges::Smooth] {
        let mut app = styled(OpacityMap::new(Bounds::around((0, 0), 20)), edges);
        let area = Bounds::around((0, 0), 3);
        app.world_mut().resource_mut::<FogTexture>().area = Some(area);
        spawn(&mut app, (viewer(9, RED), at(0)));
        app.update();
        let layout = *app.world().resource::<GridLayout>();
        assert!(area.tiles().all(|tile| texel_at(&app, layout.centre_of(tile)) == VISIBLE));
        let image = app.world().resource::<FogTexture>().image();
        let image = app.world().resource::<Assets<Image>>().get(&image).unwrap();
        let texels = image.data.as_ref().unwrap().as_chunks::<4>().0;
        let rows = Vec::from_iter(texels.chunks(image.width() as usize));
        let sides = rows.iter().flat_map(|row| [&row[0], &row[row.len() - 1]]);
        assert!(sides.chain(rows[0]).chain(rows[rows.len() - 1]).all(|&texel| texel == UNSEEN));
    }
}

fn texture_image(app: &App) -> &Image {
    let image = app.world().resource::<FogTexture>().image();
    app.world().resource::<Assets<Image>>().get(&image).unwrap()
}

#[test]
fn a_texture_that_comes_back_for_a_spectator_is_clear() {
    let mut app = styled(corridor(), FogEdges::Soft);
    app.update();
    app.world_mut().remove_resource::<FogTexture>();
    app.update();
    app.insert_resource(Spectator).init_resource::<FogTexture>().update();
    assert_eq!(texel_at(&app, Vec3::X)[3], 0);
}

#[test]
fn a_texture_stays_within_what_webgl2_takes() {
    let hexes = TileShape::Hex(HexLayout::OddRows);
    let rectangles = [512, 513, 1024, 1025, 2048].map(|side| (TileShape::Rectangle, side));
    for (shape, side) in rectangles.into_iter().chain([(hexes, 1020), (TileShape::Diamond, 1020)]) {
        let mut app = styled(OpacityMap::new(Bounds::from_size(side, 8)), FogEdges::Smooth);
        let layout = GridLayout::default().with_shape(shape);
        let last = IVec2::new(side as i32 - 1, 7);
        spawn(app.insert_resource(layout), (viewer(0, RED), TilePosition(last)));
        app.update();
        assert!(texture_image(&app).size().max_element() <= 2048, "{shape:?} {side}");
        let colours = [last, last - 1].map(|tile| texel_at(&app, layout.centre_of(tile)));
        // So few texels do not lie on the very centres of hexagons.
        assert!(colours[0][3] < EXPLORED[3] && colours[1] == UNSEEN, "{shape:?} {side}");
    }
}

/// Only what has changed is painted again, so a change that is overlooked would stay in the picture.
#[test]
fn a_picture_that_followed_every_change_equals_a_new_one() {
    let shapes = [TileShape::Rectangle, TileShape::Diamond, TileShape::Hex(HexLayout::OddColumns)];
    let all_edges = [FogEdges::Hard, FogEdges::Soft, FogEdges::Smooth];
    for (shape, edges) in shapes.into_iter().flat_map(|shape| all_edges.map(|edges| (shape, edges)))
    {
        let bounds = Bounds::new((-9, -7), (8, 6));
        let mut app =
            styled(OpacityMap::from_fn(bounds, |tile| noise(3, tile, 0).is_multiple_of(7)), edges);
        app.insert_resource(GridLayout::default().with_shape(shape));
        let scouts = [(); 2].map(|()| spawn(&mut app, (viewer(5, RED), at(0))));
        let torch = Light::new(Sight::new(4), [250, 120, 0]);
        let lamps =
            [torch, torch.darkening()].map(|lamp| spawn(&mut app, (LightSource(lamp), at(0))));
        for step in 0..12 {
            let roll = |salt, sides| noise(step, IVec2::ZERO, salt) as usize % sides;
            let mover = [scouts, lamps].as_flattened()[roll(0, 4)];
            insert(&mut app, mover, TilePosition(bounds.tile_at(roll(1, 17 * 13)).unwrap()));
            app.insert_resource(Ambience::new([60 * roll(2, 2) as u8, 40, 200], 0)).update();
            let followed = texture_image(&app).data.clone();

            let texture = app.world_mut().remove_resource::<FogTexture>().unwrap();
            app.update();
            app.insert_resource(texture).update();
            assert!(followed == texture_image(&app).data, "{shape:?}, {edges:?}, step {step}");
        }
    }
}
