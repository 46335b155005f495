//! The image behind `FogMask`.

use alloc::vec;

use bevy_asset::RenderAssetUsages;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use glam::IVec2;
use wgpu_types::{Extent3d, TextureDimension, TextureFormat};

use super::fog_mask::FogMask;
use super::inputs::DrawInputs;
use super::painter::FogPainter;
use super::shade::{EXPLORED, Shade};
use super::shown_fog::ShownFog;
use crate::map::Bounds;
use crate::plugin::warn_once::WarnOnce;

/// The greatest side of the image. Every GPU takes this, even under WebGL2.
const MAX_TILES: u32 = 2048;

/// Four channels of two bytes, the low one first.
type MaskTexel = [u8; 8];

#[derive(Debug, Default)]
pub(super) struct MaskPicture {
    /// `None` while there is no mask, or nothing to draw.
    pub fog: Option<ShownFog>,
    tiles: Bounds,
    restarts: u32,
    too_large: WarnOnce,
}

impl MaskPicture {
    pub fn draw(&mut self, painter: &mut FogPainter, mask: &mut ResMut<FogMask>) {
        let id = FogMask::IMAGE.id();
        let fog = painter.inputs.shown_fog();
        let tiles = fog.map_or(Bounds::EMPTY, |fog| self.tiles_that_fit(&fog, mask.area));
        let is_restart = fog != self.fog;
        let is_outdated = is_restart || tiles != self.tiles || painter.dirty.has_forgotten;
        self.restarts = self.restarts.wrapping_add(is_restart.into());
        self.fog = fog;
        self.tiles = tiles;

        if is_outdated || !painter.images.contains(id) {
            painter.replace_image(id, self.whole_image(painter.inputs));
        } else if let Some(fog) = fog {
            self.write_dirty_tiles(&fog, painter);
        }
        mask.set_if_neq(FogMask { area: mask.area, tiles, restarts: self.restarts });
    }

    /// As many of the chosen tiles, around their middle, as the image takes.
    fn tiles_that_fit(&mut self, fog: &ShownFog, area: Option<Bounds>) -> Bounds {
        let wanted = area.map_or(fog.map, |area| tiles_in(area, fog));
        let margin =
            [wanted.width(), wanted.height()].map(|side| side.saturating_sub(MAX_TILES) / 2);
        let min = wanted.min().saturating_add_unsigned(margin.into());
        let tiles =
            Bounds::new(min, min.saturating_add(IVec2::splat(MAX_TILES as i32)).min(wanted.max()));
        if tiles != wanted {
            self.too_large.warn(
                "the map is too large for one FogMask, which holds its middle; set `area` to \
                 choose a part",
            );
        }
        tiles
    }

    fn whole_image(&self, inputs: &DrawInputs) -> Image {
        // An image cannot be empty.
        let (width, height) = (self.tiles.width().max(1), self.tiles.height().max(1));
        let mut texels = vec![MaskTexel::default(); (width * height) as usize];
        if let Some(fog) = &self.fog {
            let shade_of = inputs.shades(fog);
            for (texel, tile) in texels.iter_mut().zip(self.tiles) {
                *texel = texel_of(shade_of(tile));
            }
        }
        Image::new(
            Extent3d { width, height, depth_or_array_layers: 1 },
            TextureDimension::D2,
            texels.into_flattened(),
            TextureFormat::Rgba16Uint,
            RenderAssetUsages::default(),
        )
    }

    /// The image is uploaded again only if a texel differs.
    fn write_dirty_tiles(&self, fog: &ShownFog, painter: &mut FogPainter) {
        let id = FogMask::IMAGE.id();
        let (shade_of, dirty) = (painter.inputs.shades(fog), painter.dirty);
        let Some(bytes) = painter.bytes_of(id) else { return };
        let texels: &mut [MaskTexel] = bytes.as_chunks_mut().0;
        let mut has_changed = false;
        dirty.tiles().for_each(|tile| {
            if let Some(index) = self.tiles.index_of(tile) {
                let texel = texel_of(shade_of(tile));
                has_changed |= texels[index] != texel;
                texels[index] = texel;
            }
        });
        if has_changed {
            painter.upload(id);
        }
    }
}

/// The tiles of the map that an area chooses. There is always one, since a mask without tiles would stand
/// for no map at all.
fn tiles_in(area: Bounds, fog: &ShownFog) -> Bounds {
    let parts = || fog.tiling.wrap_area(area).map(|part| part.intersection(fog.map));
    // Across a seam, the parts lie at opposite ends of the map, and the image is one rectangle.
    let hull = parts().fold(Bounds::EMPTY, Bounds::hull);
    let fits = hull.width().max(hull.height()) <= MAX_TILES;
    let tiles = if fits { hull } else { parts().max_by_key(|part| part.area()).unwrap_or(hull) };
    if tiles.is_empty() {
        return Bounds::around(area.min().clamp(fog.map.min(), fog.map.max() - 1), 0);
    }
    tiles
}

fn texel_of(Shade { clarity, lamps }: Shade) -> MaskTexel {
    let [red, green, blue] = lamps.light;
    let [dark_red, dark_green, dark_blue] = lamps.darkness;
    [red, dark_red, green, dark_green, blue, dark_blue, clarity / EXPLORED, 0]
}
