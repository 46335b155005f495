//! From keys to actions, and which screen is showing.

use gridsight::IVec2;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::game::{Action, Game};
use crate::lab::Lab;

/// What the player is choosing a tile for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Bolt,
    Smoke,
    Travel,
}

pub enum Mode {
    Playing,
    Aiming(Purpose, IVec2),
    Help,
    Log,
    Lab(Box<Lab>),
    ChoosingWay,
    /// With the seed of the next dungeon.
    ConfirmingRestart(u64),
}

pub struct App {
    pub game: Game,
    pub mode: Mode,
    pub has_quit: bool,
}

/// Arrow keys, vi keys, and the number pad with Num Lock on or off.
fn direction(key: KeyCode) -> Option<IVec2> {
    use KeyCode::*;
    let step = match key {
        Left | Char('h' | '4') => (-1, 0),
        Right | Char('l' | '6') => (1, 0),
        Up | Char('k' | '8') => (0, -1),
        Down | Char('j' | '2') => (0, 1),
        Home | Char('y' | '7') => (-1, -1),
        PageUp | Char('u' | '9') => (1, -1),
        End | Char('b' | '1') => (-1, 1),
        PageDown | Char('n' | '3') => (1, 1),
        _ => return None,
    };
    Some(step.into())
}

impl App {
    pub fn new(seed: u64) -> Self {
        Self { game: Game::new(seed), mode: Mode::Playing, has_quit: false }
    }

    pub fn press(&mut self, KeyEvent { code: key, modifiers, .. }: KeyEvent) {
        if key == KeyCode::Char('q')
            || (key == KeyCode::Char('c') && modifiers.contains(KeyModifiers::CONTROL))
        {
            self.has_quit = true;
            return;
        }
        // Ctrl+L redraws the screen, and must not walk east.
        if modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
            return;
        }
        self.mode = match std::mem::replace(&mut self.mode, Mode::Playing) {
            Mode::Playing => self.press_playing(key),
            Mode::Aiming(purpose, cursor) => self.press_aiming(key, purpose, cursor),
            Mode::Lab(lab) => press_in_lab(key, lab),
            Mode::ChoosingWay => self.run(key),
            Mode::ConfirmingRestart(seed) if key == KeyCode::Char('r') => self.restart(seed),
            Mode::ConfirmingRestart(_) | Mode::Help | Mode::Log => Mode::Playing,
        };
    }

    fn run(&mut self, key: KeyCode) -> Mode {
        direction(key).into_iter().for_each(|step| self.game.run(step));
        Mode::Playing
    }

    fn restart(&mut self, seed: u64) -> Mode {
        self.game = Game::new(seed);
        Mode::Playing
    }

    fn press_playing(&mut self, key: KeyCode) -> Mode {
        let (floor, is_over) = (&self.game.floor, self.game.ending.is_some());
        let nearest = floor.visible_monsters().first().map_or(floor.player, |monster| monster.tile);
        let next_seed = self.game.seed.wrapping_add(1);
        let action = match key {
            KeyCode::Char('?') => return Mode::Help,
            KeyCode::Char('m') => return Mode::Log,
            KeyCode::Char('x') => return Mode::Lab(Box::new(Lab::new())),
            KeyCode::Char('r') if is_over => return self.restart(next_seed),
            KeyCode::Char('r') => return Mode::ConfirmingRestart(next_seed),
            KeyCode::Char('g') if !is_over => return Mode::ChoosingWay,
            KeyCode::Char(key @ 'A'..='Z') => {
                return self.run(KeyCode::Char(key.to_ascii_lowercase()));
            }
            KeyCode::Char('f') if !is_over => return Mode::Aiming(Purpose::Bolt, nearest),
            KeyCode::Char('t') if !is_over => return Mode::Aiming(Purpose::Smoke, nearest),
            KeyCode::Char('w') if !is_over => return Mode::Aiming(Purpose::Travel, floor.player),
            KeyCode::Char('>' | '<') if !is_over => {
                self.game.travel_on();
                None
            }
            KeyCode::Char('e') if !is_over => {
                self.game.explore();
                None
            }
            KeyCode::Char('.' | '5' | ' ') | KeyCode::KeypadBegin => Some(Action::Wait),
            KeyCode::Char('o') => Some(Action::ToggleLantern),
            KeyCode::Char('c') => Some(Action::CloseDoor),
            _ => direction(key).map(Action::Step),
        };
        if let Some(action) = action {
            self.game.act(action);
        }
        Mode::Playing
    }

    fn press_aiming(&mut self, key: KeyCode, purpose: Purpose, cursor: IVec2) -> Mode {
        let floor = &self.game.floor;
        match key {
            KeyCode::Esc => {}
            KeyCode::Enter | KeyCode::Char('f' | 't' | 'w') => match purpose {
                Purpose::Bolt => self.game.act(Action::Shoot(cursor)),
                Purpose::Smoke => self.game.act(Action::ThrowSmoke(cursor)),
                Purpose::Travel => self.game.travel_to(cursor),
            },
            KeyCode::Tab => {
                let targets: Vec<_> =
                    floor.visible_monsters().iter().map(|monster| monster.tile).collect();
                let next =
                    targets.iter().skip_while(|&&tile| tile != cursor).nth(1).or(targets.first());
                return Mode::Aiming(purpose, *next.unwrap_or(&cursor));
            }
            _ => {
                let moved = direction(key)
                    .map(|step| cursor + step)
                    .filter(|&tile| floor.level.bounds().contains(tile));
                return Mode::Aiming(purpose, moved.unwrap_or(cursor));
            }
        }
        Mode::Playing
    }
}

fn press_in_lab(key: KeyCode, mut lab: Box<Lab>) -> Mode {
    match key {
        KeyCode::Esc | KeyCode::Char('x') => return Mode::Playing,
        KeyCode::Char('s') => lab.next_shape(),
        KeyCode::Char('c') => lab.switch_corners(),
        KeyCode::Enter => lab.viewer = lab.cursor,
        _ => lab.move_cursor(direction(key).unwrap_or_default()),
    }
    Mode::Lab(lab)
}
