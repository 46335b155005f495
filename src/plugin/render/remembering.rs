//! Remembering how entities are seen.
//!
//! By the time that an entity is lost it may have changed or be gone, which its team must not learn.
//! So a marker is made from the memory of the update before.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use bevy_camera::visibility::{RenderLayers, Visibility};
use bevy_ecs::{archetype::Archetype, entity::EntityHashSet, prelude::*, world::CommandQueue};
use bevy_sprite::{Anchor, Sprite};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::Vec3;

use super::UnderFog;
use super::likeness::{GhostLooks, Likeness};
use super::marker::{LastSeenMarker, MarkerLifetime, Remains};
use super::marking::{level_of, spawn};
use crate::plugin::level::Gift;
use crate::plugin::placement::{Placement, Space};
use crate::plugin::{Sighting, Spottable, Team, TeamFogs, tracking::Tracker};
use crate::stamp::Stamp;

/// How a team saw an entity. It stays with the marker, for allies to copy.
#[derive(Component, Clone)]
pub(super) struct Memory {
    pub marker: LastSeenMarker,
    pub is_ghost: bool,
    pub place: GlobalTransform,
    pub likeness: Likeness,
}

/// Of the entities that are seen now, with the level.
#[derive(Resource, Default)]
pub(super) struct Memories(pub BTreeMap<(Entity, Team), (Stamp, Memory)>);

impl Memory {
    /// Gives a marker that the game has spawned a memory of its own looks.
    pub fn adopt(world: &mut World, entity: Entity) {
        GhostLooks::find_materials(world);
        let Ok(marker) = world.get_entity(entity) else { return };
        let Ok((&marker, &transform)) = marker.get_components::<(&LastSeenMarker, &Transform)>()
        else {
            return;
        };
        let likeness = Likeness::of(world, entity, true, None);
        world.entity_mut(entity).insert(Self {
            marker,
            is_ghost: true,
            place: transform.into(),
            likeness,
        });
    }
}

type Subject = (
    Entity,
    &'static Archetype,
    &'static UnderFog,
    Ref<'static, Spottable>,
    Placement,
    Option<&'static MarkerLifetime>,
);

/// What can change a marker, beside a move and a component that comes or goes.
type MayLookDifferent = Or<(
    Changed<UnderFog>,
    Changed<Spottable>,
    Changed<MarkerLifetime>,
    Changed<Visibility>,
    Changed<Sprite>,
    Changed<Anchor>,
    Changed<RenderLayers>,
    With<ChildOf>,
)>;

fn leaves_marker(rule: UnderFog) -> bool {
    matches!(rule, UnderFog::LeaveMarker | UnderFog::LeaveGhost)
}

/// Remembers what is seen. After a save is loaded, it also makes the markers that sightings stand for,
/// from how their entities look now.
pub(super) fn remember(
    mut commands: Commands,
    (tracker, fogs, space): (Res<Tracker>, Res<TeamFogs>, Space),
    mut memories: ResMut<Memories>,
    (subjects, changed): (Query<Subject>, Query<(), MayLookDifferent>),
    markers: Query<&LastSeenMarker>,
) {
    memories.0.retain(|&(entity, _), _| {
        subjects.get(entity).is_ok_and(|subject| leaves_marker(*subject.2))
    });
    let (mut wanted, mut standing, mut moved) = (Vec::new(), None, None);
    for (entity, archetype, &rule, spottable, placement, lifetime) in &subjects {
        for sighting in spottable.sightings().filter(|_| leaves_marker(rule)) {
            let Sighting { team, is_current, is_outdated, .. } = sighting;
            let is_wanted = if is_current {
                let is_remembered = |(_, memory): &(_, Memory)| memory.likeness.is_of(archetype);
                rule == UnderFog::LeaveGhost
                    || changed.contains(entity)
                    || !memories.0.get(&(entity, team)).is_some_and(is_remembered)
                    || moved
                        .get_or_insert_with(|| {
                            EntityHashSet::from_iter(tracker.moved_spottables.iter().copied())
                        })
                        .contains(&entity)
            } else {
                let is_loaded = spottable.is_added()
                    || fogs.teams.get(&team).is_some_and(|entry| entry.level.opening > Gift::Tiles);
                let all = || {
                    BTreeSet::from_iter(markers.iter().map(|marker| (marker.entity, marker.team)))
                };
                is_loaded
                    && !is_outdated
                    && !standing.get_or_insert_with(all).contains(&(entity, team))
            };
            if is_wanted
                && let Some((marker, shift)) =
                    marker_for(entity, sighting, lifetime, &tracker, &space)
            {
                let place = GlobalTransform::from_translation(shift) * space.drawn_at(&placement);
                wanted.push((marker, rule == UnderFog::LeaveGhost, place, is_current));
            }
        }
    }
    if !wanted.is_empty() {
        commands.queue(move |world: &mut World| take_likenesses(world, wanted));
    }
}

/// With the way from the entity to it: the entity may have moved on since, and its marker must not.
fn marker_for(
    entity: Entity,
    Sighting { team, tile, .. }: Sighting,
    lifetime: Option<&MarkerLifetime>,
    tracker: &Tracker,
    space: &Space,
) -> Option<(LastSeenMarker, Vec3)> {
    let entry = tracker.entries.get(&entity)?;
    let in_body =
        |tile| tracker.tiles_of(entity).zip(entry.body).find(|&(wrapped, _)| wrapped == tile);
    let (from, unwrapped) =
        in_body(tile).or_else(|| in_body(entry.tile)).unwrap_or((entry.tile, entry.tile));
    let corners =
        [entry.body.min(), entry.body.max() - 1].map(|corner| corner.saturating_sub(unwrapped));
    let remains = Remains { corners, time_left: lifetime.map(|lifetime| lifetime.0) };
    let marker = LastSeenMarker { entity, team, tile, has_looked_away: false, remains };
    Some((marker, space.layout.centre_of(tile) - space.layout.centre_of(from)))
}

/// Each marker comes with whether it is a ghost, its place, and whether its entity is seen.
fn take_likenesses(world: &mut World, wanted: Vec<(LastSeenMarker, bool, GlobalTransform, bool)>) {
    GhostLooks::find_materials(world);
    let mut memories = core::mem::take(&mut *world.resource_mut::<Memories>());
    let mut queue = CommandQueue::default();
    for (marker, is_ghost, place, is_seen) in wanted {
        let key = (marker.entity, marker.team);
        let earlier = memories
            .0
            .get(&key)
            .map(|(_, memory)| memory)
            .filter(|memory| memory.is_ghost == is_ghost);
        let likeness =
            Likeness::of(world, marker.entity, is_ghost, earlier.map(|memory| &memory.likeness));
        let memory = Memory { marker, is_ghost, place, likeness };
        if is_seen {
            let level = level_of(world.resource(), marker.team).unwrap_or_default();
            memories.0.insert(key, (level, memory));
        } else {
            spawn(
                &mut Commands::new(&mut queue, world),
                world.resource(),
                world.resource(),
                memory,
            );
        }
    }
    *world.resource_mut::<Memories>() = memories;
    queue.apply(world);
}
