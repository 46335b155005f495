//! Walkers and pair queries against line crates.

use std::hint::black_box;

use clipline::LineB;
use gridsight::{Bresenham, IVec2, Sight, Supercover, TileMap};

use crate::maps::{self, BoolMap, Random};
use crate::measure::{Job, heading, job, race, summarise};

type Pair = (IVec2, IVec2);

const PAIRS: usize = 20_000;

/// Lines in all directions whose longer axis is `length`.
fn lines(length: u32) -> Vec<Pair> {
    let mut random = Random(4);
    let mut line = || {
        let (start, mut extent) = (random.offset(1000), random.offset(length));
        extent[random.below(2) as usize] = length as i32 * (2 * random.below(2) - 1);
        (start, start + extent)
    };
    (0..PAIRS / (1 + length as usize / 256)).map(|_| line()).collect()
}

/// `clipline` leaves out the last tile, and is not charged for it.
fn clipline((a, b): Pair) -> impl Iterator<Item = IVec2> {
    LineB::<i32>::new(a.x, a.y, b.x, b.y).map(IVec2::from)
}

/// Uses both coordinates of every tile, as cheaply as can be.
fn checksum(sum: u32, tile: IVec2) -> u32 {
    sum.wrapping_add((tile.x ^ tile.y) as u32)
}

fn by_fold<'a, I: Iterator<Item = IVec2>>(
    lines: &'a [Pair],
    walker: impl Fn(Pair) -> I + 'a,
) -> Job<'a> {
    job(move || {
        black_box(lines).iter().fold(0, |sum, &line| walker(line).fold(sum, checksum)).into()
    })
}

fn by_for<'a, I: Iterator<Item = IVec2>>(
    lines: &'a [Pair],
    walker: impl Fn(Pair) -> I + 'a,
) -> Job<'a> {
    job(move || {
        let mut sum = 0;
        for &line in black_box(lines) {
            for tile in walker(line) {
                sum = checksum(sum, tile);
            }
        }
        sum.into()
    })
}

pub fn walkers() {
    heading("Walkers", &["walker", "length", "loop", "peer's ns a line", "our ns", "ratio"]);
    let mut ratios = [Vec::new(), Vec::new()];
    for length in [8, 64, 1024] {
        let lines = lines(length);
        let bresenham = |(a, b)| Bresenham::new(a, b);
        let supercover = |(a, b)| Supercover::new(a, b);
        let line_drawing = |(a, b): Pair| {
            line_drawing::Supercover::<i32>::new(a.into(), b.into()).map(IVec2::from)
        };
        for (walker, style, jobs) in [
            (0, "fold", [by_fold(&lines, clipline), by_fold(&lines, bresenham)]),
            (0, "for", [by_for(&lines, clipline), by_for(&lines, bresenham)]),
            (1, "fold", [by_fold(&lines, line_drawing), by_fold(&lines, supercover)]),
            (1, "for", [by_for(&lines, line_drawing), by_for(&lines, supercover)]),
        ] {
            let [theirs, ours] = race(jobs).map(|time| time / lines.len() as f64);
            let name = ["Bresenham", "Supercover"][walker];
            println!(
                "| {name} | {length} | {style} | {theirs:.1} | {ours:.1} | {:.2}x |",
                theirs / ours
            );
            ratios[walker].push(theirs / ours);
        }
    }
    summarise("Bresenham against clipline", &ratios[0]);
    summarise("Supercover against line_drawing", &ratios[1]);
}

/// How many times as fast `can_see` is as testing the tiles of one line on the same map.
fn pair_ratio(map: &impl TileMap, pairs: &[Pair], sight: Sight) -> f64 {
    let [theirs, ours] = race([
        job(|| {
            black_box(pairs)
                .iter()
                .filter(|&&pair| clipline(pair).all(|tile| !map.is_opaque(tile)))
                .count() as u64
        }),
        job(|| {
            let sight = black_box(&sight);
            black_box(pairs).iter().filter(|(a, b)| sight.can_see(map, *a, *b)).count() as u64
        }),
    ]);
    theirs / ours
}

pub fn pair_queries() {
    heading(
        "can_see against one clipline line (OpacityMap / Vec<bool> map)",
        &["map", "radius 8", "16", "32", "64"],
    );
    let mut ratios = [Vec::new(), Vec::new()];
    for (name, map) in maps::all() {
        let (bools, mut random) = (BoolMap::copy_of(&map), Random(5));
        print!("| {name} |");
        for radius in [8, 16, 32, 64] {
            // Any tile in range is a target, walls too.
            let mut aim = |viewer: IVec2| loop {
                let offset = random.offset(radius);
                if offset.length_squared() as u32 <= radius * radius
                    && map.bounds().contains(viewer + offset)
                {
                    break (viewer, viewer + offset);
                }
            };
            let pairs: Vec<Pair> = maps::viewers(&map, PAIRS).into_iter().map(&mut aim).collect();
            let (packed, own) = (
                pair_ratio(&map, &pairs, Sight::new(radius)),
                pair_ratio(&bools, &pairs, Sight::new(radius)),
            );
            print!(" {packed:.2}x / {own:.2}x |");
            ratios[0].push(packed);
            ratios[1].push(own);
        }
        println!();
    }
    summarise("can_see on an OpacityMap", &ratios[0]);
    summarise("can_see on a Vec<bool> map", &ratios[1]);
}
