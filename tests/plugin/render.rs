//! Hiding, markers and the overlay.

use std::time::Duration;

use bevy_app::TaskPoolPlugin;
use bevy_asset::{AssetApp, AssetEvent, AssetPlugin, Assets};
use bevy_camera::visibility::{InheritedVisibility, Visibility, VisibilityPlugin};
use bevy_color::{Color, ColorToPacked};
use bevy_image::Image;
use bevy_sprite::Sprite;
use bevy_time::{TimePlugin, TimeUpdateStrategy};
use bevy_transform::components::GlobalTransform;

use super::*;

pub const UNSEEN: [u8; 4] = [255, 0, 0, 255];
pub const EXPLORED: [u8; 4] = [0, 0, 255, 102];
pub const VISIBLE: [u8; 4] = [0, 0, 255, 0];

pub fn drawing_app(map: impl TileMap + Send + Sync + 'static) -> App {
    drawing_app_with(FogPlugin::default(), map)
}

pub fn drawing_app_with(plugin: FogPlugin, map: impl TileMap + Send + Sync + 'static) -> App {
    let mut app = App::new();
    app.add_plugins(plugin).insert_resource(SightMap::new(map));
    app.add_plugins((
        TaskPoolPlugin::default(),
        AssetPlugin::default(),
        TimePlugin,
        TransformPlugin,
        VisibilityPlugin,
        bevy_mesh::MeshPlugin,
    ));
    let colour = |[r, g, b, a]: [u8; 4]| Color::srgba_u8(r, g, b, a);
    let overlay = FogOverlay::default()
        .with_colours(colour(UNSEEN), colour(EXPLORED))
        .with_fade(Duration::ZERO);
    app.init_asset::<Image>().insert_resource(overlay);
    app
}

/// Runs a frame, and says whether each entity is drawn.
fn shown<const N: usize>(app: &mut App, entities: [Entity; N]) -> [bool; N] {
    app.update();
    entities.map(|entity| app.world().get::<InheritedVisibility>(entity).unwrap().get())
}

#[test]
fn entities_hide_under_fog_or_stay_once_discovered() {
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(0)));
    spawn(&mut app, (viewer(1, BLUE), at(5)));
    let [orc, tower] =
        [UnderFog::Hide, UnderFog::StayDiscovered].map(|rule| spawn(&mut app, (rule, at(5))));
    let all = [orc, spawn(&mut app, (Visibility::Inherited, ChildOf(orc))), tower];
    assert_eq!(shown(&mut app, all), [false; 3]);
    insert(&mut app, scout, at(4));
    assert_eq!(shown(&mut app, all), [true; 3]);
    insert(&mut app, scout, at(0));
    assert_eq!(shown(&mut app, all), [false, false, true]);
    app.insert_resource(ShownTeam(BLUE));
    assert_eq!(shown(&mut app, all), [true; 3]);

    let save = fogs(&mut app).get(RED).unwrap().clone();
    app.insert_resource(ShownTeam(RED)).insert_resource(SightMap::new(corridor()));
    assert_eq!(shown(&mut app, all), [false; 3]);
    fogs(&mut app).restore(RED, &save);
    let never_seen: Spottable = serde_json::from_str(r#"{"version":1,"sightings":[]}"#).unwrap();
    let built_under_fog = spawn(&mut app, (UnderFog::StayDiscovered, never_seen, at(5)));
    assert_eq!(shown(&mut app, [orc, tower, built_under_fog]), [false, true, false]);
    app.world_mut().entity_mut(orc).remove::<UnderFog>();
    assert_eq!(shown(&mut app, all), [true; 3]);
}

#[test]
fn revealed_ground_gives_no_building_away() {
    let mut app = drawing_app(corridor());
    fogs(&mut app).reveal(RED, corridor().bounds()).unwrap();
    let tower = spawn(&mut app, (UnderFog::StayDiscovered, at(5)));
    assert_eq!(shown(&mut app, [tower]), [false]);
}

#[test]
fn a_level_that_is_loaded_between_two_ticks_has_its_buildings() {
    let mut app = drawing_app_with(FogPlugin::in_schedule(history::Tick), corridor());
    app.world_mut().run_schedule(history::Tick);
    let mut saved = FogOfWar::new();
    saved.reveal_tiles([(5, 0)]);
    fogs(&mut app).restore(RED, &saved);
    let tower = spawn(&mut app, (UnderFog::StayDiscovered, at(5)));
    app.update();
    app.world_mut().run_schedule(history::Tick);
    assert_eq!(shown(&mut app, [tower]), [true]);
}

#[test]
fn the_games_own_visibility_is_never_overwritten() {
    let mut app = drawing_app(corridor());
    spawn(&mut app, (viewer(1, RED), at(0)));
    let thief = spawn(&mut app, (UnderFog::Hide, at(5)));
    for (x, visibility, is_shown) in [
        (5, Visibility::Visible, false),
        (5, Visibility::Hidden, false),
        (1, Visibility::Hidden, false),
        (1, Visibility::Inherited, true),
        (5, Visibility::Inherited, false),
    ] {
        app.world_mut().get_mut::<Visibility>(thief).unwrap().set_if_neq(visibility);
        insert(&mut app, thief, at(x));
        assert_eq!(shown(&mut app, [thief]), [is_shown]);
        assert_eq!(app.world().get::<Visibility>(thief), Some(&visibility));
    }
}

#[test]
fn a_marker_stays_where_an_entity_was_last_seen() {
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(2, RED), at(3)));
    let place = |x| Transform::from_xyz(x, 0.5, 1.0);
    let orc = spawn(&mut app, (UnderFog::LeaveMarker, Sprite::default(), place(5.5)));
    let mut markers = |change: &dyn Fn(&mut App)| {
        change(&mut app);
        app.update();
        let mut query = app
            .world_mut()
            .query_filtered::<(&LastSeenMarker, &Transform, &InheritedVisibility), With<Sprite>>();
        query
            .iter(app.world())
            .map(|(marker, transform, shown)| (marker.entity, *transform, shown.get()))
            .collect::<Vec<_>>()
    };
    let left_behind = |is_shown| [(orc, place(5.5), is_shown)];
    assert_eq!(markers(&|_| {}), []);
    assert_eq!(markers(&|app| insert(app, orc, place(8.5))), left_behind(true));
    assert_eq!(markers(&|app| _ = app.insert_resource(ShownTeam(BLUE))), left_behind(false));
    assert_eq!(markers(&|app| _ = app.insert_resource(ShownTeam(RED))), left_behind(true));
    assert_eq!(markers(&|app| insert(app, orc, place(5.5))), []);
    assert_eq!(markers(&|app| insert(app, scout, at(0))), left_behind(true));
    assert_eq!(markers(&|app| _ = app.world_mut().despawn(orc)), left_behind(true));
    assert_eq!(markers(&|app| insert(app, scout, at(3))), []);
}

/// Bevy's renderer works on sprites in `PostUpdate`, and panics if one vanishes meanwhile.
#[test]
fn sprites_are_despawned_only_before_the_next_frame() {
    let mut app = drawing_app(corridor());
    spawn(&mut app, (viewer(2, RED), at(3)));
    let orc = spawn(&mut app, (UnderFog::LeaveMarker, Sprite::default(), at(5)));
    let sprites = |app: &mut App| -> Vec<Entity> {
        app.update();
        app.world_mut().query_filtered::<Entity, With<Sprite>>().iter(app.world()).collect()
    };
    sprites(&mut app);
    insert(&mut app, orc, at(8));
    let with_marker = sprites(&mut app);

    insert(&mut app, orc, at(5));
    app.insert_resource(ShownTeam(BLUE));
    let at_once = sprites(&mut app);
    assert!(with_marker.iter().all(|sprite| at_once.contains(sprite)));
    let later = sprites(&mut app);
    assert!(with_marker.iter().filter(|sprite| later.contains(sprite)).eq([&orc]));
}

/// The colour that the overlay draws at a tile's centre, from the one sprite that covers it.
pub fn colour_at(app: &mut App, tile: impl Into<IVec2>) -> [u8; 4] {
    let point = app.world().resource::<GridLayout>().centre_of(tile);
    colour_at_point(app, point)
}

pub fn colour_at_point(app: &mut App, point: Vec3) -> [u8; 4] {
    let mut sprites = app.world_mut().query_filtered::<Entity, With<FogOverlaySprite>>();
    colour_of_sprites(app, &Vec::from_iter(sprites.iter(app.world())), point)
}

/// Exactly one of the sprites must cover the point.
pub fn colour_of_sprites(app: &App, sprites: &[Entity], point: Vec3) -> [u8; 4] {
    let images = app.world().resource::<Assets<Image>>();
    let sample = |&entity: &Entity| {
        let (sprite, transform) =
            (app.world().get::<Sprite>(entity)?, app.world().get::<GlobalTransform>(entity)?);
        let local = transform.affine().inverse().transform_point3(point).truncate()
            / sprite.custom_size.unwrap();
        (local.abs().max_element() < 0.5).then(|| {
            let Some(rect) = sprite.rect else { return sprite.color.to_srgba().to_u8_array() };
            // An image's first row is at the top of its sprite.
            let across = 0.5 + local * Vec2::new(1.0, if sprite.flip_y { 1.0 } else { -1.0 });
            let (texel, image) =
                (rect.min + across * rect.size(), images.get(&sprite.image).unwrap());
            assert!(image.width().max(image.height()) <= 2048);
            let index = texel.y as usize * image.width() as usize + texel.x as usize;
            image.data.as_ref().unwrap()[4 * index..][..4].try_into().unwrap()
        })
    };
    let colours: Vec<_> = sprites.iter().filter_map(sample).collect();
    assert_eq!(colours.len(), 1, "sprites over {point}");
    colours[0]
}

#[test]
fn the_overlay_matches_the_fog_in_every_layout_and_on_huge_maps() {
    let huge = Bounds::new((-20_000, -300), (20_000, 30_000));
    for (y_axis, bounds) in [
        (TileYAxis::PosY, huge),
        (TileYAxis::NegY, Bounds::ENDLESS),
        (TileYAxis::PosZ, huge),
        (TileYAxis::NegZ, huge),
    ] {
        let mut app = drawing_app(boxed(FnMap::new(bounds, |tile| tile == IVec2::new(1, 254))));
        app.insert_resource(
            GridLayout::new(Vec2::new(2.0, 4.0)).with_origin(Vec3::splat(7.0)).with_y_axis(y_axis),
        );
        let scout = spawn(&mut app, (viewer(4, RED), TilePosition(IVec2::new(-3, 250))));
        app.update();
        insert(&mut app, scout, TilePosition(IVec2::new(0, 255)));
        fogs(&mut app).reveal(RED, Bounds::around((9000, 9000), 1)).unwrap();
        app.update();
        let far =
            Bounds::new((-9, -1), (10, 12)).tiles().map(|tile| tile * IVec2::new(1000, 250) + 1);
        for tile in
            Bounds::around((0, 254), 9).tiles().chain(Bounds::around((9000, 9000), 2)).chain(far)
        {
            let expected = [UNSEEN, EXPLORED, VISIBLE][fogs(&mut app).state(RED, tile) as usize];
            assert_eq!(colour_at(&mut app, tile), expected, "at {tile} with {y_axis:?}");
        }
        // Each of the two explored places touches at most four pages.
        assert!(app.world().resource::<Assets<Image>>().len() <= 8);
    }
}

#[test]
fn the_overlay_follows_the_team_the_level_and_its_own_removal() {
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(0, RED), at(0)));
    spawn(&mut app, (viewer(0, BLUE), at(8)));
    let mut ends = |change: &dyn Fn(&mut App)| {
        change(&mut app);
        app.update();
        [0, 8].map(|x| colour_at(&mut app, (x, 0)))
    };
    assert_eq!(ends(&|_| {}), [VISIBLE, UNSEEN]);
    assert_eq!(ends(&|app| _ = app.insert_resource(ShownTeam(BLUE))), [UNSEEN, VISIBLE]);
    assert_eq!(ends(&|app| insert(app, scout, at(4))), [UNSEEN, VISIBLE]);
    assert_eq!(ends(&|app| _ = app.insert_resource(ShownTeam(RED))), [EXPLORED, UNSEEN]);
    assert_eq!(ends(&|app| fogs(app).forget(RED, Bounds::ENDLESS)), [UNSEEN, UNSEEN]);
    assert_eq!(ends(&|app| fogs(app).learn_from(RED, BLUE)), [UNSEEN, EXPLORED]);
    assert_eq!(ends(&|app| _ = app.insert_resource(SightMap::new(corridor()))), [UNSEEN, UNSEEN]);
    app.world_mut().remove_resource::<FogOverlay>();
    app.update();
    app.update();
    assert_eq!(app.world_mut().query::<&Sprite>().iter(app.world()).count(), 0);
}

#[test]
fn a_fade_uploads_only_its_own_page_and_then_stops() {
    let mut app = drawing_app(OpacityMap::new(Bounds::from_size(1000, 1)));
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(50)));
    app.world_mut().resource_mut::<FogOverlay>().fade = Duration::from_millis(200);
    let scout = spawn(&mut app, (viewer(0, RED), at(10)));
    spawn(&mut app, (viewer(0, RED), at(900)));
    (0..2).for_each(|_| app.update());
    drain::<AssetEvent<Image>>(&mut app);

    insert(&mut app, scout, at(11));
    let frames = [(); 6].map(|()| {
        app.update();
        (colour_at(&mut app, (11, 0))[3], drain::<AssetEvent<Image>>(&mut app).len())
    });
    assert_eq!(frames.map(|(_, uploads)| uploads), [1, 1, 1, 1, 0, 0]);
    assert!(
        frames[..4].windows(2).all(|pair| pair[0].0 > pair[1].0) && frames[3].0 == 0,
        "{frames:?}"
    );
}

#[test]
fn soft_edges_blend_on_the_lighter_side_only() {
    for (edges, near_the_side) in [(FogEdges::Soft, UNSEEN), (FogEdges::Hard, VISIBLE)] {
        let mut app = drawing_app(OpacityMap::new(Bounds::from_size(200, 1)));
        app.world_mut().resource_mut::<FogOverlay>().edges = edges;
        // The last tile of a page.
        spawn(&mut app, (viewer(0, RED), at(127)));
        app.update();
        let colours =
            [127.5, 127.9, 128.1].map(|x| colour_at_point(&mut app, Vec3::new(x, 0.5, 0.0)));
        assert_eq!(colours, [VISIBLE, near_the_side, UNSEEN]);
    }
}
