//! Leaving markers and ghosts, and ending them.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use bevy_camera::visibility::Visibility;
use bevy_color::Alpha;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_sprite::Sprite;
use bevy_time::Time;

use super::marker::LastSeenMarker;
use super::owned::{owned, retire};
use super::remembering::{Memories, Memory};
use crate::fog::FogState;
use crate::plugin::{Sighting, Spottable, Team, TeamFogs, tracking::Tracker};
use crate::stamp::Stamp;

/// The level that a marker belongs to.
#[derive(Component)]
pub(super) struct OfLevel(Stamp);

pub(super) fn level_of(fogs: &TeamFogs, team: Team) -> Option<Stamp> {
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
        // One that the game has spawned from a save waits until its level is sure.
        let settled = fogs.teams.get(&marker.team).filter(|entry| entry.level.is_settled);
        if let (None, Some(entry)) = (of_level, settled) {
            commands.entity(id).try_insert(OfLevel(entry.level.stamp));
            commands.queue(move |world: &mut World| Memory::adopt(world, id));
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
            // What vanishes before the team's eyes has not slipped away.
            let has_looked_away = !tracker.entries.contains_key(&entity);
            let marker = LastSeenMarker { has_looked_away, ..memory.marker };
            left.push(Memory { marker, ..memory.clone() });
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
        // Those from a save have no entity, and so go by their tiles.
        let key = |LastSeenMarker { entity, team, tile, .. }| {
            (entity, team, (entity == Entity::PLACEHOLDER).then_some(tile.to_array()))
        };
        let mut known: BTreeSet<_> = standing.iter().map(|memory| key(memory.marker)).collect();
        for &(team, ally) in &fogs.new_allies {
            for memory in standing.iter().filter(|memory| memory.marker.team == ally) {
                let marker = LastSeenMarker { team, ..memory.marker };
                if !known.contains(&key(marker))
                    && leave(Memory { marker, ..memory.clone() }).is_some()
                {
                    known.insert(key(marker));
                }
            }
        }
    }
}

/// Spawns nothing where the team can see that the entity is no longer there.
pub(super) fn spawn(
    commands: &mut Commands,
    tracker: &Tracker,
    fogs: &TeamFogs,
    mut memory: Memory,
) -> Option<Memory> {
    let (state, level) = (
        state_of(tracker, fogs, &memory.marker),
        level_of(fogs, memory.marker.team).unwrap_or_default(),
    );
    let has_slipped_away = !memory.is_ghost && !memory.marker.has_looked_away;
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
