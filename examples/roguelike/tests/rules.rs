use gridsight::{Bounds, IVec2};

use crate::dungeon::LAST_DEPTH;
use crate::floor::Floor;
use crate::game::{Action, Ending, Game};
use crate::level::{DIRECTIONS, FEET, Ground, Item, Level, LevelExt, Tile};
use crate::monster::{Kind, Monster, Mood};
use crate::rules::RULES;

/// The tile that the player must get to next.
fn goal(floor: &Floor) -> IVec2 {
    let find = |wanted: fn(Tile) -> bool| {
        floor.level.bounds().tiles().find(|&tile| wanted(floor.level[tile]))
    };
    find(|tile| tile.ground == Ground::StairsDown || tile.item == Some(Item::Sunstone))
        .or(find(|tile| tile.ground == Ground::StairsUp))
        .unwrap()
}

/// Knows the way, and fights what hunts it. If it `sneaks`, it keeps out of the light and out of sight.
pub fn bot_action(game: &Game, sneaks: bool) -> Action {
    let (floor, pack) = (&game.floor, &game.pack);
    let hunter = floor
        .visible_monsters()
        .into_iter()
        .find(|monster| monster.mood == Mood::Hunting && monster.kind != Kind::Ogre);
    match hunter.map(|monster| (monster.tile, monster.tile.chebyshev_distance(floor.player))) {
        _ if sneaks && pack.is_lantern_lit => Action::ToggleLantern,
        Some((tile, _)) if pack.smoke_bombs > 0 && pack.health < 7 => Action::ThrowSmoke(tile),
        Some((tile, _)) if pack.bolts > 0 && floor.shot(floor.player, tile).is_clear() => {
            Action::Shoot(tile)
        }
        Some((tile, 1)) if floor.level.can_step(floor.player, tile - floor.player) => {
            Action::Step(tile - floor.player)
        }
        _ => {
            let is_watched = |tile| {
                let mut monsters = floor.monsters.iter();
                sneaks
                    && monsters
                        .any(|monster| floor.world.sees_tile(&floor.level, monster.actor, tile))
            };
            let is_by_ogre = |tile: IVec2| {
                let mut ogres = floor.monsters.iter().filter(|monster| monster.kind == Kind::Ogre);
                ogres.any(|ogre| Bounds::new(ogre.tile - 1, ogre.tile + 3).contains(tile))
            };
            let is_risky = |tile: IVec2| {
                tile.chebyshev_distance(floor.player) < 5 && (is_watched(tile) || is_by_ogre(tile))
            };
            let feet = FEET.with_costs(|tile| Some(if is_risky(tile) { 20 } else { 1 }));
            let next = feet.find_path(&floor.level, floor.player, goal(floor)).unwrap().tiles()[1];
            let is_victim = |step: &IVec2| {
                let monster =
                    floor.monster_at(floor.player + step).map(|index| &floor.monsters[index]);
                monster.is_some_and(|monster| monster.kind != Kind::Ogre)
                    && floor.level.can_step(floor.player, *step)
            };
            let should_wait =
                is_watched(next) && !is_watched(floor.player) && !game.turn.is_multiple_of(16);
            match DIRECTIONS.into_iter().find(is_victim) {
                Some(step) => Action::Step(step),
                None if should_wait => Action::Wait,
                None => Action::Step(next - floor.player),
            }
        }
    }
}

/// Plays to the end, and shows `watch` every turn.
pub fn play(seed: u64, watch: impl FnMut(&Game)) -> Game {
    play_as(seed, true, watch)
}

fn play_as(seed: u64, sneaks: bool, mut watch: impl FnMut(&Game)) -> Game {
    let mut game = Game::new(seed);
    for _ in 0..2000 {
        if game.ending.is_none() {
            game.act(bot_action(&game, sneaks));
            watch(&game);
        }
    }
    game
}

/// A game in a small room without light; `g`, `a` and `o` face west.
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
            '~' => Ground::Curtain,
            '>' => Ground::StairsDown,
            '+' => Ground::ClosedDoor,
            _ => Ground::Floor,
        };
        floor.level.set_ground(tile, ground);
        let kind = match symbol {
            'g' => Kind::Guard,
            'o' => Kind::Ogre,
            _ => Kind::Archer,
        };
        match symbol {
            '@' => floor.player = tile,
            'g' | 'a' | 'o' => floor.monsters.push(Monster::new(
                kind,
                tile,
                IVec2::NEG_X,
                &RULES,
                &mut floor.world,
            )),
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
        let (floor, again) = (Floor::new(seed, depth, &RULES), Floor::new(seed, depth, &RULES));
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
        (0..20).map(|seed| play(seed, &mut watch).ending.expect("the game ends")).collect();
    let wins = endings.iter().filter(|&&ending| ending == Ending::Won).count();
    assert!((2..18).contains(&wins) && arrows > 0, "{wins} wins, {arrows} arrows");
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
fn exploring_uncovers_a_floor_and_takes_its_loot_and_one_key_then_takes_its_stairs() {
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
        game.travel_on();
        assert_eq!(game.depth, 2, "seed {seed}");
    }
}

#[test]
fn a_thief_who_sneaks_gets_much_farther_than_one_who_does_not() {
    let [sneaking, brawling] = [true, false].map(|sneaks| {
        (0..20).filter(|&seed| play_as(seed, sneaks, |_| {}).depth == LAST_DEPTH).count()
    });
    assert!(
        sneaking >= 12 && brawling <= 4,
        "of 20, {sneaking} and {brawling} reach the last floor"
    );
}

#[test]
fn a_curtain_hides_but_stops_neither_feet_nor_bolts() {
    let mut game = staged(&["@.~..a"]);
    game.act(Action::ToggleLantern);
    assert!(game.floor.monsters[0].mood == Mood::Calm && game.floor.visible_monsters().is_empty());
    game.act(Action::Shoot(game.floor.monsters[0].tile));
    assert!(game.floor.monsters.is_empty());
    (0..3).for_each(|_| game.act(Action::Step(IVec2::X)));
    assert_eq!(game.floor.player.x, 4);
}

#[test]
fn an_ogre_strikes_hard_but_fits_into_no_corridor() {
    for (picture, is_hurt) in [(["@.....o.", "........"], true), (["@.....o.", "###....."], false)]
    {
        let mut game = staged(&picture);
        game.act(Action::ToggleLantern);
        (0..12).for_each(|_| game.act(Action::Wait));
        let ogre = &game.floor.monsters[0];
        assert_eq!((game.pack.health < 12, ogre.tile.x), (is_hurt, if is_hurt { 2 } else { 4 }));
    }
}

#[test]
fn most_floors_have_curtains_and_from_the_second_on_an_ogre() {
    let floors = |depth| (0..20).map(move |seed| Floor::new(seed, depth, &RULES));
    let has_ogre = |floor: &Floor| floor.monsters.iter().any(|monster| monster.kind == Kind::Ogre);
    let has_curtain =
        |floor: &Floor| floor.level.iter().any(|(_, tile)| tile.ground == Ground::Curtain);
    assert!(floors(1).filter(has_ogre).count() == 0 && floors(2).filter(has_ogre).count() >= 15);
    assert!(floors(1).filter(has_curtain).count() >= 15);
}
