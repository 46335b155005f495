//! Who hears a noise, and comes to look.

use gridsight::{Diagonals, IVec2, Movement};

use crate::floor::Floor;
use crate::game::Game;
use crate::level::{DIRECTIONS, Ground, Level};
use crate::monster::{Monster, Mood};

/// A shut door or a window takes as much from a noise as this many open tiles.
const MUFFLING: u32 = 4;

impl Level {
    /// Noise travels like a walker that needs no floor, and that doors and glass only slow down.
    fn for_noise(&self) -> Movement<impl Fn(IVec2) -> Option<u32>> {
        Movement::new(Diagonals::IfOneSideFree).with_tile_costs(|tile| match self[tile].ground {
            Ground::Wall => None,
            Ground::ClosedDoor | Ground::Glass => Some(MUFFLING),
            _ => Some(1),
        })
    }
}

impl Game {
    /// Monsters come to `source`, a tile that they can walk on, if they are within `loudness` steps of it.
    pub fn make_noise(&mut self, source: IVec2, loudness: u32) {
        if self.is_replaying_version_1() {
            return self.make_noise_through_walls(source, loudness);
        }
        let level = &self.floor.level;
        let heard =
            level.for_noise().distances(level, [source], loudness).expect("a level is small");
        self.floor.lure_to(source, |monster| heard.get(monster.tile).is_some());
    }

    /// A save is a list of actions, so those in a save of version 1 need the noise of that version.
    pub fn make_noise_through_walls(&mut self, source: IVec2, radius: u32) {
        let level = &self.floor.level;
        let mut near = [IVec2::ZERO].into_iter().chain(DIRECTIONS).map(|step| source + step);
        if let Some(goal) =
            near.find(|&tile| level.bounds.contains(tile) && level[tile].is_walkable())
        {
            self.floor.lure_to(goal, |monster| monster.tile.chebyshev_distance(goal) <= radius);
        }
    }
}

impl Floor {
    fn lure_to(&mut self, goal: IVec2, hears: impl Fn(&Monster) -> bool) {
        for monster in &mut self.monsters {
            if matches!(monster.mood, Mood::Calm | Mood::Searching) && hears(monster) {
                monster.head_for(&self.level, goal, Mood::Searching);
            }
        }
    }
}
