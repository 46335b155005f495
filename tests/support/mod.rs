//! What the tests share: the oracle, random worlds and pictures.

pub mod geometry;
pub mod oracle;
pub mod picture;
pub mod turning;
pub mod world;

use std::collections::BTreeSet;

use gridsight::{IVec2, TileMap};
use proptest::test_runner::{Config, RngSeed};

pub type Tiles = BTreeSet<(i32, i32)>;

/// Seeded, so that every run tries the same cases. `PROPTEST_RNG_SEED` tries others, and
/// `PROPTEST_CASES` more.
pub fn seeded(cases: u32) -> Config {
    let rng_seed = match Config::default().rng_seed {
        RngSeed::Random => RngSeed::Fixed(1965),
        chosen => chosen,
    };
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |_| Config::default().cases);
    Config { cases, rng_seed, failure_persistence: None, ..Config::default() }
}

/// Each type of map has its own reader compiled, so odd maps share this one.
pub fn boxed<'a>(map: impl TileMap + Send + Sync + 'a) -> Box<dyn TileMap + Send + Sync + 'a> {
    Box::new(map)
}

/// Runs `job` on pools of several sizes.
pub fn on_any_threads(job: impl Fn() + Sync) {
    #[cfg(feature = "rayon")]
    for threads in [1, 3, 8] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&job);
    }
    job();
}

/// The tiles as a set. Fails if one comes twice.
#[track_caller]
pub fn distinct(tiles: impl IntoIterator<Item = IVec2>) -> Tiles {
    let mut set = Tiles::new();
    for tile in tiles {
        assert!(set.insert(tile.into()), "{tile} was reported twice");
    }
    set
}

pub fn pairs(tiles: impl IntoIterator<Item = IVec2>) -> Vec<(i32, i32)> {
    tiles.into_iter().map(Into::into).collect()
}

/// The same well-mixed number for the same arguments.
pub fn noise(seed: u64, tile: IVec2, channel: u64) -> u64 {
    let mut z = seed.wrapping_add(channel.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    for coordinate in [tile.x, tile.y, 0] {
        z = (z ^ z >> 31 ^ u64::from(coordinate as u32)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    }
    z >> 24
}
