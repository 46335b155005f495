//! The two images from which a shader draws the fog.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

/// As many tiles as a `FogMask` can hold. If the image changed its size with the map, every material that
/// binds it would have to be prepared again.
const SHADES_SIDE: u32 = 2048;

pub(super) const SHADES_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// How many texels the settings take.
pub(super) const SETTINGS_LEN: usize = 12;

/// The images that a material binds to read the fog in its own shader. They need no [`FogCamera`](crate::FogCamera).
///
/// The handles never change, and the material never has to be touched again.
///
/// ```
/// use bevy::{prelude::*, render::render_resource::AsBindGroup};
/// use bevy_gridsight::FogImages;
///
/// #[derive(Asset, AsBindGroup, Clone, TypePath)]
/// struct Smoke {
///     #[texture(0)]
///     shades: Handle<Image>,
///     #[texture(1, filterable = false)]
///     settings: Handle<Image>,
/// }
///
/// let smoke = Smoke { shades: FogImages::SHADES, settings: FogImages::SETTINGS };
/// ```
///
/// Only read them through the shader module `bevy_gridsight::fog_of_war`, since their layout may change:
///
/// ```wgsl
#[doc = include_str!("shaders/example.wesl")]
/// ```
///
/// `fog_at` gives a `FogOfWar`, which you can also use in your own way:
///
/// | Field | Holds |
/// |---|---|
/// | `seen` | from 0 where the ground is unseen, to 1 where it is explored or visible |
/// | `visible` | from 0 where it is out of sight, to 1 where it is in sight |
/// | `light` | the linear colour of the light there |
///
/// A camera with a `FogCamera` fogs such a material a second time. So there, use only `seen` and `visible`,
/// to fade a transparent surface out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FogImages;

impl FogImages {
    /// The light of each tile, and how far it has faded in.
    pub const SHADES: Handle<Image> = uuid_handle!("a4d0c3f2-6b1e-4a8d-9c35-1f7e2b90d641");
    /// Where the tiles lie, and the [`FogLook`](crate::FogLook). Bind it with `filterable = false`.
    pub const SETTINGS: Handle<Image> = uuid_handle!("5e92b7a8-03cd-47f6-b1d4-c86a3f05e2b7");
}

/// They have no data on the processor's side, since the render world fills them.
pub(super) fn add_images(mut images: ResMut<Assets<Image>>) -> Result {
    let blank = |width, height, format| {
        let size = Extent3d { width, height, depth_or_array_layers: 1 };
        Image::new_uninit(size, TextureDimension::D2, format, RenderAssetUsages::default())
    };
    images.insert(&FogImages::SHADES, blank(SHADES_SIDE, SHADES_SIDE, SHADES_FORMAT))?;
    images
        .insert(&FogImages::SETTINGS, blank(SETTINGS_LEN as u32, 1, TextureFormat::Rgba32Float))?;
    Ok(())
}
