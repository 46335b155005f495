//! A copy of how an entity and its children looked, to make a marker from.

use core::{any::Any, iter};
use std::sync::Arc;

use bevy::ecs::entity_disabling::Disabled;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use bevy::reflect::{ReflectFromReflect, TypeRegistry};
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};

use super::fog_entity::fog_entity;
use super::ghost_looks::{CopiedType, GhostLooks};
use super::materials::{FrozenMaterial, MaterialsInSight, material_in};
use super::under_fog::UnderFog;

/// A walk up or down a hierarchy stops after this many parents, in case the hierarchy has a cycle.
pub(crate) const MAX_PARENTS: usize = 1 << 16;

/// It names no entity, so that it means the same in another run.
pub(super) struct LooksCopy {
    /// The entity itself, and then its descendants. Each comes after its parent.
    pub parts: Vec<PartCopy>,
    /// For when it is saved.
    pub registry: AppTypeRegistry,
}

/// The copy of one entity.
pub(super) struct PartCopy {
    /// The index of the parent's part.
    pub parent: usize,
    pub transform: Transform,
    pub is_hidden: bool,
    /// The indices of the parts that its skin follows.
    pub joints: Vec<usize>,
    /// Their materials are still the game's own, since a save names those by their paths.
    pub components: Vec<Box<dyn Reflect>>,
    /// What a marker wears in the place of those.
    pub materials: Vec<Arc<FrozenMaterial>>,
}

/// A live entity that is copied.
#[derive(Clone, Copy)]
struct Original<'w> {
    /// The index of the parent among the originals.
    parent: usize,
    entity: EntityRef<'w>,
}

impl LooksCopy {
    /// Copies an entity that is in the world.
    pub fn take(world: &mut World, entity: Entity) -> Self {
        let mut copy = Self::without_materials(world, entity);
        let registry = copy.registry.clone();
        for part in &mut copy.parts {
            let own =
                part.components.iter().filter(|component| !part.is_made_by_bevy(&***component));
            part.materials = own
                .filter_map(|component| {
                    MaterialsInSight::freeze(world, &**component, entity, &registry.read())
                })
                .collect();
        }
        copy
    }

    fn without_materials(world: &World, entity: Entity) -> Self {
        let (types, registry) =
            (world.resource::<GhostLooks>().components(), world.resource::<AppTypeRegistry>());
        let originals = originals(world, entity);
        let index_of = |joint: Entity| {
            originals.iter().position(|part| part.entity.id() == joint).unwrap_or(0)
        };
        let copy = |&Original { parent, entity }: &Original| {
            let mut components = Vec::from_iter(
                types.iter().filter_map(|copied| copy_component(entity, copied, registry)),
            );
            let mut joints = Vec::new();
            for component in &mut components {
                if let Some(skin) = component.downcast_mut::<SkinnedMesh>() {
                    joints = skin.joints.drain(..).map(index_of).collect();
                } else if let Some(morph) = component.downcast_mut::<MeshMorphWeights>() {
                    freeze(morph, world);
                }
            }
            let is_hidden = entity.get::<Visibility>() == Some(&Visibility::Hidden);
            // The entity's own place is kept apart, since it changes far more often.
            let transform = entity
                .get()
                .copied()
                .filter(|_| entity.id() != originals[0].entity.id())
                .unwrap_or_default();
            PartCopy { parent, transform, is_hidden, joints, components, materials: Vec::new() }
        };
        Self { parts: originals.iter().map(copy).collect(), registry: registry.clone() }
    }

    /// Gives `root`, which stands at `transform`, the copied components and children. Returns the entity of each part.
    pub fn apply(
        &self,
        world: &mut World,
        root: Entity,
        transform: GlobalTransform,
    ) -> Vec<Entity> {
        let (mut entities, mut places) = (vec![root], vec![transform]);
        for part in self.parts.iter().skip(1) {
            // Bevy has propagated this frame's transforms already, so the global one is set here.
            let place = places[part.parent] * part.transform;
            let visibility =
                if part.is_hidden { Visibility::Hidden } else { Visibility::Inherited };
            let placed = (part.transform, place, visibility, ChildOf(entities[part.parent]));
            entities.push(world.spawn((fog_entity("Ghost part"), placed)).id());
            places.push(place);
        }
        for (part, &entity) in self.parts.iter().zip(&entities) {
            for component in &part.components {
                let registry = self.registry.read();
                if let Some(reflect) =
                    registry.get_type_data::<ReflectComponent>(Any::type_id(component.as_any()))
                {
                    let dressed = part.with_own_material(&**component, &registry);
                    let component = dressed.as_ref().unwrap_or(component);
                    reflect.insert(
                        &mut world.entity_mut(entity),
                        component.as_partial_reflect(),
                        &registry,
                    );
                }
            }
            if let Some(mut skin) = world.get_mut::<SkinnedMesh>(entity) {
                skin.joints = part.joints.iter().map(|&joint| entities[joint]).collect();
            }
        }
        entities
    }
}

impl PartCopy {
    /// Bevy gives each sprite a mesh and a material, which it makes anew whenever the sprite changes.
    pub fn is_made_by_bevy(&self, component: &dyn Reflect) -> bool {
        matches!(component.reflect_type_ident(), Some("Mesh2d" | "MeshMaterial2d"))
            && self.components.iter().any(|other| other.is::<Sprite>())
    }

    /// `None` if the component holds no material.
    fn with_own_material(
        &self,
        component: &dyn Reflect,
        registry: &TypeRegistry,
    ) -> Option<Box<dyn Reflect>> {
        material_in(component, registry)?;
        let mut dressed = component.reflect_clone().ok()?;
        self.materials.iter().for_each(|material| material.put_on(&mut *dressed, registry));
        Some(dressed)
    }
}

fn copy_component(
    entity: EntityRef,
    copied: &CopiedType,
    registry: &AppTypeRegistry,
) -> Option<Box<dyn Reflect>> {
    let value = copied.reflect.reflect(entity)?;
    // A type with a field that reflection ignores cannot be cloned that way.
    let rebuild = || {
        registry
            .read()
            .get_type_data::<ReflectFromReflect>(copied.type_id)?
            .from_reflect(value.as_partial_reflect())
    };
    value.reflect_clone().ok().or_else(rebuild)
}

/// A mesh may take its morph weights from another entity. A ghost's mesh holds them itself, since that
/// entity lives on or is despawned.
fn freeze(morph: &mut MeshMorphWeights, world: &World) {
    if let MeshMorphWeights::Reference(holder) = *morph {
        let weights = world.get::<MorphWeights>(holder).map(|own| own.weights().to_vec());
        *morph = MeshMorphWeights::Value { weights: weights.unwrap_or_default() };
    }
}

/// The entity and its descendants, breadth first. Empty if the entity is gone.
fn originals(world: &World, root: Entity) -> Vec<Original<'_>> {
    let Ok(root) = world.get_entity(root) else { return Vec::new() };
    let mut originals = vec![Original { parent: 0, entity: root }];
    for parent in 0..MAX_PARENTS {
        let Some(&Original { entity, .. }) = originals.get(parent) else { break };
        for &child in entity.get::<Children>().into_iter().flatten() {
            let Ok(child) = world.get_entity(child) else { continue };
            // A child with an `UnderFog` of its own may be unseen, and leaves its own marker.
            if !child.contains::<Disabled>() && !child.contains::<UnderFog>() {
                originals.push(Original { parent, entity: child });
            }
        }
    }
    originals
}

/// The entities that are copied, and the children that are left out of a ghost.
pub(super) fn parts_and_their_children(world: &World, root: Entity) -> Vec<Entity> {
    let children =
        originals(world, root).into_iter().filter_map(|part| part.entity.get::<Children>());
    iter::once(root).chain(children.flatten().copied()).collect()
}

/// The fog overrides `InheritedVisibility`, so this goes by the `Visibility` of an entity and its
/// ancestors, in that order. The first that does not inherit decides.
pub(super) fn is_hidden_by_the_game(world: &World, lineage: impl Iterator<Item = Entity>) -> bool {
    let mut own = lineage.map(|member| world.get::<Visibility>(member));
    own.find(|&visibility| visibility != Some(&Visibility::Inherited))
        == Some(Some(&Visibility::Hidden))
}

pub(super) fn self_and_ancestors(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let parent_of = |child: &Entity| Some(world.get::<ChildOf>(*child)?.parent());
    iter::successors(Some(entity), parent_of).take(MAX_PARENTS)
}
