//! The component that has a camera draw the fog.

use bevy::prelude::*;
use bevy::render::{
    RenderApp, extract_component::ExtractComponent, render_resource::TextureUsages,
};

/// Has a `Camera2d` or a `Camera3d` draw the fog over all that it sees.
///
/// Each pixel gets the fog of its tile; in 3D, that is the tile which its surface is above or below. No material is touched. It works
/// with MSAA and HDR, and with perspective and orthographic cameras.
///
/// - **Until there is a [`SightMap`](crate::SightMap),** all ground is unseen. To show a scene without one, insert `Spectator`.
/// - **The sky** of a 3D camera stays clear, be it the clear colour or a `Skybox`. Only a pixel that looks down through a
///   hole in the map gets the fog of that hole.
/// - **Transparent surfaces** in 3D write no depth, so they get the fog of whatever is behind them. Give a tall
///   or flying one an `UnderFog`, or [fog it in its own shader](crate::FogImages).
/// - **To keep anything else clear,** such as a selection ring, put it on a render layer of its own. Draw
///   that layer with a second camera that has a higher `order`, no clear colour and no `FogCamera`. With MSAA,
///   that takes Bevy's default feature `bevy_post_process`. Bevy's UI is drawn after the fog anyway.
/// - **Under WebGL2,** give a 3D camera `Msaa::Off`, since a shader cannot read multisampled depth there.
#[derive(Component, ExtractComponent, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[extract_app(RenderApp)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
// Saved worlds know it by this path.
#[type_path = "gridsight_3d"]
#[require(Camera)]
#[non_exhaustive]
pub struct FogCamera;

/// By default, a shader may not read a camera's depth buffer.
pub(super) fn allow_reading_depth(mut cameras: Query<&mut Camera3d, With<FogCamera>>) {
    let readable = TextureUsages::TEXTURE_BINDING.bits();
    for mut camera in &mut cameras {
        if camera.depth_texture_usages.0 & readable == 0 {
            camera.depth_texture_usages.0 |= readable;
        }
    }
}
