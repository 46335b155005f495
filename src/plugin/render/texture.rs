//! The whole fog as one image.

use bevy_asset::{AssetEvent, Handle, uuid_handle};
use bevy_ecs::prelude::*;
use bevy_image::{Image, ImageAddressMode};
use glam::{Affine3A, IVec2, Mat3, Vec2, Vec3};

use super::{FogOverlay, drawing::Frame, page::Page, scene::Scene, stencil::Stencils};
use crate::map::Bounds;
use crate::plugin::TileShape;

/// Every GPU takes a texture of this many texels a side.
const MAX_TEXELS: i32 = 4096;

/// Insert this resource to get the fog of the [`ShownTeam`](crate::ShownTeam) as one image, for a
/// minimap or a shader of your own.
///
/// A texel is the colour to blend over the scene, as the [`FogOverlay`] would: with its edges, its fade
/// and any [light](crate::Ambience). The first row lies at the least y of the grid, and on a map that
/// wraps the image repeats. The resource counts as changed whenever the image or the mapping has.
///
/// ```
/// use gridsight::{FogEdges, FogOverlay, FogTexture};
///
/// let texture = FogTexture::new(FogOverlay::default().with_edges(FogEdges::Smooth));
/// let minimap = bevy_sprite::Sprite::from_image(texture.image());
/// ```
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct FogTexture {
    /// Its colours, edges and fade.
    pub style: FogOverlay,
    /// The tiles that it shows, if not the whole map. It holds about 2,000 a side, so choose a part of
    /// a larger map. The rest reads as unseen, and changing that makes the image anew.
    pub area: Option<Bounds>,
    uv_from_world: Affine3A,
}

impl FogTexture {
    const IMAGE: Handle<Image> = uuid_handle!("7c1d0b0e-52a6-4f0b-9d57-6f2f3a1e8c44");

    /// A texture of the whole map.
    #[must_use]
    pub const fn new(style: FogOverlay) -> Self {
        Self { style, area: None, uv_from_world: Affine3A::ZERO }
    }

    /// The image. The handle never changes; without a map, or for a spectator, it is one clear texel.
    #[must_use]
    pub fn image(&self) -> Handle<Image> {
        Self::IMAGE
    }

    /// Takes a position in the world to its texture coordinates, in x and y.
    #[must_use]
    pub const fn uv_from_world(&self) -> Affine3A {
        self.uv_from_world
    }
}

impl Default for FogTexture {
    fn default() -> Self {
        Self::new(FogOverlay::default())
    }
}

/// What the texture is made from.
#[derive(Debug)]
pub(super) struct Sheet {
    pub scene: Scene,
    area: Option<Bounds>,
    stencils: Stencils,
    page: Page,
    uv_from_world: Affine3A,
}

impl Sheet {
    pub fn draw(
        this: &mut Option<Self>,
        scene: Option<Scene>,
        frame: &mut Frame,
        texture: &mut ResMut<FogTexture>,
    ) {
        let id = FogTexture::IMAGE.id();
        let is_new = this.as_ref().map(|old| (old.scene, old.area))
            != scene.map(|scene| (scene, texture.area))
            || !frame.images.contains(id);
        if is_new {
            let (sheet, image) = scene.map(|scene| Self::new(scene, texture.area)).unzip();
            *this = sheet;
            frame
                .images
                .insert(id, image.unwrap_or_else(Image::transparent))
                .expect("a UUID has no generation");
            frame.commands.write_message(AssetEvent::Added { id });
            texture.set_changed();
        }
        let Some(Self { scene, stencils, page, uv_from_world, .. }) = this else { return };
        frame.targets(scene, is_new).into_iter().for_each(|(cell, target)| page.aim(cell, target));
        if frame.paint(scene, (page, id), stencils, is_new)
            || texture.uv_from_world != *uv_from_world
        {
            texture.uv_from_world = *uv_from_world;
        }
    }

    fn new(scene: Scene, area: Option<Bounds>) -> (Self, Image) {
        let tiles = area
            .map(|area| area.intersection(scene.map))
            .filter(|tiles| !tiles.is_empty())
            .unwrap_or(scene.map);
        let (all, shape) = (scene.plane_of(scene.map), scene.layout.shape);
        let whole = scene.plane_of(tiles).expanded(1).intersection(all);
        let fits = |scale: &i32| {
            u64::from(whole.width().max(whole.height())) * (*scale as u64) < MAX_TEXELS as u64
        };
        let scale = [16, 8, 4]
            .into_iter()
            .filter(|&scale| scale <= scene.scale())
            .find(fits)
            .unwrap_or(scene.scale().min(2));
        let plane = whole.intersection(Bounds::around(
            whole.min() / 2 + whole.max() / 2,
            (MAX_TEXELS / scale / 2 - 1) as u32,
        ));
        if plane != whole {
            log::warn!(
                "the map is too large for one FogTexture, which shows its middle; set `area` to choose a part"
            );
        }

        // Diamonds wrap along diagonals of the plane, which no sampler can follow.
        let repeats = tiles == scene.map
            && plane == whole
            && matches!(shape, TileShape::Rectangle | TileShape::Hex(_));
        let spacing = Vec2::new(shape.basis().x_axis.x, shape.basis().y_axis.y);
        let period =
            (scene.period().as_vec2() * spacing * scale as f32).as_ivec2() * i32::from(repeats);
        let mut page = Page::new(
            &scene,
            plane,
            scale,
            IVec2::select(period.cmpgt(IVec2::ZERO), period, Page::size_for(plane, scale)),
        );
        // A sampler draws the outermost texels out over all the ground beyond them.
        let (before, behind) = (plane.min().cmpgt(all.min()), plane.max().cmplt(all.max()));
        page.painted = Bounds::new(IVec2::from(before), page.texels.max() - IVec2::from(behind));
        let mut image = page.blank_image(&scene);
        let sampler = image.sampler.get_or_init_descriptor();
        [sampler.address_mode_u, sampler.address_mode_v] = period.to_array().map(|texels| {
            if texels > 0 { ImageAddressMode::Repeat } else { ImageAddressMode::ClampToEdge }
        });

        let to_uv = |way: Vec3| {
            (scene.layout.to_grid(way) * scale as f32 / page.texels.max().as_vec2()).extend(0.0)
        };
        let corner = scene.layout.origin
            + scene.layout.to_world(plane.min().as_vec2() - page.inset() / scale as f32);
        let uv_from_world = Affine3A::from_mat3_translation(
            Mat3::from_cols(to_uv(Vec3::X), to_uv(Vec3::Y), to_uv(Vec3::Z)),
            -to_uv(corner),
        );
        (Self { scene, area, stencils: Stencils::new(&scene, scale), page, uv_from_world }, image)
    }
}
