//! How an entity and its children looked, to make a ghost from.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::any::TypeId;
use core::fmt;

use bevy_camera::visibility::{RenderLayers, Visibility};
use bevy_ecs::{
    archetype::Archetype, change_detection::Tick, entity_disabling::Disabled, prelude::*,
};
use bevy_mesh::{Mesh2d, Mesh3d, skinning::SkinnedMesh};
use bevy_sprite::{Anchor, Sprite};
use bevy_transform::components::{GlobalTransform, Transform};

use super::{UnderFog, owned::owned};
use crate::plugin::placement::MAX_ANCESTORS;

/// A marker that is no ghost has only this many of the first [`GhostLooks`]: those of a sprite.
const MARKER_LOOKS: usize = 3;

/// Puts one component on an entity.
type Look = Box<dyn Fn(&mut EntityWorldMut) + Send + Sync>;

type Copier = Box<dyn Fn(EntityRef) -> Option<Look> + Send + Sync>;

/// The components that a [ghost](super::UnderFog::LeaveGhost) and its children are given a copy of.
///
/// At first these are sprites, anchors, meshes, their skins and materials, and render layers. Handles are
/// copied and assets are not, so to change a building's look, give it another handle.
#[derive(Resource)]
pub struct GhostLooks {
    copiers: Vec<(TypeId, Copier)>,
    /// How many types the registry had when it was last searched for materials.
    types_searched: usize,
}

impl GhostLooks {
    /// Copies this component too.
    pub fn add<C: Component + Clone>(&mut self) -> &mut Self {
        self.add_copier(TypeId::of::<C>(), |entity| {
            let component = entity.get::<C>()?.clone();
            Some(Box::new(move |target| _ = target.insert(component.clone())))
        });
        self
    }

    fn add_copier(
        &mut self,
        id: TypeId,
        copier: impl Fn(EntityRef) -> Option<Look> + Send + Sync + 'static,
    ) {
        if self.copiers.iter().all(|&(known, _)| known != id) {
            self.copiers.push((id, Box::new(copier)));
        }
    }

    /// Materials are generic, and belong to crates that this one does not build.
    pub(super) fn find_materials(world: &mut World) {
        let Some(registry) = world.get_resource::<AppTypeRegistry>().cloned() else { return };
        let mut looks = world.resource_mut::<Self>();
        let types = registry.read();
        let count = types.iter().size_hint().0;
        if core::mem::replace(&mut looks.types_searched, count) == count {
            return;
        }
        for (registration, reflect) in types.iter_with_data::<ReflectComponent>() {
            if matches!(
                registration.type_info().type_path_table().ident(),
                Some("MeshMaterial2d" | "MeshMaterial3d")
            ) {
                let (reflect, registry) = (reflect.clone(), registry.clone());
                looks.add_copier(registration.type_id(), move |entity| {
                    let (value, reflect, registry) = (
                        reflect.reflect(entity)?.reflect_clone().ok()?,
                        reflect.clone(),
                        registry.clone(),
                    );
                    Some(Box::new(move |target| {
                        reflect.insert(target, value.as_partial_reflect(), &registry.read())
                    }))
                });
            }
        }
    }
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

struct Part {
    /// The index of its parent, which comes before it.
    parent: usize,
    /// The entity and its archetype, which tell when a part or a component has come or gone.
    source: (Entity, usize),
    transform: Transform,
    is_hidden: bool,
    looks: Vec<Look>,
}

/// The first part is the entity itself.
#[derive(Clone)]
pub(super) struct Likeness {
    parts: Arc<[Part]>,
    taken: Tick,
    is_hidden: bool,
}

/// An entity, and if `is_whole` its descendants, each with the index of its parent.
fn family(world: &World, entity: Entity, is_whole: bool) -> Vec<(usize, EntityRef<'_>)> {
    let mut members = Vec::from_iter(world.get_entity(entity).map(|root| (0, root)));
    let mut next = 0;
    while let Some(&(_, parent)) =
        members.get(next).filter(|_| is_whole && next < 64 * MAX_ANCESTORS)
    {
        let children = parent
            .get::<Children>()
            .into_iter()
            .flatten()
            .filter_map(|&child| world.get_entity(child).ok());
        members.extend(
            // A child with a rule of its own may be unseen, and leaves its own marker.
            children
                .filter(|child| !child.contains::<Disabled>() && !child.contains::<UnderFog>())
                .map(|child| (next, child)),
        );
        next += 1;
    }
    members
}

fn is_hidden_by_the_game(world: &World, entity: Entity) -> bool {
    let line =
        core::iter::successors(Some(entity), |&child| Some(world.get::<ChildOf>(child)?.parent()));
    let mut settings = line.take(MAX_ANCESTORS).map_while(|member| world.get::<Visibility>(member));
    settings.find(|&&setting| setting != Visibility::Inherited) == Some(&Visibility::Hidden)
}

impl Likeness {
    /// `earlier` again if nothing has changed since.
    pub fn of(world: &World, entity: Entity, is_whole: bool, earlier: Option<&Self>) -> Self {
        let (looks, members, now) = (
            world.resource::<GhostLooks>(),
            family(world, entity, is_whole),
            world.read_change_tick(),
        );
        let source = |member: &EntityRef| (member.id(), member.archetype().id().index());
        let copiers = if is_whole { &looks.copiers[..] } else { &looks.copiers[..MARKER_LOOKS] };
        let types = copiers
            .iter()
            .map(|&(id, _)| id)
            .chain([TypeId::of::<Transform>(), TypeId::of::<Visibility>()]);
        let is_current = |earlier: &&Self| {
            let has_changed = |member: &EntityRef| {
                let mut ticks = types
                    .clone()
                    .filter_map(|id| member.get_change_ticks_by_id(world.components().get_id(id)?));
                ticks.any(|ticks| ticks.is_changed(earlier.taken, now))
            };
            earlier
                .parts
                .iter()
                .map(|part| part.source)
                .eq(members.iter().map(|(_, member)| source(member)))
                && !members.iter().any(|(_, member)| has_changed(member))
        };
        // What changes later in this same tick must count as newer.
        let taken = Tick::new(now.get().wrapping_sub(1));
        let is_hidden = members.is_empty() || is_hidden_by_the_game(world, entity);
        if let Some(earlier) = earlier.filter(is_current) {
            return Self { parts: earlier.parts.clone(), taken, is_hidden };
        }
        let part = |(parent, member): &(usize, EntityRef)| Part {
            parent: *parent,
            source: source(member),
            transform: member.get().copied().unwrap_or_default(),
            is_hidden: member.get::<Visibility>() == Some(&Visibility::Hidden),
            looks: copiers.iter().filter_map(|(_, copy)| copy(*member)).collect(),
        };
        Self { parts: members.iter().map(part).collect(), taken, is_hidden }
    }

    /// Whether the game itself had hidden the entity.
    pub fn is_hidden(&self) -> bool {
        self.is_hidden
    }

    /// Whether the entity had just these components.
    pub fn is_of(&self, archetype: &Archetype) -> bool {
        self.parts.first().is_some_and(|root| root.source.1 == archetype.id().index())
    }

    /// Gives `root` the entity's looks and children. Transforms have been propagated for this frame
    /// already, so it places them too.
    pub fn dress(&self, world: &mut World, root: Entity, place: GlobalTransform) {
        let mut dressed = vec![(root, place)];
        for part in &self.parts[1..] {
            let (parent, above) = dressed[part.parent];
            let (place, visibility) = (
                above * part.transform,
                if part.is_hidden { Visibility::Hidden } else { Visibility::Inherited },
            );
            dressed.push((
                world
                    .spawn((
                        owned("Ghost part"),
                        part.transform,
                        place,
                        visibility,
                        ChildOf(parent),
                    ))
                    .id(),
                place,
            ));
        }
        // A skin must follow the ghost's joints, and not the living ones.
        let copy_of = |joint: Entity| {
            dressed[self.parts.iter().position(|part| part.source.0 == joint).unwrap_or(0)].0
        };
        for (part, &(entity, _)) in self.parts.iter().zip(&dressed) {
            part.looks.iter().for_each(|look| look(&mut world.entity_mut(entity)));
            if let Some(mut skin) = world.get_mut::<SkinnedMesh>(entity) {
                skin.joints.iter_mut().for_each(|joint| *joint = copy_of(*joint));
            }
        }
    }
}
