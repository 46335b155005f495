//! The resource that holds the perception, and the level that each team is in.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use core::fmt;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::level::{FogOrigin, TeamLevel};
use crate::bitmap::Region;
use crate::fog::{DeltaError, Exploration, FogDelta, FogOfWar, FogState};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::perception::{Alliances, PerceptionCore, Team};
use crate::space::Edits;
use crate::stamp::Stamp;

/// The fog of every team. Bevy's change detection reports it as changed only when the state of some
/// tile has changed.
///
/// A team's fog shows what its [allies](Alliances) see too.
#[derive(Resource)]
pub struct TeamFogs {
    pub(crate) core: Box<PerceptionCore>,
    pub(crate) teams: BTreeMap<Team, TeamFog>,
    /// Set when tracking starts to add actors. If the game replaces the resource, tracking notices by the different stamp.
    pub(crate) stamp: Stamp,
    /// Where the map had changed, from the update of the tiles until entities are spotted.
    pub(crate) edits: Option<Edits>,
    /// Changes with each rewind.
    pub(crate) rewind_stamp: Stamp,
}

/// What the plugin notes about one team's fog.
#[derive(Clone, Debug, Default)]
pub(crate) struct TeamFog {
    pub level: TeamLevel,
    /// Whether the game has changed tiles since the last update.
    pub is_edited: bool,
    /// Changes each time that the game has the team forget tiles.
    pub forget_stamp: Stamp,
}

impl Default for TeamFogs {
    fn default() -> Self {
        let mut core = PerceptionCore::boxed();
        // An entity may be streamed back in, and then needs all that the teams knew of it.
        core.keeps_removed = true;
        let (teams, stamp, edits, rewind_stamp) = Default::default();
        Self { core, teams, stamp, edits, rewind_stamp }
    }
}

impl TeamFogs {
    /// A copy of a team's fog, without viewers, to read or to save. `None` until the team has had a viewer or an edit.
    #[must_use]
    pub fn get(&self, team: Team) -> Option<FogOfWar> {
        let mut fog = FogOfWar::new();
        fog.core.exploration = self.fog(team)?.clone();
        Some(fog)
    }

    /// What the last update changed in a team's fog, for a server to send to its clients.
    #[must_use]
    pub fn delta(&self, team: Team) -> Option<FogDelta> {
        self.fog(team)?.delta(&[], &Vec::new)
    }

    /// What `team` knows of `tile`.
    ///
    /// Prefer this to [`Vision::state`](crate::Vision::state), which gives the same answer, unless
    /// your system has a `Vision` anyway.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.core.team(team).0.exploration.state(tile.into().extend(0))
    }

    /// Replaces a team's explored tiles with those of a saved fog.
    ///
    /// The saved fog's viewers are ignored, since the viewers are your entities. This starts a new
    /// level for the team. To put back all that it knew, ghosts included, use a [`FogSnapshot`](crate::FogSnapshot).
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        let fog = &mut self.core.team_mut(team).exploration;
        self.teams.entry(team).or_default().level.start_from(
            FogOrigin::Restored,
            &saved.core.exploration,
            fog,
        );
    }

    /// On a client, takes in the [`delta`](Self::delta) of a team's fog on the server. The visible tiles
    /// follow at the plugin's next update, and the client needs no viewers of its own.
    ///
    /// From then on it is the server that clears this fog for a new level, and not a new
    /// [`SightMap`](crate::SightMap). To end that, [`restore`](Self::restore) the fog.
    ///
    /// # Errors
    /// As for [`FogOfWar::apply`].
    pub fn apply(&mut self, team: Team, delta: &FogDelta) -> Result<(), DeltaError> {
        self.core.apply(team, delta, false)?;
        let entry = self.edit(team);
        if delta.is_full() || !delta.forgotten.is_empty() {
            entry.forget_stamp = Stamp::fresh();
        }
        Ok(())
    }

    /// Makes a rectangle explored for a team. For a rectangle, prefer this to
    /// [`reveal_tiles`](Self::reveal_tiles), which goes tile by tile.
    ///
    /// # Errors
    /// As for [`FogOfWar::reveal`].
    pub fn reveal(&mut self, team: Team, area: Bounds) -> Result<(), LimitError> {
        self.edit(team).level.starting_fog.reveal(area)?;
        self.fog_mut(team).reveal(Region { area, z: 0 })
    }

    /// Makes any tiles explored for a team.
    pub fn reveal_tiles(&mut self, team: Team, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        let tiles = Vec::from_iter(tiles.into_iter().map(Into::into));
        self.edit(team).level.starting_fog.reveal_tiles(tiles.iter().copied());
        self.fog_mut(team).reveal_cells(&mut tiles.iter().map(|tile| tile.extend(0)));
    }

    /// Makes all that `ally` has explored explored for `team` too.
    ///
    /// This happens once. For teams that go on sharing their sight, prefer [`Alliances`].
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        self.share_starting_fogs(&[(team, ally)]);
        self.core.learn(&[(team, ally)]);
    }

    /// Makes `area` unseen for a team, except for the tiles that are visible.
    pub fn forget(&mut self, team: Team, area: Bounds) {
        self.core.forget(team, Region { area, z: 0 });
        let entry = self.edit(team);
        entry.level.starting_fog.forget(area);
        entry.forget_stamp = Stamp::fresh();
    }

    /// A team's entry, marked as edited. The caller changes both the fog and the level's starting
    /// fog, so that the edit survives if a level starts before the next update.
    fn edit(&mut self, team: Team) -> &mut TeamFog {
        let entry = self.teams.entry(team).or_default();
        entry.is_edited = true;
        entry
    }

    pub(crate) fn fog(&self, team: Team) -> Option<&Exploration> {
        self.teams.contains_key(&team).then(|| &self.core.team(team).0.exploration)
    }

    pub(crate) fn fog_mut(&mut self, team: Team) -> &mut Exploration {
        self.teams.entry(team).or_default();
        &mut self.core.team_mut(team).exploration
    }

    /// The stamp of the level that a team is in. `None` if the team has no fog.
    #[cfg(feature = "bevy_render")]
    pub(crate) fn level_stamp(&self, team: Team) -> Option<Stamp> {
        self.teams.get(&team).map(|entry| entry.level.stamp)
    }

    /// Whether a team's level has just been rewound, and so goes on even if the map is replaced.
    #[cfg(feature = "bevy_render")]
    pub(crate) fn is_rewound(&self, team: Team) -> bool {
        self.teams.get(&team).is_some_and(|entry| entry.level.origin == FogOrigin::Rewound)
    }

    /// Not `Clone`, since a game that put a copy back would have actors in it that no entity has.
    pub(crate) fn copy(&self) -> Self {
        Self { core: self.core.clone(), teams: self.teams.clone(), edits: None, ..*self }
    }

    /// Only the states of the tiles, and the alliances that are in effect.
    pub(crate) fn without_viewers(&self) -> Self {
        let mut bare = Self::with_alliances(self.core.alliances_in_effect.clone());
        for &team in self.teams.keys() {
            bare.fog_mut(team).reset_to(self.core.team(team).0.exploration.records());
        }
        bare
    }

    /// With alliances that have had their effect.
    pub(crate) fn with_alliances(alliances: Alliances) -> Self {
        let mut fogs = Self::default();
        fogs.core.restore_alliances(alliances.clone(), alliances);
        fogs
    }

    pub(super) fn mark_as_rewound(&mut self) {
        self.rewind_stamp = Stamp::fresh();
        for (&team, entry) in &mut self.teams {
            entry.level.origin = FogOrigin::Rewound;
            entry.level.is_loading = true;
            entry.forget_stamp = Stamp::fresh();
            // Clients have had deltas of what is now undone.
            self.core.team_mut(team).exploration.restart();
        }
    }

    /// Whether the game has brought back any fog since the last update that had a map.
    pub(super) fn is_loading(&self) -> bool {
        self.teams.values().any(|entry| entry.level.is_loading)
    }

    /// Has the next update put `alliances` into effect.
    pub(super) fn set_alliances(&mut self, alliances: &Alliances) {
        if self.core.alliances == *alliances {
            return;
        }
        // An alliance between two restored fogs is from the same save, and has had its effect already.
        let is_restored =
            |team| self.teams.get(&team).is_some_and(|entry| entry.level.is_restored());
        let mut in_effect = self.core.alliances_in_effect.clone();
        for (team, ally) in
            alliances.sharings().filter(|&(team, ally)| is_restored(team) && is_restored(ally))
        {
            in_effect.share_sight(ally, team, true);
        }
        self.core.restore_alliances(in_effect, alliances.clone());
        self.share_starting_fogs(&self.core.lessons());
    }

    fn share_starting_fogs(&mut self, lessons: &[(Team, Team)]) {
        // All the fogs are copied first, so that nothing passes on through a second new ally.
        let copy_of = |(_, ally): &(Team, Team)| {
            self.teams.get(ally).map(|entry| entry.level.starting_fog.clone())
        };
        for (&(team, _), known) in lessons.iter().zip(Vec::from_iter(lessons.iter().map(copy_of))) {
            self.edit(team).level.starting_fog.learn_from(&known.unwrap_or_default());
        }
    }
}

impl fmt::Debug for TeamFogs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TeamFogs")
            .field("teams", &Vec::from_iter(self.teams.keys()))
            .finish_non_exhaustive()
    }
}
