//! Opening what releases 0.1 to 0.3 saved of the plugin.
//!
//! Those saved a team's fog, the sightings of an entity and each marker by themselves, or all in a `FogSnapshot`, and their
//! settings were resources. All of that ends up in the components of a map. They saved neither a known map nor the looks of a
//! ghost, so those are taken from the map and the entities as they are when the save is opened.

use alloc::vec::Vec;
use core::mem;

use bevy_app::App;
use bevy_ecs::entity::{EntityMapper, MapEntities};
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize};
use glam::{Affine3A, IVec3, Vec2, Vec3};

use super::components::{Ambience, LastSeenMarker};
use super::display::{Looks, PastLooks};
use super::layout::{GridLayout, TileShape, TileYAxis};
use super::roster::{Member, StableId};
use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use crate::bitmap::BitChunk;
use crate::fog::{ActorId, ChunkRecord, Exploration, FogOfWar, Whereabouts};
use crate::map::Bounds;
use crate::perception::{Actor, Alliances, Belief, Beliefs, KnownTerrain, Team};

/// A game that release 0.3 saved. Deserialize it, turn it [into](From) a [`TeamFogs`], and insert that on your map.
///
/// It finds each entity by its saved [`Spottable`](crate::Spottable). If your save has none, say which entity is which with
/// [`MapEntities`] first.
#[derive(Clone, Debug)]
pub struct FogSnapshot(pub(crate) TeamFogs);

impl MapEntities for FogSnapshot {
    fn map_entities<M: EntityMapper>(&mut self, mapper: &mut M) {
        let TeamFogs { world, roster, .. } = &mut self.0;
        roster.claims =
            roster.claims.drain().map(|(entity, id)| (mapper.get_mapped(entity), id)).collect();
        for (slot, member) in Vec::from_iter(roster.members()) {
            let Some(actor) = world.core.id_in_slot(slot) else { continue };
            roster.enrol(
                &mut world.core,
                actor,
                Some(Member { entity: mapper.get_mapped(member.entity), ..member }),
            );
        }
    }
}

impl From<FogSnapshot> for TeamFogs {
    fn from(snapshot: FogSnapshot) -> Self {
        snapshot.0
    }
}

/// A sighting as a `Spottable` or a `FogSnapshot` held it. In versions 1 and 2, its body is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OldSighting {
    pub belief: Belief,
    /// Whether its marker had run out of time.
    pub is_marker_spent: bool,
}

impl TeamFogs {
    /// Replaces all that a team knows with the explored tiles of a [`FogOfWar`], as releases 0.1 to 0.3 saved one for each team.
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        self.restore_exploration(team, &saved.core.exploration);
    }

    pub(super) fn restore_exploration(&mut self, team: Team, saved: &Exploration) {
        let core = &mut *self.world.core;
        for (actor, mut beliefs) in
            Vec::from_iter(core.entries().map(|(actor, entry)| (actor, entry.beliefs.clone())))
        {
            beliefs.set(team, None);
            core.set_beliefs(actor.slot(), beliefs);
        }
        let state = core.team_mut(team);
        state.exploration.reset_to(
            saved.records().map(|record| ChunkRecord { visible: BitChunk::default(), ..record }),
        );
        state.known = KnownTerrain::default();
        self.world.memories.retain(|&(owner, _), _| owner != team);
        self.restored.push(team);
        self.is_loaded = true;
    }

    /// Has the next update put `alliances` into effect. One between two restored fogs has had its effect before they were saved.
    pub(super) fn set_alliances(&mut self, alliances: &Alliances) {
        let mut in_effect = self.world.core.alliances_in_effect.clone();
        for (team, ally) in alliances.sharings() {
            if self.restored.contains(&team) && self.restored.contains(&ally) {
                in_effect.share_sight(ally, team, true);
            }
        }
        self.world.core.restore_alliances(in_effect, alliances.clone());
    }

    /// An old save has explored tiles, but no known map or memory of them. This records both from the map as it is now.
    pub(super) fn record_old_exploration(&mut self, map: &SightMap) {
        let (look, shape) = (map.look(), map.shape());
        for team in &mut self.world.core.teams {
            for (key, chunk) in team.exploration.chunks() {
                let recorded = team
                    .known
                    .chunks
                    .get(key)
                    .map(|known| known.recorded.clone())
                    .unwrap_or_default();
                let missing = chunk.explored.without(&recorded);
                map.lend(|map| team.known.record(&map.bare(), key, &missing));
                let Some(look) = &look else { continue };
                let memory = self.world.memories.entry((team.team, key.z)).or_default();
                for cell in missing.cells(key).filter(|&cell| shape.contains(cell)) {
                    memory.remember(cell.truncate(), look(cell));
                }
            }
        }
    }

    /// Adds an entity that is not in the world, and that no team knows yet.
    pub(crate) fn add_absent(&mut self, entity: Entity, id: Option<StableId>) -> ActorId {
        let (actor, _) = self.roster.add(&mut self.world.core, entity, id, Actor::new(IVec3::ZERO));
        self.world.core.remove_unnoticed(actor);
        actor
    }

    /// Gives an actor the sightings of the teams that have none of it yet.
    pub(crate) fn take_in_sightings(&mut self, actor: ActorId, old: &[OldSighting]) {
        let core = &mut *self.world.core;
        let Some(entry) = core.entry(actor) else { return };
        let (mut beliefs, now) = (entry.beliefs.clone(), entry.actor.clone());
        for &OldSighting { belief, is_marker_spent } in old {
            if beliefs.get(belief.team).is_some() {
                continue;
            }
            let body =
                if belief.body.is_empty() { body_seen_at(&now, belief.cell) } else { belief.body };
            beliefs.set(belief.team, Some(Belief { body, ..belief }));
            // The clock of a save from another run may be ahead. Each update must be later than all sightings.
            core.now = core.now.max(belief.seen_at.max(belief.gone_at) + 1);
            if !is_marker_spent && !belief.is_in_sight() {
                self.looks.put_by(
                    actor.slot(),
                    PastLooks { seen_at: belief.seen_at, looks: None, dismissed_by: Vec::new() },
                );
            }
        }
        core.set_beliefs(actor.slot(), beliefs);
    }
}

/// The body is taken to have had the size that it has now.
fn body_seen_at(actor: &Actor<IVec3>, cell: IVec3) -> Bounds {
    let body = actor.body().area;
    if body.contains(cell.truncate()) {
        body
    } else {
        Actor { place: cell, ..actor.clone() }.body().area
    }
}

// For `bevy_gridsight`.
#[doc(hidden)]
impl TeamFogs {
    /// The entities in the world whose markers still lack their looks.
    pub fn entities_without_looks(&mut self) -> Vec<Entity> {
        if !self.looks.may_be_incomplete {
            return Vec::new();
        }
        let is_incomplete =
            |past: &PastLooks| past.looks.as_ref().is_none_or(|looks| looks.parts.is_none());
        let slots = self
            .looks
            .slots_with_past()
            .filter(|&slot| self.looks.entries[slot as usize].past.iter().any(is_incomplete));
        let slots = Vec::from_iter(slots);
        self.looks.may_be_incomplete = !slots.is_empty();
        let is_present = |slot: &u32| {
            self.world.core.actors.in_slot(*slot).is_some_and(|entry| entry.is_present())
        };
        slots
            .into_iter()
            .filter(is_present)
            .filter_map(|slot| Some(self.roster.member(slot)?.entity))
            .collect()
    }

    /// For one of the `entities_without_looks`, gives its markers the looks that it has `now`. That is `None` if it leaves no marker.
    pub fn complete_looks(
        &mut self,
        entity: &crate::Spottable,
        now: Option<&Looks>,
        layout: &GridLayout,
    ) {
        let Some(actor) = entity.binding.map(|binding| binding.actor) else { return };
        let Some(entry) = self.world.core.entry(actor) else { return };
        self.looks.changes += 1;
        self.looks.entry(actor.slot()).past.retain_mut(|past| match (&mut past.looks, now) {
            (Some(Looks { parts: Some(_), .. }), _) => true,
            (_, None) => false,
            (Some(saved), Some(now)) => {
                saved.parts.clone_from(&now.parts);
                true
            }
            (None, Some(now)) => {
                let body = entry.actor.body().area;
                let then = entry
                    .beliefs
                    .iter()
                    .find(|last| last.seen_at == past.seen_at)
                    .map_or(body, |last| last.body);
                let way_back = layout.centre_of(then.min()) - layout.centre_of(body.min());
                past.looks = Some(Looks {
                    transform: Affine3A::from_translation(way_back) * now.transform,
                    ..now.clone()
                });
                true
            }
        });
    }

    /// Takes in a marker that the game has spawned from a save, with the `looks` that the game has given it. `entity` is the
    /// `Spottable` of what it stands for, if that is in the world.
    pub fn take_in_marker(
        &mut self,
        marker: &LastSeenMarker,
        entity: Option<&crate::Spottable>,
        looks: Looks,
    ) {
        let (team, cell, body) = (marker.team, marker.tile.extend(0), marker.body());
        if body.width().max(body.height()) > Actor::<IVec3>::MAX_BODY_SIDE {
            return;
        }
        let core = &self.world.core;
        let bound = entity
            .and_then(|entity| entity.binding)
            .map(|binding| binding.actor)
            .filter(|&actor| core.entry(actor).is_some());
        // A marker that was saved by itself has lost its entity, which the team may know of all the same.
        let is_there = |beliefs: &Beliefs| {
            beliefs.get(team).is_some_and(|last| last.cell == cell && !last.is_in_sight())
        };
        let by_place = || {
            self.looks.slots_with_past().find(|&slot| {
                core.actors.in_slot(slot).is_some_and(|entry| is_there(&entry.beliefs))
            })
        };
        let actor = bound.or_else(|| core.id_in_slot(by_place()?));
        let actor = actor.unwrap_or_else(|| self.add_absent(marker.entity, None));

        let belief = Belief {
            has_looked_away: marker.has_looked_away,
            ..Belief::new(team, cell, body, Whereabouts::Remembered, 0)
        };
        self.take_in_sightings(actor, &[OldSighting { belief, is_marker_spent: true }]);
        let Some(known) = self.world.core.entry(actor).and_then(|entry| entry.beliefs.get(team))
        else {
            return;
        };
        self.looks.entry(actor.slot()).past.retain(|past| past.seen_at != known.seen_at);
        let looks = Some(Looks { lifetime: marker.time_left(), ..looks });
        self.looks.put_by(
            actor.slot(),
            PastLooks { seen_at: known.seen_at, looks, dismissed_by: Vec::new() },
        );
    }
}

// The resources that a serialized world holds, under the names that they had.

#[derive(Resource, Clone, Reflect)]
#[reflect(Resource)]
#[type_path = "gridsight"]
#[type_name = "GridLayout"]
pub(super) struct OldLayout {
    tile_size: Vec2,
    origin: Vec3,
    y_axis: TileYAxis,
    #[reflect(default)]
    shape: TileShape,
}

#[derive(Resource, Clone, Reflect)]
#[reflect(Resource)]
#[type_path = "gridsight"]
#[type_name = "Ambience"]
pub(super) struct OldAmbience {
    colour: [u8; 3],
    dark_level: u8,
}

#[derive(Resource, Clone, Reflect, serde::Serialize, serde::Deserialize)]
#[reflect(opaque, Resource, Clone, Serialize, Deserialize)]
#[type_path = "gridsight"]
#[type_name = "Alliances"]
#[serde(transparent)]
pub(super) struct OldAlliances(Alliances);

pub(super) fn register_old_resources(app: &mut App) {
    app.register_type::<(OldLayout, OldAmbience, OldAlliances)>();
}

/// Moves the old resources onto the map. They wait until there is exactly one map.
pub(super) fn move_old_resources_to_map(
    mut commands: Commands,
    mut maps: Query<(Entity, &mut GridLayout, &mut Alliances), With<SightMap>>,
    layout: Option<Res<OldLayout>>,
    ambience: Option<Res<OldAmbience>>,
    alliances: Option<ResMut<OldAlliances>>,
) {
    if layout.is_none() && ambience.is_none() && alliances.is_none() {
        return;
    }
    let Ok((map, mut own_layout, mut own_alliances)) = maps.single_mut() else { return };
    if let Some(&OldLayout { tile_size, origin, y_axis, shape }) = layout.as_deref() {
        *own_layout = GridLayout { origin, y_axis, shape, ..GridLayout::new(tile_size) };
    }
    if let Some(ambience) = ambience {
        commands.entity(map).insert(Ambience::new(ambience.colour, ambience.dark_level));
    }
    if let Some(mut alliances) = alliances {
        *own_alliances = mem::take(&mut alliances.0);
    }
    commands.remove_resource::<OldLayout>();
    commands.remove_resource::<OldAmbience>();
    commands.remove_resource::<OldAlliances>();
}
