//! The resource through which a game gets the fog as one image.

use bevy_asset::{Handle, uuid_handle};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use glam::Affine3A;

use super::style::FogOverlay;
use crate::map::Bounds;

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
    /// The tiles that it shows, if not the whole map. The rest reads as unseen. Changing the area makes
    /// the image anew.
    ///
    /// More tiles get fewer texels each, so that the image stays within the 2,048 texels a side that
    /// WebGL2 takes. That works for a map of up to 2,048 rectangles a side, or about 1,000 diamonds or
    /// hexagons. An area needs one more tile on each side. Beyond that, the image grows up to 4,096
    /// texels, and then shows only the middle.
    pub area: Option<Bounds>,
    pub(super) uv_from_world: Affine3A,
}

impl FogTexture {
    pub(super) const IMAGE: Handle<Image> = uuid_handle!("7c1d0b0e-52a6-4f0b-9d57-6f2f3a1e8c44");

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

    /// Converts a position in the world to its texture coordinates, in x and y.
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
