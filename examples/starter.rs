//! A small roguelike to start your own from. `docs/guide.md` explains it step by step.

use std::error::Error;
use std::io::{Write, stdout};

use crossterm::event::{self, KeyCode};
use crossterm::style::{Color, Print, ResetColor, SetForegroundColor};
use crossterm::{cursor, execute, queue, terminal};
use gridsight::{IVec2, prelude::*};

/// `#` is a wall, `=` glass and `~` a curtain. `@` is the hero, `o` an orc and `a` an archer.
const LEVEL: &str = "
##################################################
#.......#...........#####............#...........#
#.@.....=...........~.....#...#..#...=.......a...#
#.......=......o....#####............=...........#
#.......#...#...#...#####.....#..#...#...#...#...#
####.####...........#####.........o..#...........#
####.######~###################.####.~...........#
#.......#.......#...........#.....######=====#.###
#...#...........#....#.#....#..............#.....#
#.......#...#...=......o.........a.........~...o.#
##################################################";

#[derive(Clone, Copy)]
struct Tile(char);

impl Terrain for Tile {
    fn is_opaque(&self) -> bool {
        matches!(self.0, '#' | '~')
    }

    fn blocks_shots(&self) -> bool {
        matches!(self.0, '#' | '=')
    }
}

const PLAYER: Team = Team(0);
const EYES: Sight = Sight::new(9);
const TORCH: Light = Light::new(Sight::new(7), [255, 200, 120]);
const FEET: Movement = Movement::new(Diagonals::Never);

struct Game {
    level: TileGrid<Tile>,
    world: Perception<Tile>,
    hero: ActorId,
    health: u32,
    monsters: Vec<(ActorId, char)>,
    news: &'static str,
}

fn new_game() -> Result<Game, Box<dyn Error>> {
    let (mut world, mut monsters, mut start) = (Perception::new(), Vec::new(), IVec2::ZERO);
    let level = TileGrid::from_text(LEVEL, '#', |tile, symbol| {
        match symbol {
            '@' => start = tile,
            'o' | 'a' => monsters.push((world.add(Actor::new(tile).with_sight(EYES)), symbol)),
            _ => return Some(Tile(symbol)),
        }
        Some(Tile('.'))
    })?;
    let hero = world.add(Actor::new(start).with_team(PLAYER).with_sight(EYES).with_light(TORCH));
    world.set_night([40, 40, 60]);
    Ok(Game { level, world, hero, health: 20, monsters, news: "Slay them all." })
}

fn look(game: &mut Game) {
    game.world.update_with(&game.level, |tile| game.level[tile]);
}

fn draw(game: &Game, screen: &mut impl Write) -> std::io::Result<()> {
    let Game { level, world, hero, health, monsters, news } = game;
    let known = world.team(PLAYER);
    let mut put = |tile: IVec2, symbol: char, [r, g, b]: [u8; 3]| {
        let place = cursor::MoveTo(tile.x as u16, tile.y as u16 + 2);
        queue!(screen, place, SetForegroundColor(Color::Rgb { r, g, b }), Print(symbol))
    };
    for tile in level.bounds() {
        let is_visible = known.state(tile) == FogState::Visible;
        let colour = if is_visible { known.light(level, tile) } else { [50, 50, 70] };
        put(tile, known.remembered(tile).map_or(' ', |tile| tile.0), colour)?;
    }
    for &(actor, symbol) in monsters.iter().chain([&(*hero, '@')]) {
        if let Some(tile) = known.last_seen(actor) {
            put(tile, symbol, if known.sees(actor) { [255; 3] } else { [110, 70, 70] })?;
        }
    }
    let status = format!("Health {health:<2}  Arrows: move and strike  q: quit  {news:<24}");
    execute!(screen, cursor::MoveTo(0, 0), ResetColor, Print(status))
}

fn place_of(game: &Game, actor: ActorId) -> IVec2 {
    game.world.place_of(actor).expect("it is alive")
}

fn monster_at(game: &Game, tile: IVec2) -> Option<usize> {
    game.monsters.iter().position(|&(monster, _)| place_of(game, monster) == tile)
}

fn hero_acts(game: &mut Game, step: IVec2) {
    let here = place_of(game, game.hero);
    game.news = "";
    if let Some(index) = monster_at(game, here + step) {
        game.world.remove(game.monsters.remove(index).0);
        game.news = "It falls.";
    } else if FEET.step_cost(&game.level, here, here + step).is_some() {
        game.world.move_to(game.hero, here + step);
    }
}

fn monster_acts(game: &mut Game, monster: ActorId, is_archer: bool) {
    let Game { level, world, hero, .. } = &*game;
    if !world.sees(level, monster, *hero) {
        return;
    }
    let prey = place_of(game, *hero);
    let has_shot = world.line_of_fire(level, monster, *hero).is_some_and(|shot| shot.is_clear());
    let path = FEET.find_path(level, place_of(game, monster), prey);
    let next = path.ok().map(|path| path.tiles()[1]);
    if (is_archer && has_shot) || next == Some(prey) {
        game.health = game.health.saturating_sub(1);
        game.news = if is_archer { "An arrow hits you." } else { "The orc hits you." };
    } else if let Some(next) = next.filter(|&next| monster_at(game, next).is_none()) {
        game.world.move_to(monster, next);
    }
}

fn play(game: &mut Game) -> Result<(), Box<dyn Error>> {
    while game.health > 0 && !game.monsters.is_empty() {
        look(game);
        draw(game, &mut stdout().lock())?;
        let step = match event::read()?.as_key_press_event().map(|key| key.code) {
            Some(KeyCode::Left) => IVec2::NEG_X,
            Some(KeyCode::Right) => IVec2::X,
            Some(KeyCode::Up) => IVec2::NEG_Y,
            Some(KeyCode::Down) => IVec2::Y,
            Some(KeyCode::Char('q' | 'c') | KeyCode::Esc) => break,
            _ => continue,
        };
        hero_acts(game, step);
        look(game);
        for (monster, symbol) in game.monsters.clone() {
            monster_acts(game, monster, symbol == 'a');
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut game = new_game()?;
    terminal::enable_raw_mode()?;
    execute!(stdout(), terminal::EnterAlternateScreen, cursor::Hide)?;
    let result = play(&mut game);
    execute!(stdout(), ResetColor, terminal::LeaveAlternateScreen, cursor::Show)?;
    terminal::disable_raw_mode()?;
    println!("Health {}, and {} monsters left.", game.health, game.monsters.len());
    result
}
