//! Fog that is drawn by swapping each standard material for a fogged twin.

mod swapping;
mod twin;

use bevy::asset::{AssetEventSystems, embedded_asset};
use bevy::prelude::*;
use gridsight::{FogEdges, FogOverlay, FogSystems, FogTexture};

pub use swapping::Unfogged;

/// Blends the [`FogTexture`] over every mesh that has a `StandardMaterial`. Add it after
/// `DefaultPlugins`. Without a `FogTexture` of your own, the fog has smooth edges.
///
/// Prefer [`FogCameraPlugin`](crate::FogCameraPlugin), and do not use both. This plugin replaces an entity's
/// `MeshMaterial3d<StandardMaterial>` with a fogged twin that follows the original asset, which has its
/// drawbacks:
///
/// - Other materials, `ExtendedMaterial` included, get no fog.
/// - Your queries for `MeshMaterial3d<StandardMaterial>` no longer find the entity. So keep your handles,
///   and to change an entity's material, insert another.
/// - A change to a material shows one frame late.
/// - Twins are drawn in the forward pass, so effects that need the deferred pass do not apply to them.
/// - Light is blended over the scene and not multiplied with it, so coloured light shifts hues.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Fog3dPlugin;

impl Plugin for Fog3dPlugin {
    fn build(&self, app: &mut App) {
        embedded_asset!(app, "fog.wesl");
        if !app.world().contains_resource::<FogTexture>() {
            app.insert_resource(FogTexture::new(
                FogOverlay::default().with_edges(FogEdges::Smooth),
            ));
        }
        let has_fog = resource_exists::<FogTexture>;
        let swap = (swapping::follow_originals, swapping::swap).chain().run_if(has_fog);
        app.add_plugins(MaterialPlugin::<twin::Fogged>::default())
            .init_resource::<swapping::Twins>()
            .register_type::<Unfogged>()
            // Before Bevy tells the renderer of changed assets, so that no mesh is ever drawn unfogged.
            .add_systems(PostUpdate, (swapping::swap_back, swap).chain().before(AssetEventSystems))
            .add_systems(
                PostUpdate,
                swapping::follow_fog.run_if(has_fog).after(FogSystems::Present),
            );
    }
}
