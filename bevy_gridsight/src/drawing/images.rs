//! The two images from which a shader draws the fog, and uploading what has changed in them.
//!
//! The shades are a grid of slots, each with a page of 64 by 64 tiles. The first row of the settings is for the camera that is drawing.
//! The other rows are a hash table that gives the slot of each page.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::ecs::entity::EntityHashMap;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue, ViewQuery};
use bevy::render::{sync_world::MainEntity, texture::GpuImage};

use super::page::{PAGE_SIDE, Texels};
use super::settings::{Settings, SettingsSource};
use super::shades::{IMAGE_SIDE, SLOTS, Shades};
use crate::fog_camera::Views;

/// The hash table is a square of texels. With four for each slot, most searches end at the first.
const TABLE_SIDE: u32 = 64;

/// The images that a material binds to read the fog in its own shader. They hold the fog of whichever camera is drawing, even of one
/// without a [`FogCamera`](crate::FogCamera).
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

/// They have no data on the processor's side, since the render world fills them. They never change their size, since each material
/// that binds them would have to be prepared again.
pub(super) fn add_images(mut images: ResMut<Assets<Image>>) -> Result {
    let blank = |width, height, format| {
        Image::new_uninit(
            size(width, height),
            TextureDimension::D2,
            format,
            RenderAssetUsages::default(),
        )
    };
    images.insert(&FogImages::SHADES, blank(IMAGE_SIDE, IMAGE_SIDE, TextureFormat::Rgba8Unorm))?;
    images.insert(
        &FogImages::SETTINGS,
        blank(TABLE_SIDE, 1 + TABLE_SIDE, TextureFormat::Rgba32Float),
    )?;
    Ok(())
}

const fn size(width: u32, height: u32) -> Extent3d {
    Extent3d { width, height, depth_or_array_layers: 1 }
}

/// What the render world has taken from the main one.
#[derive(Resource, Default)]
pub(super) struct Uploads {
    /// The counts of [`Shades`], as of the last frame.
    slot_changes: Vec<u64>,
    page_changes: u64,
    /// These two wait here until Bevy has made the images.
    pages: HashMap<u32, Texels>,
    table: Option<Vec<Vec4>>,
    /// The settings of all cameras, one after the other. There is no buffer while the images are missing.
    settings: Vec<Vec4>,
    buffer: Option<Buffer>,
    /// By their entities in the main world.
    cameras: EntityHashMap<ExtractedView>,
}

#[derive(Clone, Copy)]
struct ExtractedView {
    index: usize,
    /// The colour of unseen ground, if the camera draws the fog.
    unseen: Option<LinearRgba>,
}

impl Uploads {
    /// The colour of unseen ground. `None` if the camera draws no fog.
    pub fn fog_of(&self, camera: &MainEntity) -> Option<LinearRgba> {
        self.cameras.get(&camera.id())?.unseen
    }
}

/// This runs again if Bevy has lost the GPU, and then all is uploaded anew.
pub(super) fn start_uploads(mut commands: Commands) {
    commands.insert_resource(Uploads::default());
}

pub(super) fn extract(
    mut uploads: ResMut<Uploads>,
    views: Extract<Res<Views>>,
    source: Extract<SettingsSource>,
) {
    let (uploads, shades) = (&mut *uploads, &*source.shades);
    for page in shades.fogs.iter().flat_map(|fog| fog.pages.values()) {
        let slot = page.slot as usize;
        if uploads.slot_changes.get(slot) != Some(&shades.slot_changes[slot]) {
            uploads.pages.insert(page.slot, page.texels.clone());
        }
    }
    uploads.slot_changes.clone_from(&shades.slot_changes);
    if core::mem::replace(&mut uploads.page_changes, shades.page_changes) != shades.page_changes {
        uploads.table = Some(table_of(shades));
    }

    uploads.settings.clear();
    uploads.cameras.clear();
    for (index, view) in views.cameras.iter().enumerate() {
        let draws_fog = view.has_fog_camera && view.team.is_some();
        let unseen = draws_fog.then(|| source.look.unseen.to_linear());
        uploads.cameras.insert(view.camera, ExtractedView { index, unseen });
        uploads.settings.extend(source.settings_of(view));
    }
}

/// Each entry has the key of a page, and then its fog and its slot in one number. That is zero in a free entry.
fn table_of(shades: &Shades) -> Vec<Vec4> {
    let mut table = vec![Vec4::ZERO; TABLE_SIDE.pow(2) as usize];
    for (fog, shown) in (0..).zip(&shades.fogs) {
        for (key, page) in &shown.pages {
            let mut entry = hash(*key, fog);
            while table[entry].w != 0.0 {
                entry = (entry + 1) % table.len();
            }
            table[entry] = key.as_vec3().extend((fog * SLOTS + page.slot + 1) as f32);
        }
    }
    table
}

/// `shaders/shades.wesl` has the same function.
fn hash(key: IVec3, fog: u32) -> usize {
    let factors = uvec4(0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35, 0x27d4_eb2f);
    let products = key.as_uvec3().extend(fog).wrapping_mul(factors);
    (products.to_array().into_iter().fold(0, u32::wrapping_add) >> 20) as usize
}

pub(super) fn upload(
    mut uploads: ResMut<Uploads>,
    images: Res<RenderAssets<GpuImage>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    uploads.buffer = None;
    let (Some(shades), Some(settings)) =
        (images.get(&FogImages::SHADES), images.get(&FogImages::SETTINGS))
    else {
        return;
    };
    let write_square = |image: &GpuImage, corner: UVec2, side: u32, bytes: &[u8]| {
        let origin = Origin3d { x: corner.x, y: corner.y, z: 0 };
        let target = TexelCopyTextureInfo { origin, ..image.texture.as_image_copy() };
        let layout =
            TexelCopyBufferLayout { bytes_per_row: Some(bytes.len() as u32 / side), ..default() };
        queue.write_texture(target, bytes, layout, size(side, side));
    };
    let (side, slots_in_row) = (PAGE_SIDE as u32, SLOTS.isqrt());
    for (slot, texels) in uploads.pages.drain() {
        let corner = uvec2(slot % slots_in_row, slot / slots_in_row) * side;
        write_square(shades, corner, side, texels.as_flattened());
    }
    if let Some(table) = uploads.table.take() {
        write_square(settings, UVec2::Y, TABLE_SIDE, &bytes_of(&table));
    }
    uploads.buffer = Some(device.create_buffer_with_data(&BufferInitDescriptor {
        label: Some("fog_of_war_settings"),
        contents: &bytes_of(&uploads.settings),
        usage: BufferUsages::COPY_SRC,
    }));
}

fn bytes_of(texels: &[Vec4]) -> Vec<u8> {
    texels.iter().flat_map(Vec4::to_array).flat_map(f32::to_le_bytes).collect()
}

/// Puts the settings of a camera into the image, before that camera draws anything.
pub(super) fn load_settings(
    camera: ViewQuery<&MainEntity>,
    uploads: Res<Uploads>,
    images: Res<RenderAssets<GpuImage>>,
    mut context: RenderContext,
) {
    if let Some(view) = uploads.cameras.get(&camera.into_inner().id())
        && let Some(buffer) = &uploads.buffer
        && let Some(image) = images.get(&FogImages::SETTINGS)
    {
        let offset = (view.index * size_of::<Settings>()) as u64;
        let from =
            TexelCopyBufferInfo { buffer, layout: TexelCopyBufferLayout { offset, ..default() } };
        let row = size(Settings::default().len() as u32, 1);
        context.command_encoder().copy_buffer_to_texture(from, image.texture.as_image_copy(), row);
    }
}
