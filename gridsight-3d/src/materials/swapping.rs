//! Gives meshes their fogged materials, and keeps those current.

use bevy::render::render_asset::RenderAssetBytesPerFrame;
use bevy::{image::ImageSampler, math::Affine3A, platform::collections::HashMap, prelude::*};
use gridsight::FogTexture;

use super::twin::{Fogged, forward, twin_of};

/// Keeps the fog of the [`Fog3dPlugin`](crate::Fog3dPlugin) off an entity, such as a sky or a selection ring.
/// Inserting it gives the entity its original material back, as removing the `FogTexture` does for all.
///
/// It has no effect on a [`FogCamera`](crate::FogCamera).
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "gridsight_3d"]
pub struct Unfogged;

/// Meshes that shared a material share its twin, and so are still drawn in one batch.
#[derive(Resource, Default)]
pub struct Twins(HashMap<AssetId<StandardMaterial>, AssetId<Fogged>>);

pub fn swap(
    mut commands: Commands,
    meshes: Query<(Entity, &MeshMaterial3d<StandardMaterial>), Without<Unfogged>>,
    originals: Res<Assets<StandardMaterial>>,
    fog: Res<FogTexture>,
    mut fogged: ResMut<Assets<Fogged>>,
    mut twins: ResMut<Twins>,
) {
    for (entity, original) in &meshes {
        let Some(look) = originals.get(original) else { continue };
        let known = twins.0.get(&original.id()).and_then(|&twin| fogged.get_strong_handle(twin));
        let twin = known.unwrap_or_else(|| fogged.add(twin_of(original.0.clone(), look, &fog)));
        twins.0.insert(original.id(), twin.id());
        commands
            .entity(entity)
            .try_remove::<MeshMaterial3d<StandardMaterial>>()
            .try_insert(MeshMaterial3d(twin));
    }
}

pub fn swap_back(
    mut commands: Commands,
    meshes: Query<(Entity, &MeshMaterial3d<Fogged>)>,
    unfogged: Query<(Entity, &MeshMaterial3d<Fogged>), With<Unfogged>>,
    fog: Option<Res<FogTexture>>,
    fogged: Res<Assets<Fogged>>,
) {
    let swapped: Vec<_> =
        if fog.is_some() { unfogged.iter().collect() } else { meshes.iter().collect() };
    for (entity, twin) in swapped {
        let mut entity = commands.entity(entity);
        entity.try_remove::<MeshMaterial3d<Fogged>>();
        if let Some(twin) = fogged.get(twin) {
            entity.try_insert_if_new(MeshMaterial3d(twin.extension.original.clone()));
        }
    }
}

pub fn follow_originals(
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    originals: Res<Assets<StandardMaterial>>,
    mut fogged: ResMut<Assets<Fogged>>,
    mut twins: ResMut<Twins>,
) {
    for event in events.read() {
        match *event {
            AssetEvent::Modified { id } => {
                let twin = twins.0.get(&id).and_then(|&twin| fogged.get_mut(twin));
                if let Some((mut twin, look)) = twin.zip(originals.get(id)) {
                    twin.base = forward(look);
                }
            }
            AssetEvent::Removed { id } => _ = twins.0.remove(&id),
            _ => {}
        }
    }
}

/// All of the fog texture that a twin's bind group depends on. Bevy writes new texels into the texture
/// that is bound already.
#[derive(PartialEq)]
pub struct BoundFog {
    uv_from_world: Affine3A,
    size: UVec2,
    sampler: ImageSampler,
}

pub fn follow_fog(
    fog: Res<FogTexture>,
    images: Res<Assets<Image>>,
    budget: Option<Res<RenderAssetBytesPerFrame>>,
    mut bound: Local<Option<BoundFog>>,
    mut fogged: ResMut<Assets<Fogged>>,
    mut events: MessageWriter<AssetEvent<Fogged>>,
) {
    let uv_from_world = fog.uv_from_world();
    let now = images.get(&fog.image()).map(|image| BoundFog {
        uv_from_world,
        size: image.size(),
        sampler: image.sampler.clone(),
    });
    // A twin that was made for a new resource lacks the mapping, even if that is the same as before.
    let is_unmapped = |twin: &Fogged| twin.extension.uv_from_world != uv_from_world.into();
    // If a budget puts an upload off, Bevy makes a new texture for it.
    let has_budget = budget.is_some_and(|budget| budget.max_bytes.is_some());
    let may_be_stale = || has_budget || fogged.iter().any(|(_, twin)| is_unmapped(twin));
    if *bound == now && !(fog.is_changed() && may_be_stale()) {
        return;
    }
    *bound = now;
    for (id, twin) in fogged.iter_mut() {
        twin.extension.uv_from_world = uv_from_world.into();
        // Bevy has sent this frame's asset events already.
        events.write(AssetEvent::Modified { id });
    }
}
