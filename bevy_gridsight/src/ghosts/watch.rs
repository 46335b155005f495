//! Noticing that an entity may look different, at the cost of a glance at some change ticks.

use core::any::TypeId;

use bevy::ecs::archetype::{Archetype, ArchetypeId};
use bevy::ecs::query::QueryFilter;
use bevy::ecs::world::FilteredEntityRef;
use bevy::ecs::{
    change_detection::Tick, component::ComponentId, entity::EntityHashSet,
    entity_disabling::Disabled,
};
use bevy::prelude::*;

use super::copy::{parts_and_their_children, self_and_ancestors};
use super::ghost_looks::GhostLooks;
use super::under_fog::{MarkerLifetime, UnderFog};

/// Marks an entity whose looks a copy depends on, with the archetype that it last had.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct LooksWatched(ArchetypeId);

/// Adds to a list the watched entities whose component of one type has changed.
pub(super) type ChangeFinder = Box<dyn FnMut(&World, &mut Vec<Entity>) + Send + Sync>;

pub(super) fn change_finder<C: Component>(world: &mut World) -> ChangeFinder {
    finder_of::<Changed<C>>(world)
}

fn finder_of<F: QueryFilter + 'static>(world: &mut World) -> ChangeFinder {
    let mut changed = QueryState::<Entity, (With<LooksWatched>, F)>::new(world);
    Box::new(move |world, found| changed.iter(world).for_each(|entity| found.push(entity)))
}

pub(super) fn change_finder_by_id(world: &mut World, id: ComponentId) -> ChangeFinder {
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

#[derive(Resource)]
pub(super) struct LooksWatcher {
    /// For what shapes a marker, and then for each of the components that a ghost copies.
    finders: Vec<ChangeFinder>,
    /// The copied components that have a finder.
    watched_types: Vec<TypeId>,
    visibility_finder: ChangeFinder,
    watched: QueryState<(Entity, &'static mut LooksWatched, &'static Archetype), Allow<Disabled>>,
    rules: QueryState<Entity, Changed<UnderFog>>,
    last_look: Tick,
}

impl FromWorld for LooksWatcher {
    fn from_world(world: &mut World) -> Self {
        let finders = [
            // An entity that only moves keeps its copy.
            finder_of::<(Changed<Transform>, Without<UnderFog>)>,
            change_finder::<Children>,
            change_finder::<MarkerLifetime>,
        ];
        Self {
            finders: finders.map(|make| make(world)).into(),
            watched_types: Vec::new(),
            visibility_finder: change_finder::<Visibility>(world),
            watched: QueryState::new(world),
            rules: QueryState::new(world),
            last_look: world.change_tick(),
        }
    }
}

/// Watches all that decides how an entity's marker would look: its parts, the children that could become
/// parts, and the ancestors that could hide it.
pub(super) fn watch(world: &mut World, root: Entity) {
    let mut entities = parts_and_their_children(world, root);
    entities.extend(self_and_ancestors(world, root).skip(1));
    for entity in entities {
        let Ok(mut entity) = world.get_entity_mut(entity) else { continue };
        if !entity.contains::<LooksWatched>() {
            entity.insert(LooksWatched(ArchetypeId::EMPTY));
            let archetype = entity.archetype().id();
            if let Some(mut watched) = entity.get_mut::<LooksWatched>() {
                watched.0 = archetype;
            }
        }
    }
}

/// Adds the entities with an `UnderFog` that may look different from the last call.
pub(super) fn changed_entities(world: &mut World, roots: &mut Vec<Entity>) {
    let mut changed = Vec::new();
    let mut may_hide_others = Vec::new();
    world.resource_scope(|world, mut watcher: Mut<LooksWatcher>| {
        // One tick is taken off, so that a change later in this same tick counts as newer.
        let this_look = Tick::new(world.change_tick().get().wrapping_sub(1));
        let last_look = core::mem::replace(&mut watcher.last_look, this_look);
        world.last_change_tick_scope(last_look, |world| {
            watcher.find_changes(world, &mut changed, &mut may_hide_others);
        });
    });

    // A child that gains or loses an `UnderFog` changes the ghost of its parent too.
    let has_rule = |entity: &Entity| world.get::<UnderFog>(*entity).is_some();
    for &entity in changed.iter().chain(&may_hide_others) {
        roots.push(entity);
        roots.extend(self_and_ancestors(world, entity).skip(1).find(has_rule));
    }
    // A hierarchy may have a cycle, and several of its members may have changed.
    let mut visited = EntityHashSet::new();
    while let Some(parent) = may_hide_others.pop() {
        if visited.insert(parent) {
            if has_rule(&parent) {
                roots.push(parent);
            }
            may_hide_others.extend(world.get::<Children>(parent).into_iter().flatten());
        }
    }
}

impl LooksWatcher {
    fn find_changes(
        &mut self,
        world: &mut World,
        changed: &mut Vec<Entity>,
        may_hide_others: &mut Vec<Entity>,
    ) {
        let unwatched = world
            .resource::<GhostLooks>()
            .components()
            .iter()
            .filter(|copied| !self.watched_types.contains(&copied.type_id));
        let unwatched = Vec::from_iter(unwatched.cloned());
        let has_new_copiers = !unwatched.is_empty();
        for copied in unwatched {
            self.watched_types.push(copied.type_id);
            self.finders.push(copied.watch(world));
        }

        self.finders.iter_mut().for_each(|find| find(world, changed));
        (self.visibility_finder)(world, may_hide_others);
        changed.extend(self.rules.iter(world));
        // An entity's archetype changes when it gains or loses any component.
        for (entity, mut watched, archetype) in self.watched.iter_mut(world) {
            if watched.0 != archetype.id() || has_new_copiers {
                watched.0 = archetype.id();
                may_hide_others.push(entity);
            }
        }
    }
}
