//! Which entity each actor of a map stands for.
//!
//! An `Entity` means nothing in another run or on another machine, and an `ActorId` nothing on another map. So an entity that
//! can be spotted has a stable id in its `Spottable`, and each map lists the actors for those ids. Any other entity is only ever
//! asked about as it is now, so its actor needs no name.

use alloc::vec::Vec;
use std::hash::{BuildHasher, RandomState};

use bevy_ecs::{entity::EntityHashMap, prelude::*};
use bevy_platform::collections::HashMap;
use glam::IVec3;

use crate::fog::ActorId;
use crate::perception::{Actor, Aliases, Beliefs, PerceptionCore};
use crate::watch::WatcherId;

/// Names an entity through saves, streaming and replication. It has 53 bits, which every format holds exactly.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(transparent)]
pub(crate) struct StableId(pub u64);

impl StableId {
    /// As a delta names the entity.
    fn alias(self) -> ActorId {
        ActorId { entry: WatcherId::from_bits(self.0), tag: 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub id: StableId,
    /// The entity that it is or was. After a load, a placeholder until that entity is back.
    pub entity: Entity,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Roster {
    /// By the slots of their actors. A member stays while any team believes in its actor.
    members: Vec<Option<Member>>,
    actors: HashMap<StableId, ActorId>,
    /// The ids from a `FogSnapshot`, by entity. An entity whose `Spottable` has no id takes its id from here.
    pub claims: EntityHashMap<StableId>,
}

impl Roster {
    #[inline]
    pub fn member(&self, slot: u32) -> Option<Member> {
        *self.members.get(slot as usize)?
    }

    /// Each with the slot of its actor.
    pub fn members(&self) -> impl Iterator<Item = (u32, Member)> {
        (0..).zip(&self.members).filter_map(|(slot, member)| Some((slot, (*member)?)))
    }

    pub fn has(&self, id: StableId) -> bool {
        self.actors.contains_key(&id)
    }

    /// Adds an entity that has no `Spottable`.
    pub fn add_nameless(&mut self, core: &mut PerceptionCore, actor: Actor<IVec3>) -> ActorId {
        let actor = core.add(actor);
        self.enrol(core, actor, None);
        actor
    }

    /// Adds an entity whose `Spottable` holds `id`. It gets a new id if it has none, or if another entity on the map has that.
    pub fn add(
        &mut self,
        core: &mut PerceptionCore,
        entity: Entity,
        id: Option<StableId>,
        actor: Actor<IVec3>,
    ) -> (ActorId, StableId) {
        let is_free =
            |id: &StableId| self.actors.get(id).is_none_or(|&known| core.actor(known).is_none());
        let id = id.or_else(|| self.claims.remove(&entity)).filter(is_free);
        let id = id.unwrap_or_else(|| self.new_id(entity));
        let actor = match self.actors.get(&id) {
            Some(&known) => {
                core.bring_back(known, actor);
                known
            }
            None => core.add(actor),
        };
        self.enrol(core, actor, Some(Member { id, entity }));
        (actor, id)
    }

    pub fn enrol(&mut self, core: &mut PerceptionCore, actor: ActorId, member: Option<Member>) {
        let (slot, Aliases(aliases)) =
            (actor.slot() as usize, core.aliases.get_or_insert_default());
        if self.members.len() <= slot {
            self.members.resize(slot + 1, None);
            aliases.resize(slot + 1, None);
        }
        self.members[slot] = member;
        aliases[slot] = member.map(|member| member.id.alias());
        self.actors.extend(member.map(|member| (member.id, actor)));
    }

    /// Removes an entity's actor. The teams go on believing in it only if the entity has an id.
    pub fn remove(&self, core: &mut PerceptionCore, actor: ActorId) {
        if core.remove(actor) && self.member(actor.slot()).is_none() {
            core.set_beliefs(actor.slot(), Beliefs::default());
        }
    }

    /// Drops the member of a slot that the perception has freed.
    pub fn strike_off(&mut self, slot: u32) {
        if let Some(member) = self.members.get_mut(slot as usize).and_then(Option::take) {
            self.actors.remove(&member.id);
        }
    }

    /// Ids are random, since they must differ from those of other maps and other runs, and must tell a client nothing. No answer
    /// depends on them.
    fn new_id(&self, entity: Entity) -> StableId {
        loop {
            let id = StableId(RandomState::new().hash_one(entity) >> 11);
            if !self.has(id) {
                return id;
            }
        }
    }
}
