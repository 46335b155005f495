//! The questions that a game asks about what one team knows.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use glam::{IVec2, IVec3};

use super::team_state::{TeamNews, TeamState};
use super::{PerceptionCore, Team};
use crate::bitmap::Region;
use crate::fog::{
    ActorId, Exploration, FogDelta, FogState, Memory, Sighting, Whereabouts, fog_queries,
};
use crate::light::LampLight;
use crate::map::{Bounds, TileMap, widen};
use crate::sight::Faces;
use crate::space::{AreaExt, MapOf, Place, Space};
use crate::storeys::TileMap3d;

/// The brightest channel of a visible tile is drawn at least at this level.
const DIMMEST: u8 = 40;

/// What one team knows, as of the last update. Get it from [`Perception::team`](super::PerceptionOf::team).
///
/// Nothing that happens out of the team's sight changes any of its answers, so you can show all of them to its player.
pub struct TeamView<'a, P = IVec2, T = ()> {
    core: &'a PerceptionCore,
    team: Team,
    state: &'a TeamState,
    news: &'a TeamNews,
    memories: &'a BTreeMap<(Team, i32), Memory<T>>,
    place: PhantomData<P>,
}

// Tiles.
impl<'a, P: Place, T> TeamView<'a, P, T> {
    pub(crate) fn new(
        core: &'a PerceptionCore,
        team: Team,
        memories: &'a BTreeMap<(Team, i32), Memory<T>>,
    ) -> Self {
        let (state, news) = core.team(team);
        Self { core, team, state, news, memories, place: PhantomData }
    }

    fn exploration(&self) -> &'a Exploration {
        &self.state.exploration
    }

    fog_queries!();
    fog_queries!(lists, 'a, P, T);

    /// What [`update_with`](super::PerceptionOf::update_with) said of a place when the team last saw it. `None` if it is unseen.
    #[must_use]
    pub fn remembered(&self, place: impl Into<P>) -> Option<&'a T> {
        let cell = place.into().into_cell();
        self.memories.get(&(self.team, cell.z))?.get(cell.truncate())
    }

    /// The red, green and blue in which to draw a place. It is black unless the place is visible, and never black if it is.
    ///
    /// A wall shows the light on the faces that the team sees, so a lamp in the next room does not shine through.
    #[must_use]
    pub fn light<M: MapOf<P> + ?Sized>(&self, map: &M, place: impl Into<P>) -> [u8; 3] {
        let mut level = [[0; 3]];
        self.core.read_light(
            self.state,
            &M::space(&map),
            Region::of(place.into().into_cell()),
            &mut level,
        );
        level[0]
    }

    /// Writes the [light](Self::light) of `area` into `levels`, row by row.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_light<M: MapOf<P> + ?Sized>(&self, map: &M, area: P::Area, levels: &mut [[u8; 3]]) {
        let region = area.into_region();
        region.area.assert_len(levels.len());
        self.core.read_light(self.state, &M::space(&map), region, levels);
    }

    /// The actors of the team and its allies that see a place, in the order of their ids.
    pub fn viewers_seeing<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        place: impl Into<P>,
    ) -> impl Iterator<Item = ActorId> {
        self.core.viewers_seeing(self.state, &M::space(&map), place.into().into_cell()).into_iter()
    }

    /// Writes how many of those actors see each tile of `area` into `counts`, row by row.
    ///
    /// # Panics
    /// If `counts` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_viewer_counts<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        area: P::Area,
        counts: &mut [u32],
    ) {
        let region = area.into_region();
        region.area.assert_len(counts.len());
        self.core.read_viewer_counts(self.state, &M::space(&map), region, counts);
    }

    /// Whether the team would see a target in `place` whose top is `height` above the ground, such as a foe who lies down. See
    /// [`FogOfWar::can_see_target`](crate::FogOf::can_see_target).
    #[must_use]
    #[doc(alias = "stance", alias = "prone")]
    pub fn can_see_target<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        place: impl Into<P>,
        height: u16,
    ) -> bool {
        self.core.can_see_target(self.state, &M::space(&map), place.into().into_cell(), height)
    }
}

// Actors.
impl<'a, P: Place, T> TeamView<'a, P, T> {
    /// Whether the team sees an actor.
    #[must_use]
    pub fn sees(&self, actor: ActorId) -> bool {
        self.sighting(actor).is_some_and(|seen| seen.whereabouts == Whereabouts::InSight)
    }

    /// Where the team sees an actor, or last saw it. `None` if it never did, or has since found that place empty.
    #[must_use]
    pub fn last_seen(&self, actor: ActorId) -> Option<P> {
        Some(self.sighting(actor)?.place)
    }

    /// The same, with what became of the actor.
    #[must_use]
    pub fn sighting(&self, actor: ActorId) -> Option<Sighting<P>> {
        self.core.sighting(self.team, actor).map(Sighting::with_place)
    }

    /// Every actor that the team sees or remembers, its own included.
    pub fn sightings(&self) -> impl Iterator<Item = Sighting<P>> + use<P, T> {
        self.core.sightings(self.team).into_iter().map(Sighting::with_place)
    }

    /// The actors that came into sight in the last update. For each actor, this and [`lost`](Self::lost) alternate.
    pub fn spotted(&self) -> impl Iterator<Item = Sighting<P>> + use<'a, P, T> {
        self.news.spotted.iter().map(|seen| seen.with_place())
    }

    /// The actors that went out of sight in the last update, or were removed in sight.
    pub fn lost(&self) -> impl Iterator<Item = Sighting<P>> + use<'a, P, T> {
        self.news.lost.iter().map(|seen| seen.with_place())
    }

    /// How the last update changed the team's tiles and sightings, or `None` if it did not. A server sends it to the team's
    /// clients after every update, and they [`apply`](super::PerceptionOf::apply) it.
    ///
    /// After a reset, a load or a rollback, the delta of the next update is [full](FogDelta::is_full).
    #[must_use]
    #[doc(alias = "diff", alias = "replicate")]
    pub fn delta(&self) -> Option<FogDelta> {
        self.core.delta(self.team)
    }

    /// All its tiles and sightings, for a client that joins late or has missed a delta.
    #[must_use]
    pub fn full_delta(&self) -> FogDelta {
        self.core.full_delta(self.team)
    }
}

impl<'a, T> TeamView<'a, IVec2, T> {
    /// The terrain, and the actors that block sight, as the team last saw them. Unseen tiles are open floor. A route or a preview
    /// of a shot on this map gives nothing away.
    #[must_use]
    pub fn known_map(&self) -> impl TileMap + Copy + Sync + use<'a, T> {
        self.state.known.as_map()
    }
}

impl<'a, T> TeamView<'a, IVec3, T> {
    /// The same for a map of storeys. An unseen cell is open, and has a floor unless the team has seen otherwise from below.
    #[must_use]
    pub fn known_map(&self) -> impl TileMap3d + Copy + Sync + use<'a, T> {
        self.state.known.as_map()
    }
}

impl<P, T> Clone for TeamView<'_, P, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P, T> Copy for TeamView<'_, P, T> {}

impl<P: Place, T> fmt::Debug for TeamView<'_, P, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TeamView")
            .field("team", &self.team)
            .field("explored", &self.explored_count())
            .finish_non_exhaustive()
    }
}

// The questions that need the map, compiled once.
impl PerceptionCore {
    fn read_light(
        &self,
        team: &TeamState,
        map: &Space<'_>,
        region: Region,
        levels: &mut [[u8; 3]],
    ) {
        self.with_blockers(map, |map| {
            for (tile, level) in region.area.tiles().zip(levels) {
                let lamps = self.lamp_light_seen_by(team, map, tile.extend(region.z));
                *level = lamps.map_or([0; 3], |lamps| never_black(self.lights.sky.level(lamps)));
            }
        });
    }

    /// `None` unless the cell is visible. The map has its blockers in place.
    fn lamp_light_seen_by(
        &self,
        team: &TeamState,
        map: &Space<'_>,
        cell: IVec3,
    ) -> Option<LampLight> {
        let is_visible = |cell| team.exploration.state(cell) == FogState::Visible;
        // A client does not know where the server's viewers stand, so it shows the faces that look at visible floor.
        let faces_beside_floor = || {
            let looks_at_floor = |&offset: &IVec2| {
                let front = map
                    .tiling()
                    .moved(cell.truncate(), widen(offset))
                    .map(|tile| tile.extend(cell.z));
                front.is_some_and(|front| is_visible(front) && !map.is_wall(front))
            };
            Bounds::around((0, 0), 1)
                .tiles()
                .filter(looks_at_floor)
                .map(Faces::towards)
                .fold(Faces::NONE, Faces::union)
        };
        let shown = || {
            let seen = self.onlookers(team).faces_seen(map, cell);
            if team.exploration.is_fed() { seen.union(faces_beside_floor()) } else { seen }
        };
        is_visible(cell).then(|| self.lights.lamp_light_on(map, cell, shown))
    }

    fn viewers_seeing(&self, team: &TeamState, map: &Space<'_>, cell: IVec3) -> Vec<ActorId> {
        let mut actors = self.with_blockers(map, |map| {
            Vec::from_iter(
                self.onlookers(team)
                    .seeing(map, cell)
                    .filter_map(|viewer| self.id_in_slot(viewer.actor)),
            )
        });
        actors.sort_unstable();
        actors
    }

    fn read_viewer_counts(
        &self,
        team: &TeamState,
        map: &Space<'_>,
        region: Region,
        counts: &mut [u32],
    ) {
        self.with_blockers(map, |map| self.onlookers(team).read_counts(Some(map), region, counts));
    }

    fn can_see_target(&self, team: &TeamState, map: &Space<'_>, cell: IVec3, height: u16) -> bool {
        self.with_blockers(map, |map| self.onlookers(team).can_see_target(map, cell, height))
    }
}

/// Adds as much grey as it takes to tell a tile that is seen in the dark from one that is not seen.
fn never_black(level: [u8; 3]) -> [u8; 3] {
    let lack = DIMMEST.saturating_sub(level.into_iter().fold(0, u8::max));
    level.map(|channel| channel + lack)
}
