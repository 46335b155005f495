//! A small skirmish: chances to hit, a grenade over a wall, where to hide, and the best place to fire from.

use gridsight::{Blast, Fov, IVec2, Obstacle, ShotOutcome, Sight, TerrainMap};

/// `#` is a building, `=` a garden wall, `n` a crate, `~` smoke, `A` and `B` are our soldiers, and digits the
/// enemy.
const FIELD: &str = "\
..........#........=....
..........#....n1..=....
..A..B.........n...=....
........n..........=....
........n...~~.....=.2..
....#.......~~.....=....
....#.........n3........
..............n.........";

/// In decimetres: soldiers are 19 tall with their eyes at 18, crates 10, and the garden wall and the smoke 30.
const EYES: Sight = Sight::new(22).with_height(18);

type Unit = (char, IVec2);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut squad, mut enemies) = (Vec::new(), Vec::new());
    let map = TerrainMap::from_text_exact(FIELD, '.', |map, tile, symbol| {
        match symbol {
            '#' => map.set_opaque(tile, true),
            'n' => map.set_elevation(tile, 10),
            '=' => map.set_elevation(tile, 30),
            '~' => {
                map.set_haze(tile, 140);
                map.set_haze_height(tile, 30);
            }
            'A'..='Z' => squad.push((symbol, tile)),
            '1'..='9' => enemies.push((symbol, tile)),
            _ => {}
        }
        true
    })?;
    println!("{FIELD}\n");
    print_chances(&map, &squad, &enemies);

    throw_grenade(&map, squad[1], enemies[1]);

    let watched =
        enemies.iter().fold(Fov::default(), |seen, &(_, enemy)| &seen | &EYES.fov(&map, enemy));
    println!("\nNo enemy sees (_):");
    print_field(|tile| (!watched.contains(tile)).then_some('_'));

    let (_, start) = squad[0];
    let mut threat = vec![0; map.bounds().area() as usize];
    let mut exposures = vec![0; threat.len()];
    for &(_, enemy) in &enemies {
        EYES.read_exposures(&map, enemy, map.bounds(), &mut exposures);
        threat.iter_mut().zip(&exposures).for_each(|(sum, &exposure)| *sum += i32::from(exposure));
    }
    let advantage = |&(tile, threat): &(IVec2, i32)| {
        let chances = enemies.iter().map(|&(_, enemy)| i32::from(EYES.exposure(&map, tile, enemy)));
        chances.sum::<i32>() - threat
    };
    let can_go_to = |&(tile, _): &(IVec2, i32)| {
        map.tiling().distance(start, tile) <= 6 && !map.is_opaque(tile) && map.elevation(tile) == 0
    };
    let places = map.bounds().tiles().zip(threat).filter(can_go_to);
    let best = places.max_by_key(advantage).map_or(start, |(tile, _)| tile);
    println!("\nWithin 6 tiles of A, the best place to fire from is {best} (!):");
    print_field(|tile| (tile == best).then_some('!'));
    Ok(())
}

/// The foe is out of sight behind the garden wall, so the grenade goes over that, at the foe's feet.
fn throw_grenade(map: &TerrainMap, (thrower, from): Unit, (foe, at): Unit) {
    let aim = EYES.with_target_height(0).aim(map, [from], [at]).arcing_up_to(100);
    let Some(throw) = aim.shot() else { return };
    let burst = throw.last_free_tile().unwrap_or(from);
    let top = throw.heights().fold(0.0, f32::max) / 10.0;
    println!(
        "\n{thrower}'s grenade for {foe} flies {top:.1} m high (o), lands at {burst}, and reaches (*):"
    );
    let blast = Blast::from(Sight::new(3).with_target_height(18)).tiles(map, burst);
    print_field(|tile| {
        let is_on_path = throw.path().any(|passed| passed == tile);
        blast.contains(tile).then_some('*').or(is_on_path.then_some('o'))
    });
}

fn print_chances(map: &TerrainMap, squad: &[Unit], enemies: &[Unit]) {
    let unit_at = |tile| squad.iter().chain(enemies).find(|unit| unit.1 == tile).map(|unit| unit.0);
    for &(soldier, from) in squad {
        for &(enemy, to) in enemies {
            let height_of = |tile| if unit_at(tile).is_some() { 19 } else { 0 };
            let aim = EYES.aim(map, [from], [to]).among_with_heights(height_of).round_creatures();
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
