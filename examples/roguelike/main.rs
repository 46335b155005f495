//! The Sunstone: a stealth roguelike that shows most of gridsight. To start a game of your own, see `starter.rs`.
//!
//! `rules`, `level`, `dungeon`, `floor`, `monster`, `game`, `travel`, `behaviour` and `noise` are the game,
//! and know nothing of terminals. `input` turns keys into changes of the `App`, and `draw`, `scene` and `lab`
//! show it. `save` keeps a run, and `old_saves` opens those of earlier versions.

mod behaviour;
mod draw;
mod dungeon;
mod floor;
mod game;
mod input;
mod lab;
mod level;
mod monster;
mod noise;
mod old_saves;
mod random;
mod rules;
mod save;
mod scene;
#[cfg(test)]
mod tests;
mod travel;

use std::io::{self, IsTerminal};
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, error::Error, process::ExitCode};

use lexopt::prelude::*;
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{
    self, Event, KeyCode, KeyEventKind, KeyModifiers, KeyboardEnhancementFlags,
};
use ratatui::crossterm::event::{PopKeyboardEnhancementFlags, PushKeyboardEnhancementFlags};
use ratatui::crossterm::execute;

use draw::Colours;
use input::{App, Mode};
use save::{Autosave, Loaded};

const USAGE: &str = "\
The Sunstone: a small stealth roguelike. Press ? in the game for its keys.

Usage: roguelike [--seed N] [--save FILE]

  --seed N     play the dungeon with this number; default: the saved run, or a new one
  --save FILE  where the run is saved after each turn;
               default: .sunstone.save in your home folder
  --help       print this text

Set NO_COLOR to play without colours.";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("roguelike: {message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let (mut seed, mut path) = (None, env::home_dir().unwrap_or_default().join(".sunstone.save"));
    let mut arguments = lexopt::Parser::from_env();
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("seed") => seed = Some(arguments.value()?.parse()?),
            Long("save") => path = arguments.value()?.into(),
            Long("help") | Short('h') => {
                println!("{USAGE}");
                return Ok(());
            }
            _ => return Err(format!("{}; see --help", argument.unexpected()).into()),
        }
    }
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err("this game needs a terminal; `--example fov` works in a pipe".into());
    }

    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
    let mut app = App::new(seed.unwrap_or(now % 100_000));
    match save::load(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))? {
        Loaded::Nothing => {}
        Loaded::Run(game) => {
            (app.game, app.mode) = (*game, seed.map_or(Mode::Playing, Mode::ConfirmingRestart));
            app.game.say("You take up your saved run.");
        }
        Loaded::Damaged(reason, kept) => {
            app.game.say(format!("The save cannot be opened: {reason}."));
            app.game.say(format!("It is kept as {}.", kept.display()));
        }
    }

    // This also installs a panic hook that restores the terminal.
    let result = ratatui::try_init().and_then(|terminal| {
        // Only in this mode can the number pad's 5 arrive without Num Lock. Not every terminal has it.
        _ = execute!(
            io::stdout(),
            PushKeyboardEnhancementFlags(KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES)
        );
        play(terminal, &mut app, Autosave::new(path.clone()))
    });
    _ = execute!(io::stdout(), PopKeyboardEnhancementFlags);
    ratatui::restore();
    save::store(&path, &app.game)
        .map_err(|error| format!("cannot save to {}: {error}", path.display()))?;
    Ok(result.map_err(|error| format!("the terminal failed: {error}"))?)
}

fn play(mut terminal: DefaultTerminal, app: &mut App, mut autosave: Autosave) -> io::Result<()> {
    let variable = |name| env::var(name).unwrap_or_default();
    let colours = Colours::of_terminal(&variable("NO_COLOR"), &variable("COLORTERM"));
    while !app.has_quit {
        autosave.keep(&mut app.game);
        terminal.draw(|frame| draw::draw(frame, app, colours))?;
        if let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
        {
            if key.code == KeyCode::Char('l') && key.modifiers.contains(KeyModifiers::CONTROL) {
                terminal.clear()?;
            }
            app.press(key);
        }
    }
    Ok(())
}
