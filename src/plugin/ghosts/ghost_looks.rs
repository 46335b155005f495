//! Which components a ghost copies from its entity.

use alloc::{boxed::Box, vec::Vec};
use core::any::TypeId;
use core::fmt;

use bevy_camera::visibility::RenderLayers;
use bevy_ecs::prelude::*;
use bevy_mesh::{Mesh2d, Mesh3d, skinning::SkinnedMesh};
use bevy_sprite::{Anchor, Sprite};

use super::under_fog::MarkerKind;

/// A faint marker uses only the first copiers: those of `Sprite`, `Anchor` and `RenderLayers`.
const FAINT_MARKER_COPIERS: usize = 3;

/// A copy of one component. Calling it inserts the copy into an entity.
pub(super) type CopiedComponent = Box<dyn Fn(&mut EntityWorldMut) + Send + Sync>;

type CopyFn = Box<dyn Fn(EntityRef) -> Option<CopiedComponent> + Send + Sync>;

/// Copies one type of component from an entity that has it.
pub(super) struct ComponentCopier {
    pub type_id: TypeId,
    pub copy: CopyFn,
}

/// The components that a [ghost](crate::UnderFog::LeaveGhost) and its children are given a copy of.
///
/// At first these are sprites, anchors, meshes, their skins and materials, and render layers. Handles are
/// copied and assets are not, so to change a building's look, give it another handle.
#[derive(Resource)]
pub struct GhostLooks {
    copiers: Vec<ComponentCopier>,
    /// How many types the registry had when it was last searched for materials.
    types_searched: usize,
}

impl GhostLooks {
    /// Copies this component too.
    pub fn add<C: Component + Clone>(&mut self) -> &mut Self {
        let copy: CopyFn = Box::new(|entity| {
            let component = entity.get::<C>()?.clone();
            Some(Box::new(move |target| {
                target.insert(component.clone());
            }))
        });
        self.add_copier(TypeId::of::<C>(), copy);
        self
    }

    fn add_copier(&mut self, type_id: TypeId, copy: CopyFn) {
        if self.copiers.iter().all(|known| known.type_id != type_id) {
            self.copiers.push(ComponentCopier { type_id, copy });
        }
    }

    pub(super) fn copiers_for(&self, kind: MarkerKind) -> &[ComponentCopier] {
        match kind {
            MarkerKind::Faint => &self.copiers[..FAINT_MARKER_COPIERS],
            MarkerKind::Ghost => &self.copiers,
        }
    }

    /// Adds every material component that the app has registered.
    ///
    /// They are found by name, because they are generic and belong to crates that this one does not
    /// depend on.
    pub(super) fn add_materials(world: &mut World) {
        let Some(registry) = world.get_resource::<AppTypeRegistry>().cloned() else { return };
        let mut looks = world.resource_mut::<Self>();
        let types = registry.read();
        let (type_count, _) = types.iter().size_hint();
        if looks.types_searched == type_count {
            return;
        }
        looks.types_searched = type_count;
        for (registration, reflect) in types.iter_with_data::<ReflectComponent>() {
            let name = registration.type_info().type_path_table().ident();
            if matches!(name, Some("MeshMaterial2d" | "MeshMaterial3d")) {
                let copy = copy_by_reflection(reflect.clone(), registry.clone());
                looks.add_copier(registration.type_id(), copy);
            }
        }
    }
}

fn copy_by_reflection(reflect: ReflectComponent, registry: AppTypeRegistry) -> CopyFn {
    Box::new(move |entity| {
        let value = reflect.reflect(entity)?.reflect_clone().ok()?;
        let reflect = reflect.clone();
        let registry = registry.clone();
        Some(Box::new(move |target| {
            reflect.insert(target, value.as_partial_reflect(), &registry.read());
        }))
    })
}

impl Default for GhostLooks {
    fn default() -> Self {
        let mut looks = Self { copiers: Vec::new(), types_searched: 0 };
        looks.add::<Sprite>().add::<Anchor>().add::<RenderLayers>();
        looks.add::<Mesh2d>().add::<Mesh3d>().add::<SkinnedMesh>();
        looks
    }
}

impl fmt::Debug for GhostLooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GhostLooks").field("components", &self.copiers.len()).finish()
    }
}
