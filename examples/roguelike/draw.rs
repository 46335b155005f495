//! Putting the game on a terminal of any size.

use gridsight::IVec2;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Modifier, Style, Stylize};
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, Clear, Padding, Paragraph};

use crate::dungeon::LAST_DEPTH;
use crate::game::{Ending, FULL_HEALTH, Game};
use crate::input::{App, Mode};
use crate::monster::Mood;
use crate::scene::{Glyph, Scene};

/// With its frame, it fits 60 columns and 24 rows.
pub const HELP: &str = "\
Fetch the Sunstone (*) from the last floor, and carry it
to the stairs (<). The run is saved after each turn.

arrows, hjklyubn, number pad: move, open, strike, snuff
e  explore       g  and a way, or HJKLYUBN: run
>  go on down    w  walk to a tile
.  wait          o  open or shut the lantern
f  fire a bolt   t  throw smoke   c  close a door
m  messages      x  the lab       r  new dungeon  q quit

g a o  guard, archer, ogre; dim where last seen
G A O  they hunt you    :  they would notice you here
&  torch   =  glass     ,  in their cone, but too dark
~  curtain   \"  grass   %  smoke   n  crate, for cover
$  gold      )  bolts   b  bomb    !  salve

In the dark a guard notices you only from two tiles.
One who is not hunting you goes down at the first blow.
In a fair fight he is your match. An ogre fits no door.
Curtains, thick grass and smoke hide you; smoke dazes.
Glass stops bolts, but not eyes. A bolt that misses
lures guards. Walls stop noise, and doors muffle it.";

const LAB_LEGEND: &str = "\
b  Bresenham only     s  Symmetric only     *  both
+  Supercover, which also holds all of those
.  seen from @";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colours {
    Rgb,
    /// The 256 colours that nearly every terminal has.
    Indexed,
    None,
}

impl Colours {
    pub fn of_terminal(no_color: &str, colorterm: &str) -> Self {
        match (no_color, colorterm) {
            ("", "truecolor" | "24bit") => Self::Rgb,
            ("", _) => Self::Indexed,
            _ => Self::None,
        }
    }

    fn colour(self, [r, g, b]: [u8; 3]) -> Color {
        let step = |channel: u8| if channel < 48 { 0 } else { (channel.max(75) - 35) / 40 };
        match self {
            Self::Rgb => Color::Rgb(r, g, b),
            // The colour cube has no dark shades, but the ramp of greys does.
            Self::Indexed if (8..80).contains(&r.max(g).max(b)) => {
                Color::Indexed(232 + (r.max(g).max(b) - 8) / 10)
            }
            Self::Indexed => Color::Indexed(16 + 36 * step(r) + 6 * step(g) + step(b)),
            Self::None => Color::Reset,
        }
    }

    fn style(self, glyph: Glyph) -> Style {
        let mut style =
            Style::new().fg(self.colour(glyph.colour)).bg(self.colour(glyph.background));
        style.add_modifier.set(Modifier::REVERSED, glyph.is_cursor);
        if self == Self::None && glyph.symbol != ' ' {
            style.add_modifier.insert(if glyph.is_dim { Modifier::DIM } else { Modifier::BOLD });
        }
        style
    }
}

pub fn draw(frame: &mut Frame<'_>, app: &App, colours: Colours) {
    let rows =
        [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(3), Constraint::Length(1)];
    let [top, middle, messages, bottom] = Layout::vertical(rows).areas(frame.area());
    let game = &app.game;
    let (mut scene, mut status, mut log) =
        (Scene::of_game(game), status_of(game), last_messages(game, 3));
    let hint = match &app.mode {
        Mode::Aiming(purpose, cursor) => {
            scene.draw_aim(game, *purpose, *cursor) + "   Enter: go   Tab: next   Esc: cancel"
        }
        Mode::ChoosingWay => "Run which way?".into(),
        Mode::Lab(lab) => {
            (scene, status, log) = (lab.scene(), lab.status(), LAB_LEGEND.into());
            "move: cursor   Enter: stand there   s: range shape   c: corners   x: back".into()
        }
        _ => format!(
            "?: help  e: explore  >: go on  o: lantern  f: fire  q: quit  seed {}",
            game.seed
        ),
    };
    frame.render_widget(Paragraph::new(status).reversed(), top);
    draw_scene(frame, middle, &scene, colours);
    frame.render_widget(log, messages);
    frame.render_widget(Paragraph::new(hint).reversed(), bottom);

    let score =
        format!("{} gold in {} turns.\n\nr: new dungeon   q: quit", game.pack.gold, game.turn);
    match (&app.mode, game.ending) {
        (Mode::Help, _) => pop_up(frame, "Help", HELP.into()),
        (Mode::Log, _) => pop_up(
            frame,
            "Messages",
            last_messages(game, frame.area().height.saturating_sub(4).into()),
        ),
        (Mode::ConfirmingRestart(_), _) => pop_up(
            frame,
            "Give up this run?",
            "r: yes, a new dungeon   any other key: go on".into(),
        ),
        (Mode::Playing, Some(Ending::Won)) => pop_up(frame, "You win", score.into()),
        (Mode::Playing, Some(Ending::Died)) => pop_up(frame, "You died", score.into()),
        _ => {}
    }
}

fn status_of(game: &Game) -> String {
    let (pack, floor) = (&game.pack, &game.floor);
    let is_hunted = floor.monsters.iter().any(|monster| monster.mood == Mood::Hunting);
    let cover = match (is_hunted, floor.world.is_lit(floor.player)) {
        (true, _) => "HUNTED",
        (false, true) => "in the light",
        (false, false) => "in the dark",
    };
    let prize = if pack.has_sunstone { "  Sunstone" } else { "" };
    format!(
        "Floor {}/{LAST_DEPTH}  Health {}/{FULL_HEALTH}  Bolts {}  Smoke {}  Gold {}{prize}  [{cover}]",
        game.depth, pack.health, pack.bolts, pack.smoke_bombs, pack.gold
    )
}

/// Those of earlier turns are dim.
fn last_messages(game: &Game, count: usize) -> Text<'_> {
    let recent = game.log[game.log.len().saturating_sub(count)..].iter();
    recent
        .map(
            |(turn, text)| if *turn == game.turn { Line::raw(text) } else { Line::raw(text).dim() },
        )
        .collect()
}

/// Centres a scene that fits, and scrolls one that does not.
fn draw_scene(frame: &mut Frame<'_>, area: Rect, scene: &Scene, colours: Colours) {
    let (size, bounds) = (IVec2::new(area.width.into(), area.height.into()), scene.glyphs.bounds);
    let spare = bounds.max() - size;
    let scrolled = (scene.focus - size / 2).clamp(IVec2::ZERO, spare.max(IVec2::ZERO));
    let corner = scrolled + spare.min(IVec2::ZERO) / 2;
    for cell in area.positions() {
        let tile = corner + IVec2::new((cell.x - area.x).into(), (cell.y - area.y).into());
        let glyph = if bounds.contains(tile) { scene.glyphs[tile] } else { Glyph::default() };
        frame.buffer_mut()[cell].set_char(glyph.symbol).set_style(colours.style(glyph));
    }
}

fn pop_up(frame: &mut Frame<'_>, title: &str, text: Text<'_>) {
    let [width, height] =
        [text.width() + 4, text.height() + 2].map(|cells| Constraint::Length(cells as u16));
    let area = frame.area().centered(width, height);
    let block = Block::bordered().title(format!(" {title} ")).padding(Padding::horizontal(1));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(text).block(block), area);
}
