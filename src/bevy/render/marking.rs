//! Leaving markers and ghosts, and ending them.
//!
//! By the time that an entity is lost it may have changed or be gone, which its team must not learn.
//! So each update remembers how it is seen, and a marker is made from the memory.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use bevy_camera::visibility::Visibility;
use bevy_color::Alpha;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_sprite::Sprite;
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;

use super::UnderFog;
use super::likeness::{GhostLooks, Likeness};
use super::marker::{LastSeenMarker, MarkerLifetime, Remains};
use super::owned::{owned, retire};
use crate::bevy::placement::{Placement, Space};
use crate::bevy::{Sighting, Spottable, Team, TeamFogs, tracking::Tracker};
use crate::fog::FogState;
use crate::stamp::Stamp;

/// How a team saw an entity. It stays with the marker, for allies to copy.
#[derive(Component, Clone)]
pub(super) struct Memory {
    marker: LastSeenMarker,
    is_ghost: bool,
    place: GlobalTransform,
    likeness: Likeness,
}

/// The level that a marker belongs to.
#[derive(Component)]
pub(super) struct OfLevel(Stamp);

/// Of the entities that are seen now, with the level.
#[derive(Resource, Default)]
pub(super) struct Memories(BTreeMap<(Entity, Team), (Stamp, Memory)>);

fn level_of(fogs: &TeamFogs, team: Team) -> Option<Stamp> {
    fogs.teams.get(&team).map(|entry| entry.level.stamp)
}

/// The best that its team knows of a marker's tiles.
fn state_of(tracker: &Tracker, fogs: &TeamFogs, marker: &LastSeenMarker) -> FogState {
    tracker
        .tiles_in(marker.body())
        .map(|tile| fogs.state(marker.team, tile))
        .max()
        .unwrap_or_default()
}

fn outdate(spottable: &mut Mut<Spottable>, team: Team) {
    if let Some(last) = spottable.sighting(team).filter(|last| !last.is_current) {
        spottable.set_sighting(team, Some(Sighting { is_outdated: true, ..last }));
    }
}

pub(super) fn age(time: Option<Res<Time>>, mut markers: Query<&mut LastSeenMarker>) {
    let passed = time.map(|time| time.delta()).unwrap_or_default();
    for mut marker in markers.iter_mut().filter(|marker| marker.remains.time_left.is_some()) {
        marker.remains.time_left = marker.remains.time_left.map(|left| left.saturating_sub(passed));
    }
}

pub(super) fn end(
    mut commands: Commands,
    (tracker, fogs): (Res<Tracker>, Res<TeamFogs>),
    mut markers: Query<(Entity, &mut LastSeenMarker, Option<&OfLevel>)>,
    mut spottables: Query<&mut Spottable, Allow<Disabled>>,
) {
    for (id, mut marker, of_level) in &mut markers {
        let (level, mut spottable) =
            (level_of(&fogs, marker.team), spottables.get_mut(marker.entity).ok());
        let is_found = spottable.as_ref().is_some_and(|entity| entity.is_seen_by(marker.team));
        let is_spent = marker.time_left().is_some_and(|left| left.is_zero());
        if !(fogs.is_changed() || is_found || is_spent || of_level.is_none()) {
            continue;
        }
        let state = state_of(&tracker, &fogs, &marker);
        let is_of_another_level = of_level.is_some_and(|own| Some(own.0) != level);
        let is_outdated = is_spent || (state == FogState::Visible && marker.has_looked_away);
        if is_of_another_level || is_found || is_outdated || state == FogState::Unseen {
            commands.entity(id).try_insert(Visibility::Hidden);
            retire::<LastSeenMarker>(&mut commands, id);
            spottable
                .iter_mut()
                .filter(|_| is_outdated && !is_of_another_level)
                .for_each(|entity| outdate(entity, marker.team));
            continue;
        }
        if state == FogState::Explored && !marker.has_looked_away {
            marker.has_looked_away = true;
        }
        if let (None, Some(level)) = (of_level, level) {
            commands.entity(id).try_insert(OfLevel(level));
        }
    }
}

pub(super) fn leave(
    mut commands: Commands,
    (tracker, fogs, mut memories): (Res<Tracker>, Res<TeamFogs>, ResMut<Memories>),
    markers: Query<(&LastSeenMarker, &Memory)>,
    mut spottables: Query<&mut Spottable, Allow<Disabled>>,
) {
    let mut left = Vec::new();
    memories.0.retain(|&(entity, team), (level, memory)| {
        let is_lost = !spottables.get(entity).is_ok_and(|spottable| spottable.is_seen_by(team));
        let is_of_this_level = Some(*level) == level_of(&fogs, team);
        if is_lost && is_of_this_level {
            left.push(memory.clone());
        }
        !is_lost && is_of_this_level
    });
    let mut leave = |memory: Memory| {
        let LastSeenMarker { entity, team, .. } = memory.marker;
        let mut spottable = spottables.get_mut(entity).ok();
        let is_seen = spottable.as_ref().is_some_and(|entity| entity.is_seen_by(team));
        let spawned = (!is_seen).then(|| spawn(&mut commands, &tracker, &fogs, memory)).flatten();
        spottable.iter_mut().filter(|_| spawned.is_none()).for_each(|entity| outdate(entity, team));
        spawned
    };
    let mut standing: Vec<_> = left.into_iter().filter_map(&mut leave).collect();
    if !fogs.new_allies.is_empty() {
        standing.extend(
            markers.iter().map(|(marker, memory)| Memory { marker: *marker, ..memory.clone() }),
        );
        let mut known: BTreeSet<_> =
            standing.iter().map(|memory| (memory.marker.entity, memory.marker.team)).collect();
        for &(team, ally) in &fogs.new_allies {
            for memory in standing.iter().filter(|memory| memory.marker.team == ally) {
                let marker = LastSeenMarker { team, ..memory.marker };
                if !known.contains(&(marker.entity, team))
                    && leave(Memory { marker, ..memory.clone() }).is_some()
                {
                    known.insert((marker.entity, team));
                }
            }
        }
    }
}

/// Spawns nothing where the team can see that the entity is no longer there.
fn spawn(
    commands: &mut Commands,
    tracker: &Tracker,
    fogs: &TeamFogs,
    mut memory: Memory,
) -> Option<Memory> {
    let (state, level) = (
        state_of(tracker, fogs, &memory.marker),
        level_of(fogs, memory.marker.team).unwrap_or_default(),
    );
    let has_slipped_away = !memory.is_ghost
        && !memory.marker.has_looked_away
        && tracker.entries.contains_key(&memory.marker.entity);
    if memory.likeness.is_hidden()
        || state == FogState::Unseen
        || (state == FogState::Visible && !has_slipped_away)
    {
        return None;
    }
    memory.marker.has_looked_away = state == FogState::Explored;
    let spawned = memory.clone();
    commands.queue(move |world: &mut World| {
        let Memory { marker, is_ghost, place, ref likeness } = memory;
        let name = if is_ghost { "Ghost" } else { "Last seen marker" };
        let root = world
            .spawn((
                owned(name),
                OfLevel(level),
                place.compute_transform(),
                place,
                Visibility::Inherited,
            ))
            .id();
        likeness.dress(world, root, place);
        if let Some(mut sprite) = world.get_mut::<Sprite>(root).filter(|_| !is_ghost) {
            sprite.color = sprite.color.with_alpha(sprite.color.alpha() / 2.0);
        }
        world.entity_mut(root).insert((marker, memory));
    });
    Some(spawned)
}

type Subject = (
    Entity,
    &'static UnderFog,
    Ref<'static, Spottable>,
    Placement,
    Option<&'static MarkerLifetime>,
);

/// Remembers what is seen. After a save is loaded, it also makes the markers that sightings stand for,
/// from how their entities look now.
pub(super) fn remember(
    mut commands: Commands,
    (tracker, fogs, space): (Res<Tracker>, Res<TeamFogs>, Space),
    subjects: Query<Subject>,
    markers: Query<&LastSeenMarker>,
) {
    let (mut wanted, mut standing) = (Vec::new(), None);
    for (entity, &rule, spottable, placement, lifetime) in &subjects {
        let Some(entry) = tracker
            .entries
            .get(&entity)
            .filter(|_| matches!(rule, UnderFog::LeaveMarker | UnderFog::LeaveGhost))
        else {
            continue;
        };
        for Sighting { team, tile, is_current, is_outdated } in spottable.sightings() {
            let is_loaded = spottable.is_added()
                || fogs.teams.get(&team).is_some_and(|entry| entry.level.is_just_restored);
            let mut lacks_marker = || {
                let all = || {
                    markers
                        .iter()
                        .map(|marker| (marker.entity, marker.team))
                        .collect::<BTreeSet<_>>()
                };
                !standing.get_or_insert_with(all).contains(&(entity, team))
            };
            if is_current || (is_loaded && !is_outdated && lacks_marker()) {
                // It may have moved on since, and its marker must not.
                let from = if entry.body.contains(tile) || is_current { tile } else { entry.tile };
                let shift = space.layout.centre_of(tile) - space.layout.centre_of(from);
                let place = GlobalTransform::from_translation(shift) * space.drawn_at(&placement);
                let from = tracker
                    .tiles_of(entity)
                    .zip(entry.body)
                    .find(|&(wrapped, _)| wrapped == from)
                    .map_or(from, |(_, tile)| tile);
                let corners = [entry.body.min(), entry.body.max() - 1]
                    .map(|corner| corner.saturating_sub(from));
                let remains = Remains { corners, time_left: lifetime.map(|lifetime| lifetime.0) };
                let marker = LastSeenMarker { entity, team, tile, has_looked_away: false, remains };
                wanted.push((marker, rule == UnderFog::LeaveGhost, place, is_current));
            }
        }
    }
    commands.queue(move |world: &mut World| take_likenesses(world, wanted));
}

/// Each marker comes with whether it is a ghost, its place, and whether its entity is seen.
fn take_likenesses(world: &mut World, wanted: Vec<(LastSeenMarker, bool, GlobalTransform, bool)>) {
    if let Some(registry) =
        world.get_resource::<AppTypeRegistry>().filter(|_| !wanted.is_empty()).cloned()
    {
        world.resource_mut::<GhostLooks>().find_materials(&registry);
    }
    let (earlier, mut memories, mut loaded) =
        (core::mem::take(&mut world.resource_mut::<Memories>().0), BTreeMap::new(), Vec::new());
    for (marker, is_ghost, place, is_seen) in wanted {
        let key = (marker.entity, marker.team);
        let likeness = Likeness::of(
            world,
            marker.entity,
            is_ghost,
            earlier.get(&key).map(|(_, memory)| &memory.likeness),
        );
        let (level, memory) = (
            level_of(world.resource(), marker.team).unwrap_or_default(),
            Memory { marker, is_ghost, place, likeness },
        );
        if is_seen { _ = memories.insert(key, (level, memory)) } else { loaded.push(memory) }
    }
    world.resource_mut::<Memories>().0 = memories;
    let mut queue = bevy_ecs::world::CommandQueue::default();
    for memory in loaded {
        spawn(&mut Commands::new(&mut queue, world), world.resource(), world.resource(), memory);
    }
    queue.apply(world);
}
