//! A standard material with fog over it.

use bevy::material::OpaqueRendererMethod;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::{prelude::*, render::render_resource::AsBindGroup, shader::ShaderRef};
use gridsight::FogTexture;

pub type Fogged = ExtendedMaterial<StandardMaterial, Fog>;

/// Bindings below 100 are the standard material's.
#[derive(Asset, AsBindGroup, Clone, Debug, Reflect)]
pub struct Fog {
    #[uniform(100)]
    pub uv_from_world: Mat4,
    #[texture(101)]
    #[sampler(102)]
    image: Handle<Image>,
    /// Lives as long as its twin, since the entity no longer holds it.
    pub original: Handle<StandardMaterial>,
}

impl MaterialExtension for Fog {
    fn fragment_shader() -> ShaderRef {
        "embedded://gridsight_3d/materials/fog.wesl".into()
    }
}

pub fn twin_of(
    original: Handle<StandardMaterial>,
    look: &StandardMaterial,
    fog: &FogTexture,
) -> Fogged {
    let extension = Fog { uv_from_world: fog.uv_from_world().into(), image: fog.image(), original };
    Fogged { base: forward(look), extension }
}

/// The deferred pass lights a surface after its material has had its say.
pub fn forward(look: &StandardMaterial) -> StandardMaterial {
    StandardMaterial { opaque_render_method: OpaqueRendererMethod::Forward, ..look.clone() }
}
