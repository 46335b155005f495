//! Many steps for one key.

use gridsight::IVec2;

use crate::game::{Action, Game};
use crate::level::{DIRECTIONS, Ground};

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
            let is_eventful = self.log.len() != messages || !floor.visible_monsters().is_empty();
            step = match ways[..] {
                _ if is_eventful || floor.player != from + step => return,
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

    /// The straight steps that the player can take, but for the one back.
    fn ways_on(&self, last: IVec2) -> Vec<IVec2> {
        let is_open =
            |&step: &IVec2| step != -last && self.floor.level.can_step(self.floor.player, step);
        DIRECTIONS[..4].iter().copied().filter(is_open).collect()
    }
}
