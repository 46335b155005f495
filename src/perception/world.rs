//! The public `Perception` type: its actors, light, updates and teams, and the questions about one actor.

use alloc::collections::BTreeMap;
use alloc::{boxed::Box, vec::Vec};
use core::{fmt, marker::PhantomData};

use glam::{IVec2, IVec3};

use super::{Actor, Alliances, PerceptionCore, Team, TeamView};
use crate::bitmap::{BitChunk, Bitmap, Region};
use crate::fog::{ActorId, DeltaError, FogDelta, FogState, Memory};
use crate::light::Daylight;
use crate::limit::LimitError;
use crate::map::TileMap;
use crate::space::{AreaExt, MapOf, Overlaid, Overlay, Place, ShotExt};
use crate::storeys::TileMap3d;

/// All that is seen, lit and known on a flat map. Each team remembers a `T` of each tile. [`PerceptionOf`] has its methods.
pub type Perception<T = ()> = PerceptionOf<IVec2, T>;

/// The same for a map of storeys.
pub type Perception3d<T = ()> = PerceptionOf<IVec3, T>;

/// All that is seen, lit and known on one map. Write it as [`Perception`], or as [`Perception3d`] for a map of storeys.
///
/// It holds the [actors](Actor) with their light, and for each team a fog of war, a memory of the tiles, and sightings of the
/// actors. One update brings all that up to date with the actors and the map. There is nothing to report and no order to keep.
///
/// ```
/// use gridsight::prelude::*;
///
/// let map: OpacityMap = "@....#..".parse()?;
/// let torch = Light::new(Sight::new(2), [255, 160, 60]);
/// let mut world = Perception::<char>::new();
/// let hero = world.add(Actor::new((0, 0)).with_team(Team(0)).with_sight(Sight::new(12)).with_light(torch));
/// let orc = world.add(Actor::new((4, 0)).with_sight(Sight::new(8)));
/// world.set_night([0, 0, 20]);
/// world.update_with(&map, |tile| if map.is_opaque(tile) { '#' } else { '.' });
///
/// // The orc stands in the dark, and sees the hero by his torch.
/// let team = world.team(Team(0));
/// assert!(world.sees(&map, orc, hero) && !team.sees(orc));
/// assert_eq!((team.remembered((2, 0)), team.remembered((3, 0))), (Some(&'.'), None));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
///
/// To roll a game back, keep a clone. With the feature `serde` it is saved as one value. Methods that take an [`ActorId`] return
/// `false` or `None` if there is no such actor.
#[derive(Clone)]
pub struct PerceptionOf<P, T> {
    pub(crate) core: Box<PerceptionCore>,
    /// By team and storey.
    pub(crate) memories: BTreeMap<(Team, i32), Memory<T>>,
    pub(crate) place: PhantomData<P>,
}

// Actors.
impl<P: Place, T> PerceptionOf<P, T> {
    /// A perception without actors, in which no team knows anything.
    #[must_use]
    pub fn new() -> Self {
        Self { core: PerceptionCore::boxed(), memories: BTreeMap::new(), place: PhantomData }
    }

    /// Adds an actor. The teams take notice of this, as of every change, at the next update.
    pub fn add(&mut self, actor: Actor<P>) -> ActorId {
        self.core.add(actor.convert())
    }

    /// Moves an actor, with its eyes and its light. Moving it to where it is costs nothing.
    #[inline]
    pub fn move_to(&mut self, actor: ActorId, place: impl Into<P>) -> bool {
        self.core.move_to(actor, place.into().into_cell())
    }

    /// Changes anything about an actor.
    ///
    /// ```
    /// use gridsight::{Actor, Light, Perception, Sight};
    ///
    /// let mut world = Perception::<()>::new();
    /// let thief = world.add(Actor::new((0, 0)).with_light(Light::new(Sight::new(4), [255; 3])));
    /// world.edit(thief, |thief| thief.light = None);
    /// assert_eq!(world.actor(thief), Some(Actor::new((0, 0))));
    /// ```
    pub fn edit(&mut self, actor: ActorId, edit: impl FnOnce(&mut Actor<P>)) -> bool {
        let Some(mut copy) = self.actor(actor) else { return false };
        edit(&mut copy);
        self.core.replace(actor, copy.convert())
    }

    /// Removes an actor. A team that does not see it happen goes on remembering the actor.
    pub fn remove(&mut self, actor: ActorId) -> bool {
        self.core.remove(actor)
    }

    /// Removes the actors for which `keep` returns `false`.
    pub fn retain(&mut self, mut keep: impl FnMut(ActorId) -> bool) {
        let removed = Vec::from_iter(self.actors().filter(|&actor| !keep(actor)));
        removed.into_iter().for_each(|actor| _ = self.remove(actor));
    }

    /// A copy of an actor.
    #[must_use]
    pub fn actor(&self, actor: ActorId) -> Option<Actor<P>> {
        self.core.actor(actor).map(|actor| actor.clone().convert())
    }

    /// Where an actor is.
    #[must_use]
    pub fn place_of(&self, actor: ActorId) -> Option<P> {
        self.core.actor(actor).map(|actor| P::from_cell(actor.place))
    }

    /// The ids of all actors.
    pub fn actors(&self) -> impl Iterator<Item = ActorId> {
        self.core.entries().filter(|(_, entry)| entry.is_present()).map(|(id, _)| id)
    }

    /// The actors whose view or light the last update found too large, as an unlimited one is on endless open ground. They see
    /// nothing, or give no light, until they or the map change.
    pub fn refused(&self) -> impl Iterator<Item = (ActorId, LimitError)> + use<P, T> {
        self.core.refused().into_iter()
    }
}

// Light.
impl<P: Place, T> PerceptionOf<P, T> {
    /// Makes it night. Every tile is drawn in the `ambient` colour, but that helps nobody see: beyond its
    /// [dark radius](Actor::dark_radius), an actor sees only what a light shines on.
    pub fn set_night(&mut self, ambient: [u8; 3]) {
        (self.core.lights.sky.daylight, self.core.lights.sky.ambient) = (Daylight::Night, ambient);
    }

    /// Makes it day. Every tile is drawn in the `ambient` colour, and is lit unless
    /// [magical darkness](crate::Light::darkening) takes all its light away.
    pub fn set_day(&mut self, ambient: [u8; 3]) {
        (self.core.lights.sky.daylight, self.core.lights.sky.ambient) = (Daylight::Day, ambient);
    }

    /// Makes light count for seeing only where its red, green or blue is above `level`, which is 0 by default. The dim rim of
    /// a torch's light then hides a thief.
    pub fn set_dark_level(&mut self, level: u8) {
        self.core.lights.sky.dark_level = level;
    }

    /// Whether there is light enough to see a place by, from any side. It is for game rules; draw with [`TeamView::light`].
    #[must_use]
    pub fn is_lit(&self, place: impl Into<P>) -> bool {
        let lights = &self.core.lights;
        lights.sky.is_lit(lights.lamp_light(place.into().into_cell()))
    }

    /// The red, green and blue in a place, from all sides. It is for game rules; draw with [`TeamView::light`].
    #[must_use]
    pub fn level(&self, place: impl Into<P>) -> [u8; 3] {
        let lights = &self.core.lights;
        lights.sky.level(lights.lamp_light(place.into().into_cell()))
    }
}

// Updates.
impl<P: Place> PerceptionOf<P, ()> {
    /// Brings everything up to date with the actors and the map, on several [threads](crate#threads) if much has changed.
    pub fn update<M: MapOf<P> + Sync + ?Sized>(&mut self, map: &M) {
        self.core.update(&M::shared_space(&map), None);
    }
}

impl<P: Place, T: Clone> PerceptionOf<P, T> {
    /// Brings everything up to date with the actors and the map, and has each team [remember](TeamView::remembered) what `look`
    /// says of the tiles that it sees.
    ///
    /// `look` is asked about every visible tile in every update, since an item can be dropped without a change of the map. It
    /// is also asked about the tiles that have just been revealed, and never about one off the map.
    pub fn update_with<M: MapOf<P> + Sync + ?Sized>(&mut self, map: &M, look: impl FnMut(P) -> T) {
        self.share_memories(&self.core.lessons());
        self.core.update(&M::shared_space(&map), None);
        self.remember(true, look);
    }

    /// Updates the memories after an update of the fog. Unless the tiles' looks `may_have_changed`, `look` is not asked again
    /// about a tile that has stayed in view.
    pub(crate) fn remember(&mut self, may_have_changed: bool, mut look: impl FnMut(P) -> T) {
        let shape = self.core.map.shape.unwrap_or_default();
        for team in &self.core.teams {
            let changes = &team.exploration.changes;
            let asks_all = may_have_changed || changes.is_restart;
            let entered = Bitmap::from_iter(changes.entered.iter().copied().filter(|_| !asks_all));
            for (key, visible) in
                team.exploration.visible().filter(|_| asks_all).chain(entered.iter())
            {
                let on_map = visible.intersection(&BitChunk::of_area(key, shape.bounds_on(key.z)));
                let memory = self.memories.entry((team.team, key.z)).or_default();
                memory.remember_chunk(key.origin(), &on_map, |tile| {
                    look(P::from_cell(tile.extend(key.z)))
                });
            }
            for cell in changes.discovered.iter().flat_map(|row| row.cells()) {
                let memory = self.memories.entry((team.team, cell.z)).or_default();
                if shape.contains(cell) && memory.get(cell.truncate()).is_none() {
                    memory.remember(cell.truncate(), look(P::from_cell(cell)));
                }
            }
        }
    }

    /// Has `team` learn the tiles that `ally` has explored, as the ally remembers them. For teams that go on sharing their
    /// sight, use an [alliance](Self::alliances_mut).
    pub fn learn_from(&mut self, team: Team, ally: Team) {
        self.share_memories(&[(team, ally)]);
        self.core.learn(&[(team, ally)]);
    }

    /// For each pair of a team and its ally, copies the ally's memories to the team. All are read first, so nothing passes on to
    /// a third team.
    pub(crate) fn share_memories(&mut self, lessons: &[(Team, Team)]) {
        let copies_for = |&(team, ally): &(Team, Team)| {
            let storeys = self.memories.range((ally, i32::MIN)..=(ally, i32::MAX));
            storeys.map(move |(&(_, z), memory)| ((team, z), memory.clone()))
        };
        for (key, learned) in Vec::from_iter(lessons.iter().flat_map(copies_for)) {
            self.memories.entry(key).or_default().learn_from(&learned);
        }
    }
}

// Teams.
impl<P: Place, T> PerceptionOf<P, T> {
    /// What a team knows, as of the last update.
    #[must_use]
    pub fn team(&self, team: Team) -> TeamView<'_, P, T> {
        TeamView::new(&self.core, team, &self.memories)
    }

    /// Which teams share their sight.
    #[must_use]
    pub fn alliances(&self) -> &Alliances {
        &self.core.alliances
    }

    /// The same, to make or break an alliance. That takes effect at the next update.
    pub fn alliances_mut(&mut self) -> &mut Alliances {
        &mut self.core.alliances
    }

    /// Makes what the map has of a rectangle explored for a team, as a scroll of mapping does. The rectangle may reach past the
    /// border of the map, or across a seam. The next update records how its tiles look, but shows no actor in them.
    ///
    /// # Errors
    /// As for [`FogOfWar::reveal`](crate::FogOf::reveal).
    pub fn reveal(&mut self, team: Team, area: P::Area) -> Result<(), LimitError> {
        self.core.team_mut(team).exploration.reveal(area.into_region())
    }

    /// The same for any places, such as a filled circle or a view.
    pub fn reveal_tiles(&mut self, team: Team, places: impl IntoIterator<Item = impl Into<P>>) {
        let cells = &mut places.into_iter().map(|place| place.into().into_cell());
        self.core.team_mut(team).exploration.reveal_cells(cells);
    }

    /// Has a team forget the tiles of `area` that it does not see, and the actors that it remembers there.
    pub fn forget(&mut self, team: Team, area: P::Area) {
        let regions = self.core.forget(team, area.into_region());
        self.forget_unseen(team, &regions);
    }

    /// Has every team forget everything, as for the next level. The actors stay, with their lights, and so do the alliances and
    /// the time of day. To leave some actors behind, use [`retain`](Self::retain).
    pub fn reset(&mut self) {
        self.memories.clear();
        Vec::from_iter(self.core.team_indices.keys().copied())
            .into_iter()
            .for_each(|team| self.core.reset_team(team));
    }

    /// On a client, takes in a team's [`delta`](TeamView::delta) from the server. After the next update, the team has the
    /// server's visible tiles, and its sightings under the server's ids. The client needs no actors of its own, but may add some
    /// so that its fog does not lag behind its input.
    ///
    /// # Errors
    /// As for [`FogOfWar::apply`](crate::FogOf::apply).
    pub fn apply(&mut self, team: Team, delta: &FogDelta) -> Result<(), DeltaError> {
        let regions = self.core.apply(team, delta, P::HAS_STOREYS)?;
        self.forget_unseen(team, &regions);
        Ok(())
    }

    fn forget_unseen(&mut self, team: Team, regions: &[Region]) {
        let exploration = &self.core.team(team).0.exploration;
        for &Region { area, z } in regions {
            let Some(memory) = self.memories.get_mut(&(team, z)) else { continue };
            memory
                .forget_where(area, &|tile| exploration.state(tile.extend(z)) == FogState::Unseen);
        }
    }
}

// Questions about one actor.
impl<P: Place, T> PerceptionOf<P, T> {
    /// Whether one actor sees another, with blockers, darkness and cloaks taken into account.
    ///
    /// It takes one line of sight, for the actors and the map as they are now, and the light of the last update. So a monster
    /// can look as soon as it has moved. Between creatures, both end tiles count as clear, so sight stays mutual when one of
    /// them stands in reeds.
    #[must_use]
    pub fn sees<M: MapOf<P> + ?Sized>(&self, map: &M, viewer: ActorId, target: ActorId) -> bool {
        self.core.sees(&M::space(&map), viewer, target)
    }

    /// The same for a tile or a cell.
    #[must_use]
    pub fn sees_tile<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        viewer: ActorId,
        place: impl Into<P>,
    ) -> bool {
        self.core.sees_cell(&M::space(&map), viewer, place.into().into_cell())
    }

    /// The best shot from one actor at another, within the range of its sight. It is clear if the target is [seen](Self::sees),
    /// and nothing that blocks shots is in the way. `None` if the shooter has no sight, or a cloak or the dark hides the target.
    #[must_use]
    pub fn line_of_fire<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        shooter: ActorId,
        target: ActorId,
    ) -> Option<P::Shot> {
        P::Shot::from_any(self.core.line_of_fire(&M::space(&map), shooter, target)?)
    }

    /// [How much](crate::Sight::exposure) of one actor another can hit; 0 exactly when its [shot](Self::line_of_fire) is not clear.
    #[must_use]
    pub fn exposure<M: MapOf<P> + ?Sized>(&self, map: &M, shooter: ActorId, target: ActorId) -> u8 {
        self.core.exposure(&M::space(&map), shooter, target)
    }
}

impl<T> Perception<T> {
    /// `map` with the actors that block sight as walls, for any other query. It tells all; to plan for a player, use the
    /// [known map](TeamView::known_map).
    pub fn with_blockers<M: TileMap>(&self, map: M) -> impl TileMap {
        Overlaid { map, overlay: Overlay::of_blockers(&self.core.blockers), z: 0 }
    }
}

impl<T> Perception3d<T> {
    /// The same for a map of storeys.
    pub fn with_blockers<M: TileMap3d>(&self, map: M) -> impl TileMap3d {
        Overlaid { map, overlay: Overlay::of_blockers(&self.core.blockers), z: 0 }
    }
}

impl<P: Place, T> Default for PerceptionOf<P, T> {
    fn default() -> Self {
        Self::new()
    }
}

/// Equal perceptions have the same actors under the same ids and the same settings, and each team knows the same in both.
impl<P, T: PartialEq> PartialEq for PerceptionOf<P, T> {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|world| {
            world.memories.iter().filter(|(_, memory)| memory.iter().next().is_some())
        });
        self.core.knows_the_same(&other.core) && own.eq(others)
    }
}

impl<P, T: Eq> Eq for PerceptionOf<P, T> {}

impl<P: Place, T> fmt::Debug for PerceptionOf<P, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Perception")
            .field("actors", &self.actors().count())
            .field("teams", &Vec::from_iter(self.core.team_indices.keys()))
            .finish_non_exhaustive()
    }
}
