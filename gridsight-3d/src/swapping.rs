//! Gives meshes their fogged materials, and keeps those current.

use bevy::{platform::collections::HashMap, prelude::*};
use gridsight::FogTexture;

use crate::Unfogged;
use crate::material::{Fogged, forward, twin_of};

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
    let all = meshes.iter().take_while(|_| fog.is_none());
    for (entity, twin) in all.chain(&unfogged) {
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

/// A material binds a changed image anew only when it has changed itself.
pub fn follow_fog(fog: Res<FogTexture>, mut fogged: ResMut<Assets<Fogged>>) {
    if fog.is_changed() {
        fogged
            .iter_mut()
            .for_each(|(_, twin)| twin.extension.uv_from_world = fog.uv_from_world().into());
    }
}
