//! Which components a ghost copies from its entity.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::any::TypeId;
use core::fmt;

use bevy_camera::visibility::{NoFrustumCulling, RenderLayers, VisibilityRange};
use bevy_ecs::{
    archetype::ArchetypeId, component::ComponentId, prelude::*, world::FilteredEntityRef,
};
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};
use bevy_mesh::{Mesh2d, Mesh3d, MeshTag, skinning::SkinnedMesh};
use bevy_sprite::{Anchor, Sprite};

use crate::plugin::knowledge::MarkerKind;

/// A faint marker uses only the first copiers: those of `Sprite`, `Anchor` and `RenderLayers`.
const FAINT_MARKER_COPIERS: usize = 3;

/// The components that are copied by reflection. They are generic, or not `Clone`, or belong to crates
/// that this one does not depend on.
const COPIED_BY_NAME: [&str; 7] = [
    "MeshMaterial2d",
    "MeshMaterial3d",
    "DynamicSkinnedMeshBounds",
    "Lightmap",
    "NotShadowCaster",
    "NotShadowReceiver",
    "TransmittedShadowReceiver",
];

/// A copy of one component. Calling it inserts the copy into an entity.
pub(super) type CopiedComponent = Box<dyn Fn(&mut EntityWorldMut) + Send + Sync>;

pub(super) fn copied(component: impl Component + Clone) -> CopiedComponent {
    Box::new(move |target| {
        target.insert(component.clone());
    })
}

type CopyFn = Box<dyn Fn(EntityRef) -> Option<CopiedComponent> + Send + Sync>;

/// Marks an entity whose looks a blueprint depends on, with the archetype that it last had.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct LooksWatched(pub ArchetypeId);

/// Adds to a list the watched entities whose component of one type has changed.
pub(super) type ChangeFinder = Box<dyn FnMut(&World, &mut Vec<Entity>) + Send + Sync>;

type MakeChangeFinder = Arc<dyn Fn(&mut World) -> ChangeFinder + Send + Sync>;

pub(super) fn change_finder<C: Component>(world: &mut World) -> ChangeFinder {
    let mut changed = QueryState::<Entity, (With<LooksWatched>, Changed<C>)>::new(world);
    Box::new(move |world, found| changed.iter(world).for_each(|entity| found.push(entity)))
}

fn change_finder_by_id(world: &mut World, id: ComponentId) -> ChangeFinder {
    let mut all =
        QueryBuilder::<FilteredEntityRef>::new(world).with::<LooksWatched>().ref_id(id).build();
    Box::new(move |world, found| {
        let (before, now) = (world.last_change_tick(), world.read_change_tick());
        let has_changed = |entity: &FilteredEntityRef| {
            entity.get_change_ticks_by_id(id).is_some_and(|ticks| ticks.is_changed(before, now))
        };
        all.iter(world).filter(has_changed).for_each(|entity| found.push(entity.id()));
    })
}

/// Copies one type of component from an entity that has it.
pub(super) struct ComponentCopier {
    type_id: TypeId,
    pub copy: CopyFn,
    make_change_finder: MakeChangeFinder,
}

/// The components that a [ghost](crate::UnderFog::LeaveGhost) and its children are given a copy of.
///
/// At first these are sprites, anchors, render layers, and meshes with what they need: skins, morph weights,
/// tags, visibility ranges and culling. Materials, lightmaps and shadow settings are copied too, if their
/// types are registered for reflection, as they are with Bevy's default features.
///
/// Handles are copied and assets are not, so to change a building's look, give it another handle.
#[derive(Resource)]
pub struct GhostLooks {
    copiers: Vec<ComponentCopier>,
    /// How many types the registry had when it was last searched.
    types_searched: usize,
}

impl GhostLooks {
    /// Copies this component too.
    pub fn add<C: Component + Clone>(&mut self) -> &mut Self {
        let copy: CopyFn = Box::new(|entity| entity.get::<C>().cloned().map(copied));
        let make_change_finder = Arc::new(change_finder::<C>);
        self.add_copier(ComponentCopier { type_id: TypeId::of::<C>(), copy, make_change_finder });
        self
    }

    fn add_copier(&mut self, copier: ComponentCopier) {
        if self.copiers.iter().all(|known| known.type_id != copier.type_id) {
            self.copiers.push(copier);
        }
    }

    /// A way to make a change finder for each copied component that is not among the `watched`.
    pub(super) fn unwatched(&self, watched: &[TypeId]) -> Vec<(TypeId, MakeChangeFinder)> {
        let unwatched = self.copiers.iter().filter(|copier| !watched.contains(&copier.type_id));
        unwatched.map(|copier| (copier.type_id, copier.make_change_finder.clone())).collect()
    }

    pub(super) fn copiers_for(&self, kind: MarkerKind) -> &[ComponentCopier] {
        match kind {
            MarkerKind::Faint => &self.copiers[..FAINT_MARKER_COPIERS],
            MarkerKind::Ghost => &self.copiers,
        }
    }

    /// Adds each of [`COPIED_BY_NAME`] that the app has registered.
    pub(super) fn add_registered(world: &mut World) {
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
            if name.is_some_and(|name| COPIED_BY_NAME.contains(&name)) {
                let copy = copy_by_reflection(reflect.clone(), registry.clone());
                let reflect = reflect.clone();
                let make_change_finder = Arc::new(move |world: &mut World| {
                    let id = reflect.register_component(world);
                    change_finder_by_id(world, id)
                });
                looks.add_copier(ComponentCopier {
                    type_id: registration.type_id(),
                    copy,
                    make_change_finder,
                });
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
        looks.add::<Mesh2d>().add::<Mesh3d>().add::<SkinnedMesh>().add::<MeshTag>();
        looks.add::<MorphWeights>().add::<MeshMorphWeights>();
        looks.add::<VisibilityRange>().add::<NoFrustumCulling>();
        looks
    }
}

impl fmt::Debug for GhostLooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GhostLooks").field("components", &self.copiers.len()).finish()
    }
}
