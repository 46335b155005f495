//! The form of a `Perception`.
//!
//! What a team remembers of tiles is of the game's own type, and has a reader of its own. So the form has two parts, each of
//! which starts with its version.

use alloc::boxed::Box;
use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

use glam::IVec3;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::checksum::{Checksum, require};
use super::fog::ChunkForm;
use super::form::{VersionedForm, read};
use super::geometry::add_bounds;
use super::known_map::KnownMapForm;
use super::light::add_light;
use super::sight::add_sight;
use super::slots::{SlotForm, SlotList};
use super::version::Version;
use crate::fog::{Memory, Whereabouts};
use crate::light::{Daylight, Light, Sky};
use crate::map::Bounds;
use crate::perception::{
    Actor, ActorEntry, Alliances, Belief, Beliefs, PerceptionCore, PerceptionOf, Presence, Team,
    UpdateCount,
};
use crate::sight::Sight;
use crate::space::Place;

/// `S` is the state, and `M` a memory; each either borrowed or owned.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Perception", expecting = "a saved Perception")]
struct PerceptionForm<S, M> {
    state: S,
    /// In the order of `StateForm::memories`.
    memories: Vec<M>,
}

impl<P: Place, T: Serialize> Serialize for PerceptionOf<P, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state =
            StateForm::new(&self.core, P::HAS_STOREYS, self.memories.keys().copied().collect());
        PerceptionForm { state, memories: self.memories.values().collect() }.serialize(serializer)
    }
}

impl<'de, P: Place, T: Deserialize<'de>> Deserialize<'de> for PerceptionOf<P, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let PerceptionForm { state, memories } =
            PerceptionForm::<LoadedState, Memory<T>>::deserialize(deserializer)?;
        if state.has_storeys != P::HAS_STOREYS {
            let [saved, wanted] = [state.has_storeys, P::HAS_STOREYS]
                .map(|has| if has { "Perception3d" } else { "Perception" });
            return Err(D::Error::custom(format_args!(
                "the save is of a {saved}, and not of a {wanted}"
            )));
        }
        require(state.memories.len() == memories.len(), "a memory is missing")
            .map_err(D::Error::custom)?;
        Ok(Self {
            core: state.core,
            memories: state.memories.into_iter().zip(memories).collect(),
            place: PhantomData,
        })
    }
}

struct LoadedState {
    core: Box<PerceptionCore>,
    has_storeys: bool,
    memories: Vec<(Team, i32)>,
}

impl<'de> Deserialize<'de> for LoadedState {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::<StateForm, D>(deserializer)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "State", expecting = "the state of a saved Perception")]
struct StateForm {
    #[serde(skip_deserializing)]
    version: Version,
    has_storeys: bool,
    now: UpdateCount,
    daylight: Daylight,
    ambient: [u8; 3],
    dark_level: u8,
    alliances: Alliances,
    alliances_in_effect: Alliances,
    slots: SlotList<ActorSlotForm>,
    teams: Vec<TeamForm>,
    /// The team and the storey of each memory.
    memories: Vec<(Team, i32)>,
    checksum: u32,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename = "Slot", expecting = "a saved Slot")]
struct ActorSlotForm {
    generation: u32,
    actor: Option<ActorForm>,
}

impl SlotForm for ActorSlotForm {
    fn empty(generation: u32) -> Self {
        Self { generation, actor: None }
    }

    fn generation_if_empty(&self) -> Option<u32> {
        self.actor.is_none().then_some(self.generation)
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename = "Actor", expecting = "a saved Actor")]
struct ActorForm {
    tag: u32,
    presence: Presence,
    cell: IVec3,
    team: Option<Team>,
    sight: Option<Sight>,
    dark_radius: Option<u32>,
    light: Option<Light>,
    footprint: Option<Bounds>,
    looks_from_footprint: bool,
    altitude: u16,
    is_cloaked: bool,
    is_detector: bool,
    blocks_sight: bool,
    revealed_to: Vec<Team>,
    sightings: Vec<BeliefForm>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename = "Sighting", expecting = "a saved Sighting")]
struct BeliefForm {
    team: Team,
    cell: IVec3,
    body: Bounds,
    whereabouts: Whereabouts,
    seen_at: UpdateCount,
    gone_at: UpdateCount,
    has_looked_away: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Team", expecting = "a saved Team")]
struct TeamForm {
    team: Team,
    is_level_new: bool,
    /// Each with the z of its storey.
    chunks: Vec<(i32, ChunkForm)>,
    known_map: KnownMapForm,
}

impl StateForm {
    fn new(core: &PerceptionCore, has_storeys: bool, memories: Vec<(Team, i32)>) -> Self {
        let slot_form = |(generation, entry): (u32, Option<&ActorEntry>)| ActorSlotForm {
            generation,
            actor: entry.map(ActorForm::new),
        };
        let team_form = |&team: &Team| {
            let (state, _) = core.team(team);
            let chunks =
                state.exploration.records().map(|record| (record.key.z, ChunkForm::new(record)));
            TeamForm {
                team,
                is_level_new: state.is_level_new,
                chunks: chunks.collect(),
                known_map: KnownMapForm::new(&state.known),
            }
        };
        let Sky { ambient, dark_level, daylight } = core.lights.sky;
        let form = Self {
            version: Version::CURRENT,
            has_storeys,
            now: core.now,
            daylight,
            ambient,
            dark_level,
            alliances: core.alliances.clone(),
            alliances_in_effect: core.alliances_in_effect.clone(),
            slots: core.actors.saved().map(slot_form).collect(),
            teams: core.team_indices.keys().map(team_form).collect(),
            memories,
            checksum: 0,
        };
        Self { checksum: form.checksum().value(), ..form }
    }

    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        sum.add_numbers([
            self.has_storeys.into(),
            self.now,
            self.daylight as u64,
            self.dark_level.into(),
        ]);
        sum.add_bytes(&self.ambient);
        for alliances in [&self.alliances, &self.alliances_in_effect] {
            sum.add_list(&Vec::from_iter(
                alliances.sharings().flat_map(|(team, ally)| [team.0, ally.0]),
            ));
        }
        for slot in self.slots.iter() {
            sum.add_numbers([slot.generation]);
            slot.actor.inspect(|actor| actor.add_to(&mut sum));
        }
        for TeamForm { team, is_level_new, chunks, known_map } in &self.teams {
            sum.add_numbers([team.0, (*is_level_new).into()]);
            for (z, chunk) in chunks {
                sum.add_numbers([*z]);
                chunk.add_to(&mut sum);
            }
            known_map.add_to(&mut sum);
        }
        self.memories.iter().for_each(|&(team, z)| sum.add_numbers([i64::from(team.0), z.into()]));
        sum
    }
}

impl VersionedForm for StateForm {
    type Value = LoadedState;

    const NAME: &'static str = "State";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "has_storeys",
        "now",
        "daylight",
        "ambient",
        "dark_level",
        "alliances",
        "alliances_in_effect",
        "slots",
        "teams",
        "memories",
        "checksum",
    ];
    const SINCE: Version = Version::Four;

    fn restore(self, _: Version) -> Result<LoadedState, String> {
        self.checksum().verify(self.checksum)?;
        check_time(self.now)?;
        require(self.teams.is_sorted_by(|a, b| a.team < b.team), "the teams are out of order")?;
        self.slots.iter().filter_map(|slot| slot.actor).try_for_each(|actor| actor.check())?;

        let entries =
            self.slots.iter().map(|slot| (slot.generation, slot.actor.map(|actor| actor.entry())));
        let mut core = Box::new(PerceptionCore::from_slots(entries));
        core.now = self.now;
        core.lights.sky =
            Sky { ambient: self.ambient, dark_level: self.dark_level, daylight: self.daylight };
        for TeamForm { team, is_level_new, chunks, known_map } in self.teams {
            let records =
                chunks.iter().map(|(z, chunk)| chunk.restore(*z)).collect::<Result<Vec<_>, _>>()?;
            require(
                records.is_sorted_by(|a, b| a.key < b.key),
                "the fog's chunks are out of order",
            )?;
            let state = core.team_mut(team);
            state.exploration.reset_to(records);
            (state.known, state.is_level_new) = (known_map.restore()?, is_level_new);
        }
        for (slot, form) in (0..).zip(self.slots.iter()) {
            form.actor.inspect(|actor| core.set_beliefs(slot, actor.beliefs()));
        }
        core.restore_alliances(self.alliances_in_effect, self.alliances);
        Ok(LoadedState { core, has_storeys: self.has_storeys, memories: self.memories })
    }
}

impl ActorForm {
    fn new(entry: &ActorEntry) -> Self {
        let Actor {
            place,
            team,
            sight,
            dark_radius,
            light,
            altitude,
            is_cloaked,
            is_detector,
            revealed_to,
            blocks_sight,
            footprint,
            looks_from_footprint,
        } = entry.actor.clone();
        let belief_form =
            |Belief { team, cell, body, whereabouts, seen_at, gone_at, has_looked_away }| {
                BeliefForm { team, cell, body, whereabouts, seen_at, gone_at, has_looked_away }
            };
        Self {
            tag: entry.tag,
            presence: entry.presence,
            cell: place,
            team,
            sight,
            dark_radius,
            light,
            footprint,
            looks_from_footprint,
            altitude,
            is_cloaked,
            is_detector,
            blocks_sight,
            revealed_to,
            sightings: entry.beliefs.iter().map(belief_form).collect(),
        }
    }

    fn add_to(&self, sum: &mut Checksum) {
        sum.add_numbers([self.tag, self.presence as u32, self.altitude.into()]);
        sum.add_numbers(self.cell.to_array());
        sum.add_numbers(
            [self.team.map(|team| team.0), self.dark_radius]
                .map(|number| number.map_or(-1, i64::from)),
        );
        sum.add_numbers([
            self.looks_from_footprint,
            self.is_cloaked,
            self.is_detector,
            self.blocks_sight,
        ]);
        self.sight.inspect(|sight| add_sight(sum, sight, Version::Four));
        self.light.inspect(|light| add_light(sum, light, Version::Four));
        self.footprint.inspect(|&footprint| add_bounds(sum, footprint));
        sum.add_list(&Vec::from_iter(self.revealed_to.iter().map(|team| team.0)));
        for seen in &self.sightings {
            sum.add_numbers([
                seen.team.0.into(),
                seen.whereabouts as u64,
                seen.seen_at,
                seen.gone_at,
                seen.has_looked_away.into(),
            ]);
            sum.add_numbers(seen.cell.to_array());
            add_bounds(sum, seen.body);
        }
    }

    fn check(&self) -> Result<(), String> {
        self.footprint
            .into_iter()
            .chain(self.sightings.iter().map(|seen| seen.body))
            .try_for_each(check_body)?;
        self.sightings.iter().try_for_each(|seen| check_time(seen.seen_at.max(seen.gone_at)))
    }

    /// Without its beliefs.
    fn entry(self) -> ActorEntry {
        let Self {
            tag,
            presence,
            cell,
            team,
            sight,
            dark_radius,
            light,
            footprint,
            looks_from_footprint,
            altitude,
            is_cloaked,
            is_detector,
            blocks_sight,
            revealed_to,
            ..
        } = self;
        let actor = Actor {
            place: cell,
            team,
            sight,
            dark_radius,
            light,
            altitude,
            is_cloaked,
            is_detector,
            revealed_to,
            blocks_sight,
            footprint,
            looks_from_footprint,
        };
        ActorEntry::new(tag, presence, actor)
    }

    fn beliefs(&self) -> Beliefs {
        let belief = |&BeliefForm {
                          team,
                          cell,
                          body,
                          whereabouts,
                          seen_at,
                          gone_at,
                          has_looked_away,
                      }: &_| {
            Belief {
                gone_at,
                has_looked_away,
                ..Belief::new(team, cell, body, whereabouts, seen_at)
            }
        };
        Vec::from_iter(self.sightings.iter().map(belief)).into()
    }
}

pub(super) fn check_body(body: Bounds) -> Result<(), String> {
    require(
        body.width().max(body.height()) <= Actor::<IVec3>::MAX_BODY_SIDE,
        "a body is larger than any footprint",
    )
}

/// Refuses a time that no game reaches. At a million updates a second, getting to 2^53 would take centuries.
pub(super) fn check_time(time: UpdateCount) -> Result<(), String> {
    require(time < 1 << 53, "a time lies beyond the end of any game")
}
