//! Choosing the search for a path, and what to do about a goal that is out of reach.
//!
//! A search for a goal that is walled in looks at all the rest of the map, which may be endless. So the walls are also looked for from
//! inside: if a small search backwards from the goal comes to an end, the goal lies in a *pocket*.

use alloc::{boxed::Box, vec::Vec};
use core::iter;

use glam::{IVec2, IVec3};

use super::PathError;
use super::goal::{Estimate, Goal, Miss, Target};
use super::jump_blocks::{Halt, SIDE};
use super::jump_points::{JumpMemory, JumpSearch, plain_map};
use super::lanes::{Lanes, Route, Trail};
use crate::limit::LimitError;
use crate::map::{Bounds, Lattice};
use crate::movement::board::{MAX_BOARDS, TILES, TileSlot, too_many_boards};
use crate::movement::field::Field;
use crate::movement::read::BoardReader;
use crate::movement::rule::{STEPS, StepRule};

/// Before a search reaches into more boards than this, a square of 1,024 tiles a side, it checks that its goal is in no pocket.
const FIRST_BOARDS: u32 = 1 << 14;

/// To find where a path to the nearest place will end, tiles this far from the goal are tried. Each test for a pocket may reach
/// into `NEAR_BOARDS` boards.
const NEAR_TILES: u32 = 32;
const NEAR_BOARDS: u32 = 256;

/// The working memory for paths.
#[derive(Debug, Default)]
pub(crate) struct Planner {
    field: Field,
    jumps: JumpMemory,
    trail: Trail,
    route: Route,
}

/// A search for one target.
#[derive(Clone, Copy)]
struct Quest<'a> {
    reader: &'a BoardReader<'a>,
    from: IVec3,
    target: &'a Target<'a>,
    /// The goal, if the target has just one.
    only_goal: Option<IVec3>,
}

impl Planner {
    /// Not generic, so that a game does not compile it again.
    pub fn boxed() -> Box<Self> {
        Box::default()
    }

    pub(super) fn find(
        &mut self,
        reader: BoardReader<'_>,
        from: IVec3,
        goal: Goal<IVec3>,
    ) -> Result<&Route, PathError> {
        let reader = &BoardReader { rule: reader.rule.forwards(), ..reader };
        if !reader.is_on_map(from) || !(goal.takes_nearest || reader.shape.contains(goal.place)) {
            return Err(PathError::OffMap);
        }
        let least_miss = if goal.takes_nearest { self.least_miss(reader, from, goal) } else { 0 };
        let steps = goal.steps_within(reader.shape.tiling.lattice(), least_miss);
        let is_goal = &|place| goal.miss(reader, place) <= least_miss;
        // From a tile that is off the map, no distance is measured across a seam.
        let has_no_distance = reader.shape.tiling.wrap().is_some()
            && !reader.shape.bounds.contains(goal.place.truncate());
        let estimate = if has_no_distance {
            Estimate::nothing(reader)
        } else {
            Estimate::new(reader, goal.place.truncate(), steps)
        };
        let target = &Target { is_goal, estimate };
        let only_goal =
            Some(goal.place).filter(|&place| steps == 0 && reader.shape.contains(place));
        let quest = Quest { reader, from, target, only_goal };
        if target.estimate.of(from.truncate()) >= u32::MAX.into() {
            return Err(PathError::TooFar(LimitError::beyond(
                "the cost of the path",
                u64::from(u32::MAX) - 1,
            )));
        }

        if goal.takes_nearest {
            self.find_nearest(quest, goal);
        } else if !self.find_exact(quest, goal).map_err(PathError::TooFar)? {
            return Err(PathError::NoWay);
        }
        Ok(&self.route)
    }

    /// A cheapest path to any place that passes a test.
    pub fn find_any(
        &mut self,
        reader: &BoardReader<'_>,
        from: IVec3,
        is_goal: &dyn Fn(IVec3) -> bool,
    ) -> Option<&Route> {
        let quest = Quest {
            reader,
            from,
            target: &Target { is_goal, estimate: Estimate::nothing(reader) },
            only_goal: None,
        };
        (reader.is_on_map(from) && self.search_boards(quest, MAX_BOARDS) == Ok(true))
            .then_some(&self.route)
    }

    pub(super) fn walk_straight(
        &mut self,
        reader: BoardReader<'_>,
        from: IVec3,
        to: IVec3,
    ) -> Option<&Route> {
        let reader = &BoardReader { rule: reader.rule.forwards(), ..reader };
        self.field.search(reader, u32::MAX);
        let is_on_map = reader.is_on_map(from) && reader.is_on_map(to);
        is_on_map.then(|| {
            lanes_on(&mut self.field, reader).walk_straight(from, to, &mut self.route)
        })??;
        Some(&self.route)
    }

    /// Returns whether there is a way.
    fn find_exact(&mut self, quest: Quest<'_>, goal: Goal<IVec3>) -> Result<bool, LimitError> {
        let Quest { reader, from, target, .. } = quest;
        let is_open = |&place: &IVec3| reader.cost_to_stand(place).is_some();
        if goal.range == 0
            && !(target.is_goal)(from)
            && !reader.places_covering(goal.place).any(|place| is_open(&place))
        {
            return Ok(false);
        }
        self.search(quest, FIRST_BOARDS).or_else(|_| {
            let goals = places_near(reader, goal.place, goal.range.min(NEAR_TILES))
                .filter(|&place| (target.is_goal)(place))
                .filter(is_open);
            if goal.range <= NEAR_TILES
                && self.is_pocket(reader, from, &Vec::from_iter(goals), FIRST_BOARDS)
            {
                return Ok(false);
            }
            self.search(quest, MAX_BOARDS)
        })
    }

    fn find_nearest(&mut self, quest: Quest<'_>, goal: Goal<IVec3>) {
        if self.search_by_jumps(quest, FIRST_BOARDS) == Some(Ok(true))
            || self.search_boards(quest, MAX_BOARDS) == Ok(true)
        {
            return;
        }
        let boards = &self.field.boards;
        let nearest = self.field.reached().min_by_key(|&tile| {
            (goal.miss(quest.reader, boards.cell_of(tile)), boards.distance(tile))
        });
        self.trace_back(quest.reader, nearest.expect("a search reaches its start"));
    }

    /// No place in reach misses the goal by less than this.
    fn least_miss(&mut self, reader: &BoardReader<'_>, from: IVec3, goal: Goal<IVec3>) -> Miss {
        let (own_miss, mut tried_up_to) = (goal.miss(reader, from), None);
        let mut has_pocket = false;
        for radius in iter::successors(Some(goal.range.max(1)), |radius| radius.checked_mul(2))
            .take_while(|&radius| radius <= NEAR_TILES)
        {
            let most = 2 * Miss::from(radius * radius);
            let places = places_near(reader, goal.place, radius)
                .map(|place| (goal.miss(reader, place), place));
            let mut places = Vec::from_iter(
                places.filter(|&(miss, _)| Some(miss) > tried_up_to && miss <= most),
            );
            places.sort_by_key(|&(miss, _)| miss);
            for (miss, place) in places {
                let is_in_last_pocket = has_pocket && self.field.find_reached(place).is_some();
                if miss >= own_miss {
                    return own_miss;
                } else if !is_in_last_pocket && reader.cost_to_stand(place).is_some() {
                    has_pocket = self.is_pocket(reader, from, &[place], NEAR_BOARDS);
                    if !has_pocket {
                        return miss;
                    }
                }
            }
            tried_up_to = Some(most);
        }
        tried_up_to.unwrap_or(0).min(own_miss)
    }

    /// Whether a search within `max_boards` shows that no way leads from `from` to any of `places`.
    fn is_pocket(
        &mut self,
        reader: &BoardReader<'_>,
        from: IVec3,
        places: &[IVec3],
        max_boards: u32,
    ) -> bool {
        let backwards = BoardReader {
            rule: StepRule { is_reversed: true, straight_cost: 1, diagonal_cost: 1, ..reader.rule },
            ..*reader
        };
        let mut search = self.field.search(&backwards, u32::MAX);
        search.max_boards = max_boards;
        let has_ended = places
            .iter()
            .try_for_each(|&place| search.add_source(place, 0))
            .and_then(|()| search.run(None))
            .is_ok();
        // The start itself may be barred, and a search backwards would not come to it.
        has_ended
            && reader
                .moves_from(from)
                .into_iter()
                .all(|(next, _)| self.field.find_reached(next).is_none())
    }

    fn search(&mut self, quest: Quest<'_>, max_boards: u32) -> Result<bool, LimitError> {
        self.search_by_jumps(quest, max_boards)
            .unwrap_or_else(|| self.search_boards(quest, max_boards))
    }

    /// `None` if the creature or the ground does not suit jump point search.
    fn search_by_jumps(
        &mut self,
        quest: Quest<'_>,
        max_boards: u32,
    ) -> Option<Result<bool, LimitError>> {
        let (map, most_blocks) =
            (plain_map(quest.reader)?, max_boards as usize * TILES / (SIDE * SIDE) as usize);
        let mut search = JumpSearch::new(
            &mut self.jumps,
            map,
            quest.reader.rule,
            quest.target,
            quest.from.truncate(),
            most_blocks,
        );
        match search.find(quest.only_goal, &mut self.trail, &mut self.route) {
            Ok(is_found) => Some(Ok(is_found)),
            Err(Halt::TooManyBlocks) => Some(Err(too_many_boards())),
            Err(Halt::RoughGround) => None,
        }
    }

    fn search_boards(&mut self, quest: Quest<'_>, max_boards: u32) -> Result<bool, LimitError> {
        let mut search = self.field.search(quest.reader, u32::MAX);
        search.max_boards = max_boards;
        search.add_source(quest.from, 0)?;
        let goal = search.run(Some(quest.target))?;
        Ok(goal.inspect(|&goal| self.trace_back(quest.reader, goal)).is_some())
    }

    fn trace_back(&mut self, reader: &BoardReader<'_>, end: TileSlot) {
        self.field.list_arrivals();
        let field = &self.field;
        let tiles =
            iter::successors(Some(end), |&tile| Some(field.cheapest_ways_in(tile).next()?.from));
        self.trail.clear();
        self.trail
            .extend(tiles.map(|tile| (field.boards.cell_of(tile), field.boards.distance(tile))));
        self.trail.reverse();
        lanes_on(&mut self.field, reader).straighten(&self.trail, &mut self.route);
    }
}

/// Lanes on the boards of a search. They read more boards where they need them.
fn lanes_on<'a>(
    field: &'a mut Field,
    reader: &'a BoardReader<'a>,
) -> Lanes<impl FnMut(IVec3, IVec2) -> Option<u32>> {
    let (tiling, rule, has_passages) =
        (reader.shape.tiling, reader.rule, !field.boards.passages.is_empty());
    let (mut search, step_costs) =
        (field.resume(reader, u32::MAX), rule.step_costs(tiling.lattice() == Lattice::Hex));
    let step_cost = move |cell: IVec3, step: IVec2| {
        let (tile, index) =
            (search.find_or_read(cell).ok()?, STEPS.iter().position(|&other| other == step)?);
        let next = search.boards.allows(tile, index).then(|| reader.shifted(cell, step))??;
        let next = search.find_or_read(next).ok()?;
        step_costs[index].checked_mul(search.boards.tile_cost(next))
    };
    Lanes { tiling, rule, is_even: reader.cost_rows.is_none(), has_passages, step_cost }
}

/// The places on the map whose body has a tile within `radius` of a cell, and some more.
fn places_near<'a>(
    reader: &'a BoardReader<'a>,
    cell: IVec3,
    radius: u32,
) -> impl Iterator<Item = IVec3> {
    // Lines of hexagons lie less than a tile apart.
    let reach = radius as i32 * if reader.shape.tiling.lattice() == Lattice::Hex { 2 } else { 1 };
    let offsets = Bounds::new(1 - reach - reader.rule.body, IVec2::splat(reach + 1));
    let storeys = cell.z.saturating_sub_unsigned(radius).max(reader.shape.lowest)
        ..=cell.z.saturating_add_unsigned(radius).min(reader.shape.end - 1);
    let places = storeys.flat_map(move |z| {
        offsets.tiles().filter_map(move |offset| reader.shifted(cell.with_z(z), offset))
    });
    places.filter(|&place| reader.is_on_map(place))
}
