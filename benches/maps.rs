//! The maps and viewers of the cases, the same in every run.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use gridsight::{Bounds, IVec2, OpacityMap, TerrainMap, TileMap};

/// More viewers than a branch predictor can learn.
pub const VIEWERS: usize = 2000;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: u32) -> i32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (((z >> 32) * u64::from(limit)) >> 32) as i32
    }

    pub fn offset(&mut self, reach: u32) -> IVec2 {
        IVec2::new(self.below(2 * reach + 1), self.below(2 * reach + 1)) - reach as i32
    }
}

/// A game's own map, with only the two required methods.
pub struct BoolMap {
    pub width: usize,
    pub height: usize,
    pub opaque: Vec<bool>,
}

impl BoolMap {
    pub fn copy_of(map: &OpacityMap) -> Self {
        let bounds = map.bounds();
        let opaque = bounds.tiles().map(|tile| map.is_opaque(tile)).collect();
        Self { width: bounds.width() as usize, height: bounds.height() as usize, opaque }
    }
}

impl TileMap for BoolMap {
    fn bounds(&self) -> Bounds {
        Bounds::from_size(self.width as u32, self.height as u32)
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.opaque[tile.y as usize * self.width + tile.x as usize]
    }
}

pub fn scattered(side: u32, per_thousand: i32) -> OpacityMap {
    let mut random = Random(1);
    OpacityMap::from_fn(Bounds::from_size(side, side), |_| random.below(1000) < per_thousand)
}

/// 45% noise, smoothed four times by majority.
pub fn caves(side: u32) -> OpacityMap {
    (0..4).fold(scattered(side, 450), |map, _| {
        let walls_around =
            |tile| Bounds::around(tile, 1).tiles().filter(|&tile| map.is_opaque(tile)).count();
        OpacityMap::from_fn(map.bounds(), |tile| walls_around(tile) >= 5)
    })
}

/// A room of 5 to 14 tiles a side in each 16x16 cell, joined to its neighbours by corridors.
pub fn rooms(side: u32) -> OpacityMap {
    let (mut random, bounds) = (Random(2), Bounds::from_size(side, side));
    let mut map = OpacityMap::from_fn(bounds, |_| true);
    let mut centres = Vec::new();
    let mut dig = |a: IVec2, b: IVec2| {
        Bounds::new(a.min(b), a.max(b) + 1).tiles().for_each(|tile| map.set_opaque(tile, false))
    };
    for cell in Bounds::from_size(side / 16, side / 16) {
        let size = IVec2::new(random.below(10), random.below(10)) + 5;
        let min = cell * 16
            + 1
            + IVec2::new(random.below(15 - size.x as u32), random.below(15 - size.y as u32));
        dig(min, min + size - 1);
        let centre = min + size / 2;
        for (exists, back) in [(cell.x > 0, 1), (cell.y > 0, side as usize / 16)] {
            if exists {
                let other: IVec2 = centres[centres.len() - back];
                dig(centre, centre.with_x(other.x));
                dig(centre.with_x(other.x), other);
            }
        }
        centres.push(centre);
    }
    map
}

pub fn generated() -> Vec<(String, OpacityMap)> {
    let maps = [
        ("open", scattered(256, 0)),
        ("pillars", scattered(256, 100)),
        ("forest", scattered(256, 300)),
        ("caves", caves(256)),
        ("rooms", rooms(256)),
    ];
    maps.into_iter().map(|(name, map)| (name.into(), map)).collect()
}

pub fn three_kinds() -> impl Iterator<Item = (String, OpacityMap)> {
    generated()
        .into_iter()
        .filter(|(name, _)| ["open", "pillars", "caves"].contains(&name.as_str()))
}

/// Cargo starts a benchmark in its package's folder, but the user means the repository's.
fn folder() -> Option<PathBuf> {
    env::var_os("GRIDSIGHT_MAPS").map(|folder| Path::new("..").join(folder))
}

/// The 16-bit grey `hills.png` in the folder that `GRIDSIGHT_MAPS` names, or else generated hills.
pub fn hills() -> TerrainMap {
    let Some(file) = folder().and_then(|folder| fs::File::open(folder.join("hills.png")).ok())
    else {
        println!("\nThere is no hills.png, so the hills are generated.");
        let mut map = TerrainMap::new(Bounds::from_size(600, 600));
        for tile in map.bounds() {
            let wave = |length: f32, turn: f32| {
                length * (tile.as_vec2().dot(gridsight::Vec2::from_angle(turn)) / length).sin()
            };
            map.set_elevation(
                tile,
                (200.0
                    + 3.0 * (wave(31.0, 0.4) + wave(13.0, 2.0) + wave(5.0, 1.1) + wave(2.0, 2.7)))
                    as i16,
            );
        }
        return map;
    };
    let mut reader =
        png::Decoder::new(io::BufReader::new(file)).read_info().expect("hills.png is a PNG");
    let mut bytes = vec![0; reader.output_buffer_size().expect("hills.png fits in memory")];
    let frame = reader.next_frame(&mut bytes).expect("hills.png is whole");
    assert_eq!(
        (frame.color_type, frame.bit_depth),
        (png::ColorType::Grayscale, png::BitDepth::Sixteen)
    );
    let mut map = TerrainMap::new(Bounds::from_size(frame.width, frame.height));
    map.bounds()
        .tiles()
        .zip(bytes.as_chunks().0)
        .for_each(|(tile, &metres)| map.set_elevation(tile, i16::from_be_bytes(metres)));
    map
}

/// The generated maps, and those in the folder that `GRIDSIGHT_MAPS` names.
pub fn all() -> Vec<(String, OpacityMap)> {
    let mut maps = generated();
    if let Some(folder) = folder() {
        let entries = fs::read_dir(folder).expect("GRIDSIGHT_MAPS names a folder");
        let mut paths: Vec<_> =
            entries.map(|entry| entry.expect("the folder is readable").path()).collect();
        paths.retain(|path| path.extension().is_some_and(|end| end == "map"));
        paths.sort();
        for path in paths {
            let map = fs::read_to_string(&path)
                .expect("the map is readable")
                .parse()
                .expect("the map is well formed");
            maps.push((path.file_stem().unwrap_or_default().to_string_lossy().into(), map));
        }
    }
    maps
}

/// Different clear tiles in random order; tiles repeat only if the map has too few.
pub fn viewers(map: &OpacityMap, count: usize) -> Vec<IVec2> {
    let mut random = Random(3);
    let mut floor: Vec<_> = map.bounds().tiles().filter(|&tile| !map.is_opaque(tile)).collect();
    for i in 0..count.min(floor.len()) {
        let other = i + random.below((floor.len() - i) as u32) as usize;
        floor.swap(i, other);
    }
    floor.into_iter().cycle().take(count).collect()
}

/// The real maps, if there is a folder of them.
pub fn real_or_generated() -> Vec<(String, OpacityMap)> {
    let mut maps = all();
    if folder().is_some() { maps.split_off(generated().len()) } else { maps }
}
