use alloc::collections::BTreeMap;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::Team;
use crate::fog::{FogOfWar, FogState};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::stamp::Stamp;

/// The fog of every team. It counts as changed only when some tile's state did.
#[derive(Resource, Debug, Default)]
pub struct TeamFogs {
    pub(super) teams: BTreeMap<Team, TeamFog>,
    /// Given by the tracker whose viewers these fogs hold.
    pub(super) stamp: Stamp,
}

#[derive(Debug, Default)]
pub(super) struct TeamFog {
    pub fog: FogOfWar,
    /// The tiles that the game has made explored since the last update on a map. They are meant
    /// for the next level, if one starts now.
    pub given: FogOfWar,
    /// What the game has done to the fog since the last update.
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
    Replaced,
    Restored,
}

impl TeamFog {
    pub fn restart(&mut self, edit: Edit) {
        self.fog.restart_from(&self.given);
        self.pending = self.pending.max(edit);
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
    /// saved ones. What the team has seen of an entity is in its [`Spottable`](super::Spottable).
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        let entry = self.teams.entry(team).or_default();
        entry.given.restart_from(saved);
        entry.restart(Edit::Restored);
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
            given.learn_from(&known.given);
            self.teams.insert(ally, known);
        }
    }

    /// Makes `area` unseen for a team, except for the tiles that are visible.
    pub fn forget(&mut self, team: Team, area: Bounds) {
        self.edit(team).into_iter().for_each(|fog| fog.forget(area));
    }

    fn edit(&mut self, team: Team) -> [&mut FogOfWar; 2] {
        let entry = self.teams.entry(team).or_default();
        entry.pending = entry.pending.max(Edit::Tiles);
        [&mut entry.fog, &mut entry.given]
    }

    pub(super) fn fog_mut(&mut self, team: Team) -> &mut FogOfWar {
        &mut self.teams.entry(team).or_default().fog
    }
}
