//! The Sunstone: a small stealth roguelike, and a starting point for your own.
//!
//! `level`, `dungeon`, `floor`, `monster`, `game` and `behaviour` are the rules, and know nothing
//! of terminals. `input` turns keys into changes of the `App`, and `draw`, `scene` and `lab`
//! show it.

mod behaviour;
mod draw;
mod dungeon;
mod floor;
mod game;
mod input;
mod lab;
mod level;
mod monster;
mod random;
mod scene;
#[cfg(test)]
mod tests;

use std::io::{self, IsTerminal};
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, process::ExitCode};

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event, KeyEventKind};

use draw::Colours;
use input::App;

const USAGE: &str = "\
The Sunstone: a small stealth roguelike. Press ? in the game for its keys.

Usage: roguelike [--seed N]

  --seed N  play the dungeon with this number; default: a new one
  --help    print this text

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

fn run() -> Result<(), String> {
    let arguments: Vec<_> =
        env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let seed = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => {
            SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() % 100_000)
        }
        ["--seed", number] => number
            .parse()
            .map_err(|_| format!("the seed '{number}' is not a whole number from 0 up"))?,
        ["--help" | "-h"] => {
            println!("{USAGE}");
            return Ok(());
        }
        _ => return Err("expected --seed N or nothing; see --help".into()),
    };
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err("this game needs a terminal; `--example fov` works in a pipe".into());
    }
    // This also installs a panic hook that restores the terminal.
    let result = ratatui::try_init().and_then(|terminal| play(terminal, App::new(seed)));
    ratatui::restore();
    result.map_err(|error| format!("the terminal failed: {error}"))
}

fn play(mut terminal: DefaultTerminal, mut app: App) -> io::Result<()> {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let colours = match (is_set("NO_COLOR"), is_set("COLORTERM")) {
        (true, _) => Colours::None,
        (false, true) => Colours::Rgb,
        (false, false) => Colours::Indexed,
    };
    while !app.has_quit {
        terminal.draw(|frame| draw::draw(frame, &app, colours))?;
        if let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
        {
            app.press(key);
        }
    }
    Ok(())
}
