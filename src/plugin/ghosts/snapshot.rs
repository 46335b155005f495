//! A copy of how an entity and its children looked, to make a marker from.

use alloc::{sync::Arc, vec, vec::Vec};
use core::{any::TypeId, iter};

use bevy_camera::visibility::Visibility;
use bevy_ecs::archetype::{Archetype, ArchetypeId};
use bevy_ecs::{change_detection::Tick, entity_disabling::Disabled, prelude::*};
use bevy_mesh::skinning::SkinnedMesh;
use bevy_transform::components::{GlobalTransform, Transform};

use super::ghost_looks::{ComponentCopier, CopiedComponent, GhostLooks};
use super::under_fog::{MarkerKind, UnderFog};
use crate::plugin::fog_entity::fog_entity;
use crate::plugin::tracking::MAX_ANCESTORS;

/// A walk down a hierarchy stops after this many parents, in case the hierarchy has a cycle.
const MAX_PARENTS: usize = 64 * MAX_ANCESTORS;

#[derive(Clone)]
pub(super) struct Snapshot {
    /// The entity itself, and then its descendants. Each comes after its parent.
    parts: Arc<[SnapshotPart]>,
    taken_at: Tick,
    /// Whether the game itself had hidden the entity.
    pub is_hidden: bool,
}

/// The copy of one entity.
struct SnapshotPart {
    /// The index of the parent's part.
    parent: usize,
    original: Entity,
    /// The original's archetype, which changes when it gains or loses a component.
    archetype: ArchetypeId,
    transform: Transform,
    is_hidden: bool,
    components: Vec<CopiedComponent>,
}

/// A live entity that a snapshot copies.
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

impl Snapshot {
    /// Copies what a marker of this kind needs. If none of that has changed since the `earlier`
    /// snapshot, its copies are shared.
    pub fn take(world: &World, entity: Entity, kind: MarkerKind, earlier: Option<&Self>) -> Self {
        let copiers = world.resource::<GhostLooks>().copiers_for(kind);
        let originals = originals(world, entity, kind);
        let parts = match earlier {
            Some(earlier) if earlier.is_up_to_date(world, &originals, copiers) => {
                earlier.parts.clone()
            }
            _ => originals.iter().map(|&original| SnapshotPart::copy(original, copiers)).collect(),
        };
        // One tick is taken off, so that a change later in this same tick counts as newer.
        let taken_at = Tick::new(world.read_change_tick().get().wrapping_sub(1));
        let is_hidden = originals.is_empty() || is_hidden_by_the_game(world, entity);
        Self { parts, taken_at, is_hidden }
    }

    fn is_up_to_date(
        &self,
        world: &World,
        originals: &[Original],
        copiers: &[ComponentCopier],
    ) -> bool {
        let now = world.read_change_tick();
        let has_changed = |entity: EntityRef, type_id| {
            let id = world.components().get_id(type_id);
            let ticks = id.and_then(|id| entity.get_change_ticks_by_id(id));
            ticks.is_some_and(|ticks| ticks.is_changed(self.taken_at, now))
        };
        let copied = copiers.iter().map(|copier| copier.type_id);
        let watched = copied.chain([TypeId::of::<Transform>(), TypeId::of::<Visibility>()]);
        let is_unchanged = |part: &SnapshotPart, entity: EntityRef| {
            part.original == entity.id()
                && part.archetype == entity.archetype().id()
                && !watched.clone().any(|type_id| has_changed(entity, type_id))
        };
        self.parts.len() == originals.len()
            && self.parts.iter().zip(originals).all(|(part, now)| is_unchanged(part, now.entity))
    }

    /// Whether the entity had just the components of this archetype.
    pub fn has_archetype(&self, archetype: &Archetype) -> bool {
        self.parts.first().is_some_and(|root| root.archetype == archetype.id())
    }

    /// Gives `root`, which stands at `transform`, the copied components and children.
    pub fn apply(&self, world: &mut World, root: Entity, transform: GlobalTransform) {
        let mut spawned = vec![SpawnedPart { entity: root, transform }];
        for part in &self.parts[1..] {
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

impl SnapshotPart {
    fn copy(Original { parent, entity }: Original, copiers: &[ComponentCopier]) -> Self {
        Self {
            parent,
            original: entity.id(),
            archetype: entity.archetype().id(),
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

/// The fog overrides `InheritedVisibility`, so this goes by the `Visibility` of the entity and its
/// ancestors. The first that does not inherit decides.
fn is_hidden_by_the_game(world: &World, entity: Entity) -> bool {
    let parent_of = |child: &Entity| Some(world.get::<ChildOf>(*child)?.parent());
    for member in iter::successors(Some(entity), parent_of).take(MAX_ANCESTORS) {
        match world.get::<Visibility>(member) {
            Some(Visibility::Inherited) => {}
            Some(Visibility::Hidden) => return true,
            Some(Visibility::Visible) | None => return false,
        }
    }
    false
}
