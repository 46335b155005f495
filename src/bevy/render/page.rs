//! One image of the overlay.
//!
//! With hard edges a tile is one texel. With soft edges there is a texel on each tile's centre,
//! sides and corners, as dark as the darkest tile that it touches. So the blend lies wholly on the
//! lighter side, and nothing of an unseen tile shows through.

use alloc::{vec, vec::Vec};

use bevy_asset::{Assets, Handle};
use bevy_image::{Image, ImageSampler};
use bevy_math::Rect;
use bevy_sprite::Sprite;
use glam::{IVec2, Vec2};

use super::style::{FogEdges, Level, level_of};
use crate::fog::{FogOfWar, FogState};
use crate::map::Bounds;

/// Far below any GPU's largest texture, and small enough to upload in every frame.
pub(super) const SIDE: i32 = 128;

#[derive(Debug)]
pub(super) struct Page {
    /// The tiles that the sprite covers.
    pub tiles: Bounds,
    /// Those and their neighbours on the map, which soft edges depend on.
    known: Bounds,
    levels: Vec<Level>,
    /// Holds every tile whose level may not be that of its state.
    unsettled: Bounds,
    image: Handle<Image>,
    texels: Bounds,
    is_soft: bool,
}

/// `area` and the tiles around it.
pub(super) fn with_rim(area: Bounds, width: i32) -> Bounds {
    Bounds::new(
        area.min().saturating_sub(IVec2::splat(width)),
        area.max().saturating_add(IVec2::splat(width)),
    )
}

impl Page {
    /// A page on which all is unseen.
    pub fn new(
        tiles: Bounds,
        map: Bounds,
        unseen: [u8; 4],
        edges: FogEdges,
        images: &mut Assets<Image>,
    ) -> Self {
        let (known, is_soft) = (with_rim(tiles, 1).intersection(map), edges == FogEdges::Soft);
        let size = tiles.max() - tiles.min();
        let texels = Bounds::new(IVec2::ZERO, if is_soft { 2 * size + 1 } else { size });

        let mut image = Image::default();
        image.texture_descriptor.size.width = texels.width();
        image.texture_descriptor.size.height = texels.height();
        image.data = Some(unseen.repeat(texels.area() as usize));
        image.sampler = if is_soft { ImageSampler::linear() } else { ImageSampler::nearest() };
        let (levels, image) = (vec![0; known.area() as usize], images.add(image));
        Self { tiles, known, levels, unsettled: Bounds::EMPTY, image, texels, is_soft }
    }

    /// With soft edges the sprite ends in the middle of the outermost texels.
    pub fn sprite(&self) -> Sprite {
        let inset = Vec2::splat(if self.is_soft { 0.5 } else { 0.0 });
        let rect = Rect { min: inset, max: self.texels.max().as_vec2() - inset };
        Sprite { rect: Some(rect), ..Sprite::from_image(self.image.clone()) }
    }

    fn texels_of(&self, tile: IVec2) -> Bounds {
        let at = tile - self.tiles.min();
        let texels =
            if self.is_soft { Bounds::around(2 * at + 1, 1) } else { Bounds::around(at, 0) };
        texels.intersection(self.texels)
    }

    fn level_at(&self, texel: IVec2) -> Level {
        let [first, last] = if self.is_soft { [(texel - 1) >> 1, texel >> 1] } else { [texel; 2] };
        let [first, last] = [first, last].map(|at: IVec2| self.tiles.min().saturating_add(at));
        let touched = Bounds::spanning(first, last).intersection(self.known).tiles();
        touched.map(|tile| self.levels[self.known.index_of(tile)]).min().unwrap_or(0)
    }

    pub fn is_settled(&self) -> bool {
        self.unsettled.is_empty()
    }

    pub fn unsettle(&mut self, area: Bounds) {
        self.unsettled = self.unsettled.hull(area.intersection(self.known));
    }

    /// Moves every level by up to `step` towards its tile's state. The image is touched, and so
    /// uploaded, only if one moves.
    pub fn fade(
        &mut self,
        fog: &FogOfWar,
        step: Level,
        palette: &[[u8; 4]; 256],
        images: &mut Assets<Image>,
    ) {
        let area = core::mem::take(&mut self.unsettled);
        let mut states = vec![FogState::Unseen; area.area() as usize];
        fog.read_states(area, &mut states);

        let mut moved = Vec::new();
        for (tile, target) in area.tiles().zip(states.into_iter().map(level_of)) {
            let index = self.known.index_of(tile);
            let before = self.levels[index];
            self.levels[index] =
                target.clamp(before.saturating_sub(step), before.saturating_add(step));
            if self.levels[index] != before {
                moved.extend(self.texels_of(tile));
            }
            if self.levels[index] != target {
                self.unsettle(Bounds::around(tile, 0));
            }
        }
        if !moved.is_empty()
            && let Some(mut image) = images.get_mut(&self.image)
            && let Some(data) = &mut image.data
        {
            for texel in moved {
                let colour = &palette[usize::from(self.level_at(texel))];
                data[4 * self.texels.index_of(texel)..][..4].copy_from_slice(colour);
            }
        }
    }
}
