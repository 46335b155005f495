//! The fog of each team, and how allies share it.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::mem;

use bevy_ecs::prelude::*;
use glam::IVec2;

use super::level::{FogOrigin, TeamLevel};
use crate::fog::{DeltaError, FogDelta, FogOfWar, FogSource, FogState};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::plugin::alliances::{Alliances, NewAlly};
use crate::plugin::team::Team;
use crate::stamp::Stamp;

/// The fog of every team. Bevy's change detection reports it as changed only when the state of some
/// tile has changed.
///
/// A team's fog shows what its [allies](Alliances) see too, but lists only the team's own viewers.
#[derive(Resource, Debug, Default)]
pub struct TeamFogs {
    pub(crate) teams: BTreeMap<Team, TeamFog>,
    /// Set when tracking starts to add viewers to these fogs. If the game replaces the resource,
    /// tracking notices by the different stamp.
    pub(crate) stamp: Stamp,
    /// The alliances as of the last update.
    pub(crate) alliances: Alliances,
    /// The directions of sharing that began with the last update.
    pub(crate) new_allies: Vec<NewAlly>,
    /// Whether the last update changed any view or alliance.
    pub(crate) have_views_changed: bool,
    pub(crate) have_alliances_changed: bool,
    /// Where the map or its blockers had changed before the last update.
    pub(crate) edited_areas: Vec<Bounds>,
    /// Changes with each rewind.
    pub(crate) rewind_stamp: Stamp,
}

/// One team's fog, and what the plugin notes about it.
#[derive(Clone, Debug)]
pub(crate) struct TeamFog {
    pub fog: FogOfWar,
    pub level: TeamLevel,
    /// Whether the game has changed tiles since the last update.
    pub is_edited: bool,
    /// Changes each time that the game has the team forget tiles.
    pub forget_stamp: Stamp,
    /// Where the last update changed a view of the team or its allies.
    pub changed_areas: Vec<Bounds>,
    /// No viewer of the team that sees by levels has had a greater range. Such a view ends at a cliff, so
    /// this says how far to search for those who can see a flyer behind one.
    pub range_by_levels: u32,
}

impl Default for TeamFog {
    fn default() -> Self {
        // Clients may have had deltas of an earlier fog of the team.
        let mut fog = FogOfWar::new();
        fog.restart_deltas();
        let (level, is_edited, forget_stamp, changed_areas, range_by_levels) = Default::default();
        Self { fog, level, is_edited, forget_stamp, changed_areas, range_by_levels }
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
    ///
    /// Prefer this to [`Vision::state`](crate::Vision::state), which gives the same answer, unless
    /// your system has a `Vision` anyway.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.get(team).map_or(FogState::Unseen, |fog| fog.state(tile))
    }

    /// Replaces a team's explored tiles with those of a saved fog.
    ///
    /// The saved fog's viewers are ignored, since the viewers are your entities. This starts a new
    /// level for the team. To put back all that it knew, ghosts included, use a [`FogSnapshot`](crate::FogSnapshot).
    pub fn restore(&mut self, team: Team, saved: &FogOfWar) {
        let entry = self.teams.entry(team).or_default();
        entry.level.start_from(FogOrigin::Restored, saved, &mut entry.fog);
    }

    /// On a client, takes in the [`delta`](FogOfWar::delta) of a team's fog on the server. The visible tiles
    /// follow at the plugin's next update, and the client needs no viewers of its own.
    ///
    /// From then on it is the server that clears this fog for a new level, and not a new
    /// [`SightMap`](crate::SightMap). To end that, [`restore`](Self::restore) the fog.
    ///
    /// # Errors
    /// As for [`FogOfWar::apply`].
    pub fn apply(&mut self, team: Team, delta: &FogDelta) -> Result<(), DeltaError> {
        let entry = self.edit(team);
        entry.fog.receive(delta)?;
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
        let entry = self.edit(team);
        entry.fog.reveal(area)?;
        entry.level.starting_fog.reveal(area)
    }

    /// Makes any tiles explored for a team.
    pub fn reveal_tiles(&mut self, team: Team, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        let mut revealed = FogOfWar::default();
        revealed.reveal_tiles(tiles);
        let entry = self.edit(team);
        entry.fog.learn_from(&revealed);
        entry.level.starting_fog.learn_from(&revealed);
    }

    /// Makes all that `ally` has explored explored for `team` too.
    ///
    /// This happens once. For teams that go on sharing their sight, prefer [`Alliances`].
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        // The ally's entry is taken out so that it can be read while the team's is changed.
        let Some(known) = self.teams.remove(&ally) else { return };
        let entry = self.edit(team);
        entry.fog.learn_from(&known.fog);
        entry.level.starting_fog.learn_from(&known.level.starting_fog);
        self.teams.insert(ally, known);
    }

    /// Makes `area` unseen for a team, except for the tiles that are visible.
    pub fn forget(&mut self, team: Team, area: Bounds) {
        let entry = self.edit(team);
        entry.fog.forget(area);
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

    pub(crate) fn fog_mut(&mut self, team: Team) -> &mut FogOfWar {
        &mut self.teams.entry(team).or_default().fog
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

    /// The teams whose viewers see for `team` as of the last update, the team itself included.
    pub(crate) fn seeing_for(&self, team: Team) -> impl Iterator<Item = (Team, &TeamFog)> {
        let teams = self.alliances.sharing_with(team).chain([team]);
        teams.filter_map(|team| Some((team, self.teams.get(&team)?)))
    }

    /// Not `Clone`, since a game that put a copy back would have viewers in it that no entity has.
    pub(crate) fn copy(&self) -> Self {
        Self {
            teams: self.teams.clone(),
            stamp: self.stamp,
            alliances: self.alliances.clone(),
            rewind_stamp: self.rewind_stamp,
            ..Self::default()
        }
    }

    /// Only the states of the tiles, and the alliances that are in effect.
    pub(crate) fn without_viewers(&self) -> Self {
        let mut bare = Self { alliances: self.alliances.clone(), ..Self::default() };
        self.iter().for_each(|(team, fog)| bare.fog_mut(team).reset_to(fog.records()));
        bare
    }

    pub(super) fn mark_as_rewound(&mut self) {
        self.rewind_stamp = Stamp::fresh();
        for entry in self.teams.values_mut() {
            entry.level.origin = FogOrigin::Rewound;
            entry.level.is_loading = true;
            entry.forget_stamp = Stamp::fresh();
            entry.fog.sources_changed();
            // Clients have had deltas of what is now undone.
            entry.fog.restart_deltas();
        }
    }

    /// Whether the game has brought back any fog since the last update that had a map.
    pub(super) fn is_loading(&self) -> bool {
        self.teams.values().any(|entry| entry.level.is_loading)
    }

    /// Puts `alliances` into effect. New allies learn what each other has explored.
    pub(super) fn apply_alliances(&mut self, alliances: &Alliances) {
        let made = alliances.made_since(&self.alliances);
        self.new_allies = made.filter(|&new| !self.is_from_save(new)).collect();
        self.have_alliances_changed = self.alliances != *alliances;
        self.have_views_changed = self.have_alliances_changed;
        if self.have_alliances_changed {
            self.alliances = alliances.clone();
            self.share_explored_tiles();
            for entry in self.teams.values_mut() {
                entry.fog.sources_changed();
            }
        }
    }

    /// An alliance between two restored fogs is from the same save, and has had its effect already.
    fn is_from_save(&self, NewAlly { team, ally }: NewAlly) -> bool {
        let is_restored =
            |team| self.teams.get(&team).is_some_and(|entry| entry.level.is_restored());
        is_restored(team) && is_restored(ally)
    }

    fn share_explored_tiles(&mut self) {
        let new_allies = self.new_allies.clone();
        // All the fogs are copied first, so that nothing passes on through a second new ally.
        let mut copies = vec![[FogOfWar::new(), FogOfWar::new()]; new_allies.len()];
        for (new, copy) in new_allies.iter().zip(&mut copies) {
            let ally = self.teams.entry(new.ally).or_default();
            copy[0].learn_from(&ally.fog);
            copy[1].learn_from(&ally.level.starting_fog);
        }
        for (new, [known, starting]) in new_allies.iter().zip(&copies) {
            let entry = self.edit(new.team);
            entry.fog.learn_from(known);
            entry.level.starting_fog.learn_from(starting);
        }
    }

    /// Merges into each team's fog what its own viewers and those of its allies have just seen.
    pub(super) fn merge_views(&mut self) {
        // Walking from key to key needs no list of the teams to be allocated.
        let mut next = self.teams.keys().next().copied();
        while let Some(team) = next {
            // The fog is taken out so that it can be changed while those of its allies are read.
            let mut fog = mem::take(self.fog_mut(team));
            let allies = self.alliances.sharing_with(team).filter_map(|ally| self.get(ally));
            let sources: Vec<_> = allies.map(|ally| ally as &dyn FogSource).collect();
            let changed_areas = fog.take_in(&sources);
            self.have_views_changed |= !changed_areas.is_empty();
            let entry = self.teams.entry(team).or_default();
            entry.fog = fog;
            entry.changed_areas = changed_areas;
            next = self.team_after(team);
        }
        for entry in self.teams.values_mut() {
            entry.fog.finish_update();
        }
    }

    fn team_after(&self, team: Team) -> Option<Team> {
        self.teams.range(team..).nth(1).map(|(&next, _)| next)
    }
}
