//! Actors that a server and its clients both have.
//!
//! Each side gives its actors ids of its own. The Bevy plugin also gives them *aliases*, on which the two sides agree. Its deltas
//! tell of actors by those, and a client takes the server's word for what a team believes of its own copy, the *replica*.

use alloc::vec::Vec;

use glam::IVec3;

use super::team_state::{TeamNews, TeamState};
use super::{ActorEntry, Belief, PerceptionCore, Presence, UpdateCount};
use crate::fog::{ActorId, FogDelta, Whereabouts};
use crate::map::Bounds;

/// By slot. An alias stays until its slot is used again, since a delta also tells of an actor that has just gone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aliases(pub Vec<Option<ActorId>>);

impl Aliases {
    fn of(&self, slot: u32) -> Option<ActorId> {
        *self.0.get(slot as usize)?
    }

    /// What the server says that the team believes of the actor in a slot. `None` if the server has not told of that actor, and
    /// `Some(None)` if it has told that the actor is gone.
    pub(super) fn told_belief(
        &self,
        (team, news): (&TeamState, &mut TeamNews),
        (slot, entry): (u32, &ActorEntry),
        now: UpdateCount,
    ) -> Option<Option<Belief>> {
        let before = entry.beliefs.get(team.team);
        let Some(told) = team.told.get(&self.of(slot)?) else {
            // A server tells only once that an actor is gone.
            return news.replicas.contains(&slot).then_some(None);
        };
        news.replicas.insert(slot);
        let is_in_sight = told.whereabouts == Whereabouts::InSight;
        // The client has missed a whole sighting, and so does not know how the actor looked in it.
        let before =
            before.filter(|last| last.is_in_sight() || is_in_sight || last.cell == told.place);
        let seen_at = match (before.is_some_and(|last| last.is_in_sight()), is_in_sight) {
            (false, true) => now,
            (true, false) => now - 1,
            _ => before.map_or(now, |last| last.seen_at),
        };
        let body = match before {
            _ if is_in_sight && entry.presence != Presence::Removed => entry.actor.body().area,
            Some(last) => last.body,
            None => Bounds::around(IVec3::truncate(told.place), 0),
        };
        Some(Some(Belief::new(team.team, told.place, body, told.whereabouts, seen_at)))
    }
}

impl PerceptionCore {
    /// An actor without an alias is left out.
    pub(super) fn under_aliases(&self, mut delta: FogDelta) -> FogDelta {
        if let Some(aliases) = &self.aliases {
            delta.sightings.retain_mut(|seen| {
                aliases.of(seen.actor.slot()).map(|alias| seen.actor = alias).is_some()
            });
        }
        delta
    }
}
