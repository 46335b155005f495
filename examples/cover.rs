//! A small skirmish: chances to hit, a blast, where to hide, and the best place to fire from.

use gridsight::{Fov, IVec2, Obstacle, ShotOutcome, Sight, TerrainMap};

/// `n` is a crate, `~` smoke, `A` and `B` are our soldiers, and digits the enemy.
const FIELD: &str = "\
..........#.............
..........#....n1.......
..A..B.........n........
........n..........#....
........n...~~.....#.2..
....#.......~~..........
....#.........n3........
..............n.........";

/// In decimetres: soldiers are 18 tall, and crates 10.
const EYES: Sight = Sight::new(22).with_height(18);

type Unit = (char, IVec2);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut squad, mut enemies) = (Vec::new(), Vec::new());
    let map = TerrainMap::from_text_exact(FIELD, '.', |map, tile, symbol| {
        match symbol {
            '#' => map.set_opaque(tile, true),
            'n' => map.set_elevation(tile, 10),
            '~' => map.set_haze(tile, 140),
            'A'..='Z' => squad.push((symbol, tile)),
            '1'..='9' => enemies.push((symbol, tile)),
            _ => {}
        }
        true
    })?;
    println!("{FIELD}\n");
    print_chances(&map, &squad, &enemies);

    let (_, thrower) = squad[1];
    let burst = EYES.line_of_fire(&map, thrower, (20, 3)).last_free_tile().unwrap_or(thrower);
    let blast = Sight::new(3).with_target_height(18).fov(&map, burst);
    println!("\nB's grenade for [20, 3] bursts at {burst}, and reaches (*):");
    print_field(|tile| blast.contains(tile).then_some('*'));

    let watched =
        enemies.iter().fold(Fov::default(), |seen, &(_, enemy)| &seen | &EYES.fov(&map, enemy));
    println!("\nNo enemy sees (_):");
    print_field(|tile| (!watched.contains(tile)).then_some('_'));

    let (_, start) = squad[0];
    let total = |exposure: &dyn Fn(IVec2) -> u8| {
        enemies.iter().map(|&(_, enemy)| i32::from(exposure(enemy))).sum::<i32>()
    };
    let advantage = |&tile: &IVec2| {
        total(&|enemy| EYES.exposure(&map, tile, enemy))
            - total(&|enemy| EYES.exposure(&map, enemy, tile))
    };
    let places = map
        .tiling()
        .disc(start, 6)
        .filter(|&tile| !map.is_opaque(tile) && map.elevation(tile) == 0);
    let best = places.max_by_key(advantage).unwrap_or(start);
    println!("\nWithin 6 tiles of A, the best place to fire from is {best} (!):");
    print_field(|tile| (tile == best).then_some('!'));
    Ok(())
}

fn print_chances(map: &TerrainMap, squad: &[Unit], enemies: &[Unit]) {
    let unit_at = |tile| squad.iter().chain(enemies).find(|unit| unit.1 == tile).map(|unit| unit.0);
    for &(soldier, from) in squad {
        for &(enemy, to) in enemies {
            let aim =
                EYES.aim(map, [from], [to]).among(|tile| unit_at(tile).is_some()).round_creatures();
            let verdict = match aim.shot().map(|shot| shot.outcome()) {
                Some(ShotOutcome::Clear) => {
                    format!("{}% to hit", (u32::from(aim.exposure()) * 100).div_ceil(255))
                }
                Some(ShotOutcome::Blocked(Obstacle::Creature(tile))) => {
                    format!("{} is in the way", unit_at(tile).unwrap_or('?'))
                }
                _ => "not in sight".into(),
            };
            println!("{soldier} at {enemy}: {verdict}");
        }
    }
}

fn print_field(mark: impl Fn(IVec2) -> Option<char>) {
    for (row, y) in FIELD.lines().zip(0..) {
        let draw = |(symbol, x)| {
            mark(IVec2::new(x, y)).filter(|_| matches!(symbol, '.' | '~')).unwrap_or(symbol)
        };
        println!("{}", String::from_iter(row.chars().zip(0..).map(draw)));
    }
}
