//! Many steps for one key.

use gridsight::IVec2;

use crate::floor::Floor;
use crate::game::{Action, Game};
use crate::level::{DIRECTIONS, FEET, Ground, Item, LevelExt, Tile};

/// A ring of corridors would otherwise never end.
const MAX_STEPS: usize = 200;

impl Game {
    /// Follows a corridor round its bends, or crosses a room, until there is something to decide.
    pub fn run(&mut self, mut step: IVec2) {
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
                Ground::Floor | Ground::Grass | Ground::OpenDoor
            ) {
                return;
            }
        }
    }

    /// Walks to what is nearest of the unexplored tiles and the loot, until there is something to decide.
    pub fn explore(&mut self) {
        for _ in 0..MAX_STEPS {
            let Some(next) = self.next_tile_to_explore() else {
                return self.say("There is nothing left to explore.");
            };
            let messages = self.log.len();
            self.act(Action::Step(next - self.floor.player));
            if self.ending.is_some() || self.is_eventful_since(messages) {
                return;
            }
        }
    }

    /// It goes by the player's memory alone, so it gives nothing away.
    fn next_tile_to_explore(&self) -> Option<IVec2> {
        let (Floor { level, player, .. }, known) = (&self.floor, self.floor.known());
        // Whether to go down, ring the bell or leave is for the player to say.
        let is_a_decision = |known: &Tile| {
            known.ground == Ground::StairsDown
                || known.item == Some(Item::Sunstone)
                || (known.ground == Ground::StairsUp && self.pack.has_sunstone)
        };
        let cost = |tile: IVec2| match known.remembered(tile) {
            _ if tile == *player => Some(1),
            Some(known) if !known.is_walkable() || is_a_decision(known) => None,
            // These stairs only have something to say, so a way round them is better.
            Some(known) if known.ground == Ground::StairsUp => Some(10),
            _ => Some(1),
        };
        let is_goal = |&tile: &IVec2| {
            known.remembered(tile).is_none_or(|known| known.item.is_some() && !is_a_decision(known))
        };
        let goals = level.bounds().tiles().filter(is_goal);
        let distances =
            FEET.with_costs(cost).reversed().distances(&known.known_map(), goals, u32::MAX);
        distances.expect("a level is small").downhill(*player)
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
