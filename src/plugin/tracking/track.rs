//! The system that keeps actors in step with their entities, and the observers that tell it of removed components and disabled entities.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::entity_disabling::{DefaultQueryFilters, Disabled};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec3;

use super::locate::{Trackable, TrackableItem, WorldSpace};
use super::maps::{EntityRecord, LiveMap, Maps, Tracked, find_maps};
use crate::perception::Actor;
use crate::plugin::TeamFogs;
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OnMap,
    OwnedBy, RevealedTo, SightBlocker, SightControls, Spottable, Storey, TilePosition, Viewer,
};

type TakesPart = Or<(With<Viewer>, With<SightBlocker>, With<Spottable>, With<LightSource>)>;

type HasMoved = Or<(Changed<TilePosition>, Changed<Transform>, Changed<GlobalTransform>)>;

type IsElsewhere = Or<(Changed<ChildOf>, Changed<OnMap>, Changed<Storey>)>;

/// An entity moves with its ancestors, which its own change ticks do not show.
type MovesItsChildren = Or<(Changed<TilePosition>, Changed<Transform>, IsElsewhere)>;

type IsEdited = Or<(
    IsElsewhere,
    Changed<Footprint>,
    Changed<Viewer>,
    Changed<DarkRadius>,
    Changed<LightSource>,
    Changed<Altitude>,
    Changed<OwnedBy>,
    Changed<RevealedTo>,
    Added<ConeFollowsRotation>,
    Added<SightBlocker>,
    Added<Cloaked>,
    Added<Detector>,
    Added<Spottable>,
)>;

/// The components whose removal can change an entity's actor. No query filter tells of that.
type Inputs = (
    (Viewer, SightBlocker, Spottable, LightSource),
    (TilePosition, Transform, ChildOf, OnMap, Storey, Footprint, Altitude),
    (ConeFollowsRotation, DarkRadius, Cloaked, Detector, OwnedBy, RevealedTo),
);

type LacksViewer = (Or<(With<Detector>, With<DarkRadius>, With<SightControls>)>, Without<Viewer>);

/// Most entities with a transform have nothing to do with the fog, but their descendants may have.
type MayMatter = (Or<(TakesPart, With<Children>)>, Allow<Disabled>);

type Mover = (Entity, Option<&'static TilePosition>, Option<&'static Transform>);

#[derive(SystemParam)]
pub(in crate::plugin) struct TrackingQueries<'w, 's> {
    maps: Maps<'w, 's>,
    all: Query<'w, 's, Trackable, TakesPart>,
    moved: Query<'w, 's, Mover, (TakesPart, HasMoved)>,
    edited: Query<'w, 's, Entity, (TakesPart, IsEdited)>,
    spottables: Query<'w, 's, (Entity, &'static Spottable), Changed<Spottable>>,
    children: Query<'w, 's, &'static Children, Allow<Disabled>>,
    children_of_moved: Query<'w, 's, &'static Children, (MovesItsChildren, Allow<Disabled>)>,
    without_viewer: Query<'w, 's, Entity, LacksViewer>,
}

pub(in crate::plugin) fn track_entities(
    mut tracked: ResMut<Tracked>,
    space: WorldSpace,
    mut queries: TrackingQueries,
) {
    let (maps, have_maps_changed) = find_maps(&mut queries.maps, &space, &mut tracked);
    let mut due = mem::take(&mut tracked.dirty);
    due.extend(queries.children_of_moved.iter().flatten());
    add_descendants(&mut due, &queries.children);

    // Entities leave first, so that one which takes the place of another finds its id free.
    let mut tracker = Tracker { tracked: &mut tracked, maps, space: &space };
    due.iter()
        .filter(|&&entity| !queries.all.contains(entity))
        .for_each(|&entity| tracker.untrack(entity));
    if have_maps_changed {
        queries.all.iter().for_each(|item| tracker.track(&item));
    } else {
        queries.edited.iter().for_each(|entity| due.push(entity));
        let is_from_game = |(entity, own): &(Entity, &Spottable)| {
            own.binding.is_none_or(|binding| binding.entity != *entity)
        };
        queries.spottables.iter().filter(is_from_game).for_each(|(entity, _)| due.push(entity));
        queries
            .moved
            .iter()
            .for_each(|mover| due.extend(tracker.move_plainly(mover).is_none().then_some(mover.0)));
        // An entity that has just got its id would be given another if it came twice.
        due.sort_unstable_by_key(|entity| (entity.index_u32(), *entity));
        due.dedup();
        due.iter()
            .filter_map(|&entity| queries.all.get(entity).ok())
            .for_each(|item| tracker.track(&item));
    }

    if let Some(entity) = queries.without_viewer.iter().next() {
        tracked.errors.no_viewer.report(format_args!("{entity} has a Detector, a DarkRadius or SightControls, which do nothing without a Viewer"));
    }
}

fn add_descendants(entities: &mut Vec<Entity>, children: &Query<&Children, Allow<Disabled>>) {
    let (mut parents, mut next) = (EntityHashSet::new(), 0);
    while let Some(&entity) = entities.get(next) {
        entities.extend(
            children.get(entity).ok().filter(|_| parents.insert(entity)).into_iter().flatten(),
        );
        next += 1;
    }
}

struct Tracker<'a, 'w, 's> {
    tracked: &'a mut Tracked,
    maps: Vec<LiveMap<'a>>,
    space: &'a WorldSpace<'w, 's>,
}

impl Tracker<'_, '_, '_> {
    /// The short way for most entities that move. `None` if that will not do.
    #[inline]
    fn move_plainly(
        &mut self,
        (entity, tile, transform): (Entity, Option<&TilePosition>, Option<&Transform>),
    ) -> Option<()> {
        let record = self.tracked.records.get(&entity).filter(|record| record.moves_plainly)?;
        let LiveMap { record: map, fogs } =
            self.maps.iter_mut().find(|map| map.record.stamp == record.stamp)?;
        let tile = match (tile, transform) {
            (Some(tile), _) => tile.0,
            (None, local) => map
                .space
                .layout
                .tile_at(map.space.pose(local?.translation, local?.rotation).position)?,
        };
        fogs.bypass_change_detection().world.core.move_to(record.actor, tile.extend(record.storey));
        Some(())
    }

    fn track(&mut self, item: &TrackableItem<'_, '_>) {
        let entity = item.placement.entity;
        let Some((index, actor)) = self.locate(item) else {
            self.tracked.untold.extend(item.spottable.map(|_| entity));
            return self.untrack(entity);
        };
        let (map, stamp) = (self.maps[index].record.space.entity, self.maps[index].record.stamp);
        let is_same = |last: &EntityRecord| {
            last.stamp == stamp && last.id.map(Some) == item.spottable.map(|own| own.id)
        };
        let last = self.tracked.records.get(&entity).copied().filter(is_same);
        if last.is_none() {
            self.untrack(entity);
        }

        let (storey, fogs) = (actor.place.z, self.maps[index].fogs.bypass_change_detection());
        let TeamFogs { world, roster, .. } = fogs;
        let (actor, id) = match (last, item.spottable) {
            (Some(last), _) => {
                world.core.replace(last.actor, actor);
                (last.actor, last.id)
            }
            (None, None) => (roster.add_nameless(&mut world.core, actor), None),
            (None, Some(own)) => {
                let (actor, id) = roster.add(&mut world.core, entity, own.id, actor);
                // The actor's markers name its entity, so they count as changed.
                fogs.looks.changes += 1;
                (actor, Some(id))
            }
        };
        if let Some(own) = item.spottable.filter(|own| last.is_none() || own.binding.is_none()) {
            fogs.take_in_sightings(actor, &own.old_sightings);
            self.tracked.untold.push(entity);
        }
        self.tracked.records.insert(
            entity,
            EntityRecord { map, stamp, actor, id, storey, moves_plainly: item.moves_plainly() },
        );
    }

    /// The index of an entity's map, and its actor there. If a mistake in the game's setup leaves it without one, this logs why.
    fn locate(&self, item: &TrackableItem<'_, '_>) -> Option<(usize, Actor<IVec3>)> {
        let (entity, errors) = (item.placement.entity, &self.tracked.errors);
        let index = match (self.space.named_map(&item.placement), self.maps.len()) {
            // A level that has been put away takes its entities with it.
            (Some(named), _) => self.maps.iter().position(|map| map.record.space.entity == named).or_else(|| {
                errors.no_map.warn(format_args!("{entity} takes no part in the fog of war while its map {named} is disabled or has no SightMap"));
                None
            })?,
            (None, 1) => 0,
            (None, 0) => {
                errors.no_map.warn(format_args!("{entity} takes no part in the fog of war until an entity has a SightMap"));
                return None;
            }
            (None, count) => {
                errors.several_maps.report(format_args!("{entity} is left out of the fog of war: there are {count} maps, so it needs an OnMap"));
                return None;
            }
        };
        let map = &self.maps[index].record;
        let Some(actor) = item.locate(self.space, &map.space) else {
            errors.no_place.report(format_args!(
                "{entity} is left out of the fog of war: it needs a TilePosition or a finite \
                 transform, a GridLayout with a tile size above zero, and any cone turned along the grid"
            ));
            return None;
        };
        if !map.storeys.contains(&actor.place.z) {
            let (storey, storeys) = (actor.place.z, &map.storeys);
            errors.no_storey.report(format_args!(
                "{entity} is on Storey({storey}), but its map has the storeys {storeys:?}"
            ));
        }
        Some((index, actor))
    }

    fn untrack(&mut self, entity: Entity) {
        let Some(record) = self.tracked.records.remove(&entity) else { return };
        self.tracked.untold.extend(record.id.map(|_| entity));
        if let Some(map) = self.maps.iter_mut().find(|map| map.record.stamp == record.stamp) {
            let TeamFogs { world, roster, .. } = map.fogs.bypass_change_detection();
            roster.remove(&mut world.core, record.actor);
        }
    }
}

/// An observer and not a system, so that no removal is missed, however seldom the plugin's schedule runs.
pub(in crate::plugin) fn on_input_removed(
    event: On<Remove<Inputs>>,
    mut tracked: ResMut<Tracked>,
    relevant: Query<(), MayMatter>,
) {
    if relevant.contains(event.entity) {
        tracked.dirty.push(event.entity);
    }
}

/// A game may have disabling components of its own, beside Bevy's. They are all known by the time that systems run.
pub(in crate::plugin) fn observe_disabling(
    mut commands: Commands,
    filters: Res<DefaultQueryFilters>,
) {
    for component in filters.disabling_ids() {
        let on_disabled =
            |event: On<Add<()>>, mut tracked: ResMut<Tracked>| tracked.dirty.push(event.entity);
        let on_enabled =
            |event: On<Remove<()>>, mut tracked: ResMut<Tracked>| tracked.dirty.push(event.entity);
        commands.spawn(Observer::new(on_disabled).with_component(component));
        commands.spawn(Observer::new(on_enabled).with_component(component));
    }
}
