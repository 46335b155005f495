use alloc::{collections::BTreeMap, vec::Vec};

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::level::{Gift, Level};
use super::{Alliances, Team};
use crate::fog::{FogOfWar, FogState};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::stamp::Stamp;

/// The fog of every team. It counts as changed only when some tile's state did.
///
/// A team's states include what its [allies](Alliances) see; its viewers are only its own.
#[derive(Resource, Debug, Default)]
pub struct TeamFogs {
    pub(super) teams: BTreeMap<Team, TeamFog>,
    /// Given by the tracker whose viewers these fogs hold.
    pub(super) stamp: Stamp,
    /// As of the last update, and those that it made, both ways round.
    pub(super) alliances: Alliances,
    pub(super) new_allies: Vec<(Team, Team)>,
    /// Whether the last update changed any view or alliance.
    pub(super) has_looked: bool,
}

#[derive(Debug, Default)]
pub(super) struct TeamFog {
    pub fog: FogOfWar,
    pub level: Level,
    /// Whether the game has changed tiles since the last update.
    pub is_edited: bool,
    /// Differs after each time that it has made any unseen.
    pub forgotten: Stamp,
    /// Whether what is visible has to be put together anew from all views.
    pub must_reabsorb: bool,
    /// Where the last update changed a view of the team or its allies.
    pub changed_areas: Vec<Bounds>,
}

impl TeamFogs {
    /// A team's fog, to read or to save. `None` until the team has had a viewer or an edit.
    #[must_use]
    pub fn get(&self, team: Team) -> Option<&FogOfWar> {
        self.teams.get(&team).map(|team| &team.fog)
    }

    /// Every team's fog, in the order of the teams.
    pub fn iter(&self) -> impl Iterator<Item = (Team, &FogOfWar)> {
        self.teams.iter().map(|(&team, entry)| (team, &entry.fog))
    }

    /// What `team` knows of `tile`.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.get(team).map_or(FogState::Unseen, |fog| fog.state(tile))
    }

    /// Makes a team's explored tiles those of a saved fog. Its viewers are the entities, not the
    /// saved ones. What the team has seen of an entity is in its [`Spottable`](super::Spottable).
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        let entry = self.teams.entry(team).or_default();
        entry.level.start_from(Gift::Restored, saved, &mut entry.fog);
    }

    /// Makes a rectangle explored for a team.
    ///
    /// # Errors
    /// As for [`FogOfWar::reveal`].
    pub fn reveal(&mut self, team: Team, area: Bounds) -> Result<(), LimitError> {
        self.edit(team).into_iter().try_for_each(|fog| fog.reveal(area))
    }

    /// Makes any tiles explored for a team.
    pub fn reveal_tiles(&mut self, team: Team, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        let mut revealed = FogOfWar::default();
        revealed.reveal_tiles(tiles);
        self.edit(team).into_iter().for_each(|fog| fog.learn_from(&revealed));
    }

    /// Makes all that `ally` has explored explored for `team` too.
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        if let Some(known) = self.teams.remove(&ally) {
            let [fog, given] = self.edit(team);
            fog.learn_from(&known.fog);
            given.learn_from(&known.level.given);
            self.teams.insert(ally, known);
        }
    }

    /// Makes `area` unseen for a team, except for the tiles that are visible.
    pub fn forget(&mut self, team: Team, area: Bounds) {
        self.edit(team).into_iter().for_each(|fog| fog.forget(area));
        self.teams.entry(team).or_default().forgotten = Stamp::fresh();
    }

    fn edit(&mut self, team: Team) -> [&mut FogOfWar; 2] {
        let entry = self.teams.entry(team).or_default();
        entry.is_edited = true;
        [&mut entry.fog, &mut entry.level.given]
    }

    pub(super) fn adopt_alliances(&mut self, alliances: &Alliances) {
        // Between two fogs from a save, the alliance is from the save too, and has had its effect.
        let is_restored =
            |team| self.teams.get(team).is_some_and(|entry| entry.level.is_restored());
        let made = alliances.made_since(&self.alliances);
        self.new_allies =
            made.filter(|(a, b)| !(is_restored(a) && is_restored(b))).copied().collect();
        self.has_looked = self.alliances != *alliances;
        if self.has_looked {
            self.alliances = alliances.clone();
            self.new_allies.clone().into_iter().for_each(|(team, _)| _ = self.edit(team));
            // What each knew before, so that nothing passes on through a second new ally.
            let known = self
                .new_allies
                .iter()
                .map(|&(team, ally)| (team, self.teams[&ally].fog.without_viewers()));
            for (team, known) in known.collect::<Vec<_>>() {
                self.fog_mut(team).learn_from(&known);
            }
            self.teams.values_mut().for_each(|entry| entry.must_reabsorb = true);
        }
    }

    /// Has each team take in what its own viewers and those of its allies have just seen.
    pub(super) fn absorb(&mut self) {
        let is_all_new = self
            .teams
            .values_mut()
            .fold(false, |any, entry| any | core::mem::take(&mut entry.must_reabsorb));
        let mut next = self.teams.keys().next().copied();
        while let Some(team) = next {
            let mut fog = core::mem::take(self.fog_mut(team));
            let allies: Vec<_> =
                self.alliances.allies_of(team).filter_map(|ally| self.get(ally)).collect();
            let changed_areas = fog.absorb(&allies, is_all_new);
            self.has_looked |= !changed_areas.is_empty();
            let entry = self.teams.entry(team).or_default();
            (entry.fog, entry.changed_areas) = (fog, changed_areas);
            next = self.teams.range(team..).nth(1).map(|(&team, _)| team);
        }
        self.teams.values_mut().for_each(|entry| entry.fog.settle());
    }

    pub(super) fn fog_mut(&mut self, team: Team) -> &mut FogOfWar {
        &mut self.teams.entry(team).or_default().fog
    }
}
