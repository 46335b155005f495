//! Keeping a run between sittings.
//!
//! A save is three lines: its version, the whole game as JSON, and a checksum. The level and all that the player knows of it are
//! gridsight's own saves. Nothing is played again, so a change of the rules spoils no save.

use std::fs::{self, File};
use std::io::{self, Write};
use std::mem;
use std::path::{Path, PathBuf};

use crate::game::Game;
use crate::old_saves;

const HEADER: &str = "sunstone 3";

/// The last line. A game whose numbers were changed could have a monster outside the level.
fn checksum(json: &str) -> String {
    let sum =
        json.bytes().fold(0_u64, |sum, byte| sum.wrapping_mul(1_000_003).wrapping_add(byte.into()));
    format!("end {sum}")
}

pub fn to_text(game: &Game) -> String {
    let json = serde_json::to_string(game).expect("a game has only what JSON can hold");
    format!("{HEADER}\n{json}\n{}\n", checksum(&json))
}

pub fn from_text(text: &str) -> Result<Game, String> {
    let lines =
        text.trim_start_matches('\u{feff}').lines().map(str::trim).filter(|line| !line.is_empty());
    match Vec::from_iter(lines)[..] {
        [HEADER, json, end] if end == checksum(json) => {
            let mut game: Game = serde_json::from_str(json).map_err(|error| error.to_string())?;
            // Views and light are not saved.
            game.look();
            Ok(game)
        }
        ["sunstone 1", ref lines @ ..] => old_saves::replay(1, lines),
        ["sunstone 2", ref lines @ ..] => old_saves::replay(2, lines),
        [HEADER, ..] | [] => Err("it is damaged, or cut short".into()),
        _ => Err("it is damaged, or of a later version".into()),
    }
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub enum Loaded {
    Nothing,
    Run(Box<Game>),
    /// Why, and where the file is kept now.
    Damaged(String, PathBuf),
}

pub fn load(path: &Path) -> io::Result<Loaded> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Loaded::Nothing),
        result => result?,
    };
    match from_text(&String::from_utf8_lossy(&bytes)) {
        Ok(game) => Ok(Loaded::Run(Box::new(game))),
        Err(reason) => {
            let mut names = (1..).map(|number| beside(path, &format!(".damaged{number}")));
            let kept = names.find(|name| !name.exists()).expect("the numbers never end");
            fs::rename(path, &kept).map(|()| Loaded::Damaged(reason, kept))
        }
    }
}

/// The old save stays whole until the new one is. A run that has ended leaves none.
pub fn store(path: &Path, game: &Game) -> io::Result<()> {
    if game.ending.is_some() {
        return if path.exists() { fs::remove_file(path) } else { Ok(()) };
    }
    let draft = beside(path, ".new");
    let mut file = File::create(&draft)?;
    file.write_all(to_text(game).as_bytes())?;
    file.sync_all()?;
    fs::rename(draft, path)
}

/// Stores a run whenever it has changed, so that closing the terminal loses nothing.
pub struct Autosave {
    path: PathBuf,
    /// The seed and the turn at the last try.
    last: Option<(u64, u32)>,
    has_failed: bool,
}

impl Autosave {
    pub fn new(path: PathBuf) -> Self {
        Self { path, last: None, has_failed: false }
    }

    /// If that fails, the game goes on, and its log says so once.
    pub fn keep(&mut self, game: &mut Game) {
        let now = Some((game.seed, game.turn));
        if mem::replace(&mut self.last, now) == now {
            return;
        }
        let result = store(&self.path, game);
        if let Err(error) = &result
            && !self.has_failed
        {
            game.say(format!("The run cannot be saved: {error}."));
        }
        self.has_failed = result.is_err();
    }
}
