//! Saves of version 1 and 2. They hold a seed and the player's actions, which lead to the same game only under the rules that they were
//! played by. Once such a run is open, it goes on by today's rules.

use gridsight::IVec2;

use crate::floor::Floor;
use crate::game::{Action, Game, Pack};
use crate::level::DIRECTIONS;
use crate::rules::{RULES, Rules};

const VERSION_2: Rules = Rules {
    guard_health: 2,
    wound: 2,
    shout: 8,
    curtains: 0,
    first_depth_with_ogre: u32::MAX,
    ..RULES
};

const VERSION_1: Rules =
    Rules { spread_noise: spread_through_walls, source_of_bolt: |_, _, end| end, ..VERSION_2 };

fn spread_through_walls(floor: &mut Floor, source: IVec2, radius: u32) {
    let level = &floor.level;
    let mut near = [IVec2::ZERO].into_iter().chain(DIRECTIONS).map(|step| source + step);
    if let Some(goal) = near.find(|&tile| level.get(tile).is_some_and(|tile| tile.is_walkable())) {
        floor.lure_to(goal, |monster| monster.tile.chebyshev_distance(goal) <= radius);
    }
}

/// `lines` follow the header. In version 2, the first also says how many actions were played in version 1.
pub fn replay(version: u32, lines: &[&str]) -> Result<Game, String> {
    let [start, ref actions @ .., end] = lines[..] else { return Err("it is cut short".into()) };
    let (seed, actions_of_version_1) = match (version, start.split_once(' ')) {
        (2, Some((seed, count))) => (seed.parse().ok(), count.parse().ok()),
        _ => (start.parse().ok(), Some(actions.len())),
    };
    let (seed, actions_of_version_1) = seed.zip(actions_of_version_1).ok_or("line 2 is damaged")?;
    let mut game = Game::by_rules(seed, VERSION_2);
    for (index, line) in actions.iter().enumerate() {
        game.rules = if index < actions_of_version_1 { VERSION_1 } else { VERSION_2 };
        game.act(parse_action(line, &game).ok_or(format!("line {} is damaged", index + 3))?);
    }
    game.rules = RULES;
    if summary(&game) == end { Ok(game) } else { Err("it is damaged, or cut short".into()) }
}

fn parse_action(line: &str, game: &Game) -> Option<Action> {
    let tile = |x: &str, y: &str| Some(IVec2::new(x.parse().ok()?, y.parse().ok()?));
    let is_on_map = |tile: &IVec2| game.floor.level.bounds().contains(*tile);
    match Vec::from_iter(line.split(' '))[..] {
        ["step", x, y] => tile(x, y).filter(|step| DIRECTIONS.contains(step)).map(Action::Step),
        ["shoot", x, y] => tile(x, y).filter(is_on_map).map(Action::Shoot),
        ["smoke", x, y] => tile(x, y).filter(is_on_map).map(Action::ThrowSmoke),
        ["wait"] => Some(Action::Wait),
        ["close"] => Some(Action::CloseDoor),
        ["lantern"] => Some(Action::ToggleLantern),
        _ => None,
    }
}

/// The last line of a save, which says where its actions must lead.
fn summary(game: &Game) -> String {
    let Pack { health, bolts, smoke_bombs, gold, is_lantern_lit, has_sunstone } = game.pack;
    format!(
        "end {} {} {} Pack {{ health: {health}, bolts: {bolts}, smoke_bombs: {smoke_bombs}, gold: {gold}, \
         is_lantern_lit: {is_lantern_lit}, has_sunstone: {has_sunstone} }} {}",
        game.turn, game.depth, game.floor.player, game.random.0
    )
}
