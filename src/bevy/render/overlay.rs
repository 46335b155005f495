//! The overlay: pages where something is explored, and a backdrop elsewhere.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::f32::consts::FRAC_PI_2;
use core::time::Duration;

use bevy_asset::Assets;
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_image::Image;
use bevy_sprite::Sprite;
use bevy_time::{Real, Time};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{IVec2, Quat, Vec3};

use super::page::{Page, SIDE, with_rim};
use super::{FogOverlay, FogOverlaySprite, backdrop, retiring::retire};
use crate::bevy::fogs::Edit;
use crate::bevy::{GridLayout, ShownTeam, SightMap, Team, TeamFogs};
use crate::fog::FogOfWar;
use crate::map::Bounds;
use crate::stamp::Stamp;
use crate::watch::ChunkKey;

/// When any of this changes, the overlay is built anew.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Scene {
    style: FogOverlay,
    layout: GridLayout,
    team: Team,
    map: Bounds,
}

#[derive(Resource, Debug, Default)]
pub(super) struct Canvas {
    scene: Option<Scene>,
    /// By row and column.
    pages: BTreeMap<(i32, i32), Page>,
    page_sprites: Vec<Entity>,
    backdrop_sprites: Vec<Entity>,
    /// What the fog's updates have changed since the last frame was drawn.
    changed: BTreeSet<ChunkKey>,
    edit: Edit,
    fogs: Stamp,
}

/// Runs after every update, of which a frame may have none or several.
pub(super) fn note_changes(mut canvas: ResMut<Canvas>, fogs: Res<TeamFogs>) {
    if core::mem::replace(&mut canvas.fogs, fogs.stamp) != fogs.stamp {
        canvas.edit = Edit::Replaced;
    }
    if let Some(entry) = canvas.scene.and_then(|scene| fogs.teams.get(&scene.team)) {
        canvas.changed.extend(entry.fog.changed_runs().map(|run| ChunkKey::of(run.start)));
        canvas.edit = canvas.edit.max(entry.applied);
    }
}

#[derive(SystemParam)]
pub(super) struct Inputs<'w> {
    style: Option<Res<'w, FogOverlay>>,
    map: Option<Res<'w, SightMap>>,
    layout: Res<'w, GridLayout>,
    shown: Res<'w, ShownTeam>,
    fogs: Res<'w, TeamFogs>,
    time: Option<Res<'w, Time<Real>>>,
}

impl Inputs<'_> {
    fn scene(&self) -> Option<Scene> {
        let (style, map) = (**self.style.as_ref()?, self.map.as_ref()?.bounds());
        // A NaN would make the scene unequal to itself, and have it rebuilt in every frame.
        let is_drawable = self.layout.tile_at(self.layout.origin).is_some()
            && style.eq(&style)
            && !map.is_empty();
        is_drawable.then_some(Scene { style, layout: *self.layout, team: self.shown.0, map })
    }
}

pub(super) fn draw(
    mut commands: Commands,
    mut canvas: ResMut<Canvas>,
    inputs: Inputs,
    images: Option<ResMut<Assets<Image>>>,
) {
    let (canvas, scene) = (&mut *canvas, inputs.scene().filter(|_| images.is_some()));
    let edit = core::mem::take(&mut canvas.edit);
    let is_new = scene != canvas.scene || edit >= Edit::Replaced;
    if is_new {
        let old =
            core::mem::replace(canvas, Canvas { scene, fogs: canvas.fogs, ..Canvas::default() });
        old.page_sprites
            .into_iter()
            .chain(old.backdrop_sprites)
            .for_each(|sprite| retire::<FogOverlaySprite>(&mut commands, sprite));
    }
    let (Some(scene), Some(mut images)) = (scene, images) else { return };
    let no_fog = FogOfWar::default();
    let fog = inputs.fogs.get(scene.team).unwrap_or(&no_fog);

    if is_new || edit == Edit::Tiles {
        canvas.changed.extend(fog.chunks().map(|(key, ..)| key));
        canvas.pages.values_mut().for_each(|page| page.unsettle(Bounds::ENDLESS));
    }
    let pages_before = canvas.pages.len();
    while let Some(chunk) = canvas.changed.pop_first() {
        canvas.unsettle(&scene, chunk.bounds(), &mut commands, &mut images);
    }
    if is_new || canvas.pages.len() != pages_before {
        canvas.renew_backdrop(&scene, &mut commands);
    }

    let time = inputs.time.filter(|_| !is_new).map_or(Duration::MAX, |time| time.delta());
    let mut palette = None;
    for page in canvas.pages.values_mut().filter(|page| !page.is_settled()) {
        let palette = palette.get_or_insert_with(|| scene.style.palette());
        page.fade(fog, scene.style.step(time), palette, &mut images);
    }
}

impl Canvas {
    /// Has the pages that show `area` look at it again, and makes those that are missing.
    fn unsettle(
        &mut self,
        scene: &Scene,
        area: Bounds,
        commands: &mut Commands,
        images: &mut Assets<Image>,
    ) {
        let near = with_rim(area, 1).intersection(scene.map);
        let page_of = |tile: IVec2| tile.div_euclid(IVec2::splat(SIDE));
        for at in Bounds::new(page_of(near.min()), page_of(near.max() - 1) + 1) {
            let page = self.pages.entry((at.y, at.x)).or_insert_with(|| {
                let tiles =
                    Bounds::spanning(at * SIDE, at * SIDE + (SIDE - 1)).intersection(scene.map);
                let page = Page::new(
                    tiles,
                    scene.map,
                    scene.style.palette()[0],
                    scene.style.edges,
                    images,
                );
                self.page_sprites.push(scene.spawn(commands, page.sprite(), tiles));
                page
            });
            page.unsettle(area);
        }
    }

    fn renew_backdrop(&mut self, scene: &Scene, commands: &mut Commands) {
        self.backdrop_sprites
            .drain(..)
            .for_each(|sprite| retire::<FogOverlaySprite>(commands, sprite));
        for gap in backdrop::uncovered(scene.map, self.pages.values().map(|page| page.tiles)) {
            let sprite = Sprite { color: scene.style.unseen, ..Sprite::default() };
            self.backdrop_sprites.push(scene.spawn(commands, sprite, gap));
        }
    }
}

impl Scene {
    /// Lays a sprite over `tiles`, with its image's first row on the least y.
    fn spawn(&self, commands: &mut Commands, sprite: Sprite, tiles: Bounds) -> Entity {
        let (min, max, layout) = (tiles.min().as_dvec2(), tiles.max().as_dvec2(), self.layout);
        let rows = layout.y_axis.direction();
        let rotation =
            if rows.z == 0.0 { Quat::IDENTITY } else { Quat::from_rotation_x(-FRAC_PI_2) };
        let centre = layout.origin + layout.to_world(min.midpoint(max).as_vec2());
        let transform =
            Transform::from_translation(centre + rotation * Vec3::Z * self.style.height)
                .with_rotation(rotation);
        let (custom_size, flip_y) =
            (Some((max - min).as_vec2() * layout.tile_size), rows.dot(rotation * Vec3::Y) > 0.0);
        // Transforms have been propagated for this frame already.
        let placed = (transform, GlobalTransform::from(transform));
        commands.spawn((FogOverlaySprite, Sprite { custom_size, flip_y, ..sprite }, placed)).id()
    }
}
