//! The image behind `FogTexture`: the whole fog on a single page.

use bevy_ecs::prelude::*;
use bevy_image::{Image, ImageAddressMode};
use glam::{Affine3A, IVec2, Mat3, Vec2, Vec3};

use super::brush::Brush;
use super::fog_texture::FogTexture;
use super::page::FogPage;
use super::painter::{FogPainter, PaintOutcome, visit_targets};
use super::settings::DrawSettings;
use crate::map::Bounds;
use crate::plugin::layout::{GridLayout, TileShape};

/// The greatest side that every GPU takes, even under WebGL2. The scale is lowered to stay within it.
const PORTABLE_TEXELS: i32 = 2048;

/// The greatest side of an image that is too large for that even at the least scale.
const MAX_TEXELS: i32 = 4096;

#[derive(Debug)]
pub(super) struct TexturePicture {
    pub brush: Brush,
    /// The `FogTexture::area` that it was made for.
    area: Option<Bounds>,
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
        Some(old) => Some(old.brush.settings) == settings && old.area == texture.area,
        None => settings.is_none(),
    };
    if !fits || !painter.images.contains(id) {
        *picture = settings.map(|settings| TexturePicture::new(settings, texture.area, painter));
        let image = picture.as_ref().map_or_else(Image::transparent, TexturePicture::blank_image);
        painter.replace_image(id, image);
        texture.set_changed();
    } else if let Some(TexturePicture { brush, page, .. }) = picture {
        let inputs = painter.inputs;
        brush.next_frame(inputs.frame_time(), inputs.ambient());
        visit_targets(inputs, &brush.settings, painter.dirty.tiles(), |cell, shade| {
            page.set_target(cell, shade);
        });
    }

    let Some(picture) = picture else { return };
    if painter.paint(&picture.brush, &mut picture.page, id) == PaintOutcome::Changed {
        texture.set_changed();
    }
    // The game may have replaced the resource with a new one, which lacks the mapping.
    if texture.uv_from_world != picture.uv_from_world {
        texture.uv_from_world = picture.uv_from_world;
    }
}

impl TexturePicture {
    /// It reads its own cells, so what is explored elsewhere costs nothing.
    fn new(settings: DrawSettings, area: Option<Bounds>, painter: &FogPainter) -> Self {
        let chosen = area.map_or(Bounds::EMPTY, |area| area.intersection(settings.fog.map));
        let tiles = if chosen.is_empty() { settings.fog.map } else { chosen };
        let map_plane = settings.plane_of(settings.fog.map);
        let wanted_plane = settings.plane_of(tiles).expanded(1).intersection(map_plane);
        let scale = scale_that_fits(wanted_plane, &settings);
        let plane = middle_that_fits(wanted_plane, scale);
        if plane != wanted_plane {
            log::warn!(
                "the map is too large for one FogTexture, which shows its middle; set `area` to \
                 choose a part"
            );
        }

        let shows_whole_map = tiles == settings.fog.map && plane == wanted_plane;
        let repeat = if shows_whole_map { repeat_in_texels(&settings, scale) } else { IVec2::ZERO };
        let size = IVec2::select(repeat.cmpgt(IVec2::ZERO), repeat, size_for(plane, scale));
        let brush = Brush::new(settings, scale, painter.inputs.ambient());
        let mut page = FogPage::new(&brush, plane, size);
        painter.read_all_cells(&settings, &mut page);

        // A sampler stretches the outermost texels over all the ground beyond them. So where the image
        // cuts the map off, they stay unseen.
        let is_cut_at_min = plane.min().cmpgt(map_plane.min());
        let is_cut_at_max = plane.max().cmplt(map_plane.max());
        page.painted =
            Bounds::new(IVec2::from(is_cut_at_min), page.texels.max() - IVec2::from(is_cut_at_max));

        let uv_from_world = uv_from_world(settings.layout, &page, scale);
        Self { brush, area, page, repeat, uv_from_world }
    }

    fn blank_image(&self) -> Image {
        let address_mode = |repeat: i32| {
            if repeat > 0 { ImageAddressMode::Repeat } else { ImageAddressMode::ClampToEdge }
        };
        let mut image = self.page.blank_image(&self.brush);
        let sampler = image.sampler.get_or_init_descriptor();
        sampler.address_mode_u = address_mode(self.repeat.x);
        sampler.address_mode_v = address_mode(self.repeat.y);
        image
    }
}

/// The finest scale at which `plane` fits into a portable image, or else the least that its shape allows.
fn scale_that_fits(plane: Bounds, settings: &DrawSettings) -> i32 {
    // Only rectangles have a texel on the centre of each cell at scale 1.
    let least = if settings.layout.shape == TileShape::Rectangle { 1 } else { 2 };
    let longest_side = i64::from(plane.width().max(plane.height()));
    let mut scale = settings.scale();
    while scale > least && longest_side * i64::from(scale) > PORTABLE_TEXELS.into() {
        scale /= 2;
    }
    scale
}

/// The image goes without the texels on the far borders of `plane`, if it is portable only without them.
fn size_for(plane: Bounds, scale: i32) -> IVec2 {
    let size = FogPage::size_for(plane, scale);
    size.map(|side| if scale > 1 && side == PORTABLE_TEXELS + 1 { PORTABLE_TEXELS } else { side })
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
