//! Which components a ghost copies from its entity.

use core::any::TypeId;
use core::fmt;

use bevy::camera::visibility::{
    DynamicSkinnedMeshBounds, NoFrustumCulling, RenderLayers, VisibilityRange,
};
use bevy::light::{NotShadowCaster, NotShadowReceiver, TransmittedShadowReceiver};
use bevy::mesh::{MeshTag, skinning::SkinnedMesh};
use bevy::prelude::*;
use bevy::reflect::{GetTypeRegistration, TypeRegistry};
use bevy::sprite::Anchor;
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};

use super::materials::MATERIAL_COMPONENTS;
use super::saved_copy::LookKey;
use super::watch::{ChangeFinder, change_finder, change_finder_by_id};

/// The components that a [marker or a ghost](crate::UnderFog) and its children are given a copy of.
///
/// At first these are sprites, text, anchors, render layers, and meshes with what they need: materials, skins, morph weights,
/// tags, lightmaps, visibility ranges, culling and shadow settings.
///
/// A ghost has its own copy of each material whose type is reflected, as Bevy's are. It shares all other assets, so to change a
/// building's mesh or image, give it another handle.
#[derive(Resource)]
pub struct GhostLooks {
    components: Vec<CopiedType>,
    /// How many types the registry had when it was last searched.
    types_searched: usize,
}

#[derive(Clone)]
pub(super) struct CopiedType {
    pub type_id: TypeId,
    pub reflect: ReflectComponent,
    /// `None` for one that was found in the registry.
    typed: Option<(MakeFinder, Register)>,
}

type MakeFinder = fn(&mut World) -> ChangeFinder;
type Register = fn(&mut TypeRegistry);

impl CopiedType {
    pub fn watch(&self, world: &mut World) -> ChangeFinder {
        let Some((make_finder, _)) = self.typed else {
            let id = self.reflect.register_component(world);
            return change_finder_by_id(world, id);
        };
        make_finder(world)
    }
}

impl GhostLooks {
    /// Copies this component too. It is reflected so that it can be saved with the ghost.
    pub fn add<C: Component + Reflect + TypePath + GetTypeRegistration>(&mut self) -> &mut Self {
        let register = |registry: &mut TypeRegistry| {
            registry.register::<C>();
            registry.register_type_data::<C, ReflectComponent>();
        };
        let reflect = <ReflectComponent as bevy::reflect::CreateTypeData<C>>::create_type_data(());
        self.add_type(CopiedType {
            type_id: TypeId::of::<C>(),
            reflect,
            typed: Some((change_finder::<C>, register)),
        });
        self
    }

    fn add_type(&mut self, new: CopiedType) {
        if self.components.iter().all(|known| known.type_id != new.type_id) {
            self.components.push(new);
            self.types_searched = 0;
        }
    }

    pub(super) fn components(&self) -> &[CopiedType] {
        &self.components
    }

    /// Registers the types that it has, and adds the materials and lightmaps that the app has registered. Those are found by their names,
    /// since they are generic, or belong to crates that this one does not depend on.
    pub(super) fn meet_registry(world: &mut World) {
        let registry = world.resource::<AppTypeRegistry>().clone();
        let count_types = || registry.read().iter().size_hint().0;
        if world.resource::<Self>().types_searched == count_types() {
            return;
        }
        let mut looks = world.resource_mut::<Self>();
        for copied in &looks.components {
            // Writing waits for every reader, and a game that is loading a world may be one.
            let is_registered =
                registry.read().get_type_data::<ReflectComponent>(copied.type_id).is_some();
            if let Some((_, register)) = copied.typed.filter(|_| !is_registered) {
                register(&mut registry.write());
            }
        }
        for (registration, reflect) in registry.read().iter_with_data::<ReflectComponent>() {
            if registration
                .type_info()
                .type_path_table()
                .ident()
                .is_some_and(|name| name == "Lightmap" || MATERIAL_COMPONENTS.contains(&name))
            {
                looks.add_type(CopiedType {
                    type_id: registration.type_id(),
                    reflect: reflect.clone(),
                    typed: None,
                });
            }
        }
        looks.types_searched = count_types();
    }
}

impl Default for GhostLooks {
    fn default() -> Self {
        let mut looks = Self { components: Vec::new(), types_searched: 0 };
        looks.add::<Sprite>().add::<Anchor>().add::<RenderLayers>().add::<LookKey>();
        looks.add::<Mesh2d>().add::<Mesh3d>().add::<SkinnedMesh>().add::<MeshTag>();
        looks.add::<MorphWeights>().add::<MeshMorphWeights>();
        looks.add::<VisibilityRange>().add::<NoFrustumCulling>();
        looks.add::<DynamicSkinnedMeshBounds>();
        looks
            .add::<NotShadowCaster>()
            .add::<NotShadowReceiver>()
            .add::<TransmittedShadowReceiver>();
        #[cfg(feature = "bevy_text")]
        {
            use bevy::{sprite::Text2dShadow, text::*};
            looks
                .add::<Text2d>()
                .add::<Text2dShadow>()
                .add::<TextSpan>()
                .add::<TextLayout>()
                .add::<TextBounds>();
            looks.add::<TextFont>().add::<FontHinting>().add::<LineHeight>().add::<LetterSpacing>();
            looks
                .add::<TextColor>()
                .add::<TextBackgroundColor>()
                .add::<Strikethrough>()
                .add::<Underline>();
        }
        looks
    }
}

impl fmt::Debug for GhostLooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GhostLooks").field("components", &self.components.len()).finish()
    }
}
