use alloc::collections::BTreeMap;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::Team;
use crate::{Bounds, FogOfWar, FogState, LimitError, OpacityMap};

/// The fog of every team. It counts as changed only when some tile's state did.
#[derive(Resource, Debug, Default)]
pub struct TeamFogs {
    pub(super) teams: BTreeMap<Team, TeamFog>,
}

#[derive(Debug, Default)]
pub(super) struct TeamFog {
    pub fog: FogOfWar,
    /// What the game has done to it since the last update.
    pub pending: Edit,
    /// What it had done before that update, for the systems that follow.
    pub applied: Edit,
}

/// From the least to the most far-reaching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Edit {
    #[default]
    None,
    Tiles,
    /// The fog is another, which has no viewers yet.
    Replaced,
}

impl TeamFog {
    pub fn replace(&mut self, fog: FogOfWar) {
        (self.fog, self.pending) = (fog, Edit::Replaced);
    }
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
    /// saved ones. Entities that stand on explored tiles count as seen before.
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        let mut fog = FogOfWar::default();
        fog.learn_from(saved);
        // An idle update, so that the next does not report the whole save as discovered.
        fog.update(&OpacityMap::default());
        self.teams.entry(team).or_default().replace(fog);
    }

    /// Makes a rectangle explored for a team.
    ///
    /// # Errors
    /// As for [`FogOfWar::reveal`].
    pub fn reveal(&mut self, team: Team, area: Bounds) -> Result<(), LimitError> {
        self.edit(team).reveal(area)
    }

    /// Makes any tiles explored for a team.
    pub fn reveal_tiles(&mut self, team: Team, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        self.edit(team).reveal_tiles(tiles);
    }

    /// Makes all that `ally` has explored explored for `team` too.
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        if let Some(known) = self.teams.remove(&ally) {
            self.edit(team).learn_from(&known.fog);
            self.teams.insert(ally, known);
        }
    }

    /// Makes `area` unseen for a team, except for the tiles that are visible.
    pub fn forget(&mut self, team: Team, area: Bounds) {
        self.edit(team).forget(area);
    }

    fn edit(&mut self, team: Team) -> &mut FogOfWar {
        let entry = self.teams.entry(team).or_default();
        entry.pending = entry.pending.max(Edit::Tiles);
        &mut entry.fog
    }

    pub(super) fn fog_mut(&mut self, team: Team) -> &mut FogOfWar {
        &mut self.teams.entry(team).or_default().fog
    }
}
