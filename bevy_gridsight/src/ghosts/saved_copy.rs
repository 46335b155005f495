//! The looks of a marker as the text that a save holds: RON, in which an asset goes by its path.

use bevy::asset::{
    AssetPath, EphemeralHandleBehavior, HandleDeserializeProcessor, HandleSerializeProcessor,
};
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use bevy::reflect::serde::{TypedReflectDeserializer, TypedReflectSerializer};
use bevy::reflect::{ReflectFromReflect, TypeRegistry};
use gridsight::plugin::display::Parts;
use serde::{Deserialize, Serialize, de::DeserializeSeed};

use super::copy::{LooksCopy, PartCopy};
use super::materials::{FrozenMaterial, material_in};

/// Names the look of an entity whose mesh or image you generate, so that its ghost can have it again after a load.
///
/// A save holds an asset by its path, and a generated one has none. So when a loaded ghost has a part with this key, the plugin
/// triggers [`LookNeeded`]. Change the key together with the look.
///
/// ```
/// use bevy::prelude::*;
/// use bevy_gridsight::LookNeeded;
///
/// fn dress_ghost(needed: On<LookNeeded>, mut meshes: ResMut<Assets<Mesh>>, mut commands: Commands) {
///     let height = if needed.key == "tall tower" { 9.0 } else { 4.0 };
///     commands.entity(needed.entity).insert(Mesh3d(meshes.add(Cuboid::new(2.0, height, 2.0))));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
pub struct LookKey(pub String);

/// A ghost or a marker from a save has a part with a [`LookKey`]. Observe this, and give the part its generated assets.
#[derive(EntityEvent, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LookNeeded {
    /// The part. It has all its other components already.
    pub entity: Entity,
    /// The key that the entity had when the team last saw it.
    pub key: String,
}

#[derive(Serialize, Deserialize)]
struct SavedPart {
    parent: usize,
    translation: [f32; 3],
    rotation: [f32; 4],
    scale: [f32; 3],
    is_hidden: bool,
    joints: Vec<usize>,
    /// The path of each type, and the value as RON of its own, so that one that cannot be read spoils no other.
    components: Vec<(String, String)>,
    /// The same for the materials that those wear.
    materials: Vec<(String, String)>,
}

impl Parts for LooksCopy {
    fn to_text(&self) -> String {
        let registry = self.registry.read();
        let parts = Vec::from_iter(self.parts.iter().map(|part| save_part(part, &registry)));
        ron::to_string(&parts).expect("RON holds numbers and strings")
    }
}

fn save_part(part: &PartCopy, registry: &TypeRegistry) -> SavedPart {
    let has_key = part.components.iter().any(|component| component.is::<LookKey>());
    let save = |value: &dyn Reflect| {
        let write = |ephemeral_handle_behavior| {
            let handles = HandleSerializeProcessor { ephemeral_handle_behavior };
            ron::to_string(&TypedReflectSerializer::with_processor(
                value.as_partial_reflect(),
                registry,
                &handles,
            ))
        };
        let path = value.reflect_type_path();
        // Bevy cannot write the handle of a skin, since its asset is not reflected.
        if let Some(skin) = value.downcast_ref::<SkinnedMesh>() {
            let poses = skin.inverse_bindposes.path().map(ToString::to_string);
            return Some((path.to_owned(), poses.unwrap_or_default()));
        }
        let has_own_material = !part.materials.is_empty() && material_in(value, registry).is_some();
        let text = write(EphemeralHandleBehavior::Error).or_else(|error| {
            if !has_key && !has_own_material {
                bevy::utils::once!(log::error!(
                    "a ghost cannot be saved with all of its {path}, so give its entity a LookKey: {error}"
                ));
            }
            write(EphemeralHandleBehavior::Silent)
        });
        Some((path.to_owned(), text.ok()?))
    };
    let own_components =
        part.components.iter().map(Box::as_ref).filter(|&own| !part.is_made_by_bevy(own));
    SavedPart {
        parent: part.parent,
        translation: part.transform.translation.into(),
        rotation: part.transform.rotation.into(),
        scale: part.transform.scale.into(),
        is_hidden: part.is_hidden,
        joints: part.joints.clone(),
        components: own_components.filter_map(save).collect(),
        materials: part.materials.iter().filter_map(|material| save(&*material.value)).collect(),
    }
}

impl LooksCopy {
    /// A component that cannot be read is left out, with an error in the log.
    pub fn from_text(text: &str, world: &mut World) -> Result<Self> {
        let (saved, registry) =
            (ron::from_str::<Vec<SavedPart>>(text)?, world.resource::<AppTypeRegistry>().clone());
        let count = saved.len();
        let mut parts = Vec::new();
        for SavedPart {
            parent,
            translation,
            rotation,
            scale,
            is_hidden,
            joints,
            components,
            materials,
        } in saved
        {
            if parent >= parts.len().max(1) || joints.iter().any(|&joint| joint >= count) {
                return Err("a part belongs to one that is missing".into());
            }
            let load = |(path, text): &(String, String)| {
                let loaded = load_value(path, text, &registry.read(), world);
                loaded
                    .inspect_err(|error| log::error!("a saved ghost has lost its {path}: {error}"))
                    .ok()
            };
            let [components, materials] =
                [components, materials].map(|saved| Vec::from_iter(saved.iter().filter_map(load)));
            let freeze = |value| FrozenMaterial::new(value, world, &registry.read());
            let materials = materials.into_iter().filter_map(freeze).collect();
            let transform = Transform {
                translation: translation.into(),
                rotation: Quat::from_array(rotation),
                scale: scale.into(),
            };
            parts.push(PartCopy { parent, transform, is_hidden, joints, components, materials });
        }
        Ok(Self { parts, registry })
    }
}

fn load_value(
    path: &str,
    text: &str,
    registry: &TypeRegistry,
    world: &World,
) -> Result<Box<dyn Reflect>> {
    let kind = registry.get_with_type_path(path).ok_or("the type is not registered")?;
    let mut assets = world.get_resource::<AssetServer>().ok_or("there is no AssetServer")?;
    if kind.type_info().is::<SkinnedMesh>() {
        let inverse_bindposes = if text.is_empty() {
            default()
        } else {
            assets.load(AssetPath::try_parse(text)?.into_owned())
        };
        return Ok(Box::new(SkinnedMesh { inverse_bindposes, joints: Vec::new() }));
    }
    let mut handles = HandleDeserializeProcessor { load_from_path: &mut assets };
    let fields = TypedReflectDeserializer::with_processor(kind, registry, &mut handles)
        .deserialize(&mut ron::Deserializer::from_str(text)?)?;
    Ok(kind
        .data::<ReflectFromReflect>()
        .and_then(|make| make.from_reflect(&*fields))
        .ok_or("a field is missing")?)
}
