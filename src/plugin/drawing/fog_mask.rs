//! The resource through which a shader gets the state and the light of each tile.

use bevy_asset::{Handle, uuid_handle};
use bevy_ecs::prelude::*;
use bevy_image::Image;

use crate::map::Bounds;

/// Insert this resource to get the fog of the [`ShownTeam`](crate::ShownTeam) as plain data on the GPU,
/// with one texel for each tile. The package `gridsight-3d` draws its fog from it.
///
/// It has no edges, fade or colours, so it costs the processor very little. For an image that is ready
/// to show, use [`FogTexture`](crate::FogTexture).
///
/// The format is `Rgba16Uint`, so a shader reads it as a `texture_2d<u32>`:
///
/// | Channel | Holds |
/// |---|---|
/// | alpha | 0 for unseen, 1 for explored and 2 for visible |
/// | red, green and blue: the low byte | the light that light sources add |
/// | red, green and blue: the high byte | the darkness that they take away |
///
/// A tile's [level](crate::Lighting::level) is `min(ambient + light, 255) - darkness`, and at least 0.
/// Light and darkness are zero on tiles that are not visible, and without an [`Ambience`](crate::Ambience).
///
/// ```
/// use gridsight::{Bounds, FogMask};
///
/// let mut mask = FogMask::default();
/// mask.area = Some(Bounds::around((5000, 5000), 100));
/// ```
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct FogMask {
    /// The tiles that it holds, if not the whole map. The image takes 2,048 tiles a side, so choose a
    /// part of a larger map. The whole image is uploaded whenever a tile of it changes.
    ///
    /// If the area reaches across a seam, the image holds the whole map along that axis. Where that is
    /// more than 2,048 tiles, it holds only the larger side of the seam.
    pub area: Option<Bounds>,
    pub(super) tiles: Bounds,
    pub(super) restarts: u32,
}

impl FogMask {
    pub(super) const IMAGE: Handle<Image> = uuid_handle!("3b6f6c1e-9a0d-4c57-8f43-5d1c2e7ab690");

    /// The image. The handle never changes.
    #[must_use]
    pub fn image(&self) -> Handle<Image> {
        Self::IMAGE
    }

    /// The tiles that the image holds; its first texel is the least of them. There are none without a
    /// map, or for a spectator.
    #[must_use]
    pub const fn tiles(&self) -> Bounds {
        self.tiles
    }

    /// A number that changes when the image shows another team or level. A shader should not fade from
    /// what it showed before.
    #[must_use]
    pub const fn restarts(&self) -> u32 {
        self.restarts
    }
}
