//! The component that holds the perception of a map.

use alloc::vec::Vec;
use core::{fmt, mem};

use bevy_ecs::{change_detection::Tick, prelude::*};
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};
use bevy_transform::components::Transform;
use glam::{IVec2, IVec3};

use super::components::Ambience;
use super::display::{LooksBook, Repaints};
use super::layout::GridLayout;
use super::roster::Roster;
use super::sight_map::SightMap;
use crate::fog::{DeltaError, FogDelta, FogState};
use crate::limit::LimitError;
use crate::perception::{Alliances, Perception3d, Team, TeamView};
use crate::space::AreaExt;
use crate::stamp::Stamp;

/// All that the teams know of one map: their fog, the terrain and the entities as they last saw them, and how their ghosts look.
/// It comes with each [`SightMap`]. Bevy's change detection reports it as changed when the state of some tile has changed.
///
/// It is the one value to save, with serde or as a part of Bevy's world, and to clone for a rollback. To go back, insert it on the map
/// again, and put your entities back with their [`Spottable`](crate::Spottable)s.
///
/// ```
/// use bevy_app::App;
/// use gridsight::{IVec2, prelude::*};
///
/// let mut app = App::new();
/// app.add_plugins(FogPlugin::default());
/// let map = app.world_mut().spawn(SightMap::new(".....".parse::<OpacityMap>()?)).id();
/// let at = |x| TilePosition(IVec2::new(x, 0));
/// let scout = app.world_mut().spawn((Viewer::new(Sight::new(1), Team(0)), at(0))).id();
/// app.update();
/// let before_the_move = app.world().get::<TeamFogs>(map).unwrap().clone();
///
/// app.world_mut().entity_mut(scout).insert(at(3));
/// app.update();
///
/// app.world_mut().entity_mut(scout).insert(at(0));
/// app.world_mut().entity_mut(map).insert(before_the_move);
/// app.update();
/// assert_eq!(app.world().get::<TeamFogs>(map).unwrap().state(Team(0), (3, 0)), FogState::Unseen);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Component, Default, Reflect)]
#[reflect(opaque, Component, Clone, Debug, Default, Serialize, Deserialize)]
#[type_path = "gridsight"]
#[require(GridLayout, Alliances, Transform, LastTracked)]
pub struct TeamFogs {
    /// A flat map has only cells with z = 0.
    pub(crate) world: Perception3d<u32>,
    pub(crate) roster: Roster,
    pub(crate) looks: LooksBook,
    pub(super) repaints: Repaints,
    /// Set when the plugin gives the actors their entities. A clone or a loaded value lacks it, and so the plugin notices the swap.
    pub(super) stamp: Stamp,
    /// Whether it is a clone or from a save, and has not been updated since.
    pub(crate) is_loaded: bool,
    /// The teams whose fog has come from a `FogOfWar` since the last update.
    pub(super) restored: Vec<Team>,
}

impl TeamFogs {
    /// What `team` knows of `tile`.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.team(team).state(tile)
    }

    /// All that a team knows of a flat map: its tiles, its known map, and the delta for its clients.
    #[must_use]
    pub fn team(&self, team: Team) -> TeamView<'_, IVec2, u32> {
        TeamView::new(&self.world.core, team, &self.world.memories)
    }

    /// The same for a map of storeys.
    #[must_use]
    pub fn team_3d(&self, team: Team) -> TeamView<'_, IVec3, u32> {
        self.world.team(team)
    }

    /// On a client, takes in a team's [`delta`](TeamView::delta) from the server. The visible tiles and the sightings follow at
    /// the plugin's next update, and the client needs no viewers of its own.
    ///
    /// From then on it is the server that clears the fog for a new level, and not a new [`SightMap`].
    ///
    /// # Errors
    /// As for [`FogOfWar::apply`](crate::FogOf::apply).
    pub fn apply(&mut self, team: Team, delta: &FogDelta) -> Result<(), DeltaError> {
        self.world.apply(team, delta)
    }

    /// Makes a rectangle explored for a team: `Bounds` on a flat map, or `(Bounds, z)` on one storey.
    ///
    /// # Errors
    /// As for [`FogOfWar::reveal`](crate::FogOf::reveal).
    pub fn reveal(&mut self, team: Team, area: impl AreaExt) -> Result<(), LimitError> {
        self.world.reveal(team, AreaExt::from_region(area.into_region()))
    }

    /// Makes any tiles explored for a team.
    pub fn reveal_tiles(&mut self, team: Team, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        self.reveal_cells(team, tiles.into_iter().map(|tile| tile.into().extend(0)));
    }

    /// The same for a map of storeys.
    pub fn reveal_cells(&mut self, team: Team, cells: impl IntoIterator<Item = impl Into<IVec3>>) {
        self.world.reveal_tiles(team, cells);
    }

    /// Makes all that `ally` has explored explored for `team` too.
    ///
    /// This happens once. For teams that go on sharing their sight, prefer [`Alliances`].
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        self.world.learn_from(team, ally);
    }

    /// Has a team forget the tiles of a [rectangle](Self::reveal) that it does not see, and the entities that it remembers there.
    pub fn forget(&mut self, team: Team, area: impl AreaExt) {
        self.world.forget(team, AreaExt::from_region(area.into_region()));
    }

    /// Starts a new level if the game has replaced the `SightMap` but kept these fogs. A client leaves that to its server.
    pub(super) fn follow_level(&mut self, last: &LastTracked, map: Stamp) {
        let is_fed = self.world.core.teams.iter().any(|team| team.exploration.is_fed());
        if last.has_fogs(self) && last.map != map && !is_fed {
            let old = mem::take(self);
            for &team in &old.restored {
                self.restore_exploration(team, &old.world.core.team(team).0.exploration);
            }
        }
    }

    /// Takes all entities off the map, so that those which are in the world can come back by their ids.
    pub(super) fn release_entities(&mut self) {
        let core = &mut *self.world.core;
        for actor in Vec::from_iter(core.entries().map(|(actor, _)| actor)) {
            self.roster.remove(core, actor);
        }
        core.aliases.get_or_insert_default();
        core.make_next_deltas_full();
        self.stamp = Stamp::fresh();
    }

    /// `is_edited` says that the game may have changed the map, if only in how its tiles look.
    pub(super) fn update(&mut self, map: &SightMap, is_edited: bool, ambience: Option<&Ambience>) {
        let sky = &mut self.world.core.lights.sky;
        (sky.ambient, sky.dark_level) =
            ambience.map_or(([0; 3], 0), |own| (own.colour, own.dark_level));
        self.world.share_memories(&self.world.core.lessons());
        let edits = map.lend(|space| self.world.core.update(space, Some(&map.log)));
        if let Some(look) = map.look() {
            self.world.remember(is_edited || edits.is_everywhere || !edits.areas.is_empty(), look);
        }
        if mem::take(&mut self.is_loaded) {
            self.record_old_exploration(map);
        }
        self.restored.clear();

        let core = &*self.world.core;
        self.repaints.follow(core);
        for &slot in &core.reviewed {
            let entry = core.actors.in_slot(slot);
            self.looks.follow(slot, entry.map(|entry| &entry.beliefs), core.now);
            if entry.is_none() {
                self.roster.strike_off(slot);
            }
        }
    }
}

/// The components that a map had when it was last tracked. It stays with the entity, also while that is disabled.
#[derive(Component, Clone, Copy, Debug, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct LastTracked {
    pub map: Stamp,
    pub fogs: Stamp,
    /// When its `Alliances` had last changed.
    pub alliances: Option<Tick>,
}

impl LastTracked {
    pub fn has_fogs(&self, fogs: &TeamFogs) -> bool {
        self.fogs == fogs.stamp && fogs.stamp != Stamp::default()
    }
}

impl Clone for TeamFogs {
    fn clone(&self) -> Self {
        let (world, roster, looks) = (self.world.clone(), self.roster.clone(), self.looks.clone());
        Self {
            world,
            roster,
            looks,
            is_loaded: true,
            restored: self.restored.clone(),
            ..Self::default()
        }
    }
}

impl fmt::Debug for TeamFogs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TeamFogs").field(&self.world).finish()
    }
}
