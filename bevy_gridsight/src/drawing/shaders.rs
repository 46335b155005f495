//! The shader of the pass, and the modules that it imports.

use bevy::asset::uuid_handle;
use bevy::prelude::*;

pub(super) const PASS: Handle<Shader> = uuid_handle!("c71e9b04-d5a3-4862-8f1c-3e60a7b2d958");
const SETTINGS: Handle<Shader> = uuid_handle!("68b2f0e7-14c9-4d3a-b57e-0a9d8c6f2143");
const CELLS: Handle<Shader> = uuid_handle!("4a8f1d62-b9e0-4c73-a215-7e3c9d04b6f1");
const SHADES: Handle<Shader> = uuid_handle!("0f3a6d51-7c28-4e94-a6b0-92d5c1e84f37");
const FOG_OF_WAR: Handle<Shader> = uuid_handle!("e25d7c93-8a61-4b0f-9d42-b7f13e5a06c8");

/// They are added directly, since the asset server would take some frames to load them.
pub(super) fn add_shaders(mut shaders: ResMut<Assets<Shader>>) -> Result {
    for (handle, name, source) in [
        (PASS, "camera_pass", include_str!("shaders/pass.wesl")),
        (SETTINGS, "settings", include_str!("shaders/settings.wesl")),
        (CELLS, "cells", include_str!("shaders/cells.wesl")),
        (SHADES, "shades", include_str!("shaders/shades.wesl")),
        (FOG_OF_WAR, "fog_of_war", include_str!("shaders/fog_of_war.wesl")),
    ] {
        let path = format!("embedded://bevy_gridsight/{name}.wesl");
        shaders.insert(&handle, Shader::from_wesl(source, path))?;
    }
    Ok(())
}
