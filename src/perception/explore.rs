//! Walking to the nearest place from which a team can learn more.

use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::known_map::KnownMap;
use super::team_state::TeamState;
use super::{PerceptionCore, PerceptionOf, Team};
use crate::bitmap::{BitChunk, ChunkKey, Region};
use crate::fog::{ActorId, FogState};
use crate::map::{Bounds, TileMap};
use crate::movement::{
    BoardReader, Costs, Movement, PathOf, Planner, StepRule, ask_cost, cost_rows,
};
use crate::space::{MapOf, Overlay, Place, Space};

impl<P: Place, T> PerceptionOf<P, T> {
    /// The path for an actor to the nearest place where its team's knowledge ends. `None` when nothing is left that it can get to, or
    /// if it has no team. Take a step or more, update, and ask again.
    ///
    /// The path leads only over explored tiles of the [known map](super::TeamView::known_map), so it gives nothing away. An actor that
    /// stands next to a tile and still does not see it, as in the dark, feels it with its hands: that tile is then explored. So
    /// exploring always comes to an end, and never steps into a wall.
    ///
    /// ```
    /// use gridsight::prelude::*;
    ///
    /// let map: OpacityMap = "@....#..".parse()?;
    /// let mut world = Perception::new();
    /// let hero = world.add(Actor::new((0, 0)).with_team(Team(0)).with_sight(Sight::new(2)));
    /// world.update(&map);
    /// while let Some(path) = world.explore(&map, hero, &Movement::new(Diagonals::Never)) {
    ///     world.move_to(hero, path.tiles()[1]);
    ///     world.update(&map);
    /// }
    /// assert_eq!(world.team(Team(0)).explored_count(), 6);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[doc(alias = "autoexplore", alias = "frontier")]
    pub fn explore<M: MapOf<P> + ?Sized, C: Costs<P>>(
        &mut self,
        map: &M,
        actor: ActorId,
        movement: &Movement<C>,
    ) -> Option<PathOf<P>> {
        let cost_of =
            &|cell| movement.costs.as_ref().map_or(Some(1), |costs| ask_cost(costs, cell));
        let explorer = Explorer { rule: movement.rule.forwards(), cost_of };
        self.core.explore(&M::space(&map), actor, &explorer).map(|path| path.convert())
    }
}

struct Explorer<'a> {
    rule: StepRule,
    cost_of: &'a dyn Fn(IVec3) -> Option<u32>,
}

impl PerceptionCore {
    fn explore(
        &mut self,
        map: &Space<'_>,
        actor: ActorId,
        explorer: &Explorer<'_>,
    ) -> Option<PathOf<IVec3>> {
        let (team, from) = self
            .actor(actor)
            .and_then(|actor| actor.team.zip(Some(map.shape().wrapped(actor.place))))?;
        let body = |place: IVec3| Region {
            area: Bounds::new(
                place.truncate(),
                place.truncate().saturating_add(explorer.rule.body),
            ),
            z: place.z,
        };
        let shape = map.shape();
        self.team_mut(team).known.shape = shape;
        let own_cells = Vec::from_iter(
            shape.cells_of(body(from)).filter(|&cell| is_unseen(self.team(team).0, cell)),
        );
        self.feel(map, team, &own_cells);

        // Each round explores a cell, or corrects what is known of a step that has been tried.
        let (mut planner, mut tried) = (Planner::default(), Vec::new());
        loop {
            let state = self.team(team).0;
            let path = explorer.plan(&mut planner, state, from)?;
            let Some(&next) = path.tiles().get(1) else {
                self.feel(map, team, &explorer.unseen_cells_around(state, from));
                continue;
            };
            let moves = self.with_blockers(map, |map| {
                BoardReader::new(*map, explorer.rule, None).moves_from(from)
            });
            if moves.iter().any(|&(to, _)| to == next) {
                return Some(path);
            } else if tried.contains(&next) {
                return None;
            }
            // The map has changed out of the actor's sight, and the actor finds that out by bumping into something.
            tried.push(next);
            let storeys = from.z.min(next.z).saturating_sub(1)..=from.z.max(next.z);
            let around =
                |z| [from, next].map(|place| Region { area: body(place).area.expanded(1), z });
            let cells =
                storeys.flat_map(around).flat_map(|region| Vec::from_iter(shape.cells_of(region)));
            self.feel(map, team, &Vec::from_iter(cells.filter(|&cell| !is_unseen(state, cell))));
        }
    }

    /// Explores some cells, and records them as they are now.
    fn feel(&mut self, map: &Space<'_>, team: Team, cells: &[IVec3]) {
        let index = self.team_index(team);
        let TeamState { exploration, known, .. } = &mut self.teams[index];
        map.overlaid(Overlay::of_blockers(&self.blockers), |map| {
            for &cell in cells.iter().filter(|&&cell| map.shape().contains(cell)) {
                let (key, mut tiles) = (ChunkKey::of(cell), BitChunk::default());
                tiles.insert(cell.truncate());
                exploration.reveal_chunk(key, &tiles);
                known.record(map, key, &tiles);
            }
        });
    }
}

/// A cell that has just been revealed counts as unseen until the next update has recorded it.
fn is_unseen(team: &TeamState, cell: IVec3) -> bool {
    let is_recorded = || {
        team.known
            .chunks
            .get(ChunkKey::of(cell))
            .is_some_and(|chunk| chunk.recorded.contains(cell.truncate()))
    };
    team.known.shape.contains(cell)
        && (team.exploration.state(cell) == FogState::Unseen || !is_recorded())
}

impl Explorer<'_> {
    /// The path over explored cells to the nearest place that has unseen ones around it.
    fn plan(&self, planner: &mut Planner, team: &TeamState, from: IVec3) -> Option<PathOf<IVec3>> {
        let rows =
            cost_rows(|cell| if is_unseen(team, cell) { None } else { (self.cost_of)(cell) });
        team.known.as_map().lend(|known| {
            let is_frontier = |place| {
                self.may_be_frontier(team, place)
                    && !self.unseen_cells_around(team, place).is_empty()
            };
            planner
                .find_any(&BoardReader::new(*known, self.rule, Some(&rows)), from, &is_frontier)
                .map(PathOf::along)
        })
    }

    /// A quick test that rules out most places.
    fn may_be_frontier(&self, team: &TeamState, place: IVec3) -> bool {
        let (shape, tile) = (&team.known.shape, place.truncate());
        let area = Bounds::new(tile, tile.saturating_add(self.rule.body)).expanded(1);
        (shape.storey_height.is_some() && self.rule.minds_height())
            || team
                .known
                .link_table()
                .starting_in(Bounds::around(tile, 0), place.z, false)
                .next()
                .is_some()
            || shape.cells_of(Region { area, z: place.z }).any(|cell| {
                is_unseen(team, cell)
                    || (team.known.holes.contains(cell) && is_unseen(team, below(cell)))
            })
    }

    /// The unseen cells that the explorer would enter with one move if they were open floor, and those that decide what it can
    /// stand on or climb through there.
    fn unseen_cells_around(&self, team: &TeamState, place: IVec3) -> Vec<IVec3> {
        let own_ground = KnownMap { z: place.z, ..team.known.as_map() }.elevation(place.truncate());
        let hopeful = KnownMap { unseen_elevation: own_ground, ..team.known.as_map() };
        hopeful.lend(|known| {
            let reader = BoardReader::new(*known, self.rule, None);
            let cells_of = |place| {
                self.rule.body_offsets().filter_map(move |offset| reader.shifted(place, offset))
            };
            let mut cells = Vec::from_iter(
                reader.moves_from(place).into_iter().flat_map(|(to, _)| cells_of(to)),
            );
            // A known cell without a floor may lie on unseen ground, and a hole in the ceiling may lead to a ledge.
            let beside = Bounds::around(IVec2::ZERO, 1)
                .tiles()
                .filter_map(|step| reader.shifted(place, step))
                .flat_map(cells_of);
            let is_passable = |cell| self.rule.goes_through_walls || !reader.map.is_wall(cell);
            let is_open_below = |&cell: &IVec3| {
                !is_unseen(team, cell) && is_passable(cell) && !known.has_floor(cell)
            };
            cells.extend(beside.filter(is_open_below).map(below));
            let above = cells_of(place).map(|cell| cell.with_z(cell.z.saturating_add(1)));
            cells.extend(above.filter(|&cell| {
                self.rule.max_climb.is_some()
                    && reader.shape.contains(cell)
                    && !known.has_floor(cell)
            }));
            cells.retain(|&cell| is_unseen(team, cell));
            cells
        })
    }
}

fn below(cell: IVec3) -> IVec3 {
    cell.with_z(cell.z.saturating_sub(1))
}
