//! Many steps for one key. All routes go by what the player knows, so they give nothing away.

use gridsight::{Goal, IVec2, Movement};

use crate::floor::Floor;
use crate::game::{Action, Game};
use crate::level::{DIRECTIONS, FEET, Ground, Item, LevelExt, Tile};
use crate::monster::Mood;

/// A ring of corridors would otherwise never end.
const MAX_STEPS: usize = 200;

impl Game {
    /// Follows a corridor round its bends, or crosses a room, until there is something to decide.
    pub fn run(&mut self, mut step: IVec2) {
        if self.refuses_to_travel() {
            return;
        }
        let mut was_in_corridor = self.ways_on(step).len() == 1;
        for _ in 0..MAX_STEPS {
            let (from, messages) = (self.floor.player, self.log.len());
            self.act(Action::Step(step));
            let (floor, ways) = (&self.floor, self.ways_on(step));
            step = match ways[..] {
                _ if self.is_eventful_since(messages) || floor.player != from + step => return,
                [only] if was_in_corridor => only,
                _ if was_in_corridor => return,
                _ => step,
            };
            was_in_corridor = ways.len() == 1;
            if !matches!(
                floor.level[floor.player + step].ground,
                Ground::Floor | Ground::Grass | Ground::OpenDoor | Ground::Curtain
            ) {
                return;
            }
        }
    }

    /// Walks to what is nearest of the unexplored tiles and the loot.
    pub fn explore(&mut self) {
        self.keep_walking(
            Self::next_tile_to_explore,
            "There is nothing left to explore. Press > to go on.",
        );
    }

    /// Walks to a tile, or as near as the player can get.
    pub fn travel_to(&mut self, goal: IVec2) {
        if self.route_to(goal).len() > 1 {
            self.keep_walking(|game| game.route_to(goal).get(1).copied(), "You arrive.");
        }
    }

    /// Walks down the stairs, or to the Sunstone, or with it back up.
    pub fn travel_on(&mut self) {
        let known = self.floor.known();
        let goal = known
            .explored()
            .find(|&tile| known.remembered(tile).is_some_and(|known| self.leads_on(known)));
        match goal {
            Some(goal) => self.travel_to(goal),
            None => self.refuse("You have not found the way on yet."),
        }
    }

    /// It begins with the player's own tile.
    pub fn route_to(&self, goal: IVec2) -> Vec<IVec2> {
        let (known, feet) = (self.floor.known().known_map(), self.careful_feet(Some(goal)));
        let path = feet.find_path(&known, self.floor.player, Goal::new(goal).or_nearest());
        path.map(|path| path.tiles().to_vec()).unwrap_or_default()
    }

    /// Takes steps until there is something to decide, or no `next` tile.
    fn keep_walking(&mut self, next: impl Fn(&Self) -> Option<IVec2>, at_the_end: &str) {
        if self.refuses_to_travel() {
            return;
        }
        for _ in 0..MAX_STEPS {
            let Some(next) = next(self) else { return self.refuse(at_the_end) };
            let messages = self.log.len();
            self.act(Action::Step(next - self.floor.player));
            if self.ending.is_some() || self.is_eventful_since(messages) {
                return;
            }
        }
    }

    fn refuses_to_travel(&mut self) -> bool {
        let hunter =
            self.floor.visible_monsters().into_iter().find(|monster| monster.mood == Mood::Hunting);
        let refusal = hunter.map(|hunter| format!("Not while the {} hunts you.", hunter.name()));
        refusal.map(|refusal| self.refuse(&refusal)).is_some()
    }

    fn next_tile_to_explore(&self) -> Option<IVec2> {
        let (Floor { level, player, .. }, known) = (&self.floor, self.floor.known());
        let is_goal = |&tile: &IVec2| {
            known.remembered(tile).is_none_or(|known| known.item.is_some() && !self.leads_on(known))
        };
        let goals = level.bounds().tiles().filter(is_goal);
        let distances =
            self.careful_feet(None).reversed().distances(&known.known_map(), goals, u32::MAX);
        distances.expect("a level is small").downhill(*player)
    }

    /// Movement that avoids the tiles which lead on, such as stairs, unless one is the `goal`. Only the player decides to step there.
    fn careful_feet(&self, goal: Option<IVec2>) -> Movement<impl Fn(IVec2) -> Option<u32>> {
        let known = self.floor.known();
        FEET.with_costs(move |tile| match known.remembered(tile) {
            _ if tile == self.floor.player || Some(tile) == goal => Some(1),
            Some(known) if self.leads_on(known) => None,
            // These stairs only have something to say, so a way round them is better.
            Some(known) if known.ground == Ground::StairsUp => Some(10),
            _ => Some(1),
        })
    }

    fn leads_on(&self, tile: &Tile) -> bool {
        tile.ground == Ground::StairsDown
            || tile.item == Some(Item::Sunstone)
            || (tile.ground == Ground::StairsUp && self.pack.has_sunstone)
    }

    /// `messages` is the length that the log had before.
    fn is_eventful_since(&self, messages: usize) -> bool {
        self.log.len() != messages || !self.floor.visible_monsters().is_empty()
    }

    /// The straight steps that the player can take, but for the one back.
    fn ways_on(&self, last: IVec2) -> Vec<IVec2> {
        let is_open =
            |&step: &IVec2| step != -last && self.floor.level.can_step(self.floor.player, step);
        DIRECTIONS[..4].iter().copied().filter(is_open).collect()
    }
}
