//! What a perception holds for each team, and the changes that a game makes to that between two updates.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};

use glam::IVec3;

use super::known_terrain::KnownTerrain;
use super::{PerceptionCore, Team, UpdateCount};
use crate::bitmap::Region;
use crate::fog::{ActorId, DeltaError, Exploration, FogDelta, Onlookers, Sighting, Whereabouts};
use crate::watch::Watchers;

#[derive(Clone, Debug, Default)]
pub(crate) struct TeamState {
    pub team: Team,
    /// The indices of the teams whose viewers see for it, its own included.
    pub(super) onlookers: Vec<usize>,
    pub exploration: Exploration,
    pub known: KnownTerrain,
    /// Whether it has been reset since the last update. What it saw until then is of another level.
    pub is_level_new: bool,
    /// On a client, where the server says that the team believes actors to be.
    pub(super) told: BTreeMap<ActorId, Sighting<IVec3>>,
    /// What the server has said since the last update.
    pub(super) inbox: BTreeMap<ActorId, Sighting<IVec3>>,
}

impl TeamState {
    /// Has the next update end all sightings that the server has sent.
    fn forget_what_was_told(&mut self) {
        let gone = |seen: &Sighting<IVec3>| {
            (seen.actor, Sighting { whereabouts: Whereabouts::Gone, ..*seen })
        };
        self.inbox = self.told.values().map(gone).collect();
    }
}

/// How the last update changed a team's sightings.
#[derive(Clone, Debug, Default)]
pub(crate) struct TeamNews {
    pub changed: Vec<Sighting<IVec3>>,
    pub spotted: Vec<Sighting<IVec3>>,
    pub lost: Vec<Sighting<IVec3>>,
    /// The times and the slots of all the actors that the team believes to have slipped away. It outlasts the update.
    pub(super) slipped_away: BTreeSet<(UpdateCount, u32)>,
    /// On a client, the slots of the actors that the server has told of by their aliases. It outlasts the update too.
    pub(super) replicas: BTreeSet<u32>,
}

impl PerceptionCore {
    /// Adds the team if it is new.
    pub fn team_index(&mut self, team: Team) -> usize {
        *self.team_indices.entry(team).or_insert_with(|| {
            let index = self.teams.len();
            let mut state = TeamState { team, onlookers: vec![index], ..TeamState::default() };
            // Clients may have had the deltas of an earlier game.
            state.exploration.restart();
            state.known.shape = self.map.shape.unwrap_or_default();
            self.map.shape.into_iter().for_each(|shape| state.exploration.follow_map(shape));
            self.teams.push(state);
            self.viewers.push(Watchers::default());
            self.news.push(TeamNews::default());
            index
        })
    }

    pub fn team_mut(&mut self, team: Team) -> &mut TeamState {
        let index = self.team_index(team);
        &mut self.teams[index]
    }

    pub fn team(&self, team: Team) -> (&TeamState, &TeamNews) {
        match self.team_indices.get(&team) {
            Some(&index) => (&self.teams[index], &self.news[index]),
            None => (&self.no_team.0, &self.no_team.1),
        }
    }

    pub fn onlookers<'a>(&'a self, team: &'a TeamState) -> Onlookers<'a> {
        Onlookers { all: &self.viewers, teams: &team.onlookers, lights: Some(&self.lights) }
    }

    /// `None` unless the team believes the actor to be somewhere.
    #[inline]
    pub fn sighting(&self, team: Team, actor: ActorId) -> Option<Sighting<IVec3>> {
        let sighting = match self.entry(actor) {
            Some(entry) => entry.beliefs.get(team)?.of(actor),
            None => *self.team(team).0.told.get(&actor)?,
        };
        (sighting.whereabouts != Whereabouts::Gone).then_some(sighting)
    }

    pub fn sightings(&self, team: Team) -> Vec<Sighting<IVec3>> {
        let told =
            self.team(team).0.told.keys().copied().filter(|&actor| self.entry(actor).is_none());
        let actors = self.entries().map(|(id, _)| id).chain(told);
        actors.filter_map(|actor| self.sighting(team, actor)).collect()
    }

    pub fn delta(&self, team: Team) -> Option<FogDelta> {
        let (state, news) = self.team(team);
        Some(self.under_aliases(state.exploration.delta(&news.changed, &|| self.sightings(team))?))
    }

    pub fn full_delta(&self, team: Team) -> FogDelta {
        self.under_aliases(self.team(team).0.exploration.full_delta(self.sightings(team)))
    }

    /// For after a load or a rollback, when clients may have had deltas that this perception did not make.
    #[cfg(feature = "serde")]
    pub fn make_next_deltas_full(&mut self) {
        self.teams
            .iter_mut()
            .chain([&mut self.no_team.0])
            .for_each(|team| team.exploration.make_next_delta_full());
    }

    /// Returns the regions in which tiles may have become unseen.
    pub fn forget(&mut self, team: Team, region: Region) -> Vec<Region> {
        let TeamState { exploration, known, .. } = self.team_mut(team);
        let regions = exploration.forget(region);
        known.forget_unseen(&regions, exploration);
        regions
    }

    /// Returns the regions in which tiles may have become unseen.
    pub fn apply(
        &mut self,
        team: Team,
        delta: &FogDelta,
        can_have_storeys: bool,
    ) -> Result<Vec<Region>, DeltaError> {
        let state = self.team_mut(team);
        let mut regions = Vec::from_iter(delta.forgotten.iter().map(|row| row.region()));
        if delta.is_full() {
            regions.extend(state.exploration.chunks().map(|(key, _)| key.region()));
        }
        state.exploration.receive(delta, can_have_storeys)?;
        state.known.forget_unseen(&regions, &state.exploration);
        if delta.is_full() {
            state.forget_what_was_told();
        }
        state.inbox.extend(delta.sightings.iter().map(|&seen| (seen.actor, seen)));
        Ok(regions)
    }

    /// Has each team learn the tiles that its ally knew before any of them learned, so that nothing passes on to a third.
    pub fn learn(&mut self, lessons: &[(Team, Team)]) {
        let copy_of = |&(_, ally): &(Team, Team)| {
            let (ally, _) = self.team(ally);
            (ally.exploration.clone(), ally.known.clone())
        };
        for (&(team, _), (exploration, known)) in
            lessons.iter().zip(Vec::from_iter(lessons.iter().map(copy_of)))
        {
            let team = self.team_mut(team);
            team.exploration.learn_from(&exploration);
            team.known.learn_from(&known);
        }
    }

    /// Has a team forget all, as for the next level.
    pub fn reset_team(&mut self, team: Team) {
        let state = self.team_mut(team);
        state.exploration.reset_to([]);
        state.known = KnownTerrain::default();
        state.is_level_new = true;
        state.forget_what_was_told();
    }
}
