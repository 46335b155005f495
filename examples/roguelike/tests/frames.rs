use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::{Color, Modifier};
use ratatui::{
    Terminal,
    backend::TestBackend,
    buffer::{Buffer, Cell},
};

use super::rules::{play, staged};
use crate::draw::{Colours, HELP, draw};
use crate::game::Ending;
use crate::input::{App, Mode};
use crate::level::{Ground, LevelExt};
use crate::random::Random;

fn render(app: &App, width: u16, height: u16, colours: Colours) -> Buffer {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| draw(frame, app, colours)).unwrap().buffer.clone()
}

fn screen(app: &App) -> String {
    let buffer = render(app, 80, 24, Colours::None);
    let row = |row: &[Cell]| row.iter().map(|cell| cell.symbol()).collect::<String>();
    buffer.content.chunks(80).map(row).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn after_keys(app: &mut App, keys: &str, expected: &str) {
    keys.chars().for_each(|key| app.press(KeyCode::Char(key).into()));
    assert!(screen(app).contains(expected), "no '{expected}' in\n{}", screen(app));
}

fn app_in(picture: &[&str]) -> App {
    App { game: staged(picture), ..App::new(0) }
}

#[test]
fn the_status_fits_80_columns_and_the_help_60() {
    let mut app = App::new(1);
    after_keys(&mut app, "", "Floor 1/4  Health 12/12  Bolts 3  Smoke 2  Gold 0  [in the light]");
    app.press(KeyCode::Char('?').into());
    let cells = render(&app, 60, 24, Colours::None).content;
    let shown = String::from_iter(cells.iter().map(Cell::symbol));
    HELP.lines().for_each(|line| assert!(shown.contains(line), "'{line}' is cut off"));
}

#[test]
fn cones_and_lines_of_fire_show_without_colour() {
    let mut app = app_in(&["@..=..g"]);
    after_keys(&mut app, "o", "#@::=::G#");
    after_keys(&mut app, "f", "#@**X::G#");
    after_keys(&mut app, "", "The glass (X) is in the way.");
    after_keys(&mut app, "hhhhh", "The line is clear.");
    let cells = render(&app, 80, 24, Colours::None).content;
    assert!(cells.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
}

#[test]
fn what_is_out_of_sight_is_dim_and_as_it_was_last_seen() {
    let mut app = app_in(&["@+.."]);
    after_keys(&mut app, "o", "#@+ ");
    after_keys(&mut app, "lc", "#@+..#");
    app.game.floor.level.set_ground((4, 1).into(), Ground::Glass);
    after_keys(&mut app, ".", "#@+..#");
    let cells = render(&app, 80, 24, Colours::None).content;
    let door = cells.iter().position(|cell| cell.symbol() == "+").unwrap();
    assert_eq!([door, door + 1].map(|i| cells[i].modifier.contains(Modifier::DIM)), [false, true]);
}

#[test]
fn light_falls_off() {
    let mut app = app_in(&["@......."]);
    after_keys(&mut app, "o", "@.....");
    let cells = render(&app, 80, 24, Colours::Rgb).content;
    let player = cells.iter().position(|cell| cell.symbol() == "@").unwrap();
    let red = |cell: &Cell| if let Color::Rgb(red, ..) = cell.bg { red } else { 0 };
    assert!(cells[player..][..6].windows(2).all(|pair| red(&pair[0]) > red(&pair[1])));
}

#[test]
fn the_lab_draws_lines_and_switches_rules() {
    let mut app = App::new(1);
    after_keys(&mut app, "x", "range: Rounded   corners: Sealed");
    after_keys(&mut app, "sc", "range: Circle   corners: Open");
    after_keys(&mut app, "", "***s");
    after_keys(&mut app, "", "b***");
    after_keys(&mut app, "x", "Floor 1/4");
}

#[test]
fn both_endings_offer_a_restart() {
    for (ending, title) in [(Ending::Won, "You win"), (Ending::Died, "You died")] {
        let game =
            (0..).map(|seed| play(seed, |_| {})).find(|game| game.ending == Some(ending)).unwrap();
        let mut app = App { game, ..App::new(0) };
        after_keys(&mut app, "lf", title);
        after_keys(&mut app, "r", "Floor 1/4  Health 12/12");
    }
}

#[test]
fn q_and_control_c_quit_from_every_screen() {
    for opener in [' ', '?', 'f', 'x', 'm', 'r'] {
        for quit in
            [KeyCode::Char('q').into(), KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)]
        {
            let mut app = App::new(1);
            app.press(KeyCode::Char(opener).into());
            assert!(!app.has_quit);
            app.press(quit);
            assert!(app.has_quit);
        }
    }
}

#[test]
fn any_keys_at_any_size_keep_the_player_on_screen() {
    let mut keys: Vec<_> =
        "hjklyubnhjklyubn12346789.oftcxsm?rew>".chars().map(KeyCode::Char).collect();
    keys.extend([
        KeyCode::Enter,
        KeyCode::Esc,
        KeyCode::Esc,
        KeyCode::Tab,
        KeyCode::Right,
        KeyCode::Right,
    ]);
    let (mut app, mut random) = (App::new(2), Random(2));
    for _ in 0..3000 {
        app.press(random.pick(&keys).into());
        let (width, height) =
            (random.pick(&[0, 1, 2, 7, 30, 80, 200]), random.pick(&[0, 1, 3, 6, 12, 24, 60]));
        let buffer = render(&app, width, height, random.pick(&[Colours::Rgb, Colours::Indexed]));
        if matches!(app.mode, Mode::Playing)
            && app.game.ending.is_none()
            && width > 0
            && height >= 6
        {
            assert!(buffer.content.iter().any(|cell| cell.symbol() == "@"), "at {width}x{height}");
        }
    }
}

#[test]
fn a_crate_covers_the_one_who_is_beside_it() {
    after_keys(&mut app_in(&["@n..g"]), "f", "100% to hit.");
    let floor = staged(&["@n....a"]).floor;
    assert!((30..55).contains(&floor.chance_to_hit(floor.monsters[0].tile, floor.player)));
}

#[test]
fn a_run_follows_bends_and_stops_at_a_fork() {
    for keys in ["L", "gl"] {
        let mut app = app_in(&["@...####", "###.##.#", "###.....", "######.#"]);
        after_keys(&mut app, keys, "@");
        assert_eq!(app.game.floor.player, (7, 3).into());
    }
}

#[test]
fn a_run_ends_in_the_corner_of_a_room_and_at_a_fork_behind_a_bend() {
    for (rows, end) in
        [(["@....", ".....", "....."], (5, 1)), (["@..##", "##...", "##.##"], (3, 2))]
    {
        let mut app = app_in(&rows);
        after_keys(&mut app, "L", "@");
        assert_eq!(app.game.floor.player, end.into());
    }
}

#[test]
fn a_run_is_only_given_up_when_asked_twice() {
    let mut app = App::new(1);
    after_keys(&mut app, "r", "Give up this run?");
    after_keys(&mut app, "5", "seed 1");
    after_keys(&mut app, "rr", "seed 2");
}

#[test]
fn only_two_values_of_colorterm_mean_true_colour() {
    let colours = ["truecolor", "24bit", "1", ""].map(|value| Colours::of_terminal("", value));
    assert_eq!(colours, [Colours::Rgb, Colours::Rgb, Colours::Indexed, Colours::Indexed]);
}

#[test]
fn no_key_walks_on_while_a_hunter_is_in_sight() {
    for keys in ["e", "H", ">", "whhw"] {
        let mut app = app_in(&[">......@g"]);
        after_keys(&mut app, "o", "G");
        let turn = app.game.turn;
        after_keys(&mut app, keys, "Not while the guard hunts you.");
        assert_eq!(app.game.turn, turn);
    }
}

#[test]
fn a_route_shows_before_it_is_walked() {
    let mut app = app_in(&["@=..", "...."]);
    after_keys(&mut app, "owlll", "#@=**#");
    after_keys(&mut app, "", "3 steps.");
    after_keys(&mut app, "w", "#.=.@#");
}

#[test]
fn a_monster_stays_on_the_screen_where_it_was_last_seen() {
    let mut app = app_in(&["@+....=g"]);
    after_keys(&mut app, "lc", "#@+...  g");
    app.game.floor.monsters[0].tile.x -= 3;
    after_keys(&mut app, ".", "#@+...  g");
}

#[test]
fn control_and_a_letter_takes_no_turn_and_the_middle_of_the_number_pad_waits() {
    let mut app = app_in(&["@.."]);
    app.press(KeyEvent::new(KeyCode::Char('l'), KeyModifiers::CONTROL));
    assert_eq!(app.game.turn, 0);
    app.press(KeyCode::KeypadBegin.into());
    assert_eq!((app.game.turn, app.game.floor.player.x), (1, 1));
}
