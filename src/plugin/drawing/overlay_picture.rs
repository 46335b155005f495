//! The sprites of the overlay: pages where something is explored, and a backdrop elsewhere.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::f32::consts::FRAC_PI_2;

use bevy_asset::{AssetEvent, Handle};
use bevy_camera::visibility::InheritedVisibility;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_math::Rect;
use bevy_sprite::Sprite;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{IVec2, Quat, Vec2, Vec3};

use super::backdrop::gaps_between;
use super::filter_kernel::EdgeFilter;
use super::page::FogPage;
use super::painter::{CellTarget, FogPainter, Repaint};
use super::settings::DrawSettings;
use super::shade::UNSEEN;
use super::style::FogOverlaySprite;
use crate::map::Bounds;
use crate::plugin::fog_entity::{fog_entity, retire};

/// No cell changes a texel that is more units of the plane than this from its centre.
const MAX_CELL_RADIUS: u32 = 3;

#[derive(Debug)]
pub(super) struct OverlayPicture {
    pub settings: DrawSettings,
    filter: EdgeFilter,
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

/// Draws one frame of the overlay, or removes the overlay if there are no `settings`.
///
/// The picture is made anew if its settings have changed, or if the game has despawned a sprite of it.
pub(super) fn draw_overlay(
    picture: &mut Option<OverlayPicture>,
    settings: Option<DrawSettings>,
    painter: &mut FogPainter,
    sprite_exists: impl Fn(Entity) -> bool,
) {
    let is_outdated = |old: &mut OverlayPicture| {
        Some(old.settings) != settings || !old.sprites().all(&sprite_exists)
    };
    if let Some(old) = picture.take_if(is_outdated) {
        for sprite in old.sprites() {
            retire::<FogOverlaySprite>(&mut painter.commands, sprite);
        }
    }
    let Some(settings) = settings else { return };
    match picture {
        Some(picture) => picture.paint(painter, Repaint::Changes),
        None => picture.insert(OverlayPicture::new(settings)).paint(painter, Repaint::Everything),
    }
}

impl OverlayPicture {
    fn new(settings: DrawSettings) -> Self {
        let period = settings.wrap_period();
        let with_copies = Bounds::new(
            settings.map.min().saturating_sub(period),
            settings.map.max().saturating_add(period),
        );
        Self {
            settings,
            filter: EdgeFilter::new(&settings, settings.scale()),
            plane: settings.plane_of(with_copies),
            pages: BTreeMap::new(),
            page_sprites: Vec::new(),
            backdrop_sprites: Vec::new(),
        }
    }

    fn sprites(&self) -> impl Iterator<Item = Entity> {
        self.page_sprites.iter().chain(&self.backdrop_sprites).copied()
    }

    fn paint(&mut self, painter: &mut FogPainter, repaint: Repaint) {
        let page_count = self.pages.len();
        for target in painter.targets(&self.settings, repaint) {
            self.set_target(target, painter);
        }
        if repaint == Repaint::Everything || self.pages.len() != page_count {
            self.respawn_backdrop(&mut painter.commands);
        }
        for OverlayPage { page, image } in self.pages.values_mut() {
            painter.paint(&self.settings, &self.filter, page, image.id(), repaint);
        }
    }

    /// Passes a target on to every page on which the cell shows.
    fn set_target(&mut self, CellTarget { cell, shade }: CellTarget, painter: &mut FogPainter) {
        let centre = self.settings.centre_of(cell).floor().as_ivec2();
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
        (256 / self.settings.scale()).clamp(32, 128)
    }

    fn add_page(&mut self, key: PageKey, painter: &mut FogPainter) {
        let settings = &self.settings;
        let scale = settings.scale();
        let side = self.page_side();
        let corner = IVec2::new(key.column, key.row) * side;
        let plane = Bounds::spanning(corner, corner + (side - 1)).intersection(self.plane);
        let page = FogPage::new(settings, plane, scale, FogPage::size_for(plane, scale));

        let image = painter.images.add(page.blank_image(settings));
        // Bevy has sent this frame's asset events already.
        painter.commands.write_message(AssetEvent::Added { id: image.id() });
        // The sprite ends in the middle of any texels that lie on its border.
        let rect = Rect {
            min: Vec2::splat(page.inset()),
            max: page.texels.max().as_vec2() - page.inset(),
        };
        let sprite = Sprite { rect: Some(rect), ..Sprite::from_image(image.clone()) };
        self.page_sprites.push(spawn_sprite(settings, &mut painter.commands, sprite, plane));
        self.pages.insert(key, OverlayPage { page, image });
    }

    fn respawn_backdrop(&mut self, commands: &mut Commands) {
        for sprite in self.backdrop_sprites.drain(..) {
            retire::<FogOverlaySprite>(commands, sprite);
        }
        let pages = self.pages.values().map(|entry| entry.page.plane);
        for gap in gaps_between(self.plane, pages) {
            let sprite = Sprite { color: self.settings.style.unseen, ..Sprite::default() };
            self.backdrop_sprites.push(spawn_sprite(&self.settings, commands, sprite, gap));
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
