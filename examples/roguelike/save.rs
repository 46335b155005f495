//! Keeping a run between sittings. A game follows from its seed and its actions, so those are the save.

use std::fs::{self, File};
use std::io::{self, Write};
use std::mem;
use std::path::{Path, PathBuf};

use gridsight::IVec2;

use crate::game::{Action, Game};
use crate::level::DIRECTIONS;
use crate::noise::NOISE;
use crate::old_rules::NOISE_OF_VERSION_1;

/// Raise the number when a rule changes, since old actions then lead elsewhere. The old rule goes to `old_rules`.
const HEADER: &str = "sunstone 2";
const HEADER_OF_VERSION_1: &str = "sunstone 1";

/// Where the actions must lead. It shows a save that was cut short or changed.
fn summary(game: &Game) -> String {
    format!(
        "end {} {} {} {:?} {}",
        game.turn, game.depth, game.floor.player, game.pack, game.random.0
    )
}

pub fn to_text(game: &Game) -> String {
    let line = |action: &Action| match *action {
        Action::Step(IVec2 { x, y }) => format!("step {x} {y}\n"),
        Action::Shoot(IVec2 { x, y }) => format!("shoot {x} {y}\n"),
        Action::ThrowSmoke(IVec2 { x, y }) => format!("smoke {x} {y}\n"),
        Action::Wait => "wait\n".into(),
        Action::CloseDoor => "close\n".into(),
        Action::ToggleLantern => "lantern\n".into(),
    };
    format!(
        "{HEADER}\n{} {}\n{}{}\n",
        game.seed,
        game.actions_of_version_1,
        String::from_iter(game.actions.iter().map(line)),
        summary(game)
    )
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

pub fn from_text(text: &str) -> Result<Game, String> {
    let [header, start, ref actions @ .., end] = Vec::from_iter(text.lines())[..] else {
        return Err("it is damaged, or cut short".into());
    };
    let (seed, actions_of_version_1) = match (header, start.split_once(' ')) {
        (HEADER, Some((seed, count))) => (seed, count.parse().map_err(|_| "line 2 is damaged")?),
        (HEADER_OF_VERSION_1, None) => (start, actions.len()),
        _ => return Err("it is damaged, or of a later version".into()),
    };
    let seed = seed.parse().map_err(|_| "its seed is damaged")?;
    let mut game = Game { actions_of_version_1, ..Game::new(seed) };
    for (line, number) in actions.iter().zip(3..) {
        let is_old = game.actions.len() < actions_of_version_1;
        game.noise = if is_old { NOISE_OF_VERSION_1 } else { NOISE };
        game.act(parse_action(line, &game).ok_or(format!("line {number} is damaged"))?);
    }
    game.noise = NOISE;
    if summary(&game) == end { Ok(game) } else { Err("it is damaged, or cut short".into()) }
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
    /// The seed and the number of actions at the last try.
    last: Option<(u64, usize)>,
    has_failed: bool,
}

impl Autosave {
    pub fn new(path: PathBuf) -> Self {
        Self { path, last: None, has_failed: false }
    }

    /// If that fails, the game goes on, and its log says so once.
    pub fn keep(&mut self, game: &mut Game) {
        let now = Some((game.seed, game.actions.len()));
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
