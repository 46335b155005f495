//! Updating the maps, and telling the game what has changed: in messages, to observers, and in each `Spottable`.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::{
    entity::EntityHashMap, entity_disabling::Disabled, prelude::*, system::SystemParam,
};
use glam::{IVec2, IVec3};

use super::components::{Ambience, Binding, Seen, Spottable};
use super::roster::StableId;
use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use super::tracking::Tracked;
use crate::bitmap::Row;
use crate::fog::{ActorId, Whereabouts};
use crate::perception::{Beliefs, Team};

/// A team has seen some tiles for the first time, or had them revealed.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
pub struct TilesDiscovered {
    /// The team.
    pub team: Team,
    /// The map that has the tiles.
    pub map: Entity,
    rows: Vec<Row>,
}

impl TilesDiscovered {
    /// The tiles. There is always at least one.
    pub fn tiles(&self) -> impl Iterator<Item = IVec2> {
        self.cells().map(IVec3::truncate)
    }

    /// The same, each with its storey as z.
    pub fn cells(&self) -> impl Iterator<Item = IVec3> {
        self.rows.iter().flat_map(|row| row.cells())
    }
}

/// A [`Spottable`] entity has come into a team's view.
///
/// Read it as a message, or observe it. For each team and entity, this and [`EntityLost`] alternate.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntitySpotted {
    /// The entity.
    pub entity: Entity,
    /// The team that sees it.
    pub team: Team,
    /// The map on which it is seen.
    pub map: Entity,
    /// A tile in which it is seen.
    pub tile: IVec2,
    /// The storey of that tile.
    pub storey: i32,
}

/// A [`Spottable`] entity has left a team's view, or was despawned, disabled or sent to another map while in view.
///
/// Read it as a message, or observe it.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityLost {
    /// The entity.
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The map on which it was last seen.
    pub map: Entity,
    /// The tile in which it was last seen.
    pub tile: IVec2,
    /// The storey of that tile.
    pub storey: i32,
}

type UpdatedMap =
    (Entity, Ref<'static, SightMap>, &'static mut TeamFogs, Option<&'static Ambience>);

/// `IS_CATCHING_UP` says that this runs outside the plugin's own schedule. Then only a game that has been loaded is updated: its
/// viewers look from where they looked before, which tells a team nothing new. In a new level they would explore, and what a team
/// has explored must not depend on whether a frame came before the first tick.
pub(super) fn update_maps<const IS_CATCHING_UP: bool>(
    mut maps: Query<UpdatedMap>,
    tracked: Res<Tracked>,
    mut discoveries: MessageWriter<TilesDiscovered>,
) {
    for (map, tiles, mut fogs, ambience) in maps
        .iter_mut()
        .filter(|(_, _, fogs, _)| tracked.knows(fogs) && (fogs.is_loaded || !IS_CATCHING_UP))
    {
        let inner = fogs.bypass_change_detection();
        inner.update(&tiles, tiles.is_changed(), ambience);
        let core = &mut inner.world.core;
        if IS_CATCHING_UP {
            // A server sends deltas from the plugin's own schedule, and so misses this one.
            core.make_next_deltas_full();
        }
        if let Some((_, error)) = core.refused().first() {
            tracked.errors.too_large.report(format_args!(
                "a Viewer sees nothing, or a LightSource gives no light: {error}"
            ));
        }

        let mut has_changed = false;
        for team in &core.teams {
            let changes = &team.exploration.changes;
            if !changes.discovered.is_empty() {
                discoveries.write(TilesDiscovered {
                    team: team.team,
                    map,
                    rows: changes.discovered.clone(),
                });
            }
            has_changed |=
                [&changes.entered, &changes.left, &changes.discovered, &changes.forgotten]
                    .iter()
                    .any(|rows| !rows.is_empty());
        }
        if has_changed {
            fogs.set_changed();
        }
    }
}

/// The teams that were last told that they see an entity. Messages follow from this and not from a perception's own events, so
/// that they alternate whatever is loaded or rolled back.
#[derive(Resource, Debug, Default)]
pub(super) struct Announced(EntityHashMap<Announcement>);

#[derive(Debug)]
struct Announcement {
    /// The entity's map and id. If either changes, the entity is lost and then spotted anew.
    identity: (Entity, StableId),
    in_sight: Vec<Seen>,
}

/// An entity as its map has it.
#[derive(Clone, Copy)]
struct Found<'a> {
    map: Entity,
    actor: ActorId,
    id: StableId,
    beliefs: &'a Beliefs,
}

impl Found<'_> {
    fn seen(self) -> impl Iterator<Item = Seen> {
        let known = self.beliefs.iter().filter(|belief| belief.whereabouts != Whereabouts::Gone);
        known.map(|belief| Seen {
            team: belief.team,
            cell: belief.cell,
            is_in_sight: belief.is_in_sight(),
        })
    }
}

#[derive(SystemParam)]
pub(super) struct Teller<'w, 's> {
    spottables: Query<'w, 's, &'static mut Spottable, Allow<Disabled>>,
    announced: ResMut<'w, Announced>,
    spotted: MessageWriter<'w, EntitySpotted>,
    lost: MessageWriter<'w, EntityLost>,
    commands: Commands<'w, 's>,
}

pub(super) fn tell_of_entities(
    mut maps: Query<(Entity, &mut TeamFogs)>,
    mut tracked: ResMut<Tracked>,
    mut teller: Teller,
) {
    let mut untold = mem::take(&mut tracked.untold);
    untold.sort_unstable_by_key(|entity| (entity.index_u32(), *entity));
    untold.dedup();
    for entity in untold {
        let found = tracked.records.get(&entity).and_then(|record| {
            let beliefs = &maps.get(record.map).ok()?.1.world.core.entry(record.actor)?.beliefs;
            Some(Found { map: record.map, actor: record.actor, id: record.id?, beliefs })
        });
        teller.tell(entity, found, true);
    }
    for (map, mut fogs) in maps.iter_mut().filter(|(_, fogs)| tracked.knows(fogs)) {
        let TeamFogs { world, roster, .. } = fogs.bypass_change_detection();
        for &slot in &world.core.reviewed {
            if let Some(member) = roster.member(slot)
                && let Some(entry) =
                    world.core.actors.in_slot(slot).filter(|entry| entry.is_present())
            {
                let actor = ActorId { entry: world.core.actors.id_of(slot), tag: entry.tag };
                teller.tell(
                    member.entity,
                    Some(Found { map, actor, id: member.id, beliefs: &entry.beliefs }),
                    false,
                );
            }
        }
        world.core.reviewed.clear();
    }
}

impl Teller<'_, '_> {
    /// `found` is `None` for an entity that is on no map.
    #[inline]
    fn tell(&mut self, entity: Entity, found: Option<Found<'_>>, is_bound_anew: bool) {
        let seen = || found.into_iter().flat_map(Found::seen);
        if let Ok(mut own) = self.spottables.get_mut(entity) {
            // The sightings of an old save wait for a map.
            let is_waiting = found.is_none() && !own.old_sightings.is_empty();
            let binding = found.map(|Found { map, actor, .. }| Binding { entity, map, actor });
            if !is_waiting
                && ((is_bound_anew && (found.is_some() || own.binding.is_some()))
                    || !seen().eq(own.seen.iter().copied()))
            {
                let own = &mut *own;
                (own.id, own.binding) = (found.map(|found| found.id).or(own.id), binding);
                own.old_sightings.clear();
                own.seen.clear();
                own.seen.extend(seen());
            } else if !is_bound_anew {
                return;
            }
        }
        self.announce(entity, found);
    }

    fn announce(&mut self, entity: Entity, found: Option<Found<'_>>) {
        let identity = found.map(|found| (found.map, found.id));
        let in_sight = || found.into_iter().flat_map(Found::seen).filter(|seen| seen.is_in_sight);
        if let Some(told) = self.announced.0.get_mut(&entity) {
            let (map, is_same) = (told.identity.0, identity == Some(told.identity));
            told.in_sight.retain_mut(|last| {
                let now = in_sight().find(|seen| is_same && seen.team == last.team);
                if now.is_none() {
                    let lost = EntityLost {
                        entity,
                        team: last.team,
                        map,
                        tile: last.cell.truncate(),
                        storey: last.cell.z,
                    };
                    self.lost.write(lost);
                    self.commands.trigger(lost);
                }
                now.map(|now| *last = now).is_some()
            });
            if told.in_sight.is_empty() {
                self.announced.0.remove(&entity);
            } else if told.in_sight.len() == in_sight().count() {
                return;
            }
        }
        let Some(identity @ (map, _)) = identity else { return };
        for seen in in_sight() {
            let told = self
                .announced
                .0
                .entry(entity)
                .or_insert(Announcement { identity, in_sight: Vec::new() });
            if told.in_sight.iter().all(|last| last.team != seen.team) {
                told.in_sight.push(seen);
                let spotted = EntitySpotted {
                    entity,
                    team: seen.team,
                    map,
                    tile: seen.cell.truncate(),
                    storey: seen.cell.z,
                };
                self.spotted.write(spotted);
                self.commands.trigger(spotted);
            }
        }
    }
}
