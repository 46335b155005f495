//! A copy of how an entity and its children looked, to make a marker from.

use alloc::{vec, vec::Vec};
use core::iter;

use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};
use bevy_mesh::skinning::SkinnedMesh;
use bevy_transform::components::{GlobalTransform, Transform};

use super::ghost_looks::{ComponentCopier, CopiedComponent, GhostLooks, copied};
use super::under_fog::UnderFog;
use crate::plugin::fog_entity::fog_entity;
use crate::plugin::knowledge::MarkerKind;
use crate::plugin::tracking::MAX_ANCESTORS;

/// A walk down a hierarchy stops after this many parents, in case the hierarchy has a cycle.
const MAX_PARENTS: usize = 64 * MAX_ANCESTORS;

pub(super) struct LooksCopy {
    /// The entity itself, and then its descendants. Each comes after its parent.
    parts: Vec<PartCopy>,
}

/// The copy of one entity.
struct PartCopy {
    /// The index of the parent's part.
    parent: usize,
    original: Entity,
    transform: Transform,
    is_hidden: bool,
    components: Vec<CopiedComponent>,
}

/// A live entity that is copied.
#[derive(Clone, Copy)]
struct Original<'w> {
    /// The index of the parent among the originals.
    parent: usize,
    entity: EntityRef<'w>,
}

/// The entity that is spawned for a part.
#[derive(Clone, Copy)]
struct SpawnedPart {
    entity: Entity,
    transform: GlobalTransform,
}

impl LooksCopy {
    /// Copies what a marker of this kind needs, of an entity that is in the world.
    pub fn take(world: &World, entity: Entity, kind: MarkerKind) -> Self {
        let copiers = world.resource::<GhostLooks>().copiers_for(kind);
        let copy = |original: Original| {
            let mut part = PartCopy::new(original, copiers);
            if kind == MarkerKind::Ghost {
                part.components.extend(frozen_morph(world, original.entity).map(copied));
            }
            part
        };
        Self { parts: originals(world, entity, kind).into_iter().map(copy).collect() }
    }

    /// Gives `root`, which stands at `transform`, the copied components and children.
    pub fn apply(&self, world: &mut World, root: Entity, transform: GlobalTransform) {
        let mut spawned = vec![SpawnedPart { entity: root, transform }];
        for part in self.parts.iter().skip(1) {
            spawned.push(part.spawn(world, spawned[part.parent]));
        }
        let copy_of = |original: Entity| {
            let index = self.parts.iter().position(|part| part.original == original);
            index.map_or(root, |index| spawned[index].entity)
        };
        for (part, &SpawnedPart { entity, .. }) in self.parts.iter().zip(&spawned) {
            for insert in &part.components {
                insert(&mut world.entity_mut(entity));
            }
            // A skin must follow the ghost's joints, and not those of the live entity.
            if let Some(mut skin) = world.get_mut::<SkinnedMesh>(entity) {
                for joint in &mut skin.joints {
                    *joint = copy_of(*joint);
                }
            }
        }
    }
}

impl PartCopy {
    fn new(Original { parent, entity }: Original, copiers: &[ComponentCopier]) -> Self {
        Self {
            parent,
            original: entity.id(),
            transform: entity.get().copied().unwrap_or_default(),
            is_hidden: entity.get::<Visibility>() == Some(&Visibility::Hidden),
            components: copiers.iter().filter_map(|copier| (copier.copy)(entity)).collect(),
        }
    }

    fn spawn(&self, world: &mut World, parent: SpawnedPart) -> SpawnedPart {
        // Bevy has propagated this frame's transforms already, so the global one is set here.
        let transform = parent.transform * self.transform;
        let visibility = if self.is_hidden { Visibility::Hidden } else { Visibility::Inherited };
        let placed = (self.transform, transform, visibility, ChildOf(parent.entity));
        SpawnedPart { entity: world.spawn((fog_entity("Ghost part"), placed)).id(), transform }
    }
}

/// The morph weights that a mesh takes from another entity. A ghost's mesh holds them itself, since that
/// entity lives on or is despawned.
fn frozen_morph(world: &World, mesh: EntityRef) -> Option<MeshMorphWeights> {
    let &MeshMorphWeights::Reference(holder) = mesh.get()? else { return None };
    let weights = world.get::<MorphWeights>(holder)?.weights().to_vec();
    Some(MeshMorphWeights::Value { weights })
}

/// The entity, and for a ghost its descendants too, breadth first. Empty if the entity is gone.
fn originals(world: &World, root: Entity, kind: MarkerKind) -> Vec<Original<'_>> {
    let Ok(root) = world.get_entity(root) else { return Vec::new() };
    let mut originals = vec![Original { parent: 0, entity: root }];
    if kind == MarkerKind::Faint {
        return originals;
    }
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
pub(super) fn parts_and_their_children(
    world: &World,
    root: Entity,
    kind: MarkerKind,
) -> Vec<Entity> {
    let mut entities = vec![root];
    if kind == MarkerKind::Ghost {
        let parts = originals(world, root, kind).into_iter();
        entities.extend(parts.filter_map(|part| part.entity.get::<Children>()).flatten());
    }
    entities
}

/// The fog overrides `InheritedVisibility`, so this goes by the `Visibility` of the entity and its
/// ancestors. The first that does not inherit decides.
pub(super) fn is_hidden_by_the_game(world: &World, entity: Entity) -> bool {
    for member in self_and_ancestors(world, entity) {
        match world.get::<Visibility>(member) {
            Some(Visibility::Inherited) => {}
            Some(Visibility::Hidden) => return true,
            Some(Visibility::Visible) | None => return false,
        }
    }
    false
}

pub(super) fn self_and_ancestors(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let parent_of = |child: &Entity| Some(world.get::<ChildOf>(*child)?.parent());
    iter::successors(Some(entity), parent_of).take(MAX_ANCESTORS)
}
