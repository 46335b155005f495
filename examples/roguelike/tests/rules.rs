use gridsight::{Bounds, IVec2};

use crate::dungeon::LAST_DEPTH;
use crate::floor::Floor;
use crate::game::{Action, Ending, Game};
use crate::level::{Ground, Item, Level, LevelExt, Tile};
use crate::monster::{Kind, Monster, Mood};

/// The tile that the player must get to next.
fn goal(floor: &Floor) -> IVec2 {
    let find = |wanted: fn(Tile) -> bool| {
        floor.level.bounds().tiles().find(|&tile| wanted(floor.level[tile]))
    };
    find(|tile| tile.ground == Ground::StairsDown || tile.item == Some(Item::Sunstone))
        .or(find(|tile| tile.ground == Ground::StairsUp))
        .unwrap()
}

/// Knows the way, sneaks, and fights what hunts it.
fn bot_action(game: &Game) -> Action {
    let (floor, pack) = (&game.floor, &game.pack);
    let hunter = floor.visible_monsters().into_iter().find(|monster| monster.mood == Mood::Hunting);
    match hunter.map(|monster| (monster.tile, monster.tile.chebyshev_distance(floor.player))) {
        _ if pack.is_lantern_lit => Action::ToggleLantern,
        Some((tile, _)) if pack.smoke_bombs > 0 && pack.health < 7 => Action::ThrowSmoke(tile),
        Some((tile, _)) if pack.bolts > 0 && floor.shot(floor.player, tile).is_clear() => {
            Action::Shoot(tile)
        }
        Some((tile, 1)) if floor.level.can_step(floor.player, tile - floor.player) => {
            Action::Step(tile - floor.player)
        }
        _ => {
            let distances = floor.level.distances_to(goal(floor));
            let is_watched = |step| {
                floor.monsters.iter().any(|monster| {
                    floor.world.sees_tile(&floor.level, monster.actor, floor.player + step)
                })
            };
            let steps = distances.lower_neighbours(floor.player).map(|tile| tile - floor.player);
            let step = steps.min_by_key(|&step| is_watched(step)).unwrap();
            let should_wait =
                is_watched(step) && !is_watched(IVec2::ZERO) && !game.turn.is_multiple_of(8);
            if should_wait { Action::Wait } else { Action::Step(step) }
        }
    }
}

/// Plays to the end, and shows `watch` every turn.
pub fn play(seed: u64, mut watch: impl FnMut(&Game)) -> Game {
    let mut game = Game::new(seed);
    for _ in 0..2000 {
        if game.ending.is_none() {
            game.act(bot_action(&game));
            watch(&game);
        }
    }
    game
}

/// A game in a small room without light; `g` and `a` face west.
pub fn staged(picture: &[&str]) -> Game {
    let mut game = Game::new(0);
    let floor = &mut game.floor;
    floor.monsters.clear();
    floor.world.retain(|actor| actor == floor.thief);
    floor.world.reset();
    floor.level =
        Level::solid(Bounds::from_size(picture[0].len() as u32 + 2, picture.len() as u32 + 2));
    for (tile, symbol) in
        Bounds::new((1, 1), floor.level.bounds().max() - 1).tiles().zip(picture.concat().chars())
    {
        let ground = match symbol {
            '#' => Ground::Wall,
            '=' => Ground::Glass,
            'n' => Ground::Crate,
            '+' => Ground::ClosedDoor,
            _ => Ground::Floor,
        };
        floor.level.set_ground(tile, ground);
        let kind = if symbol == 'g' { Kind::Guard } else { Kind::Archer };
        match symbol {
            '@' => floor.player = tile,
            'g' | 'a' => {
                floor.monsters.push(Monster::new(kind, tile, IVec2::NEG_X, &mut floor.world))
            }
            _ => {}
        }
    }
    floor.posts = vec![floor.player];
    floor.look(None);
    game.pack.is_lantern_lit = false;
    game
}

#[test]
fn every_floor_can_be_solved_and_is_the_same_for_its_seed() {
    for (seed, depth) in (0..200).flat_map(|seed| (1..=LAST_DEPTH).map(move |depth| (seed, depth)))
    {
        let (floor, again) = (Floor::new(seed, depth), Floor::new(seed, depth));
        let distances = floor.level.distances_to(floor.player);
        assert!(distances.get(goal(&floor)) >= Some(20), "seed {seed}, floor {depth}");
        for tile in floor.level.bounds() {
            assert_eq!(
                floor.level[tile].is_walkable(),
                distances.get(tile).is_some(),
                "seed {seed}, floor {depth}"
            );
            assert_eq!(floor.level[tile], again.level[tile]);
        }
    }
}

#[test]
fn a_bot_wins_some_games_and_no_archer_shoots_unanswerably() {
    let mut arrows = 0;
    let mut watch = |game: &Game| {
        let floor = &game.floor;
        for archer in floor.monsters.iter().filter(|monster| monster.kind == Kind::Archer) {
            let can_hit = |from, to| floor.chance_to_hit(from, to) > 0;
            assert_eq!(can_hit(archer.tile, floor.player), can_hit(floor.player, archer.tile));
            assert!(
                floor.is_visible(archer.tile)
                    || !floor.world.sees(&floor.level, archer.actor, floor.thief)
            );
        }
        arrows += game
            .log
            .iter()
            .filter(|(turn, text)| *turn == game.turn && text.contains("shoots you"))
            .count();
    };
    let endings: Vec<_> =
        (0..60).map(|seed| play(seed, &mut watch).ending.expect("the game ends")).collect();
    let wins = endings.iter().filter(|&&ending| ending == Ending::Won).count();
    println!("{wins} wins, {arrows} arrows");
    assert!((5..55).contains(&wins) && arrows > 0, "{wins} wins, {arrows} arrows");
}

#[test]
fn a_guard_sees_far_only_what_is_lit_and_then_goes_to_where_it_last_saw_it() {
    let mut game = staged(&["@.......g", ".########", "........."]);
    game.act(Action::Wait);
    assert_eq!(game.floor.monsters[0].mood, Mood::Calm);

    let mut game = staged(&["@.......g", ".########", "........."]);
    game.act(Action::ToggleLantern);
    assert_eq!(game.floor.monsters[0].mood, Mood::Hunting);
    for step in [IVec2::Y, IVec2::ONE].into_iter().chain([IVec2::X; 6]) {
        game.act(Action::Step(step));
    }
    assert_eq!(
        (game.floor.monsters[0].mood, game.floor.monsters[0].tile),
        (Mood::Searching, IVec2::ONE)
    );
}

#[test]
fn glass_stops_arrows_but_not_eyes() {
    let mut game = staged(&["@..=..a"]);
    game.act(Action::ToggleLantern);
    (0..6).for_each(|_| game.act(Action::Wait));
    assert_eq!((game.floor.monsters[0].mood, game.pack.health), (Mood::Hunting, 12));
}

#[test]
fn smoke_hides_and_clears() {
    let mut game = staged(&["@.......=a"]);
    let archer = game.floor.monsters[0].tile;
    assert!(game.floor.is_visible(archer));
    game.act(Action::ThrowSmoke(IVec2::new(5, 1)));
    assert!(!game.floor.is_visible(archer));
    (0..14).for_each(|_| game.act(Action::Wait));
    assert!(game.floor.is_visible(archer));
}

#[test]
fn noise_goes_round_corners_but_not_through_walls() {
    let is_heard = |picture: &[&str]| {
        let mut game = staged(picture);
        game.make_noise(game.floor.player, 8);
        game.floor.monsters[0].mood == Mood::Searching
    };
    assert!(is_heard(&["@...", "###.", "g..."]));
    assert!(!is_heard(&["@......", "######.", "g......"]));
    assert!(is_heard(&["@.+..g"]) && !is_heard(&["@.+...g"]));

    // A bolt that hits a wall is heard on the side that it came from.
    let mut game = staged(&["@..#.g"]);
    game.act(Action::Shoot(IVec2::new(4, 1)));
    assert_eq!(game.floor.monsters[0].mood, Mood::Calm);
}

#[test]
fn exploring_uncovers_a_floor_and_takes_its_loot_but_not_its_stairs() {
    for seed in 0..8 {
        let mut game = Game::new(seed);
        game.floor.monsters.clear();
        let is_done = |game: &Game| game.log.last().unwrap().1.contains("nothing left");
        for _ in 0..100 {
            if !is_done(&game) {
                game.explore();
            }
        }
        assert!(is_done(&game) && game.depth == 1, "seed {seed}");
        let level = &game.floor.level;
        for tile in level.bounds().tiles().filter(|&tile| level[tile].is_walkable()) {
            assert!(game.floor.known().remembered(tile).is_some(), "seed {seed}, {tile}");
            assert!(level[tile].item.is_none() || level[tile].ground == Ground::StairsDown);
        }
    }
}
