//! A copy of how an entity and its children looked, to make a marker from.

use core::{any::Any, iter};

use bevy::ecs::entity_disabling::Disabled;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use bevy::reflect::ReflectFromReflect;
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};

use super::fog_entity::fog_entity;
use super::ghost_looks::{CopiedType, GhostLooks};
use super::under_fog::UnderFog;

/// A walk up or down a hierarchy stops after this many parents, in case the hierarchy has a cycle.
pub(super) const MAX_PARENTS: usize = 1 << 16;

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
    pub components: Vec<Box<dyn Reflect>>,
}

/// A live entity that is copied.
#[derive(Clone, Copy)]
struct Original<'w> {
    /// The index of the parent among the originals.
    parent: usize,
    entity: EntityRef<'w>,
}

impl LooksCopy {
    /// Copies what a ghost or a faint marker needs, of an entity that is in the world.
    pub fn take(world: &World, entity: Entity, is_ghost: bool) -> Self {
        let (types, registry) = (
            world.resource::<GhostLooks>().components(is_ghost),
            world.resource::<AppTypeRegistry>(),
        );
        let originals = originals(world, entity, is_ghost);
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
            PartCopy { parent, transform, is_hidden, joints, components }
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

/// The entity, and for a ghost its descendants too, breadth first. Empty if the entity is gone.
fn originals(world: &World, root: Entity, is_ghost: bool) -> Vec<Original<'_>> {
    let Ok(root) = world.get_entity(root) else { return Vec::new() };
    let mut originals = vec![Original { parent: 0, entity: root }];
    for parent in 0..if is_ghost { MAX_PARENTS } else { 0 } {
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
pub(super) fn parts_and_their_children(world: &World, root: Entity, is_ghost: bool) -> Vec<Entity> {
    let mut entities = vec![root];
    if is_ghost {
        let parts = originals(world, root, is_ghost).into_iter();
        entities.extend(parts.filter_map(|part| part.entity.get::<Children>()).flatten());
    }
    entities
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
