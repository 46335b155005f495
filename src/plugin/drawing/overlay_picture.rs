//! The sprites of the overlay: pages where something is explored, and a backdrop elsewhere.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::f32::consts::FRAC_PI_2;

use bevy_asset::{AssetEvent, Handle};
use bevy_camera::visibility::{InheritedVisibility, Visibility};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_math::Rect;
use bevy_sprite::Sprite;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{IVec2, Quat, Vec2, Vec3};

use super::backdrop::gaps_between;
use super::brush::Brush;
use super::page::FogPage;
use super::painter::{FogPainter, visit_targets};
use super::settings::DrawSettings;
use super::shade::{Shade, UNSEEN};
use super::style::FogOverlaySprite;
use crate::map::Bounds;
use crate::plugin::fog_entity::{fog_entity, retire};

/// No cell changes a texel that is more units of the plane than this from its centre.
const MAX_CELL_RADIUS: u32 = 3;

#[derive(Debug)]
pub(super) struct OverlayPicture {
    pub brush: Brush,
    /// Whether it was made too late in the last frame to show in it.
    is_yet_to_show: bool,
    /// The part of the plane that it covers. That includes a copy on either side of a map that wraps.
    plane: Bounds,
    pages: BTreeMap<PageKey, OverlayPage>,
    page_sprites: Vec<Entity>,
    backdrop_sprites: Vec<Entity>,
}

/// The row comes first, since the backdrop needs the pages row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PageKey {
    row: i32,
    column: i32,
}

#[derive(Debug)]
struct OverlayPage {
    page: FogPage,
    image: Handle<Image>,
}

/// Replaces an outdated overlay before `PostUpdate`, so that the new one shows in this frame.
///
/// If a level is about to begin, the new one is all unseen, and stands in until that level is drawn.
pub(super) fn renew_early(
    picture: &mut Option<OverlayPicture>,
    settings: Option<DrawSettings>,
    painter: &mut FogPainter,
    sprite_exists: impl Fn(Entity) -> bool,
) {
    // Otherwise a game that inserts a map in every frame would show nothing but stand-ins.
    let is_level_pending = settings.is_some_and(|settings| settings.fog.is_level_pending);
    if is_level_pending && picture.as_ref().is_some_and(|old| old.is_yet_to_show) {
        return;
    }
    if let Some(old) = picture.take_if(|old| old.is_outdated(settings, &sprite_exists)) {
        for sprite in old.sprites() {
            retire::<FogOverlaySprite>(&mut painter.commands, sprite);
            painter.commands.entity(sprite).try_insert(Visibility::Hidden);
        }
    }
    if picture.is_none() {
        *picture = settings.map(|settings| OverlayPicture::new(settings, painter));
    }
}

/// Draws one frame of the overlay, or removes the overlay if there are no `settings`.
pub(super) fn draw_overlay(
    picture: &mut Option<OverlayPicture>,
    settings: Option<DrawSettings>,
    painter: &mut FogPainter,
    sprite_exists: impl Fn(Entity) -> bool,
) {
    if let Some(old) = picture.take_if(|old| old.is_outdated(settings, &sprite_exists)) {
        for sprite in old.sprites() {
            retire::<FogOverlaySprite>(&mut painter.commands, sprite);
        }
    }
    let Some(settings) = settings else { return };
    let Some(picture) = picture else {
        picture.insert(OverlayPicture::new(settings, painter)).is_yet_to_show = true;
        return;
    };
    picture.is_yet_to_show = false;
    picture.brush.next_frame(painter.inputs.frame_time(), painter.inputs.ambient());
    picture.paint(painter.dirty.tiles(), painter);
}

impl OverlayPicture {
    /// Paints all that is explored at once, without a fade.
    fn new(settings: DrawSettings, painter: &mut FogPainter) -> Self {
        let period = settings.wrap_period();
        let map = settings.fog.map;
        let with_copies =
            Bounds::new(map.min().saturating_sub(period), map.max().saturating_add(period));
        let mut picture = Self {
            brush: Brush::new(settings, settings.scale(), painter.inputs.ambient()),
            is_yet_to_show: false,
            plane: settings.plane_of(with_copies),
            pages: BTreeMap::new(),
            page_sprites: Vec::new(),
            backdrop_sprites: Vec::new(),
        };
        let fog = painter.inputs.fog_of(&settings.fog);
        picture.paint(
            fog.into_iter().flat_map(|fog| fog.explored_cells().map(|cell| cell.truncate())),
            painter,
        );
        if picture.pages.is_empty() {
            picture.respawn_backdrop(&mut painter.commands);
        }
        picture
    }

    /// Whether its settings have changed, or the game has despawned a sprite of it.
    fn is_outdated(
        &self,
        settings: Option<DrawSettings>,
        sprite_exists: impl Fn(Entity) -> bool,
    ) -> bool {
        Some(self.brush.settings) != settings || !self.sprites().all(sprite_exists)
    }

    fn sprites(&self) -> impl Iterator<Item = Entity> {
        self.page_sprites.iter().chain(&self.backdrop_sprites).copied()
    }

    /// Paints one frame, in which these tiles may have changed.
    fn paint(&mut self, tiles: impl Iterator<Item = IVec2>, painter: &mut FogPainter) {
        let page_count = self.pages.len();
        let settings = self.brush.settings;
        visit_targets(painter.inputs, &settings, tiles, |cell, shade| {
            self.set_target(cell, shade, painter);
        });
        if self.pages.len() != page_count {
            self.respawn_backdrop(&mut painter.commands);
        }
        for OverlayPage { page, image } in self.pages.values_mut() {
            painter.paint(&self.brush, page, image.id());
        }
    }

    /// Passes a target on to every page on which the cell shows.
    fn set_target(&mut self, cell: IVec2, shade: Shade, painter: &mut FogPainter) {
        let centre = self.brush.settings.centre_of(cell).floor().as_ivec2();
        let near = Bounds::around(centre, MAX_CELL_RADIUS).intersection(self.plane);
        let side = IVec2::splat(self.page_side());
        let first = near.min().div_euclid(side);
        let last = (near.max() - 1).div_euclid(side);
        for at in Bounds::new(first, last + 1) {
            let key = PageKey { row: at.y, column: at.x };
            // An unseen cell needs no page, since the backdrop covers it.
            if shade.clarity != UNSEEN && !self.pages.contains_key(&key) {
                self.add_page(key, painter);
            }
            if let Some(entry) = self.pages.get_mut(&key) {
                entry.page.set_target(cell, shade);
            }
        }
    }

    /// The side of a page, in units of the plane. It makes an image about 256 texels wide, which any GPU
    /// takes, and which is small enough to upload in every frame.
    fn page_side(&self) -> i32 {
        (256 / self.brush.scale).clamp(32, 128)
    }

    fn add_page(&mut self, key: PageKey, painter: &mut FogPainter) {
        let brush = &self.brush;
        let side = self.page_side();
        let corner = IVec2::new(key.column, key.row) * side;
        let plane = Bounds::spanning(corner, corner + (side - 1)).intersection(self.plane);
        let page = FogPage::new(brush, plane, FogPage::size_for(plane, brush.scale));

        let image = painter.images.add(page.blank_image(brush));
        // Bevy has sent this frame's asset events already.
        painter.commands.write_message(AssetEvent::Added { id: image.id() });
        // The sprite ends in the middle of any texels that lie on its border.
        let rect = Rect {
            min: Vec2::splat(page.inset()),
            max: page.texels.max().as_vec2() - page.inset(),
        };
        let sprite = Sprite { rect: Some(rect), ..Sprite::from_image(image.clone()) };
        self.page_sprites.push(spawn_sprite(&brush.settings, &mut painter.commands, sprite, plane));
        self.pages.insert(key, OverlayPage { page, image });
    }

    fn respawn_backdrop(&mut self, commands: &mut Commands) {
        for sprite in self.backdrop_sprites.drain(..) {
            retire::<FogOverlaySprite>(commands, sprite);
        }
        let pages = self.pages.values().map(|entry| entry.page.plane);
        for gap in gaps_between(self.plane, pages) {
            let sprite = Sprite { color: self.brush.settings.style.unseen, ..Sprite::default() };
            self.backdrop_sprites.push(spawn_sprite(&self.brush.settings, commands, sprite, gap));
        }
    }
}

/// Lays a sprite over a part of the plane, with its image's first row on the least y.
fn spawn_sprite(
    settings: &DrawSettings,
    commands: &mut Commands,
    mut sprite: Sprite,
    plane: Bounds,
) -> Entity {
    let layout = settings.layout;
    let min = plane.min().as_dvec2();
    let max = plane.max().as_dvec2();
    let tile_y = layout.y_axis.direction();
    // A sprite stands in the XY plane, so it is laid flat for a grid on the ground.
    let rotation = if tile_y.z == 0.0 { Quat::IDENTITY } else { Quat::from_rotation_x(-FRAC_PI_2) };
    let centre = layout.origin + layout.to_world(min.midpoint(max).as_vec2());
    let lift = rotation * Vec3::Z * settings.style.height;
    let transform = Transform::from_translation(centre + lift).with_rotation(rotation);

    sprite.custom_size = Some((max - min).as_vec2() * layout.tile_size);
    // An image's first row is at the top of the sprite, which is wrong if tile y grows upwards.
    sprite.flip_y = tile_y.dot(rotation * Vec3::Y) > 0.0;
    // Transforms have been propagated for this frame already, and visibility may have been.
    let placed = (transform, GlobalTransform::from(transform), InheritedVisibility::VISIBLE);
    commands.spawn((FogOverlaySprite, fog_entity("Fog overlay"), sprite, placed)).id()
}
