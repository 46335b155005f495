//! Who hears a noise, and comes to look.

use gridsight::{Diagonals, IVec2, Movement};

use crate::floor::Floor;
use crate::game::Game;
use crate::level::{Ground, Level};
use crate::monster::{Monster, Mood};

/// A shut door or a window takes as much from a noise as this many open tiles.
const MUFFLING: u32 = 4;

/// Noise travels like a walker that needs no floor, and that doors and glass only slow down.
fn ways_of_noise(level: &Level) -> Movement<impl Fn(IVec2) -> Option<u32>> {
    Movement::new(Diagonals::IfOneSideFree).through_walls().with_costs(|tile| {
        match level[tile].ground {
            Ground::Wall => None,
            Ground::ClosedDoor | Ground::Glass => Some(MUFFLING),
            _ => Some(1),
        }
    })
}

impl Game {
    pub fn make_noise(&mut self, source: IVec2, loudness: u32) {
        (self.rules.spread_noise)(&mut self.floor, source, loudness);
    }
}

impl Floor {
    /// Monsters come to `source`, a tile that they can walk on, if they are within `loudness` steps of it.
    pub fn spread_noise(&mut self, source: IVec2, loudness: u32) {
        let level = &self.level;
        let heard =
            ways_of_noise(level).distances(level, [source], loudness).expect("a level is small");
        self.lure_to(source, |monster| heard.get(monster.tile).is_some());
    }

    pub fn lure_to(&mut self, goal: IVec2, hears: impl Fn(&Monster) -> bool) {
        for monster in &mut self.monsters {
            if matches!(monster.mood, Mood::Calm | Mood::Searching) && hears(monster) {
                monster.head_for(goal, Mood::Searching);
            }
        }
    }
}
