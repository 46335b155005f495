use std::{env, fs, process};

use super::rules::bot_action;
use crate::game::{Action, Game};
use crate::save::{Autosave, Loaded, from_text, load, store, to_text};
use crate::scene::Scene;

#[test]
fn a_resumed_run_goes_on_as_if_it_had_never_stopped() {
    for seed in 0..4 {
        let mut unbroken = Game::new(seed);
        let mut resumed = from_text(&to_text(&unbroken)).unwrap();
        for turn in 0..120 {
            [&mut unbroken, &mut resumed]
                .into_iter()
                .for_each(|game| game.act(bot_action(game, true)));
            if turn % 20 == 0 {
                resumed = from_text(&to_text(&resumed)).unwrap();
            }
            let [a, b] = [&unbroken, &resumed].map(Scene::of_game);
            assert!(
                a.glyphs.bounds.tiles().all(|tile| a.glyphs[tile] == b.glyphs[tile]),
                "seed {seed}, turn {turn}"
            );
        }
        assert_eq!(resumed.log, unbroken.log);
    }
}

#[test]
fn a_run_of_version_3_opens_however_an_editor_has_saved_it() {
    let text = include_str!("runs/version_3.save");
    for text in [text.into(), format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"))] {
        let game = from_text(&text).unwrap();
        assert!(game.depth == 2 && game.floor.is_visible(game.floor.player));
    }
}

#[test]
fn a_damaged_save_is_kept_and_never_overwritten() {
    let folder = env::temp_dir().join(format!("sunstone-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let (path, mut game) = (folder.join("save"), Game::new(5));
    assert!(matches!(load(&path), Ok(Loaded::Nothing)));
    game.act(Action::Wait);
    store(&path, &game).unwrap();
    assert!(matches!(load(&path), Ok(Loaded::Run(run)) if run.turn == 1));

    let text = to_text(&game);
    let damaged = [
        text.replace("\"turn\":1", "\"turn\":2"),
        text[..text.len() / 2].into(),
        include_str!("runs/version_1.save").replacen("step", "stop", 1),
        text.replace("sunstone 3", "sunstone 9"),
        String::new(),
    ];
    let kept = damaged.clone().map(|text| {
        fs::write(&path, text).unwrap();
        let Ok(Loaded::Damaged(_, kept)) = load(&path) else { panic!("it was taken for a run") };
        kept
    });
    assert_eq!(kept.map(|path| fs::read_to_string(path).unwrap()), damaged);
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_run_is_on_disk_after_each_turn() {
    let folder = env::temp_dir().join(format!("sunstone-turns-{}", process::id()));
    let (path, mut game) = (folder.join("save"), Game::new(5));
    let mut autosave = Autosave::new(path.clone());
    for _ in 0..2 {
        game.act(Action::Wait);
        autosave.keep(&mut game);
    }
    assert_eq!(game.log.iter().filter(|(_, text)| text.contains("cannot be saved")).count(), 1);

    fs::create_dir_all(&folder).unwrap();
    for turn in 3..6 {
        game.act(Action::Wait);
        autosave.keep(&mut game);
        assert!(matches!(load(&path), Ok(Loaded::Run(run)) if run.turn == turn));
    }
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_run_of_version_1_goes_on_and_is_saved_again() {
    let mut game = from_text(include_str!("runs/version_1.save")).unwrap();
    game.act(Action::Wait);
    assert_eq!(from_text(&to_text(&game)).unwrap().log, game.log);
}

/// Each save ends with the state that its actions led to, so it opens only if they still lead there.
#[test]
fn long_runs_of_version_2_open() {
    let saves = [
        include_str!("runs/version_2_seed_1083.save"),
        include_str!("runs/version_2_seed_1239.save"),
        include_str!("runs/version_2_seed_1474.save"),
        include_str!("runs/version_2_begun_in_1.save"),
    ];
    assert_eq!(
        saves.map(|text| from_text(text).map(|game| game.turn)),
        [524, 529, 518, 141].map(Ok)
    );
}
