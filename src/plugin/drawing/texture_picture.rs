//! The image behind `FogTexture`: the whole fog on a single page.

use bevy_asset::AssetEvent;
use bevy_ecs::prelude::*;
use bevy_image::{Image, ImageAddressMode};
use glam::{Affine3A, IVec2, Mat3, Vec2, Vec3};

use super::filter_kernel::EdgeFilter;
use super::fog_texture::FogTexture;
use super::page::FogPage;
use super::painter::{CellTarget, FogPainter, PaintOutcome, Repaint};
use super::settings::DrawSettings;
use crate::map::Bounds;
use crate::plugin::layout::{GridLayout, TileShape};

/// The greatest side of the image, in texels.
const MAX_TEXELS: i32 = 4096;

#[derive(Debug)]
pub(super) struct TexturePicture {
    pub settings: DrawSettings,
    /// The `FogTexture::area` that it was made for.
    area: Option<Bounds>,
    filter: EdgeFilter,
    page: FogPage,
    /// After how many texels the image repeats; zero along an axis on which it does not.
    repeat: IVec2,
    uv_from_world: Affine3A,
}

/// Draws one frame of the texture. Without `settings`, its image is one clear texel.
pub(super) fn draw_texture(
    picture: &mut Option<TexturePicture>,
    settings: Option<DrawSettings>,
    painter: &mut FogPainter,
    texture: &mut ResMut<FogTexture>,
) {
    let id = FogTexture::IMAGE.id();
    let fits = match picture {
        Some(old) => Some(old.settings) == settings && old.area == texture.area,
        None => settings.is_none(),
    };
    let repaint =
        if fits && painter.images.contains(id) { Repaint::Changes } else { Repaint::Everything };
    if repaint == Repaint::Everything {
        *picture = settings.map(|settings| TexturePicture::new(settings, texture.area));
        let image = picture.as_ref().map_or_else(Image::transparent, TexturePicture::blank_image);
        painter.images.insert(id, image).expect("a UUID has no generation");
        // Bevy has sent this frame's asset events already.
        painter.commands.write_message(AssetEvent::Added { id });
        texture.set_changed();
    }

    let Some(picture) = picture else { return };
    for CellTarget { cell, shade } in painter.targets(&picture.settings, repaint) {
        picture.page.set_target(cell, shade);
    }
    if painter.paint(&picture.settings, &picture.filter, &mut picture.page, id, repaint)
        == PaintOutcome::Changed
    {
        texture.set_changed();
    }
    // The game may have replaced the resource with a new one, which lacks the mapping.
    if texture.uv_from_world != picture.uv_from_world {
        texture.uv_from_world = picture.uv_from_world;
    }
}

impl TexturePicture {
    fn new(settings: DrawSettings, area: Option<Bounds>) -> Self {
        let chosen = area.map_or(Bounds::EMPTY, |area| area.intersection(settings.map));
        let tiles = if chosen.is_empty() { settings.map } else { chosen };
        let map_plane = settings.plane_of(settings.map);
        let wanted_plane = settings.plane_of(tiles).expanded(1).intersection(map_plane);
        let scale = scale_that_fits(wanted_plane, settings.scale());
        let plane = middle_that_fits(wanted_plane, scale);
        if plane != wanted_plane {
            log::warn!(
                "the map is too large for one FogTexture, which shows its middle; set `area` to \
                 choose a part"
            );
        }

        let shows_whole_map = tiles == settings.map && plane == wanted_plane;
        let repeat = if shows_whole_map { repeat_in_texels(&settings, scale) } else { IVec2::ZERO };
        let size =
            IVec2::select(repeat.cmpgt(IVec2::ZERO), repeat, FogPage::size_for(plane, scale));
        let mut page = FogPage::new(&settings, plane, scale, size);

        // A sampler stretches the outermost texels over all the ground beyond them. So where the image
        // cuts the map off, they stay unseen.
        let is_cut_at_min = plane.min().cmpgt(map_plane.min());
        let is_cut_at_max = plane.max().cmplt(map_plane.max());
        page.painted =
            Bounds::new(IVec2::from(is_cut_at_min), page.texels.max() - IVec2::from(is_cut_at_max));

        let uv_from_world = uv_from_world(settings.layout, &page, scale);
        let filter = EdgeFilter::new(&settings, scale);
        Self { settings, area, filter, page, repeat, uv_from_world }
    }

    fn blank_image(&self) -> Image {
        let address_mode = |repeat: i32| {
            if repeat > 0 { ImageAddressMode::Repeat } else { ImageAddressMode::ClampToEdge }
        };
        let mut image = self.page.blank_image(&self.settings);
        let sampler = image.sampler.get_or_init_descriptor();
        sampler.address_mode_u = address_mode(self.repeat.x);
        sampler.address_mode_v = address_mode(self.repeat.y);
        image
    }
}

/// The finest scale, up to `wanted`, at which `plane` fits into the image. It is never lowered below 2.
fn scale_that_fits(plane: Bounds, wanted: i32) -> i32 {
    let longest_side = u64::from(plane.width().max(plane.height()));
    let fits = |scale: i32| longest_side * (scale as u64) < MAX_TEXELS as u64;
    let finest = [16, 8, 4].into_iter().find(|&scale| scale <= wanted && fits(scale));
    finest.unwrap_or(wanted.min(2))
}

/// As much of `plane`, around its middle, as fits into the image.
fn middle_that_fits(plane: Bounds, scale: i32) -> Bounds {
    // Each is halved first, since the sum may overflow.
    let middle = plane.min() / 2 + plane.max() / 2;
    let radius = MAX_TEXELS / scale / 2 - 1;
    plane.intersection(Bounds::around(middle, radius as u32))
}

/// After how many texels a picture of the whole map repeats; zero along an axis on which it does not.
fn repeat_in_texels(settings: &DrawSettings, scale: i32) -> IVec2 {
    let shape = settings.layout.shape;
    // Diamonds wrap along diagonals of the plane, which no sampler can follow.
    if !matches!(shape, TileShape::Rectangle | TileShape::Hex(_)) {
        return IVec2::ZERO;
    }
    let tile_spacing = Vec2::new(shape.basis().x_axis.x, shape.basis().y_axis.y);
    (settings.wrap_period().as_vec2() * tile_spacing * scale as f32).as_ivec2()
}

/// The mapping from a position in the world to texture coordinates on `page`.
fn uv_from_world(layout: GridLayout, page: &FogPage, scale: i32) -> Affine3A {
    let size = page.texels.max().as_vec2();
    let to_uv = |vector: Vec3| (layout.to_grid(vector) * scale as f32 / size).extend(0.0);
    let corner_in_plane = page.plane.min().as_vec2() - page.inset() / scale as f32;
    let corner = layout.origin + layout.to_world(corner_in_plane);
    let axes = Mat3::from_cols(to_uv(Vec3::X), to_uv(Vec3::Y), to_uv(Vec3::Z));
    Affine3A::from_mat3_translation(axes, -to_uv(corner))
}
