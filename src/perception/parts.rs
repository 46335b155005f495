//! Putting together a fog, a lighting and a memory that were kept, or saved, one by one.

use alloc::collections::BTreeMap;

use glam::IVec3;

use super::{Actor, Perception, Perception3d, PerceptionCore, PerceptionOf, Team};
use crate::fog::{ActorId, Exploration, FogOf, FogOfWar, FogOfWar3d, FogViewer, Memory, ViewerId};
use crate::light::{LightId, Lighting, Lighting3d, LightingOf, Lights};
use crate::map::TileMap;
use crate::space::{MapOf, Place, Space};
use crate::storeys::TileMap3d;
use crate::watch::Watchers;

/// The actors that [`Perception::from_parts`](super::PerceptionOf::from_parts) has made of viewers and lights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NewIds {
    viewers: BTreeMap<(Team, ViewerId), ActorId>,
    lights: BTreeMap<LightId, ActorId>,
}

impl NewIds {
    /// The actor for a viewer of a team's fog.
    #[must_use]
    pub fn viewer(&self, team: Team, viewer: ViewerId) -> Option<ActorId> {
        self.viewers.get(&(team, viewer)).copied()
    }

    /// The actor for a light.
    #[must_use]
    pub fn light(&self, light: LightId) -> Option<ActorId> {
        self.lights.get(&light).copied()
    }
}

impl<T> Perception<T> {
    /// Makes a perception of a lighting, and of a fog and a memory for each team, as a game may have saved them one by one.
    ///
    /// Each viewer and each light becomes an actor, and a viewer without a dark radius needs no light. The ambient light and the
    /// dark level work as in the lighting, until you say whether it is day or night. The known map starts from `map` as it is.
    /// Update it once before you draw.
    ///
    /// ```
    /// use gridsight::{FogOfWar, FogState, Lighting, Memory, OpacityMap, Perception, Sight, Team};
    ///
    /// let map: OpacityMap = ".......".parse()?;
    /// let mut fog = FogOfWar::new();
    /// let scout = fog.add_viewer((0, 0), Sight::new(1));
    /// fog.update(&map);
    ///
    /// let (mut world, ids) = Perception::from_parts(&map, &Lighting::new(), [(Team(0), &fog, Memory::new())]);
    /// world.move_to(ids.viewer(Team(0), scout).unwrap(), (4, 0));
    /// world.update(&map);
    /// assert_eq!(world.team(Team(0)).state((0, 0)), FogState::Explored);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn from_parts<'a>(
        map: &(impl TileMap + ?Sized),
        lighting: &Lighting,
        teams: impl IntoIterator<Item = (Team, &'a FogOfWar, Memory<T>)>,
    ) -> (Self, NewIds) {
        Self::assemble(
            map,
            lighting,
            teams.into_iter().map(|(team, fog, memory)| (team, fog, [(0, memory)])),
        )
    }
}

impl<T> Perception3d<T> {
    /// The same for a map of storeys. A team's memories are listed with the z of their storeys.
    pub fn from_parts<'a>(
        map: &(impl TileMap3d + ?Sized),
        lighting: &Lighting3d,
        teams: impl IntoIterator<
            Item = (Team, &'a FogOfWar3d, impl IntoIterator<Item = (i32, Memory<T>)>),
        >,
    ) -> (Self, NewIds) {
        Self::assemble(map, lighting, teams)
    }
}

impl<P: Place, T> PerceptionOf<P, T> {
    fn assemble<'a, M: MapOf<P> + ?Sized>(
        map: &M,
        lighting: &LightingOf<P>,
        teams: impl IntoIterator<
            Item = (Team, &'a FogOf<P>, impl IntoIterator<Item = (i32, Memory<T>)>),
        >,
    ) -> (Self, NewIds) {
        let (mut world, mut ids) = (Self::new(), NewIds::default());
        world.core.add_lighting(&lighting.core.lights, &mut ids);
        for (team, fog, memories) in teams {
            world.core.add_fog(
                &M::space(&map),
                team,
                &fog.core.viewers,
                &fog.core.exploration,
                &mut ids,
            );
            world.memories.extend(memories.into_iter().map(|(z, memory)| ((team, z), memory)));
        }
        (world, ids)
    }
}

impl PerceptionCore {
    fn add_lighting(&mut self, lights: &Lights, ids: &mut NewIds) {
        self.lights.sky = lights.sky;
        for (id, lamp) in lights.lamps.slots.iter() {
            ids.lights.insert(LightId(id), self.add(Actor::new(lamp.cell).with_light(lamp.light)));
        }
    }

    fn add_fog(
        &mut self,
        map: &Space<'_>,
        team: Team,
        viewers: &Watchers<FogViewer>,
        explored: &Exploration,
        ids: &mut NewIds,
    ) {
        for (id, viewer) in viewers.slots.iter() {
            let actor = Actor::<IVec3>::new(viewer.cell).with_team(team).with_sight(viewer.sight);
            let actor = actor.with_dark_radius(viewer.dark_radius.unwrap_or(u32::MAX));
            ids.viewers.insert((team, ViewerId(id)), self.add(actor));
        }
        let state = self.team_mut(team);
        if state.exploration.explored_count == 0 {
            state.exploration.reset_to(explored.records());
        } else {
            state.exploration.learn_from(explored);
        }
        state.known.shape = map.shape();
        explored.chunks().for_each(|(key, chunk)| state.known.record(map, key, &chunk.explored));
    }
}
