//! The numbers that make the game hard or easy.

use gridsight::IVec2;

use crate::floor::Floor;

/// The game plays by [`RULES`]. `old_saves` replays a run by the rules of its own version.
#[derive(Clone, Copy)]
pub struct Rules {
    /// How many blows a guard takes once he hunts you. Until then, one is enough.
    pub guard_health: u32,
    /// What a sword or an arrow takes of your health.
    pub wound: u32,
    /// How far the shout of a monster that spots you carries.
    pub shout: u32,
    /// In per cent of the doorways that have no door.
    pub curtains: i32,
    pub first_depth_with_ogre: u32,
    /// Lures the monsters who hear a noise of some loudness in a tile.
    pub spread_noise: fn(&mut Floor, IVec2, u32),
    /// Where a bolt is heard that was aimed at one tile, and ended in another.
    pub source_of_bolt: fn(&Floor, IVec2, IVec2) -> IVec2,
}

pub const RULES: Rules = Rules {
    guard_health: 3,
    wound: 3,
    shout: 10,
    curtains: 60,
    first_depth_with_ogre: 2,
    spread_noise: Floor::spread_noise,
    source_of_bolt: |floor, target, _| floor.landing(target),
};

impl Default for Rules {
    fn default() -> Self {
        RULES
    }
}
