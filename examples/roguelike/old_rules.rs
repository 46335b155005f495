//! What it takes to replay an old save. A save is a list of actions, and those lead to the same game only under
//! the rules that they were played by.
//!
//! Version 1 differs in its noise, which went through walls.

use gridsight::IVec2;

use crate::floor::Floor;
use crate::level::DIRECTIONS;
use crate::noise::NoiseRules;

pub const NOISE_OF_VERSION_1: NoiseRules =
    NoiseRules { spread: spread_through_walls, source_of_bolt: |_, _, end| end };

fn spread_through_walls(floor: &mut Floor, source: IVec2, radius: u32) {
    let level = &floor.level;
    let mut near = [IVec2::ZERO].into_iter().chain(DIRECTIONS).map(|step| source + step);
    if let Some(goal) =
        near.find(|&tile| level.bounds().contains(tile) && level[tile].is_walkable())
    {
        floor.lure_to(goal, |monster| monster.tile.chebyshev_distance(goal) <= radius);
    }
}
