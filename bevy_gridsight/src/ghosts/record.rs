//! Telling each map how the entities in sight look, and where they are drawn.

use core::any::Any;
use core::mem;
use std::sync::Arc;

use bevy::ecs::system::SystemState;
use bevy::math::Affine3A;
use bevy::prelude::*;
use gridsight::plugin::display::Looks;
use gridsight::{GridLayout, LastSeenMarker, OnMap, SightMap, Spottable, TeamFogs};

use super::copy::{LooksCopy, MAX_PARENTS, is_hidden_by_the_game, self_and_ancestors};
use super::fog_entity::{FogEntity, InUse, retire};
use super::ghost_looks::GhostLooks;
use super::materials::MaterialsInSight;
use super::under_fog::{MarkerLifetime, UnderFog};
use super::watch::{LooksWatched, changed_entities, watch};

/// The entities in sight that need a new copy.
#[derive(Resource, Default)]
pub(super) struct StaleLooks(Vec<Entity>);

pub(super) fn age_markers(time: Option<Res<Time>>, mut maps: Query<&mut TeamFogs, With<SightMap>>) {
    let passed = time.map(|time| time.delta()).unwrap_or_default();
    maps.iter_mut().for_each(|mut fogs| fogs.bypass_change_detection().age_markers(passed));
}

type Mover = (
    Entity,
    &'static Spottable,
    &'static UnderFog,
    Option<&'static Transform>,
    Has<ChildOf>,
    Has<LooksWatched>,
);

type MayHaveMoved = Or<(Changed<Spottable>, Changed<Transform>, Changed<GlobalTransform>)>;

/// Most entities in sight only move, which takes no new copy.
pub(super) fn follow_moves(
    movers: Query<Mover, MayHaveMoved>,
    mut maps: Query<(Entity, &mut TeamFogs)>,
    places: Query<(Option<&Transform>, Option<&ChildOf>)>,
    mut stale: ResMut<StaleLooks>,
) {
    let drawn_at = |entity| drawn_at(entity, |entity| places.get(entity).ok());
    let mut maps =
        Vec::from_iter(maps.iter_mut().map(|(map, fogs)| (map, drawn_at(map).inverse(), fogs)));
    movers.iter().for_each(|(entity, spottable, &rule, local, has_parent, is_watched)| {
        if rule == UnderFog::Hide {
            return;
        }
        let Some((_, from_world, fogs)) =
            maps.iter_mut().find(|(map, ..)| Some(*map) == spottable.map())
        else {
            return;
        };
        match fogs.bypass_change_detection().present_looks(spottable) {
            Some(Some(looks)) if is_watched && is_from_this_run(looks) => {
                looks.transform = match local {
                    _ if has_parent => *from_world * drawn_at(entity),
                    Some(local) => *from_world * local.compute_affine(),
                    None => *from_world,
                };
            }
            Some(_) => stale.0.push(entity),
            None => {}
        }
    });
}

fn is_from_this_run(looks: &Looks) -> bool {
    looks.parts.as_deref().is_some_and(|parts| (parts as &dyn Any).is::<LooksCopy>())
}

pub(super) fn copy_looks(world: &mut World) {
    GhostLooks::meet_registry(world);
    let mut entities = mem::take(&mut world.resource_mut::<StaleLooks>().0);
    changed_entities(world, &mut entities);
    MaterialsInSight::find_changed(world, is_in_sight, &mut entities);
    entities.sort_unstable();
    entities.dedup();
    for entity in entities {
        if !is_in_sight(world, entity) {
            continue;
        }
        let looks = looks_of(world, entity);
        if world.get::<UnderFog>(entity).is_some_and(|&rule| rule != UnderFog::Hide) {
            watch(world, entity);
        }
        with_map_of(world, entity, |fogs, own, _| {
            fogs.present_looks(own).map(|present| *present = looks)
        });
    }
}

fn is_in_sight(world: &World, entity: Entity) -> bool {
    let Some(own) = world.get::<Spottable>(entity) else { return false };
    own.map()
        .and_then(|map| world.get::<TeamFogs>(map))
        .is_some_and(|fogs| fogs.is_seen_by_any(own))
}

/// `None` if the entity leaves no marker.
fn looks_of(world: &mut World, entity: Entity) -> Option<Looks> {
    let rule = *world.get::<UnderFog>(entity).filter(|&&rule| rule != UnderFog::Hide)?;
    let map = world.get::<Spottable>(entity)?.map()?;
    // The teams go on seeing in a level that the game has taken off the screen as a whole.
    let is_within_level =
        |member: &Entity| self_and_ancestors(world, map).all(|above| above != *member);
    let is_hidden =
        is_hidden_by_the_game(world, self_and_ancestors(world, entity).take_while(is_within_level));
    (!is_hidden).then(|| copy_of(world, entity, map, rule == UnderFog::LeaveGhost))
}

fn copy_of(world: &mut World, entity: Entity, map: Entity, is_ghost: bool) -> Looks {
    let drawn_at = |entity| drawn_at(entity, |entity| Some((world.get(entity), world.get(entity))));
    Looks {
        is_ghost,
        transform: drawn_at(map).inverse() * drawn_at(entity),
        lifetime: world.get::<MarkerLifetime>(entity).map(|lifetime| lifetime.0),
        parts: Some(Arc::new(LooksCopy::take(world, entity))),
    }
}

/// Where Bevy will draw an entity. Its `GlobalTransform` may be a frame old in the plugin's own schedule.
fn drawn_at<'a>(
    entity: Entity,
    place_of: impl Fn(Entity) -> Option<(Option<&'a Transform>, Option<&'a ChildOf>)>,
) -> Affine3A {
    let places =
        core::iter::successors(place_of(entity), |(_, parent)| place_of((*parent)?.parent()));
    places
        .take(MAX_PARENTS)
        .map_while(|(local, _)| local)
        .fold(Affine3A::IDENTITY, |below, local| local.compute_affine() * below)
}

fn with_map_of<R>(
    world: &mut World,
    entity: Entity,
    job: impl FnOnce(&mut TeamFogs, &Spottable, &GridLayout) -> R,
) -> Option<R> {
    let map = world.get::<Spottable>(entity)?.map()?;
    let layout = *world.get::<GridLayout>(map)?;
    let [own, mut map] = world.get_entity_mut([entity, map]).ok()?;
    Some(job(map.get_mut::<TeamFogs>()?.bypass_change_detection(), own.get()?, &layout))
}

type LoadedMarkers<'w, 's> = Query<
    'w,
    's,
    (Entity, &'static LastSeenMarker, Option<&'static OnMap>, Has<FogEntity>),
    Without<InUse>,
>;

type OldSaves<'w, 's> =
    (Query<'w, 's, (Entity, &'static mut TeamFogs), With<SightMap>>, LoadedMarkers<'w, 's>);

/// Saves of version 1 to 3 hold no looks, and a game may have saved their markers one by one.
pub(super) fn complete_old_saves(
    world: &mut World,
    state: &mut SystemState<OldSaves<'static, 'static>>,
) {
    let Ok((mut maps, markers)) = state.get_mut(world) else { return };
    let only_map = maps.single().ok().map(|(map, _)| map);
    let without_looks = Vec::from_iter(
        maps.iter_mut()
            .flat_map(|(_, mut fogs)| fogs.bypass_change_detection().entities_without_looks()),
    );
    let markers = Vec::from_iter(
        markers
            .iter()
            .map(|(entity, &marker, map, is_ours)| (entity, marker, map.copied(), is_ours)),
    );

    for (entity, marker, map, is_ours) in markers {
        // Since version 4, a marker is only a copy of what its map holds.
        if !(is_ours && map.is_some()) {
            let Some(map) = map.map(|map| map.0).or(only_map) else { continue };
            let looks = copy_of(world, entity, map, true);
            let is_on_map =
                world.get::<Spottable>(marker.entity).is_some_and(|own| own.map() == Some(map));
            if is_on_map {
                with_map_of(world, marker.entity, |fogs, own, _| {
                    fogs.take_in_marker(&marker, Some(own), looks)
                });
            } else if let Some(mut fogs) = world.get_mut::<TeamFogs>(map) {
                fogs.take_in_marker(&marker, None, looks);
            }
        }
        retire(world, entity);
    }
    for entity in without_looks {
        let looks = looks_of(world, entity);
        with_map_of(world, entity, |fogs, own, layout| {
            fogs.complete_looks(own, looks.as_ref(), layout)
        });
    }
}
