//! Draws gridsight's fog of war in 3D: every standard material darkens by its position in the world.
//!
//! ```no_run
//! use bevy::prelude::*;
//!
//! App::new().add_plugins((DefaultPlugins, gridsight::FogPlugin::default(), gridsight_3d::Fog3dPlugin::default())).run();
//! ```

mod material;
mod swapping;

use bevy::{asset::embedded_asset, prelude::*};
use gridsight::{FogEdges, FogOverlay, FogTexture};

/// Blends the [`FogTexture`] over every mesh that has a `StandardMaterial`. Add it after
/// `DefaultPlugins`. Without a `FogTexture` of your own, the fog has smooth edges.
///
/// It replaces an entity's `MeshMaterial3d<StandardMaterial>` with a fogged twin that follows the
/// original asset. So keep your handles, and to change an entity's material, insert another.
/// Fogged materials are drawn in the forward pass.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Fog3dPlugin;

/// Keeps the fog off an entity, such as a sky or a selection ring. Inserting it gives the entity its
/// original material back, as removing the `FogTexture` does for all.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Unfogged;

impl Plugin for Fog3dPlugin {
    fn build(&self, app: &mut App) {
        embedded_asset!(app, "fog.wesl");
        if !app.world().contains_resource::<FogTexture>() {
            app.insert_resource(FogTexture::new(
                FogOverlay::default().with_edges(FogEdges::Smooth),
            ));
        }
        let swap = (swapping::follow_originals, swapping::swap, swapping::follow_fog).chain();
        app.add_plugins(MaterialPlugin::<material::Fogged>::default())
            .init_resource::<swapping::Twins>()
            .register_type::<Unfogged>()
            // Before Bevy tells the renderer of changed assets, so that no mesh is ever drawn unfogged.
            .add_systems(
                PostUpdate,
                (swapping::swap_back, swap.run_if(resource_exists::<FogTexture>))
                    .chain()
                    .before(bevy::asset::AssetEventSystems),
            );
    }
}
